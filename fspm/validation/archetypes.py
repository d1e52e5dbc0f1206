"""Whether the four archetypes of Moreno Chaparro 2022 can be told apart by their traits."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fspm.formats.root_growth import grow_roots, load_root_parameters
from fspm.roots import traits
from fspm.roots.comparison import profile
from fspm.validation.checks import Check, within

ARCHETYPES = ("primary", "adventitious", "napiform", "fasciculate")
_SEEDS = 20


def _shape(name: str, dimensions: int) -> list[list[float]]:
    """For each seed, traits that do not depend on the assumed unit of length."""
    parameters = load_root_parameters(f"archetype_{name}", {"archetype.dimensions": dimensions})
    found = []
    for seed in range(_SEEDS):
        roots = grow_roots(parameters, 100, seed=seed)
        own, sizes = profile(roots), traits(roots)
        stoutness = sizes["volume"] / sizes["length"] ** 3
        main_share = own["main_length_cm"] / own["length_cm"]
        found.append([own["main_roots"], own["width_cm"] / own["depth_cm"], main_share, stoutness])
    return found


def told_apart(data: Path | None) -> Iterator[Check]:
    """The share of root systems whose nearest neighbour in log traits is of their own kind."""
    for dimensions in (2, 3):
        shapes = np.log(np.concatenate([_shape(name, dimensions) for name in ARCHETYPES]))
        shapes /= shapes.std(axis=0)
        distance = np.linalg.norm(shapes[:, None] - shapes, axis=2)
        np.fill_diagonal(distance, np.inf)
        right = distance.argmin(axis=1) // _SEEDS == np.arange(len(shapes)) // _SEEDS
        yield within(f"archetype-told-apart-{dimensions}d", right.mean(), 1, 0)
