"""One HTML file that needs no network."""

from html import escape
from typing import Any

from plotly.offline import get_plotlyjs

from fspm.roots.geometry import Roots
from fspm.simulation.result import Result
from fspm.view.charts import season_charts
from fspm.view.overview import balance_line, overview
from fspm.view.scene import roots_figure, stand_figure

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse }
th, td { padding: .15rem 1rem; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
.note { color: #555; font-size: .9rem }
"""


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
        *map(_note, [setting, *summary["notes"]]),
        _table(overview(summary)),
        _note(balance_line(summary)),
        "<h2>The stand</h2>",
        _note(" ".join([hint, *thinning])),
        _figure(stand, "stand"),
    ]
    for number, (heading, chart) in enumerate(season_charts(result).items()):
        body += [f"<h2>{heading}</h2>", _figure(chart, f"chart-{number}")]
    return _page(inputs["name"], "run", body)


def roots_html(roots: Roots, title: str) -> str:
    figure, notes = roots_figure(roots)
    body = [f"<h1>{escape(title)}</h1>", *map(_note, notes), _figure(figure, "roots")]
    return _page(title, "roots", body)


def _page(title: str, command: str, body: list[str]) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta name="generator" content="fspm {command}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head><body>\n" + "\n".join(body) + "\n</body></html>\n"
    )


def _note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def _table(rows: list[list[str]]) -> str:
    def line(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return "<table>" + line(rows[0], "th") + "".join(line(r, "td") for r in rows[1:]) + "</table>"


def _figure(figure: Any, name: str) -> str:
    return figure.to_html(
        full_html=False,
        include_plotlyjs=False,
        div_id=name,
        default_height=figure.layout.height,
        config={"displaylogo": False},
    )
