"""A train turning, as a GIF."""

import io

import numpy as np
from PIL import Image

from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.motion import Motion, pose, travel
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import COLORS, PartKind
from epicycle.profiles.involute import Array

from .raster import camera, render
from .views import back_half, corners_of, usual_camera, viewing_tolerance

MOST_FRAMES = 72
SIZE = 420
"""The longer side of the animation, pixels."""


def teeth_per_turn(train: Train, state: str | None = None) -> float:
    """Return how many teeth pass in the busiest mesh while the first input turns once."""
    chosen = train.state(state)
    inputs = {name: 1 / travel(train, name, 360) for name in chosen.inputs[:1]}
    rates = Motion(train, chosen).rates(inputs)
    passing = (
        abs(sum(z * float(rates[shaft]) for shaft, z in train.sides(mesh)[0].items()))
        for mesh in train.meshes
    )
    return float(max(passing, default=0)) or max(gear.teeth for gear in train.gears.values())


def _loop(train: Train) -> Array:
    """Return each frame's input angle, degrees: until the planets swap places, or for one tooth."""
    pitch, state = 360 / teeth_per_turn(train), train.states[0]
    rates = Motion(train, state).rates(dict.fromkeys(state.inputs[:1], 1.0))
    moving = [name for name in train.carriers if rates[name]]
    if not moving:
        return np.linspace(0, pitch, 10, endpoint=False)
    groups = [shaft.group for shaft in train.shafts.values() if shaft.carrier == moving[0]]
    to_next_planet = 360 / groups.count(groups[0]) / abs(float(rates[moving[0]]))
    span = min(to_next_planet, MOST_FRAMES / 3 * pitch)
    return np.linspace(0, span, int(np.clip(4 * span / pitch, 24, MOST_FRAMES)), endpoint=False)


def gif(model: Model) -> bytes:
    """Return the train turning. A gearbox's fixed parts are cut open, and its motor is left out."""
    train = model.train
    scenes = [Scene(model, pose(train, angle)) for angle in _loop(train)]
    view = camera(-78, 20) if train.hardware and not train.is_tilted else usual_camera(train)
    rest, tolerance = scenes[0], 2 * viewing_tolerance(train)
    shown = [part for part in rest.parts if part.kind is not PartKind.MOTOR]
    still = [part for part in shown if train.hardware and not rest.axes(part)]
    backdrop = [(back_half(p, rest.matrices[p], tolerance), COLORS[p.role]) for p in still]
    moving = [part for part in shown if part not in still]

    def shapes(scene: Scene) -> list[tuple[Array, str]]:
        posed = ((corners_of(p, scene.matrices[p], tolerance), COLORS[p.role]) for p in moving)
        return [*backdrop, *posed]

    some = map(shapes, scenes[:: len(scenes) // 4])
    points = np.concatenate([corners[:, 0] for each in some for corners, _ in each]) @ view.T
    frame = np.array([points.min(axis=0), points.max(axis=0)])
    images = [render(shapes(scene), view, SIZE, frame) for scene in scenes]
    palette, buffer = images[0].quantize(64), io.BytesIO()
    first, *later = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    first.save(buffer, "GIF", save_all=True, append_images=later, duration=60, loop=0)
    return buffer.getvalue()
