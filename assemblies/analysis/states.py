"""The speeds, torques, powers and efficiency of a train in one state."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from epicycle.profiles.involute import Array

from ..graph import FRAME, State, ToothForce, Train
from ..graph.bad_input import InputError
from ..graph.findings import Code, Finding, warning
from ..graph.motion import travel
from ..model import Model
from .balance.efficiency import efficiencies, flow_findings, locking_findings
from .balance.forces import PinLoad, pin_force, pin_loads, tooth_force
from .balance.loads import Flow, passed
from .balance.losses import USUAL
from .balance.material_map import MaterialMap
from .balance.operation import WATTS, Operation, lever
from .balance.statics import Balance


@dataclass(frozen=True, kw_only=True)
class MeshLoad:
    gears: tuple[str, str]
    frequency: float
    """The mesh frequency, Hz."""
    power: float
    """The meshing power relative to the carrier, W, positive from the first gear to the
    second."""
    efficiency: float
    force: ToothForce
    """The tooth force with the losses, N."""
    pin_force: float | None = None
    """The peak force on a pin of a cycloidal ring, N. Without a material, play is ignored."""


@dataclass(frozen=True, kw_only=True)
class Spin:
    """A tilted planet's whole rotation: its own and its carrier's."""

    speed: float
    axis: tuple[float, float, float]
    """The axis of the whole rotation, as a unit vector in the carrier's frame."""
    angle: float
    """The angle between the axis of the whole rotation and the planet's own, degrees."""


