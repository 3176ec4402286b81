"""Which teeth the user has changed, on a gear that is rolled in 3D one pitch at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from manifold3d import CrossSection, JoinType

from ...graph import Mesh, MountedGear, Train
from ...graph.phasing import facing
from ...graph.rigid import rigid, seen_from
from ...parts.part import Part
from ...parts.triangles import manifold
from ...parts.wall_triangles import triangles_of
from .scene import Scene
from .swept_rings import revolved


def tooth_zone(train: Train, gear: MountedGear) -> Any:
    """Return the room that a gear sweeps as drawn, with its chords' error, in its shaft's frame."""
    corners, margin = gear.meridian(train.allowances), 2 * train.tolerance
    outline = CrossSection([corners]) + CrossSection([corners[::-1].copy()])  # either way round
    zone = revolved(outline.offset(2 * margin, JoinType.Miter), margin)
    return zone.transform(gear.sweep_axis[:3])


def _beyond(solid: Any, other: Any, slack: float, radius: float) -> Any:
    """Return what one solid has beyond another, by more than about `slack` mm at that radius."""
    rest = solid - other
    for step in (slack, -slack):
        rest -= other.rotate((0, 0, np.degrees(step / radius)))
        rest -= other.translate((0, 0, step))
        rest -= other.scale((1 + step / radius, 1 + step / radius, 1))
    return rest


def with_changes_in_mesh(scene: Scene, mesh: Mesh, side: int, part: Part) -> Iterator[Part]:
    """Yield the part turned by whole teeth, so that each of its changes passes through the mesh."""
    if not part.drawn:
        return
    train, gear = scene.train, scene.train.mates(mesh)[side]
    zone, radius = tooth_zone(train, gear), float(gear.toothing.pitch_radius)
    own, drawn = (
        manifold(body, train.tolerance).transform(part.location[:3]) ^ zone
        for body in (part.body, part.drawn)
    )
    slack = 4 * train.tolerance
    changes = [_beyond(*both, slack, radius) for both in ((own, drawn), (drawn, own))]
    pieces = (piece for each in changes for piece in each.decompose())
    thick = (p for p in pieces if 2 * p.volume() > train.tolerance * p.surface_area())
    points = np.concatenate(
        [
            np.zeros((0, 3)),
            *(triangles_of(p.refine_to_length(gear.toothing.module)).vertices for p in thick),
        ]
    )
    seat = scene.shafts[mesh.carrier] @ train.seat(gear, mesh.carrier).mount
    toward = seen_from(
        scene.shafts[gear.shaft], seat @ rigid(turn=np.degrees(facing(train, mesh)[side]))
    )
    angles = np.arctan2(toward[1, 0], toward[0, 0]) - np.arctan2(points[:, 1], points[:, 0])
    nearest = np.unique(np.rint(angles * gear.teeth / (2 * np.pi)).astype(int))
    for teeth in sorted(
        {(each + more) % gear.teeth for each in nearest.tolist() for more in (-1, 0, 1)} - {0}
    ):
        yield replace(part, location=rigid(turn=360 * teeth / gear.teeth) @ part.location)
