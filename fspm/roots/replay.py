"""Archetypes in a stand: each plant goes through its course as fast as it can pay for it."""

from dataclasses import replace
from typing import Any

import numpy as np

from fspm.roots.archetypes import Archetype, Course, grow_archetype
from fspm.roots.geometry import Roots, together
from fspm.roots.records import PIECE
from fspm.soil.shapes import Shape


class ReplayedRoots:
    """Stands in for `RootSystems`. These roots do not sense the soil."""

    def __init__(
        self, archetype: Archetype, seed_depth: float, plants: int, container: Shape | None
    ) -> None:
        self._archetype, self._depth, self._container = archetype, seed_depth, container
        self.plants = plants
        self.time = 0.0
        self._courses: dict[int, Course] = {}
        self._laid: dict[int, Any] = {}
        self._days = np.arange(archetype.iterations + 1.0)
        self._volumes = np.zeros((plants, len(self._days)))
        self._reached = np.zeros(plants)
        """The day of its course at which each plant is"""

    def sense(self, *soil: Any) -> None:
        pass

    def germinate(self, plants: Any, positions: Any, keys: Any) -> None:
        for plant, position, key in zip(plants.tolist(), positions, keys, strict=True):
            start = (position[0], position[1], -self._depth)
            course = self._courses[plant] = grow_archetype(
                self._archetype, start, key, self._container
            )
            roots = course.roots
            thin, stored = (
                np.bincount(
                    roots.time.astype(int), section * roots.lengths, len(self._days)
                ).cumsum()
                for section in (np.pi * roots.radius**2, course.storage)
            )
            self._volumes[plant] = thin + stored * course.thickened(self._days)
            self._laid[plant] = np.full(len(roots.time), np.nan)

    def _volume_at(self, day: Any) -> Any:
        day = np.minimum(day, self._days[-1])
        before = np.minimum(day.astype(int), len(self._days) - 2)
        low, high = (self._volumes[np.arange(self.plants), before + i] for i in (0, 1))
        return low + (day - before) * (high - low)

    def volume(self) -> Any:
        return self._volume_at(self._reached)

    def demand(self, days: float) -> Any:
        return self._volume_at(self._reached + days) - self.volume()

    def grow(self, days: float) -> list[Any]:
        return self.grow_within(days, np.inf)[0]

    def grow_within(self, days: float, budgets: Any) -> tuple[list[Any], Any]:
        self.time += days
        before, wanted = self.volume(), self.demand(days)
        spent, new = np.clip(budgets, 0, wanted), []
        for plant, course in self._courses.items():
            reached = self._reached[plant] + days
            if spent[plant] < wanted[plant]:
                paid = np.interp(before[plant] + spent[plant], self._volumes[plant], self._days)
                reached = np.clip(paid, self._reached[plant], reached)
            self._reached[plant] = reached
            fresh = np.isnan(self._laid[plant]) & (course.roots.time <= reached + 1e-9)
            self._laid[plant][fresh] = self.time
            new.append(_pieces(course.roots, fresh, plant))
        return new, spent

    def growing_ends(self) -> Any:
        return np.empty(0, PIECE)

    def geometry(self, plants: Any = None) -> Roots:
        parts = []
        for plant in sorted(self._courses):
            if plants is None or np.isin(plant, plants):
                roots, laid = self._courses[plant].on_day(self._reached[plant]), self._laid[plant]
                parts.append(replace(roots, plant=roots.plant + plant, time=laid[~np.isnan(laid)]))
        return together(parts)


def _pieces(roots: Roots, chosen: Any, plant: int) -> Any:
    pieces = np.zeros(chosen.sum(), PIECE)
    for name, column in zip(
        ("x0", "y0", "z0", "x1", "y1", "z1"), roots.segments[chosen].reshape(-1, 6).T, strict=True
    ):
        pieces[name] = column
    pieces["radius"], pieces["plant"], pieces["death"] = roots.radius[chosen], plant, np.inf
    return pieces
