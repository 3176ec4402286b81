"""Which shafts drive, deliver and stand still, in each state of a train."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...graph import FRAME, State, Train
from ...graph.bad_input import InputError, KeyPath, inside, suggestion
from ...graph.findings import listed
from ...layout.draft import Draft
from ..parameters import Table, of_drive, parameter_table
from ..readers import each, newton_meters, number, reader, several, spread, text
from ..units import ACCELERATION, SPEED
from .gears import Each
from .spectrum import CaseEntry, load_cases, read_spectrum

MOST_STATES = 100

_names = several(text, 0)


@reader("pairs of shafts")
def _pairs(value: Any, label: str) -> tuple[tuple[str, ...], ...]:
    if isinstance(value, str):
        value = [pair.split("+") for pair in value.split(",")]
    if isinstance(value, list | tuple) and value and all(isinstance(name, str) for name in value):
        value = [value]
    pairs: tuple[tuple[str, ...], ...] = several(several(text, 2, 2), 0)(value, label)
    if any(first == second for first, second in pairs):
        raise InputError(f"{label} needs two different shafts in each pair.")
    return pairs


@parameter_table
class Drive(Table):
    input: str | Sequence[str] | None = of_drive("The shaft or shafts that are driven.", _names)
    output: str | Sequence[str] | None = of_drive(
        "The shaft or shafts that carry the load.", _names
    )
    hold: str | Sequence[str] | None = of_drive(
        'Shafts that stand still; "frame" for none.', _names
    )
    join: Sequence[Sequence[str]] | None = of_drive(
        "Pairs of shafts that turn together; a+b as a flag.", _pairs
    )
    speed: Each[float] = of_drive(
        "Speed of each input, rpm (mm/s for a rack). Default: 1.", each(number(-1e9, 1e9, SPEED))
    )
    acceleration: Each[float] = of_drive(
        "Acceleration of each input, rpm/s.", each(number(-1e9, 1e9, ACCELERATION))
    )
    torque: Each[float] = of_drive(
        "Torque that drives the first input, N·m (N on a rack); or a table by shaft, in which an "
        "output's is its load. Default: 1.",
        each(newton_meters(-1e12, 1e12)),
    )
    spectrum: Sequence[CaseEntry] | None = of_drive(
        "Load cases at the input, in place of torque. Each has a torque, a speed and its share of "
        "the life.",
        read_spectrum,
    )


@reader("a table of states", nested=True)
def read_states(value: Any, label: str) -> dict[str, Drive]:
    if not isinstance(value, Mapping) or not 0 < len(value) <= MOST_STATES:
        raise InputError(f"{label} must be 1 to {MOST_STATES} named tables, as in [states.low].")
    return {text(name, label): Drive.nested(keys, label, str(name)) for name, keys in value.items()}


def resolve_states(
    common: Drive, states: Mapping[str, Drive] | None, draft: Draft, train: Train
) -> tuple[State, ...]:
    """Return the states. Each takes missing keys from `common`, then from the family's defaults."""
    if not states:
        return (_state("default", (), Drive(), common, draft, train),)
    return tuple(
        _state(name, ("states", name), own, common, draft, train) for name, own in states.items()
    )


