"""C4 photosynthesis of Collatz et al. 1992, from the Community Land Model's technical note."""

from typing import Any

import numpy as np

from fspm.core.schema import Fraction, Number, Temperature, default
from fspm.physiology.photosynthesis.coupled import Biochemistry, Conductance, CoupledModel
from fspm.physiology.photosynthesis.model import Flux, hyperbola
from fspm.physiology.temperature import q10

_PEP_PER_VCMAX = 0.02
"""The initial slope against CO₂ in µmol/mol"""
_RESPIRATION_PER_VCMAX = 0.025


class C4(CoupledModel):
    vcmax: Flux = default("51.6 umol/m^2/s")
    """Rubisco capacity at 25 °C, before inhibition by cold and heat"""
    quantum_yield: Fraction = 0.05
    """CO₂ fixed per absorbed photon in weak light"""
    cold: Temperature = default("15 degC")
    """At which cold halves Rubisco's capacity"""
    heat: Temperature = default("40 degC")
    """At which heat does"""
    stomatal_slope: Number = 4.0
    closed_conductance: Conductance = default("0.04 mol/m^2/s")

    def biochemistry(self, absorbed_ppfd: Any, leaf_temperature: Any) -> Biochemistry:
        capacity = self.vcmax * q10(leaf_temperature)
        too_hot = 1 + np.exp(0.3 * (leaf_temperature - self.heat))
        too_cold = 1 + np.exp(0.2 * (self.cold - leaf_temperature))
        with_ample_co2 = hyperbola(
            self.quantum_yield * absorbed_ppfd, capacity / too_hot / too_cold, 0.8
        )
        return Biochemistry(
            lambda ci: hyperbola(with_ample_co2, _PEP_PER_VCMAX * capacity * ci, 0.95),
            _RESPIRATION_PER_VCMAX * capacity / (1 + np.exp(1.3 * (leaf_temperature - 55))),
        )
