"""Reading a train out of meshes: its shafts, its carriers and its ratio.

Shapes do not say what is held or driven, or what is keyed to what. What is usual is taken, and
said.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise

from ...graph import FRAME
from ...graph.findings import Code, Finding, error, listed, note
from ...graph.linear import connected, eliminate
from ..finding.helices import herringbone
from ..measuring.gears import Measured
from .meetings import Meeting, are_coaxial
from .stages import FoundStage, GearPair, MeshGraph, height_of, stages_in


def _halves(coaxial: Sequence[GearPair]) -> Iterator[GearPair]:
    """Yield the upper and the lower half of each split herringbone ring."""
    for pair in coaxial:
        lower, upper = sorted(pair, key=lambda gear: height_of(gear, pair[0]))
        if lower.row.internal and herringbone(lower.row, upper.row):
            yield upper, lower


def mesh_terms(
    mesh: GearPair, shafts: Mapping[Measured, str], carrier: str | None = None
) -> dict[str, int]:
    """Return the factors of shaft speeds that sum to zero in a mesh. A rack's speed is in teeth."""
    terms = Counter[str]()
    for gear in mesh:
        teeth = gear.row.sign * (1 if gear.row.is_rack else gear.row.teeth)
        terms.update({shafts[gear]: teeth})
        terms.update({carrier: -teeth} if carrier else {})
    return {shaft: factor for shaft, factor in terms.items() if factor}


