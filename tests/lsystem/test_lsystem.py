import numpy as np
import pytest

from fspm import InputError
from fspm.lsystem import LSystem, Module, draw, production


def test_lindenmayer_s_algae_grow_by_the_fibonacci_numbers():
    algae = LSystem("A", "A -> AB\nB -> A")
    assert str(algae.derive(4)) == "ABAABABA"
    assert [len(algae.derive(n)) for n in range(7)] == [1, 2, 3, 5, 8, 13, 21]


@pytest.mark.parametrize(
    ("rule", "tips", "strokes"),
    [("X → F [ + X ] [ − X ] F X", 3, 2), ("X -> F-[[X]+X]+F[+FX]-X", 4, 3)],
    ids=["Leitner 2010", "Leitner 2009"],
)
def test_the_papers_first_figures(rule, tips, strokes):
    for generation in range(2, 6):
        drawing = draw(LSystem("X", rule).derive(generation))
        assert len(drawing.segments) == strokes * (tips**generation - 1) // (tips - 1)
        assert not drawing.segments[..., 1].any()
        joined = drawing.parent >= 0
        assert (drawing.segments[joined, 0] == drawing.segments[drawing.parent[joined], 1]).all()


def test_parameters_conditions_and_constants():
    rules = """
        # Collatz
        A(n) : n % 2 == 0 -> A(n / 2)
        A(n) : 1 < n && n < 1e6 -> A(k * n + 1)
    """
    collatz = LSystem("A(6) A(1, 1)", rules, constants={"k": 3})
    assert [str(collatz.derive(n)) for n in (2, 20)] == ["A(10)A(1,1)", "A(1)A(1,1)"]


def test_a_signal_goes_up_into_branches_and_down_only_its_own_axis():
    assert str(LSystem("BA[+A]A[-A]A", "B < A -> B").derive(2)) == "BB[+B]B[-A]A"
    assert str(LSystem("A[+B]A[-A]B", "A > B -> B").derive(1)) == "A[+B]B[-A]B"


def test_contexts_bind_parameters():
    smoothing = LSystem("A(0)A(8)A(4)", "A(a) < A(b) > A(c) -> A((a + c) / 2)")
    assert str(smoothing.derive(1)) == "A(0)A(2)A(4)"


def test_probabilities_are_kept_and_the_seed_decides():
    system = LSystem("A" * 4000, "A -> B : 0.25\nA -> D : 1/2")
    word = str(system.derive(1))
    assert [word.count(letter) for letter in "BDA"] == pytest.approx([1000, 2000, 1000], abs=110)
    assert str(system.derive(2)).count("A") == pytest.approx(250, abs=60)
    assert system.derive(1) == system.derive(1) != system.derive(1, seed=2)


@pytest.mark.parametrize("steps", [1, 4, 64])
def test_a_timed_production_hands_on_the_rest_of_the_step(steps):
    rules = "D(t) : t + dt >= 2 -> F D(0)@(t + dt - 2)\nD(t) -> D(t + dt)"
    assert str(LSystem("D(0)", rules).derive(steps, dt=7 / steps)) == "FFFD(1)"


def test_python_productions_and_their_replacement():
    @production("Apex", left=["F"])
    def grow(step, size):
        return None if size > 2 else ["[+F]", Module("Apex", size + step.dt)]

    system = LSystem(["F", Module("Apex", 1)], [grow])
    assert str(system.derive(5)) == "F[+F][+F]Apex(3)"
    stop = production("Apex")(lambda step, size: "")
    assert str(system.replacing(stop).derive(1)) == "F"


@pytest.mark.parametrize(
    ("word", "end"),
    [
        ("F(2)", (0, 0, 2)),
        ("+F", (-1, 0, 0)),
        ("-F", (1, 0, 0)),
        ("&F", (0, 1, 0)),
        ("^F", (0, -1, 0)),
        ("\\&F", (1, 0, 0)),
        ("/&F", (-1, 0, 0)),
        ("|F", (0, 0, -1)),
        ("f(3)[+F]+(180)F", (0, 0, 2)),
    ],
)
def test_turtle_commands(word, end):
    assert draw(word, angle=90).segments[-1, 1] == pytest.approx(end)


def test_brackets_restore_width_and_colour():
    drawing = draw("#(3)C(1,0,0)F[#(1)C(2)F]F")
    assert drawing.width.tolist() == [3, 1, 3]
    assert drawing.colour == [(1, 0, 0), 2, (1, 0, 0)]


def test_the_koch_curve_spans_its_closed_form():
    curve = draw(LSystem("F", "F -> F+F--F+F").derive(4), angle=60)
    assert np.linalg.norm(curve.segments[-1, 1]) == pytest.approx(3**4)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("A(x) B", "production 1.*arrow"),
        ("A(x) -> B(y)", "'y' is not a parameter"),
        ("A(x) -> B(x", "never closed"),
        ("A(x) -> B(__import__('os'))", "not allowed"),
        ("A(x) -> B(x.real)", "not allowed"),
        ("A(x) -> B(1 / x)", "fails for"),
        ("A(x) -> B(9^9^9)", "fails for"),
        ("A(x) -> A(x)A(x)", "limit of 1,000 modules"),
        ("A(x) -> A(x)@(dt)", "limit of 1,000 modules"),
    ],
)
def test_mistakes_are_explained(rule, message):
    with pytest.raises(InputError, match=message):
        LSystem("A(0)", rule, max_modules=1000).derive(20)
