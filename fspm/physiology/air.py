"""The air around a leaf, and conversions between its measures."""

from typing import Any, NamedTuple

import numpy as np

KELVIN = 273.15
PRESSURE = 101.325  # kPa
GAS_CONSTANT = 8.314  # J/mol/K


class Air(NamedTuple):
    """Each entry is a number or an array."""

    temperature: Any
    """°C"""
    vapour_pressure: Any = 1.5
    """kPa"""
    co2: Any = 400.0
    """µmol/mol"""
    wind: Any = 2.0
    """m/s"""

    @property
    def vapour_deficit(self) -> Any:
        """kPa"""
        return np.maximum(saturation_pressure(self.temperature) - self.vapour_pressure, 0.0)


def saturation_pressure(temperature: Any) -> Any:
    """Of water vapour, in kPa, at a temperature in °C (Tetens' formula)."""
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))
