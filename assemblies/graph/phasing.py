"""Turning every gear so that its teeth stand in the middle of its mates' spaces.

Each mesh gives the train's speed equation again, in angles and modulo one pitch.
Integer elimination solves them all at once, and what is left over are the
conditions under which the loops of the train close.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from math import gcd

import numpy as np

from .linear import triangulate
from .mesh_geometry import Crossing
from .mounted_gear import MountedGear
from .shafts import Mesh, Shaft
from .train import Train

PHASE_TOLERANCE = 1e-4
"""The phase error that counts as none, in pitches: under a hundredth of the usual backlash."""

OUT_OF_PHASE = 10 * PHASE_TOLERANCE
"""A mesh that is off by more than this many pitches gets a finding."""


def facing(train: Train, mesh: Mesh) -> tuple[float, float]:
    """Return the direction of the pitch point about each gear's own axis, radians."""
    first, second = gears = train.mates(mesh)
    own, other = (train.seat(gear, mesh.carrier) for gear in gears)
    if crossing := train.geometry(mesh).crossing:
        return _toward(own, other, second, crossing), _toward(other, own, first, crossing)
    outward = float(np.angle(train.line_of_centers(mesh)))
    inward = outward if second.toothing.internal else outward + np.pi
    return float(inward - np.radians(own.spin)), float(outward - np.radians(other.spin))


def _toward(own: Shaft, other: Shaft, mate: MountedGear, crossing: Crossing) -> float:
    """The direction about one axis in which the `mate` on the other lies."""
    between = np.linalg.solve(own.mount, other.mount)
    along = complex(*between[:2, 2]) * (-1 if mate.flipped else 1)
    # Axes that pass each other are nearest along a line that is square to both.
    return float(np.angle(along * -1j * np.sign(crossing.angle) if crossing.distance else along))


def _constant(train: Train, mesh: Mesh) -> float:
    """What the mesh's equation in shaft angles must come to, in turns."""
    first, second = gears = train.mates(mesh)
    own, other = (
        direction - gear.turn(train.face(mesh)[0] if mesh.parallel else gear.crossing_height)
        for gear, direction in zip(gears, facing(train, mesh), strict=True)
    )
    total = first.toothing.teeth * own + mesh.sign * second.toothing.teeth * other
    # A ring's lobe is a space already; an external mate needs half a pitch more.
    return float(total / (2 * np.pi) + (0 if second.toothing.internal else 0.5))


def phase_error(train: Train, mesh: Mesh) -> float:
    """Return the pitches, from -1/2 to 1/2, by which the mesh is off the middle of its play."""
    turns = sum(z * train.shafts[name].phase / 360 for name, z in train.equation(mesh).items())
    return (turns - _constant(train, mesh) + 0.5) % 1 - 0.5


def _rows(train: Train) -> list[tuple[dict[str, int], Fraction]]:
    return [(train.equation(mesh), Fraction(_constant(train, mesh)) % 1) for mesh in train.meshes]


def _columns(train: Train) -> list[str]:
    """Shafts in the order in which we would rather turn them. The last stay at zero."""
    held = train.states[0].hold
    last_first = list(train.shafts)[::-1]

    def reluctance(name: str) -> tuple[bool, bool, bool]:
        is_planet = train.shafts[name].carrier in train.carriers
        return name in held, name in train.carriers, not is_planet

    return sorted(last_first, key=reluctance)


def _miss(pitches: Fraction) -> float:
    """Return the pitches, from -1/2 to 1/2, by which a loop fails to close."""
    return float((pitches + Fraction(1, 2)) % 1) - 0.5


def phased(train: Train, clockable: Sequence[str]) -> Train:
    """The train with every shaft turned into mesh.

    Gears that share a `clockable` shaft are turned against each other where
    the loops close in no other way.
    """
    rows, columns = _rows(train), _columns(train)
    loose: dict[str, str] = {}
    solved, loops = triangulate(rows, columns)
    if any(abs(_miss(value)) > PHASE_TOLERANCE for _, value in loops):
        upper_steps = [gear.name for shaft in clockable for gear in train.gears_on(shaft)[1:]]
        loose = {name: f"{name} clocking" for name in upper_steps}
        columns += reversed(loose.values())
        for (terms, _), mesh in zip(rows, train.meshes, strict=True):
            for gear, sign in zip(train.mates(mesh), (1, mesh.sign), strict=True):
                if gear.name in loose:
                    terms[loose[gear.name]] = sign * gear.toothing.teeth
        solved = triangulate(rows, columns)[0]
    turns = dict.fromkeys(columns, Fraction())
    for column, terms, constant in reversed(solved):
        rest = constant - sum(z * turns[name] for name, z in terms.items())
        turns[column] = rest % 1 / terms[column]
    phases = {name: float(360 * turns[name]) for name in train.shafts}
    shafts = {name: replace(shaft, phase=phases[name]) for name, shaft in train.shafts.items()}
    gears = dict(train.gears)
    for name, column in loose.items():
        pitch = 360 / gears[name].toothing.teeth
        gears[name] = replace(gears[name], clocking=round(float(360 * turns[column]), 9) % pitch)
    return _with_miss_shared(replace(train, shafts=shafts, gears=gears))


