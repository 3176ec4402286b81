"""A solid described by its walls. Triangles and B-rep solids are both built from this.

Walls never cross, so the flat faces follow from how their ends nest, and no boolean is needed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Outline, Point, circle
from epicycle.profiles.wall import LEVEL, Station, Wall

THINNEST = 0.01
"""A round wall that its neighbors leave no room for gets this diameter, and a finding later."""


def prism(
    outline: Outline,
    bottom: float,
    top: float,
    *,
    at: Point = (0.0, 0.0),
    angle: float = 0.0,
    hole: bool = False,
    name: str = "",
    mark: bool = False,
) -> Wall:
    stations = tuple(
        Station(z=float(z), outline=outline, angle=angle, offset=at) for z in (bottom, top)
    )
    return Wall(stations=stations, hole=hole, name=name, mark=mark)


def cylinder(
    diameter: float, bottom: float, top: float, at: Point = (0.0, 0.0), name: str = ""
) -> Wall:
    return prism(circle(max(diameter, THINNEST)), bottom, top, at=at, name=name)


def hole(
    diameter: float, bottom: float, top: float, at: Point = (0.0, 0.0), name: str = ""
) -> Wall:
    return prism(circle(max(diameter, THINNEST)), bottom, top, at=at, hole=True, name=name)


@dataclass(frozen=True, kw_only=True)
class Drill:
    """A round hole along a radius: the one feature that needs a boolean."""

    diameter: float
    z: float
    direction: float
    """Degrees about Z."""
    start: float
    end: float


class End(NamedTuple):
    """The bottom (0) or top (-1) of a body's wall."""

    wall: int
    station: int


class Cap(NamedTuple):
    """A flat face."""

    z: float
    faces_up: bool
    outer: End
    inner: list[End]


@dataclass(frozen=True, eq=False)
class Body:
    walls: tuple[Wall, ...]
    drills: tuple[Drill, ...] = ()

    def plus(self, *walls: Wall) -> Self:
        return type(self)(self.walls + walls, self.drills)

    @cached_property
    def levels(self) -> list[float]:
        """Heights at which a wall starts or ends."""
        heights = sorted(z for wall in self.walls for z in (wall.bottom, wall.top))
        return heights[:1] + [upper for lower, upper in pairwise(heights) if upper - lower > LEVEL]

    @cached_property
    def caps(self) -> list[Cap]:
        return [cap for z in self.levels for cap in self._caps_at(z)]

    def _caps_at(self, z: float) -> Iterator[Cap]:
        def station(end: End) -> Station:
            return self.walls[end.wall].stations[end.station]

        ends = [
            end
            for index in range(len(self.walls))
            for end in (End(index, 0), End(index, -1))
            if abs(station(end).z - z) <= LEVEL
        ]

        def encloses(other: End, end: End) -> bool:
            return other != end and contains(station(other).polygon, station(end).polygon[0])

        around = {end: [other for other in ends if encloses(other, end)] for end in ends}
        for end in ends:
            # Material that ends here faces up; material that starts here, down.
            facing = sum(
                (1 if loop.station else -1) * (-1 if self.walls[loop.wall].hole else 1)
                for loop in (end, *around[end])
            )
            if facing:
                inner = [
                    other
                    for other in ends
                    if end in around[other] and len(around[other]) == len(around[end]) + 1
                ]
                yield Cap(z, facing > 0, end, inner)


def contains(polygon: Array, point: Array) -> bool:
    start, end = polygon - point, np.roll(polygon, -1, axis=0) - point
    crosses = (start[:, 1] > 0) != (end[:, 1] > 0)
    side = (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) * (end[:, 1] - start[:, 1])
    return bool(np.count_nonzero(crosses & (side > 0)) % 2)


COLORS = {
    "sun": "#e9b23c",
    "second sun": "#e07b47",
    "planet": "#4f94cd",
    "second planet": "#57b3a2",
    "ring": "#9aa3ad",
    "second ring": "#a48bc7",
    "carrier": "#6fae6a",
    "housing": "#c9ced4",
    "steel": "#70767d",
    "motor": "#3f4449",
}
"""By a part's role."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Part:
    """A body on a shaft. Parts that are alike share one body."""

    name: str
    shaft: str
    body: Body
    role: str
    """What sort of part it is, which decides its color."""
    group: str = ""
    """The name that its copies share; its own unless it is one."""
    location: Array = field(default_factory=lambda: np.eye(4))
    """In its shaft's frame."""
    wheels: Mapping[str, Wall] = field(default_factory=dict)
    """The train's wheels that it bears."""
    bought: str | None = None
    """What to order; None for a part that is made."""
    upside_down: bool = False
    """It prints best on its top face."""
    on_base: bool = False
    """It is put together with the motor plate before any gear goes in."""
    slides_on: bool = False
    """A bearing: it touches parts that turn against it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "group", self.group or self.name)
