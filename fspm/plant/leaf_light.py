"""One day's light on a crop's leaves, and the CO₂ that it fixes hour by hour."""

from typing import Any

import numpy as np

from fspm.core.jit import parallel_kernel, prange
from fspm.physiology.photosynthesis.model import LeafModel
from fspm.plant.step import Step

_CURVE_POINTS = 64
"""In one hour all leaves share the air, so the model is solved for a light curve, not for each.
The points crowd where it bends, and reading between them is off by about 0.1 %."""


class LeafLight:
    def __init__(self, leaf_ids: Any, hours: Any, ppfd: Any, area: Any) -> None:
        """`ppfd` (absorbed, µmol/m²/s) and `area` (m²) are (hours, leaves, parts).

        The parts are a leaf's shaded and sunlit ones: estimates that add up to its area.
        `leaf_ids` ascend, and `hours` are those of the run that have light.
        """
        self._ids, self._hours, self._ppfd, self._area = leaf_ids, hours, ppfd, area
        # The last entry stands for any leaf that was formed after the trace.
        self._leaf_area = np.append(area[0].sum(axis=1) if len(hours) else 0 * leaf_ids, 0.0)
        self._fixed: Any = None

    @classmethod
    def darkness(cls) -> "LeafLight":
        return cls(np.empty(0, int), np.empty(0, int), np.empty((0, 0, 1)), np.empty((0, 0, 1)))

    def area_of(self, ids: Any) -> Any:
        """When it was traced."""
        return self._leaf_area[self._columns(ids)]

    def fixed_per_area(self, ids: Any, model: LeafModel, step: Step) -> Any:
        """µmol/m² in the step."""
        first, stop = np.searchsorted(self._hours, [step.first_hour, step.first_hour + step.hours])
        if first == stop:
            return np.zeros(len(ids))
        if self._fixed is None:
            self._fixed = self._solve(model, step)
        return self._fixed[first:stop, self._columns(ids)].sum(axis=0)

    def _columns(self, ids: Any) -> Any:
        column = np.searchsorted(self._ids, ids)
        return np.where(np.append(self._ids, -1)[column] == ids, column, len(self._ids))

    def _solve(self, model: LeafModel, step: Step) -> Any:
        brightest = self._ppfd.max(axis=(1, 2), initial=1.0)
        curve_ppfd = brightest[:, None] * np.linspace(0, 1, _CURVE_POINTS) ** 2
        gross = model.exchange(curve_ppfd, step.air_in(self._hours[:, None])).gross
        curves = np.ascontiguousarray(gross + 0 * curve_ppfd, float)
        fixed = np.zeros((len(self._hours), len(self._leaf_area)))
        _read_curves(curves, brightest, self._ppfd, self._area, fixed)
        return 3600 * fixed / np.maximum(self._leaf_area, 1e-30)


@parallel_kernel
def _read_curves(curves: Any, brightest: Any, ppfd: Any, area: Any, fixed: Any) -> None:
    last = curves.shape[1] - 1
    for hour in prange(len(curves)):
        for leaf in range(ppfd.shape[1]):
            for part in range(ppfd.shape[2]):
                light = ppfd[hour, leaf, part] / brightest[hour] * last**2
                below = min(int(np.sqrt(light)), last - 1)
                rise = curves[hour, below + 1] - curves[hour, below]
                rate = curves[hour, below] + rise * (light - below**2) / (2 * below + 1)
                fixed[hour, leaf] += rate * area[hour, leaf, part]
