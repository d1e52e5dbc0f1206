"""The species file. Ages and durations are thermal time."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, SerializeAsAny, model_validator

from fspm.core.errors import InputError
from fspm.core.files import locate, read_toml
from fspm.core.schema import (
    Angle,
    ByRankIn,
    Count,
    Days,
    Efficiency,
    Format,
    Fraction,
    In,
    Name,
    Number,
    Parameters,
    PositiveLength,
    Range,
    RankTable,
    Rate,
    Temperature,
    ThermalTime,
    default,
    validate,
)
from fspm.physiology.growth import CURVES
from fspm.physiology.photosynthesis.library import choose_model
from fspm.physiology.photosynthesis.model import LeafModel
from fspm.plant.needs import NitrogenNeeds, PhosphorusNeeds, WaterNeeds
from fspm.roots.parameters import Architecture

Duration = Annotated[float, In("degC day", least=1)]
Density = Annotated[float, In("/m^2", above=0)]
Ratio = Annotated[float, Field(strict=True, gt=0, le=1000)]
NEVER = "1000000 degC day"


class Growth(Parameters):
    curve: Literal["beta", "logistic", "chapman_richards"] = "beta"
    delay: ThermalTime = default("0 degC day")
    """Age at which growth starts"""
    peak: Duration = default("50 degC day")
    """From then until it is fastest"""
    end: Duration = default("100 degC day")
    """From the start until it ends"""

    @model_validator(mode="after")
    def _peak_before_end(self) -> Self:
        if self.peak > 0.99 * self.end:
            raise InputError("peak must come before end; lower peak or raise end")
        return self

    def share(self, age: Any) -> Any:
        """Of the final size."""
        return CURVES[self.curve](age - self.delay, self.peak, self.end)


class Optics(Parameters):
    reflectance: Fraction = 0.1
    transmittance: Fraction = 0.0

    @model_validator(mode="after")
    def _absorbs(self) -> Self:
        if self.reflectance + self.transmittance >= 1:
            raise InputError("reflectance and transmittance leave nothing absorbed; lower one")
        return self


class OrganParameters(Parameters):
    weight: Annotated[RankTable, ByRankIn("g")] = default("0 g")
    """Potential final dry weight"""
    growth: Growth = default({})
    maintenance: Rate = default("0.015 / day")
    """Respiration per dry weight at 25 °C"""
    efficiency: Efficiency = 0.7
    """Dry weight made from a gram of assimilate; the rest is growth respiration"""
    density: Annotated[float, In("g/m^3", above=0)] = default("0.15 g/cm^3")
    """Dry weight per fresh volume"""
    slenderness: Ratio = 1.0
    """Length over width"""
    par: Optics = default({})
    red: Optics = default({"reflectance": 0.07})
    far_red: Optics = default({"reflectance": 0.6})
    nir: Optics = default({"reflectance": 0.6})


class SeedParameters(Parameters):
    weight: Annotated[float, In("g", above=0)]
    reserves: Fraction = 0.85
    """Share of the weight that the seedling can draw on"""
    efficiency: Efficiency = 0.9
    """Assimilate from a gram of reserves; the rest is the seed's growth respiration"""
    release: Duration = default("80 degC day")
    """In which a hungry seedling draws 63 % of what is left"""
    viability: Fraction = 1.0
    """Probability that it can germinate"""
    germination: ThermalTime = default("30 degC day")
    """From sowing to germination"""
    emergence: ThermalTime = default("40 degC day")
    """From germination to the first phytomer"""


class Development(Parameters):
    base_temperature: Temperature = default("5 degC")
    """Thermal time counts the degrees above this"""
    top_temperature: Temperature = default("30 degC")
    """And none above this"""
    maturity: ThermalTime = default(NEVER)
    """From germination until growth and gas exchange stop"""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.base_temperature >= self.top_temperature:
            raise InputError("base_temperature must be below top_temperature; lower it")
        return self


class Stem(Parameters):
    phyllochron: Duration
    phytomers: tuple[Count, ...] = Field(min_length=1, max_length=6)
    """The most on the main stem, on its branches, and so on; the length is the highest order"""
    until: ThermalTime = default(NEVER)
    """From germination until every apex stops making phytomers"""
    phyllotaxis: Angle = default("137.5 deg")
    scatter: Angle = default("10 deg")
    """Half the range of the random part of phyllotaxis and of leaf angles"""


