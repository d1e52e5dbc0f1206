"""Writes reference.md from the schemas and the organs' field declarations."""

import types
import typing
from datetime import date
from pathlib import Path

import tomli_w

import fspm
from fspm.core.schema import Parameters
from fspm.core.table import fields_of
from fspm.physiology.photosynthesis import library
from fspm.plant.species import Species
from fspm.simulation import events
from fspm.simulation.scenario import Scenario
from fspm.soil import shapes

HEAD = """# Reference

Written by `python docs/make_reference.py`. A quantity can be given in any unit that converts to
the one shown. "By rank" takes one value or a table by node, and "± SD" a mean with or without its
SD. A default whose source the topic's page does not give is assumed.
"""
DESCRIBED_APART = {"species", "photosynthesis", "container", "event", "parts"}
PLAIN = {int: "whole number", float: "number", bool: "true or false", str: "text", date: "date"}
PLAIN |= {events.Event: "tables, below", shapes.Shape: "table, below"}
KINDS = {"ByRankIn": "{}, by rank", "SpreadIn": "{}, ± SD", "_PlainSpread": "number, ± SD"}


def walk(annotation):
    yield annotation
    for argument in typing.get_args(annotation):
        yield from walk(argument)


def value_kind(field):
    parts = [*field.metadata, *walk(field.annotation)]
    units = [KINDS.get(type(p).__name__, "{}").format(p.unit) for p in parts if hasattr(p, "unit")]
    choices = [
        f"`{c}`" for p in parts if typing.get_origin(p) is typing.Literal for c in p.__args__
    ]
    plain = [PLAIN[p] for p in parts if isinstance(p, type) and p in PLAIN]
    return ", ".join(units[:1] or choices or plain[:1])


def shown_default(field):
    if field.is_required():
        return "required"
    if field.default in (None, "", {}, ()):
        return ""
    line = tomli_w.dumps({"x": field.default}).removeprefix("x = ").removeprefix("[x]")
    return f"`{' '.join(line.split()).replace(', ]', ']').replace('[ ', '[')}`"


def nested(field):
    classes = (p for p in walk(field.annotation) if not isinstance(p, types.GenericAlias))
    return next((c for c in classes if isinstance(c, type) and issubclass(c, Parameters)), None)


def tables(model, title, seen, leave_out=()):
    seen[model] = title
    lines = [f"\n### {title}\n", "| key | value | default | meaning |", "| --- | --- | --- | --- |"]
    below = []
    for name, field in model.model_fields.items():
        if name in leave_out:
            continue
        inner, kind = None if name in DESCRIBED_APART else nested(field), value_kind(field)
        if inner and inner in seen:
            kind = f"as {seen[inner]}"
        elif inner:
            kind = "table"
            below += tables(inner, name if "(" in title else f"{title}.{name}", seen)
        meaning = " ".join((field.description or "").split())
        lines.append(f"| `{name}` | {kind} | {shown_default(field)} | {meaning} |")
    return lines + below


def fields(kind, inherited):
    own = {name: f for name, f in fields_of(kind).items() if name not in inherited}
    rows = [f"| `{name}` | {field.unit} | {field.meaning} |" for name, field in own.items()]
    return [f"\n### {kind.__name__}\n", "| field | unit | meaning |", "| --- | --- | --- |", *rows]


def reference():
    lines = [HEAD, "## Scenario file", *tables(Scenario, "(top level of a scenario)", {})]
    for name, event in events._ACTIONS.items():
        lines += tables(event, f'event with action = "{name}"', {}, ["action"])
    for shape in (shapes.Box, shapes.Pot, shapes.Sphere, shapes.Combination):
        lines += tables(shape, f"soil.container: {shape.__name__.lower()}", {})
    lines += ["\n## Species file", *tables(Species, "(top level of a species)", {})]
    for name, model in library._SHIPPED.items():
        lines += tables(model, f'photosynthesis with model = "{name}"', {}, ["model"])
    lines += ["\n## Fields", *fields(fspm.Plant, ()), *fields(fspm.Organ, ())]
    for kind in (fspm.Seed, fspm.Root, fspm.Bud, fspm.Internode, fspm.Leaf, fspm.Fruit):
        lines += fields(kind, fields_of(fspm.Organ))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
