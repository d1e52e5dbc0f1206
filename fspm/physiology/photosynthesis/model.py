"""What every photosynthesis model takes and gives."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from fspm.core.schema import In, Parameters
from fspm.physiology.air import Air

Flux = Annotated[float, In("umol/m^2/s")]
PositiveFlux = Annotated[float, In("umol/m^2/s", above=0)]


class Exchange(NamedTuple):
    """CO₂ fluxes in µmol per m² of leaf and second."""

    gross: Any
    respiration: Any

    @property
    def net(self) -> Any:
        return self.gross - self.respiration


class LeafModel(Parameters):
    """A model is its parameters and one pure function of arrays."""

    model: str = ""

    def exchange(self, absorbed_ppfd: Any, air: Air) -> Exchange:
        """For the photons that the leaf absorbs, in µmol/m²/s."""
        raise NotImplementedError


def hyperbola(linear: Any, ceiling: Any, curvature: float) -> Any:
    """The non-rectangular hyperbola: a smooth minimum, sharp when `curvature` is 1."""
    total = linear + ceiling
    root = np.sqrt(np.maximum(total**2 - 4 * curvature * linear * ceiling, 0.0))
    # This form of the smaller root also holds for a curvature of zero.
    return 2 * linear * ceiling / np.maximum(total + root, 1e-300)
