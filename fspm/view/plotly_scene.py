"""The stand in 3D, shoots and roots."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from fspm.plant.leaf import Leaf
from fspm.plant.organs import Flower, Fruit, Internode, Seed
from fspm.roots.geometry import Roots
from fspm.simulation.pictures import Mesh, Picture
from fspm.simulation.result import Result
from fspm.view import palette

MOST_TRIANGLES = 120_000
MOST_ROOT_SEGMENTS = 60_000
_THICK_ROOT = 0.0015
"""m; a root of smaller radius is never drawn as a tube"""
_LIGHTING = {"ambient": 0.65, "diffuse": 0.6, "specular": 0.05, "facenormalsepsilon": 0}


def stand_figure(result: Result) -> tuple[go.Figure, list[str]]:
    """A figure with a button for each picture, and what was left out to keep it light."""
    figure, shown_in = go.Figure(), []
    notes: list[str] = []
    for number, picture in enumerate(result.pictures[-1:]):
        traces = _traces(result, picture, notes)
        figure.add_traces([trace.update(visible=number == 0) for trace in traces])
        shown_in += [number] * len(traces)
    buttons = [
        {
            "label": str(picture.day),
            "method": "restyle",
            "args": ["visible", [shown == number for shown in shown_in]],
        }
        for number, picture in enumerate(result.pictures[-1:])
    ]
    menu = {"type": "buttons", "direction": "right", "buttons": buttons, "x": 0, "xanchor": "left"}
    return _framed(figure).update_layout(updatemenus=[menu]), list(dict.fromkeys(notes))


def roots_figure(roots: Roots) -> tuple[go.Figure, list[str]]:
    """One colour for each type."""
    drawn = _thinned(roots, np.ones(len(roots.segments), bool), 2 * MOST_ROOT_SEGMENTS)
    figure, types = go.Figure(), roots.type[roots.root]
    for number in np.unique(types[drawn]):
        name, colour = (
            palette.label(roots.type_names[number]),
            palette.cycle(palette.SERIES, number),
        )
        figure.add_traces(_root_traces(roots, drawn & (types == number), name, colour))
    return _framed(figure), [] if drawn.all() else ["The finest roots are thinned for display."]


def _framed(figure: go.Figure) -> go.Figure:
    return figure.update_layout(
        scene=_scene_layout([np.column_stack([t.x, t.y, t.z]) for t in figure.data]),
        legend={"itemsizing": "constant", "y": 0.95},
        margin={"l": 0, "r": 0, "t": 10, "b": 0},
        height=720,
        template="plotly_white",
    )


def _scene_layout(point_sets: list[Any]) -> dict[str, Any]:
    """Axes at one scale that hold all the points, so that nothing jumps between pictures."""
    points = np.concatenate([np.zeros((1, 3)), *point_sets])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    margin = 0.02 * max((high - low).max(), 0.01)
    low, high = low - margin, high + margin
    titles = ("x, east (m)", "y, north (m)", "z (m)")
    axes = {
        f"{name}axis": {"title": title, "range": [float(a), float(b)]}
        for name, title, a, b in zip("xyz", titles, low, high, strict=True)
    }
    return {
        **axes,
        "aspectmode": "manual",
        "aspectratio": dict(
            zip("xyz", (1.15 * (high - low) / (high - low).max()).tolist(), strict=True)
        ),
        "camera": {"eye": {"x": 0.7, "y": -1.9, "z": 0.35}, "center": {"z": -0.1}},
    }


def _traces(result: Result, picture: Picture, notes: list[str]) -> list[Any]:
    names = list(result.roots)
    triangles = sum(mesh.triangles.size // 9 for mesh in picture.meshes)
    every = max(-(-triangles // MOST_TRIANGLES), 1)
    if every > 1:
        notes.append(f"On {picture.day} one plant in {every} is drawn.")
    traces = [_ground(result.summary["field_size_m"])]
    for number, name in enumerate(names):
        meshes = [mesh for mesh in picture.meshes if mesh.crop == name]
        for place, mesh in enumerate(sorted(meshes, key=lambda m: not issubclass(m.kind, Leaf))):
            trace = _organs(mesh, number, mesh.plant % every == 0)
            traces.append(trace.update(showlegend=place == 0))
        roots = result.roots[name]
        there = (roots.time <= np.float32(picture.root_time[name])) & (
            roots.plant[roots.root] % every == 0
        )
        drawn = _thinned(roots, there, MOST_ROOT_SEGMENTS // len(names))
        if drawn.sum() < there.sum():
            notes.append(f"The finest roots of {name} are thinned for display.")
        colour = palette.cycle(palette.ROOTS, number)
        traces += _root_traces(roots, drawn, f"{palette.label(name)} roots", colour)
    return traces


def _ground(size: list[float]) -> Any:
    x, y = np.array([[0, 1, 1, 0], [0, 0, 1, 1]]) * np.array(size)[:, None]
    faces = {"i": [0, 0], "j": [1, 2], "k": [2, 3]}
    return go.Mesh3d(
        x=x, y=y, z=0 * x, **faces, color=palette.SOIL_SURFACE, opacity=0.35, hoverinfo="skip"
    )


def _colours(kind: type, crop: int) -> tuple[str, str]:
    """When young and when mature."""
    by_kind = {
        Leaf: (palette.cycle(palette.LEAVES, crop), palette.FADED_LEAF),
        Internode: (palette.STEM, palette.STEM),
        Seed: (palette.STEM, palette.STEM),
        Flower: (palette.FLOWER, palette.FLOWER),
        Fruit: (palette.GREEN_FRUIT, palette.RIPE_FRUIT),
    }
    matches = (colours for base, colours in by_kind.items() if issubclass(kind, base))
    return next(matches, (palette.OTHER_ORGAN, palette.OTHER_ORGAN))


def _organs(mesh: Mesh, crop: int, shown: Any) -> Any:
    triangles = mesh.triangles[shown]
    points, corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    i, j, k = corners.astype(np.uint32).reshape(-1, 3).T
    young, mature = _colours(mesh.kind, crop)
    return go.Mesh3d(
        **dict(zip("xyz", points.T, strict=True)),
        i=i,
        j=j,
        k=k,
        intensity=(255 * mesh.maturity[shown]).astype(np.uint8).repeat(triangles.shape[1]),
        intensitymode="cell",
        colorscale=[[0, young], [1, mature]],
        cmin=0,
        cmax=255,
        showscale=False,
        flatshading=True,
        lighting=_LIGHTING,
        name=palette.label(mesh.crop),
        legendgroup=f"shoot {crop}",
        hoverinfo="name",
    )


def _thinned(roots: Roots, there: Any, most: int) -> Any:
    """Whole roots, lowest orders first, so that every root drawn has its parent."""
    counts = np.bincount(roots.root, there, len(roots))
    spread_evenly = np.arange(len(roots)) * 0.6180339887 % 1
    ranking = np.lexsort((spread_evenly, roots.order))
    kept = np.zeros(len(roots), bool)
    kept[ranking[np.cumsum(counts[ranking]) <= most]] = True
    return there & kept[roots.root]


def _root_traces(roots: Roots, drawn: Any, name: str, colour: str) -> list[Any]:
    wider_than_a_line = np.abs(roots.segments).max(initial=0) / 300
    thick = drawn & (roots.radius > max(_THICK_ROOT, wider_than_a_line))
    traces = [_root_lines(roots, drawn, name, colour)]
    if 0 < thick.sum() <= MOST_ROOT_SEGMENTS // 10:
        traces.append(_root_tubes(roots, thick).update(color=colour, name=name))
    return [trace.update(legendgroup=name) for trace in traces]


def _root_tubes(roots: Roots, drawn: Any, sides: int = 10) -> Any:
    segments = roots.segments[drawn]
    axis = segments[:, 1] - segments[:, 0]
    first = np.cross(axis, (0.8, 0.59, 0.11))  # askew, so that no root is parallel to it
    across = np.stack([first, np.cross(axis, first)], axis=1)
    across /= np.linalg.norm(across, axis=2, keepdims=True) + 1e-30
    turn = 2 * np.pi * np.arange(sides) / sides
    ring = roots.radius[drawn, None, None] * np.column_stack([np.cos(turn), np.sin(turn)]) @ across
    overlapping = segments + 0.3 * np.stack([-axis, axis], axis=1)  # closes the gaps at bends
    points = (overlapping[:, :, None] + ring[:, None]).reshape(-1, 3).astype(np.float32)
    here, beside = np.arange(sides), np.roll(np.arange(sides), -1)
    faces = np.hstack([(here, beside, here + sides), (beside, beside + sides, here + sides)])
    corners = (faces[:, None] + 2 * sides * np.arange(len(axis))[:, None]).reshape(3, -1)
    return go.Mesh3d(
        **dict(zip("xyzijk", (*points.T, *corners.astype(np.uint32)), strict=True)),
        lighting=_LIGHTING | {"vertexnormalsepsilon": 0},
        hoverinfo="name",
    )


def _root_lines(roots: Roots, drawn: Any, name: str, colour: str) -> Any:
    """One line for each root, with a gap after it."""
    segments = roots.segments[drawn].astype(np.float32)
    root = roots.root[drawn]
    is_last = np.diff(root, append=-1) != 0
    points = np.concatenate([segments, np.full((len(root), 1, 3), np.nan, np.float32)], axis=1)
    points = points[np.column_stack([np.ones(len(root), bool), is_last, is_last])]
    return go.Scatter3d(
        **dict(zip("xyz", points.T, strict=True)),
        mode="lines",
        line={"color": colour, "width": 1.5},
        name=name,
        hoverinfo="name",
    )
