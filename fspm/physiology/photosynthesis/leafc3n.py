"""After LEAFC3-N (Müller et al. 2005): co-limited C3 rates that follow leaf nitrogen."""

import math
from typing import Annotated, Any

from fspm.core.schema import Fraction, In, Number, default
from fspm.physiology.photosynthesis.coupled import Biochemistry, CoupledModel, carboxylation
from fspm.physiology.photosynthesis.farquhar import rubisco_kinetics
from fspm.physiology.photosynthesis.model import hyperbola
from fspm.physiology.temperature import peaked_arrhenius


class LeafC3N(CoupledModel):
    nitrogen: Annotated[float, In("g/m^2", above=0)] = default("1.8 g/m^2")
    """Per leaf area"""
    inactive_nitrogen: Annotated[float, In("g/m^2")] = default("0.2 g/m^2")
    vcmax_per_nitrogen: Annotated[float, In("umol/g/s")] = default("55 umol/g/s")
    """At 25 °C"""
    jmax_per_vcmax: Number = 2.0
    respiration_per_vcmax: Fraction = 0.015
    electron_yield: Fraction = 0.42
    """Per absorbed photon in weak light, with ample nitrogen"""
    colimitation: Fraction = 0.98
    """1 is the plain minimum of the two limits"""
    stomatal_slope: Number = 14.0
    """At 1 g of nitrogen per m²; it falls with the square root of nitrogen"""

    def slope(self) -> float:
        return self.stomatal_slope / math.sqrt(self.nitrogen)

    def biochemistry(self, absorbed_ppfd: Any, leaf_temperature: Any) -> Biochemistry:
        def scaled(share: float, energy: float, entropy: float) -> Any:
            at_25 = share * self.vcmax_per_nitrogen * max(self.nitrogen - self.inactive_nitrogen, 0)
            return at_25 * peaked_arrhenius(leaf_temperature, energy, entropy)

        gamma, michaelis = rubisco_kinetics(leaf_temperature)
        vcmax, jmax = scaled(1, 72000, 641.6), scaled(self.jmax_per_vcmax, 50000, 641.0)
        excited = self.electron_yield * -math.expm1(-2.3 * self.nitrogen) * absorbed_ppfd
        electrons = hyperbola(excited, jmax, min(0.7 * self.nitrogen**0.3, 0.98))

        def gross(ci: Any) -> Any:
            by_rubisco = carboxylation(vcmax, ci, gamma, michaelis)
            by_light = carboxylation(electrons / 4, ci, gamma, 2 * gamma)
            return hyperbola(by_rubisco, by_light, self.colimitation)

        return Biochemistry(gross, scaled(self.respiration_per_vcmax, 46390, 620.0))
