"""Finding the nearest design that works, by trying changes to the one that does not."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice
from math import sin

from ..designs.kinds import read_design
from ..findings import Code, Finding, InputError, Severity, errors
from ..finishing import train_of
from ..layout.planets import Spacing
from ..layout.train import skeleton
from ..model import Train
from .changes import SPACING, Change, around_gears, of_counts, of_gears
from .formulas import formula_findings
from .teeth import certain

MOST_TRIES = 24
"""Designs that are solved in full for one sort of change. Those that spacing rules out are free."""

MOST_MEASURED = 6
"""Of those, how many are measured, which can take seconds each."""

_NOT_THE_TEETH = (Code.ASSEMBLY, Code.MISFIT, Code.LEAST_GAP)


def _far_too_close(bare: Train, spacing: Spacing) -> bool:
    """Whether unshifted planets on a sun overlap by more than modest shifts would mend."""
    for first, second in map(bare.mates, bare.meshes):
        if (
            spacing.least_angle
            and second.shaft in spacing.shafts
            and first.shaft not in spacing.shafts
            and not first.bevel
        ):
            chord = (
                2
                * (first.gear.pitch_radius + second.gear.pitch_radius)
                * sin(spacing.least_angle / 2)
            )
            if 2 * second.gear.tip_radius - chord > second.gear.module:
                return True
    return False


def _working(
    changes: Iterator[Change], finding: Finding, passes: Callable[[Train], bool]
) -> Iterator[str]:
    """The changes that work: first those that bring no warning, then the rest."""
    tries, doubtful = 0, []
    for change in {change.text: change for change in islice(changes, 400)}.values():
        try:
            design = read_design(change.keys)
            _, bare, spacings = skeleton(design, design.draft())
            spaced = [found for spacing in spacings for found in spacing.findings]
            if errors(spaced) or (spaced and finding.severity is Severity.WARNING):
                continue
            if finding.code is Code.CROWDED and any(_far_too_close(bare, s) for s in spacings):
                continue
            if (tries := tries + 1) > MOST_TRIES:
                break
            findings = formula_findings(train := train_of(change.keys))
            if certain(findings):
                continue
            if any(found.severity is not Severity.NOTE for found in findings):
                doubtful.append((bool(errors(findings)), change.text, train))
            elif passes(train):
                yield change.text
        except InputError:
            continue
    doubtful.sort(key=lambda entry: entry[0])
    yield from (text for _, text, train in doubtful if passes(train))


def with_remedies(
    train: Train, findings: Sequence[Finding], passes: Callable[[Train], bool]
) -> list[Finding]:
    """The findings, the first error and some warnings among them with changes that were tried.

    `passes` is the rest of the check, which a change for an error must pass too.
    """
    failures = [
        finding
        for finding in errors(findings)
        if finding.code not in (Code.LOCKED, Code.NOT_BUILDABLE, Code.OVERHANG)
    ]
    wanting = (
        failures[:1]
        or [finding for finding in findings if finding.code is Code.UNEQUAL_SPACING][:1]
    )
    if not wanting or len(train.wheels) > 100:
        return list(findings)
    finding = wanting[0]

    def working(changes: Iterator[Change], most: int) -> list[str]:
        measured = count()

        def works(changed: Train) -> bool:
            return not failures or (next(measured) < MOST_MEASURED and passes(changed))

        return list(islice(_working(changes, finding, works), most))

    # Fewer planets keep every gear, but cost strength, so other ways are offered beside them.
    of_planets = finding.code in (*SPACING, Code.CROWDED)
    found = working(around_gears(train, finding), 1)
    if not found or of_planets:
        found += working(of_gears(train, finding), 1)
    if finding.code not in _NOT_THE_TEETH and (not found or of_planets):
        found += working(of_counts(train, finding), 2)
    tried = replace(finding, remedy=f"Tried and working: {'; or '.join(found)}.")
    return [tried if found and other is finding else other for other in findings]
