"""After Lieth and Pasian 1991: an exponential rise to a ceiling that is a bell in temperature."""

from typing import Any

import numpy as np
from pydantic import Field

from fspm.core.schema import Fraction, Temperature, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import EmpiricalModel, PositiveFlux


class LiethPasian(EmpiricalModel):
    maximum: PositiveFlux = default("20 umol/m^2/s")
    """Gross rate in saturating light at the optimum"""
    optimum: Temperature = default("30 degC")
    breadth: float = Field(14.0, strict=True, ge=3)
    """The bell's SD, in degrees"""
    quantum_yield: Fraction = 0.055
    """CO₂ fixed per absorbed photon in weak light"""

    def gross(self, absorbed_ppfd: Any, air: Air) -> Any:
        bell = np.exp(-0.5 * ((air.temperature - self.optimum) / self.breadth) ** 2)
        ceiling = np.maximum(self.maximum * bell, 1e-30)
        return ceiling * -np.expm1(-self.quantum_yield * absorbed_ppfd / ceiling)
