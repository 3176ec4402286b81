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
    beside = (w for w in train.wheels.values() if train.level(w.shaft) == train.level(lower.shaft))
    return not any(lower.top <= w.bottom and w.top <= upper.bottom for w in beside if w.parallel)


def _extent(wheel: MountedGear, fit: Allowances) -> tuple[float, float]:
    """Return the bottom and top of a gear's body, along its axis."""
    heights = (wheel.bottom, wheel.top) if wheel.planar else wheel.meridian(fit)[[0, -1], 1]
    return float(min(heights)), float(max(heights))


def _necks_join(train: Train, wheels: Sequence[MountedGear]) -> bool:
    """Whether a neck fits from each gear to the next, with no other gear on their axis."""
    spans, own = [_extent(wheel, train.fit) for wheel in wheels], train.shafts[wheels[0].shaft]
    if any(wheel.flipped for wheel in wheels) or any(a[1] >= b[0] for a, b in pairwise(spans)):
        return False
    coaxial = (
        name
        for name, shaft in train.shafts.items()
        if shaft.carrier == own.carrier and np.allclose(shaft.mount[:, 2:], own.mount[:, 2:])
    )
    others = (
        w
        for name in coaxial
        for w in train.wheels_on(name)
        if w not in wheels and not w.toothing.internal
    )
    return not any(spans[0][0] < sum(_extent(w, train.fit)) / 2 < spans[-1][1] for w in others)


def clusters(train: Train, shaft: str) -> list[list[MountedGear]]:
    """Return the shaft's external gears, grouped as they are made in one piece."""
    groups: list[list[MountedGear]] = []
    external = (wheel for wheel in train.wheels_on(shaft) if not wheel.toothing.internal)
    for wheel in sorted(external, key=lambda wheel: _extent(wheel, train.fit)[0]):
        joined = [*groups[-1], wheel] if groups else []
        are_steps = all(each.parallel for each in joined)
        if joined and (
            _steps_join(train, *joined[-2:]) if are_steps else _necks_join(train, joined)
        ):
            groups[-1] = joined
        else:
            groups.append([wheel])
    return groups


def role_of(train: Train, shaft: str) -> str:
    if train.shafts[shaft].carrier != FRAME and train.shafts[shaft].group != "sun":
        groups = list(
            dict.fromkeys(
                s.group for s in train.shafts.values() if s.carrier == train.shafts[shaft].carrier
            )
        )
        return (
            "second planet"
            if len(groups) == 2 and groups[1] == train.shafts[shaft].group
            else "planet"
        )
    central = [
        name
        for name, other in train.shafts.items()
        if other.carrier == FRAME and any(not w.toothing.internal for w in train.wheels_on(name))
    ]
    return ("sun", "second sun", "planet")[central.index(shaft) % 3] if shaft in central else "sun"


def gear_parts(
    train: Train, feet: dict[str, float] | None = None, only: Collection[str] | None = None
) -> list[Part]:
    """Return every external gear and rack, or `only` those on some shafts. The teeth of gears named
    in `feet` reach down to that height."""
    shafts = (shaft for shaft in train.shafts if only is None or shaft in only)
    pieces = [(shaft, wheels) for shaft in shafts for wheels in clusters(train, shaft)]

    def likeness(wheels: Sequence[MountedGear]) -> tuple[object, ...]:
        return tuple(
            (wheel.group, wheel.toothing, wheel.clocking, wheel.spans, wheel.mounting, wheel.finish)
            for wheel in wheels
        )

    parts, made = [], dict[object, Drawn]()
    for _, copies in groupby(pieces, key=lambda piece: train.shafts[piece[0]].group):
        group = list(copies)
        differ = len({tuple(wheel.clocking for wheel in wheels) for _, wheels in group}) > 1
        for number, (shaft, wheels) in enumerate(group, 1):
            first = wheels[0]
            timed = len(wheels) > 1 and train.shafts[shaft].carrier != FRAME
            key = (likeness(wheels), number if differ and timed else None)
            foot, location = (feet or {}).get(first.name), np.eye(4)
            with given_at(each for wheel in wheels for each in wheel.keys):
                if all(wheel.parallel for wheel in wheels) or (first.planar and len(wheels) == 1):
                    made[key] = made.get(key) or stepped_body(wheels, train, timed, key[1], foot)
                else:
                    made[key] = made.get(key) or necked_body(wheels, train, timed, key[1])
                    location = first.location if len(wheels) == 1 else location
            body, teeth, upside_down, webs = made[key]
            whole = len(wheels) == len(train.wheels_on(shaft)) > 1 and shaft not in train.wheels
            part = Part(
                name=shaft if whole else first.name,
                group=train.shafts[shaft].group if whole else first.group,
                shaft=shaft,
                body=body,
                role=role_of(train, shaft),
                location=location,
                wheels=dict(zip((wheel.name for wheel in wheels), teeth, strict=True)),
                upside_down=upside_down,
                webs=webs,
            )
            parts.append(part)
    return parts
