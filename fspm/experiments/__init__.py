"""Many runs: sweeps, sensitivity, mixtures and fitting.

Names are imported when first used, so that a sweep's workers load only what they run.
"""

from typing import TYPE_CHECKING

from fspm.core.lazy import on_first_use

if TYPE_CHECKING:
    from fspm.experiments import fitting
    from fspm.experiments.mixtures import Mixture, compare_mixture
    from fspm.experiments.sweeps.sweep import Sweep, sweep

__all__ = ["Mixture", "Sweep", "compare_mixture", "fitting", "sweep"]

_HOMES = {"mixtures": ("Mixture", "compare_mixture"), "sweeps.sweep": ("Sweep", "sweep")}
__getattr__, __dir__ = on_first_use(__name__, __all__, _HOMES)
