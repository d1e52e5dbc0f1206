"""Files of format 1 open in every version. They are never made again."""

import json
import shutil

import pandas as pd
import pytest
from support import ROOT

import fspm

FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
SUMMARY = json.loads((FIXTURES / "result" / "summary.json").read_text(encoding="utf-8"))


def holds(new, old):
    """Whether every value in `old` is in `new`, which may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.fixture(scope="module")
def result():
    return fspm.Simulation(fspm.load_scenario(FIXTURES / "scenario.toml")).run()


def test_the_scenario_and_its_species_mean_what_they_meant(result):
    assert holds(result.summary["inputs"], SUMMARY["inputs"])


def test_the_inputs_of_a_summary_repeat_the_run(result):
    assert fspm.Simulation(fspm.load_scenario(SUMMARY["inputs"])).run().summary == result.summary


def test_no_column_or_total_has_gone(result):
    assert SUMMARY.keys() <= result.summary.keys()
    assert SUMMARY["species"]["herb"].keys() <= result.summary["species"]["herb"].keys()
    for name in ("plants", "organs"):
        assert {*pd.read_csv(FIXTURES / "result" / f"{name}.csv")} <= {*getattr(result, name)}


def test_the_old_result_can_be_exported(tmp_path):
    from typer.testing import CliRunner

    from fspm.cli.app import app

    folder = shutil.copytree(FIXTURES / "result", tmp_path / "result")
    command = ["export", str(folder), "--out", str(tmp_path / "roots.rsml")]
    assert CliRunner().invoke(app, command, catch_exceptions=False).exit_code == 0
    assert (tmp_path / "roots.rsml").read_text(encoding="utf-8").count("<plant ") == 2


@pytest.mark.filterwarnings("ignore:.*days are run again")
def test_the_checkpoint_resumes(result):
    resumed = fspm.load_checkpoint(FIXTURES / "checkpoint.fspm")
    assert resumed.day == 5
    assert resumed.run().summary == result.summary


def test_the_design_runs():
    table = fspm.experiments.sweep(FIXTURES / "sweep.toml", workers=0).table
    assert table["crop.parameters.seed.weight (mg)"].tolist() == [50, 50, 200, 200]
    assert table["error"].eq("").all()
