"""The datasheet in plain lines. The terminal and the report show it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from epicycle.assemblies.analysis.analyze import Analysis
from epicycle.assemblies.analysis.datasheet import Datasheet
from epicycle.assemblies.analysis.states import StateAnalysis
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.findings import listed, rounded_down

from .tables import ratio_text

Line = tuple[str, str]

LOAD_FACTORS = {
    "dynamic_factor": "dynamic",
    "face_load_factor": "face",
    "transverse_load_factor": "transverse",
    "planet_load_factor": "planet",
}
"""The parameters whose open values depend on the load, each with its field in a tooth's rating."""
_KEY_TITLES = ("Ratio", "Drive", "Rated torque", "Efficiency", "Lost motion", "Size")


def rounded(value: float) -> str:
    """Format a value to three significant digits, as many as any of these figures deserves."""
    value = float(f"{value:.3g}")
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.3g}"


def rating(torque: float) -> str:
    return rounded(rounded_down(torque))


def mass_text(mass: float) -> str:
    return f"{rounded(mass)} kg" if mass >= 1 else f"{rounded(1000 * mass)} g"


def _percent(share: float) -> str:
    return f"{100 * max(share, 0.0):.{1 if share > 0.95 or 0 < share < 0.1 else 0}f}%"


def _with_range(share: float, ends: tuple[float, float] | None) -> str:
    least, most = map(_percent, ends or (share, share))
    return _percent(share) + f" ({least} to {most})" * (least != most)


def _scope(sheet: Datasheet) -> str:
    return f", of the {sheet.covers} alone" * (sheet.covers != "gearbox")


def load_unit(train: Train, shafts: Sequence[str]) -> str:
    """Return the unit of a load on the first of the shafts: a force on a rack, or else a torque."""
    return "N" if any(map(train.slides, shafts[:1])) else "N·m"


def _units(train: Train, state: StateAnalysis) -> list[str]:
    """Return the units of the load on the output, and of that on the input."""
    return [load_unit(train, state.outputs), load_unit(train, state.inputs)]


def _torque_lines(train: Train, state: StateAnalysis, sheet: Datasheet) -> Iterator[Line]:
    if not sheet.limits:
        if state.efficiency and not train.duty.materials:
            yield "Torque", "not rated: give material"
        return
    source, (unit, input_unit) = state.inputs[0], _units(train, state)
    first, brittle = sheet.limits[0], min(sheet.limits, key=lambda limit: limit.known_peak)
    if sheet.torque is None or sheet.input_torque is None:
        unknown = [each for each in sheet.limits if each.torque is None]
        parts = listed(dict.fromkeys(each.part for each in unknown))
        reasons = "; ".join(dict.fromkeys(each.reason for each in unknown))
        yield "Rated torque", f"not known for {parts}: {reasons}"
    else:
        pace = f"{sheet.speed:.6g} {'mm/s' if train.slides(source) else 'rpm'}"
        output = f"{rating(sheet.torque)} {unit} for {sheet.life:,.6g} h"
        drive = f"{rating(sheet.input_torque)} {input_unit} at {pace}"
        case = " in the spectrum's heaviest case" * _has_spectrum(sheet)
        yield "Rated torque", f"{output}, from {drive}{case}{_scope(sheet)}"
        yield "Weakest link", f"{first.part}, {first.mode}. To raise it: {first.remedy}"
    if sheet.peak_torque is not None and sheet.peak_input_torque is not None:
        output = f"{rating(sheet.peak_torque)} {unit}"
        drive = f"{rating(sheet.peak_input_torque)} {input_unit}{_scope(sheet)}"
        yield "Peak torque", f"{output}, from {drive}; set by {brittle.part}, {brittle.mode}"
    if sheet.expected_life is not None:
        ends = {0: "next to none", inf: "longer than the curves reach"}
        hours = ends.get(sheet.expected_life) or f"{rating(sheet.expected_life)} h"
        yield "Life", f"{hours}, under the given {'spectrum' if _has_spectrum(sheet) else 'torque'}"


def _has_spectrum(sheet: Datasheet) -> bool:
    return any(each.name == "spectrum" for each in sheet.conditions)


def _output_lines(sheet: Datasheet) -> Iterator[Line]:
    if sheet.radial_load and sheet.axial_load and sheet.tilting_moment:
        place = f"{sheet.load_distance:.3g} mm from" if sheet.load_distance else "at"
        radial, axial = f"{rating(sheet.radial_load)} N", f"{rating(sheet.axial_load)} N"
        tilt = f"{rating(sheet.tilting_moment)} N·m"
        yield (
            "Output bears",
            f"{radial} across, {place} its face; or {axial} along; or {tilt} of tilt",
        )


