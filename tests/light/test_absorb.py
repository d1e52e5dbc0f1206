import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import areas

from fspm import InputError
from fspm.core import random
from fspm.light import Lamp, absorb
from fspm.light.scene import Optics, Scene
from fspm.light.sky import dome_of_72, shade
from fspm.validation.canopies import TILE, random_canopy

CANOPY = random_canopy(2000, 2)
DOWN = (0, 0, -1)


def square(x, y, z, side):
    """Level, facing up."""
    corners = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]) * side + (x, y, z)
    return corners[[[0, 1, 2], [0, 2, 3]]].astype(float)


def total(out):
    return out.absorbed.sum(axis=0) + out.ground + out.escaped


def test_one_sheet_over_bright_soil_sums_the_geometric_series():
    out = absorb(square(0, 0, 0.5, 1), 0.3, 0.4, 0.5, tile=(1, 1))
    reaches_soil = 0.4 / (1 - 0.3 * 0.5)
    assert out.ground == pytest.approx(0.5 * reaches_soil, abs=0.002)
    assert out.escaped == pytest.approx(0.3 + 0.4 * 0.5 * reaches_soil, abs=0.002)


def test_the_bounce_limit_absorbs_what_is_left():
    out = absorb(CANOPY, 0.5, 0.5, 1, tile=TILE, bounces=0, rays=50_000)
    assert out.absorbed == pytest.approx(absorb(CANOPY, 0, 0, tile=TILE, rays=50_000).absorbed)


@pytest.mark.parametrize(("shift", "scale"), [(10_000, 1), (0, 1000), (0, 0.001)])
@pytest.mark.parametrize("leaves", [CANOPY, CANOPY[:20] * (1, 1, 0.1)], ids=["dense", "sparse"])
def test_moving_or_scaling_the_scene_changes_nothing(leaves, shift, scale):
    here = absorb(leaves, 0.2, 0.1, 0.2, tile=TILE, rays=200_000)
    moved = (leaves + np.array([shift, -shift, 0])) * scale
    there = absorb(moved, 0.2, 0.1, 0.2, None, np.multiply(TILE, scale), (shift, -shift), 200_000)
    assert np.abs(there.absorbed - here.absorbed).sum() < 1e-4
    assert there.ground == pytest.approx(here.ground, abs=1e-4)


def test_leaves_over_the_edge_or_in_another_tile_repeat():
    for x in (0.75, -0.25, 7.75):
        out = absorb(square(x, 0.8, 0.3, 0.5), 0, 0, direction=(1, 2, -1), tile=(1, 1))
        assert out.absorbed.sum() == pytest.approx(0.25, rel=0.003)


def test_an_empty_scene_and_triangles_without_area():
    flat = np.array([[[0, 0, 1]] * 3, [[0, 0, 0], [1, 1, 1], [2, 2, 2]]], float)
    for nothing in ([], flat, CANOPY - (0, 0, 5)):
        out = absorb(nothing, soil_reflectance=0.25, tile=(1, 1), rays=100_000)
        assert (out.absorbed.sum(), out.ground) == (0, pytest.approx(0.75, abs=0.005))
    with_slivers = absorb(np.concatenate([CANOPY, flat / 4]), tile=TILE, rays=100_000)
    assert with_slivers.ground == pytest.approx(
        absorb(CANOPY, tile=TILE, rays=100_000).ground, abs=0.003
    )


def test_a_sun_on_the_horizon_is_all_intercepted():
    out = absorb(CANOPY, 0, 0, direction=(1, 0.3, 0), tile=TILE, rays=20_000)
    assert out.absorbed.sum() == pytest.approx(1)


def test_a_seedling_in_a_large_field_is_sampled_well():
    seedling = square(40, 60, 0.02, 0.01)
    for seed in range(3):
        out = absorb(seedling, 0, 0, tile=(100, 100), rays=100_000, seed=seed)
        assert out.absorbed.sum() == pytest.approx(1e-8, rel=0.03)


def test_wavebands_in_one_pass_equal_separate_passes():
    optics = {
        "par": (0.1, 0.05, 0.1),
        "red": (0.06, 0.03, 0.1),
        "far_red": (0.4, 0.45, 0.2),
        "nir": (0.45, 0.4, 0.3),
    }
    for bands in (optics, {"mirror": (0.9, 0, 0), "glass": (0, 0.9, 0)}):
        together = absorb(
            CANOPY,
            *({b: v[i] for b, v in bands.items()} for i in range(3)),
            tile=TILE,
            rays=300_000,
        )
        assert total(together) == pytest.approx(1, abs=1e-8)
        assert (together.absorbed >= 0).all()
        for band, values in bands.items():
            alone = absorb(CANOPY, *values, tile=TILE, rays=300_000, seed=2)
            assert (together[band].ground, together[band].escaped) == pytest.approx(
                (alone.ground, alone.escaped), abs=0.004
            )


