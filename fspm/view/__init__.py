"""Pictures, the viewer, the report and the output files. Names are imported when first used."""

from typing import TYPE_CHECKING

from fspm.core.lazy import on_first_use

if TYPE_CHECKING:
    from fspm.view.diagram import draw_graph
    from fspm.view.exporting import export
    from fspm.view.fits import plot_fit
    from fspm.view.interactive import show
    from fspm.view.sections import soil_section
    from fspm.view.stills import animate, render

__all__ = ["animate", "draw_graph", "export", "plot_fit", "render", "show", "soil_section"]

_HOMES = {
    "diagram": ("draw_graph",),
    "exporting": ("export",),
    "fits": ("plot_fit",),
    "interactive": ("show",),
    "sections": ("soil_section",),
    "stills": ("animate", "render"),
}
__getattr__, __dir__ = on_first_use(__name__, __all__, _HOMES)
