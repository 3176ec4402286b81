"""The wall of a bevel gear, and its triangles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from epicycle.profiles.bevel import BevelGear
from epicycle.profiles.involute import Array, Real
from epicycle.profiles.loft import layer_count
from epicycle.profiles.outline import Outline, circle, polar, rotated
from epicycle.profiles.triangles import Indices
from epicycle.profiles.wall import Section, Tube, Wall, quads

from ..graph import Allowances

PRINTABLE_SLOPE = np.pi / 4


class ConeRow(NamedTuple):
    """The teeth at one place along their face: an outline of the gear's chart, and its scale."""

    scale: float
    outline: Outline


class _End(NamedTuple):
    """One pitch of an end of the teeth. Its vertices start with the loop around the tooth."""

    vertices: Array
    tooth: Indices
    """The grid of vertex indices across the tooth, in rungs from flank to flank."""
    foot: Indices
    """The vertex indices along the root, under the tooth and on across the space."""
    rim: Indices
    """The vertex indices on the edge of the flat face, one for each of `foot`."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ConeWall(Wall):
    """Bevel teeth between two end cones, which run down to the circles of the two sections."""

    cones: BevelGear
    end_slope: float
    """The angle of the end cones to the back face, radians."""
    rows: tuple[ConeRow, ...]
    """The tooth outlines along the face, from the inner end to the outer."""
    apex: float
    angle: float
    """The angle by which the wall is turned about its axis, radians."""

    def _straight(self, row: ConeRow, chart: Array) -> Array:
        """Points of the chart, on a scaled copy of the outer end cone."""
        points = self.cones.lifted(chart)
        radius = np.hypot(points[..., 0], points[..., 1])
        reach: Array = _end_reach(self.cones, self.end_slope, radius, points[..., 2])
        return points * (row.scale * reach[..., None])

    def _placed(self, straight: Array) -> Array:
        turned = rotated(self.cones.curved(straight), self.angle)
        return np.asarray(turned + np.array([0, 0, self.apex]))

    def surface(self, band: int, segment: int, along: Array, shares: Array) -> Array:
        """Points (along, shares, 3) of one segment, between a row and the next."""
        inner, outer = (
            self._straight(row, row.outline.segments[segment].points(shares))
            for row in self.rows[band : band + 2]
        )
        return self._placed(inner + along[:, None, None] * (outer - inner))

    def _band(self, band: int, shares: Sequence[Array], along: Array) -> Array:
        pieces = (self.surface(band, index, along, at[:-1]) for index, at in enumerate(shares))
        return np.concatenate(list(pieces), axis=1)

    def _shares(self, tolerance: float) -> list[Array]:
        """Return where to sample each segment: alike on both flanks, and finely across the tip."""
        outline = self.rows[-1].outline
        shares, tip = outline.shares(tolerance / 3), len(outline.segments) // 2 - 1
        shares[tip + 1 : 2 * tip + 1] = [1 - at[::-1] for at in reversed(shares[:tip])]
        x, y = outline.segments[0].points(np.zeros(1))[0]
        widest = max(self.cones.pitch_radius, np.max(np.abs(self.sections[-1].polygon)))
        columns = int(np.ceil(-2 * np.arctan2(y, x) / np.sqrt(4 * tolerance / widest))) + 1
        shares[tip] = np.linspace(0, 1, columns + 1)
        return shares

    def _end(self, row: ConeRow, section: Section, shares: Sequence[Array]) -> _End:
        tip = len(shares) // 2 - 1
        loop, columns = row.outline.period(shares), len(shares[tip]) - 1
        rungs = sum(len(at) - 1 for at in shares[:tip])
        radii, sides = np.hypot(*loop[:rungs].T), np.arctan2(loop[:rungs, 1], loop[:rungs, 0])
        ladder = polar(radii[:, None], sides[:, None] * (1 - 2 * shares[tip][1:-1]))
        one = self._placed(self._straight(row, np.concatenate([loop, ladder.reshape(-1, 2)])))
        inside = len(loop) + np.arange(rungs * (columns - 1)).reshape(rungs, -1)
        left = np.arange(rungs)[:, None]
        below_tip = np.hstack([left, inside, 2 * rungs + columns - left])
        tooth = np.vstack([below_tip, rungs + np.arange(columns + 1)])
        foot = np.concatenate([tooth[0], np.arange(2 * rungs + columns + 1, len(loop))])
        rim = polar(np.hypot(*section.first_point), np.arctan2(one[foot, 1], one[foot, 0]))
        vertices = np.concatenate([one, np.column_stack([rim, np.full(len(foot), section.z)])])
        return _End(vertices, tooth, foot, len(one) + np.arange(len(foot)))

    def _between(self, shares: Sequence[Array], tolerance: float) -> Array:
        """The loops (layers, points, 3) around one tooth, without those at its two ends."""
        bands = (partial(self._band, band, shares) for band in range(len(self.rows) - 1))
        layers = (
            band(np.linspace(0, 1, layer_count(band, tolerance * 2 / 3) + 1)[1:]) for band in bands
        )
        return np.concatenate(list(layers))[:-1]

    def tube(self, tolerance: float) -> Tube:
        shares, teeth = self._shares(tolerance), self.cones.teeth
        ends = [self._end(self.rows[end], self.sections[end], shares) for end in (0, -1)]
        between = self._between(shares, tolerance)
        one = np.concatenate([end.vertices for end in ends] + [between.reshape(-1, 3)])
        starts, size = len(one) * np.arange(teeth)[:, None], len(ends[0].vertices)
        faces, rims = [], []
        for number, (_, tooth, foot, rim) in enumerate(ends):
            own = starts + number * size
            rims.append((own + rim).ravel())
            apron = quads(np.stack([rims[-1], (own + foot).ravel()]))
            skin = np.concatenate([quads(own[..., None] + tooth, closed=False), apron])
            faces.append(skin[:, ::-1] if number else skin)
        layers, count, _ = between.shape
        firsts = np.array([0, *(2 * size + count * np.arange(layers)), size])
        loops = firsts[:, None] + (starts + np.arange(count)).ravel()
        vertices = rotated(one, 2 * np.pi * np.arange(teeth)[:, None] / teeth).reshape(-1, 3)
        return Tube(vertices, np.concatenate([*faces, quads(loops)]), (rims[0], rims[1]))

    def triangle_count(self, tolerance: float) -> int:
        layers, count, _ = self._between(self._shares(tolerance), tolerance).shape
        return int(2 * (layers + 3) * count * self.cones.teeth)

    def drawn(self) -> Section:
        """The outer end of the teeth, as seen along the axis."""
        row = max(self.rows, key=lambda row: row.scale)
        return Section(z=self.top, outline=row.outline.mapped(partial(self._flat, row)))

    def _flat(self, row: ConeRow, chart: Array) -> Array:
        return self._placed(self._straight(row, chart))[..., :2]


def _end_reach(gear: BevelGear, slope: float, radius: Real, z: Real) -> Real:
    """The factor that takes a point along its ray to the cone of `slope` through the tip circle."""
    tip_radius, tip_z = gear.meridian(gear.addendum)
    to_cone = tip_radius * np.sin(slope) + tip_z * np.cos(slope)
    return to_cone / (radius * np.sin(slope) + z * np.cos(slope))


def _rims(gear: BevelGear, slope: float) -> tuple[Array, Array]:
    """Radius and z of the edges of its flat front and its flat back."""
    module = gear.module
    root = np.array(gear.meridian(-gear.dedendum))
    root *= _end_reach(gear, slope, *root)
    down = np.array([-np.cos(slope), np.sin(slope)])
    step = min(module, 0.2 * root[0] / max(abs(down[0]), 0.1))
    front = gear.inner_scale * (root + step / 4 * down)
    thick_enough = (front[1] + 2 * module - root[1]) / down[1] if gear.cone > np.pi / 4 else 0.0
    return front, root + max(step, thick_enough) * down


def _slope(gear: BevelGear, allowances: Allowances) -> float:
    """Return the end cones' slope, radians; printed tooth ends overhang by 45° at most."""
    return float(max(gear.cone, PRINTABLE_SLOPE if allowances.process else 0.0))


