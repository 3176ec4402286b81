"""Teeth that meet teeth as they are placed, and whether any turning would mend it."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from ...graph.findings import Code, Finding, error, listed
from ...graph.linear import triangulate
from ..measuring.gears import Measured
from .drive import mesh_terms
from .gauge import Rolling
from .meetings import Meeting

Rolled = Mapping[Meeting, Rolling]


def _open_loop(rolled: Rolled, shafts: Mapping[Measured, str]) -> tuple[float, list[Meeting]]:
    """Return the miss, in pitches, and the meshes of the worst loop that play cannot close."""
    rows: list[tuple[dict[Meeting | str, int], Fraction]] = [
        (dict([(meeting, 1), *mesh_terms(meeting.gears, shafts).items()]), Fraction(0))
        for meeting in rolled
    ]
    # Planets go first, which keeps each loop short.
    uses = Counter(shafts[gear] for meeting in rolled for gear in meeting.gears)
    loops: list[tuple[float, list[Meeting]]] = [(0.0, [])]
    for terms, _ in triangulate(rows, sorted(uses, key=uses.__getitem__))[1]:
        loop = {meeting: terms[meeting] for meeting in rolled if meeting in terms}
        off = sum(times * rolled[meeting].phase for meeting, times in loop.items())
        play = sum(
            abs(times) * (max(rolled[meeting].backlash[0], 0) / 2 + meeting.allowed) / meeting.pitch
            for meeting, times in loop.items()
        )
        if (miss := abs((off + 0.5) % 1 - 0.5)) > play:
            loops.append((miss, list(loop)))
    return max(loops, key=lambda each: each[0])


def _turning(rolled: Rolled, wrong: list[Meeting], worst: Meeting) -> str:
    """Return advice to turn the gear that is in phase in the fewest meshes, such as a planet."""
    right = [gear for each in rolled if each not in wrong for gear in each.gears]
    gear = min(worst.gears, key=lambda each: (each.row.is_rack, right.count(each)))
    turn = 360 * rolled[worst].phase / gear.row.teeth * (1 if gear is worst.first else worst.sign)
    others = " and the others to suit" * any(gear not in each.gears for each in wrong)
    return (
        f"Loose, they do go together; printed in place they would fuse. Turn {gear.name} by "
        f"{turn:+.2f}°{others}, or save the design and build that."
    )


def phase_findings(rolled: Rolled, shafts: Mapping[Measured, str]) -> list[Finding]:
    """Return an error if meshes are out of phase. `rolled` has only those that turn in phase."""
    wrong = [meeting for meeting, rolling in rolled.items() if rolling.gap < -meeting.allowed]
    if not wrong:
        return []
    worst = max(wrong, key=lambda each: abs(rolled[each].phase))
    phase, gap = rolled[worst].phase, rolled[worst].gap
    message = (
        f"{listed(worst.names)} jam as they are placed: they stand {abs(phase):.2f} of a tooth out "
        f"of phase, and overlap by {-gap:.3f} mm."
    )
    message += f" In all, {len(wrong)} meshes do." * bool(wrong[1:])
    (miss, loop), remedy = _open_loop(rolled, shafts), _turning(rolled, wrong, worst)
    if loop:
        around = listed(dict.fromkeys(name for meeting in loop for name in meeting.names))
        message += (
            f" No turning mends it: the loop through {around} misses closing by {miss:.2f} of a "
            "tooth."
        )
        remedy = (
            "Move an axis or change a tooth count. Planets find their places in a saved design."
        )
    names = dict.fromkeys(name for meeting in wrong for name in meeting.names)
    return [error(Code.OUT_OF_PHASE, message, *names, value=phase, limit=0, remedy=remedy)]
