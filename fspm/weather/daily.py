"""Daily records: their gaps, and the course of each day between its extremes and totals."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from fspm.core.errors import InputError
from fspm.physiology.air import saturation_pressure
from fspm.weather.hours import Floats, Hours, Site, beam, sun_path

LONGEST_FILLED_GAP = 3  # days
_WARMEST_HOUR = 14
_SOLAR_CONSTANT = 1413.0  # W/m², in January
_TWILIGHT = 1e6  # J/m², allowed on top of what the sun's disc can deliver


@dataclass(frozen=True)
class DailyWeather:
    """Consecutive days from `first`; a missing value is NaN."""

    source: str
    site: Site
    first: date
    columns: dict[str, Floats]
    """radiation (global, J/m²), tmin and tmax (°C), vapour_pressure (kPa), wind (m/s), and
    perhaps rain (m)"""

    def hours(self, start: date, days: int, *, needs_rain: bool = False) -> Hours:
        offset = (start - self.first).days
        length = len(self.columns["tmin"])
        if offset < 0 or offset + days > length:
            raise InputError(
                f"{self.source}: covers {self._dates(0, length)} but the run needs "
                f"{self._dates(offset, offset + days)}; change start or days, or use another file"
            )
        notes: list[str] = []
        day = {n: self._filled(n, offset, days, notes) for n in self.columns if n != "rain"}
        rain = self._rain(offset, days, notes if needs_rain else None)
        sun, day_length = sun_path(self.site, start, days)
        total = self._hourly_radiation(day["radiation"], sun, offset)
        direct = beam(total, _diffuse(total, sun, start), sun)
        temperature = _hourly_temperature(day["tmin"], day["tmax"], day_length)
        vapour = np.minimum(day["vapour_pressure"].repeat(24), saturation_pressure(temperature))
        wind = day["wind"].repeat(24)
        diffuse = total - direct
        return Hours(temperature, vapour, wind, direct, diffuse, sun, day_length, (*notes,), rain)

    def _rain(self, offset: int, days: int, notes: list[str] | None) -> Floats | None:
        """Without `notes` the run does not need it, and gaps stay NaN."""
        values = self.columns.get("rain")
        if values is None or np.isnan(values).all():
            return None
        daily = values[offset : offset + days]
        if notes is not None:
            notes += [f"{gap} and was taken as 0" for gap in self._gaps("rain", offset, days)]
            daily = np.nan_to_num(daily)
        return (daily / 24).repeat(24)

    def _dates(self, first: int, stop: int) -> str:
        return f"{self.first + timedelta(int(first))} to {self.first + timedelta(int(stop) - 1)}"

    def _filled(self, name: str, offset: int, days: int, notes: list[str]) -> Floats:
        notes += [f"{gap} and was interpolated" for gap in self._gaps(name, offset, days)]
        values = self.columns[name]
        known = np.flatnonzero(~np.isnan(values))
        return np.interp(np.arange(offset, offset + days), known, values[known])

    def _gaps(self, name: str, offset: int, days: int) -> list[str]:
        missing, gaps = np.isnan(self.columns[name]), []
        edges = np.flatnonzero(np.diff(missing, prepend=False, append=False))
        for first, stop in edges.reshape(-1, 2):
            if stop <= offset or first >= offset + days:
                continue
            gap = f"{self.source}: {name} is missing from {self._dates(first, stop)}"
            if stop - first > LONGEST_FILLED_GAP or missing.all():
                raise InputError(
                    f"{gap} and the run needs {self._dates(offset, offset + days)}; "
                    "fill in those days or choose another period"
                )
            gaps.append(gap)
        return gaps

    def _hourly_radiation(self, totals: Floats, sun: Floats, offset: int) -> Floats:
        """Share each total among the hours; the air is clearer when the sun is high."""
        height = np.maximum(sun[:, 2], 0).reshape(-1, 24)
        possible = _SOLAR_CONSTANT * 3600 * height.sum(axis=1) + _TWILIGHT
        for day in np.flatnonzero(totals > possible)[:1]:
            raise InputError(
                f"{self.source}: {totals[day] / 1e6:g} MJ/m² on "
                f"{self.first + timedelta(offset + int(day))} is more than the sun delivers at "
                f"latitude {self.site.latitude:g}; check the latitude and the radiation's unit"
            )
        shape = height * (1 + 0.4 * height)
        shape[shape.sum(axis=1) == 0, 11:13] = 1  # twilight in the polar night
        return (totals[:, None] / 3600 * shape / shape.sum(axis=1, keepdims=True)).ravel()


def _diffuse(total: Floats, sun: Floats, start: date) -> Floats:
    from pvlib.irradiance import erbs

    day_of_year = start.timetuple().tm_yday + np.arange(len(total)) // 24
    return np.asarray(erbs(total, np.degrees(np.arccos(sun[:, 2])), day_of_year)["dhi"])


def _hourly_temperature(lowest: Floats, highest: Floats, day_length: Floats) -> Floats:
    """Half cosines from the minimum at sunrise to the maximum in the afternoon, and back."""
    midnight = 24.0 * np.arange(len(lowest))
    sunrise = midnight + 12 - day_length / 2
    times = np.column_stack([sunrise, midnight + _WARMEST_HOUR]).ravel()
    values = np.column_stack([lowest, highest]).ravel()
    times = np.concatenate([[times[1] - 24], times, [times[-2] + 24]])
    values = np.concatenate([[values[1]], values, [values[-2]]])
    position = np.interp(np.arange(24 * len(lowest)) + 0.5, times, np.arange(len(times)))
    before = position.astype(int)
    blend = (1 - np.cos(np.pi * (position - before))) / 2
    return values[before] + blend * (values[before + 1] - values[before])
