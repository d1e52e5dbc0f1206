import numpy as np
import pytest
from support import lone_plant

from fspm import InputError, grow_roots
from fspm.formats import load_root_parameters, read_rsml, write_rsml
from fspm.roots import compare, traits
from fspm.validation.archetypes import ARCHETYPES


@pytest.mark.parametrize("name", ARCHETYPES)
@pytest.mark.parametrize("dimensions", [2, 3])
def test_each_tip_advances_by_its_velocity_below_ground(name, dimensions):
    parameters = load_root_parameters(f"archetype_{name}", {"archetype.dimensions": dimensions})
    archetype, roots = parameters.archetype, grow_roots(parameters, 100)
    steps = np.array([archetype.unit * own.velocity for own in archetype.generation])
    assert np.abs(roots.lengths[:, None] - steps).min(axis=1).max() < 1e-12
    assert roots.segments[..., 2].max() <= 0
    assert roots.segments[..., 1].any() == (dimensions == 3)


def test_a_younger_system_is_part_of_the_older():
    young, old = (grow_roots("archetype_primary", days) for days in (40, 100))
    assert np.array_equal(young.segments, old.segments[old.time <= 40])


def test_the_storage_root_has_the_volume_of_its_profile():
    """The integral of π r² (1 - s/L)^1.2 is π r² L / 2.2."""
    main = traits(grow_roots("archetype_napiform", 100))["by_order"]["0"]
    assert main["volume"] == pytest.approx(np.pi * 0.017**2 * 0.18 / 2.2, rel=0.01)


@pytest.mark.parametrize("species", ["archetype_fasciculate", "rdrb_box"])
def test_rsml_keeps_the_traits(species, tmp_path):
    roots = grow_roots(species, 60)
    write_rsml(roots, tmp_path / "roots.rsml")
    before, after = traits(roots), traits(read_rsml(tmp_path / "roots.rsml"))
    for trait in ("roots", "length", "depth", "volume"):
        assert after[trait] == pytest.approx(before[trait], rel=1e-4)


def test_a_whole_plant_pays_for_its_archetype():
    fed, starved = (
        lone_plant(40, {"unlimited_carbon": free}, roots__archetype="adventitious").run()
        for free in (True, False)
    )
    assert max(starved.summary["balance"].values()) < 1e-9
    lengths = [run.roots["generic"].lengths.sum() for run in (starved, fed)]
    assert 0 < lengths[0] <= lengths[1]


def test_an_unknown_archetype_is_named():
    with pytest.raises(InputError, match="did you mean 'napiform'"):
        load_root_parameters("generic", {"archetype": "napifrom"})


def test_roots_compared_with_themselves_do_not_differ():
    roots = grow_roots("archetype_primary", 50)
    for row in compare([roots], roots):
        assert (row["simulated"], row["sd"], row["z"]) == (row["traced"], 0, None)


def test_an_archetype_without_a_first_root_is_refused():
    with pytest.raises(InputError, match="from_seed"):
        load_root_parameters("archetype_napiform", {"archetype.generation.1.from_seed": 0})
