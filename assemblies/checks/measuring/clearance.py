"""The measured check: every pair of parts, on the very triangles that will be written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from itertools import combinations
from operator import add

import numpy as np

from epicycle.profiles.memo import memoized

from ...graph import Mesh
from ...graph.findings import Code, Finding, error, figures, listed, warning
from ...graph.limits import LOST_PLAY
from ...graph.progress import Progress, silent
from ...model import Model
from ...parts.part import Part, PartKind, one_of_each
from ...parts.triangles import triangles
from .meshing import Clearance, MeshGauge
from .passing import PassingGauge
from .scene import Scene, overlap

AXIAL_REACH = 10.0
"""The axial distance, in modules, beyond which two parts cannot meet and are not listed."""


def open_parts(model: Model) -> list[Finding]:
    """Return an error for each part whose triangles do not enclose a solid."""
    return [
        error(Code.OPEN_MESH, f"{part.name} does not come out as a closed solid.", part.name)
        for part in one_of_each(model.parts)
        if not triangles(part.body, model.train.tolerance).is_solid
    ]


def measure(model: Model, progress: Progress = silent) -> list[Clearance]:
    train = model.train
    scene = Scene(model)
    gauges = cache(lambda seen: (MeshGauge(seen), PassingGauge(seen)))
    module = max(train.modules)
    meshes: dict[str, list[Mesh]] = {}
    for mesh in train.meshes:
        meshes.setdefault(mesh.gears[0], []).append(mesh)
    results: list[Clearance] = []
    for first, second in combinations(scene.parts, 2):
        one, other = scene.boxes[first], scene.boxes[second]
        in_mesh = [
            (mesh, a, b)
            for a, b in ((first, second), (second, first))
            for name in a.gears
            for mesh in meshes.get(name, ())
            if mesh.gears[1] in b.gears
        ]
        axial_gap = max(one[0, 2] - other[1, 2], other[0, 2] - one[1, 2])
        if not in_mesh and axial_gap > AXIAL_REACH * module and not train.is_tilted:
            continue
        is_own = bool(first.own or second.own)  # then only their teeth are measured here
        if is_own and not in_mesh:
            continue
        progress(f"Measuring {first.name}")
        is_level = train.level(first.shaft) == train.level(second.shaft)
        seen = scene.along(first) if is_level and first.gears and second.gears else scene
        meshing, passing = gauges(seen)
        found = [result for mesh, a, b in in_mesh if (result := meshing.measure(mesh, a, b))]
        gears = [mesh.gears if a is first else mesh.gears[::-1] for mesh, a, _ in in_mesh]
        is_rolled = is_own or _rolls_on(meshes, first, second)
        gap = None if is_rolled else passing.gap(first, second, gears)
        if gap is not None and np.isfinite(gap):
            found.append(Clearance(parts=(first.name, second.name), gap=gap))
        results += (_in_train(seen, each) for each in _with_solids(seen, first, second, found))
    return results


def _rolls_on(meshes: Mapping[str, Sequence[Mesh]], *both: Part) -> bool:
    """Tell whether one part is a roller, measured against the other as a tooth of its ring."""
    mates = {mesh.gears[1] for p in both for name in p.gears for mesh in meshes.get(name, ())}
    return any(part.tooth_of in mates for part in both)


def _in_train(seen: Scene, result: Clearance) -> Clearance:
    """Return the clearance with its spot in the train's own frame."""
    if not result.spot:
        return result
    x, y, z = (seen.view[:3, :3] @ result.spot).tolist()
    return replace(result, spot=(x, y, z))


def _may_overlap(scene: Scene, first: Part, second: Part) -> bool:
    """Tell whether their boxes share more than the tolerance. What they share is no thicker."""
    return scene.box_gap(first, second) < -scene.train.tolerance


@memoized
def _copies_are_clear(scene: Scene, part: Part, group: str) -> bool:
    """Tell whether the part clears all copies in `group`, by one boolean, which is no slower."""
    others = (other for other in scene.parts if other.group == group != part.group)
    copies = [other for other in others if _may_overlap(scene, part, other)]
    if len(copies) < 2:
        return False
    shared = (scene.solid(part) ^ reduce(add, map(scene.solid, copies))).decompose()
    return all(2 * each.volume() <= scene.train.tolerance * each.surface_area() for each in shared)


