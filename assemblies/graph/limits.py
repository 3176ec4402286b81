"""What makes a gear and a pair sound. Choosing shifts and judging a design both read it here."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epicycle.profiles import Gear, Pair
from epicycle.profiles.involute import Real, where
from epicycle.profiles.roots import corner_gap

from .findings import Code, Finding, against, error, errors, listed, warning

TOLERATED_UNDERCUT = 0.17
"""The shift that may be missing: the usual practical limit, which admits 14 teeth at 20°."""

USEFUL_OVERLAP = 0.4
"""How much of the overlap ratio stands in for transverse contact in a sound pair."""

LEAST_TRANSVERSE_CONTACT = 0.1
"""The transverse contact ratio under which no overlap helps: the flanks meet along an edge."""

DISTANCE_TOLERANCE = 2e-3
"""The tolerance on a center distance, in modules: enough for shifts rounded to three decimals."""

NO_PLAY = 0.002
"""Backlash within this many modules of zero counts as none; below that the teeth overlap."""

LOST_PLAY = 0.4
"""Teeth have lost contact if their play ever exceeds the expected by this many modules."""

GRAZED_FILLET = 0.02
"""The roll past the involute within which a tip still follows the fillet, in modules."""

SHIFT_SLACK = 0.003
"""The extra shift that keeps a chosen shift just clear of a warning."""

CORNER_SHARE = 0.3
"""The share of the backlash that a tip's corner keeps from a fillet. Flanks keep a half."""

GAP_MARGIN = 1.04
"""The factor on a least gap that allows for the triangles' tolerance."""

PREFERRED_NEIGHBOR_GAP = 0.15
"""The preferred gap between the tips of gears that do not mesh, in modules."""

LEFT_TO_MEASURE = frozenset(
    {
        Code.WORKING_ANGLE,
        Code.ROOT_CLEARANCE,
        Code.FILLET_INTERFERENCE,
        Code.INVOLUTE_INTERFERENCE,
        Code.TROCHOID_INTERFERENCE,
        Code.PLANET_ANGLES,
        Code.OUT_OF_PHASE,
    }
)
"""The codes whose formulas ignore backlash, and so only suspect a jam. Measuring decides."""


class Limit(NamedTuple):
    """Open values are chosen to keep `value` at `least`, and at `preferred` if they can.

    Under `preferred` it is worth a warning, and under `bound` it is an error.
    """

    code: Code
    what: str
    value: Real
    least: Real
    preferred: Real
    unit: str = ""
    scale: Real = 1.0
    """The shortfall that counts as one when limits are summed, in the value's unit."""
    fatal: Real = None
    """Where gears still work under `least`, the value at which they no longer do."""
    remedy: str = ""
    parameters: tuple[str, ...] = ()
    """The parameters to change. They and `remedy`, if given, replace those of the code."""

    @property
    def bound(self) -> Real:
        return self.least if self.fatal is None else self.fatal

    @property
    def fails(self) -> bool:
        return not self.value >= self.bound - 1e-9 * self.scale


def length_limit(
    code: Code,
    what: str,
    value: Real,
    least: float,
    preferred: float,
    module: Real,
    fatal: float | None = None,
) -> Limit:
    bound = None if fatal is None else fatal * module
    return Limit(code, what, value, least * module, preferred * module, " mm", module, bound)


def gear_limits(gear: Gear) -> list[Limit]:
    module = gear.module
    flank = gear.sign * (gear.tip_radius - gear.form_radius)
    if gear.internal:  # a fillet centered inside the base circle touches no involute
        center = gear.root_radius - gear.fillet_radius - gear.base_radius
        flank = where(center < 0, np.minimum(center, flank), flank)
    limits = [
        length_limit(Code.NO_FLANK, "height of the involute", flank, 0.1, 0.1, module, fatal=0.01),
        length_limit(Code.POINTED_TIP, "tip thickness", gear.tip_thickness, 0.01, 0.19, module),
        length_limit(Code.CLOSED_ROOT, "root width", gear.root_width, 0.02, 0.02, module),
    ]
    if gear.internal:
        outside = gear.tip_radius - gear.base_radius
        what = "height of the tip above the base circle"
        tip = length_limit(Code.INVOLUTE_INTERFERENCE, what, outside, 0, 0, module, fatal=-np.inf)
        return [*limits, tip]
    free_of_undercut = gear.shift + gear.undercut - TOLERATED_UNDERCUT
    return [
        *limits,
        length_limit(Code.WEAK_TOOTH, "root radius", gear.root_radius, 0.25, 0.25, module),
        length_limit(Code.WEAK_TOOTH, "least tooth thickness", gear.waist, 0.1, 0.5, module),
        Limit(Code.UNDERCUT, "shift", gear.shift, -np.inf, free_of_undercut),
    ]


def least_shift(gear: Gear) -> float:
    """Return the least shift, zero or more, that spares an external gear an undercut warning."""
    return round(max(float(gear.shift + gear.undercut) - TOLERATED_UNDERCUT + SHIFT_SLACK, 0.0), 4)


def contact_limit(pair: Pair, run: float) -> Limit:
    """Return the limit on the contact ratio. With helical teeth, the total must reach 1."""
    overlap = pair.overlap_ratio(run)
    useful = min(overlap, USEFUL_OVERLAP)
    what = f"transverse contact ratio, beside an overlap ratio of {overlap:.3f},"
    what = what if overlap else "contact ratio"
    least, preferred = 1.0 - useful, 1.2 - useful
    fatal = max(1.0 - overlap, LEAST_TRANSVERSE_CONTACT)
    return Limit(Code.CONTACT_RATIO, what, pair.contact_ratio, least, preferred, fatal=fatal)


