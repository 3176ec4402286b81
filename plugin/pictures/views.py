"""Shaded views of a train: whole, cut open and exploded."""

import io
from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image

from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.graph import Train
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import COLORS, Part
from epicycle.assemblies.parts.triangles import manifold, placed_vertices, triangles
from epicycle.assemblies.parts.wall_triangles import triangles_of
from epicycle.profiles.involute import Array

from .explosion import explosion
from .raster import camera, render


def viewing_tolerance(train: Train) -> float:
    """Return the tolerance for pictures, mm: coarser than for making parts, finer than a pixel."""
    return float(max(train.tolerance, min(train.modules) / 60))


def corners_of(part: Part, matrix: Array, tolerance: float) -> Array:
    faces = triangles(part.body, tolerance).faces
    return np.asarray(placed_vertices(part.body, matrix, tolerance)[faces])


def back_half(part: Part, matrix: Array, tolerance: float) -> Array:
    """Return the triangles (n, 3, 3) of the part that lie behind a cut through the main axis."""
    placed = manifold(part.body, tolerance).transform(matrix[:3])
    half = triangles_of(placed.trim_by_plane((0, 1, 0), 1e-3))
    return np.asarray(half.vertices[half.faces])


def _seen(model: Model, view: str) -> tuple[list[tuple[Array, str]], Array]:
    """Return a view's colored triangles, and its camera."""
    scene, tolerance = Scene(model), viewing_tolerance(model.train)
    placed = scene.matrices.items()
    if view == "exploded":
        moves = explosion(scene)
        shapes = [(corners_of(p, at, tolerance) + moves[p], COLORS[p.role]) for p, at in placed]
        upright = camera(-60, 24)
        return shapes, np.array([upright[1], -upright[0], upright[2]])
    if view == "section":
        return [(back_half(p, at, tolerance), COLORS[p.role]) for p, at in placed], camera(-78, 16)
    shapes = [(corners_of(p, at, tolerance), COLORS[p.role]) for p, at in placed]
    return shapes, usual_camera(model.train)


def picture(model: Model, view: str = "whole", size: int = 900) -> Image.Image:
    """Render the train, shaded. `view` is "whole", "section" or "exploded"."""
    return render(*_seen(model, view), int(1.6 * size) if view == "exploded" else size)


def at_one_scale(models: Sequence[Model], size: int) -> Iterator[Image.Image]:
    """Render trains on squares of one size and at one scale, with a clear background."""
    seen = [_seen(model, usual_view(model.train)) for model in models]
    points = (np.concatenate([t for t, _ in shapes]).reshape(-1, 3) @ to.T for shapes, to in seen)
    boxes = [np.array([each.min(axis=0), each.max(axis=0)]) for each in points]
    half = max((np.ptp(box, axis=0)[:2].max() for box in boxes), default=0.0) / 2
    for (shapes, view), box in zip(seen, boxes, strict=True):
        frame = box.mean(axis=0) + np.array([[-half], [half]])
        yield render(shapes, view, size, frame, is_clear=True)


def usual_view(train: Train) -> str:
    return "section" if train.hardware else "whole"


def usual_camera(train: Train) -> Array:
    if train.is_tilted:
        return camera(-115, 18)
    is_tall = train.hardware or len({gear.stage for gear in train.gears.values()}) > 1
    return camera(-70, 35 if is_tall else 52)


def as_png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return buffer.getvalue()


def png(model: Model, view: str = "whole", size: int = 900) -> bytes:
    return as_png(picture(model, view, size))
