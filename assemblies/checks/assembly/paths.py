"""Whether one part is in the way of another that slides or screws out."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from manifold3d import JoinType

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized

from ...graph.phasing import facing
from ...graph.rigid import rigid
from ...model import Model
from ...parts.part import Part
from ..measuring.scene import Scene, overlap


class Move(NamedTuple):
    """A part's way out: a direction, and for a screw motion the radians turned per mm."""

    direction: tuple[float, float, float]
    twist: float = 0.0

    def __str__(self) -> str:
        if abs(self.direction[2]) < 1 - 1e-9:
            return "push in from the side"
        side = "above" if self.direction[2] > 0 else "below"
        return f"{'screw' if self.twist else 'slide'} in from {side}"


@memoized
def _slice(scene: Scene, part: Part, z: float) -> Any:
    return scene.solid(part).slice(z)


class Paths:
    def __init__(self, model: Model) -> None:
        # Parts that block each other do so by far more than this, and coarse slices are quick.
        module = min(model.train.modules)
        self.tolerance = max(model.train.tolerance, min(module / 40, 0.05))
        self.scene = Scene(model.with_tolerance(self.tolerance))
        self._slices: dict[tuple[Part, bool], list[tuple[float, Any]]] = {}
        self._blocks: dict[tuple[Part, Move, Part], bool] = {}

    def moves(self, part: Part, *, sideways: bool) -> Iterator[Move]:
        matrix = self.scene.matrices[part]
        if not sideways:
            twists = [0.0]
            for gear in map(self.scene.train.gears.__getitem__, part.gears):
                twist = gear.toothing.twist
                if twist and not self.scene.train.slides(gear.shaft):
                    twists += [twist, -twist] if gear.herringbone else [twist]
            for side in (1.0, -1.0):
                yield from (Move((0.0, 0.0, side), float(each)) for each in twists)
            return
        yield from self._off_mates(part)
        if abs(matrix[2, 2]) < 1 - 1e-9:
            for side in (1, -1):
                yield Move((side * matrix[0, 2], side * matrix[1, 2], side * matrix[2, 2]))
        elif part.gears:
            outward = np.angle(complex(*matrix[:2, 3]))
            for side in (1, -1):
                yield Move((side * float(np.cos(outward)), side * float(np.sin(outward)), 0.0))

    def _off_mates(self, part: Part) -> Iterator[Move]:
        """Yield a move straight away from each mate whose axis is not parallel to the part's."""
        train = self.scene.train
        for mesh in (mesh for mesh in train.meshes if not mesh.parallel):
            for gear, toward in zip(train.mates(mesh), facing(train, mesh), strict=True):
                if gear.name in part.gears:
                    frame = self.scene.shafts[mesh.carrier] @ train.seat(gear, mesh.carrier).mount
                    x, y, z = (frame[:3, :2] @ (-np.cos(toward), -np.sin(toward))).tolist()
                    yield Move((x, y, z))

    def blocks(self, part: Part, move: Move, other: Part) -> bool:
        if (part, move, other) not in self._blocks:
            along = abs(move.direction[2]) == 1 and self._upright(part, other)
            test = self._blocks_along if along else self._blocks_stepping
            self._blocks[part, move, other] = test(part, move, other)
        return self._blocks[part, move, other]

    def _upright(self, *both: Part) -> bool:
        return all(map(self.scene.is_upright, both))

    def _sliced(self, part: Part, *, shrunk: bool) -> list[tuple[float, Any]]:
        if (part, shrunk) not in self._slices:
            if shrunk:
                full = self._sliced(part, shrunk=False)
                found = [(z, cut.offset(-2 * self.tolerance, JoinType.Miter)) for z, cut in full]
            else:
                lift = self.scene.matrices[part][2, 3]
                heights = (z + lift for z in part.body.slice_heights)
                found = [(z, _slice(self.scene, part, z)) for z in heights]
            self._slices[part, shrunk] = found
        return self._slices[part, shrunk]

    def _blocks_along(self, part: Part, move: Move, other: Part) -> bool:
        """Tell whether a slice of the part hits any slice of `other` that lies ahead of it."""
        one, two = self.scene.boxes[part], self.scene.boxes[other]
        if not move.twist and np.any(np.maximum(one[0] - two[1], two[0] - one[1])[:2] > 0):
            return False
        x, y = self.scene.matrices[part][:2, 3]
        for z, shape in self._sliced(part, shrunk=True):
            for level, obstacle in self._sliced(other, shrunk=False):
                if (level - z) * move.direction[2] > 0:
                    turned, angle = shape, np.degrees(move.twist * (level - z))
                    if move.twist:
                        turned = shape.translate((-x, -y)).rotate(angle).translate((x, y))
                    if (turned ^ obstacle).area() > self.tolerance**2:
                        return True
        return False

    def _blocks_stepping(self, part: Part, move: Move, other: Part) -> bool:
        """Tell whether the part hits `other`, moving it in steps that are fine while in mesh."""
        one = self.scene.boxes[part]
        two = self.scene.boxes[other]
        direction = np.array(move.direction)
        module = min(self.scene.train.modules)
        stride = max(module, min(np.min(one[1] - one[0]), np.min(two[1] - two[0])) / 2)
        far = np.linalg.norm(np.maximum(one[1], two[1]) - np.minimum(one[0], two[0]))
        in_mesh = module * np.array([1.0, 0.4, 1.8, 2.8])
        for distance in (*in_mesh, *np.arange(4 * module, far, stride)):
            box = one + distance * direction
            near = np.all(np.maximum(box[0] - two[1], two[0] - box[1]) < 0)
            if near and (move.twist or self._hits(part, distance * direction, other)):
                return True
        return False

    def _hits(self, part: Part, shift: Array, other: Part) -> bool:
        if not self._upright(part, other):
            depth, _ = overlap(self.scene.solid(part, rigid(*shift)), self.scene.solid(other))
            return depth > self.tolerance
        return any(
            (own.translate(shift[:2]) ^ obstacle).area() > self.tolerance**2
            for own, obstacle in self._level_slices(part, other)
        )

    def _level_slices(self, part: Part, other: Part) -> Iterator[tuple[Any, Any]]:
        """Yield slices of both parts at one height: at those of the first, then of the second."""
        low, high = self.scene.boxes[other][:, 2]
        for z, shape in self._sliced(part, shrunk=True):
            if low < z < high:
                yield shape, _slice(self.scene, other, z)
        low, high = self.scene.boxes[part][:, 2]
        for z, shape in self._sliced(other, shrunk=True):
            if low < z < high:
                yield _slice(self.scene, part, z), shape
