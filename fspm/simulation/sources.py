"""Where a scenario's tables come from."""

from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from fspm.core.files import locate, read_toml
from fspm.weather.typical_year import SHIPPED_WEATHER


def read_scenario(scenario: str | Path | Mapping[str, Any]) -> tuple[dict[str, Any], str, Path]:
    """Its unchecked tables, its name in messages, and the folder that its paths start from."""
    if isinstance(scenario, Mapping):
        table, source, base = deepcopy(dict(scenario)), "scenario", Path()
    else:
        path = locate(scenario, "scenarios")
        table, source, base = {"name": path.stem, **read_toml(path)}, str(path), path.parent
    if isinstance(table.get("weather"), str) and table["weather"].lower() != SHIPPED_WEATHER:
        table["weather"] = str(base / Path(table["weather"]).expanduser())
    return table, source, base
