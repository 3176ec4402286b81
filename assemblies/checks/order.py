"""An order in which every part slides or screws into place, found by taking the train apart.

Taking a part out never blocks another, so any part that is free may go next.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from manifold3d import JoinType

from epicycle.profiles.involute import Array

from ..graph import Train
from ..graph.findings import Code, Finding, Severity, listed, stated
from ..graph.motion import rigid
from ..hardware.inventory import parts
from ..parts.body import Part
from .scene import Scene, overlap
from .slicing import heights

# What people would rather take off first.
_PREFERENCE = (
    "steel",
    "housing",
    "carrier",
    "second ring",
    "planet",
    "second planet",
    "ring",
    "second sun",
    "sun",
    "motor",
)


Unit = tuple[Part, ...]
"""Parts that move together."""


class Move(NamedTuple):
    """The way out: a direction, and for a screw motion the radians turned per mm."""

    direction: tuple[float, float, float]
    twist: float = 0.0

    def __str__(self) -> str:
        if abs(self.direction[2]) < 1 - 1e-9:
            return "push in from the side"
        return (
            f"{'screw' if self.twist else 'slide'} in from "
            f"{'above' if self.direction[2] > 0 else 'below'}"
        )


class Step(NamedTuple):
    part: str
    action: str


@dataclass(frozen=True)
class Order:
    steps: tuple[Step, ...]
    stuck: tuple[str, ...]
    """Parts that hold each other captive."""
    from_below: frozenset[str] = frozenset()
    """Parts that go in along the axis, upward."""


class _Bench:
    def __init__(self, train: Train) -> None:
        # Parts that block each other do so by far more than this, and coarse slices are quick.
        module = min(train.modules)
        self.tolerance = max(train.tolerance, min(module / 40, 0.05))
        self.scene = Scene(replace(train, tolerance=self.tolerance))
        self._slices: dict[tuple[Part, bool], list[tuple[float, Any]]] = {}
        self._blocks: dict[tuple[Part, Move, Part], bool] = {}

    def moves(self, part: Part, *, sideways: bool) -> Iterator[Move]:
        matrix = self.scene.matrices[part]
        if not sideways:
            twists = [0.0]
            for wheel in map(self.scene.train.wheels.__getitem__, part.wheels):
                if wheel.gear.twist and not self.scene.train.slides(wheel.shaft):
                    twists += (
                        [wheel.gear.twist, -wheel.gear.twist]
                        if wheel.herringbone
                        else [wheel.gear.twist]
                    )
            yield from (
                Move((0.0, 0.0, side), float(twist)) for side in (1.0, -1.0) for twist in twists
            )
        elif abs(matrix[2, 2]) < 1 - 1e-9:
            yield from (
                Move((side * matrix[0, 2], side * matrix[1, 2], side * matrix[2, 2]))
                for side in (1, -1)
            )
        elif part.wheels:
            outward = np.angle(complex(*matrix[:2, 3]))
            yield from (
                Move((side * float(np.cos(outward)), side * float(np.sin(outward)), 0.0))
                for side in (1, -1)
            )

    def blocks(self, part: Part, move: Move, other: Part) -> bool:
        if (part, move, other) not in self._blocks:
            along = abs(move.direction[2]) == 1 and self._upright(part, other)
            self._blocks[part, move, other] = (
                self._blocks_along if along else self._blocks_stepping
            )(part, move, other)
        return self._blocks[part, move, other]

    def _upright(self, *both: Part) -> bool:
        return all(map(self.scene.is_upright, both))

    def _sliced(self, part: Part, *, shrunk: bool) -> list[tuple[float, Any]]:
        if (part, shrunk) not in self._slices:
            if shrunk:
                found = [
                    (z, shape.offset(-2 * self.tolerance, JoinType.Miter))
                    for z, shape in self._sliced(part, shrunk=False)
                ]
            else:
                lift = self.scene.matrices[part][2, 3]
                found = [
                    (z + lift, self.scene.solid(part).slice(z + lift)) for z in heights(part.body)
                ]
            self._slices[part, shrunk] = found
        return self._slices[part, shrunk]

    def _blocks_along(self, part: Part, move: Move, other: Part) -> bool:
        """Each slice of the part has to pass every slice of the other that lies ahead of it."""
        one, two = self.scene.boxes[part], self.scene.boxes[other]
        if not move.twist and np.any(np.maximum(one[0] - two[1], two[0] - one[1])[:2] > 0):
            return False
        x, y = self.scene.matrices[part][:2, 3]
        for z, shape in self._sliced(part, shrunk=True):
            for level, obstacle in self._sliced(other, shrunk=False):
                if (level - z) * move.direction[2] > 0:
                    turned, angle = shape, np.degrees(move.twist * (level - z))
                    if move.twist:
                        turned = shape.translate((-x, -y)).rotate(angle).translate((x, y))
                    if (turned ^ obstacle).area() > self.tolerance**2:
                        return True
        return False

    def _blocks_stepping(self, part: Part, move: Move, other: Part) -> bool:
        """Step the solid along, finely at first while teeth are still engaged."""
        one, two, direction = (
            self.scene.boxes[part],
            self.scene.boxes[other],
            np.array(move.direction),
        )
        module = min(self.scene.train.modules)
        stride = max(module, min(np.min(one[1] - one[0]), np.min(two[1] - two[0])) / 2)
        far = np.linalg.norm(np.maximum(one[1], two[1]) - np.minimum(one[0], two[0]))
        for distance in (
            *(module * np.array([1.0, 0.4, 1.8, 2.8])),
            *np.arange(4 * module, far, stride),
        ):
            box = one + distance * direction
            near = np.all(np.maximum(box[0] - two[1], two[0] - box[1]) < 0)
            if near and (move.twist or self._hits(part, distance * direction, other)):
                return True
        return False

    def _hits(self, part: Part, shift: Array, other: Part) -> bool:
        if not self._upright(part, other):
            return (
                overlap(self.scene.solid(part, rigid(*shift)), self.scene.solid(other))[0]
                > self.tolerance
            )
        low, high = self.scene.boxes[other][:, 2]
        levels = [
            (z, shape, self.scene.solid(other).slice)
            for z, shape in self._sliced(part, shrunk=True)
            if low < z < high
        ]
        low, high = self.scene.boxes[part][:, 2]
        return any(
            (shape.translate(shift[:2]) ^ cut(z)).area() > self.tolerance**2
            for z, shape, cut in levels
        ) or any(
            (self.scene.solid(part).slice(z).translate(shift[:2]) ^ shape).area()
            > self.tolerance**2
            for z, shape in self._sliced(other, shrunk=True)
            if low < z < high
        )


def _plainly_captive(train: Train) -> tuple[str, ...]:
    """Herringbone planets all around a sun, in a whole ring: the common case needs no search."""
    for ring in train.wheels.values():
        around = [wheel.name for wheel in train.wheels.values() if wheel.stage == ring.stage]
        planets = sum(ring.name in mesh.wheels for mesh in train.meshes)
        if (
            ring.gear.internal
            and ring.herringbone
            and not train.fit.split_ring
            and 3 <= planets < len(around) - 1
        ):
            return tuple(part.name for part in parts(train) if part.wheels.keys() & set(around))
    return ()


@lru_cache(maxsize=8)
def assembly_order(train: Train) -> Order:
    stuck = _plainly_captive(train)
    return Order((), stuck) if stuck else take_apart(train)


def take_apart(train: Train) -> Order:
    """The motor is screwed to its plate first, and from then on they move as one."""
    bench = _Bench(train)
    boxes = bench.scene.boxes
    ordered = sorted(boxes, key=lambda part: _preference(part, boxes[part]))
    base = tuple(part for part in ordered if part.on_base)
    motor = tuple(part for part in base if part.name in ("motor", "motor_shaft"))
    first = _take_apart(bench, [*((part,) for part in base if part not in motor), motor])
    rest = _take_apart(bench, [*((part,) for part in ordered if not part.on_base), base])
    below = first.from_below | rest.from_below
    if base and not rest.stuck and rest.steps[0].part == _name(base):
        return Order(first.steps + rest.steps[1:], first.stuck, below)
    steps = [
        step._replace(action=f"with the motor on it, {step.action}")
        if base and step.part == _name(base)
        else step
        for step in rest.steps
    ]
    if base and steps:
        steps[0] = steps[0]._replace(action="set the motor aside, and start again with this")
    return Order((*first.steps, *steps), first.stuck + rest.stuck, below)


def _preference(part: Part, box: Array) -> tuple[float, int]:
    return -round(box[1, 2], 3), _PREFERENCE.index(part.role)


def _name(unit: Unit) -> str:
    """A unit goes by its plate, or else by its motor."""
    return min(unit, key=lambda part: (part.role != "housing", part.role != "motor")).name


def _take_apart(bench: _Bench, units: list[Unit]) -> Order:
    left, moves = [unit for unit in units if unit], dict[str, Move]()

    def is_free(unit: Unit, move: Move) -> bool:
        others = [part for other in left if other is not unit for part in other]
        others.sort(key=lambda part: bench.scene.box_gap(unit[0], part))  # the likeliest first
        return not any(bench.blocks(part, move, other) for other in others for part in unit)

    while len(left) > 1:
        ways = (
            (unit, move)
            for sideways, upward in ((False, True), (False, False), (True, None))
            for unit in left
            for move in bench.moves(unit[0], sideways=sideways)
            if upward in (None, move.direction[2] > 0) and is_free(unit, move)
        )
        if (way := next(ways, None)) is None:
            return Order((), tuple(map(_name, left)))
        left.remove(way[0])
        moves[_name(way[0])] = way[1]
    steps = [Step(_name(unit), "start with it") for unit in left]
    steps += [Step(name, str(move)) for name, move in reversed(moves.items())]
    below = frozenset(name for name, move in moves.items() if move.direction[2] < 1e-9 - 1)
    return Order(tuple(steps), (), below)


def order_findings(train: Train, order: Order) -> list[Finding]:
    if not order.stuck or train.fit.in_place:
        return []
    message = (
        f"{listed(order.stuck)} hold each other captive, so they cannot be put together from "
        "separate parts."
    )
    # Without any of these, the export may be a model to go on with, and not parts to make.
    to_be_made = train.hardware or train.fit.split_ring or train.fit.process
    severity = Severity.ERROR if to_be_made else Severity.WARNING
    return [stated(severity, Code.ASSEMBLY, message, *order.stuck)]
