"""Kim and Lieth 2003: the least of three limits. The values are those of LeafGasExchange.jl."""

from typing import Any

import numpy as np

from fspm.core.schema import Fraction, default
from fspm.physiology.photosynthesis.coupled import Biochemistry, CoupledModel, carboxylation
from fspm.physiology.photosynthesis.farquhar import rubisco_kinetics
from fspm.physiology.photosynthesis.model import Flux, hyperbola
from fspm.physiology.temperature import arrhenius, peaked_arrhenius


class KimLieth(CoupledModel):
    vcmax: Flux = default("108.4 umol/m^2/s")
    """Rubisco capacity at 25 °C"""
    jmax: Flux = default("169 umol/m^2/s")
    """Electron transport capacity at 25 °C"""
    triose_phosphate: Flux = default("16.03 umol/m^2/s")
    """Its rate of use at 25 °C"""
    respiration: Flux = default("1.08 umol/m^2/s")
    """At 25 °C"""
    electron_yield: Fraction = 0.425
    """Electrons per absorbed photon in weak light"""
    curvature: Fraction = 0.7

    def biochemistry(self, absorbed_ppfd: Any, leaf_temperature: Any) -> Biochemistry:
        gamma, michaelis = rubisco_kinetics(leaf_temperature)
        vcmax = self.vcmax * arrhenius(leaf_temperature, 52157)
        jmax = self.jmax * peaked_arrhenius(leaf_temperature, 23998, 616.4)
        electrons = hyperbola(self.electron_yield * absorbed_ppfd, jmax, self.curvature)
        export = 3 * self.triose_phosphate * arrhenius(leaf_temperature, 47100)

        def gross(ci: Any) -> Any:
            by_rubisco = carboxylation(vcmax, ci, gamma, michaelis)
            by_light = carboxylation(electrons / 4, ci, gamma, 2 * gamma)
            return np.minimum(np.minimum(by_rubisco, by_light), export)

        return Biochemistry(gross, self.respiration * arrhenius(leaf_temperature, 49390))
