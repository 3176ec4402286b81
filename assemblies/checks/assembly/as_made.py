"""Do the gears still turn at the extremes of every joint's play and of the printer's size error?

A printer errs alike on all parts. If they come out fat, every fit is tight and the teeth lose
backlash. If they come out lean, the teeth gain backlash and every fit gains play. A joint that is
screwed tight may then hold two mates too close, and any joint lets them part.
"""

from collections.abc import Iterator

from ...graph import Mesh
from ...graph.findings import Code, Finding, error, listed, warning
from ...parts.part import Part
from ..measuring.meshing import stances
from ..measuring.rolling import roll
from .contacts import Contacts, PartPair
from .radial_play import Locator, RadialPlay

LEAST_DEPTH = 0.5
"""The least working depth, in modules. Teeth that engage less deeply skip."""


def as_made_findings(contacts: Contacts, radial_play: RadialPlay) -> Iterator[Finding]:
    train, size_error = contacts.train, contacts.train.allowances.size_error
    for mesh in train.distinct_meshes:
        mates = next(
            pair
            for pair, meshes in contacts.meshes.items()
            if mesh in meshes and mesh.gears[0] in pair[0].gears
        )
        if fault := _fault(contacts, radial_play, mesh, mates, 0.0):
            message = f"In the play of their joints, {listed(mesh.gears)} {fault[0]}."
            yield error(Code.AS_MADE, message, *mesh.gears, value=fault[1], limit=fault[2])
            continue
        if size_error and mesh.backlash < 2 * size_error - 1e-9:
            words = f"have {mesh.backlash:g} mm of backlash, and bind"
            fault = words, mesh.backlash, 2 * size_error
        elif size_error:
            fault = _fault(contacts, radial_play, mesh, mates, size_error)
        if fault:
            message = f"With sizes {size_error:g} mm off, {listed(mesh.gears)} {fault[0]}."
            yield warning(Code.AS_MADE, message, *mesh.gears, value=fault[1], limit=fault[2])


def _offsets(
    joints: dict[PartPair, Locator], mates: PartPair, error: float
) -> tuple[float, float] | None:
    """Return how far the joints can clamp two mates out of place, and how far they let them move,
    mm, along the tightest chain of joints between them. Return None if there is no chain."""
    links: dict[Part, list[tuple[Part, Locator]]] = {}
    for pair, link in joints.items():
        if set(pair) != set(mates):
            links.setdefault(pair[0], []).append((pair[1], link))
    ahead, done = {mates[0]: (0.0, 0.0)}, set[Part]()
    while ahead:
        here = min(ahead, key=ahead.__getitem__)
        free, running = ahead.pop(here)
        if here is mates[1]:
            return max(free - 2 * running, 0.0), free
        done.add(here)
        for there, link in links.get(here, ()):
            play = link.lean(error)
            if there not in done:
                found = free + play, running + play * link.runs
                ahead[there] = min(found, ahead.get(there, found))
    return None


def _fault(
    contacts: Contacts, radial_play: RadialPlay, mesh: Mesh, mates: PartPair, error: float
) -> tuple[str, float, float] | None:
    """Return the mesh's fault if printed sizes are `error` mm lean: its words, value and limit."""
    train = contacts.train
    # Planets center a member only where no joint locates it.
    chains = (_offsets(joints, mates, error) for joints in (radial_play.fitted, radial_play.links))
    held, free = next(filter(None, chains), (0.0, 0.0))
    geometry = train.geometry(mesh)
    depth = geometry.depth - free - error
    if depth < (least := LEAST_DEPTH * train.mates(mesh)[0].toothing.module) <= geometry.depth:
        return f"can part by {free:.2f} mm, and skip", float(depth), float(least)
    if not held or not mesh.parallel or not (both := stances(contacts.scene, mesh, *mates)):
        return None
    one, other = both
    line = (one.center - other.center) / abs(one.center - other.center)
    rolled = [roll(one._replace(center=one.center + side * held * line), other) for side in (1, -1)]
    play = min(float(each.free.sum(axis=0).min()) for each in rolled) + 2 * error
    if one.shape.rounded:  # pins stand all around, so no turning gets it clear
        play = min(each.gap for each in rolled) + error
    play = min(play, geometry.root_clearance + error - held)
    if play < -2 * train.tolerance:
        return f"can be held {held:.2f} mm off their distance, and jam", play, 0.0
    return None
