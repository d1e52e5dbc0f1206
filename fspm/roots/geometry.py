"""Root systems as finished geometry, whether grown or traced."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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


class Polyline(NamedTuple):
    """One root of a tracing or a drawing."""

    points: Any
    """Two or more"""
    parent: int
    """Its place in the list, which is before this one's, or -1"""
    type: str
    plant: int = 0
    radius: Any = np.nan
    """Of each segment, as is `time`"""
    time: Any = np.nan
    parent_node: int | None = None
    """The parent's point at which it starts; by default the nearest"""
    alive: bool = True


def from_polylines(lines: Sequence[Polyline], unit: str = "m") -> Roots:
    first = np.cumsum([0, *(len(line.points) - 1 for line in lines)])
    segments = np.empty((first[-1], 2, 3))
    radius, time = np.empty((2, first[-1]))
    order, parent_segment = np.zeros(len(lines), int), np.full(len(lines), -1)
    for number, line in enumerate(lines):
        own = slice(first[number], first[number + 1])
        segments[own, 0], segments[own, 1] = line.points[:-1], line.points[1:]
        radius[own], time[own] = line.radius, line.time
        if line.parent >= 0:
            order[number] = order[line.parent] + 1
            node = line.parent_node
            if node is None:
                node = int(
                    np.square(lines[line.parent].points - line.points[0]).sum(axis=1).argmin()
                )
            parent_segment[number] = first[line.parent] + node - 1 if node else -1
    names = {name: number for number, name in enumerate(dict.fromkeys(x.type for x in lines))}
    return Roots(
        segments=segments,
        radius=radius,
        time=time,
        first_segment=first,
        parent=np.array([line.parent for line in lines], int),
        parent_segment=parent_segment,
        order=order,
        type=np.array([names[line.type] for line in lines], int),
        plant=np.array([line.plant for line in lines], int),
        alive=np.array([line.alive for line in lines], bool),
        type_names=tuple(names),
        unit=unit,
    )
