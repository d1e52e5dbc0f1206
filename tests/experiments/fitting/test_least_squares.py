import numpy as np
import pytest
from scipy import stats

from fspm import InputError
from fspm.experiments.fitting.least_squares import Unknown, solve

X = np.linspace(1, 10, 40)


def unknowns(*names):
    return [Unknown(name, "", 1.0, 0.01, 100) for name in names]


def test_a_straight_line_has_the_textbook_errors():
    y = 3 + 2 * X + 0.2 * (-1) ** np.arange(len(X))
    level, slope = solve(lambda v: v[0] + v[1] * X - y, unknowns("level", "slope")).estimates
    book = stats.linregress(X, y)
    assert (level.value, slope.value) == pytest.approx((book.intercept, book.slope), rel=1e-4)
    assert level.standard_error == pytest.approx(book.intercept_stderr, rel=0.03)
    assert slope.high - slope.value == pytest.approx(2.024 * book.stderr, rel=0.03)


def test_intervals_cover_the_truth_although_the_scatter_grows():
    generator, hits = np.random.default_rng(1), 0
    for _ in range(60):
        y = 2 * X + 0.01 * X**2 * generator.normal(size=len(X))
        (slope,) = solve(lambda v, y=y: v[0] * X - y, unknowns("slope")).estimates
        hits += slope.low < 2 < slope.high
    assert hits >= 53


def test_what_the_data_cannot_tell_is_named():
    y = 6 * X + 4 + 0.1 * np.sin(7 * X)
    found = solve(lambda v: v[0] * v[1] * X + v[2] - y, unknowns("a", "b", "level", "unused"))
    assert [bool(estimate.doubt) for estimate in found.estimates] == [True, True, False, True]
    assert found.values[0] * found.values[1] == pytest.approx(6, rel=0.01)
    assert found.values[3] == 1


def test_too_few_measurements():
    with pytest.raises(InputError, match="2 measurements cannot fix 2 parameters"):
        solve(lambda v: v - 1, unknowns("a", "b"))