@dataclass(frozen=True, kw_only=True)
class StateAnalysis:
    """One state's speeds in rpm and torques in N·m (mm/s and N for a rack); None is undecided."""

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
    """The speed of each planet on its pin, rpm."""
    spins: Mapping[str, Spin] = field(default_factory=dict)
    torques: Mapping[str, float] = field(default_factory=dict)
    """The torque applied to each shaft from outside, brakes included, without losses, N·m."""
    torques_with_losses: Mapping[str, float] = field(default_factory=dict)
    shaft_torques: Mapping[str, float] = field(default_factory=dict)
    """The torque that each shaft passes between its gears, pins and ends, N·m."""
    clutch_torques: Mapping[str, float] = field(default_factory=dict)
    powers: Mapping[str, float] = field(default_factory=dict)
    """The power into each input and output, W."""
    branches: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The power that each shaft gives to each set of gears, W."""
    meshes: tuple[MeshLoad, ...] = ()
    pins: Mapping[str, PinLoad] = field(default_factory=dict)
    efficiency: float | None = None
    """The efficiency of the teeth and any hardware, at the usual friction."""
    efficiency_range: tuple[float, float] | None = None
    back_efficiency: float | None = None
    """The efficiency with the output driving; zero or less if it cannot drive."""
    back_efficiency_range: tuple[float, float] | None = None
    self_locking: bool | None = None
    findings: tuple[Finding, ...] = ()


def stage_names(train: Train) -> dict[int, str]:
    """Name each set of gears by the prefix that its gears share, or else by its gears."""
    groups: dict[int, list[str]] = {}
    for gear in train.distinct_gears:
        groups.setdefault(gear.stage, []).append(gear.group)
    names = {}
    for stage, group in groups.items():
        prefixes = {name.partition("_")[0] for name in group}
        names[stage] = prefixes.pop() if len(prefixes) == 1 else "/".join(group[:4])
    if len(set(names.values())) == len(names):
        return names
    return {stage: "/".join(group) for stage, group in groups.items()}


def analyze_state(train: Train, state: State) -> StateAnalysis:
    """Analyze a train that is still being laid out, and so has no model yet."""
    return analyze_operation(Operation(MaterialMap(Model(train)), state))


def analyze_operation(operation: Operation) -> StateAnalysis:
    if not operation.state.inputs:
        raise InputError("input is missing: name the shaft that is driven.", "input")
    try:
        return _analyze(operation)
    except OverflowError:
        raise InputError("The train's ratio is beyond 1e300, which is the limit.") from None


def _analyze(operation: Operation) -> StateAnalysis:
    train, state, motion = operation.train, operation.state, operation.motion
    speeds, findings = operation.speeds, operation.findings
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

    decided = (shaft for name, shaft in train.shafts.items() if name not in motion.undecided)
    planets = [shaft for shaft in decided if shaft.carrier != FRAME]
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
            p.name: _spin(p.mount[:3, 2], float(speeds[p.name]), float(speeds[p.carrier]))
            for p in planets
            if p.tilt
        },
    )
    if not operation.balance:
        return result
    return _with_losses(_with_loads(result, operation, operation.balance), operation)


def _spin(own_axis: Array, own: float, carrier: float) -> Spin:
    total = own * own_axis + (0.0, 0.0, carrier)
    speed = float(np.linalg.norm(total))
    x, y, z = (total / speed if speed else own_axis).tolist()
    angle = float(np.degrees(np.arccos(min(abs(own_axis @ (x, y, z)), 1.0))))
    return Spin(speed=speed, axis=(x, y, z), angle=angle)


def _watts(torque: Fraction, speed: Fraction) -> float:
    return WATTS * float(torque * speed) + 0.0  # the sum turns -0.0 into 0.0


def _outside_torques(train: Train, flow: Flow) -> dict[str, float]:
    """Return the torque on each shaft from ports and brakes."""
    return {
        name: (flow.amounts.get(name, 0.0) + flow.amounts.get((name,), 0.0)) / lever(train, name)
        for name in train.shafts
    }


def _with_loads(result: StateAnalysis, operation: Operation, balance: Balance) -> StateAnalysis:
    train, speeds, names = operation.train, operation.speeds, stage_names(operation.train)
    rates, per_tooth = operation.tooth_rates, balance.per_tooth
    # The power that the first gear gives each mesh, as seen from its carrier.
    mesh_powers = [_watts(-torque, rates[mesh.gears]) for mesh, torque in per_tooth.items()]
    # The torques on each shaft: by stage, and by the gear or the carrier's stage that takes them.
    on_shafts: dict[int, dict[str, Fraction]] = {stage: {} for stage in names}
    places: dict[str, dict[object, Fraction]] = {name: {} for name in train.shafts}
    meshing: dict[tuple[str, str], float] = {}
    for (mesh, torque), power in zip(per_tooth.items(), mesh_powers, strict=True):
        stage = train.mates(mesh)[0].stage
        meshing[train.group(mesh)] = meshing.get(train.group(mesh), 0) + abs(power)
        for shaft, teeth in train.equation(mesh).items():
            on_shafts[stage][shaft] = on_shafts[stage].get(shaft, 0) + torque * teeth
            place = next((gear.name for gear in train.mates(mesh) if gear.shaft == shaft), stage)
            places[shaft][place] = places[shaft].get(place, 0) + torque * teeth
    branches = {
        names[stage]: {shaft: _watts(-t, speeds[shaft]) for shaft, t in torques.items() if t}
        for stage, torques in on_shafts.items()
    }
    powers = {port: _watts(torque, speeds[port]) for port, torque in balance.ports.items()}
    flows = {
        f"{shaft} passes to {name}": abs(power)
        for name, flow in branches.items()
        for shaft, power in flow.items()
    }
    # Power goes round only where there is a loop, and a disc in its ring is a single mesh.
    if len(meshing) > 1:
        flows |= {f"the mesh {'/'.join(group)} carries": power for group, power in meshing.items()}
    usual = operation.losses.efficiencies[USUAL].tolist()
    return replace(
        result,
        torques=_outside_torques(train, operation.losses.ideal(balance)),
        shaft_torques={
            s: passed(list(map(float, on.values()))) / lever(train, s) for s, on in places.items()
        },
        clutch_torques={
            "+".join(key): float(torque)
            for key, torque in balance.reactions.items()
            if key in operation.state.join
        },
        powers=powers,
        branches=branches,
        meshes=tuple(
            MeshLoad(
                gears=mesh.gears,
                frequency=abs(float(rates[mesh.gears])) / 60,
                power=power,
                efficiency=by_driver[power < 0],
                force=tooth_force(train, mesh, operation.flow),
                pin_force=pin_force(operation.material_map, mesh, operation.flow),
            )
            for mesh, power, by_driver in zip(train.meshes, mesh_powers, usual, strict=True)
        ),
        findings=result.findings
        + _circulation(flows, sum(power for power in powers.values() if power > 0)),
    )


def _circulation(flows: Mapping[str, float], supplied: float) -> tuple[Finding, ...]:
    where = max(flows, key=flows.__getitem__, default="")
    if not supplied or not where or flows[where] <= supplied * (1 + 1e-9):
        return ()
    times = flows[where] / supplied
    message = f"Power circulates: {where} {times:.4g} times the input power."
    return (warning(Code.CIRCULATING_POWER, message, value=times, limit=1),)


def _with_losses(result: StateAnalysis, operation: Operation) -> StateAnalysis:
    forward, back = efficiencies(operation)
    findings = *flow_findings(operation), *locking_findings(operation, forward, back)
    return replace(
        result,
        torques_with_losses=_outside_torques(operation.train, operation.flow),
        pins=pin_loads(operation.train, operation.loads),
        efficiency=forward.usual if forward else None,
        efficiency_range=forward.ends if forward else None,
        back_efficiency=back.usual if back else None,
        back_efficiency_range=back.ends if back else None,
        self_locking=back.usual <= 0 if back else None,
        findings=result.findings + findings,
    )


def in_state(finding: Finding, state: str) -> Finding:
    """Return the finding with its state named. Findings about motion name it already."""
    if state == "default" or finding.code in (Code.LOCKED, Code.UNDERDRIVEN):
        return finding
    return replace(finding, message=f"In state {state}: {finding.message}")
