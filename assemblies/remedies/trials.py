"""Finding the nearest design that works, by trying changes to the one that does not."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice
from math import sin

from ..building import train_of
from ..checks.formulas.teeth import formula_findings
from ..checks.verdict import Verdict, judge
from ..designs.kinds import read_design
from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.findings import Change, Code, Finding, Severity, errors, errors_first
from ..graph.limits import certain_errors
from ..graph.motion import Motion
from ..graph.progress import Progress, silent
from ..layout.draft import Draft
from ..layout.placing.planets import Spacing
from ..layout.train import unsized_train
from ..model import Model
from .causes import with_parameters
from .changes import SPACING, around_gears, other_counts, within_gears
from .nearest import last_working

MOST_TRIES = 24
"""The most designs solved in full for one kind of change. Those ruled out by spacing are free."""

MOST_MEASURED = 6
"""The most designs measured for one kind of change, since each can take seconds."""

_NOT_THE_TEETH = (Code.ASSEMBLY, Code.MISFIT, Code.LEAST_GAP)
_NO_REMEDY = (Code.LOCKED, Code.NOT_BUILDABLE, Code.OVERHANG)


def _far_too_close(bare: Train, spacing: Spacing) -> bool:
    """Tell whether unshifted planets on a sun overlap by more than modest shifts would mend."""
    for first, second in (bare.mates(mesh) for mesh in bare.meshes if mesh.parallel):
        is_on_sun = second.shaft in spacing.shafts and first.shaft not in spacing.shafts
        if spacing.least_angle and is_on_sun:
            sun, planet = first.toothing, second.toothing
            chord = 2 * (sun.pitch_radius + planet.pitch_radius) * sin(spacing.least_angle / 2)
            if 2 * planet.tip_radius - chord > planet.module:
                return True
    return False


def _ratio(train: Train) -> Fraction | None:
    return Motion(train, train.states[0]).ratio


def _working(given: Train, changes: Iterator[Change], finding: Finding) -> Iterator[Change]:
    """Yield the changes that work: first those that bring no warning, then the rest."""
    tries, doubtful, measured, meant = 0, [], count(), _ratio(given)

    def passes(train: Train) -> bool:
        """Tell whether the train passes the whole check, as the remedy for an error must."""
        if finding.severity is not Severity.ERROR:
            return True
        try:
            return next(measured) < MOST_MEASURED and judge(Model(train)).ok
        except InputError:
            return False

    for change in {change.text: change for change in islice(changes, 400)}.values():
        try:
            design = read_design(change.keys)
            _, bare, spacings = unsized_train(design.draft(), design.settings())
            spaced = [found for spacing in spacings for found in spacing.findings]
            if errors(spaced) or (spaced and finding.severity is Severity.WARNING):
                continue
            if finding.code is Code.CROWDED and any(_far_too_close(bare, s) for s in spacings):
                continue
            if (tries := tries + 1) > MOST_TRIES:
                break
            findings = formula_findings(train := train_of(change.keys))
            if certain_errors(findings):
                continue
            if (ratio := _ratio(train)) and ratio != meant:
                change = change._replace(text=f"{change.text} (ratio {float(ratio):.4g})")
            if any(found.severity is not Severity.NOTE for found in findings):
                doubtful.append((bool(errors(findings)), change, train))
            elif passes(train):
                yield change
        except InputError:
            continue
    doubtful.sort(key=lambda entry: entry[0])
    yield from (change._replace(warns=True) for _, change, train in doubtful if passes(train))


def _with_remedy(train: Train, draft: Draft, findings: Sequence[Finding]) -> list[Finding]:
    """Return the findings, with tried remedies on the first error, or else on unequal spacing."""
    failures = [finding for finding in errors(findings) if finding.code not in _NO_REMEDY]
    wanting = failures or [finding for finding in findings if finding.code is Code.UNEQUAL_SPACING]
    # A change of keys would leave the user's own parts behind, and could not be tried with them.
    if not wanting or len(train.gears) > 100 or train.own_parts:
        return list(findings)
    finding = wanting[0]

    def working(changes: Iterator[Change], most: int) -> list[Change]:
        real = (change for change in changes if change.keys != train.given_keys)
        return list(islice(_working(train, real, finding), most))

    # Fewer planets cost strength, and a housing may fix a distance, so other ways are offered too.
    of_planets = finding.code in (*SPACING, Code.CROWDED)
    found = working(around_gears(train, draft, finding), 1)
    if not found or of_planets or finding.code is Code.CENTER_DISTANCE:
        found += working(within_gears(train, draft, finding), 1)
    if finding.code not in _NOT_THE_TEETH and (not found or of_planets):
        found += working(other_counts(train, draft, finding), 2)
    found += working((each for change in found for each in last_working(train, change)), 1)
    words = "; or ".join(change.text for change in found)
    tried = replace(finding, remedy=f"Tried and working: {words}.", changes=tuple(found))
    return [tried if found and other is finding else other for other in findings]


def first_findings(train: Train) -> list[Finding]:
    """Return what formulas find at once. Measuring may clear some errors, and find others."""
    design = read_design(train.given_keys)
    return errors_first(with_parameters(design, design.draft(), train, formula_findings(train)))


_verdicts: dict[Model, Verdict] = {}


def check(model: Model, progress: Progress = silent) -> Verdict:
    """Return the verdict on a train, errors first, with a remedy that was tried."""
    if model not in _verdicts:
        train, verdict = model.train, judge(model, progress)
        progress("Checked" if verdict.ok else "Trying remedies")
        findings = list(verdict)
        with suppress(InputError):  # a family that is not listed yet cannot be read back
            design = read_design(train.given_keys)
            draft = design.draft()
            findings = _with_remedy(train, draft, findings)
            findings = list(with_parameters(design, draft, train, findings))
        _verdicts.clear()  # one is enough for a check that is followed by an export
        _verdicts[model] = replace(verdict, findings=tuple(errors_first(findings)))
    return _verdicts[model]
