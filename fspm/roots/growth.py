"""Kernels that bring all growing tips to a given time, and say what that would cost."""

import math
from typing import Any

import numpy as np

from fspm.core.jit import kernel, lean_kernel, parallel_kernel, prange
from fspm.core.vectors import moved
from fspm.roots import tips as life
from fspm.roots.records import AXIS, NOTHING, PIECE, SEGMENT, Rules, Surroundings
from fspm.roots.steering import steer
from fspm.soil.grid import SoilGrid

LANES = 8
"""Tips are shared among this many lanes, whatever the threads, which fixes the output's order"""
NEXT_TIP, PIECES, LATERALS, FINISHED = COUNTERS = range(4)
_EARLY = 1e-6
"""Days; a tip that is due this soon after a step is looked at, whatever the rounding"""
_RUNS_PER_LANE = 4
"""Lanes take turns at runs of neighbouring tips, which are read fastest one after the other"""


@lean_kernel
def _describe(piece: Any, tip: Any, kind: Any, length: float, time: float) -> None:
    """The stretch from the last node to where the root has that `length`."""
    start = (tip.x, tip.y, tip.z)
    piece.x0, piece.y0, piece.z0 = start
    piece.x1, piece.y1, piece.z1 = moved(start, (tip.hx, tip.hy, tip.hz), length - tip.node)
    piece.z1 = min(piece.z1, 0.0)  # rounding must not lift it out of the soil
    piece.radius = life.radius_at(tip, kind, (tip.node + length) / 2)
    piece.time, piece.death = time, tip.birth + tip.life_span
    piece.axis, piece.plant = tip.axis, tip.plant


@lean_kernel
def _lay_segment(piece: Any, tip: Any, kind: Any) -> None:
    _describe(piece, tip, kind, tip.length, tip.clock)
    tip.x, tip.y, tip.z = piece.x1, piece.y1, piece.z1
    tip.node = tip.target = tip.length
    tip.segments += 1


@lean_kernel
def _advance(
    tip: Any,
    until: float,
    rules: Rules,
    world: Surroundings,
    stack: Any,
    pieces: Any,
    laterals: Any,
    progress: Any,
) -> float:
    """Bring one tip to `until`, and return the time up to which it will merely elongate.

    That is 0 if it cannot be foreseen, and -1 if the output filled up before `until`.
    """
    kind, free = rules.kinds[tip.type], tip.allowance == math.inf
    if tip.length == 0:
        if tip.clock >= until or tip.allowance == 0:
            tip.clock = max(tip.clock, until)
            return tip.clock if free else 0.0
        tip.birth = tip.clock
    death = tip.birth + tip.life_span
    while not tip.done:
        if progress[PIECES] == len(pieces) or progress[LATERALS] == len(laterals):
            return -1.0
        if life.at_branch_point(tip):
            progress[LATERALS] += life.branch(tip, rules, world, laterals[progress[LATERALS]])
            continue
        if tip.target == tip.node:
            tip.target = life.next_node(tip, kind)
            if tip.target <= tip.node or not steer(kind, tip, world, stack, tip.target - tip.node):
                tip.done = True
                break

        speed, days = life.speed_of(tip, kind, world), min(until, death) - tip.clock
        reach = min(life.length_after(tip, kind, speed, max(days, 0.0)), tip.allowance)
        if reach >= tip.target - 1e-13:
            tip.clock += min(life.days_to_reach(tip, kind, speed, tip.target), days)
            tip.length = tip.target
        else:
            tip.length, tip.clock = max(reach, tip.length), min(until, death)
            tip.done = death <= until
            if not tip.done:
                arrival = tip.clock + life.days_to_reach(tip, kind, speed, tip.target)
                steady = kind.elongation_to == NOTHING and not world.richness.size
                return min(arrival, death) if free and steady else 0.0
            if tip.length == tip.node:
                break
        _lay_segment(pieces[progress[PIECES]], tip, kind)
        progress[PIECES] += 1
    progress[FINISHED] += 1
    return math.inf


@kernel
def _advance_lane(
    tips: Any,
    due: Any,
    lane: int,
    until: float,
    rules: Rules,
    world: Surroundings,
    pieces: Any,
    laterals: Any,
    shared_progress: Any,
) -> None:
    stack = np.empty(len(world.container))
    progress = np.zeros(len(shared_progress), np.int64)
    run = len(tips) // (LANES * _RUNS_PER_LANE) + 1
    i = max(shared_progress[NEXT_TIP], lane * run)
    run_end = i - i % run + run
    while i < len(tips):
        if due[i] <= until + _EARLY:
            next_event = _advance(tips[i], until, rules, world, stack, pieces, laterals, progress)
            if next_event < 0:
                break
            due[i] = next_event
        i += 1
        if i == run_end:
            i, run_end = i + (LANES - 1) * run, run_end + LANES * run
    progress[NEXT_TIP] = i
    for entry in range(len(progress)):
        shared_progress[entry] = progress[entry]