def swept(gear: BevelGear, allowances: Allowances) -> Array:
    """Corners (radius, z) around its teeth and their body."""
    front, back = _rims(gear, _slope(gear, allowances))
    tip = np.array(gear.meridian(gear.addendum))
    return np.array([(0, front[1]), front, gear.inner_scale * tip, tip, back, (0, back[1])])


def _rows(gear: BevelGear, allowances: Allowances) -> tuple[ConeRow, ...]:
    """Return the rows, with flanks chamfered at both ends and relieved toward the bed. The tips
    keep their height, by which a bevel gear is measured and mounted."""
    places = []
    chamfer = allowances.chamfer
    bed_depth = max(chamfer, allowances.relief)
    bed_run = max(chamfer, allowances.relief_height if allowances.relief else 0.0)
    ends = (gear.inner_scale, 1, chamfer, chamfer), (1.0, -1, bed_depth, bed_run)
    for scale, inward, depth, run in ends:
        most = 0.6 * scale * gear.at_scale(scale).tip_thickness
        places.append((scale, min(2 * depth / np.cos(gear.virtual.transverse_angle), most)))
        if depth:
            places.append((scale + inward * min(run, gear.width / 5) / gear.cone_distance, 0.0))
    places.sort()
    return tuple(ConeRow(at, gear.at_scale(at, thinner).outline()) for at, thinner in places)


@lru_cache(maxsize=64)
def cone_wall(gear: BevelGear, allowances: Allowances, apex: float, angle: float) -> ConeWall:
    """Bevel teeth on a body with a flat back."""
    slope = _slope(gear, allowances)
    sections = tuple(
        Section(z=float(z) + apex, outline=circle(float(2 * radius)))
        for radius, z in _rims(gear, slope)
    )
    return ConeWall(
        sections=sections,
        name="teeth",
        cones=gear,
        end_slope=slope,
        rows=_rows(gear, allowances),
        apex=apex,
        angle=angle,
    )
