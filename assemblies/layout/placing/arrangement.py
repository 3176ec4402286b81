"""A train while its blocks are put together in space, and what collides in it.

A *block* is shafts that parallel meshes or a common axis tie together. Each has been laid out
upright, and is moved as a whole.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from epicycle.profiles.involute import Array

from ...graph import FRAME, MountedGear, Shaft, Train
from ...graph.linear import connected
from ...graph.rigid import direction_of, rigid, seen_from, transformed
from ..scheme import Scheme
from .sweeps import Sweep, are_closer

LEAST_GAP = 0.25
"""The least gap between gears that do not mesh, in modules."""
AXLE = 2.0
"""The radius that is kept free for a shaft beyond its bore, in modules."""


class Blocks:
    """What stays the same in every arrangement of a train."""

    def __init__(self, scheme: Scheme, train: Train) -> None:
        self.scheme, self.train = scheme, train
        links = [[g.shaft for g in train.mates(mesh)] for mesh in train.meshes if mesh.parallel]
        for name, shaft in train.shafts.items():
            sharing = (other for other in train.shafts if scheme.are_coaxial(name, other))
            links.append([name, *sharing])
            if shaft.carrier != FRAME and not shaft.tilt:
                links.append([name, shaft.carrier])
        self.members = connected(train.shafts, links)
        self.number = {name: index for index, names in enumerate(self.members) for name in names}
        self.upright: dict[str, Array] = {}
        for name, shaft in train.shafts.items():
            own = replace(shaft, tilt=0.0).mount
            self.upright[name] = own if self.leads(shaft) else self.upright[shaft.carrier] @ own
        self.meshing = {frozenset(mesh.gears) for mesh in train.meshes}

    def leads(self, shaft: Shaft) -> bool:
        """Whether the shaft's carrier lies outside the shaft's block."""
        return self.number.get(shaft.carrier) != self.number[shaft.name]

    @cached_property
    def sweeps(self) -> dict[str, Sweep]:
        """The solid that each gear sweeps, before it is lifted along its shaft."""
        gears, allowances = self.train.gears.items(), self.train.allowances
        return {name: Sweep.of(_with_hub(gear, gear.meridian(allowances))) for name, gear in gears}


def _with_hub(gear: MountedGear, corners: Array) -> Array:
    """Return the corners of a gear's axial section, with room for a hub at its end."""
    mounting, module = gear.mounting, gear.toothing.module
    if not mounting.has_hub or corners[0, 0]:
        return corners
    radius = (mounting.hub or mounting.bore + max(10.0, 4 * module)) / 2
    length = mounting.hub_length or max(8.0, 5 * module)
    way = corners[:: 1 if length > 0 else -1]
    end = way[-1, 1]
    beyond = end + abs(length) * np.sign(end - way[0, 1])
    return np.vstack([way[:-1], [(radius, end), (radius, beyond), (0, beyond)]])


