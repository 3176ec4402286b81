"""Settling what formulas only suspect: it is an error where the measured parts collide."""

from collections.abc import Sequence
from dataclasses import replace

from ...graph.findings import Finding, Severity, errors
from ...graph.limits import LEFT_TO_MEASURE
from ...model import Model
from .clearance import collides, how_near
from .meshing import Clearance


def with_measured_gaps(
    model: Model, findings: Sequence[Finding], clearances: Sequence[Clearance]
) -> list[Finding]:
    """Add the measured gap to each suspected error, and make it a warning if the teeth clear."""
    suspects = [finding for finding in errors(findings) if finding.code in LEFT_TO_MEASURE]
    return [_with_measured_gap(model, f, clearances) if f in suspects else f for f in findings]


def _with_measured_gap(model: Model, finding: Finding, clearances: Sequence[Clearance]) -> Finding:
    def is_named(result: Clearance) -> bool:
        gears = model.train.mates(result.mesh) if result.mesh else ()
        names = {name for g in gears for name in model.train.names_of(g)}
        return bool(gears) and names >= set(finding.subjects)

    # A finding on several planets at once names no single mesh, and concerns them all.
    measured = list(filter(is_named, clearances)) or [r for r in clearances if r.mesh]
    least = min(measured, key=lambda result: result.gap, default=None)
    if least is None or not all(r.backlash and r.backlash[0] < float("inf") for r in measured):
        return finding
    if collides(model, least):
        return replace(finding, message=f"{finding.message} Measured, the teeth {how_near(least)}.")
    gap = max(least.gap, 0)
    message = f"{finding.message} Measured, the teeth pass with a gap of {gap:.3f} mm."
    return replace(finding, severity=Severity.WARNING, message=message)
