import numpy as np
import pytest

from fspm.physiology.growth import CURVES, beta


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize(("peak", "end"), [(12, 30), (2, 100), (98, 100)])
def test_rises_from_zero_to_one_and_is_steepest_at_the_peak(name, peak, end):
    age = np.linspace(-end, 20 * end, 42_001)
    share = CURVES[name](age, peak, end)
    assert (share[age <= 0] == 0).all()
    assert share[-1] == pytest.approx(1)
    assert (np.diff(share) > -1e-15).all()
    assert age[np.diff(share).argmax()] == pytest.approx(peak, abs=end / 1000)
    assert CURVES[name](end, peak, end) == pytest.approx(1 if name == "beta" else 0.99)


def test_beta_is_the_cubic_when_it_peaks_half_way():
    t = np.linspace(0, 1, 11)
    assert beta(30 * t, 15, 30) == pytest.approx(3 * t**2 - 2 * t**3)