class Drivetrain:
    """The train that inspected gears make. In `gears`, a split ring is its lower half alone."""

    def __init__(self, gears: Sequence[Measured], meetings: Sequence[Meeting]) -> None:
        coaxial = [(a, b) for a, b in combinations(gears, 2) if are_coaxial(a.row, b.row)]
        self.halves = dict(_halves(coaxial))
        self.gears = [gear for gear in gears if gear not in self.halves]
        coaxial = [pair for pair in coaxial if self.halves.keys().isdisjoint(pair)]
        keyed = [pair for pair in coaxial if pair[0].part is pair[1].part]
        self.meshes: dict[GearPair, Meeting] = {}
        for meeting in meetings:
            first, second = (self.halves.get(gear, gear) for gear in meeting.gears)
            if meeting.is_spline:
                keyed.append((first, second))
            else:
                self.meshes.setdefault((first, second), meeting)
        self.graph = MeshGraph(meshes=list(self.meshes), keyed=keyed, coaxial=coaxial)
        self.fixed_shafts = self._shafts(keyed)
        """Each gear's shaft, named for the first of the gears that are keyed together."""
        groups = connected(self.gears, [*self.meshes, *coaxial])
        self._groups = [group for group in groups if any(map(self.graph.mates, group))]
        self.stages: list[FoundStage] = []
        for group in self._groups:
            self.stages += stages_in(group, self.graph, self.fixed_shafts)
        self._in_stages = {gear for each in self.stages for gear in (*each.centrals, *each.planets)}
        self.assumed = self._assumed()
        self.shafts = self._shafts([*keyed, *self.assumed])

    def _shafts(self, joints: Sequence[GearPair]) -> dict[Measured, str]:
        shafts = {gear: group[0].name for group in connected(self.gears, joints) for gear in group}
        return shafts | {upper: shafts[lower] for upper, lower in self.halves.items()}

    def _assumed(self) -> list[GearPair]:
        """Return separate gears that must turn as one: a planet's steps, or a layshaft's gears."""
        clusters = [set(cluster) for stage in self.stages for cluster in stage.clusters]
        joints: list[GearPair] = []
        for pair in (pair for pair in self.graph.coaxial if pair not in self.graph.keyed):
            if self._in_stages.intersection(pair):
                joints += [pair] * any(cluster.issuperset(pair) for cluster in clusters)
            elif all(map(self.graph.mates, pair)):
                trains = connected(self.gears, [*self.meshes, *self.graph.keyed, *joints])
                joints += [pair] * (not any(set(train).issuperset(pair) for train in trains))
        return joints

    @cached_property
    def is_one_train(self) -> bool:
        """Whether the gears are one train, in which each carrier seems to drive the next sun."""

        def drives(stage: FoundStage, after: FoundStage) -> bool:
            if stage.roles.output or not stage.suns or len(after.suns) != 1 or not after.rings:
                return False
            share_sun = self.shafts[stage.suns[0]] == self.shafts[after.suns[0]]
            share_ring = self.shafts[stage.centrals[-1]] == self.shafts[after.rings[0]]
            return not share_sun and (share_ring or stage.carries(after.suns[0]))

        return len(self._groups) == 1 and all(drives(*pair) for pair in pairwise(self.stages))

    @cached_property
    def carriers(self) -> dict[FoundStage, str]:
        names = {stage: f"carrier_{n}" for n, stage in enumerate(self.stages, 1)}
        if not self.is_one_train:
            return names
        onward = {stage: self.shafts[after.suns[0]] for stage, after in pairwise(self.stages)}
        return dict.fromkeys(names, "carrier") | onward

    def carrier_of(self, *gears: Measured) -> str:
        riding = (stage for stage in self.stages if stage.planets.intersection(gears))
        return next((self.carriers[stage] for stage in riding), FRAME)

    def _speeds(
        self, meshes: Sequence[GearPair], driven: str, held: Sequence[str]
    ) -> dict[str, Fraction]:
        """Return the shaft speeds that follow from `driven` at 1; none if it cannot turn."""
        rows = [{shaft: 1} for shaft in (FRAME, *held)]
        rows += (mesh_terms(mesh, self.shafts, self.carrier_of(*mesh)) for mesh in meshes)
        solved, conditions = eliminate(rows, {driven})
        decided = {name: row for name, row in solved.items() if set(row) <= {driven}}
        known = {name: row.get(driven, Fraction(0)) for name, row in decided.items()}
        return {} if conditions else known | {driven: Fraction(1)}

    def _ratio(
        self, meshes: Sequence[GearPair], source: str, load: str, *held: str
    ) -> Fraction | None:
        speed = self._speeds(meshes, source, held).get(load)
        return 1 / speed if speed else None

    def _ends_of(self, stage: FoundStage) -> list[str]:
        return [self.shafts[gear] if gear else self.carriers[stage] for gear in stage.roles]

    @property
    def held(self) -> list[str]:
        return list(dict.fromkeys(self._ends_of(stage)[2] for stage in self.stages))

    @property
    def _racks(self) -> set[str]:
        return {self.shafts[gear] for gear in self.gears if gear.row.is_rack}

    @cached_property
    def ends(self) -> tuple[str, str] | None:
        """The input and the output: the fastest shaft at an end of the train, and the slowest."""
        if not self.is_one_train:
            return None
        uses = Counter(self.shafts[gear] for mesh in self.meshes for gear in mesh)
        leaves = [shaft for shaft, count in uses.items() if count == 1]
        start = self._ends_of(self.stages[0])[0] if self.stages else next(iter(uses))
        speeds = self._speeds(list(self.meshes), start, self.held)
        if not speeds.keys() >= uses.keys():
            return None

        def pace(shaft: str) -> Fraction:
            return abs(speeds[shaft]) * (shaft not in self._racks)

        if self.stages:
            staged = {self.shafts[gear] for gear in self._in_stages}
            before = (leaf for leaf in leaves if pace(leaf) > 1 and leaf not in staged)
            return max(before, key=pace, default=start), self._ends_of(self.stages[-1])[1]
        source, *others = sorted(leaves if leaves[1:] else uses, key=pace, reverse=True)
        return (source, others[-1]) if others else None

    @property
    def ratio(self) -> Fraction | None:
        if not self.ends or self.ends[1] in self._racks:
            return None
        return self._ratio(list(self.meshes), *self.ends, *self.held)

    def _locks(self) -> Iterator[Finding]:
        """Yield an error for each locked loop. Carriers are left free, as shapes hold none."""
        free = {gear: f"/{n}" for n, stage in enumerate(self.stages) for gear in stage.planets}
        for group in connected(self.gears, [*self.meshes, *self.graph.keyed]):
            meshes = [mesh for mesh in self.meshes if mesh[0] in group]
            carriers = {mesh: free.get(mesh[0], free.get(mesh[1])) for mesh in meshes}
            rows = [mesh_terms(mesh, self.fixed_shafts, carriers[mesh]) for mesh in meshes]
            # A stage is stuck if it can only turn as a block.
            rows += [{free[gear]: 1} for gear in group if gear in free][:1]
            if meshes and eliminate(rows, {self.fixed_shafts[meshes[0][0]]})[1]:
                names = [gear.name for gear in group]
                message = (
                    f"{listed(names)} cannot turn: a loop of their meshes asks one of them for two "
                    "speeds."
                )
                remedy = "Take one gear out of the loop, or move apart those that should not mesh."
                yield error(Code.LOCKED, message, *names, remedy=remedy)

    def findings(self) -> Iterator[Finding]:
        yield from self._locks()
        for stage in self.stages:
            meshes = [mesh for mesh in self.meshes if stage.planets.intersection(mesh)]
            if ratio := self._ratio(meshes, *self._ends_of(stage)):
                source, load, held = (gear.name if gear else "the carrier" for gear in stage.roles)
                message = (
                    f"With {source} driven and {held} held, the ratio to {load} is "
                    f"{float(ratio):.6g}."
                )
                yield note(Code.DRIVE_ASSUMED, message, stage.centrals[0].name, value=float(ratio))
        if self.stages[1:] and self.is_one_train:
            yield note(Code.DRIVE_ASSUMED, "Each carrier is taken to drive the next sun.")
        for names in ([gear.name for gear in pair] for pair in self.assumed[:1]):
            more = "; so are others" * bool(self.assumed[1:])
            message = f"{listed(names)} share an axis, and are taken to turn as one{more}."
            yield note(Code.DRIVE_ASSUMED, message, *names)
