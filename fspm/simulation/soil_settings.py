"""The `[soil]` table of a scenario."""

from typing import Literal

from pydantic import (
    Field,
    field_validator,
)

from fspm.core.errors import InputError
from fspm.core.schema import (
    Fraction,
    Parameters,
    PositiveLength,
    default,
)
from fspm.soil.shapes import AnyShape
from fspm.soil.solute import SoluteParameters
from fspm.soil.textures import TEXTURES


class SoilSettings(Parameters):
    type: Literal["sand", "loam", "clay"] = "loam"
    water_content: float | None = Field(None, strict=True, gt=0, le=1)
    """m³/m³, held constant as by irrigation; by default the type's field capacity"""
    depth: PositiveLength = default("1.5 m")
    cell: PositiveLength = default("5 cm")
    reflectance: Fraction = 0.1
    """For PAR and red"""
    infrared_reflectance: Fraction = 0.15
    """For far-red and NIR"""
    phosphate: SoluteParameters = default({})
    container: AnyShape | None = None
    """Where there is soil, in the field's coordinates"""
    limits: tuple[str, ...] = ()
    """What the soil can make plants short of"""

    @field_validator("limits")
    @classmethod
    def _potential_growth_only(cls, limits: tuple[str, ...]) -> tuple[str, ...]:
        if limits:
            raise InputError("the soil cannot limit growth in this version; leave the list empty")
        return limits

    @property
    def water(self) -> float:
        return self.water_content or TEXTURES[self.type].field_capacity