def _with_solids(
    scene: Scene, first: Part, second: Part, found: list[Clearance]
) -> list[Clearance]:
    """Return `found` with any overlap of the whole solids, which may lie between the slices."""
    # Slices tell all about straight teeth, and about parts whose whole sweeps are apart.
    twisted = any(r.mesh and scene.train.mates(r.mesh)[0].toothing.helix for r in found)
    settled = found and not twisted and all(r.gap > 0 for r in found)
    upright = scene.is_upright(first) and scene.is_upright(second)
    if not _may_overlap(scene, first, second) or (settled and upright):
        return found
    if not found and _copies_are_clear(scene, first, second.group):
        return found
    depth, spot = overlap(scene.solid(first), scene.solid(second))
    if depth <= scene.train.tolerance:
        return found
    where = (float(spot[0]), float(spot[1]), float(spot[2]))
    if any(result.gap < 0 for result in found):
        return [replace(result, spot=where) if result.gap < 0 else result for result in found]
    return [*found, Clearance(parts=(first.name, second.name), gap=-2 * depth, spot=where)]


@memoized
def _bearings(model: Model) -> set[str]:
    return {part.name for part in model.parts if part.kind is PartKind.BEARING}


def _least_allowed(model: Model, result: Clearance) -> float:
    """Return the gap at which parts collide, mm. Chords let touching parts overlap a little."""
    train = model.train
    if result.mesh:
        return min(0.0, max(result.mesh.backlash, 0.0) / 4 - 2 * train.tolerance)
    slides = not _bearings(model).isdisjoint(result.parts)
    return -2 * train.tolerance * slides


def collides(model: Model, result: Clearance) -> bool:
    return result.gap <= 0 and result.gap <= _least_allowed(model, result)


def how_near(collision: Clearance) -> str:
    return f"overlap by {-collision.gap:.3f} mm" if collision.gap < -5e-4 else "touch"


def clearance_findings(model: Model, clearances: list[Clearance]) -> Iterator[Finding]:
    train = model.train
    plays: dict[Mesh, list[tuple[float, float]]] = {mesh: [] for mesh in train.meshes}
    for result in clearances:
        if collides(model, result):
            message = f"{listed(result.parts)} {how_near(result)}."
            least = _least_allowed(model, result)
            yield error(Code.COLLISION, message, *result.parts, value=result.gap, limit=least)
        if result.mesh and result.backlash:
            plays[result.mesh].append(result.backlash)
    own = {name for part in model.parts if part.own for name in part.gears}
    for mesh, measured in plays.items():
        least, most = np.min(measured, axis=0) if measured else (np.inf, np.inf)
        geometry = train.geometry(mesh)
        names = listed(mesh.gears)
        toothing = train.mates(mesh)[1].toothing
        lost = LOST_PLAY * toothing.module * geometry.play_radius / toothing.pitch_radius
        limit = mesh.backlash + lost
        accuracy = 3 * train.tolerance + 0.002 * toothing.module
        if not most <= limit:
            how = (
                f"have {most:.3f} mm of play at one point of their cycle"
                if np.isfinite(most)
                else "lose each other during their cycle"
            )
            value = most if np.isfinite(most) else None
            yield error(Code.LOST_CONTACT, f"{names} {how}.", *mesh.gears, value=value, limit=limit)
        elif most - least > 2 * accuracy / geometry.slant and own.intersection(mesh.gears):
            message = f"Measured, {names} run unevenly, with {least:.3f} to {most:.3f} mm of play."
            remedy = "Leave the flanks and the tips of the teeth as they were drawn."
            yield warning(Code.BACKLASH, message, *mesh.gears, value=most, remedy=remedy)
        elif least > 0 and abs(least - mesh.backlash) > accuracy / geometry.slant:
            shown, meant = figures(least, mesh.backlash)
            message = f"Measured, {names} have {shown} mm of play, and not {meant} mm."
            yield warning(Code.BACKLASH, message, *mesh.gears, value=least, limit=mesh.backlash)
