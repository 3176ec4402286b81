"""The working, as one would do it by hand: the equations, and the table of turns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ..graph import FRAME, Mesh, State, Train
from ..graph.motion import Motion
from .states import stage_names


@dataclass(frozen=True, kw_only=True)
class Working:
    equations: tuple[str, ...]
    tables: Mapping[str, Mapping[str, Mapping[str, Fraction]]]
    """The table of each planetary set: its steps, each with the turns of every member."""


def _equation(train: Train, mesh: Mesh) -> str:
    terms = []
    for gear in train.mates(mesh):
        shares = train.relative(gear.shaft, mesh.carrier)
        speed = " - ".join(f"w[{train.shafts[shaft].group}]" for shaft in shares) or "0"
        speed = f"({speed})" if len(shares) > 1 else speed
        rack = f"60 v[{gear.shaft}] / (π {'m_t' if gear.toothing.helix else 'm'})"
        terms.append(rack if train.slides(gear.shaft) else f"{gear.teeth} {speed}")
    return f"{terms[0]} {'+' if mesh.sign > 0 else '-'} {terms[1]} = 0"


def working(train: Train, state: State) -> Working:
    motion = Motion(train, state)
    equations = [_equation(train, mesh) for mesh in train.distinct_meshes]
    rate = {name: f"{'v' if train.slides(name) else 'w'}[{name}]" for name in train.shafts}
    equations += [f"{rate[shaft]} = 0" for shaft in state.hold]
    equations += [f"{rate[one]} = {rate[other]}" for one, other in (*state.join, *train.couplings)]
    equations += [f"{rate[shaft]} = {speed:g}" for shaft, speed in state.speeds.items()]
    given = state.speeds if len(state.inputs) > 1 else dict.fromkeys(state.inputs, 1.0)
    turns = motion.rates(given)
    orbiting = [mesh for mesh in train.distinct_meshes if mesh.carrier != FRAME]
    tables = {}
    for stage, name in stage_names(train).items() if not motion.conditions else ():
        meshes = tuple(mesh for mesh in orbiting if train.mates(mesh)[0].stage == stage)
        if len({mesh.carrier for mesh in meshes}) != 1:
            continue
        carrier = meshes[0].carrier
        members = list(dict.fromkeys(gear.shaft for mesh in meshes for gear in train.mates(mesh)))
        if set(members) & set(motion.undecided):
            continue
        first = members[0]
        one_set = replace(train, meshes=meshes, couplings=())
        held = Motion(one_set, State(inputs=(first,), hold=(carrier,))).rates({first: 1.0})
        times = train.seen_from(carrier, first, turns)
        columns = {train.shafts[shaft].group: shaft for shaft in (carrier, *members)}
        together = {
            label: turns[carrier] * (shaft == carrier or not train.shafts[shaft].tilt)
            for label, shaft in columns.items()
        }
        once = {label: held[shaft] for label, shaft in columns.items()}
        scaled = {label: once[label] * Fraction(times) for label in columns}
        tables[name] = {
            f"carrier held, {train.shafts[first].group} turned once": once,
            f"the same, times {times}": scaled,
            f"all turned together by {turns[carrier]}": together,
            "sum of the last two": {label: scaled[label] + together[label] for label in columns},
        }
    return Working(equations=tuple(equations), tables=tables)
