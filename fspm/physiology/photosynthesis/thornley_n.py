"""After Thornley 1998: a leaf whose ceiling is set by its photosynthetic nitrogen."""

from typing import Annotated, Any

import numpy as np

from fspm.core.schema import Fraction, In, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import EmpiricalModel, hyperbola


class ThornleyN(EmpiricalModel):
    nitrogen: Annotated[float, In("g/m^2")] = default("1.8 g/m^2")
    """Per leaf area"""
    photosynthetic_share: Fraction = 0.6
    """Of that nitrogen"""
    rate_per_nitrogen: Annotated[float, In("umol/g/s")] = default("20 umol/g/s")
    """In saturating light at 20 °C"""
    quantum_yield: Fraction = 0.06
    """CO₂ fixed per absorbed photon in weak light"""
    curvature: Fraction = 0.9

    def gross(self, absorbed_ppfd: Any, air: Air) -> Any:
        # A cubic that is zero at 0 and 45 °C, one at 20 °C, and highest at 30 °C.
        warmth = np.maximum(air.temperature, 0) ** 2 * np.maximum(45 - air.temperature, 0) / 10_000
        ceiling = self.rate_per_nitrogen * self.photosynthetic_share * self.nitrogen * warmth
        return hyperbola(self.quantum_yield * absorbed_ppfd, ceiling, self.curvature)
