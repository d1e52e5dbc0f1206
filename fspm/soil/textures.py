"""Named soils, with the van Genuchten curves of the benchmarks of Schnepf et al. 2020."""

from typing import NamedTuple

_FIELD_CAPACITY_SUCTION = 1.0  # m; pF 2


class Texture(NamedTuple):
    residual: float
    saturated: float
    alpha: float
    """1/m"""
    n: float

    @property
    def field_capacity(self) -> float:
        """m³ of water per m³ of soil"""
        saturation = (1 + (self.alpha * _FIELD_CAPACITY_SUCTION) ** self.n) ** (1 / self.n - 1)
        return self.residual + (self.saturated - self.residual) * saturation


TEXTURES = {
    "sand": Texture(0.045, 0.43, 15.0, 3.0),
    "loam": Texture(0.08, 0.43, 4.0, 1.6),
    "clay": Texture(0.1, 0.4, 1.0, 1.1),
}
