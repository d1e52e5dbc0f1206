import math
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
import xmlschema
from support import DATA, needs_data

import fspm
from fspm import InputError, InputWarning, grow_roots
from fspm.formats import load_root_parameters, read_rsml, write_rsml

TRACING = """<?xml version="1.0" encoding="UTF-8"?>
<rsml><metadata><unit>inch</unit><resolution>254</resolution><user>Zoë</user></metadata>
<scene><plant><root ID="a">
  <geometry><polyline>
    <point x="0" y="100"/><point x="0" y="500"/><point x="0" y="900"/></polyline></geometry>
  <functions><function name="diameter" domain="polyline">
    <sample>30</sample><sample>10</sample><sample>10</sample></function></functions>
  <root/>
  <root><geometry><polyline>
    <point x="0" y="500"/><point x="300" y="900"/></polyline></geometry></root>
</root></plant></scene></rsml>"""


@pytest.fixture
def read(tmp_path):
    def roots(text, *arguments, encoding="utf-8"):
        (tmp_path / "tracing.rsml").write_bytes(text.encode(encoding))
        return read_rsml(tmp_path / "tracing.rsml", *arguments)

    return roots


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TRACING, "utf-8"),
        (TRACING, "utf-16"),
        ("\n" + TRACING, "cp1252"),
        (
            TRACING.replace("point", "Point").replace(" x=", " coord_x=").replace(" y=", " Y="),
            "utf-8",
        ),
        (TRACING.replace("<rsml>", '<rsml xmlns="urn:x">').replace('"300"', '"300,0"'), "utf-8"),
        (
            TRACING.replace("inch", "pixel(um)").replace(
                "<resolution>254</resolution>", "<size>100</size>"
            ),
            "utf-8",
        ),
    ],
)
def test_an_image_tracing_in_any_spelling(read, text, encoding):
    roots = read(text, encoding=encoding)
    assert (roots.unit, roots.parent.tolist(), roots.parent_segment.tolist()) == (
        "m",
        [-1, 0],
        [-1, 0],
    )
    assert roots.tips == pytest.approx(np.array([[0, 0, -0.08], [0.03, 0, -0.08]]))
    assert roots.radius == pytest.approx([0.001, 0.0005, np.nan], nan_ok=True)


def test_the_user_s_unit_overrules_the_header(read):
    assert read(TRACING, "mm").length == pytest.approx(1.3)
    assert read(TRACING, "pixel").length == 1300


def test_without_a_scale_sizes_stay_in_pixels(read):
    with pytest.warns(InputWarning, match="gives no unit"):
        assert read(TRACING.replace("<unit>inch</unit>", "")).unit == "pixel"


def test_a_spline_is_followed_between_its_points(read):
    turn = np.linspace(0, np.pi, 7)
    points = "".join(f'<point x="{100 * np.cos(a)}" y="{100 * np.sin(a)}"/>' for a in turn)
    root = f"<root><geometry><rootnavspline>{points}</rootnavspline></geometry></root>"
    text = f"<rsml><scene><plant>{root}</plant></scene></rsml>"
    assert read(text, "pixel").length == pytest.approx(100 * np.pi, rel=0.003)  # chords: -1.1 %


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TRACING[:-20], "not valid XML.*line"),
        (TRACING.replace('y="100"', 'y="nan"'), "root a, y: 'nan' is not a number"),
        (TRACING.replace("inch", "squares"), "<unit>.*--unit"),
        (TRACING.replace("254", "0"), "above zero"),
        ("<rsml><scene/></rsml>", "holds no <root>"),
        ("<plant/>", "not <rsml>"),
        ('<!DOCTYPE r [<!ENTITY a "b">]><rsml>&a;</rsml>', "entities"),
    ],
)
def test_errors(read, text, message):
    with pytest.raises(InputError, match=f"tracing.rsml.*{message}"):
        read(text)


def assert_same(back, roots):
    assert np.abs(back.segments - roots.segments).max() < 1e-9
    assert back.radius == pytest.approx(roots.radius, rel=1e-6, abs=1e-9, nan_ok=True)
    assert back.time == pytest.approx(roots.time, rel=1e-6, abs=1e-9, nan_ok=True)
    for name in ("first_segment", "parent", "parent_segment", "order", "plant", "alive", "unit"):
        assert np.array_equal(getattr(back, name), getattr(roots, name)), name
    assert [back.type_names[t] for t in back.type] == [roots.type_names[t] for t in roots.type]


def test_what_is_written_reads_back_the_same(tmp_path):
    mortal = load_root_parameters("anagallis", {"types.second_order.life_span": "3 day"})
    stand = fspm.Simulation(fspm.load_scenario("intercrop", {"days": 15})).run().roots["maize"]
    for roots in (grow_roots(mortal, 12), stand):
        write_rsml(roots, tmp_path / "out.rsml")
        assert_same(read_rsml(tmp_path / "out.rsml"), roots)


@needs_data
@pytest.mark.parametrize(
    ("name", "stated", "count", "metres_per_unit"),
    [
        ("rsml/anagallis", None, 556, 1),
        ("rsml/arabidopsis", None, 5, 1),
        ("rsml/lupin-aeroponic", None, 57, 0.0254 / 300),
        ("rsml/root-system-tracker", None, 89, 76e-6),
        *((f"rsml/maize-day{day}", None, None, 0.0254 / 260) for day in (2, 4, 6, 8)),
        ("root-water/c12-lupin", "cm", 28, 0.01),
        ("root-water/m32-lupin", "cm", 58, 0.01),
    ],
)
def test_real_files_load_and_are_written_valid(tmp_path, name, stated, count, metres_per_unit):
    lines = [
        [[float(p.get(a) or p.get(f"coord_{a}") or 0) for a in "xyz"] for p in line]
        for line in ElementTree.parse(DATA / f"{name}.rsml").iter("polyline")
    ]
    length = sum(sum(map(math.dist, line, line[1:])) for line in lines)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        roots = read_rsml(DATA / f"{name}.rsml", stated)
    assert (len(roots), roots.length) == (
        count or len(lines),
        pytest.approx(length * metres_per_unit),
    )
    assert roots.segments[..., 2].max() <= 0
    write_rsml(roots, tmp_path / "out.rsml")
    xmlschema.validate(tmp_path / "out.rsml", DATA / "rsml" / "rsml.xsd")
    assert_same(read_rsml(tmp_path / "out.rsml"), roots)


@needs_data
def test_grown_roots_are_written_valid(tmp_path):
    write_rsml(grow_roots("anagallis", 6), tmp_path / "out.rsml")
    assert xmlschema.is_valid(tmp_path / "out.rsml", DATA / "rsml" / "rsml.xsd")


@needs_data
@pytest.mark.parametrize(
    ("name", "doubt"), [("root-water/c12-lupin", "span only"), ("rsml/maize-day2", "own <length>")]
)
def test_a_header_that_contradicts_the_file_gets_a_warning(name, doubt):
    with pytest.warns(InputWarning, match=doubt):
        read_rsml(DATA / f"{name}.rsml")
