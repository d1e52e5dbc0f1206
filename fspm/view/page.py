"""The parts of an HTML page that needs no network. All text is escaped here."""

from collections.abc import Sequence
from html import escape
from typing import Any

from plotly.offline import get_plotlyjs

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
  max-width: 66rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
h3 { margin: .8rem 0 0; font-size: 1rem }
nav a { margin-right: 1rem; color: #0072B2; white-space: nowrap }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem 1rem; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
pre { background: #f5f5f5; padding: .6rem; white-space: pre-wrap; font-size: .85rem }
.fspm-viewer { --height: min(680px, 85vh) }
figure { display: inline-block; width: min-content; margin: 0; text-align: center }
figure img { max-width: none }
img { max-width: 100% }
.note { color: #555; font-size: .9rem; margin: .3rem 0 }
.beside { display: flex; flex-wrap: wrap; align-items: center; gap: 0 2rem }
.panels { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr));
  gap: .5rem 2rem }
.panels > div { min-width: 0; break-inside: avoid }
"""


def page(title: str, command: str, body: Sequence[str], *, charts: bool = True) -> str:
    """`body` is HTML. Without `charts` it does without plotly's 5 MB."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta name="generator" content="fspm {command}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{_STYLE}</style>'
        + (f"<script>{get_plotlyjs()}</script>" if charts else "")
        + "</head><body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def heading(text: str, level: int = 2) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the heading."""

    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return "<table>" + line(rows[0], "th") + "".join(line(r, "td") for r in rows[1:]) + "</table>"


def panels(contents: Sequence[str]) -> str:
    """Pieces of HTML side by side."""
    return '<div class="panels">' + "".join(f"<div>{part}</div>" for part in contents) + "</div>"


def figure(chart: Any, name: str) -> str:
    """A plotly figure, whose labels have been through `palette.label`."""
    return chart.to_html(
        full_html=False,
        include_plotlyjs=False,
        div_id=name,
        default_height=chart.layout.height,
        config={"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]]},
    )
