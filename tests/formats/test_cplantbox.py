import warnings
from pathlib import Path

import numpy as np
import pytest

from fspm import InputError, InputWarning, grow_roots
from fspm.validation import peer_roots

BEAN = Path(__file__).with_name("bean.xml")


def changed(tmp_path, old, new):
    (tmp_path / "b.xml").write_text(BEAN.read_text("utf-8").replace(old, new), "utf-8")
    return tmp_path / "b.xml"


def test_a_file_runs_as_it_is_without_a_warning():
    with warnings.catch_warnings(action="error"):
        roots = grow_roots(BEAN, 40)
    # The tap and the basal roots of days 2, 6 and 10, each with five laterals.
    assert np.bincount(roots.order).tolist() == [4, 20]
    assert roots.length == pytest.approx(4 * 0.1 + 20 * 0.02)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('"hairsLength" value="0"', '"hairsLength" value="0.1"', "hairsLength of root 'tap'"),
        ("hairsLength", "colourR", "colourR of root 'tap'"),
        ("</plant>", '<leaf name="blade" subType="1"/></plant>', "leaf 'blade'"),
        ('numLat="1"', 'numLat="2"', "numLat"),
        ('subType="2" organType', 'subType="7" organType', "successor 7"),
        ('"tropismT" value="2"', '"tropismT" value="9"', "tropismT = 9"),
    ],
)
def test_what_is_not_modelled_is_named(tmp_path, old, new, named):
    with pytest.warns(InputWarning, match=f"b.xml: not modelled: .*{named}"):
        grow_roots(changed(tmp_path, old, new), 1)


def test_a_bad_number_is_placed(tmp_path):
    with pytest.raises(InputError, match=r"b\.xml: root 'tap', r: 'fast' is not a number"):
        grow_roots(changed(tmp_path, "2.5", "fast"), 1)


@pytest.mark.parametrize(
    "name", ["Bench_lupin", "Brassica_oleracea_Vansteenkiste_2014", "wheat_zero_std"]
)
def test_against_cplantbox_itself(name):
    pytest.importorskip("plantbox", reason="CPlantBox is not installed")
    (path,) = (path for path in peer_roots.parameter_files() if path.stem == name)
    assert [check for check in peer_roots.compare(path) if not check.passed] == []
