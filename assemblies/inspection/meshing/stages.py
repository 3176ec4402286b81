"""Telling planetary stages from gears on fixed axes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...graph.linear import connected
from ..measuring.gears import Measured

GearPair = tuple[Measured, Measured]
Cluster = tuple[Measured, ...]

LEAST_DISC = 0.85
"""A pinion with more than this share of its ring's teeth is taken to ride on an eccentric."""


class Roles(NamedTuple):
    """The input, output and held gear of a stage. None stands for the carrier."""

    input: Measured | None
    output: Measured | None
    held: Measured | None


@dataclass(frozen=True, kw_only=True, eq=False)
class FoundStage:
    """A planetary stage, with its gears in the order in which the drive goes through them."""

    suns: Cluster
    rings: Cluster
    clusters: tuple[Cluster, ...]
    """The planets, in one cluster for each place around the carrier."""

    @property
    def centrals(self) -> Cluster:
        return self.suns + self.rings

    @property
    def planets(self) -> set[Measured]:
        return {gear for cluster in self.clusters for gear in cluster}

    @property
    def roles(self) -> Roles:
        """The usual input, output and held gear of the family that the stage looks like."""
        first, *others = self.centrals
        if not others:
            return Roles(None, self.clusters[0][0], first)
        if not self.suns or not self.rings:
            return Roles(None, first, others[0])
        if self.suns[1:]:
            return Roles(first, self.rings[0], None)
        return Roles(first, self.rings[1] if self.rings[1:] else None, self.rings[0])

    def carries(self, sun: Measured) -> bool:
        """Return whether `sun` is one piece with what may be this stage's carrier."""
        row, planet = sun.row, self.clusters[0][0].row
        orbit = np.linalg.norm(np.cross(planet.origin - row.origin, row.axis))
        reach = row.out(row.in_frame(sun.part).vertices).max()
        return bool(reach > max(orbit, row.tip + row.height))


def height_of(gear: Measured, seen_from: Measured) -> float:
    """Return the height of the middle of a gear's face along the axis of `seen_from`, mm."""
    lift = (gear.row.origin - seen_from.row.origin) @ seen_from.row.axis
    return float(lift) + gear.row.bottom + gear.row.width / 2


@dataclass(frozen=True, kw_only=True)
class MeshGraph:
    meshes: Sequence[GearPair]
    keyed: Sequence[GearPair]
    """The pairs of gears that are one part, or are joined by a spline."""
    coaxial: Sequence[GearPair]

    def mates(self, gear: Measured) -> set[Measured]:
        return {other for mesh in self.meshes if gear in mesh for other in mesh} - {gear}


def _among(gears: Sequence[Measured], pairs: Sequence[GearPair]) -> list[list[Measured]]:
    return connected(gears, (pair for pair in pairs if pair[0] in gears and pair[1] in gears))


def _stage(
    centrals: Cluster, clusters: Sequence[Sequence[Measured]], graph: MeshGraph
) -> FoundStage:
    suns = [gear for gear in centrals if not gear.row.internal]
    rings = [gear for gear in centrals if gear.row.internal]
    first = min(suns or rings, key=lambda gear: height_of(gear, centrals[0]))
    if suns and rings:
        first = min(suns, key=lambda gear: gear.row.teeth)

    def in_order(gears: Sequence[Measured]) -> Cluster:
        def place(gear: Measured) -> tuple[bool, bool, float]:
            return gear is not first, first not in graph.mates(gear), abs(height_of(gear, first))

        return tuple(sorted(gears, key=place))

    return FoundStage(
        suns=in_order(suns), rings=in_order(rings), clusters=tuple(map(in_order, clusters))
    )


def stages_in(
    group: Sequence[Measured], graph: MeshGraph, shafts: Mapping[Measured, str]
) -> list[FoundStage]:
    """Return the planetary stages, input first, among gears that meshes and common axes join."""

    def centrality(axis: Sequence[Measured]) -> tuple[bool, int]:
        return any(gear.row.internal for gear in axis), sum(len(graph.mates(g)) for g in axis)

    axis = max(_among(group, graph.coaxial), key=centrality)
    others, joints = [gear for gear in group if gear not in axis], [*graph.meshes, *graph.keyed]

    def touched(cluster: Sequence[Measured]) -> Cluster:
        return tuple(gear for gear in axis if graph.mates(gear).intersection(cluster))

    # Steps of a planet may be solids of their own, and then each touches only one gear.
    loose = {gear for each in _among(others, joints) if len(touched(each)) == 1 for gear in each}
    steps = [pair for pair in graph.coaxial if loose.issuperset(pair)]
    around: dict[Cluster, list[list[Measured]]] = {}
    for cluster in _among(others, joints + steps):
        around.setdefault(touched(cluster), []).append(cluster)
    stages = []
    for centrals, clusters in around.items():
        ring = next((gear.row.teeth for gear in centrals if gear.row.internal), None)
        is_disc = ring and all(len(c) == 1 and c[0].row.teeth > LEAST_DISC * ring for c in clusters)
        if is_disc or (len({shafts[gear] for gear in centrals}) > 1 and (ring or clusters[1:])):
            stages.append(_stage(centrals, clusters, graph))
    stages.sort(key=lambda stage: height_of(stage.clusters[0][0], axis[0]))
    is_upside_down = stages[1:] and any(map(stages[1].carries, stages[0].suns))
    return stages[::-1] if is_upside_down else stages
