"""The soil's daily table as charts."""

import pandas as pd
import plotly.graph_objects as go


def soil_charts(soil: pd.DataFrame) -> dict[str, go.Figure]:
    return {}
