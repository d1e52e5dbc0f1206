import numpy as np
import pytest
from support import lone_plant

from fspm import InputError
from fspm.formats import load_root_parameters
from fspm.roots import grow_rdrb


def grown(seed=1, **changes):
    changes = {f"rdrb.{key}": value for key, value in {"iterations": 60, **changes}.items()}
    return grow_rdrb(load_root_parameters("rdrb_box", changes).rdrb, seed)


def test_the_seed_decides_the_root():
    first, again, other = (grown(seed).roots.segments for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_every_element_lies_in_the_window():
    segments = grown(window=["225 deg", "315 deg"]).roots.segments
    across, _, up = (segments[:, 1] - segments[:, 0]).T
    assert len(segments) > 10
    assert (-up >= np.abs(across)).all()


def test_each_stimulus_adds_at_most_one_element_in_a_selection():
    assert 1 < grown(iterations_per_selection=20).measures["N_e"] <= 1 + 2 * 3


def test_nothing_grows_without_a_stimulus():
    assert grown(diffusion=False, reaction=False, external=False).measures["N_e"] == 1


def test_a_predefined_root_is_kept_and_branches():
    start = [[[0.5, 0], [0.5, 0.6]], [[0.5, 0.2], [0.2, 0.45]]]
    given, later = (grown(start=start, iterations=count) for count in (0, 60))
    assert len(given.roots) == 2
    assert given.measures["L_a"] == pytest.approx(0.6, abs=0.05)
    before, after = ({each.tobytes() for each in run.roots.segments} for run in (given, later))
    assert before < after


def test_it_cannot_be_a_plants_root_system():
    with pytest.raises(InputError, match="own medium"):
        lone_plant(5, roots__rdrb={})


@pytest.mark.parametrize("mesh", ["huge", 2, 20.5, [20]])
def test_a_wrong_mesh_lists_the_choices(mesh):
    with pytest.raises(InputError, match=r'roots\.rdrb\.mesh: give "coarse"'):
        grown(mesh=mesh)