@parallel_kernel
def advance(
    tips: Any,
    due: Any,
    until: float,
    rules: Rules,
    world: Surroundings,
    pieces: Any,
    laterals: Any,
    progress: Any,
) -> None:
    """Grow until all tips are there or a lane's `pieces` or `laterals` are full.

    A tip is passed by until it is `due`, so a step costs the segments that it completes.
    """
    # A parallel loop cannot take tuples that hold tuples and arrays.
    kinds, successors = rules
    (p_corner, p_cell, p_shape, p_wraps), phosphate = world.phosphate_grid, world.phosphate
    (w_corner, w_cell, w_shape, w_wraps), water = world.water_grid, world.water
    scales, container, objective = world.scales, world.container, world.objective
    nitrate, richness = world.nitrate, world.richness
    for lane in prange(LANES):
        p_grid = SoilGrid(p_corner, p_cell, p_shape, p_wraps)
        w_grid = SoilGrid(w_corner, w_cell, w_shape, w_wraps)
        _advance_lane(
            tips,
            due,
            np.int64(lane),
            until,
            Rules(kinds, successors),
            Surroundings(
                p_grid, phosphate, nitrate, richness, w_grid, water, scales, container, objective
            ),
            pieces[lane],
            laterals[lane],
            progress[lane],
        )


@kernel
def gather(lanes: Any, progress: Any, column: int) -> Any:
    """The filled part of each lane's output, end to end."""
    together = np.empty(progress[:, column].sum(), lanes.dtype)
    count = 0
    for lane in range(LANES):
        for i in range(progress[lane, column]):
            together[count] = lanes[lane, i]
            count += 1
    return together


@kernel
def drop_finished(tips: Any, due: Any) -> int:
    """Fill the places of finished tips from the end, and return how many are left."""
    count, i = len(tips), 0
    while i < count:
        if due[i] == math.inf:
            count -= 1
            tips[i], due[i] = tips[count], due[count]
        else:
            i += 1
    return count


@kernel
def unfinished_pieces(tips: Any, rules: Rules, now: float) -> Any:
    pieces = np.empty(len(tips), PIECE)
    count = 0
    for tip in tips:
        kind, length = rules.kinds[tip.type], tip.length
        if length and tip.clock < now and not tip.done:  # it was passed by
            length = life.length_after(tip, kind, tip.rate, now - tip.clock)
        if length > tip.node + 1e-12:
            _describe(pieces[count], tip, kind, length, now)
            count += 1
    return pieces[:count]


@parallel_kernel
def _wish(tips: Any, kinds: Any, until: float, speeds: Any, gains: Any, volumes: Any) -> None:
    for i in prange(len(tips)):
        tip = tips[i]
        kind = kinds[tip.type]
        death = (tip.birth if tip.length else tip.clock) + tip.life_span
        days = min(until, death) - tip.clock
        gains[i] = life.length_after(tip, kind, speeds[i], days) - tip.length if days > 0 else 0.0
        volumes[i] = math.pi * life.radius_at(tip, kind, tip.node) ** 2 * gains[i]


@kernel
def _speeds(tips: Any, kinds: Any, world: Surroundings) -> Any:
    speeds = np.empty(len(tips))
    for i in range(len(tips)):
        speeds[i] = life.speed_of(tips[i], kinds[tips[i].type], world)
    return speeds


def wishes(tips: Any, rules: Rules, world: Surroundings, until: float) -> tuple[Any, Any]:
    """The length that each tip would gain by `until`, and at most what volume that is."""
    gains, volumes = np.empty(len(tips)), np.empty(len(tips))
    _wish(tips, rules.kinds, until, _speeds(tips, rules.kinds, world), gains, volumes)
    return gains, volumes


@kernel
def ration(tips: Any, gains: Any, shares: Any, days: float) -> None:
    """Allow each tip its plant's share of its gain; a waiting one is put off in proportion."""
    for i in range(len(tips)):
        tip = tips[i]
        tip.allowance = tip.length + shares[tip.plant] * gains[i]
        if tip.length == 0 and gains[i] == 0:
            tip.clock += (1 - shares[tip.plant]) * days


@kernel
def begin_primaries(tips: Any, kinds: Any, cones: Any) -> None:
    for i in range(len(tips)):
        life.begin(tips[i], kinds[tips[i].type], tips[i].key, (0.0, 0.0, -1.0), cones[i])


@kernel
def to_segments(pieces: Any) -> Any:
    segments = np.empty(len(pieces), SEGMENT)
    for i in range(len(pieces)):
        piece, segment = pieces[i], segments[i]
        segment.x, segment.y, segment.z = piece.x1, piece.y1, piece.z1
        segment.time, segment.radius, segment.axis = piece.time, piece.radius, piece.axis
    return segments


@kernel
def enrol(tips: Any, first_number: int) -> Any:
    """Number new tips, and return their lasting records."""
    axes = np.empty(len(tips), AXIS)
    for i in range(len(tips)):
        tip, axis = tips[i], axes[i]
        tip.axis = first_number + i
        axis.key, axis.plant, axis.type, axis.order = tip.key, tip.plant, tip.type, tip.order
        axis.parent, axis.parent_segment = tip.parent, tip.parent_segment
        axis.birth, axis.life_span = tip.clock, tip.life_span
    return axes


@kernel
def place_tips(tips: Any, store: Any, first: int) -> None:
    """numpy copies records field by field, which is many times slower."""
    for i in range(len(tips)):
        store[first + i] = tips[i]
