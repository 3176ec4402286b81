"""Tooth forces and pin loads, from the torques of a balance."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epicycle.profiles.involute import Array

from ..graph import FRAME, Mesh, ToothForce, Train
from ..graph.motion import mount
from ..graph.phasing import facing
from .statics import Balance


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
    torque = 1000 * abs(wheel_torque(train, mesh, balance, 0))
    return train.mates(mesh)[0].force(train.pair(mesh), torque)


def pin_loads(
    train: Train, balance: Balance, forces: Mapping[Mesh, ToothForce]
) -> dict[str, PinLoad]:
    pushes: dict[str, dict[str, Array]] = {}
    for mesh, force in forces.items():
        wheels = train.mates(mesh)
        for side, (wheel, direction) in enumerate(zip(wheels, facing(train, mesh), strict=True)):
            shaft = train.shafts[wheel.shaft]
            if shaft.carrier == mesh.carrier != FRAME and (radial := wheel.push(force)) is not None:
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
