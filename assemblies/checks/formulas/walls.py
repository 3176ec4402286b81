"""Whether enough material is left around each hole of each part."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from epicycle.profiles.memo import memoized
from epicycle.profiles.wall import LEVEL, Section, Wall

from ...graph import Allowances
from ...graph.findings import Code, Finding
from ...graph.limits import Limit, findings_of
from ...model import Model
from ...parts.body import Body, contains
from ...parts.part import one_of_each

LEAST_WALL = 0.02
THIN_WALL = 0.8
"""The preferred least wall, mm: two lines of a common nozzle. Under teeth it is one module."""


def wall_findings(model: Model) -> Iterator[Finding]:
    train = model.train
    module = min(train.modules)
    for part in one_of_each(part for part in model.parts if part.bought is None and not part.own):
        worst: Limit | None = None
        for first, second, full in _thicknesses(part.body):
            usual = module if first.teeth or second.teeth else min(THIN_WALL, module)
            wanted = max(usual, 2 * train.allowances.nozzle)
            if part.role == "spacer":  # it is only pressed on
                wanted = min(wanted, THIN_WALL)
            what = f"wall between its {first.name or 'outside'} and its {second.name or 'outside'}"
            thickness, eased = full, _at_faces(first, second, full, train.allowances)
            if eased < LEAST_WALL <= full:
                thickness, what = eased, f"{what}, after chamfer and relief,"
            rank = thickness > LEAST_WALL, thickness / wanted
            if worst is None or rank < (worst.value > LEAST_WALL, worst.value / worst.preferred):
                worst = Limit(Code.THIN_WALL, what, thickness, LEAST_WALL, wanted, " mm")
        yield from findings_of([worst] if worst else [], part.name)
        if not (worst and worst.fails):
            yield from findings_of(list(islice(_crossing_marks(part.body), 1)), part.name)
        for name, web in part.webs.items():
            wanted, remedy = max(module, 2 * train.allowances.nozzle), "Use a thicker web."
            limit = Limit(Code.THIN_WALL, "web", web.thickness, LEAST_WALL, wanted, " mm")
            yield from findings_of([limit._replace(remedy=remedy)], name)


@memoized
def _trace(wall: Wall, low: float, high: float) -> BaseGeometry:
    """Return where the wall runs between two heights, seen from above."""
    within = [s for s in wall.sections if low - LEVEL <= s.z <= high + LEVEL]
    below = [s for s in wall.sections if s.z < low]
    sections = within or wall.sections[max(len(below) - 1, 0) : len(below) + 1]
    if wall.teeth is None:
        return shapely.multilinestrings([shapely.LinearRing(each.polygon) for each in sections])
    scales = [section.scale for section in sections]
    inner, outer = wall.teeth[0] * min(scales), wall.teeth[1] * max(scales)
    origin = shapely.Point(0, 0)
    return origin.buffer(outer, 128) - origin.buffer(inner, 128)


def _thicknesses(body: Body) -> Iterator[tuple[Wall, Wall, float]]:
    """Yield pairs of walls and the thickness between them, mm; 0 or less where they cross."""
    walls = [wall for wall in body.walls if not wall.mark]
    for first, second in combinations(walls, 2):
        low, high = max(first.bottom, second.bottom), min(first.top, second.top)
        if high < low - LEVEL or (first.teeth and second.teeth):
            continue
        if high - low > LEVEL and (radial := _concentric(first, second)) is not None:
            yield first, second, radial
            continue
        traces = _trace(first, low, high), _trace(second, low, high)
        # Walls that only meet at one height have no material between them, but must not cross.
        is_filled = high - low > LEVEL and not _has_air_between(first, second)
        if is_filled or shapely.intersects(*traces):
            yield first, second, float(shapely.distance(*traces))
    for wall in (wall for wall in walls if wall.hole):
        # At both of its ends, a hole has to lie in material.
        for section, inward in ((wall.sections[0], 1), (wall.sections[-1], -1)):
            z, point = section.z + inward * 10 * LEVEL, section.first_point
            others = (other for other in body.walls if other is not wall)
            beside = (other for other in others if other.bottom < z < other.top)
            around = [other for other in beside if contains(_nearest(other, z).polygon, point)]
            if sum(-1 if other.hole else 1 for other in around) != 1:
                yield wall, around[-1] if around else walls[0], 0.0


def _at_faces(first: Wall, second: Wall, full: float, allowances: Allowances) -> float:
    """Return the thickness that chamfer and relief leave under teeth, if they could cut through."""
    # The roots lose their depth once, and the corner of a flared keyway gains it 1.4 times.
    most_lost = 2.5 * max(allowances.chamfer, allowances.relief)
    if not (first.teeth or second.teeth) or full - most_lost >= LEAST_WALL:
        return full
    rooms = []
    for z in (max(first.bottom, second.bottom), min(first.top, second.top)):
        own, other = (np.hypot(*_nearest(wall, z).polygon.T) for wall in (first, second))
        rooms.append(max(own.min() - other.max(), other.min() - own.max()))
    return float(min(rooms))


def _crossing_marks(body: Body) -> Iterator[Limit]:
    """Yield a limit for each mark that crosses a wall, which spoils the solid. Close is fine."""
    walls = sorted(body.walls, key=lambda wall: not wall.mark)
    for index, mark in enumerate(wall for wall in walls if wall.mark):
        for other in walls[index + 1 :]:
            low, high = max(mark.bottom, other.bottom), min(mark.top, other.top)
            if high < low - LEVEL:
                continue
            room = float(_trace(mark, low, high).distance(_trace(other, low, high)))
            # Lettering may be very fine. Rough polygons could hide that a boss just crosses.
            if room == 0 or (room < LEAST_WALL and not mark.hole):
                what = f"room between its {mark.name or 'mark'} and its {other.name or 'outside'}"
                limit = Limit(Code.THIN_WALL, what, room, LEAST_WALL, LEAST_WALL, " mm")
                remedy = "Use a larger module, or thinner pins."
                yield limit._replace(remedy=remedy, parameters=("module", "pin_diameter"))


def _nearest(wall: Wall, z: float) -> Section:
    return min(wall.sections, key=lambda section: abs(section.z - z))


def _has_air_between(first: Wall, second: Wall) -> bool:
    solid, other = sorted((first, second), key=lambda wall: wall.hole)
    inside = contains(other.sections[0].polygon, solid.sections[0].first_point)
    return not solid.hole and (inside or not other.hole)


def _concentric(first: Wall, second: Wall) -> float | None:
    """Return the thickness from bore to roots, or from a ring's roots to its rim, if concentric."""
    teeth, other = (first, second) if first.teeth else (second, first)
    if not teeth.teeth or other.sections[0].offset != (0.0, 0.0) or teeth.hole == other.hole:
        return None
    radii = np.hypot(*other.sections[len(other.sections) // 2].polygon.T)
    if not teeth.hole and radii.min() > teeth.teeth[1]:  # they stand in a recess, with air between
        return np.inf
    if teeth.hole:
        return float(radii.min() - teeth.teeth[1])
    return float(teeth.teeth[0] * min(section.scale for section in teeth.sections) - radii.max())