def _with_miss_shared(train: Train) -> Train:
    """Loops that do not close share their miss among their meshes, each as its play allows."""
    errors = np.array([phase_error(train, mesh) for mesh in train.meshes])
    if np.all(np.abs(errors) <= OUT_OF_PHASE):
        return train
    equations = [train.equation(mesh) for mesh in train.meshes]
    matrix = np.array([[row.get(name, 0) for name in train.shafts] for row in equations], float)
    teeth = np.maximum(np.max(np.abs(matrix), axis=0), 1)
    plays = [mesh.backlash / train.mates(mesh)[0].toothing.module for mesh in train.meshes]
    weights = 1 / np.sqrt(np.maximum(plays, 1e-3))
    pitches = np.linalg.lstsq(matrix / teeth * weights[:, None], -errors * weights)[0]
    shafts = {
        name: replace(shaft, phase=shaft.phase + float(360 * turns))
        for (name, shaft), turns in zip(train.shafts.items(), pitches / teeth, strict=True)
    }
    return replace(train, shafts=shafts)


def planet_places(train: Train, planets: Collection[str], *, clock: bool = False) -> int:
    """Return at how many equally spaced angles a copy of the shafts `planets` fits; 0 for any.

    Moving the copy by ψ adds z ψ to each of its meshes with a central gear. Its
    own turning takes up part of that, and the rest has to be whole.
    """
    rows = []
    for mesh in train.meshes:
        if not any(gear.shaft in planets for gear in train.mates(mesh)):
            continue
        terms: dict[str, int] = {}
        for gear, sign in zip(train.mates(mesh), (1, mesh.sign), strict=True):
            own = gear.name if clock else gear.shaft
            terms[own if gear.shaft in planets else ""] = sign * gear.toothing.teeth
        rows.append((terms, Fraction()))
    columns = [name for name in dict.fromkeys(key for terms, _ in rows for key in terms) if name]
    return gcd(*(terms.get("", 0) for terms, _ in triangulate(rows, columns)[1]))


def planet_phasing(train: Train, mesh: Mesh) -> str | None:
    """Return how the planets' meshes with a central gear are phased, which decides vibration."""
    central = [g for g in train.mates(mesh) if train.shafts[g.shaft].carrier != mesh.carrier]
    repeats = [other for other in train.meshes if train.group(other) == train.group(mesh)]
    if not central or not mesh.parallel or len(repeats) < 2:
        return None
    turns = np.array([facing(train, other)[0] for other in repeats]) / (2 * np.pi)

    def all_whole(times: int) -> bool:
        return bool(np.allclose((times * (turns - turns[0]) + 0.5) % 1, 0.5, atol=1e-6))

    if not all_whole(len(repeats)):
        return "mixed"
    if all_whole(central[0].teeth):
        return "in phase"
    return "counter" if all_whole(2 * central[0].teeth) else "sequential"


def closing_values(
    train_at: Callable[[float], Train], low: float, high: float, steps: int
) -> list[float]:
    """Values from `low` to `high` at which the one loop of `train_at(value)` closes.

    `steps` must be enough for the loop to change by under half a pitch in each.
    """

    def error(value: float) -> float:
        train = train_at(value)
        _, loops = triangulate(_rows(train), _columns(train))
        return _miss(loops[0][1])

    grid = np.linspace(low, high, steps + 1)
    errors = [error(value) for value in grid]
    found = []
    for left, right, before, after in zip(grid, grid[1:], errors, errors[1:], strict=False):
        if (before < 0) == (after < 0) or abs(after - before) > 0.5:
            continue
        for _ in range(8):  # the secant method, on a nearly straight piece
            if abs(after) < 1e-11 or after == before:
                break
            guess = right - after * (right - left) / (after - before)
            left, right = right, float(np.clip(guess, low, high))
            before, after = after, error(right)
        if abs(after) < PHASE_TOLERANCE:
            found.append(float(right))
    return found
