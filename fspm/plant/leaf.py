"""The leaf: its blade, its ageing and its photosynthesis."""

from typing import Any

import numpy as np

from fspm.core.table import Field
from fspm.physiology.air import Air
from fspm.plant import meshes
from fspm.plant.organ import Phytomeric
from fspm.plant.step import Step

ASSIMILATE_PER_CO2 = 30.026e-6
"""g of CH₂O per µmol"""
_FOLDED = 0.25
"""Share of its angle and curvature with which a leaf appears"""
_PETIOLE_THICKNESS = 0.025
"""Relative to the blade's length"""


class Leaf(Phytomeric):
    area = Field("m^2", "One-sided blade area")
    daily_light = Field("mol/m^2/day", "Photons absorbed per blade area on the latest day")
    tilt = Field("rad", "Random part of its angle from the stem", output=False)
    twist = Field("rad", "Turn of the blade about its midrib", output=False)

    @property
    def parameters(self) -> Any:
        return self.species.leaf

    def vigour(self) -> Any:
        """Its activity relative to that of a young leaf; at zero it is shed."""
        left = 1 - self.age / self.parameters.life_span(self.node)
        return np.clip(left / self.parameters.senescence, 0.0, 1.0)

    def maintenance(self, air: Air) -> Any:
        return super().maintenance(air) * self.vigour()

    def photosynthesis(self, step: Step) -> Any:
        """Summed over the step's hours and over the sunlit and shaded parts of the blade."""
        light = self._table.owner.light
        fixed = light.fixed_per_area(np.atleast_1d(self.id), self.species.photosynthesis, step)
        traced_area = np.minimum(self.area, light.area_of(self.id))  # less, if it was just cut
        return ASSIMILATE_PER_CO2 * fixed.reshape(np.shape(self.id)) * traced_area * self.vigour()

    def unfolded(self) -> Any:
        return _FOLDED + (1 - _FOLDED) * self.parameters.growth.share(self.age)

    def update(self, step: Step) -> None:
        own = self.parameters
        self.area = self.dry_weight * own.specific_area(self.node)
        fill = meshes.blade_outline(own.sections, own.widest).sum() / own.sections
        blade = np.sqrt(self.area / own.leaflets * own.slenderness / fill)
        self.length, self.diameter = blade * (1 + own.petiole), blade / own.slenderness
        self.pitch = (own.angle(self.node) + self.tilt) * self.unfolded()

    def triangles(self) -> Any:
        """The blade, whose area is `area`. The petiole is in `petiole_triangles`."""
        own = self.parameters
        heading, side, base = np.atleast_2d(self.heading, self.side, self.base)
        blade = np.atleast_1d(self.length / (1 + own.petiole))
        unfolded = np.atleast_1d(self.unfolded())
        outwards = heading[:, :2] + 1e-6 * side[:, :2]
        elevation = np.arcsin(heading[:, 2].clip(-1, 1)) - own.droop * unfolded
        return meshes.blades(
            starts=np.asarray(base + heading * (blade * own.petiole)[:, None]),
            outwards=np.arctan2(outwards[:, 1], outwards[:, 0]),
            bends=np.column_stack([elevation, own.curvature * unfolded, np.atleast_1d(self.twist)]),
            lengths=blade,
            areas=np.array(self.area, ndmin=1),
            outline=meshes.blade_outline(own.sections, own.widest),
            slenderness=own.slenderness,
            leaflets=own.leaflets,
        )

    def petiole_triangles(self) -> Any:
        """The stalk, which shades but does not photosynthesise."""
        petiole = self.parameters.petiole
        if not petiole:
            return np.empty((len(self), 0, 3, 3))
        blade = self.length / (1 + petiole)
        return meshes.solid(self, meshes.TUBE, 3, blade * petiole, blade * _PETIOLE_THICKNESS)
