import numpy as np
import pytest
from scipy.optimize import brentq

from fspm.physiology.air import Air
from fspm.physiology.photosynthesis.library import choose_model


@pytest.mark.parametrize("ppfd", [5, 60, 400, 2000])
@pytest.mark.parametrize("air", [Air(10, 0.5), Air(25, 3.1, co2=800), Air(42, 1.0, co2=200)])
def test_the_coupled_solution_is_where_supply_meets_demand(ppfd, air):
    leaf = choose_model({"model": "farquhar"})

    def demand(ci):
        return leaf.at_intercellular_co2(ppfd, air.temperature, ci).net

    def excess(ci):
        opening = (1 + leaf.g1 / np.sqrt(max(air.vapour_deficit, 0.05))) / air.co2
        return demand(ci) - (leaf.g0 + opening * max(demand(ci), 0)) * (air.co2 - ci)

    assert leaf.exchange(ppfd, air).net == pytest.approx(demand(brentq(excess, 100, 5000)))


def test_the_light_response_has_its_slope_and_its_ceiling():
    leaf = choose_model({"model": "light_response", "maximum": "30 umol/m^2/s"})
    assert leaf.exchange(1e-3, Air(25)).gross == pytest.approx(1e-3 * leaf.quantum_yield, rel=1e-4)
    assert leaf.exchange(1e8, Air(25)).gross == pytest.approx(30, rel=1e-4)
    assert leaf.exchange(1e8, Air(10)).gross == pytest.approx(15, rel=1e-4)