def test_the_error_estimate_bounds_the_spread_between_seeds():
    runs = [absorb(CANOPY, 0.3, 0.3, tile=TILE, rays=100_000, seed=seed) for seed in range(20)]
    spread = np.std([run.absorbed for run in runs], axis=0, ddof=1)
    assert 0.7 < spread.mean() / np.mean([run.absorbed_error for run in runs]) < 1.03


def test_sensors_read_the_light_and_cast_no_shadow():
    wall = np.array([[[0.1, 0.5, 0.1], [0.9, 0.5, 0.1], [0.5, 0.5, 0.9]]])
    sensors = np.concatenate(
        [square(0.2, 0.2, 1, 0.5)[:1], square(0.2, 0.2, 0.5, 0.5)[:1, ::-1], wall]
    )
    out = absorb([], soil_reflectance=0.2, tile=(1, 1), sensors=sensors)
    assert out.sensors == pytest.approx([1, 0.2, 0.6], rel=0.02)
    assert out.ground == pytest.approx(0.8, abs=0.002)


def test_an_upright_sensor_tells_the_skies_apart():
    south = np.array([[[0.1, 0.5, 0.1], [0.9, 0.5, 0.1], [0.5, 0.5, 0.9]]])
    both = {"sensors": np.concatenate([south, south[:, ::-1]]), "tile": (1, 1)}
    overcast = (1 / 2 + 4 / (3 * np.pi)) / (7 / 3)
    assert absorb([], sky="overcast", **both).sensors == pytest.approx(overcast, rel=0.02)
    facing_sun, away = absorb([], sky="clear", direction=(0, 1, -0.6), **both).sensors
    assert facing_sun > 2 * away


def test_the_72_directions_integrate_their_skies():
    dome = dome_of_72()
    assert len(dome.shares) == 72
    assert dome.shares @ -dome.directions[:, 2] == pytest.approx(2 / 3)
    assert shade(dome, "overcast").shares @ -dome.directions[:, 2] == pytest.approx(5 / 7)


@pytest.mark.parametrize(("beam_angle", "power"), [(120, 1), (90, 2)])
def test_a_lamp_lights_a_disc_by_its_cosine_law(beam_angle, power):
    rim = np.column_stack([np.cos(a := np.linspace(0, 2 * np.pi, 200)), np.sin(a), 0 * a + 0.5])
    disc = np.stack([0 * rim[1:] + (0, 0, 0.5), rim[:-1], rim[1:]], axis=1)
    out = absorb(disc, 0, 0, tile=(1000, 1000), lamps=[Lamp((0, 0, 1.5), beam_angle=beam_angle)])
    assert out.absorbed.sum() == pytest.approx(1 - np.sqrt(0.5) ** (power + 1), rel=0.003)


def test_a_leaf_that_stands_alone_gets_its_projected_area():
    leaf, beam = CANOPY[:1], np.array([[0.6, 0, -0.8]])
    black = Optics(np.zeros((1, 1)), np.zeros((1, 1)), np.zeros(1))
    tally = Scene(leaf, [0], black, None).under_sky(beam, np.ones(1), 400_000, random.derive(1, 0))
    projected = abs(np.cross(*(leaf[0, 1:] - leaf[0, 0])) @ beam[0]) / 2
    assert tally.absorbed[0, 0] == pytest.approx(projected / 0.8, rel=0.01)
    assert tally.sunlit_area.sum() == pytest.approx(areas(leaf)[0], rel=0.01)


def test_threads_change_nothing():
    many = absorb(CANOPY, tile=TILE, rays=100_000)
    numba.set_num_threads(1)
    try:
        assert (absorb(CANOPY, tile=TILE, rays=100_000).absorbed == many.absorbed).all()
    finally:
        numba.set_num_threads(numba.config.NUMBA_NUM_THREADS)


COORDINATES = st.lists(st.sampled_from([-1, 0, 1e-9, 0.25, 0.5, 1, 2.5]), min_size=27, max_size=27)


@given(COORDINATES, st.sampled_from([None, DOWN, (1, 0, -1), (1, 1, 0)]), st.integers(1, 500))
def test_any_scene_conserves_light(coordinates, direction, rays):
    out = absorb(np.reshape(coordinates, (3, 3, 3)), 0.4, 0.4, 0.5, direction, (1, 1), rays=rays)
    assert total(out) == pytest.approx(1, abs=1e-9)
    assert (out.absorbed >= 0).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"triangles": np.zeros((4, 3))}, "shape"),
        ({"triangles": CANOPY * np.nan}, r"triangles\[0, 0, 0\] is not a finite"),
        ({"triangles": CANOPY * 1e6}, "far larger than the tile"),
        ({"reflectance": 10}, "not a percentage"),
        ({"reflectance": 0.6, "transmittance": 0.6}, "more than 1"),
        ({"reflectance": {"red": 0.1}, "transmittance": {"nir": 0.1}}, "different wavebands"),
        ({"direction": (0, 0, 1)}, "above the horizon"),
        ({"tile": (0, 1)}, "above 0"),
        ({"rays": 0}, "whole number"),
        ({"sky": "clear"}, "give a direction"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        absorb(**{"triangles": CANOPY, "tile": TILE} | arguments)
