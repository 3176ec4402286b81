"""External gears as parts: alone, or joined with their neighbors on a shaft."""

from collections.abc import Collection, Sequence
from itertools import groupby, pairwise

import numpy as np

from ..graph import FRAME, Allowances, MountedGear, Train
from ..graph.bad_input import given_at
from .gear_bodies import Drawn, necked_body, stepped_body
from .part import Part


def _steps_join(train: Train, lower: MountedGear, upper: MountedGear) -> bool:
    """Whether two gears on one shaft are neighbors, with no plane or carrier between them."""
    if lower.top > upper.bottom or train.slides(lower.shaft):
        return False
    if train.hardware and train.carriers and lower.stage != upper.stage:
        return False
    beside = (g for g in train.gears.values() if train.level(g.shaft) == train.level(lower.shaft))
    return not any(lower.top <= g.bottom and g.top <= upper.bottom for g in beside if g.parallel)


def _extent(gear: MountedGear, allowances: Allowances) -> tuple[float, float]:
    """Return the bottom and top of a gear's body, along its axis."""
    heights = (gear.bottom, gear.top) if gear.planar else gear.meridian(allowances)[[0, -1], 1]
    return float(min(heights)), float(max(heights))


def _necks_join(train: Train, gears: Sequence[MountedGear]) -> bool:
    """Whether a neck fits from each gear to the next, with no other gear on their axis."""
    spans, own = [_extent(gear, train.allowances) for gear in gears], train.shafts[gears[0].shaft]
    if any(gear.flipped for gear in gears) or any(a[1] >= b[0] for a, b in pairwise(spans)):
        return False
    coaxial = (
        name
        for name, shaft in train.shafts.items()
        if shaft.carrier == own.carrier and np.allclose(shaft.mount[:, 2:], own.mount[:, 2:])
    )
    on_axis = (gear for name in coaxial for gear in train.gears_on(name))
    others = (gear for gear in on_axis if gear not in gears and not gear.toothing.internal)
    middles = (sum(_extent(gear, train.allowances)) / 2 for gear in others)
    return not any(spans[0][0] < middle < spans[-1][1] for middle in middles)


def clusters(train: Train, shaft: str) -> list[list[MountedGear]]:
    """Return the shaft's external gears, grouped as they are made in one piece."""
    groups: list[list[MountedGear]] = []
    external = (gear for gear in train.gears_on(shaft) if not gear.toothing.internal)
    for gear in sorted(external, key=lambda gear: _extent(gear, train.allowances)[0]):
        joined = [*groups[-1], gear] if groups else []
        are_steps = all(each.parallel for each in joined)
        if joined and (
            _steps_join(train, *joined[-2:]) if are_steps else _necks_join(train, joined)
        ):
            groups[-1] = joined
        else:
            groups.append([gear])
    return groups


def role_of(train: Train, shaft: str) -> str:
    own = train.shafts[shaft]
    if own.carrier != FRAME and own.group != "sun":
        riders = (other for other in train.shafts.values() if other.carrier == own.carrier)
        groups = list(dict.fromkeys(rider.group for rider in riders))
        return "second planet" if len(groups) == 2 and groups[1] == own.group else "planet"
    central = [
        name
        for name, other in train.shafts.items()
        if other.carrier == FRAME and any(not g.toothing.internal for g in train.gears_on(name))
    ]
    return ("sun", "second sun", "planet")[central.index(shaft) % 3] if shaft in central else "sun"


def gear_parts(
    train: Train, feet: dict[str, float] | None = None, only: Collection[str] | None = None
) -> list[Part]:
    """Return every external gear and rack, or `only` those on some shafts. The teeth of gears named
    in `feet` reach down to that height."""
    shafts = (shaft for shaft in train.shafts if only is None or shaft in only)
    pieces = [(shaft, gears) for shaft in shafts for gears in clusters(train, shaft)]

    def likeness(gears: Sequence[MountedGear]) -> tuple[object, ...]:
        return tuple(
            (g.group, g.toothing, g.clocking, g.spans, g.mounting, g.modifications) for g in gears
        )

    parts, made = [], dict[object, Drawn]()
    for _, copies in groupby(pieces, key=lambda piece: train.shafts[piece[0]].group):
        group = list(copies)
        differ = len({tuple(gear.clocking for gear in gears) for _, gears in group}) > 1
        for number, (shaft, gears) in enumerate(group, 1):
            first = gears[0]
            timed = len(gears) > 1 and train.shafts[shaft].carrier != FRAME
            label = number if differ and timed else None
            key = likeness(gears), label
            foot, location = (feet or {}).get(first.name), np.eye(4)
            with given_at(each for gear in gears for each in gear.keys):
                if all(gear.parallel for gear in gears) or (first.planar and len(gears) == 1):
                    made[key] = made.get(key) or stepped_body(gears, train, timed, label, foot)
                else:
                    made[key] = made.get(key) or necked_body(gears, train, timed, label)
                    location = first.location if len(gears) == 1 else location
            body, teeth, upside_down, webs = made[key]
            whole = len(gears) == len(train.gears_on(shaft)) > 1 and shaft not in train.gears
            part = Part(
                name=shaft if whole else first.name,
                group=train.shafts[shaft].group if whole else first.group,
                shaft=shaft,
                body=body,
                role=role_of(train, shaft),
                location=location,
                gears=dict(zip((gear.name for gear in gears), teeth, strict=True)),
                upside_down=upside_down,
                webs=webs,
            )
            parts.append(part)
    return parts
