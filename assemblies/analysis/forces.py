"""Tooth forces and pin loads, from the torques of a balance."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epicycle.profiles.involute import Array

from ..graph.model import FRAME, Mesh
from ..graph.motion import mount
from ..graph.phasing import facing
from ..graph.train import Train
from .statics import Balance


@dataclass(frozen=True, kw_only=True)
class ToothForce:
    """On the first wheel of a mesh, at the working pitch circle, in N."""

    tangential: float
    radial: float
    axial: float


@dataclass(frozen=True, kw_only=True)
class PinLoad:
    """What a planet puts on its pin. Vectors are in its carrier's frame, in N."""

    load: float
    force: tuple[float, float, float]
    tooth_forces: Mapping[str, tuple[float, float, float]]
    """From each mate, without thrust."""
    moments: Mapping[str, float]
    """Of the pin's force about the carrier's axis, and about that of a sun that rides on it;
    N·m."""


def wheel_torque(train: Train, mesh: Mesh, balance: Balance, side: int) -> float:
    """What the mesh puts on one of its wheels, in N·m."""
    return float(
        balance.pressures[mesh]
        * int(train.mates(mesh)[side].gear.teeth)
        * (mesh.sign if side else 1)
    )


def tooth_force(train: Train, mesh: Mesh, balance: Balance) -> ToothForce:
    first, second = train.mates(mesh)
    torque, gear = 1000 * abs(wheel_torque(train, mesh, balance, 0)), first.gear
    lean, spread = np.tan(np.radians(abs(gear.helix))), np.tan(gear.transverse_angle)
    if first.bevel:
        tangential = torque / (gear.pitch_radius * (1 + first.bevel.inner_scale) / 2)
        radial, axial = spread * np.cos(first.bevel.cone), spread * np.sin(first.bevel.cone)
    elif second.form == "worm":
        tangential, radial, axial = torque / gear.pitch_radius, spread, lean
    else:
        pair = train.pair(mesh)
        tangential = torque / (gear.pitch_radius * pair.pitch_scale)
        radial, axial = (
            np.tan(pair.working_angle),
            lean * pair.pitch_scale * (not first.herringbone),
        )
    return ToothForce(
        tangential=float(tangential),
        radial=float(tangential * radial),
        axial=float(tangential * axial),
    )


def pin_loads(
    train: Train, balance: Balance, forces: Mapping[Mesh, ToothForce]
) -> dict[str, PinLoad]:
    pushes: dict[str, dict[str, Array]] = {}
    for mesh, force in forces.items():
        wheels = train.mates(mesh)
        for side, (wheel, direction) in enumerate(zip(wheels, facing(train, mesh), strict=True)):
            shaft = train.shafts[wheel.shaft]
            if shaft.carrier == mesh.carrier != FRAME and wheel.form != "worm":
                radial = (
                    np.hypot(force.radial, force.axial) * np.cos(wheel.bevel.cone)
                    if wheel.bevel
                    else force.radial
                )
                along = np.sign(wheel_torque(train, mesh, balance, side)) * force.tangential
                push = complex(-wheel.gear.sign * radial, along) * np.exp(1j * direction)
                pushes.setdefault(shaft.name, {})[wheels[1 - side].name] = mount(shaft)[:3, :3] @ (
                    push.real,
                    push.imag,
                    0.0,
                )
    loads = {}
    for name, by_mate in pushes.items():
        shaft, total = train.shafts[name], np.sum(list(by_mate.values()), axis=0)
        riders = (train.shafts[train.wheels[mate].shaft] for mate in by_mate)
        axes = {shaft.carrier: (0.0, 0.0)} | {
            rider.name: rider.position for rider in riders if rider.carrier == shaft.carrier
        }
        arms = {
            axis: np.subtract(shaft.position, at) for axis, at in axes.items() if not shaft.tilt
        }
        loads[name] = PinLoad(
            load=float(np.linalg.norm(total)),
            force=_vector(total),
            tooth_forces={mate: _vector(push) for mate, push in by_mate.items()},
            moments={
                axis: round(float(arm[0] * total[1] - arm[1] * total[0]) / 1000, 10) + 0.0
                for axis, arm in arms.items()
            },
        )
    return loads


def _vector(values: Array) -> tuple[float, float, float]:
    x, y, z = np.round(values, 9) + 0.0
    return float(x), float(y), float(z)
