"""The ray tracer. It knows triangles, not plants."""

from fspm.light.lamps import Lamp
from fspm.light.standalone import Absorption, absorb

__all__ = ["Absorption", "Lamp", "absorb"]
