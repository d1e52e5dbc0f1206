import json

import pytest
from support import ROOT, run_fspm

from fspm import grow_roots

BEAN = ROOT / "tests" / "formats" / "bean.xml"


def test_grown_roots_are_written_and_measured_in_centimetres(tmp_path):
    out = tmp_path / "bean.rsml"
    assert run_fspm("roots", BEAN, "--days", 40, "--out", out).returncode == 0
    found = json.loads(run_fspm("traits", out, "--json").stdout)
    assert (found["roots"], found["length"], found["unit"]) == (24, pytest.approx(80), "cm")


def test_a_converted_file_grows_the_same_roots_and_is_not_overwritten(tmp_path):
    out = tmp_path / "bean.toml"
    assert run_fspm("roots", BEAN, "--out", out).returncode == 0
    assert (grow_roots(out, 9).segments == grow_roots(BEAN, 9).segments).all()
    again = run_fspm("roots", BEAN, "--out", out)
    assert (again.returncode, "--overwrite" in again.stderr) == (2, True)


def test_rdrb_runs_all_its_iterations_and_prints_its_measures():
    printed = run_fspm("roots", "rdrb_box").stdout
    assert f"N_e {len(grow_roots('rdrb_box', 420).segments)}, N_b" in printed


def test_simulated_roots_stand_beside_a_tracing(tmp_path):
    out = tmp_path / "bean.rsml"
    run_fspm("roots", BEAN, "--days", 40, "--out", out)
    rows = json.loads(run_fspm("compare", out, BEAN, "--days", 40, "--seeds", 2, "--json").stdout)
    (length,) = (row for row in rows if row["trait"] == "length_cm")
    assert [length["traced"], length["simulated"]] == pytest.approx([80, 80])


def test_validate_prints_json():
    done = run_fspm("validate", "depletion-zone", "--json")
    (check,) = json.loads(done.stdout)
    assert abs(check["value"] - check["reference"]) <= check["tolerance"]
    assert (done.returncode, check["case"], check["passed"]) == (0, "depletion-zone", True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["roots", "rice"], "--days"),
        (["roots", "rice", "--days", "5", "--step", "0"], "step above 0"),
        (["traits", "absent.rsml"], "absent.rsml: cannot be read"),
        (["validate", "pott"], "did you mean 'pot'"),
    ],
)
def test_bad_input(arguments, message):
    done = run_fspm(*arguments)
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (2, True, False)
