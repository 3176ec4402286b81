"""The facts about a train as plain data. JSON, the terminal and the report all show these."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from epicycle.assemblies.analysis.balance.material_map import MaterialMap
from epicycle.assemblies.analysis.mass_properties import of_parts
from epicycle.assemblies.analysis.shop import flank_sizes
from epicycle.assemblies.graph import FRAME, Mesh, MountedGear, Train
from epicycle.assemblies.graph.phasing import planet_phasing
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import Part
from epicycle.profiles import Gear, tooth_measurement

if TYPE_CHECKING:
    from epicycle.assemblies.checks.verdict import Verdict


def plain(value: Any) -> Any:
    """Return a value as JSON can hold it: fractions become text, and inf and NaN become null."""
    if is_dataclass(value):
        names = (entry.name for entry in fields(value) if entry.metadata.get("json", True))
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.item())
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return str(value) if isinstance(value, Fraction | str) else value


def gear_data(train: Train, gear: MountedGear) -> dict[str, Any]:
    """Return what a drawing of the gear needs. Lengths are in mm and angles in degrees."""
    toothing, shaft = gear.toothing, train.shafts[gear.shaft]
    data: dict[str, Any] = {
        "teeth": gear.teeth,
        "form": "ring" if toothing.internal else gear.form,
        "module": toothing.module,
        "pressure_angle": toothing.pressure_angle if isinstance(toothing, Gear) else None,
        "helix": toothing.helix,
        "herringbone": gear.herringbone,
        "shift": toothing.shift,
        "iso_shift": toothing.sign * toothing.shift,
        "width": gear.width,
        "shaft": gear.shaft,
    }
    if shaft.carrier != FRAME:
        outward = math.degrees(math.atan2(*shaft.position[::-1]))
        data["angle"] = round(shaft.azimuth if shaft.tilt else outward, 9) % 360
    data |= gear.sizes() | flank_sizes(gear)
    if "over_pins" in data and (ball := train.duty.ball.get(gear.group)):
        data["pin_diameter"] = ball
        data["over_pins"] = tooth_measurement.valid_over_pins(gear.involute, ball)
    return data


def mesh_data(verdict: Verdict, mesh: Mesh) -> dict[str, Any]:
    train = verdict.train
    geometry, measured = train.geometry(mesh), verdict.of_mesh(mesh)
    transverse, overlap = geometry.contact_ratio, geometry.overlap_ratio
    return {
        "gears": mesh.gears,
        "center_distance": geometry.distance,
        "shaft_angle": abs(geometry.crossing.angle) if geometry.crossing else 0.0,
        "working_pressure_angle": math.degrees(geometry.pressure_angle),
        "contact_ratio": transverse,
        "overlap_ratio": overlap,
        "total_contact_ratio": transverse + overlap if transverse > 0 else 0.0,
        "specific_sliding": geometry.specific_sliding,
        "root_clearance": geometry.root_clearance,
        "planet_phasing": planet_phasing(train, mesh),
        "backlash": mesh.backlash,
        "measured_backlash": measured and measured.backlash,
        "least_gap": measured and measured.gap,
    }


def assembly_steps(verdict: Verdict) -> Iterator[tuple[str, str]]:
    """Yield each part's name with what is done to it, in the order of assembly."""
    from epicycle.assemblies.checks.assembly.order import START  # triangles take a while to import

    if verdict.order and not verdict.order.stuck:
        prepared = (joint for joint in verdict.model.gearbox.joints if joint.preparation)
        yield from ((joint.parts[0], f"first {joint.preparation}") for joint in prepared)
        for step in verdict.order.instructions:
            yield from ((name, START) for name in step.start)
            yield from ((name, step.action) for name in step.parts)


def _part_data(verdict: Verdict) -> dict[str, dict[str, Any]]:
    """Return each part's shaft and, where its material is known, its mass as it stands at rest."""
    known, found = of_parts(MaterialMap(verdict.model)) if verdict.ok else {}, {}
    for part in verdict.model.parts:
        own = known.get(part.name)
        found[part.name] = {
            "shaft": part.shaft,
            "mass": own and own.mass,
            "center_of_mass": own and own.center_of_mass.tolist(),
            "inertia": own and own.inertia.tolist(),
        }
    return found


def check_data(verdict: Verdict, *, in_full: bool = True) -> dict[str, Any]:
    train, ratio = verdict.train, verdict.train.ratio
    steps = assembly_steps(verdict) if in_full else ()
    with np.errstate(all="ignore"):
        data = {
            "ok": verdict.ok,
            "name": train.name,
            "ratio": None if ratio is None else float(ratio),
            "ratio_exact": ratio,
            "least_gap": verdict.least_gap,
            "tolerance": train.tolerance,
            "findings": verdict.findings,
            "gears": {name: gear_data(train, gear) for name, gear in train.gears.items()},
            "meshes": [mesh_data(verdict, mesh) for mesh in train.meshes if train.buildable],
            "clearances": [
                {"parts": result.parts, "gap": result.gap, "meshing": bool(result.mesh)}
                for result in verdict.clearances
            ],
            "free_range": verdict.free_range,
            "parts": _part_data(verdict) if verdict.has_shape and in_full else {},
            "assembly_order": [{"part": name, "action": action} for name, action in steps] or None,
        }
    return dict(plain(data))


class Item(NamedTuple):
    item: str
    quantity: int
    source: str
    parts: list[str]


def bill_of_materials(model: Model) -> list[Item]:
    """Return a row for each set of like parts: first those to make, then those to buy."""
    rows: dict[object, list[Part]] = {}
    for part in model.parts:
        if part.bought != "":
            rows.setdefault(part.bought or part.body, []).append(part)
    items = []
    for alike in rows.values():
        first, names = alike[0], [part.name for part in alike]
        name = first.bought or (first.group if len(alike) > 1 else first.name)
        items.append(Item(name, len(alike), "buy" if first.bought else "make", names))
    return sorted(items, key=lambda item: item.source == "buy")
