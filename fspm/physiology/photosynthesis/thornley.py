"""Thornley's rectangular hyperbola in light and CO₂."""

from typing import Annotated, Any

from fspm.core.schema import Fraction, In, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import EmpiricalModel, hyperbola


class Thornley(EmpiricalModel):
    quantum_yield: Fraction = 0.07
    """α, CO₂ fixed per absorbed photon in weak light"""
    co2_conductance: Annotated[float, In("mol/m^2/s")] = default("0.08 mol/m^2/s")
    """τ; the rate in saturating light is τ times the air's CO₂"""

    def gross(self, absorbed_ppfd: Any, air: Air) -> Any:
        return hyperbola(self.quantum_yield * absorbed_ppfd, self.co2_conductance * air.co2, 0)