class Branching(Parameters):
    """The conditions for bud break; the phyllochron is the sixth."""

    ranks: Range[Count] = (1, 1000)
    """The axils whose buds can break; lower ones wait until the axis is cut"""
    min_light: Annotated[float, In("mol/m^2/day")] = default("0 mol/m^2/day")
    """Absorbed by the leaf in whose axil the bud sits"""
    temperature: Range[Temperature] = default(("-100 degC", "100 degC"))
    """Of the day's mean"""
    min_source_sink: Number = 0.0
    probability: Fraction = 1.0
    """That a bud which meets the other conditions breaks; otherwise it goes dormant"""
    delay: Number = 1.0
    """Phyllochrons from a bud's initiation until it can break; its first phytomer takes one more"""
    margin: Number = 0.3
    """By how much light and carbon must once exceed their thresholds for a branch's full pace"""
    wake_source_sink: Number = 1.5
    """The source/sink ratio that a dormant bud needs"""
    angle: Angle = default("40 deg")
    upturn: Fraction = 0.25
    """Share of its angle from the vertical that a branch loses with each internode"""
    size: Fraction = 0.7
    """Of leaves and internodes, relative to those of the order below"""


class ShadeAvoidance(Parameters):
    """Responses to the red/far-red ratio, which is 1.15 in daylight and falls under leaves."""

    bud_break: Number = 0.0
    """The ratio at its leaf that a bud needs"""
    elongation: float = Field(1.0, strict=True, gt=0, le=10)
    """The factor on an internode's extension in deep shade"""
    between: Range[Number] = (0.2, 1.0)
    """The ratios of deep shade and of no response"""


class InternodeParameters(OrganParameters):
    weight: Annotated[RankTable, ByRankIn("g")]
    length: Annotated[RankTable, ByRankIn("m")]
    """Potential final length"""
    extension: Growth | None = None
    """The course of its length, if not that of its weight"""


class LeafParameters(OrganParameters):
    weight: Annotated[RankTable, ByRankIn("g")]
    specific_area: Annotated[RankTable, ByRankIn("m^2/g", above=0)]
    """Blade area per dry weight"""
    maintenance: Rate = default("0.03 / day")
    par: Optics = default({"reflectance": 0.1, "transmittance": 0.05})
    red: Optics = default({"reflectance": 0.06, "transmittance": 0.03})
    far_red: Optics = default({"reflectance": 0.4, "transmittance": 0.45})
    nir: Optics = default({"reflectance": 0.4, "transmittance": 0.4})
    life_span: Annotated[RankTable, ByRankIn("degC day", least=1)]
    """Age at which it is shed"""
    senescence: float = Field(0.4, strict=True, gt=0, le=1)
    """The last share of that, in which photosynthesis and maintenance decline to zero"""
    slenderness: Ratio = 2.0
    """Length over width of a blade or leaflet"""
    widest: float = Field(0.4, strict=True, ge=0.1, le=0.9)
    """Where along the blade"""
    angle: Annotated[RankTable, ByRankIn("rad", most=3.2)] = default("55 deg")
    """From the stem, once unfolded"""
    droop: Angle = default("0 deg")
    """From the petiole down to the base of the blade"""
    curvature: Angle = default("40 deg")
    """From the base of the blade to its tip"""
    petiole: Number = 0.0
    """Length relative to the blade's"""
    leaflets: int = Field(1, strict=True, ge=1, le=15)
    """In a fan at the end of the petiole"""
    sections: int = Field(4, strict=True, ge=2, le=30)
    """Along the blade; each but the end ones is four triangles"""


class FlowerParameters(OrganParameters):
    duration: ThermalTime = default("60 degC day")
    """Until it sets fruit or falls"""
    fruit_set: Fraction = 1.0
    """Probability; a flower with none stays on the plant"""


