"""C3 biochemistry (Farquhar, von Caemmerer and Berry) coupled to Medlyn's stomata.

The kinetic constants and their temperature responses are those of PlantBiophysics.jl.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from fspm.core.schema import Fraction, In, Number, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import Exchange, Flux, LeafModel, hyperbola
from fspm.physiology.temperature import arrhenius, peaked_arrhenius

OXYGEN = 210.0  # mmol/mol
_LEAST_DEFICIT = 0.05  # kPa; Medlyn's conductance has a pole in saturated air


def rubisco_kinetics(temperature: Any) -> tuple[Any, Any]:
    """Γ* and the Michaelis constant for CO₂ in air, in µmol/mol (Bernacchi's values)."""
    kc, ko = 404.9 * arrhenius(temperature, 79430), 278.4 * arrhenius(temperature, 36380)
    return 42.75 * arrhenius(temperature, 37830), kc * (1 + OXYGEN / ko)


class Limit(NamedTuple):
    """Gross assimilation is `capacity (ci - Γ*) / (ci + half_saturation)` under one limit."""

    capacity: Any
    half_saturation: Any


class Farquhar(LeafModel):
    """The leaf is at air temperature, with no boundary layer."""

    vcmax: Flux = default("80 umol/m^2/s")
    """Rubisco capacity at 25 °C"""
    jmax: Flux = default("140 umol/m^2/s")
    """Electron transport capacity at 25 °C"""
    respiration: Flux = default("1 umol/m^2/s")
    """Day respiration at 25 °C"""
    electron_yield: Fraction = 0.3
    """Electrons per absorbed photon in weak light"""
    curvature: Fraction = 0.7
    """Of the light response of electron transport"""
    g0: Annotated[float, In("mol/m^2/s", above=0)] = default("0.01 mol/m^2/s")
    """Conductance of closed stomata to CO₂"""
    g1: Number = 4.5
    """Medlyn's slope, in √kPa"""

    def at_intercellular_co2(self, absorbed_ppfd: Any, temperature: Any, ci: Any) -> Exchange:
        """The biochemistry alone, with `ci` in µmol/mol."""
        limits, gamma, respiration = self._kinetics(absorbed_ppfd, temperature)
        rates = [capacity / (ci + half) for capacity, half in limits]
        return Exchange(np.minimum(*rates) * (ci - gamma), respiration)

    def exchange(self, absorbed_ppfd: Any, air: Air) -> Exchange:
        limits, gamma, respiration = self._kinetics(absorbed_ppfd, air.temperature)
        slope = (1 + self.g1 / np.sqrt(np.maximum(air.vapour_deficit, _LEAST_DEFICIT))) / air.co2
        net = [self._net(limit, gamma, respiration, air.co2, slope) for limit in limits]
        rate = np.minimum(*net)
        conductance = 1.6 * (self.g0 + slope * np.maximum(rate, 0))
        return Exchange(np.maximum(rate + respiration, 0.0), respiration, conductance=conductance)

    def _kinetics(self, absorbed_ppfd: Any, temperature: Any) -> tuple[list[Limit], Any, Any]:
        gamma, michaelis = rubisco_kinetics(temperature)
        vcmax = self.vcmax * peaked_arrhenius(temperature, 58550, 629.26)
        jmax = self.jmax * peaked_arrhenius(temperature, 29680, 631.88)
        electrons = hyperbola(self.electron_yield * absorbed_ppfd, jmax, self.curvature)
        limits = [Limit(vcmax, michaelis), Limit(electrons / 4, 2 * gamma)]
        return limits, gamma, self.respiration * arrhenius(temperature, 46390)

    def _net(self, limit: Limit, gamma: Any, respiration: Any, co2: Any, slope: Any) -> Any:
        """Solve demand = supply, A = (g0 + slope A)(co2 - ci), which is quadratic in A."""
        spare = limit.capacity - respiration
        weight = co2 + limit.half_saturation
        surplus = limit.capacity * (co2 - gamma) - respiration * weight
        slope = np.where(surplus > 0, slope, 0.0)  # stomata stay at g0 while the leaf loses CO₂
        a = slope * weight - 1
        b = self.g0 * weight + spare - slope * surplus
        c = -self.g0 * surplus
        root = np.sqrt(np.maximum(b * b - 4 * a * c, 0.0))
        # Both forms give the same root; each avoids cancellation on its side of b = 0.
        return np.where(b > 0, -2 * c, root - b) / np.where(b > 0, b + root, 2 * a)
