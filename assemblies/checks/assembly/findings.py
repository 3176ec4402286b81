"""All checks of a gearbox except its order of assembly, with causes before their symptoms."""

from ...graph.findings import Finding, errors
from .as_made import as_made_findings
from .contacts import Contacts
from .fasteners import fastener_findings
from .overhangs import overhang_findings
from .radial_play import RadialPlay
from .retention import retention_findings
from .support import support_findings
from .torque import torque_findings


def assembly_findings(contacts: Contacts, radial_play: RadialPlay) -> list[Finding]:
    findings = list(fastener_findings(contacts))
    if contacts.scene.gearbox.is_whole:
        for check in (torque_findings, retention_findings, support_findings):
            findings += check(contacts, radial_play)
        if not errors(findings):
            findings += as_made_findings(contacts, radial_play)
    return [*findings, *overhang_findings(contacts.scene)]
