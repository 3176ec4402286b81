"""Helpers for the families whose meshes form loops that close only in certain positions."""

from collections.abc import Mapping
from dataclasses import replace

from epicycle.profiles.outline import Point

from ...graph import Train
from ...graph.findings import Finding
from ...layout.draft import Draft
from ...layout.teeth.choices import shift_notes


def moved(train: Train, places: Mapping[str, Point]) -> Train:
    """Return the train with some axes moved, only to test whether a loop closes there."""
    shafts = {name: replace(train.shafts[name], position=at) for name, at in places.items()}
    return replace(train, shafts={**train.shafts, **shafts})


def with_closed_loops(
    draft: Draft, shifts: Mapping[str, float], places: Mapping[str, Point], *notes: Finding
) -> Draft:
    """Return the draft with its open shifts taken from `shifts`, and its axes at `places`."""
    chosen = {gear.name: shifts[gear.name] for gear in draft.gears if gear.shift is None}
    shafts = (
        replace(s, position=places.get(s.name, s.position)) for s in draft.all_shafts().values()
    )
    draft = draft.changed({name: {"shift": shift} for name, shift in chosen.items()})
    return replace(draft, shafts=tuple(shafts), notes=(*notes, *shift_notes(chosen)))
