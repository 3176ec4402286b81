"""A bevel gear, straight or curved, whose flanks are involutes on every sphere about its apex."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .gear import Gear
from .involute import Array, Real, arccos
from .outline import Arc, Curve, Outline, polar, rotated
from .tooth import gear_outline, mirrored

_FLATTEST_CONE = 2e-4
"""The virtual gear of a crown gear is a rack; with this cosine it is near enough one."""


def pitch_cone(teeth: int, mate_teeth: int, shaft_angle: float) -> float:
    """Return the pitch cone angle δ in radians, for shafts `shaft_angle` degrees apart."""
    angle = np.radians(shaft_angle)
    return float(np.arctan2(np.sin(angle), mate_teeth / teeth + np.cos(angle)))


def virtual_teeth(teeth: int, cone: float) -> float:
    """Return z_v, the tooth count of the spur gear that the back cone unrolls to."""
    return float(teeth / max(np.cos(cone), _FLATTEST_CONE))


def _spherical_angle(opposite: Real, first: Real, second: Real) -> Real:
    """Return the angle between the sides `first` and `second` of a spherical triangle."""
    excess = np.cos(opposite) - np.cos(first) * np.cos(second)
    return np.arccos(np.clip(excess / (np.sin(first) * np.sin(second)), -1, 1))


@dataclass(frozen=True, kw_only=True)
class BevelGear:
    """A bevel gear about Z, with its apex at the origin. Angles are in radians from that axis.

    Heights, thickness and the root fillet are those of `virtual`, the cylindrical gear on
    the back cone (Tredgold). The flanks are true spherical involutes.
    """

    teeth: int
    cone: float
    """The pitch cone angle δ, radians."""
    width: float
    virtual: Gear
    """The virtual gear on the back cone, whose helix is the mean spiral angle β_m."""
    hand: int = 0
    """The hand is 1 if the teeth curve to the right, -1 to the left, and 0 if they are straight."""
    tip_fall: float | None = None
    """The fall of the tips toward the pitch cone per mm of face; None if they run to the apex."""

    @property
    def module(self) -> float:
        """The outer transverse module m_et, mm."""
        return float(self.virtual.module / self.virtual.helix_cosine)

    @cached_property
    def pitch_radius(self) -> float:
        return self.teeth * self.module / 2

    @cached_property
    def cone_distance(self) -> float:
        """The outer cone distance R_e, from the apex to the outer pitch circle, mm."""
        return float(self.pitch_radius / np.sin(self.cone))

    @property
    def inner_scale(self) -> float:
        """The ratio of the teeth's size at their inner end to that at their outer end."""
        return 1 - self.width / self.cone_distance

    @property
    def mean_scale(self) -> float:
        return (1 + self.inner_scale) / 2

    @property
    def addendum(self) -> float:
        return float(self.virtual.tip_radius - self.virtual.pitch_radius)

    @property
    def dedendum(self) -> float:
        return float(self.virtual.pitch_radius - self.virtual.root_radius)

    def cone_at(self, height: Real) -> Real:
        """The cone through the point `height` above the pitch circle, on the back cone."""
        return self.cone + np.arctan(height / self.cone_distance)

    @property
    def tip_cone(self) -> float:
        """The tip cone angle δ_a, radians."""
        return float(self.cone + np.arctan(self.tip_fall or self.addendum / self.cone_distance))

    def at_scale(self, scale: float, thinner: float = 0.0) -> Self:
        """Return the gear whose outer end, times `scale`, is this one's section at that share of
        the cone distance, with its teeth `thinner` by so many mm."""
        virtual = replace(self.virtual, thinning=self.virtual.thinning + thinner / scale)
        if self.tip_fall:
            height = self.addendum - self.tip_fall * (1 - scale) * self.cone_distance
            virtual = virtual.with_tip(virtual.pitch_radius + height / scale)
        return replace(self, virtual=virtual)

    def section(self, scale: float) -> Gear:
        """The virtual gear at that share of the cone distance, at its true size."""
        outer = self.at_scale(scale).virtual
        sizes = {key: scale * getattr(outer, key) for key in ("module", "thinning", "shortening")}
        return replace(outer, **sizes)

    def _cutter_angle(self, distance: Real) -> Real:
        """Return the angle at the apex between the cutter's center and a tooth at `distance`. On
        the unrolled pitch cone, a tooth follows a circle whose radius is the mean cone distance."""
        radius = self.mean_scale * self.cone_distance
        center = radius * np.sqrt(2 - 2 * np.sin(np.radians(abs(self.virtual.helix))))
        return arccos((distance**2 + center**2 - radius**2) / (2 * distance * center))

    def curved(self, points: Array) -> Array:
        """Points (..., 3) of straight teeth, each turned about the axis to follow the spiral.

        All on one sphere turn alike, and the mate's by the same arc, so the two stay conjugate.
        """
        if not self.hand:
            return points
        middle = self._cutter_angle(self.mean_scale * self.cone_distance)
        unrolled = middle - self._cutter_angle(np.linalg.norm(points, axis=-1))
        return rotated(points, self.hand * unrolled / np.sin(self.cone))

    def meridian(self, height: Real) -> tuple[Real, Real]:
        """Radius and z of the point `height` above the pitch circle, on the back cone."""
        sine, cosine = np.sin(self.cone), np.cos(self.cone)
        return self.pitch_radius + height * cosine, self.cone_distance * cosine - height * sine

    @cached_property
    def base_cone(self) -> float:
        """The base cone angle δ_b, radians."""
        return float(np.arcsin(np.sin(self.cone) * np.cos(self.virtual.transverse_angle)))

    @property
    def flank_to_spare(self) -> float:
        """The arc from the tips to the base cone's far half, where internal flanks end, mm."""
        return float((np.pi - self.base_cone - self.cone_at(self.addendum)) * self.cone_distance)

    def roll(self, cone: Real) -> Real:
        """The great-circle arc from the base cone to a point of the flank."""
        return arccos(np.cos(cone) / np.cos(self.base_cone))

    def _unwound(self, roll: Real) -> Real:
        """The spherical involute function."""
        sine = np.sin(self.base_cone)
        return roll / sine - np.arctan2(np.sin(roll), np.cos(roll) * sine)

    def half_angle(self, roll: Real) -> Real:
        """Half the angle about the axis that a tooth takes up."""
        on_pitch = self.virtual.pitch_half_angle * self.virtual.teeth / self.teeth
        return on_pitch + self._unwound(self.roll(self.cone)) - self._unwound(roll)

    @property
    def tip_thickness(self) -> float:
        roll = self.roll(self.cone_at(self.addendum))
        return float(2 * self.half_angle(roll) * self.meridian(self.addendum)[0])

    def outline(self) -> Outline:
        """The teeth's outer end, charted with radius `pitch_radius` + height and the true azimuth.

        `lifted` takes points of this chart to the back cone.
        """
        virtual, middle = self.virtual, self.pitch_radius
        first = self.roll(self.cone_at(virtual.form_radius - virtual.pitch_radius))
        last = self.roll(self.cone_at(self.addendum))

        def flank(shares: Array) -> Array:
            roll = first + shares * (last - first)
            cone = np.arccos(np.cos(roll) * np.cos(self.base_cone))
            height = self.cone_distance * np.tan(cone - self.cone)
            return polar(middle + height, -self.half_angle(roll))

        flat = gear_outline(virtual).segments[0]

        def wrapped(shares: Array) -> Array:
            x, y = flat.points(shares).T
            azimuth = np.arctan2(y, x) * virtual.teeth / self.teeth
            return polar(middle + np.hypot(x, y) - virtual.pitch_radius, azimuth)

        # The two involutes differ by microns at the form circle; the fillet takes that up.
        miss = flank(np.zeros(1))[0] - wrapped(np.ones(1))[0]
        rising = [Curve(name="flank", points=flank)]
        if flat.name == "fillet":
            fillet = Curve(name="fillet", points=lambda at: wrapped(at) + at[:, None] ** 2 * miss)
            rising.insert(0, fillet)
        low = rising[0].points(np.zeros(1))[0]
        foot, top = -np.arctan2(low[1], low[0]), self.half_angle(last)
        next_foot = 2 * np.pi / self.teeth - foot
        tip = Arc(name="tip", radius=middle + self.addendum, start=-top, end=top)
        root = Arc(name="root", radius=float(np.hypot(*low)), start=foot, end=next_foot)
        falling = map(mirrored, reversed(rising))
        return Outline(segments=(*rising, tip, *falling, root), repeats=self.teeth)

    def corner_gap(self, mate: Self) -> float:
        """Return `roots.corner_gap` on the sphere, where few teeth make it smaller, mm."""
        x, y = self.outline().segments[0].points(np.linspace(0, 1, 33)).T
        cone, foot = self.cone_at(np.hypot(x, y) - self.pitch_radius), -np.arctan2(y, x)
        shafts, tip = self.cone + mate.cone, mate.cone_at(mate.addendum)
        own, other = _spherical_angle(tip, shafts, cone), _spherical_angle(cone, shafts, tip)
        half_space = np.pi / mate.teeth - mate.half_angle(mate.roll(tip))
        ratio = mate.teeth / self.teeth
        corner = ratio * half_space - np.abs(own - ratio * other)
        gaps = self.cone_distance * np.sin(cone) * (corner - foot)
        return float(np.min(gaps, where=cone > abs(shafts - tip), initial=np.inf))

    def lifted(self, points: Array) -> Array:
        """Points (..., 2) of the chart as points (..., 3) on the back cone."""
        charted = np.hypot(points[..., 0], points[..., 1])
        radius, z = self.meridian(charted - self.pitch_radius)
        return np.concatenate([points * (radius / charted)[..., None], z[..., None]], axis=-1)
