"""Where each axis stands in its carrier, from the center distances of the meshes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import cos, radians

import numpy as np

from epicycle.profiles.involute import leg

from ...graph import FRAME, MountedGear, Shaft, Train
from ..scheme import ORIGIN, Scheme


def given_positions(scheme: Scheme, carrier: str) -> dict[str, complex]:
    known = {ORIGIN: 0j}
    for name, shaft in scheme.shafts.items():
        if shaft.carrier == carrier and shaft.position is not None:
            known[scheme.axis(name, carrier)] = complex(*shaft.position)
    return known


def unplaced(scheme: Scheme, gears: Iterable[MountedGear]) -> dict[str, Shaft]:
    """Return every shaft at its carrier's origin, with the direction that its axis is to have."""
    shafts, datums = {}, {gear.shaft: gear.datum for gear in gears}
    for name, draft in scheme.shafts.items():
        shaft = Shaft(name=name, group=name, carrier=draft.carrier, tilt=draft.tilt)
        if radius := datums.get(name):  # from its far axis, it faces back toward the gears
            shaft = replace(shaft, slide_radius=radius, azimuth=(draft.direction or 0.0) + 180)
        shafts[name] = shaft
    return shafts


def placed(scheme: Scheme, train: Train, distances: Sequence[float | None]) -> Train:
    """Return the train with each axis placed. `distances` has one per mesh, None for crossed axes.

    A distance that cannot be kept is left for the check to find.
    """
    shafts = dict(train.shafts)
    racks = set(filter(train.slides, shafts))
    for carrier in dict.fromkeys(shaft.carrier for shaft in scheme.shafts.values()):
        carried = (name for name, shaft in scheme.shafts.items() if shaft.carrier == carrier)
        riders = {name: scheme.axis(name, carrier) for name in carried}
        apart: dict[str, dict[str, float]] = {axis: {} for axis in (ORIGIN, *riders.values())}
        for mesh, distance in zip(scheme.meshes, distances, strict=True):
            if mesh.carrier == carrier and distance is not None:
                first, second = scheme.axes(mesh)
                apart[first][second] = apart[second][first] = distance
        directions = {
            axis: scheme.shafts[name].direction
            for name, axis in riders.items()
            if scheme.shafts[name].direction is not None
        }
        known = given_positions(scheme, carrier)
        while waiting := [axis for axis in apart if axis not in known]:
            axis = max(
                waiting, key=lambda at: (len(apart[at].keys() & known.keys()), at not in racks)
            )
            neighbors = [other for other in apart[axis] if other in known]
            anchors = [(known[other], apart[axis][other]) for other in neighbors]
            taken = [place for other, place in known.items() if carrier != FRAME or other != ORIGIN]
            direction = directions.get(axis)
            if rack := next((other for other in neighbors if other in racks), None):
                # Further pinions stand in a row along the rack, on alternate sides of the first.
                count = len(apart[rack].keys() & known.keys())
                along = _room_on(scheme, rack) * ((count + 1) // 2) * (-1) ** count
                direction = (directions[rack] or 0.0) + 180 + np.degrees(along / apart[axis][rack])
            if axis in racks and not anchors:
                # Its pitch line goes through the origin, not its axis.
                anchors, direction = [(0j, shafts[axis].slide_radius)], shafts[axis].azimuth - 180
            known[axis] = _place(anchors, taken, direction)
        for name, axis in riders.items():
            shafts[name] = replace(shafts[name], position=(known[axis].real, known[axis].imag))
    return replace(train, shafts=shafts)


def _room_on(scheme: Scheme, rack: str) -> float:
    """Return a distance along a rack at which any two of its pinions clear each other, mm."""
    pinions = [a for a, b in map(scheme.mates, scheme.meshes) if b.shaft == rack]
    return max((g.teeth / cos(radians(g.helix or 0)) + 4) * (g.module or 1.0) for g in pinions)


def _place(
    anchors: Sequence[tuple[complex, float]], taken: Sequence[complex], direction: float | None
) -> complex:
    """Return a point at the given distances from one or two anchors, with room around it."""
    if not anchors:
        return 0j
    (start, reach), *others = anchors
    if not others or others[0][0] == start:
        if direction is not None:
            return complex(start + reach * np.exp(1j * np.radians(direction)))
        options = [start + reach * turn for turn in (1, 1j, -1, -1j)]
        clear = (at for at in options if all(abs(at - other) > 0.999 * reach for other in taken))
        return next(clear, options[0])
    end, other_reach = others[0]
    base = abs(end - start)
    along = np.clip((reach**2 - other_reach**2 + base**2) / (2 * base), -reach, reach)
    across = leg(reach, along)
    options = [start + (end - start) / base * complex(along, side * across) for side in (1, -1)]
    if direction is not None:
        turn_back = np.exp(-1j * np.radians(direction))
        return complex(max(options, key=lambda at: ((at - start) * turn_back).real))
    return complex(max(options, key=lambda at: round(min(abs(at - other) for other in taken), 6)))
