"""The one soil that all crops' roots share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fspm.core.errors import InputError
from fspm.plant.crop import Crop
from fspm.roots.occupancy import Occupancy
from fspm.simulation.scenario import Scenario
from fspm.soil.grid import SoilGrid
from fspm.soil.maps import SoilMap
from fspm.soil.shapes import Box, Shape
from fspm.soil.solute import Solute

_ENDLESS = 1e6  # m
SOIL_FIELDS = {
    "water_content": ("Water content", "m³/m³"),
    "water_potential": ("Matric potential", "MPa"),
    "nitrate": ("Nitrate in solution", "mol/m³"),
    "phosphate": ("Phosphate in solution", "mol/m³"),
}
"""The label and unit of each quantity that a cell can have"""


def root_space(scenario: Scenario, size: tuple[float, float]) -> Shape:
    """Where roots may grow: above the soil's floor, within any walls and any container."""
    across = (_ENDLESS, _ENDLESS) if scenario.field.periodic else size
    soil = Box.model_construct(
        size=(*across, scenario.soil.depth), at=(size[0] / 2, size[1] / 2, 0)
    )
    return soil & scenario.soil.container if scenario.soil.container else soil


class Ground:
    def __init__(
        self, scenario: Scenario, size: tuple[float, float], crops: Sequence[Crop]
    ) -> None:
        soil = scenario.soil
        try:
            self.grid = SoilGrid.between(
                (0, 0, -soil.depth), (*size, 0), soil.cell, scenario.field.periodic
            )
        except InputError as error:
            raise InputError(f"{scenario.name}: soil.cell: {error}") from None
        share = self.grid.share_inside(soil.container) if soil.container else 1.0
        self.phosphate = Solute(self.grid, soil.phosphate, soil.water, share)
        self.initial_phosphorus = self.phosphate.amount
        self.occupancy = {crop: Occupancy(self.grid, len(crop.plants)) for crop in crops}
        self._water = SoilMap(self.grid._replace(shape=(1, 1, 1)), np.full((1, 1, 1), soil.water))
        self._show_to_roots()

    def advance(self, day: int) -> None:
        """One day of uptake by the roots as they now stand, and of diffusion."""
        sinks, midday = [], day + 0.5
        for crop, occupancy in self.occupancy.items():
            occupancy.update(crop.new_root_pieces, crop.roots.growing_ends(), day, crop.roots.time)
            crop.new_root_pieces = []
            sinks.append(occupancy.sink(crop.species.roots.phosphate, crop.plants.active, midday))
        taken = self.phosphate.take_up(sinks, 1.0)
        for (crop, occupancy), sink, amount in zip(
            self.occupancy.items(), sinks, taken, strict=True
        ):
            crop.plants.phosphorus += occupancy.share_out(sink, amount, crop.plants.active)
        self.phosphate.diffuse(1.0)
        self._show_to_roots()

    def fields(self) -> dict[str, Any]:
        """A copy of those of `SOIL_FIELDS` that are simulated."""
        return {"phosphate": self.phosphate.concentration.astype(np.float32)}

    def _show_to_roots(self) -> None:
        for crop in self.occupancy:
            crop.roots.sense(SoilMap(self.grid, self.phosphate.concentration), self._water)
