"""Candidates of two coupled sets, with a brake or a clutch for each ratio."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from epicycle.profiles.involute import Real

from ..request.query import Query
from .batch import RIM, Batch, hunting_limit, mesh_loss, planet_limits
from .couplings import MEMBERS, Coupling, couplings
from .families import overlap

MOST_SETS = 260
"""The most sets of different ratio that are paired, the smallest first."""


class CoupledDrive(NamedTuple):
    coupling: Coupling
    planets: int
    ports: Sequence[str]
    """The input's shaft and the output's."""
    holds: Sequence[str | None]
    """The shaft that is held for each wanted ratio; None for a direct drive."""


def _sets(query: Query, planets: int) -> Real:
    """Return rows sun, planet, ring of the smallest unshifted set of each ratio within limits."""
    counts = np.arange(query.min_teeth, query.max_teeth)
    sun, planet = (axis.ravel() for axis in np.meshgrid(counts, counts))
    ring = sun + 2 * planet
    crowding = overlap(planets, (sun + planet, planet))
    limits = planet_limits(query, planets, sun + ring, crowding, sun)
    limits |= hunting_limit(query, [(sun, planet), (planet, ring)])
    good = np.all([ring <= query.max_teeth, *(miss <= 0 for miss in limits.values())], axis=0)
    teeth = np.array([sun, planet, ring])[:, good]
    teeth = teeth[:, np.argsort(teeth[2], kind="stable")]
    firsts = np.unique(np.round(teeth[2] / teeth[0], 12), return_index=True)[1]
    return teeth[:, np.sort(firsts)[:MOST_SETS]]


def _keys(arrangement: CoupledDrive, teeth: Real, index: int) -> dict[str, Any]:
    coupling, planets, ports, holds = arrangement
    sets = teeth[:, index].reshape(2, 3).tolist()
    names = dict(zip(ports, ("in", "out"), strict=True))

    def shaft(member: str, number: int) -> str:
        return names.get(coupling.shaft(member, number), coupling.shaft(member, number))

    keys: dict[str, Any] = {"kind": "train", "name": str(coupling), "input": "in", "output": "out"}
    keys["states"] = {
        str(n): {"hold": [held]} if held else {"join": [["in", "out"]]}
        for n, held in enumerate(holds, 1)
    }
    if not coupling.planets:
        members = ({member: shaft(member, number) for member in MEMBERS} for number in (1, 2))
        keys["sets"] = [
            {"sun": z[0], "planet": z[1], "ring": z[2], "planets": planets, "shafts": shafts}
            for z, shafts in zip(sets, members, strict=True)
        ]
        return keys
    stepped, meshes = coupling.planets == "stepped", []
    gears: list[dict[str, Any]] = []
    for number, (sun, planet, ring) in enumerate(sets, 1):
        # Meshing planets meet in a plane of their own, between the two sets.
        plane, reach = (number, [number]) if stepped else (2 * number - 1, [number, number + 1])
        name = f"planet{number}"
        gear = {"name": name, "teeth": planet, "shaft": "planet" if stepped else name}
        gears.append({**gear, "carrier": shaft("carrier", 1), "plane": reach})
        for member, count in (("sun", sun), ("ring", ring)):
            central = f"{member}{number}"
            if central in (*ports, *holds):
                gear = {"name": central, "teeth": count, "shaft": shaft(member, number)}
                gears.append({**gear, "internal": member == "ring", "plane": [plane]})
                meshes.append([central, name])
    meshes += [["planet1", "planet2"]] * (not stepped)
    planet_shaft = "planet" if stepped else "planet1"
    return keys | {"gears": gears, "meshes": meshes, "shafts": {planet_shaft: {"planets": planets}}}


def coupled_batches(query: Query, tolerance: float) -> Iterator[Batch]:
    """Yield the couplings and counts in which one input and output give every ratio, each with its
    own brake."""
    braked = [ratio for ratio in query.wanted if ratio != 1]
    for planets in query.planet_counts:
        sets = _sets(query, planets)
        count = sets.shape[1]
        pairs = np.concatenate([np.repeat(sets, count, axis=1), np.tile(sets, count)])
        apart = np.abs((pairs[0] + pairs[1]) - (pairs[3] + pairs[4]))  # the planets' orbits
        for coupling in couplings():
            reach = pairs[1] + pairs[4] if coupling.planets else np.inf
            teeth = pairs[:, apart == 0 if coupling.planets == "stepped" else apart < reach]
            places = coupling.lever(teeth[:3], teeth[3:])
            for ports in permutations(places, 2):
                with np.errstate(all="ignore"):
                    ratios = {
                        held: (places[ports[0]] - at) / (places[ports[1]] - at)
                        for held, at in places.items()
                        if held not in ports
                    }
                errors = {
                    (held, wanted): query.error(ratio, query.wanted.index(wanted))
                    for held, ratio in ratios.items()
                    for wanted in braked
                }
                for holds in permutations(ratios, len(braked)) if braked else ():
                    brakes = dict(zip(braked, holds, strict=True))
                    error = np.max([errors[brakes[wanted], wanted] for wanted in braked], axis=0)
                    within = np.flatnonzero(error <= tolerance + 1e-12)
                    if len(within) and _uses_both(coupling, (*ports, *holds)):
                        by_state = [brakes.get(wanted) for wanted in query.wanted]
                        arrangement = CoupledDrive(coupling, planets, ports, by_state)
                        ratio = ratios[holds[0]][within]
                        yield _batch(query, arrangement, teeth[:, within], ratio, error[within])


def _uses_both(coupling: Coupling, shafts: Sequence[str]) -> bool:
    """Return whether both sets work: if one has all the shafts in use, the other only idles."""
    sets = ({coupling.shaft(member, number) for member in MEMBERS} for number in (1, 2))
    return not any(own.issuperset(shafts) for own in sets)


def _batch(query: Query, arrangement: CoupledDrive, teeth: Real, ratio: Real, error: Real) -> Batch:
    coupling, planets, ports, holds = arrangement
    size = np.maximum(teeth[2], teeth[5]) + RIM
    # Each set's meshing power follows from the lever: its one free member takes the port's torque.
    places, worst = coupling.lever(teeth[:3], teeth[3:]), np.zeros(len(size))
    for held in filter(None, holds):
        shafts = (*ports, held)
        arms = [places[shafts[(k + 1) % 3]] - places[shafts[(k + 2) % 3]] for k in range(3)]
        lost = np.zeros(len(size))
        for number, (sun, planet, ring) in enumerate((teeth[:3], teeth[3:]), 1):
            own = {member: places[coupling.shaft(member, number)] for member in MEMBERS}
            factor = mesh_loss(sun, planet, 1) + mesh_loss(planet, ring, -1)
            for member in MEMBERS:
                name = f"{member}{number}"
                if coupling.shaft(member, number) == name and name in shafts:
                    share = sun / (sun + ring) if member == "carrier" else 1
                    torque = arms[shafts.index(name)] * share
                    speed = own["ring" if member == "ring" else "sun"] - own["carrier"]
                    lost += np.abs(torque * speed) * factor
        worst = np.maximum(worst, query.tooth_friction * lost / np.abs(arms[0] * arms[1]))
    force = (1 + worst / max(query.tooth_friction, 0.01)) / size  # circulation raises it
    return Batch(
        family=f"{coupling} {planets}",
        keys=partial(_keys, arrangement, teeth),
        ratio=ratio,
        error=error,
        size=size,
        planes=2,
        loss=worst,
        load=force / planets,
        play=2 * force,
        complexity=np.full(len(size), 1.0 * bool(coupling.planets)),
        limits={},
    )
