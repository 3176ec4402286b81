"""Mass, inertia and size. A motor is left out, and a print is taken to be solid."""

from math import pi
from typing import NamedTuple

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized

from ..catalog.bearing_ratings import rating
from ..catalog.bearings import bearing_size
from ..graph import Train
from ..graph.motion import placements, pose
from ..graph.rigid import seen_from, transformed
from ..hardware.links import Support
from ..parts.body import Body, cylinder, hole
from ..parts.part import Part, PartKind
from ..parts.rings import ring_radius
from ..parts.wall_body import WallBody
from .balance.material_map import MaterialMap
from .balance.operation import Operation

TOLERANCE = 0.002
"""The chord error of the triangles that are summed, in modules, or in mm below module 1."""
BRASS = 8.5
"""The density of brass inserts, g/cm³."""
NUDGE = 0.01
"""The angle by which the fastest shaft is turned to see how each part moves, degrees."""


class OuterSize(NamedTuple):
    """The outer size of the parts that are made, mm."""

    diameter: float
    """The diameter around the main axis or, without one, around the train's middle, mm."""
    sides: tuple[float, float, float]


def _tolerance(train: Train) -> float:
    return TOLERANCE * max(float(min(train.modules)), 1.0)


@memoized
def _moments(body: Body, tolerance: float) -> Array:
    return body.moments(tolerance)


@memoized
def _masses(material_map: MaterialMap) -> list[tuple[Part, float, Array]]:
    """Return each part with its mass in kg, and the moments of what turns with its shaft."""
    tolerance, found = _tolerance(material_map.train), []
    supports = {link.part: link for link in material_map.links if isinstance(link, Support)}
    for part in (part for part in material_map.parts.values() if part.kind is not PartKind.MOTOR):
        is_insert = part.kind is PartKind.INSERT
        density = BRASS if is_insert else material_map.material(part.name).density
        own = 1e-6 * density * _moments(part.body, tolerance)
        mass = float(own[3, 3])
        if part.designation and part.kind is PartKind.BEARING:
            size, support = bearing_size(part.designation), supports.get(part.name)
            mass = rating(size).mass / 1000
            own = own * mass / own[3, 3]
            if (
                support and not material_map.parts[support.against].gears
            ):  # its outer race stands still
                race = cylinder(size.abutment, 0, size.width), hole(size.bore, 0, size.width)
                own = 1e-6 * density * _moments(WallBody(race), tolerance)
        found.append((part, mass, own))
    return found


def mass(material_map: MaterialMap) -> float | None:
    is_known = material_map.duty.materials and material_map.box
    return sum(each for _, each, _ in _masses(material_map)) if is_known else None


class MassProperties(NamedTuple):
    """The mass of a rigid body in kg, its center in mm, and its inertia about that in kg·m²."""

    mass: float
    center_of_mass: Array
    inertia: Array

    @classmethod
    def of(cls, moments: Array) -> "MassProperties":
        """Return them from the integral of p pᵀ dm, for p = (x, y, z, 1) in mm."""
        mass, center = float(moments[3, 3]), moments[:3, 3] / moments[3, 3]
        spread = 1e-6 * (moments[:3, :3] - mass * np.outer(center, center))
        return cls(mass, center, np.trace(spread) * np.eye(3) - spread)

    @property
    def moments(self) -> Array:
        """The integral that `of` takes."""
        center, moments = np.append(self.center_of_mass, 1.0), np.zeros((4, 4))
        moments[:3, :3] = 1e6 * (np.trace(self.inertia) / 2 * np.eye(3) - self.inertia)
        return np.asarray(moments + self.mass * np.outer(center, center))


def _whole(material_map: MaterialMap, part: Part, mass: float) -> Array:
    volume = _moments(part.body, _tolerance(material_map.train))
    return np.asarray(volume * mass / volume[3, 3])


def of_parts(material_map: MaterialMap) -> dict[str, MassProperties]:
    """Return each part's, as the train stands at rest. None are known without materials."""
    if not (material_map.duty.materials and material_map.box):
        return {}
    shafts, found = placements(material_map.train, pose(material_map.train)), {}
    for part, mass, _ in _masses(material_map):
        matrix = shafts[part.shaft] @ part.location
        found[part.name] = MassProperties.of(matrix @ _whole(material_map, part, mass) @ matrix.T)
    return found


