"""The user's own parts against all others, through the whole motion.

Swept rings rule out most pairs, and cut the rest down to what can meet. Those pieces are then moved
toward each other in steps that nothing can slip between.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np

from epicycle.profiles.involute import Array

from ...graph.findings import Code, Finding, error, note, warning
from ...graph.progress import Progress, silent
from ...graph.rigid import rigid, seen_from, transformed
from ...model import Model
from ...parts.part import Part, PartKind
from ...parts.plates import Placed
from ...parts.triangles import triangles
from ...parts.wall_triangles import triangles_of
from .changed_teeth import tooth_zone
from .meshing import Clearance
from .relative_motion import (
    MOST_TURN,
    Approach,
    Encounter,
    Freedom,
    JointAxis,
    UndecidedError,
    axes_between,
    freedoms,
    period,
)
from .scene import Scene, overlap
from .swept_rings import around, rings_of, shared, solid_of_rings

BEYOND = 360.0
"""How far past the travel the free range is looked for, degrees."""


class Clash(NamedTuple):
    """Two parts as they stand when they collide, and the spot, mm."""

    caption: str
    placed: Sequence[Placed]
    spot: Array


@dataclass(frozen=True)
class OwnMotion:
    """What was found of the user's parts in motion."""

    findings: tuple[Finding, ...] = ()
    overlaps: tuple[Clearance, ...] = ()
    clashes: tuple[Clash, ...] = ()
    free_range: tuple[float, float] | None = None
    """The range of the output in which nothing collides; infinite where nothing ends it."""


