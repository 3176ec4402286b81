"""The part of the check that needs no triangles, and so is quick."""

from ..graph import Train
from ..graph.findings import Finding
from .fits import fit_findings
from .formulas import formula_findings, has_shape
from .walls import wall_findings


def unmeasured_findings(train: Train) -> list[Finding]:
    findings = formula_findings(train)
    if has_shape(train, findings):
        findings += [*fit_findings(train), *wall_findings(train)]
    return findings
