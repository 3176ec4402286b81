"""Gears whose shifts depend on each other, and all that follows once those shifts are chosen."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epicycle.profiles import Gear, Pair, center_distance, shift_sum
from epicycle.profiles.involute import Array, Real
from epicycle.profiles.pair import reference_distance

from ...graph.findings import Code
from ...graph.limits import (
    DISTANCE_TOLERANCE,
    Limit,
    gear_limits,
    neighbor_limit,
    nozzle_limit,
    pair_limits,
    passing_corner,
)
from .heights import Heights, Remake
from .members import LinkedGear, LinkedMesh, pairs_of


class ShiftedGears(NamedTuple):
    gears: list[Gear]
    pairs: list[Pair]
    backlashes: list[Real]
    remake: Remake


class Linkage:
    """A map from free variables to gears, for one candidate or for a batch of them.

    Links that share a span, or have a given distance, constrain shifts, and do so
    linearly once their distance is known. So the variables are the open
    distances, then coordinates in the null space of those constraints. All zero
    is the standard distance with the least shifts.
    """

    def __init__(self, members: Sequence[LinkedGear], links: Sequence[LinkedMesh]) -> None:
        self.members, self.links = members, links
        spans = [link.span for link in links]
        self.distances = {link.span: link.distance for link in links if link.distance is not None}
        self.bound = [
            link for link in links if link.span in self.distances or spans.count(link.span) > 1
        ]
        self.open = [index for index, member in enumerate(members) if member.shift is None]
        self.given = np.array([member.shift or 0.0 for member in members])
        self.sums = self._incidence(self.bound, signed=True)
        matrix = self.sums[:, self.open]
        left, sizes, right = np.linalg.svd(matrix)
        rank = int(np.sum(sizes > 1e-9))
        self.inverse = np.linalg.pinv(matrix)
        self.null = right[rank:].T if self.bound else np.eye(len(self.open))
        # Each row is a sum of constraints that no open shift changes, so distances must meet it.
        self.surplus = left[:, rank:].T
        bound_spans = dict.fromkeys(link.span for link in self.bound)
        self.free = [span for span in bound_spans if span not in self.distances]
        for span in self.free:
            self.distances[span] = self._standard_distance(span)
        self._settle_decided_spans()
        self.sharing_inverse = np.linalg.pinv(self._incidence(links, signed=False))
        # Given shifts may miss their distance. No choice of the open ones changes by how much.
        standard = pairs_of(links, *self._shifted(np.zeros(self.size)))
        self.misplaced = [
            link.span not in self.free
            and abs(pair.distance - center_distance(pair.pinion, pair.wheel))
            > DISTANCE_TOLERANCE * pair.pinion.module
            for link, pair in zip(links, standard, strict=True)
        ]

    @property
    def size(self) -> int:
        return len(self.free) + len(self.null.T)

    def _incidence(self, links: Sequence[LinkedMesh], *, signed: bool) -> Array:
        matrix = np.zeros((len(links), len(self.members)))
        for row, link in zip(matrix, links, strict=True):
            row[link.wheel] = 1
            row[link.pinion] = self.members[link.wheel].gear.sign if signed else 1
        return matrix

    def _gears(self, link: LinkedMesh) -> tuple[Gear, Gear]:
        return self.members[link.pinion].gear, self.members[link.wheel].gear

    def _standard_distance(self, span: Hashable) -> float:
        pairs = [self._gears(link) for link in self.links if link.span == span]
        references = [reference_distance(*pair) for pair in pairs]
        bases = max(reference_distance(*pair) * np.cos(pair[0].transverse_angle) for pair in pairs)
        return float(max(np.mean(references), bases * 1.005))

    def _wanted(self, distances: Mapping[Hashable, Real], shape: tuple[int, ...] = ()) -> Array:
        """Return what the open shifts must add up to in each bound link."""
        wanted = np.zeros((len(self.bound), *shape))
        for row, (link, given) in enumerate(zip(self.bound, self.sums @ self.given, strict=True)):
            wanted[row] = shift_sum(*self._gears(link), distances[link.span]) - given
        return wanted

    def _settle_decided_spans(self) -> None:
        """Solve for distances that given shifts leave no choice about (Gauss-Newton)."""
        involved = {
            link.span
            for link, column in zip(self.bound, self.surplus.T, strict=True)
            if np.any(np.abs(column) > 1e-9)
        }
        decided = [span for span in self.free if span in involved]
        self.free = [span for span in self.free if span not in involved]
        step = 1e-6 * self.members[0].gear.module
        for _ in range(40 if decided else 0):
            miss = self.surplus @ self._wanted(self.distances)
            nudged = ({**self.distances, span: self.distances[span] + step} for span in decided)
            slopes = np.array([(self.surplus @ self._wanted(at) - miss) / step for at in nudged])
            moves = np.clip(np.linalg.lstsq(slopes.T, miss)[0], -5e5 * step, 5e5 * step)
            for span, move in zip(decided, moves, strict=True):
                self.distances[span] -= float(move)
            if np.max(np.abs(moves)) < 1e-6 * step:
                break

    def variables_for(self, shifts: Array) -> Array:
        """Return the variables that come nearest to `shifts`, which has one for every member."""
        return np.append(np.zeros(len(self.free)), self.null.T @ shifts[self.open])

    def sized(self, variables: Array, remake: Remake) -> ShiftedGears:
        """Return the gears for `variables`, of shape (size,) or, for a batch, (size, n)."""
        gears, apart = self._shifted(variables)
        pairs = pairs_of(self.links, gears, apart)
        own = [
            center_distance(pair.pinion, pair.wheel) if misplaced else pair.distance
            for pair, misplaced in zip(pairs, self.misplaced, strict=True)
        ]
        gears, backlashes = self._thinned(gears, own, variables.shape[1:])
        gears = Heights(self.members, self.links, apart, own).applied(gears, remake)
        return ShiftedGears(gears, pairs_of(self.links, gears, apart), backlashes, remake)

    def _shifted(self, variables: Array) -> tuple[list[Gear], list[Real]]:
        """Return the gears with their shifts, and the center distance of each link."""
        shape, module = variables.shape[1:], self.members[0].gear.module
        distances: dict[Hashable, Real] = dict(self.distances)
        for span, offset in zip(self.free, variables, strict=False):
            distances[span] = distances[span] + offset * module
        least = self.inverse @ self._wanted(distances, shape)
        solved = least + self.null @ variables[len(self.free) :]
        shifts = [shift + np.zeros(shape) for shift in self.given]
        for index, shift in zip(self.open, solved, strict=True):
            shifts[index] = np.round(shift, 10) + 0.0
        gears = [
            replace(member.gear, shift=shift)
            for member, shift in zip(self.members, shifts, strict=True)
        ]
        apart = [
            distances[link.span]
            if link.span in distances
            else center_distance(gears[link.pinion], gears[link.wheel])
            for link in self.links
        ]
        return gears, apart

    def _thinned(
        self, gears: list[Gear], apart: Sequence[Real], shape: tuple[int, ...]
    ) -> tuple[list[Gear], list[Real]]:
        """Share each mesh's backlash between its gears, as evenly as their other meshes allow."""
        given = {i: m.thinning for i, m in enumerate(self.members) if m.thinning is not None}
        if not self.links:
            return [replace(gears[0], thinning=given.get(0, self.members[0].lone_thinning))], []
        backlashes, needed = [], np.zeros((len(self.links), *shape))
        pairs = pairs_of(self.links, gears, apart)
        for row, (link, pair) in enumerate(zip(self.links, pairs, strict=True)):
            along_normal = np.cos(pair.working_angle) * np.cos(pair.pinion.base_helix)
            backlashes.append(np.maximum(link.backlash, 2 * link.normal_gap / along_normal))
            # Shifts that were rounded miss their distance a little, which the thinning makes up.
            slight = 0.01 * pair.pinion.module
            own_play = np.clip(pair.backlash, -slight, slight)
            needed[row] = (backlashes[-1] - own_play) / pair.pitch_scale
        if given:
            thinnings = self._thinned_beside(given, needed)
        else:
            even = np.mean(needed, axis=0) / 2
            thinnings = list(even + self.sharing_inverse @ (needed - 2 * even))
        gears = [
            replace(gear, thinning=taken) for gear, taken in zip(gears, thinnings, strict=True)
        ]
        if given:
            backlashes = [pair.backlash for pair in pairs_of(self.links, gears, apart)]
        return gears, backlashes

    def _thinned_beside(self, given: Mapping[int, float], needed: Array) -> list[Real]:
        """Return every thinning: outward from the `given`, each makes up what its meshes need."""
        taken: dict[int, Real] = dict(given)
        while waiting := [index for index in range(len(self.members)) if index not in taken]:
            missing = {
                index: [
                    need - taken[mate]
                    for link, need in zip(self.links, needed, strict=True)
                    for own, mate in ((link.pinion, link.wheel), (link.wheel, link.pinion))
                    if own == index and mate in taken
                ]
                for index in waiting
            }
            index = max(waiting, key=lambda index: len(missing[index]))
            # A gear that shares only its axes with the given ones takes its usual half.
            needs = missing[index] or [self.members[index].lone_thinning]
            taken[index] = np.maximum(np.max(needs, axis=0), 0.0)
        return [taken[index] for index in range(len(self.members))]

    def limits(self, sized: ShiftedGears, *, neighbors: bool) -> list[Limit]:
        remade = sized.remake is not Remake.NONE
        limits = [
            limit
            for gear in sized.gears
            for limit in gear_limits(gear)
            if not (remade and limit.code is Code.INVOLUTE_INTERFERENCE)
        ]
        for gear, member in zip(sized.gears, self.members, strict=True):
            if 0 < member.nozzle <= gear.module / 2:  # on smaller teeth no shift would help
                limits.append(nozzle_limit(gear.tip_thickness, member.nozzle))
        for link, pair in zip(self.links, sized.pairs, strict=True):
            own = pair_limits(pair, link.run)
            limits += passing_corner(own, pair) if remade and pair.wheel.internal else own
            if neighbors and link.neighbor_angle is not None:
                gap = link.neighbor_chord(pair) - 2 * sized.gears[link.planet].tip_radius
                limits.append(neighbor_limit(gap, pair.pinion.module))
        return limits
