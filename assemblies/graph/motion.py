"""How the shafts of a train move in one state, and where that puts them."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from epicycle.profiles.involute import Array

from .bad_input import InputError
from .findings import Code, Finding, Severity, error, listed, stated
from .linear import eliminate
from .rigid import rigid
from .shafts import FRAME, Graph, State


def restraints(train: Graph, state: State) -> dict[tuple[str, ...], dict[str, int]]:
    """Return the equations of brakes, clutches and couplings, keyed by the shafts of each."""
    rows: dict[tuple[str, ...], dict[str, int]] = {(shaft,): {shaft: 1} for shaft in state.hold}
    for first, second in (*state.join, *train.couplings):
        rows[first, second] = {first: 1, second: -1}
    return {key: {s: v for s, v in row.items() if s != FRAME} for key, row in rows.items()}


class Motion:
    """Every shaft's speed as an exact combination of the inputs' speeds."""

    def __init__(self, train: Graph, state: State) -> None:
        self.train, self.state = train, state
        rows = [*restraints(train, state).values(), *map(train.equation, train.meshes)]
        solved, self.conditions = eliminate(rows, state.inputs)
        self.terms = {name: solved.get(name, {name: Fraction(1)}) for name in train.shafts}
        self.freedom = len(train.shafts) - len(solved) - len(eliminate(self.conditions)[0])
        """Degrees of freedom with the state's brakes and clutches closed."""

    @cached_property
    def undecided(self) -> list[str]:
        """Shafts that can turn while the inputs stand still."""
        return [name for name, terms in self.terms.items() if terms.keys() - set(self.state.inputs)]

    @property
    def ratio(self) -> Fraction | None:
        inputs, outputs = self.state.inputs, self.state.outputs
        if self.conditions or len(inputs) != 1 or not outputs:
            return None
        terms = self.terms[outputs[0]]
        if list(terms) != list(inputs) or any(map(self.train.slides, (inputs[0], outputs[0]))):
            return None
        return 1 / terms[inputs[0]]

    def rates(self, inputs: Mapping[str, float]) -> dict[str, Fraction]:
        """Speeds, accelerations or angles of all shafts from those of the inputs.

        What the inputs leave undecided stands still.
        """
        given = {name: Fraction(repr(float(value))) for name, value in inputs.items()}
        return {
            name: sum((share * given.get(key, 0) for key, share in terms.items()), Fraction())
            for name, terms in self.terms.items()
        }

    def findings(self) -> list[Finding]:
        """Why the state is locked or under-driven, if it is."""
        state = self.state
        where = "" if state.name == "default" else f"In state {state.name}, "
        if self.conditions:
            tied = [name for name in state.inputs if any(name in row for row in self.conditions)]
            fault = "cannot turn" if len(tied) == 1 else "cannot turn independently"
            message = f"{where}{listed(tied)} {fault}: {self._lock()}."
            return [error(Code.LOCKED, message, *tied, value=self.freedom, limit=len(state.inputs))]
        if state.outputs and not any(self.terms[name] for name in state.outputs):
            message = f"{where}{listed(state.outputs)} stands still, whatever the input does."
            remedy = "Release it, or choose tooth counts that do not cancel."
            return [error(Code.LOCKED, message, *state.outputs, remedy=remedy)]
        if not self.undecided or not state.inputs:
            return []
        groups = dict.fromkeys(self.train.shafts[name].group for name in self.undecided)
        message = (
            f"{where}{listed(groups)} can turn while {listed(state.inputs)} stands still: "
            f"there are {self.freedom} degrees of freedom and {len(state.inputs)} driven."
        )
        severity = Severity.ERROR if set(self.undecided) & set(state.outputs) else Severity.NOTE
        counts = {"value": self.freedom, "limit": len(state.inputs)}
        return [stated(severity, Code.UNDERDRIVEN, message, *self.undecided, **counts)]

    def _lock(self) -> str:
        """A least set of brakes, clutches or meshes that is enough to lock the inputs."""
        train, state = self.train, self.state
        for shaft in state.hold:
            fewer = replace(state, hold=tuple(other for other in state.hold if other != shaft))
            state = fewer if Motion(train, fewer).conditions else state
        for pair in state.join:
            fewer = replace(state, join=tuple(other for other in state.join if other != pair))
            state = fewer if Motion(train, fewer).conditions else state
        causes = [f"{shaft} is held" for shaft in state.hold]
        causes += [f"{first} is joined to {second}" for first, second in state.join]
        if causes:
            return listed(causes)
        for mesh in train.meshes:
            fewer_meshes = replace(train, meshes=tuple(m for m in train.meshes if m is not mesh))
            train = fewer_meshes if Motion(fewer_meshes, state).conditions else train
        return f"the meshes {listed(mesh.name for mesh in train.meshes)} bind"


def pose(
    train: Graph, angle: float | Mapping[str, float] = 0.0, state: str | None = None
) -> dict[str, float]:
    """Every shaft's angle in degrees, once the inputs have turned by `angle`.

    One number turns the first input; a mapping turns each input that it names.
    """
    chosen = train.state(state)
    inputs = dict(angle) if isinstance(angle, Mapping) else dict.fromkeys(chosen.inputs[:1], angle)
    for name, value in inputs.items():
        if name not in chosen.inputs:
            message = f"angle: {name!r} is not an input; the train has {listed(chosen.inputs)}."
            raise InputError(message, "angle")
        if isinstance(value, str) or not np.isfinite(value):
            raise InputError(f"angle must be a finite number of degrees, not {value!r}.", "angle")
    if not any(inputs.values()):
        return {name: shaft.phase for name, shaft in train.shafts.items()}
    turned = Motion(train, chosen).rates({n: v / travel(train, n, 360) for n, v in inputs.items()})
    return {
        name: shaft.phase + float(turned[name] if train.slides(name) else turned[name] % 360)
        for name, shaft in train.shafts.items()
    }


def travel(train: Graph, shaft: str, turn: float) -> float:
    """Millimetres that a rack slides per unit of its angle, of which `turn` make a turn; else 1."""
    return 2 * np.pi * train.shafts[shaft].slide_radius / turn or 1.0


def placements(train: Graph, angles: Mapping[str, float]) -> dict[str, Array]:
    """The 4x4 matrix of every shaft, and of the frame, at the given shaft angles."""
    placed = {FRAME: np.eye(4)}
    for name, shaft in train.shafts.items():
        own = train.on_carrier(name, angles)
        # What slides is drawn about its pitch line, and moves exactly straight.
        slid = (shaft.slide_radius, own * travel(train, name, 360))
        moved = rigid(*slid) if shaft.slide_radius else rigid(turn=own)
        placed[name] = placed[shaft.carrier] @ shaft.mount @ moved
    return placed