def _state(
    name: str, where: tuple[str, ...], own: Drive, common: Drive, draft: Draft, train: Train
) -> State:
    """Return one state. `where` is the path of its table, and empty if the design names none."""
    aliases = {shaft.group: shaft.name for shaft in reversed(list(train.shafts.values()))}
    aliases |= {shaft: shaft for shaft in (*train.shafts, FRAME)}

    def pick(key: str) -> tuple[Any, tuple[str, ...]]:
        value = getattr(own, key)
        return (getattr(common, key), (key,)) if value is None else (value, (*where, key))

    def shafts(names: Sequence[str] | None, place: KeyPath = ()) -> tuple[str, ...]:
        for shaft in names or ():
            if shaft not in aliases:
                with inside(*place):
                    raise InputError(f"there is no shaft {shaft!r}. {suggestion(shaft, aliases)}")
        return tuple(dict.fromkeys(aliases[shaft] for shaft in names or () if shaft != FRAME))

    def table(key: str, names: Sequence[str]) -> dict[str, float]:
        value, place = pick(key)
        if isinstance(value, Mapping):
            # Hardware may put the output on a shaft of its own, named "output".
            known = dict(zip(("output",), outputs, strict=False)) | aliases
            value = {known.get(shaft, shaft): entry for shaft, entry in value.items()}
        return spread(value, names, *place)

    speed, speed_place = pick("speed")
    inputs = shafts(*pick("input"))
    if not inputs and isinstance(speed, Mapping):
        inputs = shafts(list(speed), speed_place)
    outputs = shafts(*pick("output"))
    hold = shafts(common.hold, ("hold",)) + shafts(own.hold, (*where, "hold"))
    usual_inputs, usual_outputs = shafts(draft.inputs), shafts(draft.outputs)
    members = usual_inputs + usual_outputs + shafts(draft.hold)

    def fill(role: tuple[str, ...], *taken: tuple[str, ...]) -> tuple[str, ...]:
        """Return the usual shafts of a role, or the next member that has no other role."""
        free = [shaft for shaft in (*role, *members) if not any(shaft in names for names in taken)]
        return tuple(shaft for shaft in role if shaft in free) or tuple(free[:1] if role else ())

    kept = outputs or tuple(shaft for shaft in usual_outputs if shaft not in (*inputs, *hold))
    inputs = inputs or fill(usual_inputs, kept, hold)
    outputs = outputs or fill(usual_outputs, inputs, hold)
    is_hold_open = not where and pick("hold")[0] is None and pick("join")[0] is None
    if is_hold_open and len(inputs) == 1:
        hold = fill(shafts(draft.hold), inputs, outputs)
    if both := set(inputs) & set(outputs):
        with inside(*where, "output"):
            raise InputError(f"{min(both)} is an input already.")
    joins = []
    for keys, place in ((common, ()), (own, where)):
        for pair in keys.join or ():
            joins.append(shafts(pair, (*place, "join")))
            if len(joins[-1]) == 1 and FRAME not in pair:
                with inside(*place, "join"):
                    raise InputError(f"it needs two different shafts, and {listed(pair)} are one.")
    joined_to_frame = (pair[0] for pair in joins if len(pair) == 1)
    torque = pick("torque")[0]
    state = State(
        name=name,
        inputs=inputs,
        outputs=outputs,
        hold=tuple(dict.fromkeys((*hold, *draft.fixed, *joined_to_frame))),
        join=tuple((pair[0], pair[1]) for pair in joins if len(pair) == 2),
        speeds=dict.fromkeys(inputs, 1.0) | table("speed", inputs),
        has_speed=speed is not None,
        accelerations=table("acceleration", inputs),
        torques=table("torque", inputs + outputs if isinstance(torque, Mapping) else inputs[:1]),
    )
    entries, place = pick("spectrum")
    if entries is None or (own.spectrum is None and own.torque is not None):
        return state
    with inside(*place):
        if (own if own.spectrum is not None else common).torque is not None:
            raise InputError("give this or torque, not both. Make that torque one of its cases.")
        return _under_spectrum(state, entries)


def _under_spectrum(state: State, entries: Sequence[CaseEntry]) -> State:
    if len(state.inputs) != 1 or len(state.outputs) != 1:
        raise InputError("it needs a train with one input and one output.")
    (source,) = state.inputs
    cases = load_cases(entries, state.speeds[source] if state.has_speed else None)
    torques, speeds = {source: cases[0].torque}, {source: cases[0].speed}
    return replace(state, spectrum=cases, torques=torques, speeds=speeds, has_speed=True)