def pair_limits(pair: Pair, run: float) -> list[Limit]:
    """Return the limits of a pair whose teeth keep one hand over the width `run`."""
    pinion, wheel, module = pair.pinion, pair.wheel, pair.pinion.module
    bases = wheel.base_radius + wheel.sign * pinion.base_radius
    least, preferred = (bases / np.cos(np.radians(angle)) for angle in (4, 9))
    clearance, margin = np.minimum(*pair.root_clearances), np.minimum(*pair.fillet_margins)
    what = "center distance"
    limits = [Limit(Code.WORKING_ANGLE, what, pair.distance, least, preferred, " mm", module / 4)]
    if wheel.internal:
        gap = pair.trochoid_margin() * wheel.tip_radius
        what = "line of action left under the ring's tip"
        limits += [
            length_limit(Code.INVOLUTE_INTERFERENCE, what, pair.tip_rolls[0], -0.02, -0.02, module),
            length_limit(Code.TROCHOID_INTERFERENCE, "gap between passing tips", gap, 0, 0, module),
        ]
    what = "involute left under the mate's tip"
    grazed = -GRAZED_FILLET
    return [
        *limits,
        length_limit(Code.ROOT_CLEARANCE, "root clearance", clearance, 0.02, 0.09, module),
        length_limit(Code.FILLET_INTERFERENCE, what, margin, grazed, grazed, module),
        contact_limit(pair, run),
    ]


def corner_limit(pair: Pair) -> Limit:
    """Return the limit that keeps a tip's corner from clipping a fillet after contact ends."""
    mates, module = (pair.pinion, pair.wheel), pair.pinion.module
    gap = min(
        corner_gap(gear, mate, pair.distance)
        for gear, mate in (mates, mates[::-1])
        if not gear.internal
    )
    # Without play the corner grazes the foot of the flank, as it is meant to.
    least = float(np.interp(pair.backlash / module, (0.0, 0.008), (-0.01, 0.0)))
    what = "gap between a tip's corner and the mate's fillet"
    return length_limit(Code.FILLET_INTERFERENCE, what, gap, least, least, module)


def passing_corner(limits: list[Limit], pair: Pair) -> list[Limit]:
    """Return `limits`, eased so that a ring's tip may leave the pinion's involute if its corner
    passes. Standard rings do that on any small pinion."""
    module = pair.pinion.module
    gap = np.minimum(corner_gap(pair.pinion, pair.wheel, pair.distance), module)
    least = CORNER_SHARE * pair.backlash / pair.pitch_scale - 2e-3 * module
    kept = (
        limit._replace(value=pair.fillet_margins[1])
        if limit.code is Code.FILLET_INTERFERENCE
        else limit
        for limit in limits
        if limit.code is not Code.INVOLUTE_INTERFERENCE
    )
    return [*kept, Limit(Code.FILLET_INTERFERENCE, "corner gap", gap, least, least, " mm", module)]


def neighbor_limit(gap: Real, module: Real) -> Limit:
    what = "gap between the tip circles"
    return length_limit(Code.CROWDED, what, gap, 0.02, PREFERRED_NEIGHBOR_GAP, module, fatal=1e-3)


def nozzle_limit(tip_thickness: Real, nozzle: float) -> Limit:
    what = "tip thickness, against the nozzle,"
    return Limit(Code.THIN_TIP, what, tip_thickness, -np.inf, nozzle, " mm")


def shortfalls(limits: list[Limit], slack: float = 0.0) -> tuple[Real, Real]:
    """Return the total shortfall from the least values, and that from the preferred ones."""
    if not np.isfinite(sum(limit.value for limit in limits)).all():  # rare, and slow to mend
        limits = [limit._replace(value=np.nan_to_num(limit.value, nan=-1e3)) for limit in limits]
    hard: Real = 0.0
    soft: Real = 0.0
    for limit in limits:
        hard = hard + np.maximum((limit.least - limit.value) / limit.scale, 0.0)
        if np.count_nonzero(limit.preferred != limit.least):
            soft = soft + np.maximum((limit.preferred - limit.value) / limit.scale + slack, 0.0)
    return hard, soft


def has_outline(gear: Gear) -> bool:
    """Whether the gear's teeth exist, so that they can be drawn."""
    with np.errstate(all="ignore"):
        return not any(limit.fails for limit in gear_limits(gear))


def findings_of(limits: Sequence[Limit], *subjects: str) -> Iterator[Finding]:
    for limit in limits:
        if limit.fails or limit.value < limit.preferred - 1e-6 * limit.scale:
            bound = limit.bound if limit.fails else limit.preferred
            shown, least = against(limit.value, bound)
            verb = "must" if limit.fails and limit.code not in LEFT_TO_MEASURE else "should"
            message = f"{listed(subjects)}: {limit.what} is {shown}{limit.unit}, and {verb} be at "
            message += f"least {least}{limit.unit}."
            say, value = error if limit.fails else warning, np.nan_to_num(limit.value)
            found = say(limit.code, message, *subjects, value=value, limit=bound)
            yield replace(found, remedy=limit.remedy, parameters=limit.parameters)


def certain_errors(findings: Sequence[Finding]) -> list[Finding]:
    """The errors that no measuring can clear."""
    return [finding for finding in errors(findings) if finding.code not in LEFT_TO_MEASURE]
