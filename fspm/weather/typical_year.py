"""The typical meteorological year of Greensboro, North Carolina, which pvlib ships."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fspm.physiology.air import saturation_pressure
from fspm.weather.hours import Hours, Site, beam, sun_path


@dataclass(frozen=True)
class TypicalYear:
    """8,760 hours that stand for any year; 29 February repeats the day before.

    Rain is not read: Greensboro's column adds up to an impossible 8,345 mm.
    """

    site: Site
    table: Any

    def hours(self, start: date, days: int, *, needs_rain: bool = False) -> Hours:
        day_numbers = [_day_in_common_year(start + timedelta(day)) for day in range(days)]
        rows = self.table.iloc[(24 * np.array(day_numbers)[:, None] + np.arange(24)).ravel()]

        def column(name: str) -> Any:
            return rows[name].to_numpy(float)

        sun, day_length = sun_path(self.site, start, days)
        direct = beam(column("ghi"), column("dhi"), sun)
        return Hours(
            temperature=column("temp_air"),
            vapour_pressure=saturation_pressure(column("temp_dew")),
            wind=column("wind_speed"),
            direct=direct,
            diffuse=column("ghi") - direct,
            sun=sun,
            day_length=day_length,
        )


def _day_in_common_year(day: date) -> int:
    in_2001 = date(2001, day.month, min(day.day, 28) if day.month == 2 else day.day)
    return (in_2001 - date(2001, 1, 1)).days


@cache
def greensboro() -> TypicalYear:
    import pvlib

    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    table, header = pvlib.iotools.read_tmy3(path, map_variables=True)
    return TypicalYear(Site(header["latitude"], header["longitude"], header["TZ"]), table)
