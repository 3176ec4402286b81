"""Saying which shifts, tips and roots were chosen."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from epicycle.profiles import BasicRack, Gear
from epicycle.profiles.roots import LEAST_ROOT

from ...graph import MountedGear
from ...graph.findings import Code, Finding, listed, note, warning
from ..scheme import Scheme
from .members import LinkedGear


def shift_notes(chosen: Mapping[str, float]) -> list[Finding]:
    """Return a note on the shifts that were chosen, unless all are zero."""
    if not any(abs(shift) > 5e-5 for shift in chosen.values()):
        return []
    shifts = listed(f"{name} {shift:+.4f}" for name, shift in chosen.items())
    return [note(Code.SHIFT_CHOSEN, f"Shifts: {shifts}.", *chosen)]


def _tip_notes(cut: Mapping[str, Gear]) -> list[Finding]:
    """Return a note on those of the gears whose tips are shortened, if any are."""
    heights = {
        n: gear.shortening for n, gear in cut.items() if gear.shortening > 1e-6 * gear.module
    }
    tips = listed(f"{name} by {height:.3g} mm" for name, height in heights.items())
    return [note(Code.TIP_SHORTENED, f"Tips are shortened: {tips}.", *heights)] * bool(heights)


def self_sized_notes(scheme: Scheme, gears: Sequence[MountedGear]) -> list[Finding]:
    """Return the notes on gears that their form sizes, and no linkage."""
    open_shifts = (gear for gear in gears if scheme.gears[gear.name].shift is None)
    shifts = {gear.name: gear.stated_shift for gear in open_shifts if gear.takes_shift}
    open_tips = (gear for gear in gears if not scheme.gears[gear.name].tip_diameter)
    tips = {gear.name: gear.virtual for gear in open_tips if isinstance(gear.toothing, Gear)}
    notes = shift_notes(shifts) + _tip_notes(tips)
    for name, radius in fitted_roundings(scheme, gears).items():
        message = f"To fit its clearance, {name} has a root_radius of {radius:.3f} module."
        notes.append(note(Code.ROOT_CHOSEN, message, name))
    return notes


def fitted_roundings(scheme: Scheme, gears: Iterable[MountedGear]) -> dict[str, float]:
    """Return the open root radii that are under the standard one, of gears on skew axes."""
    radii = {
        gear.name: float(gear.involute.rack.root_radius * gear.involute.module / gear.stated_module)
        for gear in gears
        if gear.form in ("worm", "crossed") and scheme.gears[gear.name].root_radius is None
    }
    return {name: each for name, each in radii.items() if each < BasicRack().root_radius - 1e-6}


def choice_notes(
    scheme: Scheme, names: Sequence[str], members: Sequence[LinkedGear], gears: Sequence[Gear]
) -> list[Finding]:
    cut = list(zip(names, members, gears, strict=True))
    notes = shift_notes({name: gear.shift for name, member, gear in cut if member.shift is None})
    notes += _tip_notes({name: gear for name, member, gear in cut if member.tip_radius is None})
    for name, member, gear in cut:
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
