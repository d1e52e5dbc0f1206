import pytest

from fspm.plant.species import load_species


@pytest.fixture
def table(tmp_path):
    """Writes rows under a heading."""

    def write(heading, rows):
        path = tmp_path / "measured.csv"
        lines = [",".join(f"{v:.6g}" if isinstance(v, float) else str(v) for v in r) for r in rows]
        path.write_text("\n".join([heading, *lines]) + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def as_species(tmp_path):
    """Loads a fit's values as a species file."""

    def load(fit, extends="generic"):
        path = tmp_path / "fitted.toml"
        path.write_text(fit.toml(extends), encoding="utf-8")
        return load_species(path)

    return load
