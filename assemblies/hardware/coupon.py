"""A small print that shows what allowances a printer needs."""

from epicycle.profiles.outline import rectangle

from ..parts.body import cylinder, hole, prism
from ..parts.engraving import engraved
from ..parts.part import Part
from ..parts.wall_body import WallBody

ROD = 5.0
ALLOWANCES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
"""The allowances to try on the diameter of a hole for the rod, mm."""
GAPS = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4)
"""The radial gaps to try around a peg that is printed in its hole, mm."""

_PITCH, _HEIGHT = 11.0, 4.0


def coupon_parts() -> list[Part]:
    """A plate with a row of holes and a row of pegs, each labeled in hundredths of a mm."""
    walls, pegs = [prism(rectangle(_PITCH * len(GAPS) + 2, 34.0), 0.0, _HEIGHT)], []
    for index, (allowance, gap) in enumerate(zip(ALLOWANCES, GAPS, strict=True)):
        x = _PITCH * (index - (len(GAPS) - 1) / 2)
        for y, diameter, label in ((4.5, ROD + allowance, allowance), (-4.5, ROD + 2 * gap, gap)):
            walls.append(hole(diameter, 0.0, _HEIGHT, (x, y)))
            center = complex(x, 2.65 * y)
            walls += engraved(round(100 * label), center, 1.2j, (_HEIGHT - 0.8, _HEIGHT))
        peg = WallBody((cylinder(ROD, 0.0, _HEIGHT + 3, (x, -4.5)),))
        pegs.append(Part(name=f"peg_{round(100 * gap)}", shaft="", body=peg, role="sun"))
    return [Part(name="plate", shaft="", body=WallBody(tuple(walls)), role="housing"), *pegs]
