"""Root growth, tropisms and traits."""

from fspm.roots.comparison import compare
from fspm.roots.geometry import Roots
from fspm.roots.leitner import leitner_system, roots_of
from fspm.roots.measures import densities, traits
from fspm.roots.rdrb.growth import grow_rdrb
from fspm.roots.xylem import water_flow

__all__ = [
    "Roots",
    "compare",
    "densities",
    "grow_rdrb",
    "leitner_system",
    "roots_of",
    "traits",
    "water_flow",
]
