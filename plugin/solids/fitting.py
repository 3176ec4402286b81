"""Splines and Bézier patches that follow analytic shapes, as simple as the tolerance allows."""

from collections.abc import Callable, Sequence
from functools import cache
from math import comb, factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epicycle.profiles.involute import Array

MOST_DEGREE = 22
LEAST_SAMPLES = 4
"""The fewest samples of each curve that a knot span must hold to be halved."""
_PROBES = np.linspace(0, 1, 37)


def _bernstein(degree: int, shares: Array) -> Array:
    powers = np.arange(degree + 1)
    weights: Array = np.array([comb(degree, k) for k in powers], dtype=float)
    return weights * shares[:, None] ** powers * (1 - shares[:, None]) ** powers[::-1]


@cache
def nodes(degree: int) -> Array:
    """Return Chebyshev points from 0 to 1, ends included. They keep the error near the least."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, degree + 1))) / 2)


@cache
def to_poles(degree: int) -> Array:
    """Return the matrix that turns points at `nodes` into Bézier poles."""
    return np.asarray(np.linalg.inv(_bernstein(degree, nodes(degree))), dtype=float)


@cache
def _to_probes(degree: int) -> Array:
    return _bernstein(degree, _PROBES) @ to_poles(degree)


def least_degree(points: Callable[[Array], Array], tolerance: float) -> int:
    """Return the least Bézier degree that fits a curve. Low ones, the usual, are sampled first."""
    for degrees in (range(1, 7), range(7, MOST_DEGREE)):
        shares = [_PROBES, *map(nodes, degrees)]
        sampled = points(np.concatenate(shares))
        ends = np.cumsum(list(map(len, shares[:-1])))
        exact, *fits = np.split(sampled.reshape(len(sampled), -1), ends)
        for degree, fit in zip(degrees, fits, strict=True):
            if np.max(np.sum((_to_probes(degree) @ fit - exact) ** 2, axis=1)) <= tolerance**2:
                return degree
    return MOST_DEGREE


def arc_degree(radius: float, sweep: float, tolerance: float) -> int:
    """Return the least degree that fits an arc, by the error bound of interpolation at `nodes`."""
    for degree in range(2, MOST_DEGREE):
        if 4 * radius * (abs(sweep) / 4) ** (degree + 1) <= tolerance * factorial(degree + 1):
            return degree
    return MOST_DEGREE


class BSpline(NamedTuple):
    """A B-spline over 0 to 1, with single inner `knots`. With none, it is a Bézier curve."""

    poles: Array
    knots: tuple[float, ...] = ()


class Course(NamedTuple):
    """Points close together along a plane curve, and its unit tangents at both ends."""

    points: Array
    directions: Array


def _cubic_basis(knots: Array, shares: Array) -> Array:
    """Return each pole's weight (shares, poles), by the recurrence of Cox and de Boor."""
    # A row for each knot, since numpy is quick along the last axis, and there are more shares.
    knots = np.concatenate([(0, 0, 0, 0), knots, (1, 1, 1, 1)])[:, None]
    past = np.minimum(shares, 1 - 1e-14) - knots
    basis = np.asarray((past[:-1] >= 0) & (past[1:] < 0), dtype=float)
    for degree in (1, 2, 3):
        rising = past[:-degree] / np.maximum(knots[degree:] - knots[:-degree], 1e-30) * basis
        basis = rising[:-1] + (basis - rising)[1:]
    return basis.T


def _fitted(course: Course, lengths: Array, knots: Array) -> tuple[Array, Array]:
    """Return poles that keep both ends and their tangents, and the error at each point, mm."""
    points, basis = course.points, _cubic_basis(knots, lengths / lengths[-1])
    first, last = course.directions * lengths[-1] * [[knots[0]], [1 - knots[-1]]] / 3
    poles = np.zeros((basis.shape[1], 2))
    poles[[0, 1, -2, -1]] = points[0], points[0] + first, points[-1] - last, points[-1]
    poles[2:-2] = np.linalg.lstsq(basis[:, 2:-2], points - basis @ poles)[0]
    return poles, np.hypot(*(basis @ poles - points).T)


def _halved(knots: Array, shares: Array, is_missed: NDArray[np.bool_], fewest: int) -> Array:
    """Return the knots, with each span halved that misses a point and holds `fewest` or more."""
    spans, bounds = np.searchsorted(knots, shares), np.concatenate([[0.0], knots, [1.0]])
    split = np.flatnonzero(np.bincount(spans, is_missed) * (np.bincount(spans) >= fewest))
    return np.sort(np.append(knots, (bounds[split] + bounds[split + 1]) / 2))


def fitted_splines(courses: Sequence[Course], tolerance: float) -> list[BSpline]:
    """Fit cubics by arc length, on shared knots. Spans that miss are halved until none does."""
    lengths = [np.append(0, np.cumsum(np.hypot(*np.diff(c.points, axis=0).T))) for c in courses]
    shares = np.concatenate([along / along[-1] for along in lengths])
    knots = np.array([0.25, 0.5, 0.75])
    while True:
        fits = [_fitted(*each, knots) for each in zip(courses, lengths, strict=True)]
        is_missed = np.concatenate([misses for _, misses in fits]) > tolerance
        finer = _halved(knots, shares, is_missed, LEAST_SAMPLES * len(courses))
        if len(finer) == len(knots):
            return [BSpline(poles, tuple(knots.tolist())) for poles, _ in fits]
        knots = finer


def fitting_operator(shares: Array, knots: tuple[float, ...]) -> Array:
    """Return the matrix from points at `shares` to the poles of the best cubic with their ends."""
    basis, operator = _cubic_basis(np.array(knots), shares), np.zeros((len(knots) + 4, len(shares)))
    operator[0, 0] = operator[-1, -1] = 1
    operator[1:-1] = np.linalg.lstsq(basis[:, 1:-1], np.eye(len(shares)) - basis @ operator)[0]
    return operator


def refined(shares: Array, points: Array, tolerance: float) -> tuple[float, ...]:
    """Return knots on which cubics follow all the curves of `points` (shares, ..., 3). Only the
    error normal to a curve counts."""
    knots: tuple[float, ...] = ()
    # A small product for each curve: one large one would wake threads, and wait for them.
    curves = np.ascontiguousarray(points.reshape(len(shares), -1, 3).swapaxes(0, 1))
    courses = np.gradient(curves, axis=1)
    courses /= np.maximum(np.linalg.norm(courses, axis=-1, keepdims=True), 1e-30)
    while True:
        fit = _cubic_basis(np.array(knots), shares) @ fitting_operator(shares, knots)
        misses = np.linalg.norm(np.cross(fit @ curves - curves, courses), axis=-1)
        finer = _halved(np.array(knots), shares, misses.max(axis=0) > tolerance, LEAST_SAMPLES)
        if len(finer) == len(knots):
            return knots
        knots = tuple(finer.tolist())
