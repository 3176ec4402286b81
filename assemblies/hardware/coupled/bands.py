"""The radii at which a nest's tubes and webs lie, and the order of the webs in each gap."""

from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import permutations

from epicycle.profiles.slices import Band

from ...catalog.fasteners import dowel_length, pin_diameter
from ...graph import MountedGear
from ...parts.rings import ring_radius
from ..joints.shafts import DOWEL_LENGTH
from ..margins import FLOOR, NESTED, PIN_PLAY, THINNEST_WALL, Gaps
from ..plan import Plan
from .nesting import JoiningWeb, Nest, SetMember

DISC_RIM = 9.0
"""How far a disc's rim, with its holes, stands out past all else, mm."""
BETWEEN_DISCS = 4.0
"""The room for screws' heads between two discs, mm."""


@dataclass(frozen=True, eq=False)
class Bands:
    plan: Plan
    nest: Nest

    @cached_property
    def gaps(self) -> Gaps:
        return self.plan.stages[0].gaps

    @cached_property
    def dowel(self) -> float:
        return 2.0 if max(self.plan.train.modules) < 1.5 else 3.0

    @property
    def tube(self) -> float:
        """The wall thickness of a tube that takes dowels in its end, mm."""
        return self.gaps.snug(self.dowel) + 2 * self.gaps.thinnest_wall

    @property
    def web(self) -> float:
        blind = dowel_length(self.dowel, DOWEL_LENGTH * self.dowel) / 2 + PIN_PLAY + FLOOR
        return max(blind, self.plan.stages[0].plate)

    def around(self, radius: float) -> float:
        """Return the radius of a bore that turns on something of this radius, mm."""
        return self.gaps.running(2 * radius) / 2

    @cached_property
    def axle(self) -> float:
        """The diameter of the rod on which all the sets turn, mm."""
        spare = []
        for stage, faces in zip(self.plan.stages, self.nest.sets, strict=True):
            layers = 1 + sum(member.kind == "inner" for member in faces.lower)
            edges = [self._sun_edge(sun.name) for sun in stage.suns] or [stage.inner]
            spare.append(min(edges) - layers * self.around(self.tube))
        return max(pin_diameter(min(2 * min(spare), 8 * max(self.plan.train.modules))), 3.0)

    def _sun_edge(self, name: str) -> float:
        sun = self.plan.train.gears[name]
        return float(sun.toothing.root_radius - self._under_teeth(sun))

    def _under_teeth(self, gear: MountedGear) -> float:
        """Return the margin from roots to tube, mm: on the flat, with dowels a module off."""
        relief = 0.0 if gear.toothing.internal else self.gaps.allowances.relief
        on_flat = max(self.gaps.allowances.chamfer, relief) + NESTED
        return float(max(on_flat, gear.toothing.module - self.gaps.thinnest_wall + NESTED / 4))

    @cached_property
    def of(self) -> dict[SetMember, Band]:
        """The radii between which each member can be joined, mm."""
        bands: dict[SetMember, Band] = {}
        for stage, faces in zip(self.plan.stages, self.nest.sets, strict=True):
            roots = (ring.toothing.root_radius + self._under_teeth(ring) for ring in stage.rings)
            rim = float(max(stage.reach + self.gaps.side, *roots, 0.0))
            given = (ring_radius(ring, self.gaps.allowances) for ring in stage.rings)
            inside, outside = self.axle / 2, max(rim + self.tube + NESTED, *given, 0.0)
            for member in dict.fromkeys((*faces.lower, *faces.upper)):
                if member.kind == "inner":
                    bore = self.around(inside)
                    inside = bore + self.tube
                    bands[member] = bore, inside
                elif member.kind == "sun":
                    bands[member] = self.around(inside), self._sun_edge(member.name)
                elif member.kind == "carrier":
                    edge = self.plan.carriers[stage].radius - NESTED
                    bands[member] = edge - self.tube, edge
                elif member.kind == "ring":
                    bands[member] = outside - NESTED - self.tube, outside - NESTED
            for member in (member for member in faces.lower if member.kind == "outer"):
                bore = outside + self.gaps.side
                outside = bore + self.tube
                bands[member] = bore, outside
        return bands

    @cached_property
    def joined(self) -> set[SetMember]:
        return {member for web in self.nest.webs for member in (*web.below, *web.above)}

    @cached_property
    def cramped(self) -> list[SetMember]:
        """Members with no room for the tubes through them, or for their own."""
        found = []
        for member, (inner, outer) in self.of.items():
            stage = self.plan.stages[member.set]
            wall = self.tube if member in self.joined else max(stage.module, THINNEST_WALL)
            fits = outer - inner >= wall - 1e-9
            if member.kind == "carrier":
                fits = member not in self.joined or inner >= stage.inner + NESTED
            if not fits or (member.kind == "inner" and not stage.suns):
                found.append(member)
        return found

    @cached_property
    def outside(self) -> float:
        """The radius of the discs."""
        return max(outer for _, outer in self.of.values()) + DISC_RIM

    def span(self, web: JoiningWeb) -> Band:
        """Return the radii that a web must cover, mm."""
        edges = [edge for member in (*web.below, *web.above) for edge in self.of[member]]
        inner = 0.0 if web.is_end else min(edges)
        return inner, self.outside if web.is_disc else max(edges) + NESTED

    def _crosses(self, web: JoiningWeb, members: tuple[SetMember, ...]) -> bool:
        inner, outer = self.span(web)
        margin = self.gaps.running(0.0) / 2 - NESTED - 1e-9
        bands = (self.of[member] for member in members)
        return any(low < outer + margin and inner - margin - NESTED < high for low, high in bands)

    @cached_property
    def levels(self) -> list[list[JoiningWeb]] | None:
        """Each gap's webs from the bottom up, or None if a tube must cross a web in any order."""
        found = []
        for gap in range(len(self.nest.sets) + 1):
            webs = [web for web in self.nest.webs if web.gap == gap]
            under: dict[JoiningWeb, set[JoiningWeb]] = {web: set() for web in webs}
            for lower, upper in permutations(webs, 2):
                at_end = lower.is_end if gap == 0 else upper.is_end
                if at_end or self._crosses(upper, lower.below) or self._crosses(lower, upper.above):
                    under[upper].add(lower)
            try:
                found.append(list(TopologicalSorter(under).static_order()))
            except CycleError:
                return None
        return found

    def starts(self, gap: int) -> tuple[list[float], float]:
        """How far above a gap's bottom each of its webs starts, and the height of that gap."""
        assert self.levels
        starts, height, after_disc = [], self.gaps.axial, False
        for web in self.levels[gap]:
            starts.append(height + BETWEEN_DISCS * (after_disc and web.is_disc))
            height, after_disc = starts[-1] + self.thickness(web) + self.gaps.axial, web.is_disc
        return starts, height

    def thickness(self, web: JoiningWeb) -> float:
        """Return a web's thickness, mm. An end web has room for the axle's blind hole."""
        return max(self.web, self.axle + FLOOR + PIN_PLAY) if web.is_end else self.web
