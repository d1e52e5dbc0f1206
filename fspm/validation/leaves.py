"""The Farquhar model against the test leaf of PlantBiophysics.jl."""

from collections.abc import Iterator
from pathlib import Path

from fspm.physiology.photosynthesis.farquhar import Farquhar
from fspm.validation.checks import Check, within


def against_plantbiophysics(data: Path | None) -> Iterator[Check]:
    """At the leaf temperature and intercellular CO₂ that its coupled solution has."""
    rates = {"vcmax": 200, "jmax": 250, "respiration": 0.6}
    table = {name: f"{rate} umol/m^2/s" for name, rate in rates.items()}
    leaf = Farquhar.model_validate({**table, "electron_yield": 0.24, "curvature": 0.7})
    net = leaf.at_intercellular_co2(absorbed_ppfd=1500, temperature=17.66, ci=337.03).net
    yield within("leaf-plantbiophysics", net, 29.353, 0.005, "µmol/m²/s")
