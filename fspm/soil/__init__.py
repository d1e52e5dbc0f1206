"""The soil grid, its solutes and container shapes. It knows sinks, not plants."""

from fspm.soil.maps import SoilMap
from fspm.soil.shapes import Box, Pot, Shape, Sphere

__all__ = ["Box", "Pot", "Shape", "SoilMap", "Sphere"]
