"""Repeating planets around their carrier, at angles where their teeth fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...graph import MountedGear, Shaft, Train
from ...graph.bad_input import InputError
from ...graph.findings import Code, Finding, error, figures, listed, warning
from ...graph.phasing import planet_places
from ...graph.shafts import numbered
from ..draft import Repeat

ANGLE_TOLERANCE = 0.011
"""The amount by which a given planet angle may be rounded, degrees."""

FARTHEST_MOVE = 5.0
"""How far identical stepped planets may move from equal spacing before being clocked, degrees."""


@dataclass(frozen=True, kw_only=True)
class Spacing:
    """The angles of the copies of planet shafts that are repeated together."""

    shafts: tuple[str, ...]
    angles: tuple[float, ...]
    staggered: bool = False
    findings: tuple[Finding, ...] = ()

    @property
    def least_angle(self) -> float | None:
        """The least angle between neighboring planets in one plane, radians."""
        if len(self.angles) < 2 or self.staggered:
            return None
        around = np.sort(np.mod(self.angles, 360))
        return float(np.radians(np.min(np.diff(around, append=around[0] + 360))))


def _nearest(wishes: Sequence[float], places: int) -> tuple[float, ...]:
    if not places:
        return tuple(wishes)
    step, first = 360 / places, wishes[0]
    # Halves round the same way on opposite sides, which keeps an even number of planets balanced.
    return tuple(
        float(first + np.floor((wish - first) / step + 0.5 + 1e-9) * step) for wish in wishes
    )


def _degrees(angles: Sequence[float]) -> str:
    return listed(f"{round(angle, 3):g}°" for angle in angles)


def space(train: Train, shafts: Sequence[str], repeat: Repeat) -> Spacing:
    """Space planets equally, or as the user gave; else at the nearest angles where teeth fit."""
    wishes = repeat.angles or tuple(360 * index / repeat.count for index in range(repeat.count))
    exact = repeat.equal or repeat.angles is not None
    if repeat.count > 1 and train.carriers & set(shafts):
        message = f"planets: {listed(shafts)} cannot be repeated, since it carries planets itself."
        raise InputError(message, "planets")

    def miss(places: int) -> float:
        return float(np.max(np.abs(np.subtract(_nearest(wishes, places), wishes))))

    places = planet_places(train, shafts)
    clocked = planet_places(train, shafts, clock=True)
    allowed = ANGLE_TOLERANCE if exact or repeat.identical is False else FARTHEST_MOVE
    if not repeat.identical and miss(places) > allowed and miss(clocked) < miss(places):
        places = clocked
    angles = _nearest(wishes, places)
    spacing = Spacing(shafts=tuple(shafts), angles=angles, staggered=repeat.staggered)
    if miss(places) <= (ANGLE_TOLERANCE if repeat.angles else 1e-9):
        return spacing
    if repeat.angles or places < repeat.count:
        spacing = replace(spacing, angles=wishes)
    finding = _misfit(train, shafts, repeat, places, angles, miss(places))
    return replace(spacing, findings=(finding,))


def _misfit(
    train: Train,
    shafts: Sequence[str],
    repeat: Repeat,
    places: int,
    nearest: Sequence[float],
    miss: float,
) -> Finding:
    """Report planets that fit at only so many `places`, the `nearest` up to `miss` degrees off."""
    fits = f"Planets fit only at multiples of 360°/{places}"
    if places < repeat.count:
        central = {
            f"{gear.name} ({gear.teeth})": None
            for mates in map(train.mates, train.meshes)
            for gear, mate in (mates, mates[::-1])
            if mate.shaft in shafts and gear.shaft not in shafts
        }
        message = (
            f"The teeth of {listed(central)} line up for a planet at only {places} "
            f"place{'s' * (places > 1)} around the carrier, too few for {repeat.count} planets."
        )
        code = Code.PLANET_ANGLES if repeat.angles else Code.UNEQUAL_SPACING
        return error(code, message, *shafts, value=places, limit=repeat.count)
    if repeat.angles:
        message = (
            f"{fits} from the first; one is {figures(miss, ANGLE_TOLERANCE)[0]}° off. The nearest "
            f"angles are {_degrees(nearest)}."
        )
        return error(Code.PLANET_ANGLES, message, *shafts, value=miss, limit=ANGLE_TOLERANCE)
    message = f"{fits}, and {places} does not divide by {repeat.count}."
    if repeat.equal:
        return error(Code.UNEQUAL_SPACING, message, *shafts, value=miss, limit=0)
    unbalance = abs(np.sum(np.exp(1j * np.radians(nearest))))
    message += (
        f" They stand at {_degrees(nearest)}, which leaves {unbalance:.1%} of one planet's force "
        "and mass unbalanced."
    )
    return warning(Code.UNEQUAL_SPACING, message, *shafts, value=unbalance, limit=0)


def repeated(train: Train, spacing: Spacing) -> Train:
    """Return the train with a numbered copy of the planets, and their meshes, at each angle."""
    copies = list(enumerate(spacing.angles, 1))

    def shaft_copy(shaft: Shaft, number: int, angle: float) -> Shaft:
        place = complex(*shaft.position) * np.exp(1j * np.radians(angle))
        azimuth = shaft.azimuth + angle if shaft.tilt else 0.0
        name, position = numbered(shaft.name, number), (float(place.real), float(place.imag))
        return replace(shaft, name=name, position=position, azimuth=azimuth)

    def gear_copy(gear: MountedGear, number: int) -> MountedGear:
        spans = gear.spans[number - 1 : number] if spacing.staggered else gear.spans
        name, shaft = numbered(gear.name, number), numbered(gear.shaft, number)
        return replace(gear, name=name, shaft=shaft, spans=spans)

    shafts, gears, meshes = [], [], []
    moving = {name for name, gear in train.gears.items() if gear.shaft in spacing.shafts}
    for name, shaft in train.shafts.items():
        if shaft.carrier in spacing.shafts:
            shaft = replace(shaft, carrier=numbered(shaft.carrier, 1))
        if name in spacing.shafts:
            shafts += [shaft_copy(shaft, *copy) for copy in copies]
        else:
            shafts.append(shaft)
    for name, gear in train.gears.items():
        gears += [gear_copy(gear, number) for number, _ in copies] if name in moving else [gear]
    for mesh in train.meshes:
        for number, _ in copies if moving & set(mesh.gears) else copies[:1]:
            first, second = (
                numbered(name, number) if name in moving else name for name in mesh.gears
            )
            carrier = numbered(mesh.carrier, 1) if mesh.carrier in spacing.shafts else mesh.carrier
            meshes.append(replace(mesh, gears=(first, second), carrier=carrier))
    for entries in (shafts, gears):
        names = [entry.name for entry in entries]
        if len(set(names)) < len(names):
            taken = max(names, key=names.count)
            message = f"The name {taken!r} is taken by a repeated planet; choose another."
            raise InputError(message, "gears")
    return replace(
        train,
        shafts={shaft.name: shaft for shaft in shafts},
        gears={gear.name: gear for gear in gears},
        meshes=tuple(meshes),
        notes=train.notes + spacing.findings,
    )
