"""What turning parts run into: planets on their orbit, and what is fixed to a gear or a carrier.

Shapes do not say what moves together. A part goes with a shaft here if a small turn either way
pushes it along, as it does a key, a pin or a screw. All else without teeth is taken to stand still.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from epicycle.profiles.involute import Array

from ...checks.measuring.scene import overlap
from ...checks.measuring.swept_rings import rings_of, shared, solid_of_rings
from ...graph.findings import Code, Finding, error, warning
from ...parts.wall_triangles import triangles_of
from ..finding.shapes import Shape
from ..measuring.gears import Measured
from .drive import Drivetrain
from .obstacles import LEAST_DEPTH, is_swept, solid_of_shape
from .stages import FoundStage

NUDGE = 10.0
"""The turn within which a part that is keyed to another is pushed along, degrees."""
SEARCH, LEAST_STEP = 2.0, 0.1
"""The range in which a gap is measured, and the least way of one step, mm."""


class _Axis:
    """The parts of a scene, seen along the axis of one gear."""

    def __init__(self, gear: Measured) -> None:
        self.depth = 2 * LEAST_DEPTH * gear.row.module
        self.into = np.linalg.inv(gear.row.matrix)
        self.rings = cache(lambda part: rings_of(gear.row.in_frame(part)))

    def solid(self, part: Shape) -> Any:
        return solid_of_shape(part).transform(self.into[:3])

    def _pieces(self, mover: Any, rings: Array, part: Shape) -> tuple[Any, Any] | None:
        """Return what the mover and the part have within each other's reach, if anything."""
        if not len(common := shared(rings, self.rings(part), 0.0)):
            return None
        room = solid_of_rings(common, self.depth / 8, self.depth / 8)
        near = self.solid(part) ^ room
        return None if near.is_empty() or (far := mover ^ room).is_empty() else (far, near)

    def drives(self, mover: Shape, part: Shape) -> bool:
        """Tell whether a small turn of the mover pushes the part, whichever way it goes."""
        if not (pieces := self._pieces(self.solid(mover), self.rings(mover), part)):
            return False
        least = self.depth / 6  # the facets of a bearing and its seat overlap by less
        return all(self._first_hit(*pieces, sense * NUDGE, least) is not None for sense in (1, -1))

    def strikes(self, mover: Any, rings: Array, part: Shape) -> float | None:
        """Return the degrees after which the mover runs into the part, or None if it never does."""
        pieces = self._pieces(mover, rings, part)
        return pieces and self._first_hit(*pieces, 360.0, self.depth / 2)

    def _first_hit(self, mover: Any, part: Any, end: float, depth: float) -> float | None:
        reach = float(np.linalg.norm(np.abs(mover.bounding_box()).reshape(2, 3).max(axis=0)[:2]))
        angle = 0.0
        while angle <= abs(end):
            turned = mover.rotate((0, 0, np.sign(end) * angle))
            gap = turned.min_gap(part, SEARCH)
            if not gap and overlap(turned, part)[0] > depth:
                return angle
            angle += float(np.degrees(max(gap, LEAST_STEP) / reach))
        return None

    def keyed_to(self, first: Sequence[Shape], loose: Sequence[Shape]) -> list[Shape]:
        """Return the `first` parts, and those of the `loose` ones that they drive."""
        found = list(first)
        for mover in found:
            found += [part for part in loose if part not in found and self.drives(mover, part)]
        return found


class Turning:
    """Each gear and carrier of one scene is turned, with all that it drives."""

    def __init__(
        self,
        drive: Drivetrain,
        gears: Sequence[Measured],
        parts: Sequence[Shape],
        known: Collection[frozenset[Shape]],
    ) -> None:
        toothed = {gear.part for gear in gears}
        self.standing = [part for part in parts if part not in toothed]
        """The parts without teeth that no shaft was found for."""
        self.findings: list[Finding] = []
        self._known = known
        is_sure = all(is_swept(gear) for gear in gears) and all(
            stage.suns for stage in drive.stages
        )
        if not (self.standing and is_sure) or any(part.is_drawing for part in parts):
            return
        closed = [part for part in parts if solid_of_shape(part) is not None]
        self._loose = [part for part in self.standing if part in closed]
        planets = {planet for stage in drive.stages for planet in stage.planets}
        stages = [
            s for s in drive.stages if all(g.part in closed for g in (*s.planets, *s.centrals))
        ]
        carriers = [(stage, _Axis(stage.centrals[0])) for stage in stages]
        held, every = {stage.roles.held for stage in drive.stages}, self._loose
        for stage, axis in carriers:
            if ring := stage.roles.held:  # what is locked to it goes with no shaft
                frame = axis.keyed_to([ring.part], self._loose)
                self._loose = [part for part in self._loose if part not in frame]
        shafts = [(axis, self._carrier(stage, axis)) for stage, axis in carriers]
        for gear in (gear for gear in gears if gear not in planets | held and gear.part in closed):
            if gear not in drive.halves and drive.graph.mates(gear):
                shafts.append((axis := _Axis(gear), axis.keyed_to([gear.part], self._loose)))
        moving = {part for _, group in shafts for part in group}
        self.standing = [part for part in self.standing if part not in moving]
        still = [part for part in every if part not in moving]
        for (stage, axis), (_, carrier) in zip(carriers, shafts, strict=False):
            self.findings += self._in_orbit(stage, axis, still, has_carrier=bool(carrier))
        still += [
            gear.part for gear in held if gear and gear.part in closed and gear.part not in moving
        ]
        for axis, group in shafts:
            for mover in group:
                others = [part for part in still if mover not in toothed or part not in toothed]
                self.findings += self._struck(axis, mover, others)

    def _carrier(self, stage: FoundStage, axis: _Axis) -> list[Shape]:
        planets = dict.fromkeys(gear.part for cluster in stage.clusters for gear in cluster)
        pins = [part for part in self._loose if any(axis.drives(each, part) for each in planets)]
        return axis.keyed_to(pins, self._loose)

    def _in_orbit(
        self, stage: FoundStage, axis: _Axis, still: Sequence[Shape], *, has_carrier: bool
    ) -> Iterator[Finding]:
        for planet in stage.clusters[0]:
            spun = solid_of_rings(_Axis(planet).rings(planet.part), axis.depth / 8)
            spun = spun.transform((axis.into @ planet.row.matrix)[:3])
            rings = rings_of(triangles_of(spun))
            for part in (part for part in still if axis.strikes(spun, rings, part) is not None):
                message = f"{part.name} stands in the orbit of {planet.name}."
                remedy = "Move it out of the planets' way, unless it is fixed to their carrier."
                yield (error if has_carrier else warning)(
                    Code.COLLISION, message, part.name, planet.name, remedy=remedy
                )

    def _struck(self, axis: _Axis, mover: Shape, still: Sequence[Shape]) -> Iterator[Finding]:
        for part in (part for part in still if frozenset((mover, part)) not in self._known):
            angle = axis.strikes(axis.solid(mover), axis.rings(mover), part)
            # Two that are locked to each other show only that a shaft was told wrongly.
            if angle and not axis.drives(mover, part):
                message = f"{mover.name} runs into {part.name} after turning by {angle:.1f}°."
                remedy = "Move one of the two, unless that is where it is meant to stop."
                yield error(
                    Code.COLLISION, message, mover.name, part.name, value=angle, remedy=remedy
                )
