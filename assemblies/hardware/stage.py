"""One set of a train, and the sizes of the carrier around its planets."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from epicycle.profiles.outline import Point, surround

from ..catalog.bearings import bearing_size
from ..catalog.fasteners import PIN_DIAMETERS, SCREWS, Screw, pin_diameter
from ..graph import FRAME, HardwareSettings, MountedGear, Train
from ..graph.bad_input import InputError
from ..parts.gears import gear_parts
from ..parts.hubs import hub_size, mounting_of
from ..parts.part import Part
from .joints.bearings import thrust_faces
from .margins import LEAST_WALL, NESTED, THINNEST_WALL, THRUST_RING, WALL, Gaps

PIN_SHARE = 0.85
"""The thickest pin that is chosen, as a share of its planet's root radius."""
CAM_SHARE = 0.7
"""The diameter of a plain cam that has room, as a share of its disc's root radius."""
SMALL_PIN = 2.0
"""A pin thinner than this breaks easily, mm."""
THICKEST_PIN = 20.0
"""The thickest pin that is chosen, mm. A wider hole could not be bridged."""


class Rider(NamedTuple):
    """A planet on its pin."""

    place: Point
    low: float
    high: float
    """The height of the planet's upper thrust face; `low` is that of its lower one."""
    abutment: float | None
    """The abutment diameter of the planet's bearings, if it has any, mm."""


@dataclass(frozen=True, eq=False)
class Stage:
    train: Train
    hardware: HardwareSettings
    gears: tuple[MountedGear, ...]
    carrier: str

    @cached_property
    def gaps(self) -> Gaps:
        return Gaps(self.train.allowances, self.hardware.axial_gap)

    @cached_property
    def planets(self) -> list[str]:
        """The shafts that need a pin."""
        riding = dict.fromkeys(g.shaft for g in self.gears if not g.toothing.internal)
        return [s for s in riding if self.train.shafts[s].carrier == self.carrier != FRAME]

    @cached_property
    def suns(self) -> list[MountedGear]:
        """The suns from the bottom up."""
        found = (g for g in self.gears if not g.toothing.internal and g.shaft not in self.planets)
        return sorted(found, key=lambda gear: gear.bottom)

    @cached_property
    def rings(self) -> list[MountedGear]:
        return sorted((g for g in self.gears if g.toothing.internal), key=lambda gear: gear.bottom)

    @cached_property
    def is_hypocycloid(self) -> bool:
        """Whether the stage is discs in a ring, which mesh with nothing else."""
        meshes = [mesh for mesh in self.train.meshes if self.train.mates(mesh)[0] in self.gears]
        in_ring = len(self.rings) == 1 and all(self.rings[0].name in m.gears for m in meshes)
        return self.carrier != FRAME and in_ring and not self.suns

    @property
    def module(self) -> float:
        return float(max(gear.toothing.module for gear in self.gears))

    @cached_property
    def planet_parts(self) -> list[Part]:
        return gear_parts(self.train, only=self.planets)

    @cached_property
    def riders(self) -> list[Rider]:
        found = []
        for name in self.planets:
            parts = [part for part in self.planet_parts if part.shaft == name]
            faces = [thrust_faces(self.train, part) for part in parts]
            place = self.train.shafts[name].position
            found.append(Rider(place, faces[0][0], faces[-1][1], faces[0][2]))
        return found

    @cached_property
    def bottom(self) -> float:
        """The bottom of the gears, with the planets' hubs and bearings."""
        hubs = (part.body.levels[0] for part in self.planet_parts)
        return min(*hubs, *(gear.bottom for gear in self.gears), np.inf)

    @cached_property
    def top(self) -> float:
        ends = [part.body.levels[-1] for part in self.planet_parts] + [r.high for r in self.riders]
        for sun in self.suns:
            hub = hub_size(sun.mounting, sun, self.train.allowances)
            ends.append(sun.top + (max(sun.mounting.hub_length or 0.0, 0.0) if hub else 0.0))
        return max(*ends, *(gear.top for gear in self.gears), -np.inf)

    def radius_of(self, planet: str) -> float:
        """Return the radius of the circle around a planet, mm."""
        parts = (part for part in self.planet_parts if part.shaft == planet)
        return max(wall.radius for part in parts for wall in part.body.walls if not wall.hole)

    @property
    def is_centered(self) -> bool:
        """Whether planets all around center the carrier."""
        return surround(np.array([rider.place for rider in self.riders]))

    @cached_property
    def orbits(self) -> list[float]:
        return [float(np.hypot(*self.train.shafts[name].position)) for name in self.planets]

    @cached_property
    def reach(self) -> float:
        """The largest radius that a planet sweeps."""
        return max(a + self.radius_of(s) for a, s in zip(self.orbits, self.planets, strict=True))

    @cached_property
    def inner(self) -> float:
        """The radius that the suns need to pass a plate."""
        central = (sun for sun in self.suns if not any(self.train.shafts[sun.shaft].position))
        tips = (sun.toothing.tip_radius + self.gaps.side for sun in central)
        return float(max(tips, default=0.0))

    @cached_property
    def outer(self) -> float:
        """The largest radius that passes through the rings."""
        tips = (ring.toothing.tip_radius - self.gaps.side for ring in self.rings)
        return float(min(tips, default=self.reach))

    @cached_property
    def pin_room(self) -> float:
        """The distance from the pins' axes to the nearer edge of a plate, mm."""
        return min(min(self.orbits) - self.inner, self.outer - max(self.orbits))

    @cached_property
    def pin(self) -> float:
        gears = [gear for shaft in self.planets for gear in self.train.gears_on(shaft)]
        mounting = mounting_of(gears)
        if self.hardware.pin_diameter:
            return self.hardware.pin_diameter
        if mounting.bearing:
            return bearing_size(mounting.bearing).bore
        if mounting.bore:
            return round(mounting.bore - self.train.allowances.running_gap, 9)
        most = min(PIN_SHARE * min(gear.toothing.root_radius for gear in gears), THICKEST_PIN)
        fitting = (size for size in PIN_DIAMETERS if size <= most and self._has_room(size))
        return max(fitting, default=pin_diameter(0.0))

    def _has_room(self, pin: float) -> bool:
        if self.hardware.pins != "bolt":
            return self.gaps.snug(pin) / 2 + self.gaps.thinnest_wall <= self.pin_room
        screw = SCREWS.get(f"M{pin:g}")
        wall = self.gaps.thinnest_wall
        return bool(screw and self.gaps.counterbore(screw) / 2 + wall <= self.pin_room)

    @property
    def pin_screw(self) -> Screw | None:
        if self.hardware.pins != "bolt":
            return None
        if f"M{self.pin:g}" not in SCREWS:
            sizes = ", ".join(SCREWS)
            message = f"pin_diameter: there is no bolt of {self.pin:g} mm. Choose from {sizes}."
            raise InputError(message, "hardware", "pin_diameter")
        return SCREWS[f"M{self.pin:g}"]

    def thrust(self, rider: Rider) -> float:
        """Diameter of the boss under a planet, and of the washer over it."""
        wanted = self.gaps.running(self.pin) + 2 * THRUST_RING
        least = self.gaps.running(self.pin) + THINNEST_WALL
        return rider.abutment or max(min(wanted, 2 * (self.pin_room - NESTED)), least)

    @property
    def plate(self) -> float:
        return self.hardware.plate_thickness or max(4.0, 4 * self.module)

    def post_room(self, points: np.ndarray) -> np.ndarray:
        """The radius that is free of planets around each point (n, 2)."""
        places = np.array([rider.place for rider in self.riders])
        radii = np.array([self.radius_of(name) for name in self.planets])
        apart = np.linalg.norm(points[:, None] - places, axis=-1)
        return np.asarray(np.min(apart - radii, axis=1) - self.gaps.side)


