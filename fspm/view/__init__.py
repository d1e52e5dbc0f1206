"""Pictures, the viewer, the report and the output files. Names are imported when first used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fspm.view.diagram import draw_graph
    from fspm.view.exporting import export
    from fspm.view.fits import plot_fit
    from fspm.view.interactive import show
    from fspm.view.sections import soil_section
    from fspm.view.stills import animate, render

__all__ = ["animate", "draw_graph", "export", "plot_fit", "render", "show", "soil_section"]

_HOMES = {
    "animate": "stills",
    "draw_graph": "diagram",
    "export": "exporting",
    "plot_fit": "fits",
    "render": "stills",
    "show": "interactive",
    "soil_section": "sections",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"fspm.view.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'fspm.view' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
