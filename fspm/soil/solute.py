"""A buffered solute that diffuses through the grid and is taken up (Leitner 2010, Eq. 12)."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fspm.core.errors import InputError
from fspm.core.jit import kernel, lean_kernel, parallel_kernel, prange
from fspm.core.schema import In, Number, Parameters, default
from fspm.soil.grid import SoilGrid
from fspm.soil.uptake import Sink, influx, influx_terms

_MOST_SUBSTEPS = 100_000
_UPTAKE_PER_SUBSTEP = 0.02
"""Share of a cell's content; keeps the time error of uptake near one per cent"""
_MOST_UPTAKE_SUBSTEPS = 200


class SoluteParameters(Parameters):
    """The defaults are those of Leitner et al. 2010 for phosphate in a poor soil."""

    concentration: Annotated[float, In("mol/m^3")] = default("1e-4 umol/cm^3")
    """In the soil solution, at the start"""
    buffer_power: Number = 100.0
    """Sorbed amount per volume of soil, relative to the concentration in solution"""
    diffusion: Annotated[float, In("m^2/day", above=0)] = default("1e-5 cm^2/s")
    """In free water"""
    impedance: float = Field(0.3, gt=0, le=1, strict=True)
    """By which the pores slow diffusion"""


class Solute:
    """Finite volumes with closed outer faces, so what is not taken up stays."""

    def __init__(
        self, grid: SoilGrid, parameters: SoluteParameters, water: float, soil_share: Any = 1.0
    ) -> None:
        """`water` is the volumetric content; `soil_share` how much of each cell holds soil."""
        self.grid = grid
        self.soil_share = np.broadcast_to(soil_share, grid.shape).astype(float)
        self.capacity = water + parameters.buffer_power
        self.diffusivity = parameters.diffusion * parameters.impedance * water
        self.concentration = np.full(grid.shape, parameters.concentration)

    @property
    def amount(self) -> float:
        """mol, dissolved and sorbed"""
        held = (self.concentration * self.soil_share).sum()
        return float(held * self.capacity * self.grid.cell_volume)

    def take_up(self, sinks: Sequence[Sink], days: float) -> list[Any]:
        """Let all sinks draw at once. Returns each one's mol per m² of root in its cells."""
        if not sinks:
            return []
        terms = [influx_terms(sink, self.diffusivity, self.capacity) for sink in sinks]
        columns = [
            (s.cells, s.surface, np.full(len(s.cells), s.kinetics.half_saturation), *t)
            for s, t in zip(sinks, terms, strict=True)
        ]
        cells, *kinetics = (np.concatenate(column) for column in zip(*columns, strict=True))
        holds = self.soil_share.ravel() * (self.capacity * self.grid.cell_volume)
        order = np.argsort(cells, kind="stable")
        taken = _take_up(self.concentration.ravel(), holds, order, cells, *kinetics, days)
        return np.split(taken, np.cumsum([len(sink.cells) for sink in sinks])[:-1])

    def diffuse(self, days: float) -> None:
        rates = self.diffusivity / self.capacity / np.square(self.grid.cell)
        # Half of the explicit scheme's limit, at which it would stay positive but oscillate.
        substeps = max(math.ceil(4 * rates.sum() * days), 1)
        if substeps > _MOST_SUBSTEPS:
            raise InputError("the solute diffuses too fast for cells so small; raise soil.cell")
        for _ in range(substeps):
            before = self.concentration.copy()
            numbers = tuple((rates * days / substeps).tolist())
            _diffuse(before, self.soil_share, numbers, self.grid.periodic, self.concentration)


@kernel
def _take_up(
    concentration: Any,
    holds: Any,
    order: Any,
    cells: Any,
    surface: Any,
    half_saturation: Any,
    maximum: Any,
    resistance: Any,
    days: float,
) -> Any:
    """`order` groups the entries by cell. Each substep is implicit in the concentration."""
    taken, per_concentration = np.zeros(len(cells)), np.zeros(len(cells))
    first = 0
    while first < len(order):
        cell, stop = cells[order[first]], first
        while stop < len(order) and cells[order[stop]] == cell:
            stop += 1
        left = days
        while left > 0 and holds[cell] > 0 and concentration[cell] > 1e-200:
            c, rate = concentration[cell], 0.0
            for k in range(first, stop):
                i = order[k]
                per_concentration[i] = influx(c / half_saturation[i], maximum[i], resistance[i]) / c
                rate += per_concentration[i] * surface[i] / holds[cell]
            span = min(left, max(_UPTAKE_PER_SUBSTEP / rate, days / _MOST_UPTAKE_SUBSTEPS))
            concentration[cell] = c / (1 + rate * span)
            for k in range(first, stop):
                taken[order[k]] += per_concentration[order[k]] * concentration[cell] * span
            left -= span
        first = stop
    return taken


@lean_kernel
def _inflow(c: Any, share: Any, here: Any, x: int, y: int, z: int, periodic: bool) -> float:
    nx, ny, nz = c.shape
    if periodic:
        x = x + nx if x < 0 else (x - nx if x == nx else x)
        y = y + ny if y < 0 else (y - ny if y == ny else y)
    if not (0 <= x < nx and 0 <= y < ny and 0 <= z < nz):
        return 0.0
    return min(share[here], share[x, y, z]) * (c[x, y, z] - c[here])


@parallel_kernel
def _diffuse(before: Any, share: Any, numbers: Any, periodic: bool, after: Any) -> None:
    nx, ny, nz = before.shape
    for column in prange(nx * ny):
        x, y = np.int64(column) // ny, np.int64(column) % ny
        for z in range(nz):
            here, gain = (x, y, z), 0.0
            if share[here] > 0:
                for side in (-1, 1):
                    gain += numbers[0] * _inflow(before, share, here, x + side, y, z, periodic)
                    gain += numbers[1] * _inflow(before, share, here, x, y + side, z, periodic)
                    gain += numbers[2] * _inflow(before, share, here, x, y, z + side, periodic)
                after[here] = before[here] + gain / share[here]
