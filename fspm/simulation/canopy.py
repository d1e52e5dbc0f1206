"""One scene for all crops, traced once a day: the sky once, and the sun in every hour."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fspm.core import random
from fspm.light import paths
from fspm.light.scene import Optics, Scene, Tally, Tile
from fspm.light.sky import Dome, dome_of_72, shade
from fspm.plant.crop import Crop
from fspm.plant.leaf import Leaf, LeafLight
from fspm.plant.organ import Organ
from fspm.simulation.scenario import Scenario
from fspm.weather.hours import PAR_SHARE, PHOTONS_PER_JOULE, Hours

_RAYS_PER_PLANT = 4000
_LEAST_RAYS = 100_000
_MJ_PER_WATT_HOUR = 3600e-6


class Surface(NamedTuple):
    """Organs of one class in one crop, and their triangles."""

    crop: Crop
    organs: Any
    triangles: Any
    """(organs, triangles, 3, 3)"""
    is_blade: bool


def surfaces_of(crops: Sequence[Crop]) -> list[Surface]:
    found = []
    for crop in crops:
        for organs in crop.graph.by_class():
            is_leaf = isinstance(organs, Leaf)
            found.append(Surface(crop, organs, np.asarray(organs.triangles()), is_leaf))
            if is_leaf:
                found.append(Surface(crop, organs, organs.petiole_triangles(), False))
    return [surface for surface in found if surface.triangles.size]


class Source(NamedTuple):
    tally: Tally
    strength: Any
    """PAR in each lit hour, in W per unit of the tally's flux"""


