"""The part of the check that needs no triangles, and so is quick."""

from ..graph import Train
from ..graph.findings import Finding, errors
from .fits import fit_findings
from .formulas import formula_findings, has_shape
from .given import given_findings
from .walls import wall_findings


def unmeasured_findings(train: Train) -> list[Finding]:
    findings = formula_findings(train)
    if has_shape(train, findings):
        given = list(given_findings(train)) if train.hardware else []
        # Discs with no room for their pins have many thin walls, and one cause.
        findings += [*fit_findings(train), *given, *(() if errors(given) else wall_findings(train))]
    return findings
