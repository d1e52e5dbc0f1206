"""Baldocchi 1994, with the kinetic constants of his CANVEG programs and Smith's light response."""

from typing import Any

import numpy as np

from fspm.core.schema import Fraction, Number, Temperature, default
from fspm.physiology.photosynthesis.coupled import Biochemistry, CoupledModel, carboxylation
from fspm.physiology.photosynthesis.farquhar import OXYGEN
from fspm.physiology.photosynthesis.model import Flux, PositiveFlux
from fspm.physiology.temperature import around_optimum, arrhenius


class Baldocchi(CoupledModel):
    vcmax: Flux = default("170 umol/m^2/s")
    """Rubisco capacity at the optimum"""
    jmax: PositiveFlux = default("278 umol/m^2/s")
    """Electron transport capacity at the optimum"""
    optimum: Temperature = default("38 degC")
    respiration: Flux = default("0.34 umol/m^2/s")
    """At 25 °C"""
    electron_yield: Fraction = 0.26
    """Electrons per absorbed photon in weak light"""
    stomatal_slope: Number = 8.17

    def biochemistry(self, absorbed_ppfd: Any, leaf_temperature: Any) -> Biochemistry:
        kc = 274.6 * arrhenius(leaf_temperature, 80500)
        ko = 419.8 * arrhenius(leaf_temperature, 14500)
        gamma = 500 * OXYGEN / (2904.12 * arrhenius(leaf_temperature, -29000))
        warmth = around_optimum(leaf_temperature, 55000, self.optimum)
        excited = self.electron_yield * absorbed_ppfd
        electrons = excited / np.hypot(1, excited / (self.jmax * warmth))

        def gross(ci: Any) -> Any:
            by_rubisco = carboxylation(self.vcmax * warmth, ci, gamma, kc * (1 + OXYGEN / ko))
            return np.minimum(by_rubisco, carboxylation(electrons / 4, ci, gamma, 2 * gamma))

        return Biochemistry(gross, self.respiration * arrhenius(leaf_temperature, 38000))