def _efficiency_lines(train: Train, state: StateAnalysis, sheet: Datasheet) -> Iterator[Line]:
    if sheet.efficiency is not None:
        text = _with_range(sheet.efficiency, sheet.efficiency_range) + _scope(sheet)
        is_block = not any(mesh.power for mesh in state.meshes) and any(state.powers.values())
        if sheet.no_load_torque:
            unit, input_unit = _units(train, state)
            idling = f"{rounded(sheet.no_load_torque)} {input_unit}"
            if sheet.load == 0:
                text = f"0%: the given torque is less than the {idling} that idling takes"
            elif torque := sheet.load or sheet.torque:
                text += f" under {rating(torque)} {unit}; idling takes {idling}"
            else:
                text += f", without the {idling} that idling takes"
        yield "Efficiency", text + "; no teeth roll under load in this drive" * is_block
    if sheet.back_efficiency is not None and sheet.back_efficiency_range:
        least, most = sheet.back_efficiency_range
        text = _with_range(sheet.back_efficiency, sheet.back_efficiency_range)
        text = text if least > 0 else f"may lock or not; {_percent(most)} at best"
        yield "Back-driven", text if most > 0 else "self-locking"


def _inertia(train: Train, state: StateAnalysis, sheet: Datasheet) -> str:
    if sheet.inertia is None:
        return ""
    is_small, unit = sheet.inertia < 1e-3, "kg" if train.slides(state.inputs[0]) else "kg·m²"
    text = f"{rounded(sheet.inertia)} {unit}"
    text = f"{rounded(1e7 * sheet.inertia)} g·cm²" if is_small and unit != "kg" else text
    return f"; inertia {text} at the input"


def _body_lines(train: Train, state: StateAnalysis, sheet: Datasheet) -> Iterator[Line]:
    slides = any(map(train.slides, state.outputs[:1]))
    if sheet.lost_motion is not None and sheet.lost_motion_range:
        least, most = map(rounded, sheet.lost_motion_range)
        unit = "mm" if slides else "arcmin"
        drawn = f"{rounded(sheet.lost_motion)} {unit} as drawn"
        yield "Lost motion", f"{drawn}; {least} to {most} as made{_scope(sheet)}"
    if sheet.stiffness is not None:
        unit = "N/mm" if slides else "N·m/arcmin"
        softest, share = next(iter(sheet.twist_shares.items()))
        where = _scope(sheet) or f"; {share:.0%} of the twist is in its {softest}"
        yield "Stiffness", f"{rounded(sheet.stiffness)} {unit}{where}"
    if sheet.mass is not None:
        mass = mass_text(sheet.mass)
        has_motor = train.hardware and train.hardware.motor and train.carriers and not _scope(sheet)
        yield "Mass", mass + ", without a motor" * bool(has_motor) + _inertia(train, state, sheet)
    if sheet.size:
        sides = " × ".join(f"{side:.1f}" for side in sheet.size)
        yield "Size", f"{sides} mm" + f", within Ø {sheet.diameter:.1f}" * bool(train.carriers)


def drive_text(inputs: Sequence[str], outputs: Sequence[str], hold: Sequence[str]) -> str:
    drive = f"{', '.join(inputs)} to {', '.join(outputs)}" * bool(outputs)
    return "; ".join(filter(None, (drive, f"{', '.join(hold)} held" * bool(hold))))


def _figure_lines(train: Train, state: StateAnalysis, sheet: Datasheet) -> list[Line]:
    drive = drive_text(state.inputs, state.outputs, state.hold)
    ratio = ratio_text(state.ratio_exact)
    return [
        ("Ratio" if ratio else "Drive", "; ".join(filter(None, (ratio, drive)))),
        *_torque_lines(train, state, sheet),
        *_output_lines(sheet),
        *_efficiency_lines(train, state, sheet),
        *_body_lines(train, state, sheet),
    ]


def key_lines(train: Train, state: StateAnalysis, sheet: Datasheet) -> list[Line]:
    """Return the few datasheet lines that tell whether the train suits its job."""
    lines = _figure_lines(train, state, sheet)
    return [(title, text) for title, text in lines if text and title in _KEY_TITLES]


def datasheet_lines(train: Train, state: StateAnalysis, sheet: Datasheet) -> list[Line]:
    """Return the datasheet's lines. Torques, lost motion and stiffness are at the output."""
    lines = _figure_lines(train, state, sheet)
    for title, given in (("Given", True), ("Defaults", False)):
        own = [each for each in sheet.conditions if each.given == given]
        text = ", ".join(f"{each.name} {each.value}" for each in own)
        is_other = sheet.load and not given and any(each.name in LOAD_FACTORS for each in own)
        lines.append(
            (title, text + "; these load factors are at the rated torque" * bool(is_other))
        )
    if sheet.rated_as_drawn and sheet.limits:
        names = listed(sheet.rated_as_drawn)
        lines.append(
            ("As drawn", f"Ratings, stiffness and play leave out your changes to {names}.")
        )
    caveats = dict.fromkeys(material.caveat for material in train.duty.materials.values())
    lines.append(("Take care", " ".join(filter(None, caveats)) * bool(sheet.limits)))
    return [(title, text) for title, text in lines if text]


def basis(train: Train, analysis: Analysis) -> list[str]:
    """Return the methods and assumptions that the datasheet has not named."""
    said = {material.caveat for material in train.duty.materials.values()}
    remarks = (remark for strength in analysis.strength.values() for remark in strength.remarks)
    return [text for text in dict.fromkeys([*remarks, *analysis.assumptions]) if text not in said]
