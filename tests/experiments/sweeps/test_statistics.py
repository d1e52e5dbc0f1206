import math

import numpy as np
import pandas as pd
import pytest

from fspm.experiments import sweep
from fspm.experiments.sweeps.statistics import means_by

pytest.importorskip("SALib")


def test_sobol_indices_of_the_ishigami_function():
    a, b, pi = 7, 0.1, math.pi

    def ishigami(x, seed):
        return math.sin(x["x1"]) * (1 + b * x["x3"] ** 4) + a * math.sin(x["x2"]) ** 2

    ranges = dict.fromkeys(("x1", "x2", "x3"), (-pi, pi))
    found = sweep(ishigami, ranges, method="sobol", samples=2048, workers=1).estimates
    of_1, of_2, of_1_and_3 = (1 + b * pi**4 / 5) ** 2 / 2, a**2 / 8, 8 * b**2 * pi**8 / 225
    parts = [of_1, of_2, 0, of_1 + of_1_and_3, of_2, of_1_and_3]
    exact = np.array(parts) / (of_1 + of_2 + of_1_and_3)
    assert found["measure"].tolist() == 3 * ["first_order"] + 3 * ["total"]
    assert found["value"].to_numpy() == pytest.approx(exact, abs=0.01)
    assert ((found["low"] < exact) & (exact < found["high"])).all()


def test_morris_finds_the_slopes_of_a_plane_and_leaves_out_failed_trajectories():
    def plane(x, seed):
        if x["a"] == x["b"] == 0:
            raise ArithmeticError
        return {"y": 2 * x["a"] - 5 * x["b"], "flat": 1}

    result = sweep(plane, {"a": (0, 10), "b": (0, 1)}, method="morris", samples=30, workers=0)
    assert result.estimates["value"].tolist() == pytest.approx([20, 5, 20, -5, 0, 0], abs=1e-6)
    assert "of 30 samples lack a value" in result.notes[0]
    assert "flat has no indices" in result.notes[1]


def test_the_interval_is_students_and_counts_years_not_their_replicates():
    table = pd.DataFrame({"x": 1, "replicate": [1, 2] * 3, "y": [0, 2, 1, 3, 6, 6], "error": ""})
    row = means_by(table.assign(year=[1, 1, 2, 2, 3, 3]), ["x"], ["y"]).iloc[0]
    half = 4.302653 * math.sqrt(7 / 3)  # t for 2 degrees of freedom; 1, 2 and 6 have variance 7
    assert [row["low"], row["high"], row["n"]] == pytest.approx([3 - half, 3 + half, 3])
