"""Whether shafts and their holes belong together, and whether a print starts on the bed.

A hole that is too large collides with nothing, so measuring gaps would not find it.
"""

from collections.abc import Iterator

from ..catalog.bearings import bearing_size
from ..graph import Mounting, Train
from ..graph.findings import Code, Finding, error, listed, warning
from ..graph.limits import Limit, judged
from ..hardware.differential import Case
from ..hardware.housing import Housing
from ..hardware.inventory import parts
from ..hardware.plan import Plan
from ..parts.gears import clusters, hub_size, mounting_of

SLACK = 0.02
"""mm by which two sizes may differ and still be the same."""


def fit_findings(train: Train) -> Iterator[Finding]:
    yield from _one_piece(train)
    if train.fit.in_place:
        yield from _on_bed(train)
    if not train.hardware or not train.carriers:
        return
    if train.is_tilted:
        case = Case(train, train.hardware)
        yield from _on_pin(train, "planet", case.planets[0].mounting, case.pin)
        return
    plan = Plan(train, train.hardware)
    for stage in plan.stages:
        for shaft in {train.shafts[name].group: name for name in stage.planets}.values():
            pin = stage.cam if stage.is_hypocycloid else stage.pin
            yield from _on_pin(
                train, train.shafts[shaft].group, mounting_of(train.wheels_on(shaft)), pin
            )
    if plan.housed:
        yield from _on_motor(plan)


def _one_piece(train: Train) -> Iterator[Finding]:
    """Steps that are made as one have one bore and one hub, so a second value goes unused."""
    for shaft in {entry.group: name for name, entry in train.shafts.items()}.values():
        for wheels in clusters(train, shaft):
            used = mounting_of(wheels)
            for wheel in wheels:
                for key, value in vars(wheel.mounting).items():
                    if value not in (getattr(Mounting, key), getattr(used, key)):
                        names = tuple(each.group for each in wheels)
                        message = (
                            f"{listed(names)} are one piece, with one {key}: {getattr(used, key)}. "
                            f"The {value} of {wheel.group} is not used."
                        )
                        yield warning(
                            Code.MISFIT, message, *names, remedy=f"Give {key} for one of them."
                        )


def _misfit(
    name: str, what: str, hole: float, shaft: float, least: float, most: float
) -> Iterator[Finding]:
    if not least - SLACK <= hole <= most + SLACK:
        limit = least if hole < least else most
        message = (
            f"{name} has a bore of {hole:g} mm, and {what} of {shaft:g} mm needs {limit:g} mm."
        )
        yield error(Code.MISFIT, message, name, value=hole, limit=limit)


def _on_pin(train: Train, name: str, mounting: Mounting, pin: float) -> Iterator[Finding]:
    if mounting.bearing:
        return _misfit(
            f"The bearing of {name}", "its pin", bearing_size(mounting.bearing).bore, pin, pin, pin
        )
    return _misfit(
        name, "its pin", mounting.bore, pin, pin + 2 * SLACK, pin + 2 * train.fit.running_gap
    )


def _on_motor(plan: Plan) -> Iterator[Finding]:
    motor, first = plan.hardware.motor, plan.stages[0]
    if not motor:
        return
    name, start = first.carrier, first.bottom
    for sun in first.suns:
        if sun.mounting.bearing:
            yield error(
                Code.MISFIT,
                f"{sun.name} has a bearing, so the motor's shaft would turn without it.",
                sun.name,
            )
        yield from _misfit(
            sun.name, "the motor's shaft", sun.mounting.bore, motor.shaft, motor.shaft, motor.shaft
        )
        hub = hub_size(sun.mounting, sun, plan.train.fit)
        name, start = sun.name, sun.bottom + (min(hub[1], 0) if hub else 0)
    depth = Housing(plan).motor_face + motor.shaft_length - start
    what = "the length of the motor's shaft in it"
    limit = Limit(Code.MISFIT, what, depth, motor.shaft / 2, motor.shaft, " mm")
    yield from judged([limit], name)


def _on_bed(train: Train) -> Iterator[Finding]:
    bottoms = {part.name: part.body.levels[0] for part in parts(train)}
    lowest = min(bottoms.values())
    if floating := [name for name, z in bottoms.items() if train.is_tilted or z > lowest]:
        yield error(
            Code.OVERHANG,
            f"Printed in place, {listed(floating)} would start in the air.",
            *floating,
            remedy="Leave out print_in_place, and print the parts one by one.",
        )
