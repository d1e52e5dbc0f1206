"""How rates depend on temperature (°C)."""

from typing import Any

import numpy as np

from fspm.physiology.air import GAS_CONSTANT, KELVIN

_REFERENCE = 25 + KELVIN
DEACTIVATION = 200_000.0  # J/mol


def q10(temperature: Any, factor: float = 2.0) -> Any:
    """Relative to 25 °C."""
    return factor ** ((temperature - 25) / 10)


def arrhenius(temperature: Any, energy: float) -> Any:
    """Relative to 25 °C, for an activation energy in J/mol."""
    kelvin = temperature + KELVIN
    return np.exp(energy * (kelvin - _REFERENCE) / (_REFERENCE * GAS_CONSTANT * kelvin))


def peaked_arrhenius(
    temperature: Any, energy: float, entropy: float, deactivation: float = DEACTIVATION
) -> Any:
    """The same for an enzyme that heat deactivates; `entropy` is in J/mol/K."""

    def inactive(kelvin: Any) -> Any:
        return 1 + np.exp((entropy * kelvin - deactivation) / (GAS_CONSTANT * kelvin))

    return arrhenius(temperature, energy) * inactive(_REFERENCE) / inactive(temperature + KELVIN)


def around_optimum(temperature: Any, energy: float, optimum: float) -> Any:
    """The peaked curve, relative to its value at the temperature `optimum`."""
    kelvin, best = temperature + KELVIN, optimum + KELVIN
    distance = (kelvin - best) / (GAS_CONSTANT * best * kelvin)
    falling = DEACTIVATION + energy * np.expm1(DEACTIVATION * distance)
    return DEACTIVATION * np.exp(energy * distance) / falling
