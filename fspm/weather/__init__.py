"""Weather series, brought to hours, with the position of the sun."""

from fspm.weather.reading.files import read_weather
from fspm.weather.series import Weather

__all__ = ["Weather", "read_weather"]