@dataclass(frozen=True)
class Arrangement:
    blocks: Blocks
    poses: Mapping[int, Array] = field(default_factory=dict)
    """The 4×4 pose of each block that is placed."""
    lifts: Mapping[str, float] = field(default_factory=dict)
    """How far each placed gear is moved along its shaft, mm."""

    def posed(self, block: int, pose: Array) -> Self:
        """Return the arrangement with a block placed, and the gears of its parallel meshes."""
        gears = self.blocks.train.gears.values()
        own = (g.name for g in gears if g.parallel and self.blocks.number[g.shaft] == block)
        lifts = {**dict.fromkeys(own, 0.0), **self.lifts}
        return replace(self, poses={**self.poses, block: pose}, lifts=lifts)

    def with_lift(self, gear: str, lift: float) -> Self:
        return replace(self, lifts={**self.lifts, gear: round(float(lift), 9) + 0.0})

    def is_placed(self, shaft: str) -> bool:
        return self.blocks.number[shaft] in self.poses

    def frame(self, shaft: str) -> Array:
        """Return the shaft's 4×4 frame, with every shaft at angle zero."""
        if shaft == FRAME:
            return np.eye(4)
        return np.asarray(self.poses[self.blocks.number[shaft]] @ self.blocks.upright[shaft])

    def crossing_frame(self, gear: MountedGear) -> Array:
        return self.frame(gear.shaft) @ rigid(z=gear.crossing_height + self.lifts[gear.name])

    def shaft(self, name: str) -> Shaft:
        """Return the named shaft as it is placed in its carrier."""
        shaft = self.blocks.train.shafts[name]
        mount = seen_from(self.frame(shaft.carrier), self.frame(name))
        if not self.blocks.leads(shaft) or np.allclose(mount, shaft.mount, rtol=0, atol=1e-12):
            return shaft
        azimuth, tilt = direction_of(mount)
        roll, _ = direction_of((rigid(turn=azimuth, tilt=tilt).T @ mount)[:, [1, 2, 0]])
        x, y, height = (round(value, 11) + 0.0 for value in mount[:3, 3].tolist())
        return replace(shaft, position=(x, y), height=height, tilt=tilt, azimuth=azimuth, roll=roll)

    @cached_property
    def _sweep_frames(self) -> dict[str, Array]:
        return {
            gear.name: self.frame(gear.shaft) @ rigid(z=self.lifts[gear.name]) @ gear.sweep_axis
            for gear in self._gears()
        }

    def _swept(self, name: str, observer: str) -> tuple[Sweep, Array]:
        """Return the solid that a gear sweeps, and its frame. A planet fills its whole orbit,
        unless the `observer` shaft rides on its carrier or turns about that carrier's axis."""
        train, sweep = self.blocks.train, self.blocks.sweeps[name]
        shaft = train.shafts[train.gears[name].shaft]
        frame = self._sweep_frames[name]
        other = train.shafts[observer]
        is_beside = other.carrier == shaft.carrier and (other.tilt > 0) == (shaft.tilt > 0)
        is_central = self.blocks.scheme.are_coaxial(shaft.carrier, observer)
        if shaft.carrier in (FRAME, observer) or is_beside or is_central:
            return sweep, frame
        matrix = seen_from(self.frame(shaft.carrier), frame)
        x, y, z = transformed(sweep.points, matrix).T
        return Sweep.cylinder(np.hypot(x, y).max(), z.min(), z.max()), self.frame(shaft.carrier)

    def collide(self, first: MountedGear, second: MountedGear) -> bool:
        own, frame = self._swept(first.name, second.shaft)
        other, other_frame = self._swept(second.name, first.shaft)
        module = min(first.toothing.module, second.toothing.module)
        gap = LEAST_GAP * module + self.blocks.train.allowances.backlash
        return are_closer(own, other, seen_from(frame, other_frame), gap)

    def _gears(self) -> list[MountedGear]:
        gears = (self.blocks.train.gears[name] for name in self.lifts)
        return [gear for gear in gears if self.is_placed(gear.shaft)]

    def span(self, gear: MountedGear) -> tuple[float, float]:
        low, high = self.blocks.sweeps[gear.name].heights
        return low + self.lifts[gear.name], high + self.lifts[gear.name]

    def _obstructs(self, gear: MountedGear, shaft: str, on_it: list[MountedGear]) -> bool:
        """Whether the gear stands where `shaft` has to pass from one of its gears to the next."""
        scheme = self.blocks.scheme
        if len(on_it) < 2 or gear.shaft == shaft or scheme.are_coaxial(gear.shaft, shaft):
            return False
        lows, highs = zip(*map(self.span, on_it), strict=True)
        radius = max(g.mounting.bore / 2 + AXLE * g.toothing.module for g in on_it)
        radius = min(radius, *(float(g.toothing.root_radius) / 2 for g in on_it))
        own, frame = self._swept(gear.name, shaft)
        axle = Sweep.cylinder(radius, min(highs), max(lows))
        between = seen_from(frame, self.frame(shaft))
        gap = LEAST_GAP * gear.toothing.module
        return min(highs) < max(lows) and are_closer(own, axle, between, gap)

    def collisions(self, newcomers: Iterable[str]) -> Iterator[tuple[MountedGear, MountedGear]]:
        """Yield each collision of a gear in `newcomers` with another gear, or with its shaft."""
        gears, names, blocks = self._gears(), set(newcomers), self.blocks
        on = {g.shaft: [each for each in gears if each.shaft == g.shaft] for g in gears}
        for index, first in enumerate(gears):
            for second in gears[:index]:
                in_one_block = blocks.number[first.shaft] == blocks.number[second.shaft]
                is_laid_out = first.parallel and second.parallel and in_one_block
                if is_laid_out or names.isdisjoint((first.name, second.name)):
                    continue
                meshes = frozenset((first.name, second.name)) in blocks.meshing
                if not meshes and (
                    self.collide(first, second)
                    or self._obstructs(first, second.shaft, on[second.shaft])
                    or self._obstructs(second, first.shaft, on[first.shaft])
                ):
                    yield first, second

    def size(self) -> float:
        """Return the diagonal of the box around the placed gears, mm."""
        corners = []
        for gear in self._gears():
            sweep, frame = self.blocks.sweeps[gear.name], self._sweep_frames[gear.name]
            across = sweep.radius * np.sqrt(np.maximum(1 - frame[:3, 2] ** 2, 0))
            ends = (frame[:3, 3] + z * frame[:3, 2] for z in sweep.heights)
            corners += [end + side * across for end in ends for side in (-1, 1)]
        return float(np.linalg.norm(np.ptp(corners, axis=0)))

    def train(self) -> Train:
        train = self.blocks.train
        gears = {name: g.lifted(self.lifts.get(name, 0.0)) for name, g in train.gears.items()}
        return replace(train, shafts={name: self.shaft(name) for name in train.shafts}, gears=gears)
