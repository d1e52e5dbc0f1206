"""What a run leaves behind."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fspm.plant.aggregates import DEAD
from fspm.plant.crop import Crop
from fspm.plant.organs import Fruit
from fspm.roots.geometry import Roots
from fspm.simulation.canopy import surfaces_of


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


def picture_of(crops: Sequence[Crop], day: date) -> Picture:
    meshes = []
    for crop, organs, triangles, is_blade in surfaces_of(crops):
        maturity = np.zeros(len(organs))
        if is_blade or isinstance(organs, Fruit):
            maturity = 1 - organs.vigour() if is_blade else organs.ripeness
        mesh = Mesh(
            crop.name, type(organs), triangles.astype(np.float32), organs.plant_id, maturity
        )
        meshes.append(mesh)
    return Picture(day, meshes, {crop.name: crop.roots.time for crop in crops})


@dataclass(frozen=True, repr=False)
class Result:
    plants: pd.DataFrame
    """One row for each plant and day, as in plants.csv"""
    organs: pd.DataFrame
    """One row for each organ at the end, as in organs.csv"""
    summary: dict[str, Any]
    """As in summary.json"""
    roots: dict[str, Roots]
    """Of each crop, at the end"""
    pictures: list[Picture]
    """For the report: the day of greatest leaf area, and the last day"""

    def __repr__(self) -> str:
        return f"<Result of {self.summary['days']} days: {', '.join(self.summary['species'])}>"


def summarise_crop(
    crop: Crop, log: pd.DataFrame, area: float, start: date, bands: Sequence[str]
) -> dict[str, Any]:
    """Amounts are per m² of the whole field, also for a crop in a strip."""
    plants = crop.plants
    own = log[log["species"] == crop.name]
    last = own[own["day"] == own["day"].max()]
    per_area = {
        "shoot_g_m2": last["shoot_g_per_plant"].sum(),
        "root_g_m2": last["root_g_per_plant"].sum(),
        "yield_g_m2": last["yield_g_per_plant"].sum(),
        "cut_g_m2": last["cut_g_per_plant"].sum(),
        "storage_g_m2": last["storage_g_per_plant"].sum(),
        "lai_max": own.groupby("day")["leaf_area_m2_per_plant"].sum().max(),
        **{f"absorbed_{b}_mj_m2": getattr(plants, f"absorbed_{b}").sum() for b in bands},
        "root_length_m_m2": last["root_length_m_per_plant"].sum(),
        "phosphorus_uptake_mol_m2": plants.phosphorus.sum(),
    }
    flowered = np.sort(plants.flowering_day[plants.flowering_day >= 0])
    middle = int(flowered[(len(flowered) - 1) // 2]) if len(flowered) else None
    return {
        "plants": len(plants),
        "germinated": int(np.count_nonzero(plants.germinated)),
        "dead": int(np.count_nonzero(plants.stage == DEAD)),
        **{name: float(total) / area for name, total in per_area.items()},
        "flowering": None if middle is None else (start + timedelta(middle)).isoformat(),
    }
