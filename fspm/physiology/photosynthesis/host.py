"""After ECOPHYS (Rauscher, Host and others, 1990): a light curve times a temperature factor."""

from typing import Any

import numpy as np
from pydantic import Field

from fspm.core.schema import Temperature, default
from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.model import EmpiricalModel, Flux, PositiveFlux


class Host(EmpiricalModel):
    maximum: Flux = default("27 umol/m^2/s")
    """Gross rate in saturating light at the optimum"""
    half_saturation: PositiveFlux = default("400 umol/m^2/s")
    """The absorbed PPFD that gives half of it"""
    optimum: Temperature = default("25 degC")
    reach: float = Field(22.0, strict=True, gt=0)
    """Degrees from the optimum at which the parabolic factor is zero"""

    def gross(self, absorbed_ppfd: Any, air: Air) -> Any:
        factor = np.maximum(1 - ((air.temperature - self.optimum) / self.reach) ** 2, 0)
        return factor * self.maximum * absorbed_ppfd / (absorbed_ppfd + self.half_saturation)
