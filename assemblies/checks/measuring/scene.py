"""A train's parts where they stand, and what their solids say about each other in 3D."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from epicycle.profiles.involute import Array

from ...graph import FRAME
from ...graph.motion import placements, pose
from ...graph.rigid import direction_of, rigid
from ...model import Model
from ...parts.part import Part
from ...parts.triangles import KeptSolids, manifold, triangles


class Scene:
    """The parts of a train, with its shafts at `angles` or at rest."""

    def __init__(
        self, model: Model, angles: Mapping[str, float] | None = None, view: Array | None = None
    ) -> None:
        """Place the parts, in the frame `view` if one is given."""
        train = model.train
        self.model, self.train, self.gearbox = model, train, model.gearbox
        self.angles = angles or pose(train)
        self.parts, self.shafts = self.gearbox.parts, placements(train, self.angles)
        self.view = np.eye(4) if view is None else view
        if view is not None:
            self.shafts = {name: view.T @ matrix for name, matrix in self.shafts.items()}
        self.matrices = {part: self.shafts[part.shaft] @ part.location for part in self.parts}
        self._solids = KeptSolids()
        self._turned: dict[tuple[float, float], Scene] = {}

    def along(self, part: Part) -> "Scene":
        """Return the scene turned so that the axis of the part's shaft points up."""
        azimuth, tilt = direction_of(self.shafts[part.shaft])
        if not tilt:
            return self
        if (azimuth, tilt) not in self._turned:
            turned = Scene(self.model, self.angles, rigid(turn=azimuth, tilt=tilt))
            self._turned[azimuth, tilt] = turned
        return self._turned[azimuth, tilt]

    def solid(self, part: Part, moved: Array | None = None) -> Any:
        """Return the part's solid where it stands, or moved from there by a 4x4 matrix."""
        if moved is not None:
            own = manifold(part.body, self.train.tolerance)
            return own.transform((moved @ self.matrices[part])[:3])
        mesh = triangles(part.body, self.train.tolerance)
        return self._solids.get(part, mesh, lambda: self.solid(part, np.eye(4)))

    @cached_property
    def boxes(self) -> dict[Part, Array]:
        """The least and greatest corner of each part's bounding box."""
        boxes = {}
        for part, matrix in self.matrices.items():
            low, high = triangles(part.body, self.train.tolerance).box
            middle = matrix[:3, :3] @ (low + high) / 2 + matrix[:3, 3]
            half = np.abs(matrix[:3, :3]) @ (high - low) / 2
            boxes[part] = np.array([middle - half, middle + half])
        return boxes

    @cached_property
    def _box_gaps(self) -> dict[Part, dict[Part, float]]:
        low, high = np.moveaxis(np.array(list(self.boxes.values())), 1, 0)
        gaps = np.maximum(low[:, None] - high, low - high[:, None]).max(axis=-1).tolist()
        rows = (dict(zip(self.boxes, row, strict=True)) for row in gaps)
        return dict(zip(self.boxes, rows, strict=True))

    def box_gap(self, first: Part, second: Part) -> float:
        return self._box_gaps[first][second]

    def is_upright(self, part: Part) -> bool:
        """Tell whether the part is all walls along Z, so that slices across Z describe it fully."""
        along_z = all(wall.teeth for wall in part.gears.values())
        return along_z and bool(self.matrices[part][2, 2] > 1 - 1e-12)

    def axes(self, part: Part) -> list[str]:
        """Return the shafts whose turning moves the part, from its own outward."""
        chain, shaft = [], part.shaft
        while shaft != FRAME and not all(
            shaft in state.hold and self.train.shafts[shaft].carrier == FRAME
            for state in self.train.states
        ):
            chain.append(shaft)
            shaft = self.train.shafts[shaft].carrier
        return chain


def overlap(first: Any, second: Any) -> tuple[float, Array]:
    """Return the mean thickness of two solids' overlap, mm, and its middle. Flush faces give 0."""
    shared = first ^ second
    if shared.is_empty() or shared.volume() < 1e-12:
        return 0.0, np.zeros(3)
    middle = np.reshape(shared.bounding_box(), (2, 3)).mean(axis=0)
    return float(2 * shared.volume() / shared.surface_area()), middle