class _Sweeps:
    def __init__(self, model: Model) -> None:
        self.scene, self.train = Scene(model), model.train
        self.freedoms = freedoms(self.train)
        self.margin = 2 * self.train.tolerance  # by which the chords of touching parts overlap
        self.axes = cache(
            lambda moving, seen: axes_between(self.train, moving, seen, self.freedoms)
        )
        self._rings: dict[tuple[object, ...], Array] = {}
        self.findings, self.overlaps = list[Finding](), list[Clearance]()
        self.free, self.clashes = [-inf, inf], list[Clash]()
        low, high = self.train.travel or (0.0, 0.0)
        self.start = float(np.clip(0.0, low, high))

    def _own_rings(self, part: Part, frame: Array) -> Array:
        """Return the rings that a part sweeps about the Z axis of `frame`."""
        matrix = seen_from(frame, self.scene.matrices[part])
        axis = np.linalg.inv(matrix)[:3, 2:]  # copies that only stand at another angle sweep alike
        if (key := (part.body, *(axis.round(6) + 0.0).ravel())) not in self._rings:
            mesh = triangles(part.body, self.train.tolerance)
            self._rings[key] = rings_of(mesh.moved(matrix))
        return self._rings[key]

    def _swept(self, rings: Array, axes: list[JointAxis]) -> Array:
        """Carry rings about the first axis around the others, into the frame of the last."""
        for last, following in pairwise(axis.frame for axis in axes):
            between = seen_from(following, last)
            if abs(between[2, 2]) > 1 - 1e-12:
                heights = np.sort(between[2, 2] * rings[:, :2] + between[2, 3], axis=1)
                rings = np.column_stack([heights, rings[:, 2:]])
                rings = around(rings, float(np.hypot(*between[:2, 3])))
            else:
                whole = solid_of_rings(rings, self.margin, -self.margin)
                rings = rings_of(triangles_of(whole).moved(between))
        return rings

    def _without_teeth(self, part: Part, mate: Part) -> Any:
        """Return the part's solid without the gears that are rolled against `mate`."""
        solid = self.scene.solid(part)
        mates = {name for m in self.train.meshes if {*m.gears} & {*mate.gears} for name in m.gears}
        mates |= {name for m in self.train.meshes if mate.tooth_of in m.gears for name in m.gears}
        for gear in (self.train.gears[name] for name in part.gears if name in mates):
            solid -= tooth_zone(self.train, gear).transform(self.scene.shafts[gear.shaft][:3])
        return solid

    def _within_reach(self, solid: Any, other: Any, axes: list[JointAxis]) -> Any:
        """Return what `other` can reach of a solid, as it goes about these axes."""
        if solid.is_empty() or other.is_empty():
            return solid ^ other
        if not any(axis.slides for axis in axes):
            rings = rings_of(triangles_of(other.transform(np.linalg.inv(axes[0].frame)[:3])))
            swept = self._swept(rings, axes)
            room = solid_of_rings(swept, self.margin / 4, self.margin)
            return solid ^ room.transform(axes[-1].frame[:3])
        if len(axes) > 1:
            return solid
        along = axes[0].frame @ rigid(turn=90, tilt=90)
        shadow = other.transform(np.linalg.inv(along)[:3]).project().offset(-self.margin)
        low, high = solid.transform(np.linalg.inv(along)[:3]).bounding_box()[2::3]
        return solid ^ shadow.extrude(high - low + 2).transform((along @ rigid(z=low - 1))[:3])

    def check(self, own: Part, other: Part) -> None:
        axes = self.axes(other.shaft, own.shaft)
        if not axes:
            self._standing(own, other)
            return
        if not any(axis.slides for axis in axes):
            frame = axes[-1].frame
            swept = self._swept(self._own_rings(other, axes[0].frame), axes)
            if not len(shared(self._own_rings(own, frame), swept, -self.margin)):
                return
        count = len(self.findings)
        toothless = self._without_teeth(own, other)
        # What lies in the way of the other's teeth counts, unless it is teeth itself.
        near = self._within_reach(toothless, self.scene.solid(other), axes)
        self._follow(own, other, near, self.scene.solid(other))
        if len(self.findings) == count and other.own and own.gears and other.gears:
            back = self.axes(own.shaft, other.shaft)
            near = self._within_reach(self._without_teeth(other, own), self.scene.solid(own), back)
            self._follow(other, own, near, self.scene.solid(own))
        if len(self.findings) == count:
            self._rubbing(own, other, toothless)

    def _standing(self, own: Part, other: Part) -> None:
        """Check two parts that do not move against each other. Fasteners cut their own threads."""
        is_fastener = other.kind in (PartKind.INSERT, PartKind.SET_SCREW) and not own.is_added
        if self.scene.box_gap(own, other) < 0 and not is_fastener:
            depth, spot = overlap(self.scene.solid(own), self.scene.solid(other))
            if depth > self.train.tolerance:
                self._collide(own, other, Encounter(0.0, depth, spot), None)

    def _rubbing(self, own: Part, other: Part, solid: Any) -> None:
        """Warn of an added part that touches a moving one, unless that is a bearing."""
        is_new = (own.is_added or other.is_added) and other.kind is not PartKind.BEARING
        if is_new and solid.min_gap(self.scene.solid(other), 0.001) < 0.001:
            message = f"{own.name} and {other.name} touch, and rub as they move."
            remedy = "Leave a gap between the two."
            self.findings.append(
                warning(Code.COLLISION, message, own.name, other.name, remedy=remedy)
            )

    def _follow(self, own: Part, other: Part, near: Any, whole: Any) -> None:
        """Move the piece `near` of the first part against the other, through every freedom."""
        far = self._within_reach(whole, near, self.axes(own.shaft, other.shaft))
        if far.is_empty() or far.volume() < 1e-9:
            return
        axes = self.axes(other.shaft, own.shaft)
        shafts = own.shaft, other.shaft
        try:
            for number, freedom in enumerate(self.freedoms):
                approach = Approach(self.train, freedom, shafts, (near, far))
                if found := self._on_freedom(approach, axes, number):
                    self._collide(own, other, found, freedom)
                    return
        except UndecidedError:
            cause = "stay so near through their motion that it could not be followed to its end"
        else:
            if len(self.freedoms) == 1 or len(axes) == 1:
                return
            cause = "reach into each other's paths, and the train does not keep them in step"
        message = f"{own.name} and {other.name} {cause}."
        remedy = "Keep them out of each other's paths."
        self.findings.append(error(Code.COLLISION, message, own.name, other.name, remedy=remedy))

    def _on_freedom(
        self, approach: Approach, axes: list[JointAxis], number: int
    ) -> Encounter | None:
        """Return the nearest collision within the travel, and narrow the free range."""
        freedom = approach.freedom
        is_output = freedom.lead in freedom.state.outputs[:1]
        # Shifting, or a second input, takes other shafts anywhere while the output stays in range.
        is_output &= all(len(set(axis.rates)) == 1 for axis in axes)
        travel = self.train.travel if is_output else None
        start, cycle = self.start * is_output, period(axes, number) / freedom.unit
        if not cycle:
            return approach.at(start)
        turning = (abs(float(axis.rates[number])) for axis in axes if not axis.slides)
        fastest = max(turning, default=0.0)
        longest = MOST_TURN / (fastest * freedom.unit) if fastest else inf
        low, high = travel or (-inf, inf)
        found = []
        for side, (sense, limit) in enumerate(((-1, low), (1, high))):
            stroke = max(self._stroke(freedom), abs(limit - start) if travel else 0.0)
            reach = min(cycle, stroke, abs(limit - start) + BEYOND)
            if abs(self.free[side] - start) < reach and number == 0:  # nothing counts past a stop
                reach = abs(self.free[side] - start) + 1e-6
            if encounter := approach.first_encounter(start, start + sense * reach, longest):
                if is_output and abs(encounter.position - start) < abs(self.free[side] - start):
                    self.free[side] = encounter.position
                found += [encounter] * (low <= encounter.position <= high)
        return min(found, key=lambda each: abs(each.position - start), default=None)

    def _stroke(self, freedom: Freedom) -> float:
        """Return how far the lead can go until a rack has moved by half of its length."""
        strokes = [inf]
        for gear in (gear for gear in self.train.gears.values() if gear.slides):
            if rate := abs(float(freedom.rates[gear.shaft])):
                half = 180 * gear.teeth / gear.toothing.teeth
                strokes.append(float(half / rate / freedom.unit))
        return min(strokes)

    def _collide(self, own: Part, other: Part, found: Encounter, freedom: Freedom | None) -> None:
        spot, when, shafts = found.spot, "as they stand", self.scene.shafts
        if freedom and found.position:
            shafts = freedom.placements(self.train, found.position)
            spot = transformed(
                spot, shafts[own.shaft] @ np.linalg.inv(self.scene.shafts[own.shaft])
            )
            unit = " mm" if self.train.slides(freedom.lead) else "°"
            when = f"when {freedom.lead} is at {found.position:+.1f}{unit}"
            when += f" in state {freedom.state.name}" * (len(self.train.states) > 1)
        where = ", ".join(f"{value:z.1f}" for value in spot)
        message = f"{own.name} and {other.name} collide {when}, at ({where}) mm."
        sooner = ", or give a travel that ends before" if found.position else ""
        remedy = f"Move or shrink one of the two{sooner}."
        names, (x, y, z) = (own.name, other.name), found.spot.tolist()
        finding = error(Code.COLLISION, message, *names, value=found.position, remedy=remedy)
        self.findings.append(replace(finding, parameters=("travel",)))
        self.overlaps.append(Clearance(parts=names, gap=-2 * found.depth, spot=(x, y, z)))
        placed = [(part, shafts[part.shaft] @ part.location) for part in (own, other)]
        self.clashes.append(Clash(f"{own.name} and {other.name} {when}", placed, spot))
        if not freedom:
            self.free = [self.start, self.start]

    def range_findings(self) -> Iterator[Finding]:
        farthest = max(map(abs, self.train.travel or (0.0,)))
        (low, high), lead = self.free, self.freedoms[0].lead if self.freedoms else ""
        unit = " mm" if lead and self.train.slides(lead) else "°"
        if farthest > (stroke := min(map(self._stroke, self.freedoms), default=inf)):
            message = (
                f"The travel goes to {farthest:g}{unit}, and the rack leaves its pinion at "
                f"{stroke:.4g}{unit}."
            )
            remedy = "Give the rack more teeth, or less travel."
            yield error(Code.SHORT_RACK, message, value=farthest, limit=stroke, remedy=remedy)
        if low < high and (low, high) != (-inf, inf):
            ends = [f"{end:+.1f}{unit}" if np.isfinite(end) else "its end" for end in (low, high)]
            yield note(Code.FREE_RANGE, f"{lead} is free from {ends[0]} to {ends[1]}.", lead)


def own_motion(model: Model, progress: Progress = silent) -> OwnMotion:
    """Check each of the user's parts against all others. Teeth in mesh are left to rolling."""
    if not model.train.own_parts:
        return OwnMotion()
    sweeps = _Sweeps(model)
    for pair in combinations(model.parts, 2):
        own, other = sorted(pair, key=lambda part: (not part.own, not part.is_added))
        if own.own:
            progress(f"Moving {own.name}")
            sweeps.check(own, other)
    low, high = sweeps.free
    findings = (*sweeps.findings, *sweeps.range_findings())
    return OwnMotion(findings, tuple(sweeps.overlaps), tuple(sweeps.clashes), (low, high))
