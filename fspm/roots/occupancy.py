"""How much living root each plant has in each soil cell, kept up to date as roots grow."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from fspm.roots.records import PIECE
from fspm.soil.grid import SoilGrid
from fspm.soil.uptake import Sink, Uptake

_GONE = 1e-14
"""m² of surface; what rounding leaves of a root that died"""


def ends_of(pieces: Any) -> tuple[Any, Any]:
    starts, ends = (np.column_stack([pieces[axis + end] for axis in "xyz"]) for end in "01")
    return starts, ends


class Occupancy:
    def __init__(self, grid: SoilGrid, plants: int) -> None:
        self._grid = grid
        self._plants = plants
        self._surface = sparse.csr_array((plants, grid.size))
        self._moments = np.zeros((3, grid.size))
        self._mortal: list[tuple[Any, float]] = []
        self._laid_length = np.zeros(plants)
        self._present = self._surface
        self.length = np.zeros(plants)
        """m of each plant, dead roots included"""

    def update(self, new: Sequence[Any], growing_ends: Any, day: float, root_time: float) -> None:
        """Take in the segments laid around `day`, and let go of those dead by `root_time`."""
        fresh = np.concatenate([np.empty(0, PIECE), *new])
        self._laid_length += self._deposit(fresh, day, 1.0)
        self._mortal.append((fresh[np.isfinite(fresh["death"])], day))
        for pieces, laid in self._mortal:
            self._deposit(pieces[pieces["death"] <= root_time], laid, -1.0)
        living = ((pieces[pieces["death"] > root_time], laid) for pieces, laid in self._mortal)
        self._mortal = [entry for entry in living if len(entry[0])]

        surface, moments, length = self._measure(growing_ends, day)
        self._present, self._present_moments = self._surface + surface, self._moments + moments
        self.length = self._laid_length + length

    def sink(self, kinetics: Uptake, active: Any, day: float) -> Sink:
        """The roots of the `active` plants. Radius and age are means over the crop's roots."""
        surface = active.astype(float) @ self._present
        cells = np.flatnonzero(surface > _GONE)
        total, by_radius, by_day = self._present_moments[:, cells]
        age = np.maximum(day - by_day / total, 0.0)
        return Sink(kinetics, cells, surface[cells], by_radius / total, age)

    def share_out(self, sink: Sink, per_surface: Any, active: Any) -> Any:
        """Each plant's part of an uptake, given per m² of root in the sink's cells."""
        everywhere = np.zeros(self._grid.size)
        everywhere[sink.cells] = per_surface
        return active * (self._present @ everywhere)

    def _deposit(self, pieces: Any, day: float, sign: float) -> Any:
        if not len(pieces):
            return 0.0
        surface, moments, length = self._measure(pieces, day)
        self._surface = self._surface + sign * surface
        self._moments += sign * moments
        return length

    def _measure(self, pieces: Any, day: float) -> tuple[Any, Any, Any]:
        """Surface by plant and cell; by cell, alone and times radius and day; length by plant."""
        piece, cell, length = self._grid.split(*ends_of(pieces))
        plant, radius = pieces["plant"][piece], pieces["radius"][piece].astype(float)
        area = 2 * np.pi * radius * length
        surface = sparse.csr_array((area, (plant, cell)), shape=self._surface.shape)
        total = np.bincount(cell, area, self._grid.size)
        moments = np.stack([total, np.bincount(cell, area * radius, self._grid.size), total * day])
        return surface, moments, np.bincount(plant, length, self._plants)
