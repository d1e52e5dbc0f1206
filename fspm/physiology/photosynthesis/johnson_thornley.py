"""After Johnson and Thornley 1985: a sharp hyperbola whose ceiling is linear in temperature."""

from typing import Annotated, Any

import numpy as np

from fspm.core.schema import Fraction, In, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import EmpiricalModel, Flux, hyperbola


class JohnsonThornley(EmpiricalModel):
    maximum_at_zero: Flux = default("1 umol/m^2/s")
    """Gross rate in saturating light at 0 °C"""
    rise: Annotated[float, In("umol/m^2/s/K")] = default("1 umol/m^2/s/K")
    """Of that rate with temperature"""
    quantum_yield: Fraction = 0.05
    """CO₂ fixed per absorbed photon in weak light"""
    curvature: Fraction = 0.95

    def gross(self, absorbed_ppfd: Any, air: Air) -> Any:
        ceiling = np.maximum(self.maximum_at_zero + self.rise * air.temperature, 0)
        return hyperbola(self.quantum_yield * absorbed_ppfd, ceiling, self.curvature)
