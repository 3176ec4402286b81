"""Tables of the speeds and loads in one state."""

from epicycle.assemblies.analysis.states import StateAnalysis
from epicycle.assemblies.analysis.working import Working
from epicycle.assemblies.graph import State, Train

from .tables import TextTable, table


def _unless_slight(value: float, beside: float) -> float | None:
    return value if abs(value) > 1e-6 * beside else None


def _shaft_table(
    train: Train, state: StateAnalysis, asked: State, shafts: dict[str, str]
) -> TextTable:
    columns = {"Shaft": "", "Role": ""}
    columns |= dict.fromkeys(("rpm", "rpm on its pin", "rpm/s"), ".6g")
    columns |= dict.fromkeys(("Torque N·m", "With losses", "Carries N·m", "Power W"), ".5g")
    roles = (
        dict.fromkeys(state.hold, "held")
        | dict.fromkeys(state.inputs, "input")
        | dict.fromkeys(state.outputs, "output")
    )
    rows = (
        (
            group + " (mm/s, N)" * train.slides(name),
            roles.get(name),
            "free" if state.speeds[name] is None else state.speeds[name],
            state.relative_speeds.get(name),
            state.accelerations.get(name),
            state.torques.get(name) or None,
            state.torques_with_losses.get(name) or None,
            state.shaft_torques.get(name) or None,
            state.powers.get(name),
        )
        for group, name in shafts.items()
    )
    units = ["a speed of 1"] * (not asked.has_speed) + ["a torque of 1"] * (not asked.torques)
    return table("Shafts" + f", for {' and '.join(units)}" * bool(units), columns, rows)


def _spin_table(state: StateAnalysis, shafts: dict[str, str]) -> TextTable:
    columns = {"Planet": "", "Whole speed rpm": ".6g", "Axis, ° from its own": ".3f"}
    spins = ((group, state.spins.get(name)) for group, name in shafts.items())
    rows = ((group, spin.speed, spin.angle) for group, spin in spins if spin)
    return table("Tilted planets", columns, rows)


def _mesh_table(train: Train, state: StateAnalysis) -> TextTable:
    heads = ("Hz", "Tangential N", "Radial N", "Axial N", "Most on a pin N", "Meshing power W")
    columns = {"Mesh": ""} | dict.fromkeys(heads, ".5g") | {"Efficiency": ".2%"}
    names = {mesh.gears: train.group_name(mesh) for mesh in train.distinct_meshes}
    rows = []
    for load in (load for load in state.meshes if load.gears in names):
        forces = load.force.tangential, load.force.radial, load.force.axial or None, load.pin_force
        rows.append((names[load.gears], load.frequency, *forces, load.power, load.efficiency))
    return table("Meshes, each, with losses", columns, rows)


def _pin_table(state: StateAnalysis, shafts: dict[str, str]) -> TextTable:
    columns = {
        "Planet": "",
        "Load N": ".5g",
        "x, y in the carrier, N": "",
        "Thrust N": ".5g",
        "Tilting N·m": ".5g",
        "Moment N·m, about": "",
    }
    rows = []
    for group, name in shafts.items():
        if pin := state.pins.get(name):
            force = f"{pin.force[0]:.5g}, {pin.force[1]:.5g}"
            thrust = _unless_slight(pin.thrust, pin.load)
            tilting = _unless_slight(pin.couple, pin.load / 1000)
            moments = ", ".join(f"{axis} {moment:.5g}" for axis, moment in pin.moments.items())
            rows.append((group, pin.load, force, thrust, tilting, moments))
    return table("Planet pins, each", columns, rows)


def _power_table(state: StateAnalysis) -> TextTable:
    rows = (
        (name, ", ".join(f"{shaft} {power:.5g}" for shaft, power in flow.items() if power))
        for name, flow in state.branches.items()
        if len(state.branches) > 1
    )
    return table("Power into each set, W", {"Set": "", "From": ""}, rows)


def load_tables(train: Train, state: StateAnalysis, asked: State) -> list[TextTable]:
    first = {shaft.group: name for name, shaft in reversed(list(train.shafts.items()))}
    shafts = {train.shafts[name].group: name for name in state.speeds if name in first.values()}
    tables = [
        _shaft_table(train, state, asked, shafts),
        _spin_table(state, shafts),
        table("Clutches", {"Clutch": "", "Torque N·m": ".5g"}, state.clutch_torques.items()),
        _mesh_table(train, state),
        _pin_table(state, shafts),
        _power_table(state),
    ]
    return [each for each in tables if each.rows]


def turn_tables(working: Working) -> list[TextTable]:
    return [
        TextTable(
            f"Table of turns: {name}",
            ["Step", *next(iter(steps.values()))],
            [[step, *map(str, turns.values())] for step, turns in steps.items()],
        )
        for name, steps in working.tables.items()
    ]
