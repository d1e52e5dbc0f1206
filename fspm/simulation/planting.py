"""The `[field]` and `[[crop]]` tables of a scenario."""

from typing import Annotated, Any

from pydantic import (
    Field,
    PlainValidator,
    SerializeAsAny,
)

from fspm.core.errors import InputError
from fspm.core.schema import (
    Date,
    Length,
    Name,
    Parameters,
    PositiveLength,
    Range,
)
from fspm.plant.species import Density, RootedSpecies, schema_for


def _read_species(value: Any) -> RootedSpecies:
    if isinstance(value, RootedSpecies):
        return value
    if not isinstance(value, dict):
        raise InputError("expected a shipped name or a path, in quotes")
    return schema_for(value).model_validate(value)


class FieldSettings(Parameters):
    size: tuple[PositiveLength, PositiveLength] | None = None
    """Across the rows (x, east) and along them (y, north); by default two rows of each crop"""
    periodic: bool = Field(True, strict=True)
    """Whether the field repeats; otherwise it stands alone, and its soil has walls"""


class CropSettings(Parameters):
    species: Annotated[SerializeAsAny[RootedSpecies], PlainValidator(_read_species)]
    name: Name | None = None
    """In the results; by default the species' name"""
    density: Density | None = None
    """Within its strip; by default the species' own"""
    row_spacing: PositiveLength | None = None
    sowing: Date | None = None
    """By default the start"""
    strip: Range[Length] | None = None
    """From and to which x it grows; by default the crops share the width"""
