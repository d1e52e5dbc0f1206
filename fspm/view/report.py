"""One HTML file that needs no network."""

from html import escape

from fspm.roots.geometry import Roots
from fspm.simulation.result import Result
from fspm.view.charts import season_charts
from fspm.view.overview import balance_line, overview
from fspm.view.page import figure, note, page, table
from fspm.view.plotly_scene import roots_figure, stand_figure


def report_html(result: Result) -> str:
    summary, inputs = result.summary, result.summary["inputs"]
    stand, thinning = stand_figure(result)
    width, length = summary["field_size_m"]
    setting = (
        f"{summary['days']} days from {inputs['start']} on {width:g} m × {length:g} m. "
        f"Weather: {inputs['weather']}. Seed {summary['seed']}, fspm {summary['version']}."
    )
    when = "The buttons show the day of about the greatest leaf area, and the last day. "
    hint = when * (len(result.pictures) > 1) + "Drag to turn; click the legend to hide a part."
    body = [
        f"<h1>{escape(inputs['name'])}</h1>",
        f"<p>{escape(inputs['description'])}</p>",
        *map(note, [setting, *summary["notes"]]),
        table(overview(summary)),
        note(balance_line(summary)),
        "<h2>The stand</h2>",
        note(" ".join([hint, *thinning])),
        figure(stand, "stand"),
    ]
    for number, (heading, chart) in enumerate(season_charts(result).items()):
        body += [f"<h2>{heading}</h2>", figure(chart, f"chart-{number}")]
    return page(inputs["name"], "run", body)


def roots_html(roots: Roots, title: str) -> str:
    chart, notes = roots_figure(roots)
    body = [f"<h1>{escape(title)}</h1>", *map(note, notes), figure(chart, "roots")]
    return page(title, "roots", body)
