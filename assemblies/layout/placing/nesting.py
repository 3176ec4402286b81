"""Pairs of bevel gears that share an apex lie one inside the other. This finds sizes that let them.

The outer pair gives up some of an open face. Where that is not enough, an open module changes.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...graph import GearDraft, MountedGear, Train
from ...graph.findings import Code, listed, note
from ..draft import Draft

NARROWER = (0.9, 0.8, 0.7, 0.6, 0.5, 0.45, 0.4)
NARROWEST = 3.0
"""The least width to which a face is narrowed, in modules."""
LARGER = (1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)
SMALLER = (0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2)


class Attempt(NamedTuple):
    train: Train
    collisions: Sequence[tuple[MountedGear, MountedGear]]
    """The colliding gears that lie at a crossing of axes, so that nothing can slide them apart."""


def _resized(
    draft: Draft, gears: Sequence[GearDraft], key: str, size: float, obstacle: MountedGear
) -> Draft:
    names = [gear.name for gear in gears]
    message = f"{key} is {size:.4g} mm on {listed(names)}, to clear {obstacle.name}."
    chosen = note(Code.SIZE_CHOSEN, message, *names, value=size, parameters=(key,))
    changed = draft.changed({name: {key: size} for name in names})
    return replace(changed, notes=(*draft.notes, chosen))


def _options(draft: Draft, both: tuple[MountedGear, MountedGear], train: Train) -> Iterator[Draft]:
    def reach(gear: MountedGear) -> float:
        corners = gear.meridian(train.allowances) - (0, gear.crossing_height)
        return float((corners**2).sum(axis=1).max())

    inner, outer = sorted(both, key=reach)
    island_of = {gear.name: island for island in draft.connected_gears() for gear in island}
    within, around = island_of[inner.name], island_of[outer.name]
    if within is around:
        return
    if not any(each.width for each in around):
        widths = (round(share * outer.width, 2) for share in NARROWER)
        usable = (width for width in widths if width >= NARROWEST * outer.toothing.module)
        yield from (_resized(draft, around, "width", width, inner) for width in usable)
    for gears, gear, other, scales in (
        (around, outer, inner, LARGER),
        (within, inner, outer, SMALLER),
    ):
        if all(each.has_open_size for each in gears):
            modules = (round(scale * gear.stated_module, 9) for scale in scales)
            yield from (_resized(draft, gears, "module", module, other) for module in modules)


def nested(draft: Draft, attempt: Callable[[Draft], Attempt]) -> Train:
    """Return the train resized so that its bevel pairs nest. The check reports what cannot."""
    best = attempt(draft)
    for _ in range(len(best.collisions)):
        options = (each for both in best.collisions for each in _options(draft, both, best.train))
        found = None
        fewest = len(best.collisions)
        for option in options:
            result = attempt(option)
            if len(result.collisions) < fewest:
                found = option, result
                fewest = len(result.collisions)
            if not result.collisions:
                break
        if not found:
            break
        draft, best = found
    return best.train
