"""Many runs: sweeps, sensitivity, mixtures and fitting.

Names are imported when first used, so that a sweep's workers load only what they run.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fspm.experiments import fitting
    from fspm.experiments.mixtures import Mixture, compare_mixture
    from fspm.experiments.sweeps.sweep import Sweep, sweep

__all__ = ["Mixture", "Sweep", "compare_mixture", "fitting", "sweep"]

_HOMES = {"mixtures": ("Mixture", "compare_mixture"), "sweeps.sweep": ("Sweep", "sweep")}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