class Discs(Stage):
    """A hypocycloid stage. Its carrier is the eccentric, and output pins stand in its discs."""

    @property
    def eccentricity(self) -> float:
        return float(np.hypot(*self.train.shafts[self.planets[0]].position))

    @cached_property
    def disc(self) -> MountedGear:
        return self.train.gears_on(self.planets[0])[0]

    @cached_property
    def cam(self) -> float:
        """Diameter of the eccentric."""
        mounting = self.disc.mounting
        if mounting.bearing:
            return bearing_size(mounting.bearing).bore
        if mounting.bore:
            return round(mounting.bore - self.train.allowances.running_gap, 9)
        shaft = self.gaps.snug(self.hardware.input_mounting.bore)
        around_shaft = np.ceil(shaft + 2 * (self.eccentricity + WALL))
        around_shaft = max(around_shaft, np.floor(CAM_SHARE * self.disc.toothing.root_radius))
        # In a small disc the pins come first, and the motor's shaft ends under the cams.
        band = self._walls + self.gaps.running(2 * self.eccentricity) + SMALL_PIN
        room = np.floor(2 * (self.disc.toothing.root_radius - band) - self.gaps.running(0.0))
        return float(max(min(around_shaft, room), np.ceil(2 * self.eccentricity + 4 * LEAST_WALL)))

    @property
    def spindle(self) -> float:
        """Diameter of what carries the upper cams. If none has room, the check says so."""
        core = self.cam - 2 * self.eccentricity
        return max(core - 2 * min(WALL, core / 4), THINNEST_WALL)

    @property
    def _walls(self) -> float:
        """The walls on both sides of a hole in a disc, together, mm."""
        return 2 * max(1.1 * self.module, self.gaps.thinnest_wall)

    @property
    def shoulder(self) -> float:
        """Diameter of what stands under a cam."""
        bearing = self.disc.mounting.bearing
        return bearing_size(bearing).abutment if bearing else self.cam

    @cached_property
    def band(self) -> tuple[float, float]:
        """Radii between which a disc has room for holes."""
        bearing = self.disc.mounting.bearing
        if bearing:
            bore = bearing_size(bearing).outside
        else:
            bore = self.cam + self.train.allowances.running_gap
        return self.gaps.snug(bore) / 2, float(self.disc.toothing.root_radius)

    @property
    def widest_pin(self) -> float:
        """The diameter of the thickest pin that leaves a wall on both sides in a disc, mm."""
        return self.band[1] - self.band[0] - self._walls - self.gaps.running(2 * self.eccentricity)

    @cached_property
    def pin(self) -> float:
        most = min(self.widest_pin, 0.3 * self.band[1], THICKEST_PIN)
        most = min(most, 8) if self.hardware.pins == "bolt" else most
        return self.hardware.pin_diameter or pin_diameter(most)

    @cached_property
    def inner(self) -> float:
        return self.shoulder / 2 + self.eccentricity + self.gaps.side

    @property
    def orbit(self) -> float:
        return sum(self.band) / 2

    @cached_property
    def pin_room(self) -> float:
        return min(self.orbit - self.inner, self.outer - self.orbit)

    def hole(self, pin: float) -> float:
        """Return the diameter of a disc's hole for a pin, wider by twice the eccentricity, mm."""
        return self.gaps.running(pin + 2 * self.eccentricity)
