from dataclasses import replace

import pytest
from support import root_types

import fspm
from fspm import InputError
from fspm.experiments.fitting import fit_roots

STRAIGHT = {"tropism": {"sigma": "0 deg"}}
KNOWN = root_types(
    tap={
        "rate": "3 ± 0.1 cm/day",
        "max_length": "40 cm",
        "basal_zone": "1.5 cm",
        "apical_zone": "5 cm",
        "spacing": "0.5 ± 0.05 cm",
        "angle": "10 deg",
        "successors": {"side": 1},
        **STRAIGHT,
    },
    side={
        "rate": "0.8 ± 0.08 cm/day",
        "max_length": "6 ± 0.5 cm",
        "radius": "0.3 mm",
        "angle": "60 ± 10 deg",
        "basal_zone": "0.5 cm",
        "apical_zone": "1 cm",
        "spacing": "0.3 cm",
        "successors": {"fine": 1},
        **STRAIGHT,
    },
    fine={"rate": "0.3 cm/day", "max_length": "1 cm", "radius": "0.1 mm"},
)
DAYS = [3, 6, 9, 13, 18, 25]


@pytest.fixture(scope="module")
def series():
    return [fspm.grow_roots(KNOWN, day, seed=day) for day in DAYS]


def test_known_parameters_are_recovered(series, as_species):
    fit = fit_roots(series, DAYS)
    assert fit["order_2.rate"].low < 0.3 < fit["order_2.rate"].high
    assert fit["order_2.max_length"].low < 1 < fit["order_2.max_length"].high
    fitted = as_species(fit, None).roots
    for name, known in (("order_0", KNOWN.types["tap"]), ("order_1", KNOWN.types["side"])):
        ours = fitted.types[name]
        for key in (
            "rate",
            "max_length",
            "radius",
            "angle",
            "basal_zone",
            "apical_zone",
            "spacing",
        ):
            assert getattr(ours, key).mean == pytest.approx(getattr(known, key).mean, rel=0.1), key
    assert fspm.grow_roots(fitted, 25).length == pytest.approx(series[-1].length, rel=0.1)


def test_one_tracing_with_times_is_a_series(as_species):
    tap = {"rate": "3 cm/day", "segment": "1 mm"}
    fit = fit_roots(fspm.grow_roots(root_types(tap=tap), 25), DAYS)
    assert fit["order_0.rate"].value == pytest.approx(3, rel=0.02)
    assert as_species(fit, "soybean").roots.primary[0].type == "order_0"


def test_later_main_roots_get_their_own_start():
    late = KNOWN.primary[0].model_copy(update={"count": 3, "first": 4.0})
    known = KNOWN.model_copy(update={"primary": (*KNOWN.primary, late)})
    fit = fit_roots([fspm.grow_roots(known, day) for day in DAYS[:4]], DAYS[:4])
    assert [group["count"] for group in fit.values["roots.primary"]] == [1, 3]
    assert fit["primary.2.first"].value == pytest.approx(4, abs=0.3)


def test_rare_laterals_come_by_chance(as_species):
    tap = {"spacing": "3 mm", "apical_zone": "1 cm", "successors": {"side": 1}}
    side = {"max_length": "6 cm", "successors": {"fine": 0.1}, "basal_zone": "1 cm"}
    known = root_types(count=3, tap=tap, side=side, fine={"max_length": "2 cm"})
    tracings = [fspm.grow_roots(known, day, seed=day) for day in DAYS[:4]]
    fitted = as_species(fit_roots(tracings, DAYS[:4]), None).roots.types["order_1"]
    per_cm = fitted.successors["order_2"] / (100 * fitted.spacing.mean)
    assert per_cm == pytest.approx(0.1, rel=0.4)
    assert fitted.max_length.mean == pytest.approx(0.06, rel=0.15)


def test_young_roots_do_not_tell_how_long_they_will_be():
    known = root_types(tap={"rate": "2 ± 0.2 cm/day", "max_length": "5 m"})
    days = [1, 2, 3, 4, 5, 6]
    fit = fit_roots([fspm.grow_roots(known, day, seed=day) for day in days], days)
    assert fit["order_0.max_length"].doubt


def test_mistakes(series):
    for tracings, days, message in (
        (series[:2], [3], "2 tracings have 1 ages"),
        (series[:1], [0], "ages above 0"),
        ([replace(series[0], unit="pixel")], [3], "tracing 1 has no scale"),
        (["day3.rsml"], [3], "read_rsml"),
    ):
        with pytest.raises(InputError, match=message):
            fit_roots(tracings, days)
