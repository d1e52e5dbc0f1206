"""What a root fit reads from one traced plant, in cm and degrees."""

from typing import Any, NamedTuple

import numpy as np

from fspm.roots.geometry import Roots

_HEADING_OVER = 0.5  # cm


class Traced(NamedTuple):
    """One plant on one day. The arrays have an entry for each root."""

    day: float
    order: Any
    length: Any
    radius: Any
    angle: Any
    """From its parent, or from straight down"""
    laterals: Any
    """How many it bears"""
    first_lateral: Any
    """From its base; NaN without laterals, as is `last_lateral`"""
    last_lateral: Any


def measure(roots: Roots, day: float) -> Traced:
    lengths, count = 100 * roots.lengths, len(roots)
    travelled = np.concatenate([[0], np.cumsum(lengths)])
    first, last = roots.first_segment[:-1], roots.first_segment[1:] - 1
    length = travelled[last + 1] - travelled[first]

    lateral = np.flatnonzero(roots.parent >= 0)
    parent = roots.parent[lateral]
    node = np.where(roots.parent_segment < 0, first[roots.parent], roots.parent_segment + 1)[
        lateral
    ]
    place = travelled[node] - travelled[first[parent]]
    nearest, furthest = np.full((2, count), np.nan)
    np.fmin.at(nearest, parent, place)
    np.fmax.at(furthest, parent, place)

    # Chords over some length, because a tracing's single segments are jagged.
    early = np.clip(np.searchsorted(travelled, travelled[first] + _HEADING_OVER) - 1, first, last)
    heading = roots.segments[early, 1] - roots.segments[first, 0]
    behind = np.searchsorted(travelled, travelled[node] - _HEADING_OVER, side="right") - 1
    before = np.maximum(node - 1, first[parent])
    axis = np.tile([0.0, 0.0, -1.0], (count, 1))
    axis[lateral] = (
        roots.segments[before, 1] - roots.segments[np.clip(behind, first[parent], before), 0]
    )
    sine, cosine = np.linalg.norm(np.cross(heading, axis), axis=1), (heading * axis).sum(axis=1)

    thickness = np.bincount(roots.root, 100 * roots.radius * lengths, count)
    return Traced(
        day,
        roots.order,
        length,
        thickness / np.where(length > 0, length, np.nan),
        np.degrees(np.arctan2(sine, cosine)),
        np.bincount(parent, minlength=count),
        nearest,
        furthest,
    )
