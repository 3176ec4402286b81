"""All the parts of a train that has hardware."""

import numpy as np

from ..catalog.bearings import bearing_size
from ..graph import HardwareSettings, Train
from ..parts.body import Part
from ..parts.gears import gear_parts
from ..parts.rings import Sleeve, loose_rings, ring_parts, ring_radius
from .carriers import carrier_parts, drilled_disc, eccentric, gear_bearings, pin_places
from .differential import differential_parts
from .frame import frame_parts
from .housing import Housing
from .outputs import with_output, with_sun
from .plan import WALL, Plan, Stage


def gearbox_parts(train: Train, hardware: HardwareSettings) -> list[Part]:
    if train.is_tilted:
        return differential_parts(train, hardware)
    if not train.carriers:
        return frame_parts(train, hardware) + gear_bearings(train)
    plan = Plan(train, hardware)
    return (_reducer(plan) if plan.housed else _carriers_only(plan)) + gear_bearings(train)


def _carriers_only(plan: Plan) -> list[Part]:
    parts = gear_parts(plan.train) + loose_rings(plan.train)
    carriers = [stage.carrier for stage in plan.stages]
    for number, stage in enumerate(plan.stages, 1):
        name = stage.carrier if carriers.count(stage.carrier) == 1 else f"{stage.carrier}_{number}"
        if stage.is_hypocycloid:
            parts.append(eccentric(stage))
        elif stage.planets:
            parts += carrier_parts(stage, name, stage.carrier, closed=False)
    return parts


def _reducer(plan: Plan) -> list[Part]:
    train, housing = plan.train, Housing(plan)
    feet = {
        above.suns[0].name: plan.holder(below)[1]
        for below, above in zip(plan.stages, plan.stages[1:], strict=False)
    }
    gears = gear_parts(train, feet)
    parts: list[Part] = []
    for stage, above in zip(plan.stages, [*plan.stages[1:], None], strict=True):
        carried = (
            2 * above.suns[0].gear.tip_radius if above else bearing_size(housing.bearing).bore + 3
        )
        plate, others, free_radius = _holder(plan, stage, carried + 2 * WALL)
        if above:
            sun = next(part for part in gears if above.suns[0].name in part.wheels)
            gears.remove(sun)
            parts += with_sun(plate, plan.holder(stage), sun, train.fit)
        else:
            parts += with_output(plate, plan.holder(stage), housing, free_radius)
        parts += others
        if stage.is_hypocycloid:
            gears = [eccentric(stage), *(drilled_disc(stage, disc) for disc in gears)]
    return gears + parts + housing.parts()


def _holder(plan: Plan, stage: Stage, least_diameter: float) -> tuple[Part, list[Part], float]:
    """The part that passes the stage's torque on, the stage's other hardware, and that part's free
    middle."""
    shaft = plan.train.states[0].outputs[0] if stage.is_hypocycloid else stage.carrier
    ring, fit = plan.output_ring(stage), plan.train.fit
    plate, *others = carrier_parts(
        stage, shaft, shaft, closed=True, least_diameter=0.0 if ring else least_diameter
    )
    if not ring:
        return (
            plate,
            others,
            float(np.min(np.hypot(*np.array(pin_places(stage)).T))) - stage.pin / 2,
        )
    # The output ring is a cup: its teeth run on past the carrier, up to a web.
    bottom, top = plan.holder(stage)
    pieces = ring_parts(
        ring,
        fit,
        "second ring",
        Sleeve(outside=2 * ring_radius(ring, fit), top=top, teeth_top=bottom, upside_down=True),
    )
    cup = next(piece for piece in pieces if piece.upside_down)
    return (
        cup,
        [plate, *others, *(piece for piece in pieces if piece is not cup)],
        float(ring.gear.tip_radius),
    )
