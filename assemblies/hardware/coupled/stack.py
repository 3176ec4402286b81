"""Coupled sets as parts: members, tubes and webs, doweled to each other and stacked in a frame.

Every piece is flat below and grows upward, so it prints as it stands. All of them turn on one rod,
or on each other, and thrust rings take up the room between them.
"""

from dataclasses import replace
from itertools import chain
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from ...graph import FRAME, Ends
from ...parts import bought
from ...parts.body import cylinder, hole
from ...parts.bought import circle_points
from ...parts.gears import role_of
from ...parts.rings import ring_pieces
from ..ends import OutputEnd, output_bearing
from ..frames.frame import Frame
from ..gearbox import Gearbox, Heights, HolePattern, JointKind
from ..joints.bearings import gear_bearings
from ..joints.screws import screw_for
from ..joints.shafts import doweled
from ..kit import Blank, Kit
from ..links import Span, Torque
from ..margins import FLOOR, NESTED, PIN_PLAY, WALL
from .bands import DISC_RIM, Bands
from .nesting import PASSES, JoiningWeb, SetMember
from .thrust import Slab, add_thrust_rings

DOWELS = 3
DISC_HOLES = 6


class StackFace(NamedTuple):
    """The part and the height at which a member is joined."""

    blank: Blank
    z: float


def _suffix(number: int) -> str:
    """Return what tells a web's second or later set of dowels from its first."""
    return f"_{ascii_lowercase[number]}" if number > 1 else ""


