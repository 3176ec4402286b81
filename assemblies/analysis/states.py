"""All that can be said of a train in each of its states."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from epicycle.profiles.involute import Array

from ..graph import FRAME, State, ToothForce, Train
from ..graph.bad_input import InputError
from ..graph.findings import Code, Finding, error, errors, note, warning
from ..graph.motion import Motion, mount, travel
from .forces import PinLoad, pin_loads, tooth_force
from .statics import Balance, Statics

WATTS = 2 * np.pi / 60
"""Per N·m·rpm."""

LEFT_OUT = "Efficiency counts tooth friction alone: bearing, seal and churning losses are left out."
SHARING = "Planets are taken to be equally stiff, so equal planets share the load evenly."


@dataclass(frozen=True, kw_only=True)
class MeshLoad:
    gears: tuple[str, str]
    frequency: float
    """Teeth that meet per second."""
    power: float
    """Meshing power in W, as seen from the mesh's carrier; positive from the first gear to the
    second."""
    efficiency: float
    force: ToothForce


@dataclass(frozen=True, kw_only=True)
class Spin:
    """A tilted planet's whole rotation: its own and its carrier's."""

    speed: float
    axis: tuple[float, float, float]
    """A unit vector in the carrier's frame."""
    angle: float
    """Between that axis and the planet's own, degrees."""


@dataclass(frozen=True, kw_only=True)
class StateAnalysis:
    """Speeds are in rpm and torques in N·m; for a rack, mm/s and N. None: not decided."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    hold: tuple[str, ...]
    join: tuple[tuple[str, str], ...]
    freedom: int
    ratio: float | None = None
    ratio_exact: Fraction | None = None
    speeds: Mapping[str, float | None] = field(default_factory=dict)
    accelerations: Mapping[str, float | None] = field(default_factory=dict)
    relative_speeds: Mapping[str, float] = field(default_factory=dict)
    """Of each planet on its pin."""
    spins: Mapping[str, Spin] = field(default_factory=dict)
    torques: Mapping[str, float] = field(default_factory=dict)
    """Applied to each shaft from outside, brakes included, without losses."""
    torques_with_losses: Mapping[str, float] = field(default_factory=dict)
    shaft_torques: Mapping[str, float] = field(default_factory=dict)
    """What each shaft passes between its gears, pins and ends."""
    clutch_torques: Mapping[str, float] = field(default_factory=dict)
    powers: Mapping[str, float] = field(default_factory=dict)
    """W into each input and output."""
    branches: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For each set of gears, W that each shaft gives it."""
    meshes: tuple[MeshLoad, ...] = ()
    pins: Mapping[str, PinLoad] = field(default_factory=dict)
    efficiency: float | None = None
    back_efficiency: float | None = None
    """With the output driving; zero or less if it cannot."""
    self_locking: bool | None = None
    findings: tuple[Finding, ...] = ()


def stage_names(train: Train) -> dict[int, str]:
    """A name for each set of gears: what its gears' names start with, or else its gears."""
    groups: dict[int, list[str]] = {}
    for wheel in train.distinct_wheels:
        groups.setdefault(wheel.stage, []).append(wheel.group)
    prefixes = {
        stage: {name.partition("_")[0] for name in names} for stage, names in groups.items()
    }
    names = {
        stage: prefixes[stage].pop() if len(prefixes[stage]) == 1 else "/".join(names[:4])
        for stage, names in groups.items()
    }
    return (
        names
        if len(set(names.values())) == len(names)
        else {stage: "/".join(group) for stage, group in groups.items()}
    )


def loaded(
    train: Train, state: State
) -> tuple[Motion, dict[str, Fraction], Statics, dict[str, float]]:
    """The state's motion, speeds, statics and given torques, all in the units of turning shafts."""
    motion = Motion(train, state)
    speeds = motion.rates(
        {name: speed / travel(train, name, 60) for name, speed in state.speeds.items()}
    )
    given = state.torques or dict.fromkeys(
        state.outputs if len(state.outputs) > 1 else state.inputs[:1], 1.0
    )
    # A given torque is positive where it does what its port is for: an input drives, an output
    # resists.
    torques = {
        name: torque
        * _lever(train, name)
        * (-1 if (speeds[name] < 0) != (name in state.outputs) else 1)
        for name, torque in given.items()
        if state.outputs
    }
    return motion, speeds, Statics(train, state, speeds), torques


