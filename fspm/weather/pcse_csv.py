"""Reads daily weather in PCSE's CSV layout: a site header, then one row a day."""

import csv
import re
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fspm.core.errors import InputError
from fspm.core.files import read_text
from fspm.weather.daily import DailyWeather
from fspm.weather.hours import Site


class Column(NamedTuple):
    name: str
    unit: str
    least: float
    most: float
    scale: float = 1.0


COLUMNS = {
    "IRRAD": Column("radiation", "kJ/m²/day", 0, 50_000, scale=1000),
    "TMIN": Column("tmin", "°C", -90, 60),
    "TMAX": Column("tmax", "°C", -90, 60),
    "VAP": Column("vapour_pressure", "kPa", 0, 7),
    "WIND": Column("wind", "m/s", 0, 100),
    "RAIN": Column("rain", "mm", 0, 2000, scale=0.001),
}
_NEEDED = ("DAY", "IRRAD", "TMIN", "TMAX", "VAP", "WIND")
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "-99", "-999", "-9999"}
_DATE = re.compile(r"(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))(?:[ T]00:00(?::00)?)?")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_LONGEST_SPAN = 200_000  # days
_DIMMEST_PLAUSIBLE = 100.0  # kJ/m²/day; a file that never exceeds it is in MJ


def read_pcse_csv(path: Path) -> DailyWeather:
    lines = read_text(path).split("\n")
    header_line, delimiter, headings = _find_header(path, lines)
    site = _read_site(path, "\n".join(lines[:header_line]))
    records: dict[date, list[float]] = {}
    for number, line in enumerate(lines[header_line + 1 :], header_line + 2):
        cells = _cells(line, delimiter)
        if not any(cells) or cells[0].startswith("#"):
            continue
        place = f"{path}, line {number}"
        if any(cells[len(headings) :]) or len(cells) <= max(map(headings.index, _NEEDED)):
            raise InputError(
                f"{place}: has {len(cells)} values under {len(headings)} headings; give one each"
            )
        row = dict(zip(headings, cells, strict=False))
        day = _read_date(row["DAY"], place)
        if day in records:
            raise InputError(f"{place}: {day} occurs twice; keep one row a day")
        records[day] = [_read_value(row.get(key, ""), key, delimiter, place) for key in COLUMNS]
        if records[day][1] > records[day][2]:
            raise InputError(f"{place}: TMIN is above TMAX; correct or swap them")
    return _as_series(path, site, records)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line[:40]]
    return [cell.strip() for cell in cells]


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    needed = _NEEDED
    for number, line in enumerate(lines[:200]):
        for delimiter in ",;\t|":
            headings = [cell.upper() for cell in _cells(line, delimiter)]
            if len(set(headings) & set(needed)) < 2:
                continue
            if wrong := [name for name in needed if headings.count(name) != 1]:
                raise InputError(
                    f"{path}, line {number + 1}: {', '.join(wrong)} is missing or repeated; "
                    f"give each of {', '.join(needed)} once"
                )
            return number, delimiter, headings
    raise InputError(
        f"{path}: no row of headings found; the file needs the columns DAY, "
        + ", ".join(f"{key} ({column.unit})" for key, column in COLUMNS.items())
    )


def _read_site(path: Path, header: str) -> Site:
    def degrees(name: str, limit: float) -> float:
        found = re.search(rf"{name}\s*=\s*([-+]?\d+(?:[.,]\d+)?)", header.replace("−", "-"), re.I)
        value = float(found[1].replace(",", ".")) if found else np.inf
        if abs(value) > limit:
            raise InputError(
                f"{path}: the lines above the table give no valid {name}; "
                "add one such as: Longitude = 5.67; Latitude = 51.97"
            )
        return value

    if re.search(r"HasSunshine\s*=\s*True", header, re.I):
        raise InputError(f"{path}: IRRAD holds hours of sunshine; convert them to kJ/m²/day")
    latitude, longitude = degrees("Latitude", 90), degrees("Longitude", 360)
    longitude = (longitude + 180) % 360 - 180 if abs(longitude) > 180 else longitude
    return Site(latitude, longitude, utc_offset=longitude / 15)


def _read_date(text: str, place: str) -> date:
    match = _DATE.fullmatch(text)
    try:
        if match:
            return date(*(int(part) for part in match.groups() if part))
    except ValueError:
        pass
    raise InputError(f"{place}: '{text}' is not a date; write it as 20080430 or 2008-04-30")


def _read_value(text: str, key: str, delimiter: str, place: str) -> float:
    column = COLUMNS[key]
    plain = text.replace("−", "-")
    if key == "IRRAD" and re.fullmatch(r"[1-9]\d?[.,]\d{3}", plain):
        raise InputError(f"{place}: IRRAD '{text}' is ambiguous; remove thousands separators")
    if delimiter != ",":
        plain = plain.replace(",", ".")
    if plain.lower().removesuffix(".0") in _MISSING:
        return np.nan
    if not _NUMBER.fullmatch(plain):
        raise InputError(f"{place}: {key} '{text}' is not a number; correct it or write NaN")
    if not column.least <= float(plain) <= column.most:
        raise InputError(
            f"{place}: {key} {text} is outside {column.least} to {column.most}; "
            f"give it in {column.unit}"
        )
    return float(plain)


def _as_series(path: Path, site: Site, records: dict[date, list[float]]) -> DailyWeather:
    if not records:
        raise InputError(f"{path}: has headings but no days; add one row a day")
    first, last = min(records), max(records)
    if (last - first).days > _LONGEST_SPAN:
        raise InputError(f"{path}: runs from {first} to {last}; correct the mistyped year")
    table = np.full(((last - first).days + 1, len(COLUMNS)), np.nan)
    table[[(day - first).days for day in records]] = list(records.values())
    if abs(site.latitude) < 60 and 0 < np.nan_to_num(table[:, 0]).max() < _DIMMEST_PLAUSIBLE:
        raise InputError(f"{path}: IRRAD looks like MJ/m²/day; multiply it by 1000 to get kJ")
    series = {column.name: table[:, i] * column.scale for i, column in enumerate(COLUMNS.values())}
    return DailyWeather(str(path), site, first, series)
