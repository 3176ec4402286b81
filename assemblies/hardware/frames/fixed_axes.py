"""Gears on fixed axes: a frame, a shaft for each, guides for a rack and a web for a ring."""

from dataclasses import replace

import numpy as np

from epicycle.profiles.outline import rectangle
from epicycle.profiles.wall import Wall

from ...graph import FRAME, Ends, HardwareSettings, Train, Wheel
from ...graph.bad_input import InputError
from ...graph.findings import Code, warning
from ...graph.motion import placements, pose
from ...parts.body import Part, cylinder, prism
from ...parts.features import bore_walls, flat_distance
from ...parts.gears import gear_parts
from ...parts.hubs import HUB_GAP, hub_size, mounting_of
from ...parts.rings import ring_radius
from ..allowances import NESTED, SPACER, WALL, Gaps
from ..joints.bearings import gear_bearings, thrust_faces
from ..joints.screws import drilled_set_screw, set_screw_for
from ..kit import Blank, Kit
from ..links import Support
from ..model import Gearbox, Spot
from .axles import Axle, Obstacle, is_port, mounted
from .frame import Frame

WEB = 8.0
"""Thickness of the disc that joins a ring to its shaft, mm."""
RAIL = 6.0
"""Thickness of the guide behind a rack, mm."""


def _turning(train: Train) -> list[str]:
    return list(dict.fromkeys(w.shaft for w in train.wheels.values() if not train.slides(w.shaft)))


def _web(train: Train, gaps: Gaps, ring: Wheel) -> tuple[float, float]:
    """Its heights, over the ring and its mates."""
    mates = (train.mates(mesh)[0] for mesh in train.meshes if ring.name in mesh.wheels)
    bottom = max(ring.top, *(mate.top for mate in mates), -np.inf) + max(gaps.axial, SPACER)
    return bottom, bottom + WEB


def obstacles(train: Train, gaps: Gaps) -> list[Obstacle]:
    """Every gear that turns. Inside a ring there is only its web to avoid."""
    found = []
    for wheel in (wheel for wheel in train.wheels.values() if not train.slides(wheel.shaft)):
        radius, heights = float(wheel.gear.tip_radius), (wheel.bottom, wheel.top)
        if wheel.gear.internal:
            radius, heights = ring_radius(wheel, train.fit), _web(train, gaps, wheel)
        at, own = train.shafts[wheel.shaft].position, wheel.mounting
        found.append(Obstacle(wheel.shaft, at, radius, *heights))
        if own.hub_length and (hub := hub_size(own, wheel, train.fit)):
            face = wheel.top if hub[1] > 0 else wheel.bottom
            low, high = sorted((face, face + hub[1] + np.sign(hub[1]) * HUB_GAP))
            found.append(Obstacle(wheel.shaft, at, hub[0] / 2, low, high))
    return found


def fitted_frame(train: Train, hardware: HardwareSettings) -> Train:
    if not (shafts := _turning(train)):
        raise InputError("hardware: this design has no gear to put on an axle.", "hardware")
    gaps = Gaps(train.fit, hardware.axial_gap)
    train = replace(train, fit=replace(train.fit, split_ring=False))  # a pinion enters sideways
    notes = list(train.notes)
    for shaft in shafts:
        own = mounted(train, gaps, shaft, obstacles(train, gaps))
        train = replace(train, wheels={**train.wheels, **own})
        if is_port(train, shaft) and mounting_of(train.wheels_on(shaft)).bearing:
            message = f"{shaft} turns on its own bearings, so no shaft brings its torque out."
            notes.append(warning(Code.TORQUE_PATH, message, shaft))
    return replace(train, notes=tuple(notes))


def _cup(kit: Kit, ring: Wheel) -> Blank:
    """A ring with its web, on which it prints."""
    fit, (bottom, top) = kit.train.fit, _web(kit.train, kit.gaps, ring)
    teeth, radius = ring.wall(fit, Ends(None, ring.bottom, bottom)), ring_radius(ring, fit)
    bore = bore_walls(ring.mounting, bottom, top, fit, upside_down=True)
    walls = teeth, cylinder(2 * radius, ring.bottom, top, name="rim"), *bore
    cup = kit.make(
        ring.name, ring.shaft, "ring", walls, wheels={ring.name: teeth}, upside_down=True
    )
    if not ring.mounting.bearing:
        screw, tip = set_screw_for(ring.mounting.bore), flat_distance(ring.mounting)
        toward = ring.mounting.screw_direction
        drilled_set_screw(kit, cup, screw, (bottom + top) / 2, tip, radius, toward=toward)
    return cup


def _back(rack: Part) -> float:
    """In its own frame, where its teeth face +X."""
    return float(min(wall.stations[0].polygon[:, 0].min() for wall in rack.body.walls))


