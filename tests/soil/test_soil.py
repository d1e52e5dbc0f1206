import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import lambertw

from fspm.soil import Box, Pot, SoilMap, Sphere
from fspm.soil.grid import SoilGrid
from fspm.soil.maps import value_at
from fspm.soil.solute import Solute, SoluteParameters
from fspm.soil.uptake import Sink, Uptake

CUBE = SoilGrid.between((0, 0, -0.1), (0.1, 0.1, 0), 0.1)


def sink(surface, **kinetics):
    return Sink(Uptake(**kinetics), np.array([0]), np.array([surface]), np.ones(1), np.ones(1))


@pytest.mark.parametrize("periodic", [False, True])
def test_a_cosine_decays_as_the_heat_equation_says(periodic):
    grid = SoilGrid.between((0, 0, -0.01), (0.04, 0.001, 0), 0.001, periodic)
    solute = Solute(grid, SoluteParameters(), water=0.4)
    k = 2 * np.pi / 0.04
    wave = (np.sin if periodic else np.cos)(k * grid.centres()[..., 0])
    solute.concentration = 2 + wave
    before = solute.amount
    solute.move(400)
    effective = 1e-9 * 86400 * 0.3 * 0.4 / 100.4
    assert solute.concentration - 2 == pytest.approx(
        wave * np.exp(-effective * k**2 * 400), abs=2e-3
    )
    assert solute.amount == pytest.approx(before, rel=1e-12)


def test_uptake_from_one_cell_follows_the_integrated_michaelis_menten_law():
    solute = Solute(CUBE, SoluteParameters(), water=0.4)
    start, kinetics, surface = solute.amount, Uptake(), 0.01
    taken = sum(solute.take_up([sink(surface)], 1.0)[0][0] * surface for _ in range(10))
    c0, km = 1e-4, kinetics.half_saturation
    drawn = kinetics.max_influx * surface * 10 / (100.4 * 1e-3)
    exact = km * lambertw(c0 / km * np.exp((c0 - drawn) / km)).real
    assert solute.concentration.item() == pytest.approx(exact, rel=0.01)
    assert taken == pytest.approx(start - solute.amount, rel=1e-12)


def test_greedy_roots_share_a_cell_by_their_capacity_and_cannot_overdraw_it():
    solute = Solute(CUBE, SoluteParameters(), water=0.4)
    start = solute.amount
    weak, strong = solute.take_up([sink(1e4, max_influx=f"{n} mol/m^2/day") for n in (1, 3)], 1.0)
    assert strong == pytest.approx(3 * weak)
    assert 1e4 * (weak + strong) == pytest.approx(start)
    assert solute.concentration.item() >= 0


POINTS = st.tuples(st.floats(-3, 3), st.floats(-3, 3), st.floats(-1, 0))


@given(POINTS, POINTS)
def test_splitting_keeps_the_length_in_a_periodic_grid(start, end):
    grid = SoilGrid.between((0, 0, -1), (1, 0.5, 0), 0.25, periodic=True)
    _, _, lengths = grid.split(np.array([start]), np.array([end]))
    assert lengths.sum() == pytest.approx(np.linalg.norm(np.subtract(end, start)))
    assert lengths.max() <= np.sqrt(3) * 0.25 + 1e-8


def test_a_segment_is_cut_at_the_faces_and_at_the_edge():
    grid = SoilGrid.between((0, 0, -3), (1, 1, 0), 1.0)
    _, cells, lengths = grid.split(np.array([[0.5, 0.5, -0.75]]), np.array([[0.5, 0.5, -4.0]]))
    assert cells.tolist() == [2, 1, 0]
    assert lengths == pytest.approx([0.25, 1, 1])


def test_shapes_have_their_volumes():
    grid = SoilGrid.between((-0.06, -0.06, -0.12), (0.06, 0.06, 0), 0.005)
    pot = Pot(top_radius="5 cm", bottom_radius="3 cm", height="10 cm")
    stone = Sphere(radius="2 cm", at=("0 cm", "0 cm", "-5 cm"))
    slab = Box(size=("1 m", "1 m", "5 cm"))
    cone, ball = np.pi * 10 * (25 + 15 + 9) / 3, 4 / 3 * np.pi * 8
    top_half = np.pi * 5 * (25 + 20 + 16) / 3
    expected = [(pot, cone), (pot - stone, cone - ball), (pot & slab | stone, top_half + ball / 2)]
    for shape, cm3 in expected:
        assert grid.share_inside(shape).sum() * grid.cell_volume * 1e6 == pytest.approx(
            cm3, rel=0.005
        )


def test_a_map_is_exact_for_a_linear_field():
    field = SoilMap.from_function(lambda x, y, z: x + 2 * y - 3 * z, (0, 0, -1), (1, 1, 0), 0.1)
    assert value_at(*field, (0.33, 0.71, -0.48)) == pytest.approx(0.33 + 1.42 + 1.44)