def of_shafts(material_map: MaterialMap) -> dict[str, MassProperties]:
    """Return those of all that moves with each shaft, in its own frame. A shaft may have none."""
    shafts, sums = placements(material_map.train, pose(material_map.train)), dict[str, Array]()
    seats = {k.part: k.against for k in material_map.links if isinstance(k, Support) and k.bearing}
    for part, mass, turning in _masses(material_map):
        # The rest of a bearing stays in its seat.
        seat = material_map.parts.get(seats.get(part.name, ""), part).shaft
        rest = _whole(material_map, part, mass) - turning
        for shaft, share in ((part.shaft, turning), (seat, rest)):
            matrix = seen_from(shafts[shaft], shafts[part.shaft] @ part.location)
            sums[shaft] = sums.get(shaft, 0.0) + matrix @ share @ matrix.T
    return {shaft: MassProperties.of(each) for shaft, each in sums.items() if each[3, 3] > 1e-12}


def inertia(operation: Operation) -> float | None:
    """Return the inertia at the only input, from all parts' kinetic energy, kg·m² (rack: kg)."""
    material_map, train, inputs = operation.material_map, operation.train, operation.state.inputs
    if not (material_map.duty.materials and material_map.box) or len(inputs) != 1:
        return None
    rates = {name: float(rate) for name, rate in operation.motion.rates({inputs[0]: 1.0}).items()}
    step, rest = NUDGE / max(map(abs, rates.values())), pose(train)
    behind, ahead = (
        placements(train, {name: rest[name] + way * step * rate for name, rate in rates.items()})
        for way in (-0.5, 0.5)
    )
    energy = 0.0
    for part, _, own in _masses(material_map):
        velocity = (ahead[part.shaft] - behind[part.shaft]) @ part.location / np.radians(step)
        energy += np.trace(velocity @ own @ velocity.T)
    return float(energy / (train.shafts[inputs[0]].slide_radius or 1000) ** 2)


def _part_circles(material_map: MaterialMap) -> Array:
    """Return rows of x, y, z and a radius, whose hull holds every part that is made."""
    train, rows = material_map.train, []
    shafts, tolerance = placements(train, pose(train)), 5 * _tolerance(train)
    for part in (part for part in material_map.parts.values() if part.bought is None):
        matrix = shafts[part.shaft] @ part.location
        points = transformed(part.body.outer_points(tolerance), matrix)
        rows.append(np.column_stack([points, np.zeros(len(points))]))
    return np.concatenate(rows)


def _gear_circles(train: Train) -> Array:
    """Return rows of x, y, z and a radius, whose hull holds the bare gears, drawing nothing."""
    rows = []
    for gear in train.gears.values():
        shaft, toothing = train.shafts[gear.shaft], gear.toothing
        radius = ring_radius(gear, train.allowances) if toothing.internal else gear.outer_radius
        rows += [(*shaft.position, z, radius) for z in (gear.bottom, gear.top)]
    return np.array(rows)


@memoized
def size_of(material_map: MaterialMap) -> OuterSize | None:
    train = material_map.train
    is_plain = (g.planar and not g.slides and not g.mounting.has_hub for g in train.gears.values())
    if (
        not (train.is_tilted or train.hardware or train.own_parts)
        and train.buildable
        and all(is_plain)
    ):
        circles = _gear_circles(train)
    elif material_map.box:
        circles = _part_circles(material_map)
    else:
        return None
    x, y, z, radius = np.ascontiguousarray(circles.T)
    low = np.array([np.min(x - radius), np.min(y - radius), z.min()])
    high = np.array([np.max(x + radius), np.max(y + radius), z.max()])
    middle = np.zeros(2) if train.carriers else (low + high)[:2] / 2
    reach = np.hypot(x - middle[0], y - middle[1]) + radius
    return OuterSize(float(2 * reach.max()), tuple((high - low).tolist()))


def surface_of(material_map: MaterialMap) -> float:
    """Return a housing's surface, mm², taken as that of the largest cylinder inside its box."""
    size = size_of(material_map)
    assert size
    diameter = min(size.sides[:2])
    return pi * diameter * (size.sides[2] + diameter / 2)
