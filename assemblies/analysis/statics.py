"""Torques from the transpose of the speed equations, with losses by the meshing power method.

Each mesh has one unknown, its *pressure*: the torque that it puts on a wheel, per
tooth. Where planets make the train redundant they are taken to be equally stiff,
which shares the load evenly among equal planets.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..graph import Mesh, State, Train
from ..graph.bad_input import InputError
from ..graph.findings import listed
from ..graph.linear import eliminate
from ..graph.motion import restraints

_ONE: Hashable = ("one",)


def mesh_efficiencies(train: Train, mesh: Mesh) -> tuple[float, float]:
    """With the first wheel driving, and with the second."""
    if mesh.efficiency:
        return mesh.efficiency, mesh.efficiency
    return train.mates(mesh)[0].efficiencies(train.pair(mesh), train.duty.friction)


@dataclass(frozen=True, kw_only=True)
class Balance:
    """One solution: all torques are those applied to the shafts, in N·m."""

    pressures: Mapping[Mesh, Fraction]
    ports: Mapping[str, Fraction]
    reactions: Mapping[tuple[str, ...], Fraction]
    """Of brakes, and of clutches on their first shaft."""


class Statics:
    """The train in one state, at given speeds."""

    def __init__(self, train: Train, state: State, speeds: Mapping[str, Fraction]) -> None:
        self.train, self.speeds = train, speeds
        self.ports = (*state.inputs, *state.outputs)
        self.restraints = restraints(self.train, state)
        self.sides = {mesh: self.train.sides(mesh) for mesh in self.train.meshes}

    @cached_property
    def efficiencies(self) -> dict[Mesh, tuple[float, float]]:
        train = self.train
        known = {
            train.group(mesh): mesh_efficiencies(train, mesh) for mesh in train.distinct_meshes
        }
        return {mesh: known[train.group(mesh)] for mesh in train.meshes}

    def tooth_rate(self, mesh: Mesh) -> Fraction:
        """Teeth that pass in a minute, signed as the first wheel turns on its carrier."""
        terms = self.sides[mesh][0].items()
        return sum((z * self.speeds[shaft] for shaft, z in terms), Fraction())

    def meshing_power(self, mesh: Mesh, balance: Balance) -> Fraction:
        """N·m·rpm that the first wheel gives the mesh, as seen from its carrier."""
        return -balance.pressures[mesh] * self.tooth_rate(mesh)

    def _equilibrium(
        self, drivers: Mapping[Mesh, int]
    ) -> dict[str, dict[Hashable, Fraction | int]]:
        """A row for each shaft. `drivers` says which wheel drives each mesh that has a loss."""
        rows: dict[str, dict[Hashable, Fraction | int]] = {name: {} for name in self.train.shafts}
        for index, (mesh, sides) in enumerate(self.sides.items()):
            for side, terms in enumerate(sides):
                driven = drivers.get(mesh, side) != side
                share = (
                    Fraction(round(self.efficiencies[mesh][1 - side] * 2**40), 2**40)
                    if driven
                    else 1
                )
                for shaft, teeth in terms.items():
                    rows[shaft][index] = rows[shaft].get(index, 0) + teeth * share
        for key, terms in self.restraints.items():
            for shaft, value in terms.items():
                rows[shaft][("restraint", *key)] = value
        return rows

    @cached_property
    def _sharing(self) -> list[dict[Hashable, Fraction]]:
        """Rows that keep out every set of forces that balances with no load at all."""
        solved, _ = eliminate(sorted(self._equilibrium({}).values(), key=len))
        unknowns = [*range(len(self.sides)), *(("restraint", *key) for key in self.restraints)]
        free: dict[Hashable, dict[Hashable, Fraction]] = {
            key: {key: Fraction(1)} for key in unknowns if key not in solved
        }
        for key, terms in solved.items():
            for other, value in terms.items():
                free[other][key] = value
        return list(free.values())

    def solve(
        self, torques: Mapping[str, float], drivers: Mapping[Mesh, int] | None = None
    ) -> Balance | None:
        """None if `torques` are too few to decide the rest."""
        rows = self._equilibrium(drivers or {})
        given = {port: Fraction(torque) for port, torque in torques.items()}
        for port in self.ports:
            rows[port] |= {_ONE: given[port]} if port in given else {("port", port): 1}
        # Short rows first keeps the others short.
        solved, conflicts = eliminate(sorted([*self._sharing, *rows.values()], key=len), (_ONE,))
        if conflicts:
            raise InputError(
                f"torque: the torques on {listed(torques)} cannot be in balance. Give one for "
                "each output, and no more.",
                "torque",
            )
        wanted: list[Hashable] = [
            *range(len(self.sides)),
            *(("port", port) for port in self.ports if port not in given),
        ]
        if any(key not in solved or solved[key].keys() - {_ONE} for key in wanted):
            return None

        def value(key: Hashable) -> Fraction:
            return solved[key].get(_ONE, Fraction())

        return Balance(
            pressures={mesh: value(index) for index, mesh in enumerate(self.sides)},
            ports={
                port: given[port] if port in given else value(("port", port)) for port in self.ports
            },
            reactions={key: value(("restraint", *key)) for key in self.restraints},
        )

    def _drivers(self, balance: Balance) -> dict[Mesh, int]:
        powers = {mesh: self.meshing_power(mesh, balance) for mesh in self.sides}
        return {mesh: int(power < 0) for mesh, power in powers.items() if power}

    def with_losses(
        self, torques: Mapping[str, float], lossless: Balance
    ) -> tuple[Balance, float | None]:
        """The balance with friction, and the efficiency: zero or less if it cannot be driven so."""
        sources = [
            port for port, torque in lossless.ports.items() if torque * self.speeds[port] > 0
        ]
        drivers, balance, efficiency = self._drivers(lossless), lossless, None
        for _ in range(8):  # friction can turn a small power flow around
            balance = self.solve(torques, drivers) or balance
            powers = {port: torque * self.speeds[port] for port, torque in balance.ports.items()}
            supplied = sum(powers[port] for port in sources)
            efficiency = float(1 - sum(powers.values()) / supplied) if supplied else None
            if efficiency is None or efficiency <= 0 or self._drivers(balance) == drivers:
                break
            drivers = self._drivers(balance)
        return balance, efficiency
