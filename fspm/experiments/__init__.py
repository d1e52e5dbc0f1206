"""Many runs: sweeps, sensitivity, mixtures and fitting.

Names are imported when first used, so that a sweep's workers load only what they run.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fspm.experiments.sweeps.sweep import Sweep, sweep

__all__ = ["Sweep", "sweep"]

_HOMES = {"sweeps.sweep": ("Sweep", "sweep")}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
