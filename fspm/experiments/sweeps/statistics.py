"""Means and sensitivity indices, each with its 95 % confidence interval."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fspm.experiments.sweeps.design import Design
from fspm.experiments.sweeps.factors import salib, unit_problem, unit_sample

_RESAMPLES = 500
_INDICES = {
    "sobol": {"S1": "first_order", "ST": "total"},
    "morris": {"mu_star": "mu_star", "mu": "mu", "sigma": "sigma"},
}


def sampling_unit(table: pd.DataFrame) -> str:
    """Replicates share their year's weather, so among several years only those are independent."""
    return "year" if "year" in table and table["year"].nunique() > 1 else "replicate"


def means_by(table: pd.DataFrame, columns: Sequence[str], outputs: Sequence[str]) -> pd.DataFrame:
    """For each combination in `columns`, crop and output: Student's interval over the units."""
    from scipy.special import stdtrit

    by = [*columns, *(["species"] if "species" in table else [])]
    good = table[table["error"] == ""].assign(_unit=table[sampling_unit(table)])
    units = good.groupby([*by, "_unit"], sort=False)[list(outputs)].mean().reset_index()
    long = units.melt([*by, "_unit"], list(outputs), var_name="output", value_name="_value")
    groups = long.groupby([*by, "output"], sort=False)["_value"]
    mean, count = groups.mean(), groups.count()
    half = stdtrit(count - 1, 0.975) * groups.sem()
    columns_ = {"mean": mean, "low": mean - half, "high": mean + half, "n": count}
    return pd.DataFrame(columns_).reset_index()


def indices_of(
    table: pd.DataFrame, design: Design, outputs: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The indices of the mean over years and replicates, and notes on what was left out."""
    rows, notes, size = [], [], design.points_per_sample
    points = unit_sample(design).reshape(design.sample_size, size, -1)
    for labels, response in _responses(table, outputs):
        samples = response.reshape(-1, size)
        whole = np.isfinite(samples).all(axis=1)
        name = " ".join(labels.values())
        if whole.sum() < 2 or not np.ptp(samples[whole]):
            notes.append(f"{name} has no indices, as it does not vary or is mostly missing")
            continue
        if not whole.all():
            notes.append(
                f"{name}: {np.sum(~whole)} of {len(whole)} samples lack a value in some run and "
                "are left out, which can bias the indices"
            )
        found = _analysed(design, np.concatenate(points[whole]), samples[whole].ravel())
        for key, index in _INDICES[design.method].items():
            halves = found.get(f"{key}_conf", np.full(len(design.factors), np.nan))
            for factor, value, half in zip(design.factors, found[key], halves, strict=True):
                numbers = {"value": value, "low": value - half, "high": value + half}
                rows.append(labels | {"factor": factor, "measure": index} | numbers)
    return pd.DataFrame(rows), notes


def _responses(table: pd.DataFrame, outputs: Sequence[str]) -> Iterator[tuple[dict[str, str], Any]]:
    """For each crop and output, the value at each point; NaN if any of its runs has none."""
    runs = table.groupby("treatment")["run"].nunique()
    good = table[table["error"] == ""]
    crops = good.groupby("species", sort=False) if "species" in table else [(None, good)]
    for crop, own in crops:
        for output in outputs:
            values = own.groupby("treatment")[output]
            response = values.mean().reindex(runs.index).where(values.count().eq(runs))
            yield ({"species": crop} if crop else {}) | {"output": output}, response.to_numpy(float)


def _analysed(design: Design, points: Any, response: Any) -> Any:
    analyse = salib(f"analyze.{design.method}").analyze
    options = {"num_resamples": _RESAMPLES, "seed": design.sampling_seed}
    if design.method == "morris":
        return analyse(unit_problem(design), points, response, **options)
    return analyse(unit_problem(design), response, calc_second_order=False, **options)
