"""Root growth, tropisms and traits."""

from fspm.roots.geometry import Roots
from fspm.roots.leitner import leitner_system, roots_of
from fspm.roots.measures import densities, traits

__all__ = ["Roots", "densities", "leitner_system", "roots_of", "traits"]
