import numpy as np
from scipy import stats

from fspm.core import random


def test_matches_the_published_splitmix64_sequence():
    assert [int(random.derive(0, n)) for n in range(2)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_draws_are_uniform_and_independent_between_labels():
    keys = random.derive(1, np.arange(20_000))
    first, second = random.draw(keys, "a"), random.draw(keys, "b")
    assert stats.kstest(first, "uniform").pvalue > 0.001
    assert abs(np.corrcoef(first, second)[0, 1]) < 4 / np.sqrt(len(keys))


def test_normal_draws_are_the_quantiles_of_uniform_ones():
    shares, draws = (
        [f(np.uint64(7), n) for n in range(5000)] for f in (random.uniform, random.normal)
    )
    assert np.abs(draws - stats.norm.ppf(shares)).max() < 1e-8


def test_a_draw_does_not_depend_on_its_company():
    keys = random.derive(1, np.arange(10))
    assert random.draw(keys[3], "x", 5) == random.draw(keys, "x", 5)[3]
