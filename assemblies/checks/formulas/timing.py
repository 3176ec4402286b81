"""Notes on how stepped planets have to be put in."""

from collections.abc import Iterator

import numpy as np

from ...graph import FRAME, Shaft, Train
from ...graph.findings import Code, Finding, listed, note


def _dot_angle(train: Train, shaft: Shaft) -> float:
    if shaft.tilt:
        return shaft.phase + shaft.roll
    outward = float(np.degrees(np.arctan2(*shaft.position[::-1])))
    return shaft.phase - (outward + train.shafts[shaft.carrier].phase)


def timing_notes(train: Train) -> Iterator[Finding]:
    """Yield notes on how to put in planets whose steps must stand at one angle."""
    groups: dict[str, list[str]] = {}
    for name, shaft in train.shafts.items():
        if shaft.carrier != FRAME and len(train.gears_on(name)) > 1:
            groups.setdefault(shaft.group, []).append(name)
    for group, names in groups.items():
        shafts = [train.shafts[name] for name in names]
        angles = listed(f"{s.name} {round(_dot_angle(train, s), 1) % 360:.1f}°" for s in shafts)
        seen, start = "+Z", "straight outward"
        if shafts[0].tilt:
            seen, start = "the +Z of each", "the carrier's -Z"
        alike = len({tuple(gear.clocking for gear in train.gears_on(name)) for name in names}) == 1
        likeness = "The planets are identical." if alike else "The planets differ and are numbered."
        if len(names) > 1 and not train.allowances.in_place:
            how = f"turn each one's dot counterclockwise from {start} by: {angles}"
            yield note(Code.TIMING, f"{likeness} Seen from {seen}, {how}.", *names)
        steps = train.gears_on(names[0])
        twists = [gear.toothing.twist for gear in steps if gear.parallel] or [0]
        if np.ptp(twists) > 1e-6 * np.max(np.abs(twists)) and not steps[0].herringbone:
            leads = listed(
                f"a lead of {2 * np.pi / abs(twist):.1f} mm" if twist else "straight teeth"
                for twist in twists
            )
            result = "it cannot screw in between gears that are both in place"
            yield note(Code.SCREW_IN, f"The steps of {group} have {leads}, so {result}.", group)
