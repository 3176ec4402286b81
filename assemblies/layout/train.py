"""The one path from any draft to its train."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..findings import Code, Finding, Severity, figures, listed, note
from ..model import Mesh, Shaft, State, Train
from ..phasing import phased
from .axes import positions
from .blanks import blanks
from .draft import Aim, Draft
from .graph import Graph, with_planes
from .planets import Spacing, repeated, space
from .sizing import sized

if TYPE_CHECKING:
    from ..designs.base import Design


def skeleton(design: Design, draft: Draft) -> tuple[Graph, Train, list[Spacing]]:
    """All that tooth counts alone decide: the graph with one of each planet, and their spacing."""
    graph = Graph(with_planes(draft.normal()))
    fit = design.fit()
    wheels, notes = blanks(graph, fit, design.gap)
    train = Train(
        name=design.name or design.kind,
        design=design,
        shafts={
            name: Shaft(name=name, group=name, carrier=shaft.carrier, tilt=shaft.tilt)
            for name, shaft in graph.shafts.items()
        },
        wheels=wheels,
        meshes=tuple(graph.meshes),
        states=(State(),),
        notes=(*notes, *draft.notes),
        fit=fit,
        buildable=draft.buildable,
    )
    spacings = [
        space(train, group, next(repeat for name in group if (repeat := graph.shafts[name].repeat)))
        for group in graph.planet_groups()
    ]
    return graph, train, spacings


def realize(
    design: Design, draft: Draft, aim: Aim | None = None, weights: Mapping[str, float] | None = None
) -> Train:
    """Size, place, repeat and phase. A train that cannot work is still returned, for the check."""
    graph, train, spacings = skeleton(design, draft)
    train, distances = sized(graph, train, spacings, aim, weights or {})
    shafts = dict(train.shafts)
    for name, position in positions(graph, distances).items():
        # A rack faces the gears, which are all near the origin compared with its own far axis.
        facing = graph.shafts[name].direction or 0.0
        shafts[name] = replace(
            shafts[name], position=position, azimuth=facing + 180 if train.slides(name) else 0.0
        )
    train = _with_real_backlash(graph, replace(train, shafts=shafts))
    train = replace(train, tolerance=design.tolerance or _tolerance(train))
    for spacing in spacings:
        train = repeated(train, spacing)
    train = replace(train, states=design.resolve_states(draft, train))
    if not train.buildable:
        return train
    train = phased(train, clock=not any(s.repeat and s.repeat.identical for s in draft.shafts))
    return replace(train, notes=(*train.notes, *_clocking_notes(train)))


def _with_real_backlash(graph: Graph, train: Train) -> Train:
    """Gears that stand off their own distance, or are thinned as given, have the play they have."""
    meshes, notes = [], list(train.notes)
    for mesh in train.meshes:
        if train.mates(mesh)[0].form != "worm":
            pair, asked = train.pair(mesh), graph.gears[mesh.wheels[0]].backlash
            slight = 1e-3 * pair.pinion.module
            if abs(pair.backlash - mesh.backlash) > slight:
                mesh = replace(mesh, backlash=float(pair.backlash))
            if asked is not None and mesh.backlash > 0 and abs(mesh.backlash - asked) > slight:
                notes.append(_other_backlash(mesh, asked))
        meshes.append(mesh)
    return replace(train, meshes=tuple(meshes), notes=tuple(notes))


def _other_backlash(mesh: Mesh, asked: float) -> Finding:
    shown, wanted = figures(mesh.backlash, asked)
    return Finding(
        code=Code.BACKLASH,
        severity=Severity.WARNING,
        message=f"{listed(mesh.wheels)} have {shown} mm of play, where {wanted} mm was asked for.",
        value=mesh.backlash,
        limit=asked,
        subjects=mesh.wheels,
    )


def _tolerance(train: Train) -> float:
    """Chord error for triangles: a tenth of the backlash, within what the module makes sensible."""
    module = min(wheel.gear.module for wheel in train.wheels.values())
    play = min((mesh.backlash for mesh in train.meshes), default=np.inf)
    return round(
        float(np.clip(play / 10, module / 1000, max(module / 1000, min(module / 200, 0.02)))), 9
    )


def _clocking_notes(train: Train) -> list[Finding]:
    turned = {name: wheel.clocking for name, wheel in train.wheels.items() if wheel.clocking}
    if not turned:
        return []
    offsets = listed(f"{name} by {angle:.4f}°" for name, angle in turned.items())
    return [
        note(
            Code.PLANETS_CLOCKED,
            f"So that all teeth fit, steps are turned on their shafts: {offsets}.",
            *turned,
        )
    ]
