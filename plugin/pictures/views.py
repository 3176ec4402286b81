"""Shaded views of a train: whole, cut open, exploded, and turning."""

import io

import numpy as np
from PIL import Image

from epicycle.assemblies.checks.scene import Scene
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.motion import Motion, pose, travel
from epicycle.assemblies.parts.body import COLORS, Part, Sort
from epicycle.assemblies.parts.triangles import facets_of, manifold, placed_vertices, triangles
from epicycle.profiles.involute import Array

from .raster import camera, render

MOST_FRAMES = 72


def viewing_tolerance(train: Train) -> float:
    """Coarser than for making the parts, and still finer than a pixel."""
    return float(max(train.tolerance, min(train.modules) / 60))


def corners_of(part: Part, matrix: Array, tolerance: float) -> Array:
    faces = triangles(part.body, tolerance).faces
    return np.asarray(placed_vertices(part.body, matrix, tolerance)[faces])


def explosion(scene: Scene) -> dict[Part, Array]:
    """How far to move each part so that all can be seen: along Z, or out along a tilted axis."""
    boxes, moves = scene.boxes, dict[Part, Array]()
    size = max(float(np.max(box[1] - box[0])) for box in boxes.values())
    if scene.train.is_tilted:
        return {
            part: box.mean(axis=0) * (1.0 if part.wheels else (0.3, 0.3, 4.0))
            for part, box in boxes.items()
        }
    named = {part.name: part for part in scene.parts}
    # What is melted or set into a part stays in it, as the motor's shaft does in the motor.
    stays = {
        part: named[joint.seat]
        for joint in scene.gearbox.joints
        for part in map(named.__getitem__, joint.parts)
        if part.sort in (Sort.INSERT, Sort.SET_SCREW)
    }
    motor = [part for part in scene.parts if part.sort is Sort.MOTOR]
    stays |= dict.fromkeys(motor[1:], motor[0]) if motor else {}
    layers: dict[tuple[float, float, str], list[Part]] = {}
    for part in (part for part in scene.parts if part not in stays):
        low, high = boxes[part][:, 2].round(3)
        layers.setdefault((low, high, part.role), []).append(part)

    def place(members: list[Part]) -> tuple[float, bool]:
        """A screw stands outside the part that its head is in."""
        first, (low, high) = members[0], boxes[members[0]][:, 2]
        head = first.body.walls[0].stations[0].z + scene.matrices[first][2, 3]
        if first.sort is Sort.SCREW:
            seat = next(named[j.seat] for j in scene.gearbox.joints if first.name in j.parts)
            is_down = head > (low + high) / 2
            return boxes[seat][:, 2].mean() + 1e-3 * (1 if is_down else -1), True
        return (low + high) / 2, first.role != "ring"

    level = 0.0
    for members in sorted(layers.values(), key=place):
        along = [members[0], *(part for part, host in stays.items() if host is members[0])]
        low, high = boxes[members[0]][0, 2], max(boxes[part][1, 2] for part in along)
        moves |= dict.fromkeys(members, np.array([0.0, 0.0, level - low]))
        is_small = members[0].bought or members[0].role == "spacer"
        level += high - low + size / (10 if is_small else 4.5)
    return moves | {part: moves[host] for part, host in stays.items()}


def picture(train: Train, view: str = "whole", size: int = 900) -> Image.Image:
    """`view` is "whole", "section" or "exploded"."""
    scene, tolerance = Scene(train), viewing_tolerance(train)
    shapes = [
        (corners_of(part, matrix, tolerance), COLORS[part.role])
        for part, matrix in scene.matrices.items()
    ]
    if view == "exploded":
        moves = explosion(scene)
        shapes = [
            (corners + moves[part], color)
            for part, (corners, color) in zip(scene.parts, shapes, strict=True)
        ]
        upright = camera(-60, 24)
        return render(shapes, np.array([upright[1], -upright[0], upright[2]]), int(1.6 * size))
    if view == "section":
        solids = (manifold(p.body, tolerance).transform(at[:3]) for p, at in scene.matrices.items())
        halves = (facets_of(solid.trim_by_plane((0, 1, 0), 1e-3)) for solid in solids)
        shapes = [
            (half.vertices[half.faces], COLORS[part.role])
            for half, part in zip(halves, scene.parts, strict=True)
        ]
        return render(shapes, camera(-78, 16), size)
    return render(shapes, _camera(train), size)


def _camera(train: Train) -> Array:
    if train.is_tilted:
        return camera(-115, 18)
    return camera(
        -70,
        35 if train.hardware or len({wheel.stage for wheel in train.wheels.values()}) > 1 else 52,
    )


def png(train: Train, view: str = "whole", size: int = 900) -> bytes:
    buffer = io.BytesIO()
    picture(train, view, size).save(buffer, "PNG")
    return buffer.getvalue()


def teeth_per_turn(train: Train, state: str | None = None) -> float:
    """How many teeth pass in the busiest mesh while the first input turns once."""
    chosen = train.state(state)
    rates = Motion(train, chosen).rates(
        {name: 1 / travel(train, name, 360) for name in chosen.inputs[:1]}
    )
    passing = (
        abs(sum(z * float(rates[shaft]) for shaft, z in train.sides(mesh)[0].items()))
        for mesh in train.meshes
    )
    return float(max(passing, default=0)) or max(wheel.teeth for wheel in train.wheels.values())


def _loop(train: Train) -> Array:
    """Input angles for the frames: until the planets have swapped places, or for one tooth."""
    pitch, state = 360 / teeth_per_turn(train), train.states[0]
    rates = Motion(train, state).rates(dict.fromkeys(state.inputs[:1], 1.0))
    moving = [name for name in train.carriers if rates[name]]
    if not moving:
        return np.linspace(0, pitch, 10, endpoint=False)
    groups = [shaft.group for shaft in train.shafts.values() if shaft.carrier == moving[0]]
    span = min(
        360 / groups.count(groups[0]) / abs(float(rates[moving[0]])), MOST_FRAMES / 3 * pitch
    )
    return np.linspace(0, span, int(np.clip(4 * span / pitch, 24, MOST_FRAMES)), endpoint=False)


def gif(train: Train, size: int = 420) -> bytes:
    """The gears turning. A housing would hide them, so only toothed parts are shown."""
    scenes = [Scene(train, pose(train, angle)) for angle in _loop(train)]
    view, tolerance = _camera(train), 2 * viewing_tolerance(train)
    shown = [part for part in scenes[0].parts if part.wheels]

    def shapes(scene: Scene) -> list[tuple[Array, str]]:
        return [(corners_of(p, scene.matrices[p], tolerance), COLORS[p.role]) for p in shown]

    some = map(shapes, scenes[:: len(scenes) // 4])
    points = np.concatenate([corners[:, 0] for each in some for corners, _ in each]) @ view.T
    frame = np.array([points.min(axis=0), points.max(axis=0)])
    images = [render(shapes(scene), view, size, frame) for scene in scenes]
    palette, buffer = images[0].quantize(64), io.BytesIO()
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    first.save(buffer, "GIF", save_all=True, append_images=rest, duration=60, loop=0)
    return buffer.getvalue()
