import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from support import weather_text

import fspm
from fspm.experiments import sweep
from fspm.experiments.sweeps.design import load_design
from fspm.experiments.sweeps.plan import plan

CHEAP = {"days": 10, "light.rays": 1000, "soil.cell": "50 cm"}
SEED_WEIGHT = "crop.parameters.seed.weight"


def quick(factors=None, overrides=None, **options):
    return sweep("single-plant", factors, overrides=CHEAP | (overrides or {}), workers=0, **options)


def test_each_row_is_the_run_that_it_says_it_is():
    factors = {SEED_WEIGHT: ["0.1 g", "200 mg"], "light.sky": ["clear"]}
    result = quick(factors, {"seed": 7}, replicates=2)
    table = result.table
    assert table[f"{SEED_WEIGHT} (g)"].tolist() == [0.1, 0.1, 0.2, 0.2]
    assert table["seed"].tolist() == [7, 8, 7, 8]
    last = CHEAP | {SEED_WEIGHT: "0.2 g", "light.sky": "clear", "seed": 8}
    alone = fspm.Simulation(fspm.load_scenario("single-plant", last)).run().summary["species"]
    assert table["root_g_m2"].iloc[-1] == alone["generic"]["root_g_m2"] > 0
    assert result.failures.empty


def test_years_move_every_date_and_one_without_weather_is_recorded(tmp_path):
    (tmp_path / "w.csv").write_text(weather_text(400, radiation=3000), encoding="utf-8")
    settings = {"weather": tmp_path / "w.csv", "event": [{"action": "mow", "height": "1 m"}]}
    settings["event"][0]["date"] = "2008-05-05"
    given = {"years": [2009], "overrides": settings, "factors": {"crop.sowing": ["2008-05-02"]}}
    inputs = plan(load_design("single-plant", given), (), False)[1][0].task.inputs
    dates = [inputs["start"], inputs["crop"][0]["sowing"], inputs["event"][0]["date"]]
    assert dates == [date(2009, 4, 30), date(2009, 5, 2), date(2009, 5, 5)]

    result = quick(overrides=settings, years=range(2008, 2011))
    assert result.failures["year"].tolist() == [2010]
    assert "w.csv" in result.failures["error"].item()
    assert result.estimates["n"].eq(2).all()


def test_an_impossible_combination_fails_alone():
    result = quick(
        {"start": ["2008-05-01", "2008-05-03"], "crop.sowing": ["2008-05-02", "2008-05-04"]}
    )
    assert result.failures["run"].tolist() == [3]
    assert "before the start" in result.failures["error"].item()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factors": {"crop.densty": ["1 / m^2"]}}, "did you mean 'density'"),
        ({"factors": {"crop.density": ["1 / m^2", "2 cm"]}}, "with crop.density = 2 cm"),
        ({"factors": {"days": [3, 3]}}, "none twice"),
        ({"factors": {"seed": [1, 2]}}, "use replicates"),
        ({"years": [2004, 2005]}, "one typical year"),
        ({"overrides": {"weather": "absent.csv"}}, "absent.csv"),
        ({"replicates": 60_000, "factors": {"days": [1, 2]}}, "120,000 runs"),
        ({"outputs": ["yeild_g_m2"]}, "did you mean 'yield_g_m2'"),
        ({"method": "sobol", "factors": {"days": [1, 2], "co2": [1, 2]}, "samples": 100}, "128"),
        (
            {"method": "morris", "factors": {"days": [9, 2], "co2": [1, 2]}},
            "days: 9 to 2 is no range",
        ),
        ({"method": "morris", "factors": {"days": [1, 2, 3]}}, r"\[lowest, highest\]"),
    ],
)
def test_a_bad_design_is_refused(options, message):
    with pytest.raises(fspm.InputError, match=message):
        quick(**options)


def test_ranges_keep_their_kind_and_their_unit():
    factors = {
        "days": [10, 13],
        "soil.reflectance": [0, 1],
        "soil.depth": ["50 cm", "2 m"],
        "crop.sowing": ["2008-05-01", "2008-05-04"],
    }
    points = pd.DataFrame(
        plan(load_design("single-plant", {"method": "morris", "factors": factors}), (), False)[0]
    )
    assert set(points["days"]) == {10, 11, 12, 13}
    assert sorted(set(points["soil.reflectance"])) == pytest.approx([0, 1 / 3, 2 / 3, 1])
    assert set(points["soil.depth"]) == {"50.0 cm", "100.0 cm", "150.0 cm", "200.0 cm"}
    assert {day.day for day in points["crop.sowing"]} == {1, 2, 3, 4}


def test_a_restart_does_what_is_missing_and_notices_changed_inputs(tmp_path):
    weather, out = tmp_path / "w.csv", tmp_path / "out"
    weather.write_text(weather_text(), encoding="utf-8")

    def again(**options):
        return quick(overrides={"weather": weather}, out=out, **options)

    def stop_after_two(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        again(replicates=3, progress=stop_after_two)
    assert again(replicates=3).reused == 2
    whole = (out / "sweep.csv").read_bytes()
    damaged = next((out / "runs").iterdir())
    damaged.write_text(damaged.read_text().replace('"plants": 1', '"plants": 2'))
    assert again(replicates=3).reused == 2
    assert again(replicates=3).reused == 3
    assert (out / "sweep.csv").read_bytes() == whole
    assert again(replicates=4).reused == 3

    weather.write_text(weather_text(radiation=9000), encoding="utf-8")
    with pytest.raises(fspm.InputError, match="4 of whose 4 runs had other inputs"):
        again(replicates=4)
    assert again(overwrite=True).reused == 0
    assert json.loads((out / "sweep.json").read_text())["format"] == 1


def test_a_changed_function_is_run_again(tmp_path):
    def line(slope):
        return lambda values, seed: slope * values["x"]

    def reused(slope):
        return sweep(line(slope), {"x": [1, 2]}, out=tmp_path, overwrite=True, workers=0).reused

    assert [reused(2), reused(2), reused(3)] == [0, 2, 0]


def test_other_results_are_not_overwritten(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(fspm.InputError, match="holds other results"):
        quick(out=tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_a_failing_run_is_recorded_and_tried_again(tmp_path):
    result = sweep(lambda v, seed: 1 / v["x"], {"x": [1, 0, 4]}, out=tmp_path, workers=0)
    assert np.array_equal(result.table["value"], [1, np.nan, 0.25], equal_nan=True)
    assert "ZeroDivisionError" in pd.read_csv(tmp_path / "sweep.csv")["error"][1]
    assert sweep(lambda v, seed: 1 / v["x"], {"x": [1, 0, 4]}, out=tmp_path, workers=0).reused == 2
