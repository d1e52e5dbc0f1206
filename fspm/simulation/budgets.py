"""Nothing is created or lost: each budget compares flows and stocks that were kept apart."""

from collections.abc import Sequence
from typing import NamedTuple

from fspm.plant.crop import Crop
from fspm.simulation.canopy import Canopy
from fspm.simulation.ground import Ground


class Budget(NamedTuple):
    """Totals for the whole field since the start."""

    unit: str
    inputs: dict[str, float]
    fates: dict[str, float]

    @property
    def error(self) -> float:
        """Relative to the larger side."""
        came, went = sum(self.inputs.values()), sum(self.fates.values())
        return abs(came - went) / max(came, went) if came != went else 0.0


def budgets(crops: Sequence[Crop], canopy: Canopy, ground: Ground) -> dict[str, Budget]:
    def total(name: str) -> float:
        return float(sum(getattr(crop.plants, name).sum() for crop in crops))

    def light(column: int, band: str) -> Budget:
        fates = {
            "plants": total(f"absorbed_{band}"),
            "soil": float(canopy.to_soil[column]),
            "escaped": float(canopy.escaped[column]),
        }
        return Budget("MJ", {"incoming": float(canopy.incoming[column])}, fates)

    return {
        "carbon": Budget(
            "g CH2O",
            {
                "seed": total("sown"),
                "photosynthesis": total("assimilated"),
                "supplied": total("supplied"),
            },
            {
                "organs": total("dry_weight"),
                "shed": total("shed_weight") - total("cut_weight"),
                "cut": total("cut_weight"),
                "pools": total("assimilates") + total("storage"),
                "maintenance_respiration": total("maintenance_respired"),
                "growth_respiration": total("growth_respired"),
            },
        ),
        **{
            "light" if b == "par" else f"light_{b}": light(i, b) for i, b in enumerate(canopy.bands)
        },
        "phosphorus": Budget(
            "mol P",
            {"soil_at_start": ground.initial_phosphorus},
            {"soil": ground.phosphate.amount, "plants": total("phosphorus")},
        ),
    }
