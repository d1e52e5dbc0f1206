"""A plant's water and nutrients."""

from fspm.core.table import Field, Record


class Supplies(Record):
    """The fields of a plant that concern the soil. Flows are totals since sowing."""

    water_potential = Field("MPa", "Of its leaves: the lowest on the latest day")
    transpired = Field("m^3", "Water transpired")
    nitrogen = Field("mol", "Nitrogen taken up from the soil")
    fixed_nitrogen = Field("mol", "Nitrogen fixed from the air")
    phosphorus = Field("mol", "Phosphate taken up")
