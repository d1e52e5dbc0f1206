"""The stand as it looked on some days of a run."""

from collections.abc import Mapping, Sequence
from datetime import date
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from fspm.plant.crop import Crop
from fspm.plant.organs import Fruit
from fspm.simulation.canopy import surfaces_of
from fspm.simulation.ground import Ground


class Mesh(NamedTuple):
    """The organs of one class in one crop."""

    crop: str
    kind: type
    triangles: Any
    """(organs, triangles, 3, 3)"""
    plant: Any
    """Each organ's plant, by its row in the crop"""
    maturity: Any
    """From 0 to 1: how far a fruit has ripened or a leaf has faded"""


class Picture(NamedTuple):
    """The stand at the end of one day."""

    day: date
    meshes: list[Mesh]
    root_time: dict[str, float]
    """Each crop's root segments with a `time` up to this were there"""
    soil: Mapping[str, Any] = MappingProxyType({})
    """Each of `ground.SOIL_FIELDS` that is simulated, in the shape of the soil grid"""


def picture_of(crops: Sequence[Crop], ground: Ground, day: date) -> Picture:
    meshes = []
    for crop, organs, triangles, is_blade in surfaces_of(crops):
        maturity = np.zeros(len(organs))
        if is_blade or isinstance(organs, Fruit):
            maturity = 1 - organs.vigour() if is_blade else organs.ripeness
        mesh = Mesh(
            crop.name, type(organs), triangles.astype(np.float32), organs.plant_id, maturity
        )
        meshes.append(mesh)
    return Picture(day, meshes, {crop.name: crop.roots.time for crop in crops}, ground.fields())


class Album:
    """Keeps the pictures that the report shows."""

    def __init__(self, crops: Sequence[Crop], ground: Ground, days: int) -> None:
        self._crops, self._ground, self._days = crops, ground, days
        self._greatest_leaf_area = 0.0
        self._leafiest: Picture | None = None

    def record(self, day: int, today: date) -> None:
        leaf_area = float(np.sum([crop.plants.leaf_area.sum() for crop in self._crops]))
        if leaf_area > 1.02 * self._greatest_leaf_area:  # a picture a day would be wasteful
            self._greatest_leaf_area = leaf_area
            self._leafiest = picture_of(self._crops, self._ground, today)

    def pictures(self, last_day: date) -> list[Picture]:
        """Up to the stand as it is now."""
        earlier = [self._leafiest] if self._leafiest and self._leafiest.day != last_day else []
        return [*earlier, picture_of(self._crops, self._ground, last_day)]
