import pandas as pd
import pytest
from support import weather_text
from typer.testing import CliRunner

import fspm
from fspm.cli.app import app

DESIGN = """
format = 1
scenario = "single-plant"
replicates = 2

[factors]
crop.name = ["=1+1", "<script>alert(1)</script>"]

[overrides]
weather = "w.csv"
light.rays = 1000
"soil.cell" = "50 cm"
"""


def sweep(*arguments):
    command = ["sweep", *map(str, arguments), "--workers", "0"]
    return CliRunner().invoke(app, command, catch_exceptions=False)


@pytest.fixture
def design(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "w.csv").write_text(weather_text(), encoding="utf-8")
    (tmp_path / "study" / "names.toml").write_text(DESIGN, encoding="utf-8")
    return "study/names.toml"


def test_options_add_to_a_design_file_and_names_stay_text(design, tmp_path):
    arguments = (design, "--days", 8, "--vary", "co2=300 ppm, 600 ppm")
    assert "Runs: 8 (4 treatments × 2 replicates), of which none failed" in sweep(*arguments).output
    folder = tmp_path / "results" / "names-sweep"
    for name in ("sweep.csv", "means.csv"):
        table = pd.read_csv(folder / name)
        assert table["crop.name"][0] == table["species"][0] == "'=1+1"
        assert set(table["co2 (ppm)"]) == {300, 600}
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script>alert" not in report
    assert "&lt;script&gt;alert(1)" in report
    assert "8 were finished already" in sweep(*arguments).output


def test_a_failed_run_gives_status_1_and_is_in_the_report(design, tmp_path):
    done = sweep(design, "--vary", "days=3,300", "--replicates", 1, "--out", "o")
    assert done.exit_code == 1
    assert "Run 2 failed" in done.output
    assert "Failed runs" in (tmp_path / "o" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "days"], "days=30,60"),
        (["--vary", "soil.depth=1,5 m"], "has no unit"),
        (["--years", "2008-2004"], "2004,2006-2008"),
        (["--method", "sobel"], "'sobol'"),
        (["--scheduler", "tcp://127.0.0.1:8786"], "not both"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(design, tmp_path, arguments, message):
    with pytest.raises(fspm.InputError, match=message):
        sweep(design, *arguments)
    assert not (tmp_path / "results").exists()
