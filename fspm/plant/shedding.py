"""The cutting rules of FSPM-P: what a plant loses of its own accord."""

import numpy as np

from fspm.core.rules import rule
from fspm.plant.aggregates import DEAD, Plant
from fspm.plant.leaf import Leaf
from fspm.plant.organs import Bud, Flower, Fruit
from fspm.plant.step import Step


@rule(Leaf, during="cutting")
def shed_leaves(leaves: Leaf, step: Step) -> None:
    leaves.where(leaves.vigour() <= 0).remove()


@rule(Fruit, during="cutting")
def drop_fruits(fruits: Fruit, step: Step) -> None:
    fruits.where(fruits.age >= fruits.species.fruit.drop).remove()


@rule(Plant, during="cutting", every="day")
def abort(plants: Plant, step: Step) -> None:
    """The shorter carbon is, the likelier a flower or young fruit is to fall (section 2.11)."""
    carbon = plants.species.carbon
    short = plants.where(plants.active & (plants.source_sink < carbon.abortion_below))
    if not len(short):
        return
    fruits = short.organs(Fruit)
    for weak in (short.organs(Flower), fruits.where(fruits.age < carbon.abortion_age)):
        shortage = 1 - weak.plant.source_sink / carbon.abortion_below
        chance = -np.expm1(-carbon.abortion_rate * shortage * step.duration)
        weak.where(weak.random("abortion", step.day) < chance).remove()


@rule(Plant, during="cutting", every="day")
def starve(plants: Plant, step: Step) -> None:
    """A plant that cannot keep itself up dies; its stems, fruits and roots remain."""
    dying = plants.where(plants.active & (plants.starved_days > plants.species.carbon.survival))
    if len(dying):
        dying.stage = DEAD
        for kind in (Leaf, Flower, Bud):
            dying.organs(kind).remove()
