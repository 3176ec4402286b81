"""Tables of the speeds and loads in one state."""

from epicycle.assemblies.analysis.states import StateAnalysis
from epicycle.assemblies.analysis.working import Working
from epicycle.assemblies.graph import State, Train

from .tables import TextTable, table


def _unless_slight(value: float, beside: float) -> float | None:
    return value if abs(value) > 1e-6 * beside else None


def load_tables(train: Train, state: StateAnalysis, asked: State) -> list[TextTable]:
    units = ["a speed of 1"] * (not asked.has_speed) + ["a torque of 1"] * (not asked.torques)
    roles = (
        dict.fromkeys(state.hold, "held")
        | dict.fromkeys(state.inputs, "input")
        | dict.fromkeys(state.outputs, "output")
    )
    first = {shaft.group: name for name, shaft in reversed(list(train.shafts.items()))}
    shafts = {train.shafts[name].group: name for name in state.speeds if name in first.values()}
    distinct = {mesh.gears: train.group_name(mesh) for mesh in train.distinct_meshes}
    tables = [
        table(
            "Shafts" + f", for {' and '.join(units)}" * bool(units),
            {
                "Shaft": "",
                "Role": "",
                "rpm": ".6g",
                "rpm on its pin": ".6g",
                "rpm/s": ".6g",
                "Torque N·m": ".5g",
                "With losses": ".5g",
                "Carries N·m": ".5g",
                "Power W": ".5g",
            },
            (
                (
                    label + " (mm/s, N)" * train.slides(name),
                    roles.get(name),
                    "free" if state.speeds[name] is None else state.speeds[name],
                    state.relative_speeds.get(name),
                    state.accelerations.get(name),
                    state.torques.get(name) or None,
                    state.torques_with_losses.get(name) or None,
                    state.shaft_torques.get(name) or None,
                    state.powers.get(name),
                )
                for label, name in shafts.items()
            ),
        ),
        table(
            "Tilted planets",
            {"Planet": "", "Whole speed rpm": ".6g", "Axis, ° from its own": ".3f"},
            (
                (label, spin.speed, spin.angle)
                for label, name in shafts.items()
                if (spin := state.spins.get(name))
            ),
        ),
        table("Clutches", {"Clutch": "", "Torque N·m": ".5g"}, state.clutch_torques.items()),
        table(
            "Meshes, each, with losses",
            {
                "Mesh": "",
                "Hz": ".5g",
                "Tangential N": ".5g",
                "Radial N": ".5g",
                "Axial N": ".5g",
                "Most on a pin N": ".5g",
                "Meshing power W": ".5g",
                "Efficiency": ".2%",
            },
            (
                (
                    distinct[load.gears],
                    load.frequency,
                    load.force.tangential,
                    load.force.radial,
                    load.force.axial or None,
                    load.pin_force,
                    load.power,
                    load.efficiency,
                )
                for load in state.meshes
                if load.gears in distinct
            ),
        ),
        table(
            "Planet pins, each",
            {
                "Planet": "",
                "Load N": ".5g",
                "x, y in the carrier, N": "",
                "Thrust N": ".5g",
                "Tilting N·m": ".5g",
                "Moment N·m, about": "",
            },
            (
                (
                    label,
                    pin.load,
                    f"{pin.force[0]:.5g}, {pin.force[1]:.5g}",
                    _unless_slight(pin.thrust, pin.load),
                    _unless_slight(pin.couple, pin.load / 1000),
                    ", ".join(f"{axis} {moment:.5g}" for axis, moment in pin.moments.items()),
                )
                for label, name in shafts.items()
                if (pin := state.pins.get(name))
            ),
        ),
        table(
            "Power into each set, W",
            {"Set": "", "From": ""},
            (
                (name, ", ".join(f"{shaft} {power:.5g}" for shaft, power in flow.items() if power))
                for name, flow in state.branches.items()
                if len(state.branches) > 1
            ),
        ),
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
