"""Gears as asked for, before any shift: defaults filled in, and stacked along the axis."""

from collections.abc import Mapping
from dataclasses import fields, replace

import numpy as np

from epicycle.profiles import BasicRack, Gear
from epicycle.profiles.bevel import BevelGear, pitch_cone, virtual_teeth
from epicycle.profiles.gear import RACK_TEETH

from ..graph.findings import Code, Finding, InputError, figures, note
from ..graph.model import Wheel
from ..graph.settings import Fit, Mounting
from .draft import GearDraft
from .scheme import Scheme

DEFAULT_MODULE = 1.0
DEFAULT_WIDTH = 10.0
"""In modules."""
DEFAULT_BACKLASH = 0.05
"""In modules."""
BEVEL_WIDTH = 0.3
"""As a share of the cone distance."""
WORM_QUOTIENT = 10.0
"""A worm's diameter in modules, where its lead angle is open."""


def module_of(gear: GearDraft) -> float:
    return gear.module or DEFAULT_MODULE


def backlash_of(gear: GearDraft, fit: Fit) -> float:
    return (
        max(DEFAULT_BACKLASH * module_of(gear), fit.backlash)
        if gear.backlash is None
        else gear.backlash
    )


def _blank(draft: GearDraft, fit: Fit) -> Gear:
    module, standard = module_of(draft), BasicRack()
    addendum = draft.addendum or standard.addendum
    clearance = max(standard.dedendum - standard.addendum, fit.root_clearance / module)
    rack = BasicRack(
        addendum=addendum,
        dedendum=draft.dedendum
        or max(addendum, standard.addendum if draft.addendum is None else 0) + clearance,
        root_radius=standard.root_radius if draft.root_radius is None else draft.root_radius,
    )
    if draft.herringbone and not draft.helix:
        raise InputError("herringbone teeth need a helix, such as helix = 30.")
    if draft.helix and draft.form == "bevel":
        raise InputError("helix: bevel gears are straight, and take none.")
    if draft.form != "worm" and draft.teeth < 3:
        raise InputError(
            f"teeth: {draft.name} has {draft.teeth}; only a worm may have fewer than 3."
        )
    return Gear(
        teeth=RACK_TEETH if draft.form == "rack" else draft.teeth,
        module=module,
        pressure_angle=draft.pressure_angle or 20.0,
        helix=round(draft.helix or 0.0, 9) + 0.0,
        internal=draft.internal,
        rack=rack,
    )


def _spans(
    gears: Mapping[str, GearDraft], gap: float | None
) -> dict[str, tuple[tuple[float, float], ...]]:
    """Planes start at z = 0, each as wide as its widest gear, a gap apart."""
    widths = {name: gear.width or DEFAULT_WIDTH * module_of(gear) for name, gear in gears.items()}
    levels, bottom = {}, 0.0
    for plane in sorted({plane for gear in gears.values() for plane in gear.planes or ()}):
        within = [gear for gear in gears.values() if plane in (gear.planes or ())]
        own = [gear for gear in within if gear.planes == (plane,)] or within
        levels[plane] = (bottom, bottom + max(widths[gear.name] for gear in own))
        bottom = levels[plane][1] + (max(map(module_of, within)) if gap is None else gap)
    spans = {}
    for name, gear in gears.items():
        spans[name] = tuple(levels[plane] for plane in gear.planes or ())
        if len(spans[name]) == 1:
            ((low, high),) = spans[name]
            low += (high - low - widths[name]) / 2 if gear.herringbone else 0
            spans[name] = ((low, low + widths[name]),)
    return spans


