"""The course of the season, crop by crop."""

from typing import Any

import plotly.graph_objects as go

from fspm.simulation.result import Result
from fspm.view import palette

_PARTS = {"shoot": "solid", "root": "dot", "yield": "dash", "storage": "dashdot"}


def season_charts(result: Result) -> dict[str, go.Figure]:
    """Figures by their heading."""
    width, length = result.summary["field_size_m"]
    weight, leaf_area = (
        chart("Dry weight (g per m² of field)"),
        chart("m² of leaf per m² of field"),
    )
    ratio, uptake = chart("Source / sink"), chart("mmol per m² of field")
    ratio.add_hline(y=1, line={"color": "grey", "width": 1})
    for number, (name, own) in enumerate(result.plants.groupby("species", sort=False)):
        crop, colour = palette.label(name), palette.cycle(palette.SERIES, number)
        totals = own.groupby("date").sum(numeric_only=True) / (width * length)
        for part, dash in _PARTS.items():
            if part == "root" or totals[f"{part}_g_per_plant"].any():
                _line(weight, totals[f"{part}_g_per_plant"], f"{crop} {part}", colour, dash)
        _line(leaf_area, totals["leaf_area_m2_per_plant"], crop, colour)
        growing = own[own["stage"].isin(["vegetative", "flowering", "fruiting"])]
        _line(ratio, growing.groupby("date")["source_sink_ratio"].mean(), crop, colour)
        _line(uptake, 1000 * totals["phosphorus_uptake_mol_per_plant_day"].cumsum(), crop, colour)
    of_shoots = {"Leaf area index": leaf_area, "Source/sink ratio": ratio}
    if not result.plants["leaf_area_m2_per_plant"].any():
        of_shoots = {}
    return {"Dry weight": weight, **of_shoots, "Phosphate taken up": uptake}


def chart(axis_title: str, x_title: str | None = None) -> go.Figure:
    return go.Figure(
        layout={
            "template": "plotly_white",
            "height": 340,
            "margin": {"l": 60, "r": 200, "t": 35, "b": 40},
            "showlegend": True,
            "xaxis": {"title": x_title} if x_title else {"title": "Date", "type": "date"},
            "yaxis": {"title": axis_title, "rangemode": "tozero"},
        }
    )


def _line(figure: go.Figure, series: Any, name: str, colour: str, dash: str = "solid") -> None:
    figure.add_scatter(
        x=list(series.index),
        y=series.to_numpy(),
        name=name,
        mode="lines" if len(series) > 1 else "markers",
        line={"color": colour, "dash": dash},
    )
