"""The train graph: shafts, the wheels fixed to them, and the meshes between wheels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from epicycle.profiles import Gear, Pair
from epicycle.profiles.bevel import BevelGear
from epicycle.profiles.outline import Point

from .findings import InputError, suggestion
from .settings import Mounting

FRAME = "frame"
"""The shaft that never turns."""

Form: TypeAlias = Literal["cylindrical", "rack", "bevel", "worm"]


@dataclass(frozen=True, kw_only=True)
class Shaft:
    """A rigid body that turns on an axis fixed in `carrier`.

    Its angle and speed are absolute while its axis is parallel to the carrier's,
    and relative to the carrier when it is tilted.
    """

    name: str
    group: str
    """The name that repeated planets share."""
    carrier: str = FRAME
    position: Point = (0.0, 0.0)
    height: float = 0.0
    """Of a tilted axis, where it crosses `position`."""
    tilt: float = 0.0
    azimuth: float = 0.0
    """The direction in which the axis is tilted."""
    phase: float = 0.0
    """Its angle when the train is at rest."""


@dataclass(frozen=True, kw_only=True)
class Wheel:
    """A gear fixed to a shaft."""

    name: str
    group: str
    shaft: str
    gear: Gear
    form: Form = "cylindrical"
    spans: tuple[tuple[float, float], ...]
    """From and to which height it works; a long planet works in two planes."""
    stage: int = 0
    herringbone: bool = False
    clocking: float = 0.0
    """Degrees that it is turned on its shaft."""
    mounting: Mounting
    material: str | None = None
    length: int = 0
    """The teeth that a rack really has."""
    bevel: BevelGear | None = None
    flipped: bool = False
    """A bevel gear on the far side of its apex."""

    @property
    def teeth(self) -> int:
        return self.length or int(self.gear.teeth)

    @property
    def bottom(self) -> float:
        return self.spans[0][0]

    @property
    def top(self) -> float:
        return self.spans[-1][1]

    def turn(self, height: float) -> float:
        """Radians by which its section at `height` is turned on its shaft."""
        if self.herringbone:
            run = sum(max(min(height - low, high - height), 0.0) for low, high in self.spans)
        else:
            run = height - self.bottom
        return float(np.radians(self.clocking) + self.gear.twist * run)


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """Two wheels whose axes both stand still in `carrier`. Only the second may be a ring."""

    wheels: tuple[str, str]
    carrier: str
    sign: int
    """+1 where the wheels turn against each other, -1 where they turn the same way."""
    backlash: float
    efficiency: float | None = None

    @property
    def name(self) -> str:
        return "/".join(self.wheels)


@dataclass(frozen=True, kw_only=True)
class State:
    """One way to drive a train: its ports, and the brakes and clutches that are closed."""

    name: str = "default"
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    hold: tuple[str, ...] = ()
    join: tuple[tuple[str, str], ...] = ()
    speeds: Mapping[str, float] = field(default_factory=dict)
    accelerations: Mapping[str, float] = field(default_factory=dict)
    torques: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Graph:
    """All of a train that decides how it moves."""

    shafts: Mapping[str, Shaft]
    """Each after its carrier. The frame is not listed."""
    wheels: Mapping[str, Wheel]
    meshes: tuple[Mesh, ...]
    states: tuple[State, ...] = (State(),)
    couplings: tuple[tuple[str, str], ...] = ()
    """Shafts that always turn alike though their axes differ."""

    def state(self, name: str | None) -> State:
        """The state called `name`, or the first."""
        for state in self.states:
            if name in (None, state.name):
                return state
        names = (state.name for state in self.states)
        raise InputError(f"state: there is no {name!r}. {suggestion(str(name), names)}")

    @cached_property
    def carriers(self) -> frozenset[str]:
        return frozenset(shaft.carrier for shaft in self.shafts.values()) - {FRAME}

    @cached_property
    def _wheels_by_shaft(self) -> dict[str, list[Wheel]]:
        found: dict[str, list[Wheel]] = {}
        for wheel in sorted(self.wheels.values(), key=lambda wheel: wheel.bottom):
            found.setdefault(wheel.shaft, []).append(wheel)
        return found

    def wheels_on(self, shaft: str) -> list[Wheel]:
        """From the bottom up."""
        return self._wheels_by_shaft.get(shaft, [])

    def slides(self, shaft: str) -> bool:
        return any(wheel.form == "rack" for wheel in self.wheels_on(shaft))

    def mates(self, mesh: Mesh) -> tuple[Wheel, Wheel]:
        return self.wheels[mesh.wheels[0]], self.wheels[mesh.wheels[1]]

    def center(self, wheel: Wheel, carrier: str) -> Point:
        """Where the wheel's axis stands in `carrier`, which it rides on or is coaxial with."""
        shaft = self.shafts.get(wheel.shaft)
        return shaft.position if shaft and shaft.carrier == carrier else (0.0, 0.0)

    def line_of_centers(self, mesh: Mesh) -> Point:
        """From the second wheel's axis to the first's, in the mesh's carrier."""
        (x, y), (mate_x, mate_y) = (self.center(wheel, mesh.carrier) for wheel in self.mates(mesh))
        return x - mate_x, y - mate_y

    def pair(self, mesh: Mesh) -> Pair:
        """The mesh's gears as they stand; for bevel gears, their virtual spur gears."""
        first, second = self.mates(mesh)
        if first.bevel and second.bevel:
            return first.bevel.virtual_pair(second.bevel)
        distance = float(np.hypot(*self.line_of_centers(mesh)))
        return Pair(pinion=first.gear, wheel=second.gear, distance=distance)

    def face(self, mesh: Mesh) -> tuple[float, float]:
        """The heights between which the two wheels touch."""
        first, second = self.mates(mesh)
        return max(first.bottom, second.bottom), min(first.top, second.top)

    def run(self, mesh: Mesh) -> float:
        """The width over which the teeth touch in one hand."""
        low, high = self.face(mesh)
        return (high - low) / (2 if self.mates(mesh)[0].herringbone else 1)

    def group(self, mesh: Mesh) -> tuple[str, str]:
        """What repeats of this mesh have in common."""
        first, second = self.mates(mesh)
        return first.group, second.group

    @cached_property
    def distinct_wheels(self) -> tuple[Wheel, ...]:
        """The first of each group."""
        first: dict[str, Wheel] = {}
        return tuple(w for w in self.wheels.values() if first.setdefault(w.group, w) is w)

    @cached_property
    def distinct_meshes(self) -> tuple[Mesh, ...]:
        """The first of each group."""
        first: dict[tuple[str, str], Mesh] = {}
        return tuple(m for m in self.meshes if first.setdefault(self.group(m), m) is m)

    def relative(self, shaft: str, carrier: str) -> dict[str, int]:
        """A shaft's speed as seen from `carrier`, as coefficients of shaft speeds."""
        if shaft == carrier:
            return {}
        own = self.shafts.get(shaft)
        tilted = own is not None and own.tilt != 0 and own.carrier == carrier
        terms = {shaft: 1} if tilted else {shaft: 1, carrier: -1}
        terms.pop(FRAME, None)
        return terms

    def sides(self, mesh: Mesh) -> tuple[dict[str, int], dict[str, int]]:
        """The two terms of z_a (w_a - w_c) ± z_b (w_b - w_c) = 0."""
        first, second = (
            {
                shaft: share * sign * int(wheel.gear.teeth)
                for shaft, share in self.relative(wheel.shaft, mesh.carrier).items()
            }
            for wheel, sign in zip(self.mates(mesh), (1, mesh.sign), strict=True)
        )
        return first, second

    def equation(self, mesh: Mesh) -> dict[str, int]:
        """The mesh's equation in speeds, and in angles modulo one pitch."""
        first, second = self.sides(mesh)
        terms = {shaft: first.get(shaft, 0) + second.get(shaft, 0) for shaft in first | second}
        return {shaft: value for shaft, value in terms.items() if value}
