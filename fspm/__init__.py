"""Functional-structural plant modelling: shoots, roots and mixed stands.

Names are imported when first used, so that importing fspm costs nothing.
"""

from typing import TYPE_CHECKING

from fspm.core.lazy import on_first_use
from fspm.version import __version__

if TYPE_CHECKING:
    from fspm import experiments, formats, light, lsystem, physiology, roots, soil, view, weather
    from fspm.core.errors import InputError, InputWarning, RuleError
    from fspm.core.rules import rule
    from fspm.core.table import Field
    from fspm.formats.root_growth import grow_roots
    from fspm.plant.aggregates import Plant, Shoot
    from fspm.plant.leaf import Leaf
    from fspm.plant.network import RootAxis
    from fspm.plant.organ import Organ
    from fspm.plant.organs import Bud, Flower, Fruit, Internode, Root, Seed, Sheath
    from fspm.simulation.checkpoint.saving import load_checkpoint, save_checkpoint
    from fspm.simulation.loading import load_scenario
    from fspm.simulation.result import Result
    from fspm.simulation.simulation import Simulation
    from fspm.view.output import write_results
    from fspm.view.sweep_report import write_sweep_report

__all__ = [
    "Bud",
    "Field",
    "Flower",
    "Fruit",
    "InputError",
    "InputWarning",
    "Internode",
    "Leaf",
    "Organ",
    "Plant",
    "Result",
    "Root",
    "RootAxis",
    "RuleError",
    "Seed",
    "Sheath",
    "Shoot",
    "Simulation",
    "__version__",
    "experiments",
    "formats",
    "grow_roots",
    "light",
    "load_checkpoint",
    "load_scenario",
    "lsystem",
    "physiology",
    "roots",
    "rule",
    "save_checkpoint",
    "soil",
    "view",
    "weather",
    "write_results",
    "write_sweep_report",
]

_HOMES = {
    "core.errors": ("InputError", "InputWarning", "RuleError"),
    "core.rules": ("rule",),
    "core.table": ("Field",),
    "formats.root_growth": ("grow_roots",),
    "plant.aggregates": ("Plant", "Shoot"),
    "plant.leaf": ("Leaf",),
    "plant.network": ("RootAxis",),
    "plant.organ": ("Organ",),
    "plant.organs": ("Bud", "Flower", "Fruit", "Internode", "Root", "Seed", "Sheath"),
    "simulation.checkpoint.saving": ("load_checkpoint", "save_checkpoint"),
    "simulation.loading": ("load_scenario",),
    "simulation.result": ("Result",),
    "simulation.simulation": ("Simulation",),
    "view.output": ("write_results",),
    "view.sweep_report": ("write_sweep_report",),
}
__getattr__, __dir__ = on_first_use(__name__, __all__, _HOMES)
