"""Lost motion at the output, by virtual work: a play adds its width times the force across it, over
the output's torque."""

from collections.abc import Iterator
from math import degrees
from typing import NamedTuple

from ..catalog.bearing_ratings import clearance
from ..catalog.bearings import bearing_size
from ..catalog.bore_shapes import shape_of
from ..graph import Train
from ..hardware.links import BoltCircle, Hub, Link, OutputPins, Pin
from .accuracy import backlash_spread
from .balance.loads import Loads
from .balance.pins import rider_loads


class Play(NamedTuple):
    """A clearance as drawn and at both ends of its tolerance, mm, and the force across it, N."""

    force: float
    drawn: float
    least: float
    most: float


def _play(force: float, gap: float, error: float) -> Play:
    return Play(force, gap, max(round(gap - error, 12), 0.0), gap + error)


def _tooth_plays(loads: Loads) -> Iterator[Play]:
    train, spreads = loads.material_map.train, dict[tuple[str, str], tuple[float, float]]()
    for mesh, (_, torque) in loads.flow.torques.items():
        if (group := train.group(mesh)) not in spreads:
            spreads[group] = backlash_spread(train, mesh)
        force = 1000 * abs(torque) / train.geometry(mesh).play_radius
        yield Play(force, *(max(round(gap, 12), 0.0) for gap in (mesh.backlash, *spreads[group])))


def _support_plays(loads: Loads, error: float) -> Iterator[Play]:
    for shaft, reactions in loads.reactions.items():
        for support, *_, force in reactions:
            if support.bearing:
                yield _play(abs(force), clearance(bearing_size(support.bearing)), 0.0)
            else:
                yield _play(abs(force), support.gap, error)
        yield _play(abs(loads.thrust(shaft)), max(r.support.end_play for r in reactions), 0.0)


def _joint_plays(link: Link, loads: Loads, error: float) -> Iterator[Play]:
    """Yield a joint's play: one size error for a sliding fit, and none for a press fit."""
    if isinstance(link, Hub) and not link.screw and (face := shape_of(link.section).driving_face):
        yield _play(loads.torque(link.torque) / face.lever, error, error)
    elif isinstance(link, BoltCircle) and link.is_loose:
        yield _play(loads.torque(link.torque) / max(link.radii), error, error)
    elif isinstance(link, Pin) and link.lower:
        yield _play(abs(sum(load.force for load in rider_loads(link, loads))) / 2, error, error)
    elif isinstance(link, OutputPins):
        torque = sum(abs(loads.flow.amounts[link.shaft, disc]) for disc in link.discs)
        yield _play(1000 * torque / link.radius, link.gap, error)


def at_output(train: Train, output: str, radians: float) -> float:
    """Convert the output's rotation to arcminutes, or to mm for a rack."""
    return radians * (train.shafts[output].slide_radius or 60 * degrees(1.0))


def lost_motion(ideal: Loads, output: str) -> tuple[float, float, float]:
    """Return the drawn, least and most lost motion at the output, arcminutes (mm for a rack)."""
    train, error = ideal.material_map.train, ideal.material_map.train.allowances.size_error
    plays = [*_tooth_plays(ideal), *_support_plays(ideal, error)]
    for link in ideal.material_map.links:
        plays += _joint_plays(link, ideal, error)
    torque = 1000 * abs(ideal.flow.ports[output])
    drawn, least, most = (
        at_output(train, output, sum(play.force * play[which] for play in plays) / torque)
        for which in (1, 2, 3)
    )
    return drawn, least, most