def _rail_spots(kit: Kit, rack: Part) -> list[Spot]:
    """Around the ends of a guide, which is twice as long as the largest pinion is wide."""
    train, matrix = kit.train, placements(kit.train, pose(kit.train))[rack.shaft]
    mates = [
        w for mesh in train.meshes if mesh.wheels[1] in rack.wheels for w in train.mates(mesh)[:1]
    ]
    spots = []
    for mate in mates:
        along = np.linalg.solve(matrix, [*train.shafts[mate.shaft].position, 0, 1])[1]
        for side in (-1, 1):
            x, y, *_ = matrix @ (_back(rack) - RAIL / 2, along + side * mate.gear.tip_radius, 0, 1)
            spots.append(((float(x), float(y)), RAIL + WALL))
    return spots


def _guide(kit: Kit, rack: Part, frame: Frame, plates: tuple[Blank, Blank]) -> None:
    """A rail behind the rack, and pads under and over its rim."""
    matrix, gaps = placements(kit.train, pose(kit.train))[rack.shaft], kit.gaps
    ends = [np.linalg.solve(matrix, [*at, 0, 1])[1] for at, _ in _rail_spots(kit, rack)]
    if not ends:
        return
    wheel, back, levels = kit.train.wheels[next(iter(rack.wheels))], _back(rack), rack.body.levels
    face, middle = back - gaps.fit.running_gap / 4, (max(ends) + min(ends)) / 2

    def block(start: float, end: float, inset: float, low: float, high: float) -> Wall:
        x, y, *_ = matrix @ ((start + end) / 2, middle, 0, 1)
        outline, angle = (
            rectangle(end - start, np.ptp(ends) - 2 * inset),
            np.arctan2(*matrix[1::-1, 0]),
        )
        return prism(outline, low, high, at=(float(x), float(y)), angle=float(angle), name="guide")

    rim = back + wheel.rim - gaps.side
    under, over = levels[0] - gaps.end, levels[-1] + gaps.end
    plates[0].add(block(face - RAIL, rim, 0.0, frame.floor, under))
    plates[0].add(block(face - RAIL + NESTED, face, NESTED, under, levels[-1]))
    plates[1].add(block(back, rim, 0.0, over, frame.ceiling))
    heights = levels[0], levels[-1]
    rail = Support(plates[0].name, rack.name, rack.shaft, FRAME, heights, 2 * wheel.datum)
    kit.links.append(rail._replace(area=float(np.ptp(ends) * np.ptp(heights))))


def framed(
    kit: Kit,
    axles: list[Axle],
    spots: list[Spot],
    heights: list[float],
    least: float = 0.0,
    *,
    is_open: bool = False,
) -> Frame:
    """The frame around some axles, and around what else lies in these spots and heights.
    Its plates are at `least` so thick."""
    gaps = kit.gaps
    for axle in axles:
        walls = [wall for gear in axle.gears for wall in gear.part.body.walls]
        radius = max(
            float(np.hypot(*s.polygon.T).max()) for wall in walls for s in wall.stations[1:2]
        )
        spots.append((axle.at, max(radius, axle.running.seat / 2 + 2 * WALL)))
        heights += [z for gear in axle.gears for z in gear.part.body.levels]
        heights += [thrust_faces(kit.train, gear.part)[1] for gear in axle.gears]
    margin = max(gaps.axial, SPACER) + gaps.end
    lower, upper = (max(least, *(axle.thickness(side) for axle in axles), 0.0) for side in (-1, 1))
    floor, ceiling = min(heights) - margin, max(heights) + margin
    return Frame(kit.hardware, gaps, spots, floor, ceiling, (lower, upper), is_open)


def framed_gearbox(train: Train) -> Gearbox:
    assert train.hardware
    kit = Kit(train, train.hardware)
    gears = [kit.adopt(part) for part in gear_parts(train)]
    gears += [_cup(kit, wheel) for wheel in train.wheels.values() if wheel.gear.internal]
    gears.sort(key=lambda gear: gear.part.body.levels[0])
    gear_bearings(kit, gears)
    others, racks = obstacles(train, kit.gaps), [g.part for g in gears if train.slides(g.shaft)]
    axles = [
        Axle(train, kit.hardware, kit.gaps, shaft, [g for g in gears if g.shaft == shaft], others)
        for shaft in _turning(train)
    ]
    spots = [spot for rack in racks for spot in _rail_spots(kit, rack)]
    heights = [z for rack in racks for z in rack.body.levels]
    frame = framed(kit, axles, spots, heights, is_open=bool(racks))
    plates = frame.draw(kit)
    for axle in axles:
        axle.draw(kit, frame, plates)
    for rack in racks:
        _guide(kit, rack, frame, plates)
    return kit.gearbox()
