"""Making room in a train for its hardware, and giving its gears the bores that suit it."""

from dataclasses import replace

from ..graph import HardwareSettings, Shaft, Train, Wheel
from ..graph.bad_input import InputError
from ..graph.findings import Code, note
from ..parts.gears import HUB_GAP, hub_size, mounting_of
from .differential import fitted_differential
from .frame import fitted_frame
from .housing import Housing
from .plan import Plan

OUTPUT = "output"


def fitted(train: Train, hardware: HardwareSettings) -> Train:
    if train.fit.in_place:
        raise InputError("Give hardware or print_in_place, not both.", "print_in_place")
    if not train.buildable:
        return train
    train = replace(train, hardware=hardware)
    if train.is_tilted:
        return fitted_differential(train, hardware)
    if not train.carriers:
        return fitted_frame(train, hardware)
    plan = Plan(train, hardware)
    wheels, notes = dict(train.wheels), list(train.notes)
    floor = None
    for stage in plan.stages:
        lift = 0.0 if floor is None else floor + hardware.axial_gap - stage.lowest
        floor = plan.holder(stage)[1] + lift
        for wheel in stage.wheels:
            wheels[wheel.name] = wheel = replace(
                wheel, spans=tuple((low + lift, high + lift) for low, high in wheel.spans)
            )
            mounting = mounting_of(train.wheels_on(wheel.shaft))
            if wheel.shaft in stage.planets and not mounting.bore and not mounting.bearing:
                bore = (stage.cam if stage.is_hypocycloid else stage.pin) + train.fit.running_gap
                wheels[wheel.name] = replace(wheel, mounting=replace(wheel.mounting, bore=bore))
        if stage.planets and hardware.pin_diameter is None:
            message = f"pin_diameter is {stage.pin:g} mm on {stage.carrier}."
            notes.append(
                note(
                    Code.SIZE_CHOSEN,
                    message,
                    stage.carrier,
                    value=stage.pin,
                    parameters=("pin_diameter",),
                )
            )
    first = plan.stages[0]
    if not plan.housed:
        notes.append(note(Code.NO_HOUSING, "The hardware is the carriers alone."))
    elif first.is_hypocycloid:
        # The discs orbit, so a shaft on the main axis takes their turning off through pins.
        state = replace(
            train.states[0],
            outputs=(OUTPUT,),
            torques={
                OUTPUT if k in first.planets else k: v for k, v in train.states[0].torques.items()
            },
        )
        shafts = {**train.shafts, OUTPUT: Shaft(name=OUTPUT, group=OUTPUT)}
        train = replace(
            train,
            shafts=shafts,
            states=(state,),
            couplings=tuple((OUTPUT, disc) for disc in first.planets),
        )
    else:
        wheels[first.suns[0].name] = _on_motor(wheels[first.suns[0].name], plan)
    return replace(train, wheels=wheels, notes=tuple(dict.fromkeys(notes)))


def _on_motor(sun: Wheel, plan: Plan) -> Wheel:
    """The first sun, bored for the motor, with a hub toward it if its shaft would fall short."""
    mounting, hardware = sun.mounting, plan.hardware
    if not mounting.bore:
        shaft = hardware.input_mounting
        mounting = replace(mounting, bore=shaft.bore, bore_shape=shaft.bore_shape, flat=shaft.flat)
    if mounting.hub_length is not None:
        return replace(sun, mounting=mounting)
    hub = hub_size(mounting, sun, plan.train.fit)
    length = hub[1] if hub else 0.0
    if motor := hardware.motor:
        below = sun.bottom - Housing(plan).motor_face
        if motor.shaft_length - below < 1.2 * motor.shaft:
            length = max(length, below - motor.pilot_height - HUB_GAP - hardware.axial_gap)
    return replace(sun, mounting=replace(mounting, hub_length=-length or None))