class Stack:
    def __init__(self, bands: Bands, kit: Kit) -> None:
        self.bands, self.kit, self.plan, self.gaps = bands, kit, bands.plan, bands.gaps
        self.slabs: list[Slab] = []
        self.bottoms: dict[SetMember, StackFace] = {}
        self.tops: dict[SetMember, StackFace] = {}
        assert bands.levels
        self.levels = bands.levels
        self.heights = {
            web: span for gap in range(len(self.levels)) for web, span in self._heights(gap)
        }
        self.ends = self._end(0, -1), self._end(-1, 1)
        self.frame = self._frame()

    def _heights(self, gap: int) -> list[tuple[JoiningWeb, Heights]]:
        starts, height = self.bands.starts(gap)
        carriers = list(self.plan.carriers.values())
        base = carriers[gap - 1].top if gap else carriers[0].lowest - height
        spans = zip(self.levels[gap], starts, strict=True)
        return [(web, (base + z, base + z + self.bands.thickness(web))) for web, z in spans]

    def _end(self, gap: int, sense: int) -> OutputEnd | None:
        """Return the end at a gap. The lower gets its own disc, since its web has tubes on top."""
        web = next((web for web in self.levels[gap] if web.is_end), None)
        if not web:
            return None
        low, high = self.heights[web]
        start = high if sense > 0 else low - self.bands.thickness(web)
        bearing = output_bearing(self.plan.hardware, max(stage.reach for stage in self.plan.stages))
        return OutputEnd(self.plan.hardware, self.gaps, bearing, start, sense)

    def _frame(self) -> Frame:
        carriers = list(self.plan.carriers.values())
        levels = [carriers[0].lowest, carriers[-1].top, *chain(*self.heights.values())]
        (lower, upper), blind = self.ends, self.bands.axle + PIN_PLAY + FLOOR
        floor = lower.inside if lower else min(levels) - self.gaps.axial
        ceiling = upper.inside if upper else max(levels) + self.gaps.axial
        under, over = (abs(end.pair.face - end.inside) if end else blind for end in self.ends)
        radius = max(self.bands.outside, *(end.hollow / 2 + WALL for end in self.ends if end), 0.0)
        spots = [((0.0, 0.0), radius)]
        return Frame(self.plan.hardware, self.gaps, spots, floor, ceiling, (under, over))

    def gearbox(self) -> Gearbox:
        plates = self.frame.draw(self.kit)
        for number in range(len(self.plan.stages)):
            self._draw_set(number)
        holders: list[Blank | None] = [None, None]
        for web in chain(*self.levels):
            blank = self._web(web)
            if web.is_end:
                holders[web.gap > 0] = blank if web.gap else self._lower_holder(web, blank)
        self._axle(plates, holders)
        for end, holder, plate in zip(self.ends, holders, plates, strict=True):
            if end and holder:
                outside = self.frame.top if end.sense > 0 else self.frame.bottom
                end = replace(end, plate=abs(outside - end.inside))
                end.draw(self.kit, holder.shaft, holder, plate)
        free = [end.hollow / 2 + 2 * NESTED if end else self.bands.axle for end in self.ends]
        self.slabs += [
            Slab(plates[0], free[0], self.bands.outside, self.frame.bottom, self.frame.floor),
            Slab(plates[1], free[1], self.bands.outside, self.frame.ceiling, self.frame.top),
        ]
        add_thrust_rings(self.slabs, [*plates, *filter(None, holders)], self.gaps)
        return self.kit.gearbox()

    def _draw_set(self, number: int) -> None:
        kit, stage, allowances = self.kit, self.plan.stages[number], self.gaps.allowances
        gear_bearings(kit, [kit.adopt(part) for part in stage.planet_parts])
        for member, (inner, outer) in self.bands.of.items():
            if member.set != number or member.kind in PASSES:
                continue
            if member.kind == "carrier":
                self._carrier(member)
                continue
            gear = kit.train.gears[member.name]
            heights = (gear.bottom, gear.top)
            root, tip = map(float, (gear.toothing.root_radius, gear.toothing.tip_radius))
            if member.kind == "sun":
                teeth = gear.wall(allowances, Ends(gear.bottom))
                walls = teeth, hole(2 * inner, *heights, name="bore")
                role = role_of(kit.train, gear.shaft)
                pieces = [kit.make(gear.name, gear.shaft, role, walls, gears={gear.name: teeth})]
                self.slabs.append(Slab(pieces[0], inner, outer, *heights))
                self.slabs.append(Slab(None, outer, tip, *heights))
            else:
                pieces = self._ring(member)
                flat = root + allowances.chamfer + allowances.relief
                self.slabs.append(Slab(None, tip, flat, *heights))
                for piece in pieces:
                    levels = piece.part.body.levels
                    self.slabs.append(Slab(piece, flat, outer + NESTED, levels[0], levels[-1]))
            self.bottoms[member] = StackFace(pieces[0], heights[0])
            self.tops[member] = StackFace(pieces[-1], heights[1])

    def _ring(self, member: SetMember) -> list[Blank]:
        gear, pieces = self.kit.train.gears[member.name], list[Blank]()
        is_second = member.set % 2 or gear is not self.plan.stages[member.set].rings[0]
        role = "second ring" if is_second else "ring"
        outside = 2 * (self.bands.of[member][1] + NESTED)
        for name, teeth in ring_pieces(gear, self.gaps.allowances):
            walls = teeth, cylinder(outside, teeth.bottom, teeth.top, name="rim")
            pieces.append(self.kit.make(name, gear.shaft, role, walls, gears={gear.name: teeth}))
            if len(pieces) > 1:
                self._dowel(f"{name}_dowel", (pieces[-2], pieces[-1]), teeth.bottom, member, 0.25)
        return pieces

    def _carrier(self, member: SetMember) -> None:
        stage = self.plan.stages[member.set]
        carrier = self.plan.carriers[stage]
        name = self.plan.carrier_name(stage)
        upper = carrier.draw(self.kit, name, stage.carrier, opening=stage.inner)
        lower = next(blank for blank in self.kit.blanks if blank.name == f"{upper.name}_lower")
        band = stage.inner, carrier.radius
        self.bottoms[member] = StackFace(lower, carrier.underside)
        self.tops[member] = StackFace(upper, carrier.top)
        orbits = zip(stage.orbits, stage.planets, strict=True)
        inner = min(orbit - stage.radius_of(planet) for orbit, planet in orbits)
        self.slabs += [
            Slab(lower, *band, carrier.underside, carrier.floor),
            Slab(lower, *band, carrier.floor, carrier.ceiling),
            Slab(upper, *band, carrier.ceiling, carrier.top),
            Slab(None, inner, stage.reach, stage.bottom, stage.top),
        ]

    def _dowel(
        self, name: str, pair: tuple[Blank, Blank], z: float, member: SetMember, share: float
    ) -> None:
        """Dowel two pieces, turned `share` of a pitch to miss the dowels at the other end."""
        outer = self.bands.of[member][1]
        radius, start = outer - self.bands.tube / 2, 360 / DOWELS * share
        if member.kind == "carrier":
            pins, posts, _ = self.plan.carriers[self.plan.stages[member.set]].pins_and_posts
            taken = np.array([*pins, *(post.place for post in posts)])

            def room(angle: float) -> float:
                places = np.array(circle_points(radius, DOWELS, angle))
                return float(np.linalg.norm(places[:, None] - taken, axis=-1).min())

            start = max(np.arange(0, 360 / DOWELS, 2.5).tolist(), key=room)
        doweled(self.kit, name, pair, z, self.bands.dowel, circle_points(radius, DOWELS, start))

    def _tube(self, blank: Blank, member: SetMember, low: float, high: float) -> None:
        """Add a tube, with a wider hole if it would meet the part's bore edge to edge."""
        band = self.bands.of[member]
        bores = (slab.inner for slab in self.slabs if slab.blank is blank)
        on_bore = any(abs(bore - band[0]) < NESTED / 8 for bore in bores)
        blank.add(
            cylinder(2 * band[1], low, high, name="tube"),
            hole(2 * band[0] + NESTED / 2 * on_bore, low, high, name="tube"),
        )
        self.slabs.append(Slab(blank, *band, low, high))
        torque = Torque(blank.shaft)
        self.kit.links.append(Span(blank.name, torque, 2 * band[1], (low, high), 2 * band[0]))

    def _passing(self, web: JoiningWeb) -> float:
        """Return the radius that a web turns on: the outermost tube inside it, or the axle."""
        webs = self.levels[web.gap]
        level = webs.index(web)
        members = [member for under in webs[:level] for member in under.above]
        members += [member for over in webs[level + 1 :] for member in over.below]
        edges = (self.bands.of[member][1] for member in members)
        inner = self.bands.span(web)[0]
        return max((edge for edge in edges if edge < inner), default=self.bands.axle / 2)

    def _web(self, web: JoiningWeb) -> Blank:
        (low, high), bands, kit = self.heights[web], self.bands, self.kit
        inner, outer = bands.around(self._passing(web)), bands.span(web)[1]
        is_holder = web.is_end and web.gap > 0
        is_held = all(web.shaft in state.hold for state in kit.train.states)
        if web.is_end and (end := self.ends[web.gap > 0]):
            outer = max(outer, end.hub / 2 + NESTED)
        same = [other for other in chain(*self.levels) if other.shaft == web.shaft]
        name = f"{web.shaft}_{'disc' if web.is_disc else 'web'}"
        name += f"_{same.index(web) + 1}" if len(same) > 1 else ""
        reach = float(np.hypot(*self.frame.posts[0])) + self.frame.post / 2 + WALL
        rim = cylinder(2 * (reach if is_held and web.is_disc else outer), low, high, name="rim")
        blank = kit.make(name, web.shaft, self._role(web), [rim], port=web.is_disc)
        blank.add(hole(2 * inner, low, low + bands.axle if is_holder else high, name="bore"))
        self.slabs.append(Slab(blank, inner, outer - DISC_RIM / 1.2 * web.is_disc, low, high))
        self.slabs += [Slab(None, outer - DISC_RIM / 1.2, outer, low, high)] * web.is_disc
        for number, member in enumerate(web.below, 1):
            under, z = self.tops[member]
            self._tube(under, member, z, low)
            self._dowel(f"{name}_lower_dowel{_suffix(number)}", (under, blank), low, member, 0.5)
        for number, member in enumerate(web.above, 1):
            if member.kind in PASSES:
                self.tops[member] = StackFace(blank, high)
                continue
            over, z = self.bottoms[member]
            self._tube(blank, member, high, z)
            self._dowel(f"{name}_upper_dowel{_suffix(number)}", (blank, over), z, member, 0.0)
        if web.is_disc:
            self._disc_holes(blank, web, is_held=is_held)
        return blank

    def _role(self, web: JoiningWeb) -> str:
        """Each shaft keeps the color of its first member."""
        first = next(face for member, face in self.bottoms.items() if member.shaft == web.shaft)
        return first.blank.part.role

    def _disc_holes(self, disc: Blank, web: JoiningWeb, *, is_held: bool) -> None:
        """Add holes for the user's clutch or brake, or for the frame's posts if always held."""
        heights, turn = self.heights[web], -self.kit.train.shafts[web.shaft].phase
        if is_held:
            places = circle_points(float(np.hypot(*self.frame.posts[0])), 4, 45 + turn)
            snug = self.gaps.snug(self.frame.post)
            disc.add(*(hole(snug, *heights, at, "post hole") for at in places))
            return
        screw = screw_for(0.0)
        places = circle_points(np.floor(2 * self.bands.outside - DISC_RIM + WALL) / 2, DISC_HOLES)
        disc.add(*(hole(self.gaps.passage(screw), *heights, at, "screw hole") for at in places))
        rim = f"its rim, {2 * self.bands.outside:.1f} mm"
        purpose = f"clutch, brake or drive on {web.shaft}"
        holes = f"through, for {screw.name}"
        self.kit.patterns.append(HolePattern(purpose, disc.name, tuple(places), holes, rim))

    def _lower_holder(self, web: JoiningWeb, over: Blank) -> Blank:
        end, top = self.ends[0], self.heights[web][0]
        assert end
        radius = max(self.bands.span(web)[1], end.hub / 2 + NESTED)
        axle = self.bands.axle
        bore = hole(2 * self.bands.around(axle / 2), top - axle, top, name="bore")
        walls = cylinder(2 * radius, end.start, top, name="rim"), bore
        role = over.part.role
        holder = self.kit.make(f"{web.shaft}_hub", web.shaft, role, walls, upside_down=True)
        self._dowel(f"{holder.name}_dowel", (holder, over), top, web.above[0], 0.5)
        self.slabs.append(Slab(holder, axle, radius, end.start, top))
        return holder

    def _axle(self, plates: tuple[Blank, Blank], holders: list[Blank | None]) -> None:
        """Add the axle, with each end in a blind hole of a plate or a holder."""
        diameter, ends = self.bands.axle, []
        faces = self.frame.floor, self.frame.ceiling
        for sense, plate, holder, face in zip((-1, 1), plates, holders, faces, strict=True):
            if holder:
                face = next(self.heights[web][0] for web in self.levels[-(sense > 0)] if web.is_end)
            else:
                bottom = face + sense * diameter
                plate.add(hole(self.gaps.snug(diameter), face, bottom, name="pin hole"))
            ends.append(face + sense * (diameter - self.gaps.end))
        stock = bought.pin(diameter, round(ends[1] - ends[0], 6))
        axle = self.kit.put(stock, "axle", FRAME, bought.at_height(ends[0]))
        seat = holders[0] or plates[0]
        self.kit.join(JointKind.SLIDE, axle, seat, "grease it, and every thrust ring")
