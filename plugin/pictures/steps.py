"""A picture for each step of assembly: what goes on is in color, lifted out along its way."""

import numpy as np

from epicycle.assemblies.checks.assembly.steps import AssemblyStep
from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.parts.part import COLORS, Part
from epicycle.profiles.involute import Array

from .raster import camera, render
from .views import as_png, corners_of

SIZE = 260
PALE = "#eceef0"
LIFT = 1.15
"""Parts are drawn out by this multiple of the depth to which they sit in the workpiece."""
CLEAR = 4.0
"""The further distance by which parts are drawn out, mm."""


class StepPictures:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.tolerance = max(scene.train.tolerance, min(scene.train.modules) / 12)
        self._corners: dict[Part, Array] = {}

    def _of(self, part: Part) -> Array:
        if part not in self._corners:
            self._corners[part] = corners_of(part, self.scene.matrices[part], self.tolerance)
        return self._corners[part]

    def _along(self, parts: tuple[Part, ...], way: Array) -> Array:
        return np.concatenate([self._of(part)[:, 0] @ way for part in parts])

    def png(self, step: AssemblyStep) -> bytes:
        way = step.way_out
        buried = self._along(step.onto, way).max() - self._along(step.parts, way).min()
        own = np.ptp(self._along(step.parts, way))
        lift = LIFT * float(np.clip(buried, 0.0, 3 * own + 2 * CLEAR)) + CLEAR
        shapes = [(self._of(part), PALE) for part in step.onto]
        shapes += [(self._of(part) + lift * way, COLORS[part.role]) for part in step.parts]
        azimuth = float(np.degrees(np.arctan2(way[1], way[0]))) - 50 if abs(way[2]) < 0.5 else -65
        image = render(shapes, camera(azimuth, -28 if way[2] < -0.5 else 28), SIZE)
        return as_png(image.quantize(32))