def _lever(train: Train, shaft: str) -> float:
    """N·m for each N on a rack; 1 for a shaft that turns."""
    return travel(train, shaft, 2000 * np.pi)


def analyze_state(train: Train, state: State) -> StateAnalysis:
    if not state.inputs:
        raise InputError("input is missing: name the shaft that is driven.", "input")
    try:
        return _analyze(train, state)
    except OverflowError:
        raise InputError("The train's ratio is beyond 1e300, which is the limit.") from None


def _analyze(train: Train, state: State) -> StateAnalysis:
    motion, speeds, statics, torques = loaded(train, state)
    findings = motion.findings()
    result = StateAnalysis(
        inputs=state.inputs,
        outputs=state.outputs,
        hold=state.hold,
        join=state.join,
        freedom=motion.freedom,
        findings=tuple(findings),
    )
    if motion.conditions:
        return result

    def shown(rates: Mapping[str, Fraction]) -> dict[str, float | None]:
        return {
            name: None if name in motion.undecided else float(rate) * travel(train, name, 60)
            for name, rate in rates.items()
        }

    planets = [
        shaft
        for name, shaft in train.shafts.items()
        if shaft.carrier != FRAME and name not in motion.undecided
    ]
    accelerations = {
        name: value / travel(train, name, 60) for name, value in state.accelerations.items()
    }
    result = replace(
        result,
        ratio=None if motion.ratio is None else float(motion.ratio),
        ratio_exact=motion.ratio,
        speeds=shown(speeds),
        accelerations=shown(motion.rates(accelerations)) if accelerations else {},
        relative_speeds={p.name: float(train.on_carrier(p.name, speeds)) for p in planets},
        spins={
            p.name: _spin(mount(p)[:3, 2], float(speeds[p.name]), float(speeds[p.carrier]))
            for p in planets
            if p.tilt
        },
    )
    balance = statics.solve(torques) if torques and not errors(findings) else None
    return (
        _with_losses(_with_loads(result, statics, balance), statics, torques, balance, motion)
        if balance
        else result
    )


def _spin(own_axis: Array, own: float, carrier: float) -> Spin:
    total = own * own_axis + (0.0, 0.0, carrier)
    speed = float(np.linalg.norm(total))
    x, y, z = (total / speed if speed else own_axis).tolist()
    return Spin(
        speed=speed,
        axis=(x, y, z),
        angle=float(np.degrees(np.arccos(min(abs(own_axis @ (x, y, z)), 1.0)))),
    )


def _outside_torques(train: Train, balance: Balance) -> dict[str, float]:
    torques = dict.fromkeys(train.shafts, Fraction()) | dict(balance.ports)
    for key, torque in balance.reactions.items():
        if len(key) == 1:
            torques[key[0]] += torque
    return {name: float(torque) / _lever(train, name) for name, torque in torques.items()}


