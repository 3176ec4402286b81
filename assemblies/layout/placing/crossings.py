"""Placing the axes that meet, or that pass each other, and the gears along them.

Each such mesh fixes one block against another, but for two turns and two slides. Those are chosen
to close any loops, then to keep the gears apart, and then to keep the train small.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ...graph import FRAME, Mesh, MountedGear, Train
from ...graph.findings import Code, Finding, error, figures, listed, warning
from ...graph.rigid import rigid, seen_from
from ..scheme import Scheme
from .arrangement import Arrangement, Blocks
from .nesting import Attempt

QUARTERS = (0.0, 90.0, 180.0, 270.0)
MOST_SLIDES = 80
SLACK = 1e-3
"""The amount by which a loop of meshes may fail to close, in modules and in degrees."""


class _AxisPair(NamedTuple):
    """How a mesh's second axis stands to its first."""

    angle: float
    distance: float
    heights: tuple[float, float]
    """The height on each axis at which the two are nearest, mm."""


def _axis_pair(arrangement: Arrangement, first: MountedGear, second: MountedGear) -> _AxisPair:
    between = seen_from(arrangement.frame(first.shaft), arrangement.frame(second.shaft))
    origin, axis = between[:3, 3], between[:3, 2]
    sine = float(np.hypot(*axis[:2]))
    if sine < 1e-9:
        return _AxisPair(0.0 if axis[2] > 0 else 180.0, float(np.hypot(*origin[:2])), (0.0, 0.0))
    along = -float(origin[:2] @ axis[:2]) / sine**2
    passing = float(origin[0] * axis[1] - origin[1] * axis[0]) / sine
    angle = float(np.degrees(np.arctan2(sine, axis[2])))
    if abs(passing) > SLACK * first.toothing.module:
        angle = float(np.copysign(angle, passing))
    return _AxisPair(angle, abs(passing), (float(origin[2] + along * axis[2]), along))


def _loop_fault(arrangement: Arrangement, mesh: Mesh) -> str:
    """Return why a mesh does not fit the axes that other meshes have placed, or "" if it does."""
    train = arrangement.blocks.train
    gears, wanted = train.mates(mesh), train.geometry(mesh).crossing
    axes, slack = _axis_pair(arrangement, *gears), SLACK * gears[0].toothing.module
    assert wanted
    if abs(abs(axes.angle) - abs(wanted.angle)) > SLACK:
        actual, meant = figures(abs(axes.angle), abs(wanted.angle))
        return f"stand at {actual}° to each other, and are cut for {meant}°"
    if abs(axes.distance - wanted.distance) > slack:
        actual, meant = figures(axes.distance, wanted.distance)
        return f"stand {actual} mm apart, and are cut for {meant} mm"
    if abs(axes.angle - wanted.angle) > SLACK:
        return "would turn against the way that their other meshes drive them"
    for gear, height in zip(gears, axes.heights, strict=True):
        if abs(off := gear.crossing_height + arrangement.lifts[gear.name] - height) > slack:
            return f"cross {abs(off):.3f} mm from where {gear.name} lies for its other mate"
    return ""


def _with_loops(arrangement: Arrangement, meshes: list[Mesh]) -> Arrangement:
    """Lift the gears of each mesh whose two axes are placed to where those axes cross."""
    train = arrangement.blocks.train
    for gears in map(train.mates, meshes):
        if all(arrangement.is_placed(gear.shaft) for gear in gears):
            heights = _axis_pair(arrangement, *gears).heights
            for gear, height in zip(gears, heights, strict=True):
                if gear.name not in arrangement.lifts:
                    arrangement = arrangement.with_lift(gear.name, height - gear.crossing_height)
    return arrangement


