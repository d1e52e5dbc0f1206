"""The weather that a scenario names."""

from hashlib import sha256
from pathlib import Path

from fspm.simulation.illumination import indoors
from fspm.simulation.scenario import SHIPPED_WEATHER, Scenario
from fspm.weather.hours import Hours
from fspm.weather.pcse_csv import read_pcse_csv
from fspm.weather.typical_year import greensboro


def weather_of(scenario: Scenario) -> tuple[Hours, str | None]:
    """The hours of the run, and the SHA-256 of the user's file."""
    shipped, path = scenario.weather.lower() == SHIPPED_WEATHER, Path(scenario.weather)
    source = greensboro() if shipped else read_pcse_csv(path)
    needs_rain = "water" in scenario.soil.limits
    outdoors = source.hours(scenario.start, scenario.days, needs_rain=needs_rain)
    hours = indoors(outdoors, scenario.light)
    return hours, None if shipped else sha256(path.read_bytes()).hexdigest()
