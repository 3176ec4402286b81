"""The tables behind a datasheet: what each link carries, and what the shop needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple
from math import inf
from typing import TYPE_CHECKING

from epicycle.assemblies.analysis.analyze import Analysis
from epicycle.assemblies.analysis.datasheet import Datasheet
from epicycle.assemblies.analysis.shop import Shop
from epicycle.assemblies.analysis.states import StateAnalysis
from epicycle.assemblies.graph import Train

from .datasheet import load_unit, rating, rounded
from .tables import FLANK_ROWS, TextTable, shown, table

if TYPE_CHECKING:
    from epicycle.assemblies.analysis.contact.loaded import MeshContact
    from epicycle.assemblies.analysis.strength import Strength

MOST_LIMITS = 12


def load_cell(load: float | None) -> str:
    """Format a limit: a question mark if it is unknown, and nothing if there is none."""
    return "?" if load is None else "" if load == inf else rating(load)


def limit_table(train: Train, state: StateAnalysis, sheet: Datasheet) -> TextTable:
    """Tabulate the lowest rated limits, the lowest peak limits, and those that are not known."""
    unit = load_unit(train, state.outputs)
    brittle = sorted(sheet.limits, key=lambda limit: limit.known_peak)[: MOST_LIMITS // 3]
    kept = [
        limit
        for rank, limit in enumerate(sheet.limits)
        if rank < MOST_LIMITS - len(brittle) or limit in brittle or limit.torque is None
    ]
    title = f"The weakest of {len(sheet.limits)} limits, as {unit} at the output"
    rows = (
        (limit.part, limit.mode, load_cell(limit.torque), load_cell(limit.peak)) for limit in kept
    )
    return table(title, dict.fromkeys(("Part", "Limited by", "Rated", "Peak"), ""), rows)


def output_table(sheet: Datasheet) -> TextTable:
    """Tabulate the parts that set what the output carries, and those that the user's load tries."""
    strained = sorted(sheet.output_limits, key=lambda limit: -(limit.used or 0.0))[:2]
    kept = [
        each
        for n, each in enumerate(sheet.output_limits)
        if n < MOST_LIMITS // 2 or each in strained
    ]
    heads = "Part", "Limited by", "Across, N", "Along, N", "Tilt, N·m", "Used by yours"
    rows = (
        (
            limit.part,
            limit.mode,
            *map(load_cell, (limit.radial_load, limit.axial_load, limit.tilting_moment)),
            f"{limit.used:.0%}" if limit.used else None,
        )
        for limit in kept
    )
    return table("Loads on the output, each alone and for the life", dict.fromkeys(heads, ""), rows)


def part_load_table(sheet: Datasheet) -> TextTable:
    rows = ((rounded(each.torque), each.efficiency) for each in sheet.efficiency_by_load)
    return table("Efficiency against load", {"Load on the output": "", "Efficiency": ".1%"}, rows)


def strength_tables(strength: Strength, *, has_torque: bool) -> list[TextTable]:
    """Tabulate the teeth's limits and load factors, and their stresses if a torque is given."""
    stresses, factors = [], []
    for each in strength.teeth:
        root, flank = (each.root_stress, each.contact_stress) if has_torque else (None, None)
        names = each.gear, each.mate
        limits = each.root_limit, each.root_safety, flank, each.contact_limit, each.contact_safety
        stresses.append((*names, each.material, root, *limits))
        load = vars(each.factors).values() if each.factors else [None] * 4
        heat = each.root_temperature, each.flank_temperature, each.wear
        factors.append((*names, f"{each.cycles:.2g}", *load, each.rim_factor, *heat))
    heads = {"Gear": "", "Against": ""}
    columns = {"Material": "", "Root MPa": ".1f", "Root limit": ".1f", "Root safety": ".2f"}
    columns |= {"Flank MPa": ".1f", "Flank limit": ".1f", "Flank safety": ".2f"}
    more = {"Cycles": ""} | dict.fromkeys(("K_v", "K_Hβ", "K_Hα", "K_γ", "Y_B"), ".2f")
    more |= {"Root °C": ".0f", "Flank °C": ".0f", "Wear mm": ".3f"}
    load_name = "the given torque" if has_torque else "the most that they carry"
    return [
        table("Teeth", heads | columns, stresses),
        table(f"Teeth under {load_name}", heads | more, factors),
    ] * bool(strength.teeth) + _sliding_tables(strength, load_name)


