"""The one path from any draft to its train."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..graph import Allowances, Mesh, Train
from ..graph.findings import Code, Finding, figures, listed, note, warning
from ..graph.phasing import phased
from .draft import Aim, Draft
from .placing.axes import placed, unplaced
from .placing.crossings import with_crossings
from .placing.nesting import Attempt, nested
from .placing.planes import with_planes
from .placing.planets import Spacing, repeated, space
from .scheme import Scheme
from .teeth.blanks import blanks
from .teeth.sizing import sized


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings for the whole train. None means that one is left open."""

    name: str
    allowances: Allowances
    gap: float | None
    tolerance: float | None


def unsized_train(draft: Draft, settings: Settings) -> tuple[Scheme, Train, list[Spacing]]:
    """Return what tooth counts decide: the scheme, a train with one of each planet, and spacing."""
    scheme = Scheme(with_planes(draft.normal()))
    gears, notes = blanks(scheme, settings.allowances, settings.gap)
    train = Train(
        name=settings.name,
        shafts=unplaced(scheme, gears.values()),
        gears=gears,
        meshes=tuple(scheme.meshes),
        notes=(*notes, *draft.notes),
        allowances=settings.allowances,
        fixed=draft.fixed,
        buildable=draft.buildable,
    )
    spacings = []
    for names in scheme.repeated_together():
        repeat = next(repeat for name in names if (repeat := scheme.shafts[name].repeat))
        spacings.append(space(train, names, repeat))
    return scheme, train, spacings


def laid_out(
    draft: Draft, settings: Settings, aim: Aim | None, weights: Mapping[str, float]
) -> Train:
    """Size and place the gears, and repeat planets. A faulty train is returned for the check."""

    def attempt(option: Draft) -> Attempt:
        scheme, train, spacings = unsized_train(option, settings)
        train, distances = sized(scheme, train, spacings, aim, weights)
        train, collisions = with_crossings(scheme, placed(scheme, train, distances))
        train = _with_real_backlash(scheme, train)
        train = replace(train, tolerance=settings.tolerance or usual_tolerance(train))
        for spacing in spacings:
            train = repeated(train, spacing)
        return Attempt(train, collisions)

    return nested(draft, attempt)


def in_mesh(train: Train, draft: Draft) -> Train:
    """Phase the teeth, which comes last since the shafts that are held stay at zero."""
    if not train.buildable:
        return train
    identical = {shaft.name for shaft in draft.shafts if shaft.repeat and shaft.repeat.identical}
    clockable = [name for name, shaft in train.shafts.items() if shaft.group not in identical]
    train = phased(train, clockable)
    return replace(train, notes=(*train.notes, *_clocking_notes(train)))


def _with_real_backlash(scheme: Scheme, train: Train) -> Train:
    """Return the train with the real backlash of gears that are misplaced or thinned as given."""
    meshes, notes = [], list(train.notes)
    for mesh in train.meshes:
        real, asked = train.geometry(mesh).backlash, scheme.gears[mesh.gears[0]].backlash
        slight = 1e-3 * train.mates(mesh)[0].toothing.module
        if abs(real - mesh.backlash) > slight:
            mesh = replace(mesh, backlash=real)
        if asked is not None and mesh.backlash > 0 and abs(mesh.backlash - asked) > slight:
            notes.append(_other_backlash(scheme, mesh, asked))
        meshes.append(mesh)
    return replace(train, meshes=tuple(meshes), notes=tuple(notes))


def _other_backlash(scheme: Scheme, mesh: Mesh, asked: float) -> Finding:
    shown, wanted = figures(mesh.backlash, asked)
    message = f"{listed(mesh.gears)} have {shown} mm of play, where {wanted} mm was asked for."
    finding = warning(Code.BACKLASH, message, *mesh.gears, value=mesh.backlash, limit=asked)
    if all(scheme.gears[name].thinning is None for name in mesh.gears):
        return finding
    return replace(finding, remedy="A given thinning overrules backlash, so leave it out.")


def usual_tolerance(train: Train) -> float:
    """Return the triangles' chord error, mm: a tenth of the backlash, bounded by the module."""
    module = min(train.modules)
    play = min((mesh.backlash for mesh in train.meshes), default=np.inf)
    coarsest = max(module / 1000, min(module / 200, 0.02))
    return round(float(np.clip(play / 10, module / 1000, coarsest)), 9)


def _clocking_notes(train: Train) -> list[Finding]:
    turned = {name: gear.clocking for name, gear in train.gears.items() if gear.clocking}
    if not turned:
        return []
    offsets = listed(f"{name} by {angle:.4f}°" for name, angle in turned.items())
    message = f"So that all teeth fit, steps are turned on their shafts: {offsets}."
    return [note(Code.PLANETS_CLOCKED, message, *turned)]
