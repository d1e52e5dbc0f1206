import numpy as np
import pytest
from support import root_types

import fspm
from fspm import grow_roots
from fspm.roots import densities, traits
from fspm.roots.geometry import Polyline, from_polylines

CROSS = from_polylines(
    [
        Polyline(np.array([[0, 0, 0], [0, 0, -0.15], [0, 0, -0.25]]), -1, "tap", radius=0.002),
        Polyline(np.array([[0, 0, -0.15], [0.03, 0.04, -0.15]]), 0, "side", radius=0.001),
        Polyline(np.array([[0, 0, -0.15], [-0.03, -0.04, -0.15]]), 0, "side", radius=0.001),
    ]
)


def test_traits_of_a_cross():
    found = traits(CROSS)
    assert (found["roots"], found["tips"], found["by_type"]["side"]["roots"]) == (3, 3, 2)
    assert (found["length"], found["width"], found["depth"]) == pytest.approx(
        (0.35, 0.1, 0.25), rel=1e-4
    )
    assert found["by_order"]["0"]["surface"] == pytest.approx(2 * np.pi * 0.002 * 0.25)
    assert found["by_order"]["1"]["volume"] == pytest.approx(np.pi * 1e-6 * 0.1)
    layers = [(row["top"], row["length"]) for row in found["by_depth"]]
    assert np.array(layers) == pytest.approx(np.array([(0, 0.1), (0.1, 0.2), (0.2, 0.05)]))


def test_densities_split_a_segment_among_its_cells():
    found = densities(CROSS, "10 cm", (-0.05, -0.05, -0.3), (0.05, 0.05, 0))
    assert found.length.ravel() == pytest.approx([50, 200, 100])


def test_densities_and_layers_keep_the_totals():
    roots = grow_roots("maize", 25)
    found, cells = traits(roots), densities(roots, "7 mm")
    for name in ("length", "surface", "volume"):
        assert getattr(cells, name).sum() * 0.007**3 == pytest.approx(found[name])
        assert sum(row[name] for row in found["by_depth"]) == pytest.approx(found[name])


def test_no_roots_yet():
    nothing = grow_roots(root_types(tap={}), 0)
    assert (traits(nothing)["length"], densities(nothing).length.sum()) == (0, 0)


def test_dead_roots_take_up_nothing():
    short_lived = {"types.main.life_span": "4 day", "types.main.successors": {}}
    changes = {f"crop.parameters.roots.{key}": value for key, value in short_lived.items()}
    days = fspm.Simulation(fspm.load_scenario("phosphate-pot", changes | {"days": 6})).run().plants
    assert (days["phosphorus_uptake_mol_per_plant_day"] > 0).tolist() == [True] * 3 + [False] * 3
