"""A wall's faces as one repeat, set around its axis.

Shapes that differ only in their placement share all their data, so a gear of 500
teeth costs Python little more than one of 5.
"""

from collections.abc import Callable, Sequence
from itertools import chain
from math import tau
from typing import Any, NamedTuple

from OCP.gp import gp_Ax1, gp_Pnt, gp_Trsf
from OCP.TopAbs import TopAbs_FORWARD
from OCP.TopLoc import TopLoc_Location
from OCP.TopTools import TopTools_IndexedMapOfShape

from . import kernel

Period = tuple[list[Any], list[list[Any]]]
"""One repeat's faces, and its edges at each end."""

_UNPLACED = TopLoc_Location()


class Skin(NamedTuple):
    """A wall's faces, facing away from its axis, and the counterclockwise wires at its two ends."""

    faces: list[Any]
    ends: list[Any]


class FacePattern:
    """A wall's repeated faces. `period` builds one repeat, given the step from it to the next."""

    def __init__(
        self, period: Callable[[Any], Period], repeats: int, center: Sequence[float]
    ) -> None:
        turn = gp_Trsf()
        turn.SetRotation(gp_Ax1(gp_Pnt(center[0], center[1], 0), kernel.UP), tau / repeats)
        step = TopLoc_Location(turn)
        self.places = [step.Powered(index) for index in range(repeats)]
        # A whole turn is not "no placement" to the kernel, so the last repeat goes back, not on.
        self.steps = [*[step] * (repeats - 1), self.places[-1].Inverted()]
        self.periods = [period(step)] * (repeats - 1) if repeats > 1 else []
        self.periods.append(period(self.steps[-1]))

    def shared(self) -> Skin:
        """Return a skin in which every repeat is the same shape, placed."""
        placed = list(zip(self.periods, self.places, strict=True))
        faces = [face.Moved(place) for (own, _), place in placed for face in own]
        bottom, top = (
            kernel.wire([edge.Moved(place) for (_, ends), place in placed for edge in ends[end]])
            for end in (0, -1)
        )
        return Skin(faces, [bottom, top])

    def unshared(self) -> Skin:
        """Return a skin in which every repeat has its own topology, on the same geometry."""
        if len(self.places) == 1:
            skin = self.shared()
            *faces, bottom, top = kernel.copies([*skin.faces, *skin.ends])
            return Skin(faces, [bottom, top])
        (faces, ends), copier = self.periods[0], _Copier(self.steps)
        copied = [copier.by_repeat(shapes) for shapes in (faces, ends[0], ends[-1])]
        faces, bottom, top = map(self._set_around, copied)
        return Skin(faces, [kernel.wire(bottom), kernel.wire(top)])

    def _set_around(self, by_repeat: Sequence[Sequence[Any]]) -> list[Any]:
        """Move each repeat's shapes into place, which is quicker than making placed copies."""
        for shapes, place in zip(by_repeat, self.places, strict=True):
            for shape in shapes:
                shape.Move(place)
        return list(chain.from_iterable(by_repeat))


class _Copier:
    """Copies one repeat's shapes for all repeats at once. The kernel's own copy would work out
    each edge's course on its faces again, which is slower."""

    def __init__(self, steps: Sequence[Any]) -> None:
        self.steps, self.originals = steps, TopTools_IndexedMapOfShape()
        self.made: dict[int, list[Any]] = {}

    def by_repeat(self, shapes: Sequence[Any]) -> list[tuple[Any, ...]]:
        return list(zip(*map(self._copies, shapes), strict=True))

    def _copies(self, shape: Any) -> list[Any]:
        """Return a copy per repeat. Asking for the same shape again may reverse them in place."""
        bare = shape.Located(_UNPLACED).Oriented(TopAbs_FORWARD)
        if (number := self.originals.Add(bare)) not in self.made:
            self.made[number] = self._built(bare)
        copies = self.made[number]
        if not shape.Location().IsIdentity():  # it is on the next repeat's first seam
            following = zip([*copies[1:], copies[0]], self.steps, strict=True)
            copies = [each.Moved(step) for each, step in following]
        if copies[0].Orientation() != shape.Orientation():
            for each in copies:
                each.Reverse()
        return copies

    def _built(self, bare: Any) -> list[Any]:
        copy, add = bare.EmptyCopied, kernel.add
        copies = [copy() for _ in self.steps]
        for child in kernel.children(bare):
            for parent, each in zip(copies, self._copies(child), strict=True):
                add(parent, each)
        if bare.Closed() and not copies[0].Closed():
            for each in copies:
                each.Closed(True)
        return copies
