"""Gears whose teeth are a flat outline carried along the axis, whatever their flanks."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Outline
from epicycle.profiles.slices import bands, radial_ranges
from epicycle.profiles.wall import LEVEL, Section, Wall

from ..graph import Allowances, Ends, MountedGear
from .faces import crowned

LEAST_RUN_OUT = 0.2
"""The height in which a step's teeth shrink into the roots of one that it touches, in modules."""


@dataclass(frozen=True, kw_only=True)
class Planar(MountedGear):
    """A form that gives only its `eroded` outline gets its wall, chamfers and slices from this."""

    planar = True
    parallel: ClassVar[bool] = True

    def gap_to(self, other: MountedGear, apart: float, around: float) -> float | None:
        tip, toothing = self.toothing.tip_radius, other.toothing
        outside = apart - tip - max(toothing.tip_radius, toothing.root_radius)
        gap = max(outside, toothing.tip_radius - apart - tip) if toothing.internal else outside
        return float(gap) if other.parallel and self.parallel else None

    def section_at(self, z: float, outline: Outline, scale: float = 1.0) -> Section:
        return Section(z=z, outline=outline, angle=self.turn(z), scale=scale)

    def wall(self, allowances: Allowances, ends: Ends | None = None) -> Wall:
        """Return the wall of teeth: twisted, chamfered, crowned, and relieved at the print bed."""
        (bed, bottom, top, scales, joined, _), toothing = ends or Ends(), self.toothing
        bottom, top = self.bottom if bottom is None else bottom, self.top if top is None else top
        turning = self.spans if self.herringbone else ()
        heights = {z for low, high in turning for z in (low, (low + high) / 2, high)}
        most = min(high - low for low, high in (*self.spans, (bottom, top))) / 5
        faces, full = ((bottom, self.bottom, 1), (top, self.top, -1)), self.eroded(0.0)
        for (end, own, inward), scale in zip(faces, scales, strict=True):
            if scale != 1:  # with no gap to shrink in, the teeth give up a little of their own face
                short = min(LEAST_RUN_OUT * toothing.module, most)
                heights.add(own if abs(end - own) > LEVEL else own + inward * short)
        sections = {z: self.section_at(z, full) for z in heights if bottom < z < top}
        chamfers = {}
        for (end, own, inward), scale, joint in zip(faces, scales, joined, strict=True):
            depth = run = allowances.chamfer if end == own and not joint else 0.0
            if end == bed and allowances.relief:
                depth, run = max(depth, allowances.relief), max(run, allowances.relief_height)
            sections[end] = self.section_at(end, self.eroded(depth), scale)
            if depth:
                z, chamfers[end] = end + inward * min(run, most), depth
                sections[z] = self.section_at(z, full)
        if self.modifications.crowning:
            sections = crowned(self, sections, chamfers, self.eroded, self.section_at)
        inner, outer = sorted((float(toothing.root_radius), float(toothing.tip_radius)))
        upward = tuple(sections[z] for z in sorted(sections))
        return Wall(sections=upward, hole=toothing.internal, name="teeth", teeth=(inner, outer))

    def teeth_in(self, segments: Array) -> Array:
        """Return a slice's teeth: its innermost outline for a ring, and else its outermost."""
        inner, outer = bands(segments)[0 if self.toothing.internal else -1]
        low, high = radial_ranges(segments)
        return np.compress((low >= inner) & (high <= outer), segments, axis=0)

    def eroded(self, depth: float, crown: float = 0.0) -> Outline:
        """Return the outline with `depth` mm taken off it, and `crown` mm off its flanks."""
        raise NotImplementedError
