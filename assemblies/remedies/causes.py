"""The parameters that a finding is about, under the names that its design gives them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..designs.base import Design
from ..designs.families.general import GeneralTrain
from ..designs.kinds import all_parameters
from ..designs.tables.gears import rivals_of
from ..designs.tables.hardware import Hardware
from ..graph import Train
from ..graph.bad_input import LISTS_OF_TABLES, KeyPath
from ..graph.findings import Code, Finding
from ..layout.draft import Draft

OF_A_WHOLE_SET = (Code.UNEQUAL_SPACING, Code.PLANET_ANGLES, Code.OUT_OF_PHASE, Code.CROWDED)
"""The findings that name planets, but depend as much on the teeth of sun and ring."""


def _name(key: KeyPath) -> str:
    return str(key[2 if key[0] in LISTS_OF_TABLES else 0])


def with_parameters(
    design: Design, draft: Draft, train: Train, findings: Iterable[Finding]
) -> Iterator[Finding]:
    # The tables of a general train take the keys of every family.
    known = set(all_parameters() if isinstance(design, GeneralTrain) else design.parameters())
    known |= Hardware.parameters().keys() if design.hardware else set()
    spelled = {rival: key for key in train.given_keys for rival in rivals_of(key)}
    for finding in findings:
        gears = train.named(finding.subjects) or train.distinct_gears
        if finding.code in OF_A_WHOLE_SET:
            stages = {gear.stage for gear in gears}
            gears = [gear for gear in train.distinct_gears if gear.stage in stages]
        groups = {gear.group for gear in gears}
        drafts = [gear for gear in draft.gears if gear.name in groups]
        own = {
            "teeth": [_name(g.teeth_key) for g in drafts if g.teeth_key],
            "shift": [_name(g.shift_key) for g in drafts if g.shift_key],
        }
        names = (name for each in finding.parameters for name in own.get(each, [each]))
        kept = (spelled.get(name, name) for name in names if name in known)
        yield replace(finding, parameters=tuple(dict.fromkeys(kept)))
