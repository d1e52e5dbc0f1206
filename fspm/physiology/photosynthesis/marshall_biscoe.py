"""Marshall and Biscoe 1980: diffusion in series with a saturating chemical step."""

from typing import Annotated, Any

from fspm.core.schema import Fraction, In, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import EmpiricalModel, hyperbola

Resistance = Annotated[float, In("m^2 s/mol", above=0)]


class MarshallBiscoe(EmpiricalModel):
    quantum_yield: Fraction = 0.06
    """α, CO₂ fixed per absorbed photon in weak light"""
    diffusion_resistance: Resistance = default("15 m^2 s/mol")
    """From the air to the site of fixation"""
    carboxylation_resistance: Resistance = default("2 m^2 s/mol")

    def gross(self, absorbed_ppfd: Any, air: Air) -> Any:
        total = self.diffusion_resistance + self.carboxylation_resistance
        # Respired CO₂ is fixed again before it can diffuse out.
        supply = air.co2 + self.dark_respiration(air) * self.diffusion_resistance
        curvature = self.diffusion_resistance / total
        return hyperbola(self.quantum_yield * absorbed_ppfd, supply / total, curvature)
