"""The energy balance of a leaf, per m² of one side, after Campbell and Norman's conductances."""

from typing import Any, NamedTuple

import numpy as np

from fspm.physiology.air import KELVIN, PRESSURE, Air, saturation_pressure

LATENT_HEAT = 44_000.0  # J/mol
_HEAT_CAPACITY = 29.3  # J/mol/K
_EMISSION = 0.97 * 5.67e-8  # W/m²/K⁴
_CALMEST = 0.1
"""m/s; in stiller air a leaf's own warmth stirs it about this much"""
_WATTS_PER_PPFD = (1 + 0.2 / 0.85) / 4.55
"""Sunlight has as much NIR as PAR, and a leaf absorbs 0.2 of the one and 0.85 of the other"""


class BoundaryLayer(NamedTuple):
    """Conductances of both sides together, in mol/m²/s."""

    heat: Any
    vapour: Any

    @classmethod
    def of(cls, wind: Any, width: float) -> "BoundaryLayer":
        stirring = np.sqrt(np.maximum(wind, _CALMEST) / (0.72 * width))
        return cls(2 * 0.135 * stirring, 2 * 0.147 * stirring)


def transpiration(leaf_temperature: Any, air: Air, layer: BoundaryLayer, stomata: Any) -> Any:
    """mol/m²/s"""
    deficit = saturation_pressure(leaf_temperature) - air.vapour_pressure
    return deficit / PRESSURE * stomata * layer.vapour / (stomata + layer.vapour)


def imbalance(
    leaf_temperature: Any, absorbed_ppfd: Any, air: Air, layer: BoundaryLayer, stomata: Any
) -> Any:
    """W/m² gained, with surroundings that radiate at the air's temperature."""
    radiated = 2 * _EMISSION * ((leaf_temperature + KELVIN) ** 4 - (air.temperature + KELVIN) ** 4)
    sensible = _HEAT_CAPACITY * layer.heat * (leaf_temperature - air.temperature)
    latent = LATENT_HEAT * transpiration(leaf_temperature, air, layer, stomata)
    return _WATTS_PER_PPFD * absorbed_ppfd - radiated - sensible - latent


def balanced_temperature(absorbed_ppfd: Any, air: Air, layer: BoundaryLayer, stomata: Any) -> Any:
    """By Newton's method, which cannot fail here: the imbalance falls and is concave."""
    temperature, nudge = air.temperature, 1e-3
    for _ in range(50):
        excess = imbalance(temperature, absorbed_ppfd, air, layer, stomata)
        warmer = imbalance(temperature + nudge, absorbed_ppfd, air, layer, stomata)
        temperature = temperature + excess * nudge / (excess - warmer)
        if not (np.abs(excess) > 1e-4).any():
            break
    return temperature
