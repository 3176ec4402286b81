"""All findings that need no triangles, and whether they are enough to judge a train."""

from ...graph import Train
from ...graph.codes import Code
from ...graph.findings import Finding
from ...layout.train import usual_tolerance
from ...model import Model
from .allowances import allowance_findings
from .fits import fit_findings
from .teeth import formula_findings, has_shape
from .walls import wall_findings

AMPLE_PLAY = 0.04
"""The backlash, in modules, below which a tip's corner may graze where formulas see a gap."""
_NOT_STANDARD = {"addendum", "dedendum", "root_radius", "tip_diameter", "tooth_form", "sector"}


def formulas_suffice(train: Train) -> bool:
    """Tell whether measuring can find no error that formulas miss.

    That is so for one bare gear, pair or planetary set with standard heights and the usual play, if
    no hub stands out and nothing has to be put together from herringbone parts.
    """
    gears, allowances = train.distinct_gears, train.allowances
    is_made = allowances.process or allowances.split_ring
    return (
        train.given_keys.get("kind") in ("gear", "pair", "planetary")
        and not _NOT_STANDARD & train.given_keys.keys()
        and train.tolerance == usual_tolerance(train)
        and all(mesh.backlash >= AMPLE_PLAY * max(train.modules) for mesh in train.meshes)
        and len({gear.stage for gear in gears}) == 1
        and not (train.hardware or allowances.in_place or train.own_parts)
        and not any(gear.mounting.has_hub or (gear.herringbone and is_made) for gear in gears)
    )


def unmeasured_findings(model: Model) -> list[Finding]:
    train = model.train
    findings = formula_findings(train)
    if has_shape(train, findings):
        findings += fit_findings(model)
        # Discs with no room for their pins have many thin walls, and one cause.
        if all(finding.code is not Code.THIN_WALL for finding in model.gearbox.findings):
            findings += wall_findings(model)
        findings += allowance_findings(train)
    return findings