def _sliding_tables(strength: Strength, load_name: str) -> list[TextTable]:
    """Tabulate scuffing, and the figures of worms."""
    scuffing = {"Mesh": "", "Oil °C": ".0f", "Integral °C": ".0f", "Its safety": ".2f"}
    scuffing |= {"Contact °C": ".0f", "Flash safety": ".2f"}
    worms = {"Mesh": "", "Sliding m/s": ".2f", "Worm bends mm": ".4f", "At most": ".4f"}
    worms |= {"Wear safety": ".2f", "Bending safety": ".2f", "Oil °C": ".0f"}
    found = []
    for title, columns, ratings in (
        ("Scuffing", scuffing, strength.scuffing),
        ("Worms", worms, strength.worms),
    ):
        rows = [("/".join(gears), *figures) for gears, *figures in map(astuple, ratings)]
        found += [table(f"{title} under {load_name}", columns, rows)] * bool(rows)
    return found


def contact_tables(contacts: Sequence[MeshContact]) -> list[TextTable]:
    columns = {
        "Mesh": "",
        "Force N": ".4g",
        "Error µm": ".2f",
        "Set's, arcsec": ".2f",
        "N/(mm·µm)": ".1f",
    }
    columns |= {"K_Hβ": ".2f", "Peak MPa": ".0f", "Bears on": ""}
    rows = (
        (
            "/".join(each.gears),
            rounded(each.force),
            each.transmission_error,
            each.set_error,
            each.stiffness,
            each.face_load_factor,
            each.peak_pressure,
            " and ".join(["tips"] * each.tip_bears + ["an edge"] * each.edge_bears),
        )
        for each in contacts
    )
    by_load = (
        (
            "/".join(each.gears),
            load.share,
            load.transmission_error,
            load.unmodified if each.curves[1:] else None,
        )
        for each in contacts
        for load in each.by_load
    )
    loads = {"Mesh": "", "Load": ".0%", "Error µm": ".2f", "With plain flanks": ".2f"}
    return [
        table("Loaded contact, with the transmission error from peak to peak", columns, rows),
        table("Transmission error against load", loads, by_load),
    ] * bool(contacts)


_TOLERANCES = {
    "single_pitch": "Single pitch f_p",
    "total_pitch": "Total pitch F_p",
    "profile": "Profile F_α",
    "profile_form": "Profile form f_fα",
    "profile_slope": "Profile slope f_Hα",
    "helix": "Helix F_β",
    "helix_form": "Helix form f_fβ",
    "helix_slope": "Helix slope f_Hβ",
    "runout": "Runout F_r",
}


def shop_tables(train: Train, shop: Shop) -> list[TextTable]:
    gears, year = shop.gears.values(), 1995 if train.duty.edition == 2006 else 2013
    rows: list[list[object]] = [
        ["Thickness allowances", *(shown(each.allowances, "+.3f") for each in gears)],
        ["Teeth spanned", *(each.span_teeth for each in gears)],
        ["Span", *(each.span for each in gears)],
        ["Pin or ball", *(f"{each.ball:g}" for each in gears)],
        ["Over or between them", *(each.over_balls for each in gears)],
        *([label, *(getattr(each, key) for each in gears)] for key, label in FLANK_ROWS.items()),
        [f"Grade, ISO 1328-1:{year}", *(each.accuracy for each in gears)],
    ]
    for key, label in _TOLERANCES.items():
        values = (f"{each.tolerances[key]:g}" if each.tolerances else None for each in gears)
        rows.append([f"{label}, µm", *values])
    columns = {"Mesh": "", "Center distance ±": ".3f", "Least backlash": ".3f", "Most": ".3f"}
    meshes = ((name, each.center_tolerance, *each.backlash) for name, each in shop.meshes.items())
    title = "For the shop, mm: from the thickest tooth to the thinnest"
    filled = [row for row in rows if any(row[1:])]
    sizes = table(title, dict.fromkeys((" ", *shop.gears), ".3f"), filled)
    return [sizes, table("Backlash as made, mm", columns, meshes)]


def rating_tables(train: Train, analysis: Analysis, name: str) -> list[TextTable]:
    """Return the limit and strength tables of the state called `name`."""
    if name not in analysis.strength:
        return []
    sheet = analysis.datasheets[name]
    limits = [limit_table(train, analysis.states[name], sheet)]
    limits += [output_table(sheet)] * bool(sheet.output_limits)
    limits += [part_load_table(sheet)] * bool(sheet.efficiency_by_load)
    has_torque = any(train.state(name).torques.values())
    teeth = strength_tables(analysis.strength[name], has_torque=has_torque)
    return [*limits, *teeth, *contact_tables(analysis.contact.get(name, ()))]
