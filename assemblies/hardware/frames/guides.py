"""The guide in which a rack slides."""

import numpy as np

from epicycle.profiles.outline import rectangle
from epicycle.profiles.wall import Wall

from ...graph import FRAME
from ...graph.motion import placements, pose
from ...parts.body import prism
from ...parts.part import Part
from ..gearbox import Spot
from ..kit import Blank, Kit
from ..links import Support
from ..margins import NESTED, WALL
from .frame import Frame

RAIL = 6.0
"""Thickness of the guide behind a rack, mm."""


def _back(rack: Part) -> float:
    """Return the x of a rack's back in its own frame, where its teeth face +X."""
    return float(min(wall.sections[0].polygon[:, 0].min() for wall in rack.body.walls))


def rail_spots(kit: Kit, rack: Part) -> list[Spot]:
    """Return circles around the ends of a guide, which is as long as its pinion's tip diameter."""
    train, matrix = kit.train, placements(kit.train, pose(kit.train))[rack.shaft]
    pinions = [train.mates(mesh)[0] for mesh in train.meshes if mesh.gears[1] in rack.gears]
    spots = []
    for pinion in pinions:
        along = np.linalg.solve(matrix, [*train.shafts[pinion.shaft].position, 0, 1])[1]
        for side in (-1, 1):
            end = along + side * pinion.toothing.tip_radius
            x, y, *_ = matrix @ (_back(rack) - RAIL / 2, end, 0, 1)
            spots.append(((float(x), float(y)), RAIL + WALL))
    return spots


def guide(kit: Kit, rack: Part, frame: Frame, plates: tuple[Blank, Blank]) -> None:
    """A rail behind the rack, and pads under and over its rim."""
    matrix, gaps = placements(kit.train, pose(kit.train))[rack.shaft], kit.gaps
    ends = [np.linalg.solve(matrix, [*at, 0, 1])[1] for at, _ in rail_spots(kit, rack)]
    if not ends:
        return
    gear, back, levels = kit.train.gears[next(iter(rack.gears))], _back(rack), rack.body.levels
    face, middle = back - gaps.allowances.running_gap / 4, (max(ends) + min(ends)) / 2

    def block(start: float, end: float, inset: float, low: float, high: float) -> Wall:
        x, y, *_ = matrix @ ((start + end) / 2, middle, 0, 1)
        outline = rectangle(end - start, np.ptp(ends) - 2 * inset)
        angle = np.arctan2(*matrix[1::-1, 0])
        return prism(outline, low, high, at=(float(x), float(y)), angle=float(angle), name="guide")

    rim = back + gear.rim - gaps.side
    under, over = levels[0] - gaps.end, levels[-1] + gaps.end
    plates[0].add(block(face - RAIL, rim, 0.0, frame.floor, under))
    plates[0].add(block(face - RAIL + NESTED, face, NESTED, under, levels[-1]))
    plates[1].add(block(back, rim, 0.0, over, frame.ceiling))
    heights = levels[0], levels[-1]
    rail = Support(plates[0].name, rack.name, rack.shaft, FRAME, heights, 2 * gear.datum)
    kit.links.append(rail._replace(area=float(np.ptp(ends) * np.ptp(heights))))
