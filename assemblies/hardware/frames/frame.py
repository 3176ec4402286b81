"""An open frame: two plates, screwed together on four posts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import Point, rectangle

from ...catalog.fasteners import SCREWS, Screw
from ...graph import FRAME, HardwareSettings
from ...parts.body import cylinder, hole, prism
from ..ends import threads
from ..gearbox import HolePattern, JointKind, Spot
from ..joints.screws import Bolting, bolted, bolting, insert_plate, inserts, screw_for
from ..kit import Blank, Kit
from ..margins import UNDER_HEAD, WALL, Gaps

SPIGOT = 1.5
"""How far a post enters the upper plate, mm."""
THINNEST_PLATE = 4.0
SLENDEREST = 6.0
"""The most that a post's height is of its diameter."""
STEP = 0.5
"""The step in which places for posts are tried, mm."""


@dataclass(frozen=True, eq=False)
class Frame:
    hardware: HardwareSettings
    gaps: Gaps
    spots: Sequence[Spot]
    """What lies between or in the plates."""
    floor: float
    ceiling: float
    needs: tuple[float, float]
    """The thickness that bearings need of the lower plate, and of the upper."""
    is_open: bool = False
    """Whether a rack passes through, so that no post may stand in line with anything."""

    @cached_property
    def box(self) -> np.ndarray:
        """The least and the greatest corner around the spots."""
        edges = [np.add(at, side * radius) for at, radius in self.spots for side in (-1, 1)]
        return np.array([np.min(edges, axis=0), np.max(edges, axis=0)])

    @cached_property
    def screw(self) -> Screw:
        given = self.hardware.bolt
        return SCREWS[given] if given else screw_for(float(np.ptp(self.box, axis=0).min()) / 2)

    @cached_property
    def post(self) -> float:
        """The diameter of a post, mm."""
        around = 2 * self.gaps.around_insert(self.screw) + WALL
        return float(np.ceil(max(around, (self.ceiling - self.floor) / SLENDEREST)))

    @cached_property
    def posts(self) -> list[Point]:
        """The posts' places: the corners of the smallest rectangle that clears all spots."""
        middle, clear = self.box.mean(axis=0), self.post / 2 + self.gaps.side + WALL / 2
        half = np.ceil(np.ptp(self.box, axis=0) / 2 + (clear if self.is_open else -self.post / 2))
        half = np.maximum(half, self.post)
        while True:
            corners = middle + half * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
            if all(np.hypot(*(corners - at).T).min() >= size + clear for at, size in self.spots):
                return [(float(x), float(y)) for x, y in corners]
            half = half + STEP

    @cached_property
    def bolting(self) -> Bolting:
        return bolting(self.screw, self.ceiling + SPIGOT + UNDER_HEAD, self.ceiling + SPIGOT)

    @property
    def bottom(self) -> float:
        plate = max(self.needs[0], self.hardware.plate_thickness or 0.0, THINNEST_PLATE)
        return min(self.floor - plate, self.bolting.mouth - 2 * insert_plate(self.screw))

    @property
    def top(self) -> float:
        plate = max(self.needs[1], self.hardware.plate_thickness or 0.0)
        return max(self.ceiling + plate, self.bolting.sunk)

    def draw(self, kit: Kit) -> tuple[Blank, Blank]:
        """The lower plate with the posts, and the upper plate."""
        kit.record(bolt=self.screw.name)
        margin = max(self.post, self.gaps.counterbore(self.screw)) / 2 + WALL
        low = np.minimum(self.box[0], np.subtract(self.posts[2], margin))
        high = np.maximum(self.box[1], np.add(self.posts[0], margin))
        (x, y), outline = ((low + high) / 2).tolist(), rectangle(*(high - low).tolist())
        under = prism(outline, self.bottom, self.floor, at=(x, y), name="plate")
        over = prism(outline, self.ceiling, self.top, at=(x, y), name="plate")
        lower = kit.make("lower_plate", FRAME, "housing", [under], port=True)
        upper = kit.make("upper_plate", FRAME, "housing", [over], upside_down=True)
        mouth = self.bolting.mouth
        for at in self.posts:
            lower.add(cylinder(self.post, self.floor, mouth, at, "post"))
            upper.add(hole(self.gaps.snug(self.post), self.ceiling, mouth, at, "spigot hole"))
        kit.join(JointKind.SLIDE, [upper], lower, "the posts center it")
        bolted(kit, "frame_bolt", self.bolting, self.posts, [(upper, self.top, mouth)], lower)
        inserts(kit, "mounting_insert", self.screw, self.posts, lower, self.bottom, 1)
        pattern = HolePattern("mounting", lower.name, tuple(self.posts), threads(self.screw))
        kit.patterns.insert(0, pattern)
        return lower, upper