def blanks(scheme: Scheme, fit: Fit, gap: float | None) -> tuple[dict[str, Wheel], list[Finding]]:
    spans, stages = _spans(scheme.gears, gap), scheme.stages()
    wheels = {}
    for name, draft in scheme.gears.items():
        given = {entry.name: getattr(draft, entry.name) for entry in fields(Mounting)}
        wheels[name] = Wheel(
            name=name,
            group=name,
            shaft=draft.shaft,
            gear=_blank(draft, fit),
            form=draft.form,
            spans=spans[name],
            stage=stages[name],
            herringbone=bool(draft.herringbone),
            mounting=Mounting(**{key: value for key, value in given.items() if value is not None}),
            material=draft.material,
            length=draft.teeth if draft.form == "rack" else 0,
            flipped=draft.flipped,
        )
    for mesh in scheme.meshes:
        first, second = scheme.mates(mesh)
        if first.form == "worm":
            wheels[first.name], wheels[second.name] = _worm_set(
                wheels[first.name], wheels[second.name], first.lead_angle
            )
        elif first.form == "bevel":
            wheels |= _bevel_set(scheme, wheels[first.name], wheels[second.name])
        elif min(spans[first.name][-1][1], spans[second.name][-1][1]) <= max(
            spans[first.name][0][0], spans[second.name][0][0]
        ):
            raise InputError(
                f"plane: {first.name} and {second.name} are to mesh, but share no plane."
            )
    notes = []
    if any(gear.module is None for gear in scheme.gears.values()):
        notes.append(
            note(Code.SIZE_CHOSEN, f"module is {DEFAULT_MODULE:g} mm.", value=DEFAULT_MODULE)
        )
    open_widths = {
        wheel.spans[0][1] - wheel.spans[0][0]
        for name, wheel in wheels.items()
        if scheme.gears[name].width is None
    }
    notes += [
        note(Code.SIZE_CHOSEN, f"width is {width:.4g} mm.", value=width)
        for width in sorted({round(w, 6) for w in open_widths})
    ]
    return wheels, notes


def _worm_set(worm: Wheel, wheel: Wheel, lead_angle: float | None) -> tuple[Wheel, Wheel]:
    """Crossed helical gears, with the module read as the worm's axial module."""
    lead = abs(lead_angle or float(np.degrees(np.arctan(worm.teeth / WORM_QUOTIENT))))
    module = worm.gear.module * np.cos(np.radians(lead))
    return (
        replace(worm, gear=replace(worm.gear, module=module, helix=90 - lead)),
        replace(wheel, form="worm", gear=replace(wheel.gear, module=module, helix=lead)),
    )


def _bevel_set(scheme: Scheme, first: Wheel, second: Wheel) -> dict[str, Wheel]:
    tilts = [scheme.shafts[wheel.shaft].tilt for wheel in (first, second)]
    angle = abs(tilts[0] - tilts[1]) or 90.0
    if first.flipped != second.flipped:
        angle = 180 - angle
    made = {}
    for wheel, mate in ((first, second), (second, first)):
        cone = pitch_cone(wheel.teeth, mate.teeth, angle)
        virtual = replace(wheel.gear, teeth=virtual_teeth(wheel.teeth, cone))
        if cone > np.pi / 2 and scheme.gears[wheel.name].addendum is None:
            # Its virtual gear is a ring, whose tips reach this much deeper than a rack's.
            ring_radius = wheel.gear.pitch_radius / -np.cos(cone)
            deeper = (wheel.gear.module / np.tan(wheel.gear.normal_angle)) ** 2 / (2 * ring_radius)
            virtual = replace(virtual, shortening=float(deeper))
        distance = wheel.gear.pitch_radius / np.sin(cone)
        width = scheme.gears[wheel.name].width or round(
            min(BEVEL_WIDTH * distance, DEFAULT_WIDTH * wheel.gear.module), 2
        )
        if width > 0.6 * distance and scheme.draft.buildable:
            given, most = figures(width, 0.6 * distance, 1)
            raise InputError(
                f"width of a bevel gear must be under 60% of its cone distance, here {most} mm, "
                f"not {given}."
            )
        bevel = wheel.bevel or BevelGear(teeth=wheel.teeth, cone=cone, width=width, virtual=virtual)
        made[wheel.name] = replace(wheel, bevel=bevel, spans=((0.0, width),))
    return made
