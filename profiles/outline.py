"""Closed plane outlines made of a few analytic segments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .involute import Array, Real

Point: TypeAlias = tuple[float, float]

LEAST_DIAMETER = 0.01
"""A round wall that its neighbors leave no room for gets this diameter, and a finding later."""


def _stacked(*coordinates: Real) -> Array:
    """Stack along a new last axis, faster than np.stack. All broadcast to the first's shape."""
    points = np.empty((*np.shape(coordinates[0]), len(coordinates)))
    for axis, values in enumerate(coordinates):
        points[..., axis] = values
    return points


def polar(radius: Real, angle: Real) -> Array:
    """Points (..., 2) from radii and angles in radians."""
    return _stacked(radius * np.cos(angle), radius * np.sin(angle))


def rotated(points: Array, angle: Real) -> Array:
    """Points (..., 2) or (..., 3) turned about Z by angles in radians, which broadcast."""
    cosine, sine, x, y = np.cos(angle), np.sin(angle), points[..., 0], points[..., 1]
    heights = [points[..., 2]] if points.shape[-1] == 3 else []
    return _stacked(x * cosine - y * sine, x * sine + y * cosine, *heights)


def surround(points: Array) -> bool:
    """Return whether the points surround the origin, leaving no gap much over a half turn."""
    angles = np.sort(np.arctan2(points[:, 1], points[:, 0]))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < 1.1 * np.pi)


@dataclass(frozen=True, kw_only=True)
class Line:
    start: Point
    end: Point
    name: str = ""

    def points(self, shares: Array) -> Array:
        return np.asarray(self.start + shares[:, None] * np.subtract(self.end, self.start))


@dataclass(frozen=True, kw_only=True)
class Arc:
    """A circular arc that runs counterclockwise from `start` to `end`, in radians."""

    radius: float
    start: float
    end: float
    center: Point = (0.0, 0.0)
    name: str = ""

    def points(self, shares: Array) -> Array:
        return polar(self.radius, self.start + shares * (self.end - self.start)) + self.center


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Any smooth curve: `points` maps shares (n,) from 0 to 1 to points (n, 2)."""

    points: Callable[[Array], Array]
    name: str = ""


Segment: TypeAlias = Line | Arc | Curve


def chord_shares(points: Callable[[Array], Array], tolerance: float) -> Array:
    """Return few parameters from 0 to 1 whose chords stay within `tolerance` of a curve. `points`
    may give several curves at once, as (shares, curves, coordinates)."""
    fine = np.linspace(0, 1, 65)
    steps = np.diff(points(fine), axis=0)
    lengths = np.maximum(np.linalg.norm(steps, axis=-1), 1e-15)
    turns = np.linalg.norm(np.diff(steps / lengths[..., None], axis=0), axis=-1)
    turns = (np.concatenate([turns[:1], turns]) + np.concatenate([turns, turns[-1:]])) / 2
    # A chord of length L that turns by θ sags by Lθ/8, so equal steps of √(Lθ) sag equally.
    bends = (lengths * turns).reshape(len(steps), -1).max(axis=1)
    need = np.append(0, np.cumsum(np.sqrt(bends) + 1e-12))
    count = int(np.ceil(1.05 * need[-1] / np.sqrt(8 * tolerance)))
    return np.interp(np.linspace(0, need[-1], max(count, 1) + 1), need, fine)


@dataclass(frozen=True, kw_only=True, eq=False)
class Outline:
    """A counterclockwise loop: `segments`, repeated `repeats` times about the origin."""

    segments: tuple[Segment, ...]
    repeats: int = 1

    def shares(self, tolerance: float) -> list[Array]:
        """Where to sample each segment to stay within `tolerance`."""
        return [_shares(segment, tolerance) for segment in self.segments]

    def period(self, shares: Sequence[Array]) -> Array:
        """The points (n, 2) of one repeat, without the one that starts the next."""
        pieces = zip(self.segments, shares, strict=True)
        return np.concatenate([segment.points(at[:-1]) for segment, at in pieces])

    def sampled(self, shares: Sequence[Array]) -> Array:
        angles = 2 * np.pi * np.arange(self.repeats) / self.repeats
        return rotated(self.period(shares), angles[:, None]).reshape(-1, 2)

    def polygon(self, tolerance: float) -> Array:
        """The whole loop as points (n, 2), within `tolerance`."""
        return self.sampled(self.shares(tolerance))

    def mapped(self, change: Callable[[Array], Array]) -> "Outline":
        """Return the outline with `change` applied to its points, alike in every repeat."""

        def changed(segment: Segment) -> Curve:
            return Curve(name=segment.name, points=lambda shares: change(segment.points(shares)))

        return Outline(segments=tuple(map(changed, self.segments)), repeats=self.repeats)


def _shares(segment: Segment, tolerance: float) -> Array:
    if isinstance(segment, Line):
        return np.array([0.0, 1.0])
    if isinstance(segment, Arc):
        step = min(np.sqrt(8 * tolerance / segment.radius), np.pi / 8)
        return np.linspace(0, 1, int(np.ceil((segment.end - segment.start) / step)) + 1)
    return chord_shares(segment.points, tolerance)


def circle(diameter: float) -> Outline:
    radius = max(diameter, LEAST_DIAMETER) / 2
    return Outline(segments=(Arc(radius=radius, start=0.0, end=2 * np.pi),))


def polygon(corners: Sequence[Point]) -> Outline:
    """Straight sides through counterclockwise `corners`."""
    sides = zip(corners, [*corners[1:], corners[0]], strict=True)
    return Outline(segments=tuple(Line(start=start, end=end) for start, end in sides))


def rectangle(length: float, width: float) -> Outline:
    x, y = length / 2, width / 2
    return polygon([(-x, -y), (x, -y), (x, y), (-x, y)])
