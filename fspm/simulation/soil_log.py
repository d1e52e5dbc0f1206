"""The soil's stocks and flows on every day, per m² of the field."""

from datetime import date
from typing import Any

import pandas as pd

from fspm.simulation.budgets import nutrient_budget, water_budget
from fspm.simulation.ground import Ground

_STOCKS = ("soil", "plants")


class SoilLog:
    """It follows the budgets of what the soil simulates."""

    def __init__(self) -> None:
        self._days: list[dict[str, Any]] = []
        self._yesterday: dict[str, float] = {}

    def record(self, ground: Ground, day: int, today: date) -> None:
        books = [("water", "mm", 1000, water_budget(ground))] if ground.water else []
        books += [(name, "mol_m2", 1, nutrient_budget(ground, name)) for name in ground.nutrients]
        row: dict[str, Any] = {"date": today.isoformat(), "day": day + 1}
        for name, unit, factor, budget in books:
            for term, total in (budget.inputs | budget.fates).items():
                amount = factor * total / ground.grid.area
                if term in _STOCKS:
                    row[f"{name}_in_{term}_{unit}"] = amount
                elif term != "soil_at_start":
                    column = (
                        f"{term}_{unit}_day" if name == "water" else f"{name}_{term}_{unit}_day"
                    )
                    row[column] = amount - self._yesterday.get(column, 0.0)
                    self._yesterday[column] = amount
        self._days.append(row)

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._days)
