"""The eccentric that a cycloidal drive's motor turns, and the holes of its discs."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Point, circle, rotated
from epicycle.profiles.wall import Wall

from ...catalog.bore_shapes import shape_of
from ...graph import MountedGear, Mounting
from ...graph.rigid import rigid
from ...graph.shafts import numbered
from ...parts.body import cylinder, hole, prism
from ...parts.part import Part
from ...parts.wall_body import WallBody
from ..carriers import LEAST_BOSS, Carrier, thrust_ring
from ..gearbox import JointKind
from ..joints.bearings import gear_journal, thrust_faces
from ..joints.shafts import spacers
from ..kit import Blank, Kit
from ..links import Hub, Span, Torque
from ..margins import FLOOR, LEAST_WALL, NESTED, SPACER, THINNEST_WALL
from ..stage import Discs

DOT = 2.4
"""Diameter of a timing mark, mm."""
SPINDLE_FLAT = 0.8
"""The size across the flat of the spindle that carries the upper cams, in its diameters."""


@dataclass(frozen=True)
class EccentricShaft:
    """The lowest cam bears a spindle with a flat, on which the others are stacked. As one piece
    they could be neither printed nor put into their bearings."""

    stage: Discs
    ceiling: float
    """The height of the underside of the plate over the discs."""

    @property
    def mounting(self) -> Mounting:
        return Mounting()

    @property
    def plugs_in(self) -> MountedGear | None:
        return None

    @property
    def neck(self) -> float:
        return self.stage.shoulder + 2 * self.stage.eccentricity

    @property
    def _discs(self) -> list[Part]:
        return sorted(self.stage.planet_parts, key=lambda disc: disc.body.levels[0])

    @property
    def _cams(self) -> list[tuple[Point, float, float]]:
        """The center of each cam, the height at which its bearing rests, and its top."""
        stage, discs = self.stage, self._discs
        faces = [thrust_faces(stage.train, disc) for disc in discs]
        tops = [
            max(d.body.levels[-1], face[1]) + NESTED for d, face in zip(discs, faces, strict=True)
        ]
        tops[-1] = self.ceiling - stage.gaps.end
        places = (stage.train.shafts[disc.shaft].position for disc in discs)
        return [(at, face[0], top) for at, face, top in zip(places, faces, tops, strict=True)]

    def bore_top(self, bore: float) -> tuple[float, bool] | None:
        if (self.stage.cam - bore) / 2 - self.stage.eccentricity < LEAST_WALL:
            return None
        return self._cams[0][2] - FLOOR, False

    def underside(self, hub: float) -> float | None:
        return None

    def draw(self, kit: Kit, foot: float, *, on_hub: bool, bore: float = 0.0) -> Blank:
        stage, cams, name = self.stage, self._cams, self.stage.carrier
        kit.links.append(Span(name, Torque(name), stage.cam, (foot, cams[0][1]), bore))
        spindle = Mounting(bore=stage.spindle, bore_shape="d", flat=SPINDLE_FLAT * stage.spindle)
        blanks: list[Blank] = []
        starts = [foot, *(top for _, _, top in cams[:-1])]
        for number, ((at, seat, top), start) in enumerate(zip(cams, starts, strict=True), 1):
            has_shoulder = stage.shoulder > stage.cam and seat - start > LEAST_BOSS
            walls = [cylinder(stage.cam, seat if has_shoulder else start, top, at, "cam")]
            walls += [cylinder(stage.shoulder, start, seat, at, "shoulder")] * has_shoulder
            if blanks:
                socket = shape_of(spindle).outline(kit.train.allowances.hole_allowance)
                walls.append(prism(socket, start, top, hole=True, name="bore"))
            blanks.append(kit.make(numbered(name, number) if blanks else name, name, "sun", walls))
            gear_journal(kit, self._discs[number - 1], blanks[-1].name, stage.cam)
            if number > 1:
                torque = Torque(name, share=1 / len(cams))
                kit.links += [
                    Hub(blanks[-1].name, name, torque, spindle, top - start),
                    Span(name, torque, shape_of(spindle).core, (start, seat)),
                ]
            if stage.disc.mounting.bearing:
                self._keep_bearing(kit, blanks[-1], at, seat, top)
        if len(cams) > 1:
            outline = shape_of(spindle).outline(0.0)
            blanks[0].add(prism(outline, cams[0][2], cams[-1][2], name="spindle"))
            kit.join(JointKind.SLIDE, blanks[1:], blanks[0], "the flat sets each cam's angle")
        return blanks[0]

    def _keep_bearing(self, kit: Kit, cam: Blank, at: Point, seat: float, top: float) -> None:
        stage = self.stage
        low, high, _ = thrust_faces(stage.train, stage.planet_parts[0])
        if top - (start := seat + high - low) >= SPACER / 2:
            sizes = stage.cam, stage.shoulder
            name, frames = f"{cam.name}_washer", [rigid(*at)]
            washers = spacers(kit, name, cam.shaft, sizes, (start, top), frames, -1)
            advice = "see that the washer lies centered on its bearing"
            kit.join(JointKind.SLIDE, washers, cam, advice)


def _dot(stage: Discs, holes: Array, sizes: list[float], top: float) -> Wall:
    """Return a disc's timing dot. A disc fits its pins in several ways, and its ring in one."""
    ahead = np.angle((holes @ (1, 1j)) / complex(*holes[0])) % (2 * np.pi)
    points = rotated(holes[0], np.linspace(0.0, np.sort(ahead)[1], 21))
    room = (np.linalg.norm(points[:, None] - holes, axis=-1) - np.divide(sizes, 2)).min(axis=1)
    x, y = points[np.argmax(room)].tolist()
    dot = circle(min(room.max() * 1.4, DOT, min(sizes) - NESTED))
    return prism(dot, top - DOT / 4, top, at=(x, y), hole=True, mark=True)


def drill_discs(stage: Discs, carrier: Carrier, discs: list[Blank]) -> None:
    """A hole around each pin and post, and on each disc a ring for the next one to rest on."""
    pins, posts, _ = carrier.pins_and_posts
    sizes = [stage.hole(stage.pin)] * len(pins)
    sizes += [stage.hole(post.diameter + stage.gaps.side) for post in posts]
    places = np.array([*pins, *(post.place for post in posts)])
    for disc in discs:
        (teeth,) = disc.part.gears.values()
        body = disc.part.body
        plain = tuple(wall for wall in body.walls if not wall.mark)  # the holes need the room
        disc.part = replace(disc.part, body=WallBody(plain, body.drills, body.cuts))
        turned = rotated(places, -np.radians(stage.train.shafts[disc.shaft].phase))
        for size, (x, y) in zip(sizes, turned, strict=True):
            disc.add(hole(size, teeth.bottom, teeth.top, (float(x), float(y)), "pin hole"))
        if len(discs) > 1:
            disc.add(_dot(stage, turned, sizes, teeth.top))
    chamfer = stage.train.allowances.chamfer
    radii = stage.orbit + max(sizes) / 2 + NESTED / 2, stage.band[1] - chamfer - NESTED / 2
    for lower, upper in pairwise(sorted(discs, key=lambda disc: disc.part.body.levels[0])):
        heights = lower.part.body.levels[-1], upper.part.body.levels[0] - stage.gaps.end
        if heights[1] > heights[0] and radii[1] - radii[0] > THINNEST_WALL / 2:
            thrust_ring(lower, radii, *heights)
