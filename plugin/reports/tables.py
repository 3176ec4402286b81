"""Tables of text, which the terminal and the report both show."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from epicycle.assemblies.analysis.analyze import Analysis
from epicycle.assemblies.graph import Train


class TextTable(NamedTuple):
    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]

    def without_empty_columns(self) -> "TextTable":
        kept = [index for index in range(len(self.heads)) if any(row[index] for row in self.rows)]
        heads, *rows = ([row[index] for index in kept] for row in (self.heads, *self.rows))
        return TextTable(self.title, heads, rows)


def shown(value: Any, style: str = ".3f") -> str:
    if value is None:
        return ""
    if isinstance(value, list | tuple):
        return " to ".join(dict.fromkeys(shown(entry, style) or "∞" for entry in value))
    if not isinstance(value, float):
        return str(value)
    text = f"{value:{style if abs(value) < 1e9 else '.4g'}}"
    return text.lstrip("-") if not text.strip("-0.%") else text


def ratio_text(ratio: Fraction | None) -> str:
    if ratio is None:
        return ""
    return f"{float(ratio):.6g}" + (f" = {ratio}" if 1 < ratio.denominator < 10**6 else "")


def table(title: str, columns: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> TextTable:
    """Build a table without its empty columns. `columns` gives each head its number format."""
    cells = [
        [shown(value, style) for value, style in zip(row, columns.values(), strict=True)]
        for row in rows
    ]
    return TextTable(title, list(columns), cells).without_empty_columns()


FLANK_ROWS = {
    "tip_relief": "Tip relief",
    "tip_relief_start": "Tip relief from Ø",
    "crowning": "Crowning",
    "herringbone_gap": "Herringbone gap",
}
_GEAR_ROWS = {
    "teeth": "Teeth",
    "module": "Module",
    "pressure_angle": "Pressure angle °",
    "helix": "Helix ° (+ right hand)",
    "spiral_angle": "Spiral angle ° (+ right hand)",
    "axial_module": "Axial module",
    "lead_angle": "Lead angle ° (+ right hand)",
    "lead": "Lead",
    "pin_circle": "Pin circle",
    "ring_pin": "Diameter of the pins",
    "eccentricity": "Eccentricity",
    "width": "Width",
    "shift": "Shift",
    "iso_shift": "Shift, ISO 21771 sign",
    "pitch_diameter": "Pitch diameter",
    "tip_diameter": "Tip diameter",
    "root_diameter": "Root diameter",
    "outside_diameter": "Outside diameter",
    "throat_radius": "Throat radius",
    "cone_distance": "Cone distance",
    "apex_to_crown": "Apex to crown",
    "pitch_cone": "Pitch cone °",
    "tip_cone": "Tip cone °",
    "root_cone": "Root cone °",
    "base_diameter": "Base diameter",
    "form_diameter": "Root form diameter",
    "axial_thickness": "Axial thickness",
    "tip_thickness": "Tip thickness",
    "root_radius": "Root rounding",
    **FLANK_ROWS,
    "span_teeth": "Teeth spanned",
    "span": "Span",
    "pin_diameter": "Pin or ball",
    "over_pins": "Over or between pins",
    "chordal_thickness": "Chordal thickness",
    "chordal_height": "Chordal height",
}


def gear_table(train: Train, data: Mapping[str, Any], *, full: bool) -> TextTable:
    """Tabulate the distinct gears: a row each, or if `full` a column each with drawing data."""
    gears = {gear.group: data["gears"][gear.name] for gear in train.distinct_gears}
    if full:
        labeled = [
            [label, *(each.get(key) for each in gears.values())]
            for key, label in _GEAR_ROWS.items()
        ]
        filled = [row for row in labeled if any(value is not None for value in row[1:])]
        return table("Gear data, mm", dict.fromkeys((" ", *gears), ".4f"), filled)
    groups = [gear.group for gear in train.gears.values()]
    columns = {
        "Gear": "",
        "Count": "",
        "Teeth": "",
        "Module": "g",
        "Shift": "+.4f",
        "ISO shift": "+.4f",
        "Tip Ø": ".3f",
        "Root Ø": ".3f",
        "Tip relief": "g",
        "Crowning": "g",
    }
    rows = []
    for name, gear in gears.items():
        iso_shift = gear["iso_shift"] if gear["form"] == "ring" and gear["shift"] else None
        toothing = gear["teeth"], gear["module"], gear["shift"], iso_shift
        sizes = gear["tip_diameter"], gear["root_diameter"], gear["tip_relief"], gear["crowning"]
        rows.append([name, groups.count(name), *toothing, *sizes])
    return table("Gears, mm", columns, rows)


def mesh_table(train: Train, data: Mapping[str, Any]) -> TextTable:
    columns = {
        "Mesh": "",
        "Center distance": ".4f",
        "Working angle": ".2f",
        "Contact ratio": ".3f",
        "With overlap": ".3f",
        "Backlash": ".3f",
        "Measured backlash": ".3f",
        "Least gap": ".3f",
    }
    groups: dict[str, list[Mapping[str, Any]]] = {}
    for mesh, entry in zip(train.meshes, data["meshes"], strict=False):
        groups.setdefault(train.group_name(mesh), []).append(entry)
    rows = []
    for name, entries in groups.items():
        first = entries[0]
        setting = first["center_distance"], first["working_pressure_angle"]
        total = first["total_contact_ratio"] if first["overlap_ratio"] else None
        gaps = (entry["least_gap"] for entry in entries if entry["least_gap"] is not None)
        play = first["backlash"], first["measured_backlash"], min(gaps, default=None)
        rows.append((name, *setting, first["contact_ratio"], total, *play))
    return table("Meshes, mm", columns, rows)


def state_table(train: Train, analysis: Analysis) -> TextTable:
    def unit(ports: Iterable[str], turning: str, sliding: str) -> str:
        units = {sliding if train.slides(port) else turning for port in ports}
        return " or ".join(sorted(units)) or turning

    inputs = [port for state in analysis.states.values() for port in state.inputs[:1]]
    outputs = [port for state in analysis.states.values() for port in state.outputs[:1]]
    columns = {
        "State": "",
        "Ratio": "",
        "Held": "",
        "Joined": "",
        "Efficiency": ".2%",
        "Back-driven": ".2%",
        f"Rated {unit(outputs, 'N·m', 'N')}": ".3g",
        f"At {unit(inputs, 'rpm', 'mm/s')}": ".6g",
        "Weakest": "",
        f"Lost motion {unit(outputs, '′', 'mm')}": ".3g",
        "Note": "",
    }
    rows = []
    for name, state in analysis.states.items():
        faults = (finding for finding in state.findings if finding.severity != "note")
        codes = ", ".join(str(finding.code).replace("_", " ") for finding in faults)
        joined = ", ".join("+".join(pair) for pair in state.join)
        drive = ratio_text(state.ratio_exact), ", ".join(state.hold), joined
        back = "self-locking" if state.self_locking else state.back_efficiency
        sheet = analysis.datasheets[name]
        figures = sheet.torque, sheet.speed, sheet.weakest, sheet.lost_motion
        rows.append((name, *drive, state.efficiency, back, *figures, codes))
    return table("States", columns, rows)
