"""Root systems as finished geometry, whether grown or traced."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, repr=False)
class Roots:
    """Roots, each a chain of straight segments from its base to its tip.

    The segments of a root are consecutive, and a parent comes before its laterals.
    Lengths are in metres with z up, unless `unit` is "pixel".
    """

    segments: Any
    """(segments, start and end, xyz)"""
    radius: Any
    """Of each segment; NaN where a tracing gives none"""
    time: Any
    """The day on which each segment was complete; NaN where a tracing gives none"""
    first_segment: Any
    """Of each root, and one past the last"""
    parent: Any
    """Of each root, or -1"""
    parent_segment: Any
    """The segment at whose end each root starts, or -1 at the base of a plant or a parent"""
    order: Any
    """Of each root, from 0"""
    type: Any
    """Of each root: its place in `type_names`"""
    plant: Any
    """Of each root"""
    alive: Any
    """Whether each root is within its life span"""
    type_names: tuple[str, ...]
    unit: str = "m"

    def __len__(self) -> int:
        """The number of roots."""
        return len(self.parent)

    @property
    def root(self) -> Any:
        """The root to which each segment belongs."""
        return np.repeat(np.arange(len(self)), np.diff(self.first_segment))

    @property
    def lengths(self) -> Any:
        """Of each segment."""
        return np.linalg.norm(self.segments[:, 1] - self.segments[:, 0], axis=1)

    @property
    def length(self) -> float:
        """Of all roots together."""
        return float(self.lengths.sum())

    @property
    def tips(self) -> Any:
        """(roots, xyz)"""
        return self.segments[self.first_segment[1:] - 1, 1]

    def __repr__(self) -> str:
        return (
            f"<{len(self):,} roots, {len(self.segments):,} segments, {self.length:.4g} {self.unit}>"
        )
