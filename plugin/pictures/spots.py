"""Where on a train a finding lies."""

from collections.abc import Sequence

import numpy as np

from epicycle.assemblies.checks.measuring.meshing import Clearance
from epicycle.assemblies.graph import MountedGear, Train
from epicycle.assemblies.graph.findings import Code, Finding
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.assemblies.graph.rigid import transformed
from epicycle.profiles import Gear
from epicycle.profiles.involute import Array

Spot = tuple[float, float, float]
"""A point (x, y, z) on the train at rest, mm."""

_OF_TIPS = (Code.POINTED_TIP, Code.THIN_TIP, Code.TIP_SHORTENED, Code.CROWDED)
_OF_ROOTS = (Code.UNDERCUT, Code.CLOSED_ROOT, Code.ROOT_TRIMMED, Code.ROOT_CHOSEN, Code.WEAK_TOOTH)


def overlaps(clearances: Sequence[Clearance]) -> list[Spot]:
    return [result.spot for result in clearances if result.gap < 0 and result.spot]


def _radius(gear: MountedGear, code: Code) -> float:
    toothing = gear.toothing
    if code is Code.THIN_WALL and not toothing.internal:
        return gear.mounting.bore / 2
    if code in _OF_TIPS or not isinstance(toothing, Gear):
        return float(toothing.tip_radius)
    return float(toothing.root_radius if code in _OF_ROOTS else toothing.pitch_radius)


def _in_plane(train: Train, gear: MountedGear, other: MountedGear, code: Code) -> Spot:
    """Return a spot on the two gears' line of centers, at the radius that `code` concerns."""
    shafts = placements(train, pose(train))
    own, far = (complex(*shafts[each.shaft][:2, 3]) for each in (gear, other))
    toward = (far - own) * gear.toothing.sign * other.toothing.sign
    if other.slides:  # a rack's teeth face along -X of its shaft's frame
        toward = -complex(*shafts[other.shaft][:2, 0])
    elif gear.toothing.internal:
        toward = far - own
    spot = own + _radius(gear, code) * np.exp(1j * np.angle(toward))
    return float(spot.real), float(spot.imag), max(gear.bottom, other.bottom) + 1e-6


def _rim(train: Train, gear: MountedGear, shaft: Array) -> Array:
    """Return a circle of points through the middle of the gear's teeth."""
    corners = gear.meridian(train.allowances)
    radius, height = corners[corners[:, 0] > corners[:, 0].max() / 2].mean(axis=0)
    turn = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    circle = np.array([np.cos(turn), np.sin(turn), 0 * turn]).T * radius + (0, 0, height)
    return transformed(circle, shaft @ gear.sweep_axis)


def _in_space(train: Train, gear: MountedGear, other: MountedGear) -> Spot:
    shafts = placements(train, pose(train))
    own, far = (_rim(train, each, shafts[each.shaft]) for each in (gear, other))
    x, y, z = own[np.linalg.norm(own[:, None] - far, axis=2).min(axis=1).argmin()].tolist()
    return x, y, z


def spots_of(train: Train, finding: Finding, clearances: Sequence[Clearance] = ()) -> list[Spot]:
    """Return where the finding's parts were measured to overlap. Failing that, return a spot on the
    first gear that it names, facing the last one or its mate."""
    named = [gear for name in finding.subjects for gear in train.named([name])[:1]]
    names = {*finding.subjects, *(name for gear in named for name in train.names_of(gear))}
    if found := overlaps([result for result in clearances if names.issuperset(result.parts)]):
        return found
    if not named or not train.buildable:
        return []
    meshes = (mesh for mesh in train.meshes if named[0].name in mesh.gears)
    mates = (gear for mesh in meshes for gear in train.mates(mesh))
    others = [gear for gear in (*named[::-1], *mates) if gear.shaft != named[0].shaft]
    gear, other = sorted((named[0], next(iter(others), named[0])), key=lambda each: each.slides)
    if gear.slides:
        return []
    if train.is_tilted:
        return [_in_space(train, gear, other)]
    return [_in_plane(train, gear, other, finding.code)]
