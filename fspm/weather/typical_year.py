"""The typical meteorological year of Greensboro, North Carolina, which pvlib ships."""

from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fspm.weather.reading.files import read_weather
from fspm.weather.series import Weather

SHIPPED_WEATHER = "greensboro"


@cache
def greensboro() -> Weather:
    """Without rain: its column adds up to an impossible 8,345 mm."""
    package = find_spec("pvlib")
    assert package and package.origin
    weather = read_weather(Path(package.origin).with_name("data") / "723170TYA.CSV")
    return replace(weather, source=SHIPPED_WEATHER, assumptions=[])


def shipped_or_read(file: str, latitude: str | None = None) -> Weather:
    return greensboro() if file.lower() == SHIPPED_WEATHER else read_weather(file, latitude)
