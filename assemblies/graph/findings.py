"""What epicycle has to say about a design, and the two errors that it raises."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from typing import Self, TypeAlias

KeyPath: TypeAlias = tuple[str | int, ...]
"""The way to one value in the keys of a design file."""


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


class Code(StrEnum):
    """The stable name of a kind of finding, with its meaning and the usual way out."""

    meaning: str
    advice: str

    def __new__(cls, name: str, meaning: str = "", advice: str = "") -> Self:
        code = str.__new__(cls, name)
        code._value_, code.meaning, code.advice = name, meaning, advice
        return code

    SIZE_CHOSEN = "size_chosen", "A size was left open and chosen.", "Give it to override."
    SHIFT_CHOSEN = "shift_chosen", "Profile shifts were chosen.", "Give the shifts to override."
    SHIFT_OPTIMIZED = "shift_optimized", "What `optimize` gained.", "Give the shifts to override."
    TIP_SHORTENED = (
        "tip_shortened",
        "A tip was cut back to clear its mate or stay blunt.",
        "Give tip_diameter to override.",
    )
    ROOT_TRIMMED = (
        "root_trimmed",
        "The root or its rounding was reduced to fit between the flanks.",
        "Give a smaller dedendum, root_radius or pressure_angle.",
    )
    ROOT_CHOSEN = (
        "root_chosen",
        "An open root was reshaped, since the standard one would not work.",
        "Give dedendum and root_radius to override.",
    )
    UNDERCUT = (
        "undercut",
        "The tool cuts into the foot of the involute.",
        "Use more teeth, more shift or a larger pressure_angle.",
    )
    POINTED_TIP = (
        "pointed_tip",
        "The flanks meet at or near the tip.",
        "Use less shift or a shorter tip.",
    )
    CLOSED_ROOT = (
        "closed_root",
        "The flanks meet above the root circle.",
        "Use a smaller dedendum or pressure_angle.",
    )
    WEAK_TOOTH = (
        "weak_tooth",
        "The undercut leaves little or nothing of the tooth.",
        "Use more teeth or more shift.",
    )
    NO_FLANK = (
        "no_flank",
        "No involute is left between root and tip.",
        "Use more teeth, or shifts and tips nearer to standard.",
    )
    CENTER_DISTANCE = (
        "center_distance",
        "Gears stand off the distance at which their shifts mesh.",
        "Leave a shift or center_distance open, or change a tooth count.",
    )
    WORKING_ANGLE = (
        "working_angle",
        "The base circles leave almost no line of action.",
        "Use tooth counts or a center_distance nearer to standard.",
    )
    CONTACT_RATIO = (
        "contact_ratio",
        "One tooth lets go before, or barely after, the next takes hold.",
        "Use more teeth, smaller shifts or longer tips.",
    )
    ROOT_CLEARANCE = (
        "root_clearance",
        "A tip comes too close to the mate's root.",
        "Shorten the tip or deepen the root.",
    )
    FILLET_INTERFERENCE = (
        "fillet_interference",
        "A tip digs into the mate's root fillet.",
        "Shorten the tip, or use a smaller root_radius.",
    )
    INVOLUTE_INTERFERENCE = (
        "involute_interference",
        "A ring's tip reaches inside a base circle.",
        "Shorten the ring's tip, or use more teeth.",
    )
    TROCHOID_INTERFERENCE = (
        "trochoid_interference",
        "Tips collide as the pinion leaves a ring's teeth.",
        "Use more ring shift or a larger tooth difference.",
    )
    TRIMMING_INTERFERENCE = (
        "trimming_interference",
        "The pinion cannot enter its ring radially.",
        "Slide it in along the axis.",
    )
    BACKLASH = (
        "backlash",
        "The play is nil, or is not what was asked for.",
        "Check backlash, and any shifts given with center_distance.",
    )
    UNEQUAL_SPACING = (
        "unequal_spacing",
        "The counts do not allow equally spaced planets.",
        "Change a tooth count or the number of planets.",
    )
    PLANET_ANGLES = (
        "planet_angles",
        "A planet does not fit at its angle.",
        "Use angles at which planets fit, or leave angles open.",
    )
    PLANETS_CLOCKED = (
        "planets_clocked",
        "Gears on one shaft are turned against each other to fit.",
        "Set identical_planets = true to move the planets instead.",
    )
    TIMING = (
        "timing",
        "Stepped planets go in at one angle each.",
        "Turn each timing mark as listed.",
    )
    POSITION_CHOSEN = (
        "position_chosen",
        "A gear was moved to where its loop of meshes closes.",
        "Ask for another of the positions that close.",
    )
    SHORT_RACK = (
        "short_rack",
        "A pinion stands at or beyond the end of its rack.",
        "Give the rack more teeth.",
    )
    OUT_OF_PHASE = (
        "out_of_phase",
        "A loop of meshes does not close: teeth meet teeth.",
        "Move an axis or change a tooth count.",
    )
    CROWDED = (
        "crowded",
        "Gears that do not mesh reach into each other.",
        "Use fewer or smaller planets, or move the gears apart.",
    )
    LOCKED = (
        "locked",
        "The input or the output cannot turn.",
        "Release a brake or clutch, or remove a mesh.",
    )
    UNDERDRIVEN = (
        "underdriven",
        "The inputs do not decide every speed.",
        "Hold, join or drive one more shaft.",
    )
    CIRCULATING_POWER = (
        "circulating_power",
        "A branch carries more power than the input gives.",
        "Size that branch for it, and expect more loss.",
    )
    SELF_LOCKING = (
        "self_locking",
        "The output cannot drive the input.",
        'To back-drive it, lower the ratio or set optimize = "efficiency".',
    )
    UNSOUND_TEETH = (
        "unsound_teeth",
        "Forces and efficiency rest on gears that could not be built.",
        "Run check for the cause, or give mesh_efficiency.",
    )
    NOT_BUILDABLE = (
        "not_buildable",
        "The train can be analyzed, but has no solids.",
        "Build bevel gears as bevel_pair or differential; worms are for analysis only.",
    )
    COLLISION = (
        "collision",
        "Measured: two parts overlap, at rest or in motion.",
        "Move or shrink one of the two.",
    )
    LOST_CONTACT = (
        "lost_contact",
        "Measured: a mesh does not drive through its whole cycle.",
        "Bring the gears closer, or lengthen their teeth.",
    )
    OPEN_MESH = (
        "open_mesh",
        "Measured: a part's triangles do not enclose a solid.",
        "Use proportions nearer to standard.",
    )
    MISFIT = (
        "misfit",
        "A shaft does not fit its hole, or hardly reaches into it.",
        "Leave the bore or the pin open, or give sizes that match.",
    )
    NO_HOUSING = (
        "no_housing",
        "The train gets carriers, but no housing.",
        "A housing needs a sun or eccentric in, one output, and a held ring in every stage.",
    )
    THIN_WALL = (
        "thin_wall",
        "Little or no material is left beside a hole.",
        "Use a smaller hole or a larger part.",
    )
    THIN_TIP = (
        "thin_tip",
        "A tip is thinner than the printer's line.",
        "Use a larger module or a finer nozzle.",
    )
    OVERHANG = (
        "overhang",
        "Teeth lean more than a printer manages, or a part would start in the air.",
        "Use a smaller helix.",
    )
    LEAST_GAP = (
        "least_gap",
        "Measured: the least gap in a set printed in place.",
        "Raise backlash and root_clearance if the print fuses.",
    )
    ASSEMBLY = (
        "assembly",
        "Parts cannot slide or screw into place in any order.",
        "Set split_ring = true, or print_in_place = true.",
    )
    SCREW_IN = (
        "screw_in",
        "A stepped planet's two helices have different leads.",
        "Follow the assembly order, or give each step a helix of the same lead.",
    )
    OFF_BED = (
        "off_bed",
        "A part is larger than the printer's bed.",
        "Give your printer's bed, or use a smaller module.",
    )
    OVERLOAD = (
        "overload",
        "A safety factor is below its least value.",
        "Use a larger module or width, a stronger material or less torque.",
    )


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One statement about a design. `value` and `limit` share the unit named in `message`."""

    code: Code
    severity: Severity
    message: str
    value: float | None = None
    limit: float | None = None
    remedy: str = ""
    subjects: tuple[str, ...] = ()
    """The gears, shafts or parts concerned."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "remedy", self.remedy or self.code.advice)
        for name in ("value", "limit"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, float(getattr(self, name)))

    def __str__(self) -> str:
        return f"{self.severity} [{self.code}]: {self.message} {self.remedy}"


def note(code: Code, message: str, *subjects: str, value: float | None = None) -> Finding:
    return Finding(
        code=code, severity=Severity.NOTE, message=message, subjects=subjects, value=value
    )


def errors(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


class InputError(ValueError):
    """The input does not describe a design. The message names the parameter."""


class DesignError(Exception):
    """The design cannot go together and turn; `findings` say why, and what would."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that helps with a name that is not among `known`."""
    names = list(known)
    if close := get_close_matches(word, names, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {', '.join(names[:16])}{' ...' if len(names) > 16 else ''}."


def listed(names: Iterable[str]) -> str:
    """Names as running text: "a, b and c"."""
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def figures(value: float, limit: float, decimals: int = 3) -> tuple[str, str]:
    """Both with so many `decimals`, or with as many as it takes to tell them apart."""
    enough = (count for count in range(decimals, 13) if round(value, count) != round(limit, count))
    decimals = next(enough, decimals)
    first, second = (f"{round(each, decimals) + 0.0:.{decimals}f}" for each in (value, limit))
    return first, second