class AxillaryFlowerParameters(FlowerParameters):
    ranks: Range[Count]
    """The nodes that flower, counted from the ground along stem and branch"""
    per_node: Count = 1
    earliest: ThermalTime = default("0 degC day")
    """From germination"""
    node_age: ThermalTime = default("0 degC day")
    """At which a node can flower"""
    angle: Angle = default("40 deg")


class FruitParameters(OrganParameters):
    ripening: Duration = default(NEVER)
    """Age at which it is ripe and stops respiring"""
    drop: Duration = default(NEVER)
    """Age at which it falls; ripe fruit still counts as yield"""
    harvested: Fraction = 1.0
    """Share of its dry weight that is yield"""


class Carbon(Parameters):
    transport: Literal["central", "local"] = "central"
    """One pool for the plant, or a pool in each organ with flow along the graph"""
    resistance: Annotated[float, In("day/g/m")] = default("2 day/g/m")
    """Local: the drop in the pools' fill, from 0 to 1, for a flow of 1 g/day over 1 m"""
    pool_capacity: float = Field(0.1, strict=True, gt=0, le=10)
    """Local: the surplus, per dry weight, that raises a satisfied organ's fill by 1"""
    q10: float = Field(2.0, strict=True, ge=1, le=10)
    """Of maintenance respiration"""
    local_demand: Fraction = 0.1
    """Share of its own assimilate to which a growing leaf has first claim"""
    stored: Fraction = 0.02
    """Share of all assimilate that goes to storage even when sinks go short"""
    remobilisation: Rate = default("0.1 / day")
    """Of the storage pool, while fruits grow or in an emergency"""
    emergency: Number = 0.5
    """Source/sink ratio below which storage is remobilised"""
    memory: Annotated[float, In("day", least=1)] = default("5 day")
    """Time constant of the running means of source and sink"""
    down_regulation: Number = 0.5
    """Photosynthesis is divided by 1 + this × the source/sink ratio's excess over 1"""
    abortion_below: Number = 0.0
    """Source/sink ratio below which flowers and young fruits abort"""
    abortion_rate: Rate = default("0.2 / day")
    """At a ratio of zero"""
    abortion_age: ThermalTime = default("100 degC day")
    """Older fruits are safe"""
    survival: Days = default("10 day")
    """How long a plant outlives unpaid maintenance"""


class Planting(Parameters):
    """What a scenario assumes unless it says otherwise."""

    density: Density = default("10 / m^2")
    row_spacing: PositiveLength = default("50 cm")


class RootedSpecies(Parameters):
    """A file with no shoot: its roots grow unchecked by carbon, in calendar days."""

    format: Format = 1
    name: Name
    description: str = ""
    planting: Planting = default({})
    roots: Architecture


class Species(RootedSpecies):
    seed: SeedParameters
    development: Development = default({})
    stem: Stem
    branching: Branching = default({})
    shade_avoidance: ShadeAvoidance | None = None
    bud: OrganParameters = default({"weight": "1 mg"})
    internode: InternodeParameters
    leaf: LeafParameters
    flower: AxillaryFlowerParameters | None = None
    terminal_flower: FlowerParameters | None = None
    fruit: FruitParameters = default({})
    photosynthesis: Annotated[SerializeAsAny[LeafModel], PlainValidator(choose_model)] = default({})
    carbon: Carbon = default({})
    water: WaterNeeds = default({})
    nitrogen: NitrogenNeeds = default({})
    phosphorus: PhosphorusNeeds = default({})


def schema_for(table: dict[str, Any]) -> type[RootedSpecies]:
    shoot_keys = Species.model_fields.keys() - RootedSpecies.model_fields.keys()
    return Species if shoot_keys & table.keys() else RootedSpecies


def read_species(name_or_path: str | Path, base: Path = Path()) -> tuple[dict[str, Any], Path]:
    """A species file's tables, not yet checked, and where it is."""
    path = locate(name_or_path, "species", base)
    if path.suffix.lower() == ".xml":
        raise InputError(
            f"{path}: convert it first, with: fspm roots {path} --out {path.stem}.toml"
        )
    return {"name": path.stem, **read_toml(path)}, path


def load_species(name_or_path: str | Path) -> RootedSpecies:
    table, path = read_species(name_or_path)
    return validate(schema_for(table), table, str(path))
