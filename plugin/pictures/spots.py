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


def _radius(wheel: MountedGear, code: Code) -> float:
    gear = wheel.toothing
    if code is Code.THIN_WALL and not gear.internal:
        return wheel.mounting.bore / 2
    if code in _OF_TIPS or not isinstance(gear, Gear):
        return float(gear.tip_radius)
    return float(gear.root_radius if code in _OF_ROOTS else gear.pitch_radius)


def _in_plane(train: Train, wheel: MountedGear, other: MountedGear, code: Code) -> Spot:
    """Return a spot on the two gears' line of centers, at the radius that `code` concerns."""
    shafts = placements(train, pose(train))
    own, far = (complex(*shafts[each.shaft][:2, 3]) for each in (wheel, other))
    toward = (far - own) * wheel.toothing.sign * other.toothing.sign
    if other.slides:  # a rack's teeth face along -X of its shaft's frame
        toward = -complex(*shafts[other.shaft][:2, 0])
    elif wheel.toothing.internal:
        toward = far - own
    spot = own + _radius(wheel, code) * np.exp(1j * np.angle(toward))
    return float(spot.real), float(spot.imag), max(wheel.bottom, other.bottom) + 1e-6


def _rim(train: Train, wheel: MountedGear, shaft: Array) -> Array:
    """Return a circle of points through the middle of the gear's teeth."""
    corners = wheel.meridian(train.fit)
    radius, height = corners[corners[:, 0] > corners[:, 0].max() / 2].mean(axis=0)
    turn = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    circle = np.array([np.cos(turn), np.sin(turn), 0 * turn]).T * radius + (0, 0, height)
    placed = shaft @ wheel.sweep_axis
    return transformed(circle, placed)


def _in_space(train: Train, wheel: MountedGear, other: MountedGear) -> Spot:
    shafts = placements(train, pose(train))
    own, far = (_rim(train, each, shafts[each.shaft]) for each in (wheel, other))
    x, y, z = own[np.linalg.norm(own[:, None] - far, axis=2).min(axis=1).argmin()].tolist()
    return x, y, z


def spots_of(train: Train, finding: Finding, clearances: Sequence[Clearance] = ()) -> list[Spot]:
    """Return where the finding's parts were measured to overlap. Failing that, return a spot on the
    first gear that it names, facing the last one or its mate."""
    named = [wheel for name in finding.subjects for wheel in train.named([name])[:1]]
    names = {*finding.subjects, *(name for wheel in named for name in train.names_of(wheel))}
    if found := overlaps([result for result in clearances if names.issuperset(result.parts)]):
        return found
    if not named or not train.buildable:
        return []
    mates = (
        wheel
        for mesh in train.meshes
        if named[0].name in mesh.wheels
        for wheel in train.mates(mesh)
    )
    others = [wheel for wheel in (*named[::-1], *mates) if wheel.shaft != named[0].shaft]
    wheel, other = sorted((named[0], next(iter(others), named[0])), key=lambda each: each.slides)
    if wheel.slides:
        return []
    return [
        _in_space(train, wheel, other)
        if train.is_tilted
        else _in_plane(train, wheel, other, finding.code)
    ]
