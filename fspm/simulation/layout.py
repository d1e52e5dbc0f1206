"""Where the plants stand: rows along y, in one strip for each crop."""

from typing import Any, NamedTuple

import numpy as np

from fspm.core.errors import InputError
from fspm.simulation.scenario import Scenario

MAX_PLANTS = 20_000
_DEFAULT_ROWS = 2
_DEFAULT_PLANTS_PER_ROW = 6


class Layout(NamedTuple):
    size: tuple[float, float]
    positions: list[Any]
    """For each crop, (plants, xy) in m"""
    notes: list[str]

    @property
    def area(self) -> float:
        return self.size[0] * self.size[1]


def lay_out(scenario: Scenario) -> Layout:
    crops = scenario.crop
    spacing = np.array([c.row_spacing or c.species.planting.row_spacing for c in crops])
    density = np.array([c.density or c.species.planting.density for c in crops])
    size = scenario.field.size
    if crops[0].strip:
        strips = np.array([crop.strip for crop in crops])
    else:
        edges = np.concatenate([[0], np.cumsum(_DEFAULT_ROWS * spacing)])
        edges *= size[0] / edges[-1] if size else 1
        strips = np.column_stack([edges[:-1], edges[1:]])
    length = _DEFAULT_PLANTS_PER_ROW / (density * spacing).min()
    size = size or (float(strips.max()), float(length))
    if strips.max() > size[0] * (1 + 1e-9):
        raise InputError(f"crop.strip: reaches beyond the field's {size[0]:g} m; widen field.size")

    wanted = density * (strips[:, 1] - strips[:, 0]) * size[1]
    if wanted.sum() > MAX_PLANTS:
        raise InputError(
            f"field.size and crop.density make {wanted.sum():,.0f} plants, above the limit of "
            f"{MAX_PLANTS:,}; a small periodic field stands for a large one"
        )
    positions, notes = [], []
    for number, name in enumerate(scenario.crop_names):
        count = int(wanted[number] + 0.5)
        if not count:
            raise InputError(
                f"crop.{number + 1}: its strip has room for {wanted[number]:.2g} plants; "
                "raise its density or field.size"
            )
        if abs(count / wanted[number] - 1) > 0.02:
            notes.append(
                f"{name}: {count} whole plants make {density[number] * count / wanted[number]:.3g}"
                f" per m², not {density[number]:.3g}; another field.size would fit better"
            )
        positions.append(_rows(strips[number], size[1], spacing[number], count))
    return Layout(size, positions, notes)


def _rows(strip: Any, length: float, spacing: float, count: int) -> Any:
    """As many evenly spaced rows as fit best, which share the plants as evenly as they can."""
    width = strip[1] - strip[0]
    rows = int(np.clip(round(width / spacing), 1, count))
    place, row = np.divmod(np.arange(count), rows)
    x = strip[0] + (row + 0.5) * width / rows
    y = (place + 0.5) * length / np.bincount(row)[row]
    return np.column_stack([x, y])[np.lexsort((y, x))]
