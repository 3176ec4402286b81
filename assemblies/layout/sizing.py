"""Giving the blanks their shifts, thinning and tips, and saying what was chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from epicycle.profiles import Gear, Pair
from epicycle.profiles.pair import reference_distance
from epicycle.profiles.roots import LEAST_ROOT

from ..graph import Mesh, Train, Wheel
from ..graph.findings import Code, Finding, listed, note, warning
from ..graph.limits import GAP_MARGIN
from ..graph.linear import connected
from .axes import given_positions
from .blanks import backlash_of
from .draft import Aim, MeshDraft
from .linkage import Linkage, Sized
from .members import Link, Member
from .planets import Spacing
from .scheme import ORIGIN, Scheme
from .shifts import choose_shifts


@lru_cache(maxsize=512)
def _solved(
    members: tuple[Member, ...],
    links: tuple[Link, ...],
    aim: Aim | None,
    weights: tuple[float, ...],
) -> Sized:
    return choose_shifts(Linkage(members, links), aim, weights)


def _span(scheme: Scheme, mesh: Mesh) -> tuple[str, ...]:
    """What meshes between the same two axes have in common."""
    return (mesh.carrier, *sorted(scheme.axes(mesh))) if mesh.parallel else ("", "", *mesh.wheels)


def _given_distance(scheme: Scheme, train: Train, mesh: Mesh, entry: MeshDraft) -> float | None:
    first, second = train.mates(mesh)
    if not mesh.parallel:
        return float(reference_distance(first.virtual, second.virtual))
    known, (one, other) = given_positions(scheme, mesh.carrier), scheme.axes(mesh)
    if one in known and other in known:
        return abs(known[one] - known[other])
    return entry.distance and entry.distance + second.datum


def given_distances(scheme: Scheme, train: Train) -> dict[Mesh, float]:
    """Of each mesh on parallel axes whose distance is given, for itself or for one beside it."""
    given = {
        _span(scheme, mesh): distance
        for mesh, entry in zip(train.meshes, scheme.draft.meshes, strict=True)
        if mesh.parallel and (distance := _given_distance(scheme, train, mesh, entry))
    }
    return {mesh: given[span] for mesh in train.meshes if (span := _span(scheme, mesh)) in given}


def sized(
    scheme: Scheme,
    train: Train,
    spacings: Sequence[Spacing],
    aim: Aim | None,
    weights: Mapping[str, float],
) -> tuple[Train, list[float | None]]:
    """The train with its final gears, and the center distance of each of its meshes."""
    neighbors = {shaft: spacing.least_angle for spacing in spacings for shaft in spacing.shafts}
    toothed = train.involute_meshes
    entries = dict(zip(train.meshes, scheme.draft.meshes, strict=True))
    spans: dict[tuple[str, ...], list[str]] = {}
    for mesh in toothed:
        spans.setdefault(_span(scheme, mesh), []).extend(mesh.wheels)
    wheels, notes = dict(train.wheels), list(train.notes)
    results: dict[Mesh, tuple[Pair, float]] = {}
    for names in connected(train.wheels, spans.values()):
        meshes = [mesh for mesh in toothed if mesh.wheels[0] in names]
        if not train.wheels[names[0]].involute:
            continue
        order = list(dict.fromkeys(_span(scheme, mesh) for mesh in meshes))
        links = []
        for mesh in meshes:
            first, second = train.mates(mesh)
            axes = scheme.axes(mesh)
            planet = second if axes[0] == ORIGIN != axes[1] else first
            draft, orbits = scheme.gears[first.name], ORIGIN in axes and mesh.parallel
            link = Link(
                pinion=names.index(first.name),
                wheel=names.index(second.name),
                span=order.index(_span(scheme, mesh)),
                run=round(train.run(mesh), 9),
                backlash=backlash_of(draft, train.fit),
                normal_gap=GAP_MARGIN * train.fit.least_gap * (draft.backlash is None),
                least_clearance=train.fit.root_clearance,
                distance=_given_distance(scheme, train, mesh, entries[mesh]),
                neighbor_angle=neighbors.get(planet.shaft) if orbits else None,
                planet=names.index(planet.name),
            )
            links.append(link)
        members = tuple(_member(scheme, train, train.wheels[name]) for name in names)
        shares = tuple(weights.get(mesh.name, 0.0) for mesh in meshes)
        result = _solved(members, tuple(links), aim if links else None, shares)
        for name, gear in zip(names, result.gears, strict=True):
            wheels[name] = wheels[name].cut(gear)
        results |= dict(zip(meshes, zip(result.pairs, result.backlashes, strict=True), strict=True))
        notes += _choices(scheme, names, members, result.gears)
    notes += _self_sized_notes(scheme, [w for w in train.wheels.values() if not w.involute])
    apart = {mesh: float(pair.distance) for mesh, (pair, _) in results.items() if mesh.parallel}
    apart |= {
        mesh: float(train.pair(mesh).distance)
        for mesh in train.meshes
        if mesh.parallel and mesh not in results
    }
    plays = {mesh: float(backlash) for mesh, (_, backlash) in results.items()}
    for mesh in (mesh for mesh in train.meshes if mesh not in results):
        plays[mesh] = backlash_of(scheme.mates(mesh)[0], train.fit)
    final = tuple(replace(mesh, backlash=plays[mesh]) for mesh in train.meshes)
    distances = list(map(apart.get, train.meshes))
    return replace(train, wheels=wheels, meshes=final, notes=tuple(notes)), distances


def _member(scheme: Scheme, train: Train, wheel: Wheel) -> Member:
    draft = scheme.gears[wheel.name]
    return Member(
        gear=wheel.virtual,
        shift=0.0 if train.slides(wheel.shaft) and draft.shift is None else draft.shift,
        tip_radius=draft.tip_diameter and draft.tip_diameter / 2,
        thinning=draft.thinning,
        fixed_addendum=draft.addendum is not None,
        fixed_root=draft.dedendum is not None,
        fixed_rounding=draft.root_radius is not None,
        lone_thinning=backlash_of(draft, train.fit) / 2,
        nozzle=train.fit.nozzle,
    )


def shift_notes(chosen: Mapping[str, float]) -> list[Finding]:
    """A note on the shifts that were chosen, unless all are zero."""
    if not any(abs(shift) > 5e-5 for shift in chosen.values()):
        return []
    shifts = listed(f"{name} {shift:+.4f}" for name, shift in chosen.items())
    return [note(Code.SHIFT_CHOSEN, f"Shifts: {shifts}.", *chosen)]


def _tip_notes(cut: Mapping[str, Gear]) -> list[Finding]:
    """On those of some gears with open tips that are shortened."""
    heights = {
        n: gear.shortening for n, gear in cut.items() if gear.shortening > 1e-6 * gear.module
    }
    tips = listed(f"{name} by {height:.3g} mm" for name, height in heights.items())
    return [note(Code.TIP_SHORTENED, f"Tips are shortened: {tips}.", *heights)] * bool(heights)


def _self_sized_notes(scheme: Scheme, wheels: Sequence[Wheel]) -> list[Finding]:
    drafts = [(wheel, scheme.gears[wheel.name]) for wheel in wheels]
    shifts = {
        w.name: w.stated_shift for w, draft in drafts if draft.shift is None and w.takes_shift
    }
    tips = {wheel.name: wheel.virtual for wheel, draft in drafts if not draft.tip_diameter}
    return shift_notes(shifts) + _tip_notes(tips)


def _choices(
    scheme: Scheme, names: Sequence[str], members: Sequence[Member], gears: Sequence[Gear]
) -> list[Finding]:
    chosen = {
        name: gear.shift
        for name, member, gear in zip(names, members, gears, strict=True)
        if member.shift is None
    }
    sized = zip(names, members, gears, strict=True)
    notes = shift_notes(chosen)
    notes += _tip_notes({name: gear for name, member, gear in sized if member.tip_radius is None})
    for name, member, gear in zip(names, members, gears, strict=True):
        notes += _root_notes(name, member.gear, gear)
        asked, fitting = scheme.gears[name].root_radius, gear.fillet_radius / gear.module
        if asked is not None and np.isfinite(fitting) and fitting < asked - 1e-9:
            message = (
                f"root_radius of {name} is {fitting:.3f} module: {asked:g} does not fit between "
                "its flanks."
            )
            notes.append(warning(Code.ROOT_TRIMMED, message, name, value=asked, limit=fitting))
    return notes


def _root_notes(name: str, blank: Gear, gear: Gear) -> list[Finding]:
    dedendum, rounding = gear.rack.dedendum, gear.fillet_radius / gear.module
    deeper = dedendum - blank.rack.dedendum
    if abs(gear.rack.root_radius - blank.rack.root_radius) < 5e-4:
        if deeper < 0 and gear.root_width < 1.1 * LEAST_ROOT * gear.module:
            why = "so that its root stays open"
            message = f"The dedendum of {name} is {dedendum:.3f} module, {why}."
            return [note(Code.ROOT_TRIMMED, message, name, value=dedendum)]
        if abs(deeper) < 5e-4:
            return []
    message = (
        f"To suit the tips that run in it, {name} has a dedendum of {dedendum:.3f} and a "
        f"root_radius of {rounding:.3f} module."
    )
    return [note(Code.ROOT_CHOSEN, message, name, value=dedendum)]