class Canopy:
    def __init__(
        self, scenario: Scenario, size: tuple[float, float], crops: Sequence[Crop], weather: Hours
    ) -> None:
        self._scenario, self._crops, self._weather = scenario, crops, weather
        self._tile = Tile(size) if scenario.field.periodic else None
        plants = sum(len(crop.plants) for crop in crops)
        self.rays = scenario.light.rays or max(_RAYS_PER_PLANT * plants, _LEAST_RAYS)
        self._key = random.derive(scenario.seed, "light")
        self._dome = dome_of_72()
        self.incoming = self.to_soil = self.escaped = 0.0
        """MJ of PAR so far. Around a field that stands alone, they cover the ground traced."""

    def illuminate(self, day: int) -> None:
        """Trace today's light, and hand it to the organs."""
        weather = self._weather
        hours = np.arange(24 * day, 24 * day + 24)
        hours = hours[weather.direct[hours] + weather.diffuse[hours] > 0]
        surfaces = surfaces_of(self._crops)
        sources = self._trace(self._scene(surfaces), hours, day)

        counts = [len(surface.organs) for surface in surfaces]
        absorbed = np.zeros(sum(counts) + 2)
        for tally, strength in sources:
            energy = strength.sum() * _MJ_PER_WATT_HOUR
            absorbed += energy * tally.absorbed[:, 0]
            self.incoming += energy * tally.incoming
        self.to_soil += absorbed[paths.GROUND]
        self.escaped += absorbed[paths.SKY]

        blades: dict[Crop, list[tuple[Leaf, Any]]] = {crop: [] for crop in self._crops}
        for crop in self._crops:
            crop.graph.select(Organ).absorbed_par = 0
        for surface, owners in zip(surfaces, _ranges(counts), strict=True):
            crop, organs = surface.crop, surface.organs
            organs.absorbed_par += absorbed[owners]
            crop.plants.absorbed_par += crop.plants.total(organs, absorbed[owners])
            if surface.is_blade:
                blades[crop].append((organs, owners))
        for crop, groups in blades.items():
            crop.light = _leaf_light(crop, groups, sources, hours)

    def _scene(self, surfaces: list[Surface]) -> Scene:
        counts = [len(surface.organs) for surface in surfaces]
        optics = np.zeros((sum(counts), 2))
        triangles, owners = [np.empty((0, 3, 3))], [np.empty(0, int)]
        for surface, rows in zip(surfaces, _ranges(counts), strict=True):
            par = surface.organs.parameters.par
            optics[rows] = par.reflectance, par.transmittance
            triangles.append(surface.triangles.reshape(-1, 3, 3))
            owners.append(rows.repeat(surface.triangles.shape[1]))
        soil = np.array([self._scenario.soil.reflectance])
        return Scene(
            np.concatenate(triangles),
            np.concatenate(owners),
            Optics(optics[:, :1], optics[:, 1:], soil),
            self._tile,
            self._scenario.light.bounces,
        )

    def _trace(self, scene: Scene, hours: Any, day: int) -> list[Source]:
        """Each source gets rays in proportion to its energy."""
        direct = PAR_SHARE * self._weather.direct[hours]
        diffuse = PAR_SHARE * self._weather.diffuse[hours]
        sun = self._weather.sun[hours]
        lights = [(self._sky(sun, diffuse), diffuse)] if diffuse.any() else []
        for hour in np.flatnonzero(direct):
            only_then = np.where(np.arange(len(hours)) == hour, direct, 0.0)
            lights.append((Dome(-sun[hour, None], np.ones(1)), only_then))
        sources = []
        for number, (dome, strength) in enumerate(lights):
            rays = int(self.rays * strength.sum() / (direct + diffuse).sum())
            key = random.derive(self._key, day, number)
            sources.append(
                Source(scene.under_sky(*dome, max(rays, self.rays // 200), key), strength)
            )
        return sources

    def _sky(self, sun: Any, diffuse: Any) -> Dome:
        sky = self._scenario.light.sky
        if sky != "clear":
            return shade(self._dome, sky)
        hourly = [shade(self._dome, sky, position).shares for position in sun]
        return self._dome._replace(shares=np.average(hourly, axis=0, weights=diffuse))


def _ranges(counts: list[int]) -> list[Any]:
    return np.split(np.arange(sum(counts)), np.cumsum(counts[:-1], dtype=int)) if counts else []


def _leaf_light(
    crop: Crop, groups: list[tuple[Leaf, Any]], sources: list[Source], hours: Any
) -> LeafLight:
    """Split each leaf into a shaded part and parts that the sun meets at different angles."""
    if not groups:
        return LeafLight(np.empty(0, int), hours, None, None)
    ids, owners, absorptance = (
        np.concatenate(column)
        for column in zip(
            *(
                (leaves.id, rows, np.full(len(rows), _absorptance(leaves)))
                for leaves, rows in groups
            ),
            strict=True,
        )
    )
    order = np.argsort(ids)
    leaves, owners = Leaf(crop.graph, ids[order]), owners[order]
    photons = PHOTONS_PER_JOULE * absorptance[order]
    blade = np.maximum(leaves.area, 1e-30)

    ppfd, area = np.zeros((2, len(hours), len(leaves), 1 + paths.SUNLIT_CLASSES))
    everywhere = np.zeros((len(hours), len(leaves)))
    for tally, strength in sources:
        lit = np.flatnonzero(strength)
        spread = tally.received[owners, 0]
        if len(tally.sunlit_flux):
            flux, sunlit = tally.sunlit_flux[owners], tally.sunlit_area[owners]
            spread = np.maximum(spread - flux.sum(axis=1), 0)
            area[lit, :, 1:] = sunlit
            beam = photons[:, None] * flux / np.maximum(sunlit, 1e-30)
            ppfd[lit, :, 1:] = strength[lit, None, None] * beam
        everywhere[lit] += strength[lit, None] * (photons * spread / blade)
    ppfd += everywhere[..., None]
    area[..., 0] = leaves.area - area.sum(axis=2)
    leaves.daily_light = 3600e-6 * (ppfd * area).sum(axis=(0, 2)) / blade
    return LeafLight(leaves.id, hours, ppfd, area)


def _absorptance(leaves: Leaf) -> float:
    return 1 - leaves.parameters.par.reflectance - leaves.parameters.par.transmittance