def _with_loads(result: StateAnalysis, statics: Statics, balance: Balance) -> StateAnalysis:
    train, speeds, names = statics.train, statics.speeds, stage_names(statics.train)
    forces = {mesh: tooth_force(train, mesh, balance) for mesh in train.meshes}
    # What each set, and each kind of mesh in it, puts on each shaft.
    on_shafts: dict[int, dict[str, Fraction]] = {stage: {} for stage in names}
    passed: dict[str, dict[object, Fraction]] = {name: {} for name in train.shafts}
    meshing: dict[tuple[str, str], Fraction] = {}
    for mesh, pressure in balance.pressures.items():
        stage = train.mates(mesh)[0].stage
        meshing[train.group(mesh)] = meshing.get(train.group(mesh), 0) + abs(
            statics.meshing_power(mesh, balance)
        )
        for shaft, teeth in train.equation(mesh).items():
            on_shafts[stage][shaft] = on_shafts[stage].get(shaft, 0) + pressure * teeth
            place = next((wheel.name for wheel in train.mates(mesh) if wheel.shaft == shaft), stage)
            passed[shaft][place] = passed[shaft].get(place, 0) + pressure * teeth
    branches = {
        names[stage]: {s: -WATTS * float(t * speeds[s]) + 0.0 for s, t in torques.items() if t}
        for stage, torques in on_shafts.items()
    }
    powers = {
        port: WATTS * float(torque * speeds[port]) + 0.0 for port, torque in balance.ports.items()
    }
    flows = {
        f"{shaft} passes to {name}": abs(power)
        for name, flow in branches.items()
        for shaft, power in flow.items()
    }
    flows |= {
        f"the mesh {'/'.join(group)} carries": WATTS * float(power)
        for group, power in meshing.items()
    }
    return replace(
        result,
        torques=_outside_torques(train, balance),
        shaft_torques={
            s: _passed(list(map(float, on.values()))) / _lever(train, s) for s, on in passed.items()
        },
        clutch_torques={
            "+".join(key): float(torque)
            for key, torque in balance.reactions.items()
            if len(key) == 2
        },
        powers=powers,
        branches=branches,
        meshes=tuple(
            MeshLoad(
                gears=mesh.wheels,
                frequency=abs(float(statics.tooth_rate(mesh))) / 60,
                power=WATTS * float(statics.meshing_power(mesh, balance)),
                efficiency=statics.efficiencies[mesh][statics.meshing_power(mesh, balance) < 0],
                force=force,
            )
            for mesh, force in forces.items()
        ),
        pins=pin_loads(train, balance, forces),
        findings=result.findings
        + _circulation(flows, sum(power for power in powers.values() if power > 0)),
    )


def _passed(torques: list[float]) -> float:
    """What a shaft passes from the places that drive it to those that it drives."""
    return (sum(map(abs, torques)) + abs(sum(torques))) / 2


def _circulation(flows: Mapping[str, float], supplied: float) -> tuple[Finding, ...]:
    where = max(flows, key=flows.__getitem__, default="")
    if not supplied or not where or flows[where] <= supplied * (1 + 1e-9):
        return ()
    times = flows[where] / supplied
    message = f"Power circulates: {where} {times:.4g} times the input power."
    return (warning(Code.CIRCULATING_POWER, message, value=times, limit=1),)


def _with_losses(
    result: StateAnalysis,
    statics: Statics,
    torques: Mapping[str, float],
    lossless: Balance,
    motion: Motion,
) -> StateAnalysis:
    balance, efficiency = statics.with_losses(torques, lossless)
    result = replace(
        result, torques_with_losses=_outside_torques(statics.train, balance), efficiency=efficiency
    )
    if len(result.inputs) != 1 or len(result.outputs) != 1:
        return result
    # Efficiency does not depend on the size of speed or load, so each way is driven by a unit.
    unit = copy(statics)
    unit.speeds = motion.rates({result.inputs[0]: 1.0})
    ways = []
    for port in (result.inputs[0], result.outputs[0]):
        driving = {port: 1.0 if unit.speeds[port] > 0 else -1.0}
        if lossless.ports[port] * statics.speeds[port] > 0:  # the way that was just solved
            ways.append(efficiency)
        else:
            ideal = unit.solve(driving) if unit.speeds[result.outputs[0]] else None
            ways.append(unit.with_losses(driving, ideal)[1] if ideal else None)
    findings, back = result.findings, ways[1]
    if ways[0] is not None and ways[0] <= 0:
        message = (
            f"{result.inputs[0]} cannot drive {result.outputs[0]}: friction locks the train that "
            "way."
        )
        remedy = "Drive it from the other end, or lower the ratio or the friction."
        findings += (error(Code.SELF_LOCKING, message, value=ways[0], limit=0, remedy=remedy),)
    if back is not None and back <= 0:
        message = f"The train is self-locking: {result.outputs[0]} cannot drive {result.inputs[0]}."
        findings += (note(Code.SELF_LOCKING, message, *result.outputs, value=back),)
    return replace(
        result,
        efficiency=ways[0],
        back_efficiency=back,
        self_locking=None if back is None else back <= 0,
        findings=findings,
    )