class _Joining:
    """The ways to join the block of the gear `new` to its mate `old`, whose axis is placed."""

    def __init__(self, start: Arrangement, mesh: Mesh, meshes: list[Mesh]) -> None:
        self.start, self.meshes, self.blocks = start, meshes, start.blocks
        train = self.blocks.train
        self.old, self.new = sorted(train.mates(mesh), key=lambda g: not start.is_placed(g.shaft))
        self.block, crossing = self.blocks.number[self.new.shaft], train.geometry(mesh).crossing
        assert crossing
        self.crossing = crossing

    def arranged(self, turns: tuple[float, float], lifts: tuple[float, float]) -> Arrangement:
        old, new = self.old, self.new
        placed = self.start.with_lift(old.name, lifts[0]).with_lift(new.name, lifts[1])
        frame = placed.crossing_frame(old) @ rigid(turn=turns[0]) @ self.crossing.matrix
        frame = frame @ rigid(z=-new.crossing_height - lifts[1], turn=turns[1])
        pose = frame @ np.linalg.inv(self.blocks.upright[new.shaft])
        return _with_loops(placed.posed(self.block, pose), self.meshes)

    def _neighbors(self, gear: MountedGear) -> list[tuple[float, float]]:
        """Return the bottom and top of each gear that already lies on this gear's axis."""
        blocks, arrangement = self.blocks, self.start.posed(self.block, np.eye(4))
        return [
            arrangement.span(other)
            for other in blocks.train.gears.values()
            if other.name in arrangement.lifts
            and (other.shaft == gear.shaft or blocks.scheme.are_coaxial(other.shaft, gear.shaft))
        ]

    def _starts(self, gear: MountedGear) -> list[tuple[float, float]]:
        """Return lifts that put a gear just past its neighbors, each with a step away from them."""
        if gear.name in self.start.lifts or not (spans := self._neighbors(gear)):
            return [(self.start.lifts.get(gear.name, 0.0), 0.0)]
        (low, high), step = self.blocks.sweeps[gear.name].heights, float(gear.toothing.module)
        above, below = max(top for _, top in spans) - low, min(bottom for bottom, _ in spans) - high
        return [(above + step, step), (below - step, -step)]

    def _slid(
        self, turns: tuple[float, float], starts: tuple[tuple[float, float], ...], largest: float
    ) -> tuple[Arrangement, int]:
        """Slide the two gears out along their shafts until that helps no more, or the train is over
        the `largest` size. Return the arrangement, and how many collisions are left."""
        (first, first_step), (second, second_step) = starts
        for tries in range(MOST_SLIDES):
            arrangement = self.arranged(turns, (first, second))
            newcomers = arrangement.lifts.keys() - self.start.lifts.keys()
            collisions = list(arrangement.collisions(newcomers))
            # Gears that lie at the crossing stay there, whichever way the blocks slide.
            behind = [g for both in collisions for g in both if g.name != self.old.name]
            of_old = any(gear.name in self.start.lifts for gear in behind)
            of_new = any(gear.name in newcomers and gear.parallel for gear in behind)
            steps = first_step * of_old, second_step * of_new
            if not any(steps) or arrangement.size() > largest:
                break
            first = first + steps[0] * (1 + tries // 4)
            second = second + steps[1] * (1 + tries // 4)
        return arrangement, len(collisions)

    def _is_axisymmetric(self) -> bool:
        """Whether it makes no difference in which direction from the old gear the new one lies."""
        scheme, shafts, axis = self.blocks.scheme, self.blocks.train.shafts, self.old.shaft
        placed = (shaft for shaft in shafts.values() if self.start.is_placed(shaft.name))
        axes = (s.name if s.tilt or s.carrier == FRAME else s.carrier for s in placed)
        return not shafts[axis].tilt and all(scheme.are_coaxial(axis, other) for other in axes)

    def _turns(self) -> Iterator[tuple[float, float]]:
        given = self.blocks.scheme.shafts[self.new.shaft].direction
        around = (given or 0.0,) if given is not None or self._is_axisymmetric() else QUARTERS
        return product(around, QUARTERS if len(self.blocks.members[self.block]) > 1 else (0.0,))

    def _faults(self, arrangement: Arrangement) -> int:
        mates = self.blocks.train.mates
        shafts = self.blocks.members[self.block]
        closed = (m for m in self.meshes if all(arrangement.is_placed(g.shaft) for g in mates(m)))
        faults = sum(bool(_loop_fault(arrangement, mesh)) for mesh in closed)
        return faults + sum(_has_other_tilt(arrangement, name) for name in shafts)

    def best(self) -> Arrangement:
        if not self.blocks.scheme.draft.is_general:
            lift = self.start.lifts.get(self.old.name, 0.0)
            return self.arranged(next(self._turns()), (lift, 0.0))
        starts = list(product(self._starts(self.old), self._starts(self.new)))
        lifts = (starts[0][0][0], starts[0][1][0])
        faults = {turns: self._faults(self.arranged(turns, lifts)) for turns in self._turns()}
        fitting = (turns for turns in faults if faults[turns] == min(faults.values()))
        best, least = self.start, (np.inf, np.inf)
        for turns, each in product(fitting, starts):
            arrangement, collisions = self._slid(turns, each, np.inf if least[0] else least[1])
            if (cost := (collisions, round(arrangement.size(), 3))) < least:
                best, least = arrangement, cost
        return best


def _has_other_tilt(arrangement: Arrangement, name: str) -> bool:
    """Whether the shaft has come to stand at another tilt than the one in the draft."""
    drafted = arrangement.blocks.train.shafts[name]
    if not drafted.tilt or not (drafted.carrier == FRAME or arrangement.is_placed(drafted.carrier)):
        return False
    return abs(arrangement.shaft(name).tilt - drafted.tilt) > SLACK


def _with_next_block(arrangement: Arrangement) -> Arrangement:
    """Place the next block that no mesh places: as it is drafted, and clear of all else."""
    blocks, shafts = arrangement.blocks, arrangement.blocks.train.shafts.values()
    waiting = [shaft for shaft in shafts if not arrangement.is_placed(shaft.name)]
    ready = (s for s in waiting if s.carrier == FRAME or arrangement.is_placed(s.carrier))
    shaft = min(ready, key=lambda shaft: shaft.tilt > 0)
    pose = arrangement.frame(shaft.carrier) @ rigid(tilt=shaft.tilt)
    step = 0.0 if shaft.carrier != FRAME else float(min(blocks.train.modules))
    for tries in range(MOST_SLIDES if arrangement.lifts and blocks.scheme.draft.is_general else 0):
        posed = arrangement.posed(blocks.number[shaft.name], pose)
        if not (step and any(posed.collisions(posed.lifts.keys() - arrangement.lifts.keys()))):
            break
        pose = rigid(z=step * (1 + tries)) @ pose
    return arrangement.posed(blocks.number[shaft.name], pose)


def _arranged(scheme: Scheme, train: Train) -> Arrangement:
    arrangement = Arrangement(Blocks(scheme, train))
    meshes = [mesh for mesh in train.meshes if not mesh.parallel]
    while len(arrangement.poses) < len(arrangement.blocks.members):
        sides = {m: [arrangement.is_placed(g.shaft) for g in train.mates(m)] for m in meshes}
        half_placed = (mesh for mesh in meshes if any(sides[mesh]) and not all(sides[mesh]))
        if mesh := next(half_placed, None):
            arrangement = _Joining(arrangement, mesh, meshes).best()
        else:
            arrangement = _with_loops(_with_next_block(arrangement), meshes)
    return arrangement


def _findings(arrangement: Arrangement) -> Iterator[Finding]:
    scheme, train = arrangement.blocks.scheme, arrangement.blocks.train
    for mesh in (mesh for mesh in train.meshes if not mesh.parallel):
        if (fault := _loop_fault(arrangement, mesh)) and not train.geometry(mesh).misfit():
            message = f"The axes of {listed(mesh.gears)} {fault}."
            remedy = "Give their shafts a tilt or a direction that fits, or change a tooth count."
            yield error(
                Code.CENTER_DISTANCE, message, *mesh.gears, remedy=remedy, parameters=("shafts",)
            )
    for name, draft in scheme.shafts.items():
        shaft = arrangement.shaft(name)
        is_moved = draft.position and not np.allclose(draft.position, shaft.position, atol=SLACK)
        if is_moved or _has_other_tilt(arrangement, name):
            x, y = shaft.position
            message = (
                f"Its meshes put {name} at x = {x:.3f} and y = {y:.3f} mm with a tilt of "
                f"{shaft.tilt:.4g}°, which is not as it was given."
            )
            remedy = "Leave its position and tilt open, and give its direction."
            yield warning(
                Code.POSITION_CHOSEN, message, name, remedy=remedy, parameters=("shafts",)
            )


def with_crossings(scheme: Scheme, train: Train) -> Attempt:
    """Put the train's blocks together, with a finding for each mesh that does not fit."""
    is_upright = all(mesh.parallel for mesh in train.meshes) and not train.is_tilted
    if is_upright or not train.buildable:
        return Attempt(train, ())
    arrangement = _arranged(scheme, train)
    whole = replace(arrangement.train(), notes=(*train.notes, *_findings(arrangement)))
    collisions = arrangement.collisions(train.gears if scheme.draft.is_general else ())
    return Attempt(whole, [both for both in collisions if not any(g.parallel for g in both)])
