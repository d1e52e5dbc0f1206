"""The `[water]`, `[nitrogen]` and `[phosphorus]` tables of a species file."""

from fspm.core.schema import Fraction, Parameters


class WaterNeeds(Parameters):
    pass


class NitrogenNeeds(Parameters):
    fixation: Fraction = 0.0
    """The share of its unmet demand that it can fix from the air"""


class PhosphorusNeeds(Parameters):
    pass
