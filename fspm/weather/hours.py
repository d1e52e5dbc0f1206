"""The weather of a run, hour by hour, in local standard time."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

PAR_SHARE = 0.5
"""Of global radiation"""
PHOTONS_PER_JOULE = 4.55
"""µmol per J of PAR; times PAR_SHARE, the 2.275 µmol per J of global radiation in FSPM-P"""

LOWEST_SUN = np.sin(np.radians(3))
"""Below this the beam is counted as sky light: an hourly mean says little about its direction."""


class Site(NamedTuple):
    latitude: float
    longitude: float
    utc_offset: float
    """Hours"""


@dataclass(frozen=True)
class Hours:
    """Hourly means from midnight of the first day."""

    temperature: Floats
    """°C"""
    vapour_pressure: Floats
    """kPa"""
    wind: Floats
    """m/s"""
    direct: Floats
    """Global radiation from the sun's disc, W per m² of ground"""
    diffuse: Floats
    """Global radiation from the sky, W per m² of ground"""
    sun: Floats
    """Unit vectors towards the sun: x east, y north, z up"""
    day_length: Floats
    """Hours from sunrise to sunset, one value a day"""
    notes: tuple[str, ...] = ()
    """What had to be filled in"""
    rain: Floats | None = None
    """m of water in each hour; NaN in a long gap, and None if the source records none"""


def sun_path(site: Site, start: date, days: int) -> tuple[Floats, Floats]:
    """The direction of the sun in the middle of each hour, and the length of each day."""
    import pandas as pd
    from pvlib import solarposition

    first = pd.Timestamp(start, tz="UTC") + pd.Timedelta(minutes=round(30 - 60 * site.utc_offset))
    times = pd.date_range(first, periods=24 * days, freq="h")
    position = solarposition.get_solarposition(times, site.latitude, site.longitude)
    zenith, azimuth = (np.radians(position[name].to_numpy()) for name in ("zenith", "azimuth"))
    across = np.sin(zenith)
    sun = np.column_stack([across * np.sin(azimuth), across * np.cos(azimuth), np.cos(zenith)])

    declination = solarposition.declination_spencer71(times[12::24].day_of_year.to_numpy())
    cos_sunset = -np.tan(np.radians(site.latitude)) * np.tan(declination)
    return sun, 24 / np.pi * np.arccos(np.clip(cos_sunset, -1, 1))


def beam(total: Any, diffuse: Any, sun: Floats) -> Floats:
    """The part of global radiation that is traced from the sun's direction."""
    return np.where(sun[:, 2] > LOWEST_SUN, np.clip(total - diffuse, 0, total), 0.0)
