"""The report and the notebook's viewer, as a browser without a network shows them."""

import base64
import io
import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fspm
from fspm.lsystem import LSystem

chromium = runpy.run_path(str(Path(__file__).with_name("chromium.py")))
pytestmark = chromium["needs_browser"]

VIEWER = """
const viewer = document.querySelectorAll('.fspm-viewer')[window.which ?? 0];
while (!viewer.shadowRoot) await new Promise(done => setTimeout(done, 20));
const part = selector => viewer.shadowRoot.querySelector(selector);
const set = (selector, value, event) => {
  part(selector).value = value;
  part(selector).dispatchEvent(new Event(event));
};
const settled = async () => {
  await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
  while (part('canvas').width < 2 * part('canvas').clientWidth)
    await new Promise(done => setTimeout(done, 20));
};
"""


@pytest.fixture(scope="module")
def browser():
    with chromium["Browser"]() as opened:
        yield opened


def view(browser, action=""):
    address = browser.run(f"{VIEWER}{action}; await settled(); return part('canvas').toDataURL()")
    png = base64.b64decode(address.split(",")[1])
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def green(pixels):
    return (pixels[..., 1] > pixels[..., 0] + 15) & (pixels[..., 1] > pixels[..., 2] + 15)


def test_the_report_works_offline(browser, folder, result):
    browser.open(folder / "report.html")
    grown = view(browser)
    assert green(grown).mean() > 0.002
    young = view(browser, "set('[type=range]', 4, 'input')")
    assert green(young).sum() < green(grown).sum() / 4
    assert browser.run(VIEWER + "return part('.day').textContent") == "Day 10, 2008-05-24"

    charts = browser.run(
        "return [...document.querySelectorAll('.plotly-graph-div')].map(chart => ["
        "'.scatterlayer .trace', '.xtitle', '.ytitle'].every(s => chart.querySelector(s)))"
    )
    assert len(charts) >= 14 and all(charts)
    assert browser.run("return [...document.images].map(i => i.naturalWidth > 0)").count(True) >= 3

    first, second = result.summary["species"]
    texts = "return [...document.querySelectorAll('{}')].map(e => e.textContent)"
    assert {first, second} <= set(browser.run(texts.format("th")))
    assert f"{first} shoot" in browser.run(texts.format(".legendtext"))
    assert first in browser.run(VIEWER + "return part('.row').textContent")
    assert browser.complaints == []


def test_an_organ_is_read_coloured_and_turned(browser, mixture, tmp_path):
    plant = mixture.plants[0]
    fspm.view.show(plant, roots=False).save(tmp_path / "plant.html")
    browser.open(tmp_path / "plant.html")
    natural = view(browser)
    left, top = browser.run(
        VIEWER + "const box = part('canvas').getBoundingClientRect(); return [box.x, box.y]"
    )
    leaves, read = plant.organs(fspm.Leaf), []
    rows, columns = np.nonzero(green(natural))
    for at in np.linspace(0, len(rows) - 1, 12, dtype=int):
        browser.mouse("Moved", left + columns[at] / 2, top + rows[at] / 2)
        title, *cells = browser.run(
            VIEWER + "return [...part('.tip').children].map(e => e.textContent)"
        )
        if title == f"Leaf of {plant.crop.name}, plant 0":
            read.append(dict(zip(cells[::2], cells[1::2], strict=True)))
    assert len(read) > 4
    for state in read:
        leaf = leaves.where(
            (leaves.node == int(state["Node"])) & (leaves.order == int(state["Order"]))
        )
        value, unit = state["Area"].split()
        assert unit == "m²" and np.isclose(float(value), leaf.area, rtol=0.006).any()

    by_species = view(browser, "set('select', 'species', 'change')")
    assert not green(by_species).any()
    browser.mouse("Pressed", left + 100, top + 100, button="left", clickCount=1)
    browser.mouse("Moved", left + 300, top + 150, button="left")
    browser.mouse("Released", left + 300, top + 150, button="left")
    assert (view(browser) != by_species).any(axis=2).mean() > 0.02
    assert browser.complaints == []


def test_several_outputs_share_a_page(browser, mixture, tmp_path):
    subjects = [LSystem("X", "X -> F[+X][-X]FX"), mixture.plants[1].roots]
    outputs = [subject._repr_mimebundle_()["text/html"] for subject in subjects]
    (tmp_path / "cells.html").write_text('<meta charset="utf-8">' + "".join(outputs), "utf-8")
    browser.open(tmp_path / "cells.html")
    for which in (0, 1):
        browser.run(f"window.which = {which}")
        last, first = view(browser), view(browser, "set('[type=range]', 0, 'input')")
        assert (last.sum(axis=2) < 480).sum() > 500 + 3 * (first.sum(axis=2) < 480).sum()
    assert browser.complaints == []
