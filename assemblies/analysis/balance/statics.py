"""Torques without friction, exactly, from the transpose of the speed equations.

Each mesh has one unknown: the torque that it puts on a gear, per tooth. Where planets make the
train redundant they are taken to be equally stiff, which shares the load evenly among equal ones.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...graph import Mesh, State, Train
from ...graph.bad_input import InputError
from ...graph.findings import listed
from ...graph.linear import eliminate
from ...graph.motion import restraints

_CONST = -1
"""The key of an equation's constant term. The unknowns are numbered from 0."""


@dataclass(frozen=True, kw_only=True)
class Balance:
    """One solution: all torques are those applied to the shafts, in N·m."""

    per_tooth: Mapping[Mesh, Fraction]
    reactions: Mapping[tuple[str, ...], Fraction]
    """The torques of brakes, and of clutches on their first shaft, N·m."""
    ports: Mapping[str, Fraction]


class Statics:
    """The train in one state. Unknowns go by number: meshes, then restraints, then ports."""

    def __init__(self, train: Train, state: State) -> None:
        self.train, self.ports = train, (*state.inputs, *state.outputs)
        self.restraints = restraints(train, state)
        self.sides = {mesh: train.sides(mesh) for mesh in train.meshes}
        self._inner = len(self.sides) + len(self.restraints)

    def tooth_rate(self, mesh: Mesh, speeds: Mapping[str, Fraction]) -> Fraction:
        """Return the teeth that pass per minute, signed as the first gear turns on its carrier."""
        return sum((z * speeds[shaft] for shaft, z in self.sides[mesh][0].items()), Fraction())

    @cached_property
    def _equilibrium(self) -> dict[str, dict[int, Fraction | int]]:
        """The equation of each shaft's torque balance."""
        rows: dict[str, dict[int, Fraction | int]] = {name: {} for name in self.train.shafts}
        equations = *map(self.train.equation, self.sides), *self.restraints.values()
        for number, terms in enumerate(equations):
            for shaft, value in terms.items():
                rows[shaft][number] = value
        return rows

    @cached_property
    def sharing(self) -> list[dict[int, Fraction]]:
        """The equations that rule out every set of forces that balances with no load at all."""
        solved, _ = eliminate(sorted(self._equilibrium.values(), key=len))
        free = {key: {key: Fraction(1)} for key in range(self._inner) if key not in solved}
        for key, terms in solved.items():
            for other, value in terms.items():
                free[other][key] = value
        return list(free.values())

    def solve(self, torques: Mapping[str, float]) -> Balance | None:
        """Return the balance, or None if `torques` are too few to decide the rest."""
        rows, given = dict(self._equilibrium), dict[int, Fraction]()
        for number, port in enumerate(self.ports, self._inner):
            if port in torques:
                given[number] = Fraction(torques[port])
            rows[port] = rows[port] | ({_CONST: given[number]} if port in torques else {number: 1})
        # Short rows first keeps the others short.
        solved, conflicts = eliminate(sorted([*self.sharing, *rows.values()], key=len), (_CONST,))
        if conflicts:
            raise InputError(
                f"torque: the torques on {listed(torques)} cannot be in balance. Give one for "
                "each output, and no more.",
                "torque",
            )
        solved |= {number: {_CONST: torque} for number, torque in given.items()}
        wanted = range(self._inner + len(self.ports))
        if any(key not in solved or solved[key].keys() - {_CONST} for key in wanted):
            return None
        values = (solved[key].get(_CONST, Fraction()) for key in wanted)
        return Balance(
            per_tooth=dict(zip(self.sides, values, strict=False)),
            reactions=dict(zip(self.restraints, values, strict=False)),
            ports=dict(zip(self.ports, values, strict=False)),
        )
