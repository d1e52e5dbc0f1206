import re
import runpy
import tomllib

import pytest
from support import ROOT

import fspm
from fspm.physiology.photosynthesis import library

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def samples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if samples(p, "python")], ids=lambda p: p.name)
def test_the_python_samples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(library, "_MODELS", dict(library._MODELS))
    exec("\n".join(samples(page, "python")), {"__name__": "sample"})
    assert capsys.readouterr().out


def test_the_scenario_samples_load():
    first, *additions = map(tomllib.loads, samples(ROOT / "docs" / "scenarios.md", "toml"))
    assert all(fspm.load_scenario(first | addition).days == 140 for addition in additions)


def test_the_reference_is_up_to_date():
    written = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["reference"]()
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == written
