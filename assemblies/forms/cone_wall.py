"""The wall of a bevel gear, and its triangles."""

from dataclasses import dataclass

import numpy as np

from epicycle.profiles.bevel import BevelGear
from epicycle.profiles.involute import Array, Real
from epicycle.profiles.outline import circle, polar, rotated
from epicycle.profiles.wall import Station, Tube, Wall, quads

from ..graph import Fit

PRINTABLE_SLOPE = np.pi / 4


@dataclass(frozen=True, kw_only=True, eq=False)
class ConeWall(Wall):
    """Bevel teeth between two cones, which run down to the circles of its two stations."""

    gear: BevelGear
    end_slope: float
    """Of the end cones against the back face, in radians."""

    def outer(self, chart: Array) -> Array:
        """Points of the gear's chart, on the outer end cone. The inner end is a scaled copy."""
        points = self.gear.lifted(chart)
        radius = np.hypot(points[..., 0], points[..., 1])
        reach: Array = _end_reach(self.gear, self.end_slope, radius, points[..., 2])
        return points * reach[..., None]

    def tube(self, tolerance: float) -> Tube:
        """The flanks are flat strips toward the apex; each end is a ladder across every tooth."""
        gear, outline = self.gear, self.gear.outline()
        shares = outline.shares(tolerance / 3)
        tip = next(index for index, segment in enumerate(outline.segments) if segment.name == "tip")
        shares[tip + 1 : 2 * tip + 1] = [1 - at[::-1] for at in reversed(shares[:tip])]
        up_to_tip = zip(outline.segments[:tip], shares, strict=False)
        rising = np.concatenate([segment.points(at[:-1]) for segment, at in up_to_tip])
        radii, sides = np.hypot(*rising.T), np.arctan2(rising[:, 1], rising[:, 0])
        widest = max(gear.pitch_radius, np.max(np.abs(self.stations[-1].polygon)))
        columns = int(np.ceil(-2 * sides[0] / np.sqrt(4 * tolerance / widest))) + 1
        shares[tip] = np.linspace(0, 1, columns + 1)
        loop, rows = outline.period(shares), len(rising)
        ladder = polar(radii[:, None], sides[:, None] * (1 - 2 * shares[tip][1:-1]))
        one = self.outer(np.concatenate([loop, ladder.reshape(-1, 2)]))
        inside = len(loop) + np.arange(rows * (columns - 1)).reshape(rows, -1)
        left = np.arange(rows)[:, None]
        tooth = np.vstack(
            [np.hstack([left, inside, 2 * rows + columns - left]), rows + np.arange(columns + 1)]
        )
        foot = np.concatenate([tooth[0], np.arange(2 * rows + columns + 1, len(loop))])
        azimuths = np.arctan2(one[foot, 1], one[foot, 0])
        turns = 2 * np.pi * np.arange(gear.teeth)[:, None] / gear.teeth
        size = len(one) + len(foot)
        vertices, faces, loops, ends = [], [], [], []
        for end, (station, scale) in enumerate(
            zip(self.stations, (gear.inner_scale, 1.0), strict=True)
        ):
            rim = np.column_stack(
                [polar(np.hypot(*station.polygon[0]), azimuths), np.full(len(foot), station.z)]
            )
            vertices.append(rotated(np.concatenate([one * scale, rim]), turns).reshape(-1, 3))
            starts = size * (end * gear.teeth + np.arange(gear.teeth)[:, None])
            ends.append((starts + len(one) + np.arange(len(foot))).ravel())
            loops.append((starts + np.arange(len(loop))).ravel())
            skin = np.concatenate(
                [
                    quads(starts[..., None] + tooth, closed=False),
                    quads(np.stack([ends[-1], (starts + foot).ravel()])),
                ]
            )
            faces.append(skin[:, ::-1] if end else skin)
        return Tube(
            np.concatenate(vertices),
            np.concatenate([*faces, quads(np.stack(loops))]),
            (ends[0], ends[1]),
        )


def _end_reach(gear: BevelGear, slope: float, radius: Real, z: Real) -> Real:
    """The factor that takes a point along its ray to the cone of `slope` through the tip circle."""
    tip_radius, tip_z = gear.meridian(gear.addendum)
    return (tip_radius * np.sin(slope) + tip_z * np.cos(slope)) / (
        radius * np.sin(slope) + z * np.cos(slope)
    )


def cone_wall(gear: BevelGear, fit: Fit) -> ConeWall:
    """Bevel teeth on a body with a flat back. For printing, their ends overhang by 45° at most."""
    module, slope = gear.virtual.module, max(gear.cone, PRINTABLE_SLOPE if fit.process else 0.0)
    root = np.array(gear.meridian(-gear.dedendum))
    root *= _end_reach(gear, slope, *root)
    down = np.array([-np.cos(slope), np.sin(slope)])
    step = min(module, 0.2 * root[0] / max(abs(down[0]), 0.1))
    front = gear.inner_scale * (root + step / 4 * down)
    back = (
        root
        + max(step, (front[1] + 2 * module - root[1]) / down[1] if gear.cone > np.pi / 4 else 0.0)
        * down
    )
    stations = tuple(
        Station(z=float(z), outline=circle(float(2 * radius))) for radius, z in (front, back)
    )
    return ConeWall(stations=stations, name="teeth", gear=gear, end_slope=float(slope))
