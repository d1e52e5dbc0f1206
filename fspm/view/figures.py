"""matplotlib figures that show in a notebook without pyplot."""

import io

from matplotlib.figure import Figure


class Plot(Figure):
    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", metadata={"Software": None})
        return buffer.getvalue()
