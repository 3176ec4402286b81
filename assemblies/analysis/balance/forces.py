"""Tooth forces and pin loads, with the losses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...graph import FRAME, Mesh, Shaft, ToothForce, Train
from ..standards.pin_contact import pin_contact
from .loads import Flow, Load, Loads
from .material_map import MaterialMap

Vector = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class PinLoad:
    """What a planet puts on its pin. Vectors are in its carrier's frame, in N."""

    load: float
    force: Vector
    tooth_forces: Mapping[str, Vector]
    """The tooth force from each mating gear, without thrust, N."""
    output_pins: Vector | None
    """The force of the output pins on a cycloidal disc, N."""
    thrust: float
    """The axial force on the planet, N, positive up its pin."""
    couple: float
    """The couple that tilts the planet about its middle, N·m."""
    moments: Mapping[str, float]
    """The moment of the pin's force about the axis of the carrier, and of a sun riding on it,
    N·m."""


def tooth_force(train: Train, mesh: Mesh, flow: Flow) -> ToothForce:
    first, second = train.geometry(mesh).contacts()
    own, other = (1000 * torque for torque in flow.torques[mesh])
    radial, axial = first.pushes(own / first.radius, other / second.radius)
    return ToothForce(tangential=abs(own) / first.radius, radial=radial, axial=abs(axial))


def pin_force(material_map: MaterialMap, mesh: Mesh, flow: Flow) -> float | None:
    virtual_pair = material_map.train.geometry(mesh).virtual_pair
    torque = 1000 * abs(flow.torques[mesh][0])
    if not (virtual_pair and (pins := virtual_pair.pins)) or pins.sharpest_bend <= pins.pin_radius:
        return None
    if materials := material_map.of_mesh(mesh):
        return pin_contact(pins, torque, virtual_pair.width, materials).force
    return pins.peak_force(torque)


def pin_loads(train: Train, loads: Loads) -> dict[str, PinLoad]:
    found = {}
    for name, shaft in train.shafts.items():
        own = [
            load
            for load in loads.on[name]
            if not isinstance(load.source, Mesh) or load.source.carrier == shaft.carrier
        ]
        if own and shaft.carrier != FRAME:
            found[name] = _pin_load(train, shaft, own)
    return found


def _pin_load(train: Train, shaft: Shaft, loads: Sequence[Load]) -> PinLoad:
    turn = shaft.mount[:3, :2].tolist() if shaft.tilt or shaft.spin else None

    def vector(force: complex) -> Vector:
        parts = (force.real, force.imag, 0.0)
        parts = tuple(x * force.real + y * force.imag for x, y in turn) if turn else parts
        return round(parts[0], 9) + 0.0, round(parts[1], 9) + 0.0, round(parts[2], 9) + 0.0

    by_mate = {
        gear.name: load.force
        for load in loads
        if isinstance(load.source, Mesh)
        for gear in train.mates(load.source)
        if gear.shaft != shaft.name
    }
    from_pins = [load.force for load in loads if not isinstance(load.source, Mesh)]
    total, heights = sum(load.force for load in loads), [load.height for load in loads]
    middle, force = (min(heights) + max(heights)) / 2, vector(total)
    riders = (train.shafts[train.gears[mate].shaft] for mate in by_mate)
    axes = {shaft.carrier: (0.0, 0.0)}
    axes |= {rider.name: rider.position for rider in riders if rider.carrier == shaft.carrier}
    arms = {name: complex(*shaft.position) - complex(*at) for name, at in axes.items()}
    return PinLoad(
        load=abs(total),
        force=force,
        tooth_forces={mate: vector(push) for mate, push in by_mate.items()},
        output_pins=vector(from_pins[0]) if from_pins else None,
        thrust=round(sum(load.thrust for load in loads), 9) + 0.0,
        couple=round(abs(sum(load.moment(middle) for load in loads)) / 1000, 10),
        moments={
            name: round((arm.real * force[1] - arm.imag * force[0]) / 1000, 10) + 0.0
            for name, arm in arms.items()
            if not shaft.tilt
        },
    )
