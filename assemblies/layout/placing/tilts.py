"""What the forms of a general train's gears say about its axes."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import acos, degrees

from ...forms import form_of
from ...graph import FRAME, GearDraft
from ...graph.linear import connected
from ..draft import Draft, ShaftDraft


def _mates(draft: Draft) -> Iterator[tuple[GearDraft, GearDraft]]:
    """Yield the two gears of each mesh, in both orders."""
    gears = {gear.name: gear for gear in draft.gears}
    for first, second in (mesh.gears for mesh in draft.meshes):
        yield from ((gears[first], gears[second]), (gears[second], gears[first]))


def _is_parallel(first: GearDraft, second: GearDraft) -> bool:
    return form_of(first).gear_class.parallel and form_of(second).gear_class.parallel


def can_be_built(draft: Draft) -> bool:
    """Whether each gear that is shaped by its mate has one, and no mate of another kind."""
    kinds: dict[str, set[bool]] = {gear.name: set() for gear in draft.gears}
    for own, mate in _mates(draft):
        kinds[own.name].add(_is_parallel(own, mate))
        if form_of(own).gear_class.slides and not form_of(mate).gear_class.parallel:
            return False
    return all(
        len(kinds[gear.name]) == 1 or (form_of(gear).gear_class.planar and not kinds[gear.name])
        for gear in draft.gears
    )


def _between_two(near: GearDraft, far: GearDraft, planet: GearDraft) -> float | None:
    """Return the tilt at which a bevel planet's cone suits a mate on each side of its apex."""
    cosine = (far.teeth - near.teeth) / (2 * planet.teeth)
    return degrees(acos(cosine)) if abs(cosine) < 1 else None


def open_tilts(
    draft: Draft, shafts: Mapping[str, ShaftDraft], given: Mapping[str, float]
) -> dict[str, float]:
    """Return the tilt of each planet not parallel to its carrier: 90°, or as its cones need."""
    pairs = list(_mates(draft))
    parallel = ([own.shaft, mate.shaft] for own, mate in pairs if _is_parallel(own, mate))
    not_parallel = [(own, mate) for own, mate in pairs if not _is_parallel(own, mate)]
    tilts: dict[str, float] = {}
    for block in connected(shafts, parallel):
        carriers = {shafts[name].carrier for name in block}
        crossing = [(own, mate) for own, mate in not_parallel if own.shaft in block]
        if len(carriers) > 1 or FRAME in carriers or not crossing:
            continue
        tilt = next((given[name] for name in block if name in given), None)
        for (own, near), (same, far) in product(crossing, repeat=2):
            if tilt is None and own is same and far.flipped and not near.flipped:
                tilt = _between_two(near, far, own)
        tilts |= dict.fromkeys(block, 90.0 if tilt is None else tilt)
    return tilts
