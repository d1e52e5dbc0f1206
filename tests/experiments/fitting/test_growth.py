import numpy as np
import pytest
from support import lone_plant, weather_text

from fspm import InputError, Internode, Leaf
from fspm.experiments.fitting import fit_growth
from fspm.physiology.growth import CURVES, beta
from fspm.plant.species import load_species

AGES = np.linspace(10, 300, 30)


def noisy(values, share=0.02):
    return values * (1 + share * np.random.default_rng(1).normal(size=np.shape(values)))


@pytest.mark.parametrize("curve", CURVES)
def test_a_known_curve_is_recovered(curve, table, as_species):
    rows = zip(AGES, noisy(800 * CURVES[curve](AGES, 90, 200)), strict=True)
    fit = fit_growth(table("age (°Cd),dry weight (mg)", rows), "fruit", curve=curve)
    for name, known in {"weight": 0.8, "growth.peak": 90, "growth.end": 200}.items():
        estimate = fit[f"fruit.{name}"]
        assert estimate.value == pytest.approx(known, rel=0.06)
        assert estimate.low < known < estimate.high
    fruit = as_species(fit).fruit
    assert fruit.weight(3) * fruit.growth.share(150) == pytest.approx(
        0.8 * CURVES[curve](150, 90, 200), rel=0.02
    )


def test_a_delay_is_found_where_there_is_one(table):
    rows = zip(AGES, noisy(beta(AGES - 80, 40, 150), 0.005), strict=True)
    fit = fit_growth(table("age (°Cd),weight (g)", rows), "fruit")
    assert fit["fruit.growth.delay"].value == pytest.approx(80, rel=0.05)


def test_a_simulated_plant_gives_back_its_species(table, as_species):
    simulation, rows = lone_plant(36, {"unlimited_carbon": True}), []
    plant, known = simulation.plants[0], simulation.plants[0].species
    while not simulation.finished:
        simulation.step()
        for stem in plant.organs(Internode):
            if stem.order == 1 and stem.rank <= 4:
                leaf = stem.children(Leaf)[0]
                time = plant.thermal_time - known.seed.emergence
                rows.append((time, stem.rank, leaf.dry_weight, leaf.area, stem.length))
    heading = "thermal time,rank,leaf weight (g),leaf area (m2),internode length (m)"
    fitted = as_species(fit_growth(table(heading, rows)), "soybean")
    ranks = np.arange(1, 5)
    assert fitted.stem.phyllochron == pytest.approx(known.stem.phyllochron, rel=0.03)
    for size in ("weight", "specific_area"):
        ours, theirs = (getattr(species.leaf, size)(ranks) for species in (fitted, known))
        assert ours == pytest.approx(theirs, rel=0.02)
    assert fitted.internode.length(ranks) == pytest.approx(known.internode.length(ranks), rel=0.02)
    assert fitted.leaf.growth.share(AGES) == pytest.approx(known.leaf.growth.share(AGES), abs=0.04)


@pytest.mark.parametrize("measure", ["area (cm2)", "length (cm)"])
def test_a_leaf_grown_with_the_values_has_the_measured_size(measure, table):
    is_area = measure.startswith("area")
    sizes = 12 * beta(AGES, 50, 120) ** (1 if is_area else 0.5)
    fit = fit_growth(table(f"age (°Cd),leaf {measure}", zip(AGES, sizes, strict=True)))
    changes = {key.replace(".", "__"): value for key, value in fit.values.items()}
    simulation = lone_plant(24, {"unlimited_carbon": True}, **changes)
    simulation.run()
    leaf = simulation.plants[0].organs(Leaf)[0]
    blade = 100 * leaf.length / (1 + leaf.parameters.petiole)
    assert (1e4 * leaf.area if is_area else blade) == pytest.approx(12, rel=0.01)


def test_days_and_dates_become_degree_days(table, tmp_path):
    warm = f"{load_species('generic').development.base_temperature + 10:g}"
    (tmp_path / "site.csv").write_text(weather_text(tmin=warm, tmax=warm), encoding="utf-8")
    days = np.arange(1, 31)
    sizes = beta(10 * days, 90, 200)
    dates = np.datetime64("2008-05-02") + days.astype("timedelta64[D]")
    for heading, times, options in (
        ("DAS", days + 6, {"temperature": f"{warm} degC", "emergence": "6 day"}),
        ("date", dates, {"weather": tmp_path / "site.csv", "emergence": "2008-05-02"}),
    ):
        fit = fit_growth(table(f"{heading},area (cm2)", zip(times, sizes, strict=True)), **options)
        assert fit["leaf.growth.end"].value == pytest.approx(200, rel=0.01)


def test_an_organ_that_is_still_speeding_up_has_no_final_size(table):
    ages = AGES / 5
    fit = fit_growth(
        table("age (°Cd),area (cm2)", zip(ages, noisy(beta(ages, 150, 250)), strict=True))
    )
    assert fit["leaf.area"].doubt
    assert "leaf.area is not identifiable" in fit.toml()


@pytest.mark.parametrize(
    ("heading", "row", "message"),
    [
        ("age,area (cm2)", (1, 1), "line 1: age has no unit"),
        ("age (day),area (cm2)", (1, 1), "give the mean --temperature"),
        ("age (°Cd),area", (1, 1), "area has no unit"),
        ("age (°Cd),weight (g)", (1, 1), "of which organ"),
        ("age (°Cd),area (cm2)", (1, -1), "line 2: .* is negative"),
        ("age (°Cd),rank,area (cm2)", (1, 0, 1), "line 2: rank is no rank"),
        ("age (°Cd),rank,area (cm2)", (1, "", 1), "line 2: lacks its time or rank"),
        ("age (°Cd),organ,weight (g)", (1, "leef", 1), "did you mean 'leaf'"),
        ("date,area (cm2)", ("2008-05-01", 1), "--emergence"),
        ("GDD,fruit weight (g)", (1, 1), "give a column 'age'"),
    ],
)
def test_mistakes(heading, row, message, table):
    with pytest.raises(InputError, match=message):
        fit_growth(table(heading, [row] * 5))
