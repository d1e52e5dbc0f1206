"""Leitner's growth rules in closed form, for a plant whose roots all have the mean values."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fspm.roots.records import FINISHED_SHARE

TYPES = tuple(f"order_{order}" for order in range(5))
"""Names that take nothing over from a species that is extended"""
_PLACES = (16, 12, 6, 4)
"""For each order: at how many places along a root's branched part its laterals are summed"""

Values = dict[str, float]


def mean_plant(values: Values, counts: Sequence[int], orders: int, days: Any) -> dict[str, Any]:
    """Its traits on each of `days`, in cm. `counts` has the main roots of each cohort."""
    ages = days[:, None] - np.array([start_of(values, cohort) for cohort in range(len(counts))])
    numbers = np.broadcast_to(counts, ages.shape)
    traits = {f"cohort {n}": lengths for n, lengths in enumerate(_length(values, 0, ages).T)}
    for order in range(1, orders):
        ages, numbers = _laterals(values, order - 1, ages, numbers)
        basal, apical = _own(values, order - 1, "basal_zone", "apical_zone")
        traits |= {
            f"number {order}": numbers.sum(axis=1),
            f"length {order}": (numbers * _length(values, order, ages)).sum(axis=1),
            f"base {order}": np.full(len(days), basal),
            f"tip {order}": np.full(len(days), apical + between_places(values, order - 1) / 2),
        }
    return traits


def start_of(values: Values, cohort: int) -> float:
    return values[f"primary.{cohort + 1}.first"] if cohort else 0.0


def between_places(values: Values, order: int) -> float:
    """Laterals that are sparse for their parent's length come by chance, at closer places."""
    return min(_own(values, order, "spacing", "widest"))


def _own(values: Values, order: int, *keys: str) -> list[float]:
    return [values[f"{TYPES[order]}.{key}"] for key in keys]


def _length(values: Values, order: int, age: Any) -> Any:
    rate, longest = _own(values, order, "rate", "max_length")
    return longest * np.minimum(-np.expm1(-rate * np.maximum(age, 0) / longest), FINISHED_SHARE)


def _laterals(values: Values, order: int, ages: Any, numbers: Any) -> tuple[Any, Any]:
    """The ages and numbers of the laterals on so many roots of those ages, as (days, groups)."""
    rate, longest, basal, apical, spacing = _own(
        values, order, "rate", "max_length", "basal_zone", "apical_zone", "spacing"
    )
    # Each place stands for half the way to its neighbours.
    opening = max(basal + apical - between_places(values, order) / 2, 0.0)
    branched = np.maximum(_length(values, order, ages) - opening, 0)
    places = (np.arange(_PLACES[order]) + 0.5) / _PLACES[order]
    at_emergence = np.minimum((opening + branched[..., None] * places) / longest, FINISHED_SHARE)
    born = -longest / rate * np.log1p(-at_emergence)
    each = numbers * branched / spacing / len(places)
    return (ages[..., None] - born).reshape(len(ages), -1), each.repeat(len(places), axis=1)
