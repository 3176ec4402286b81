"""The parameters that a finding is about, under the names that its design gives them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..designs.base import Design
from ..designs.gears import rivals_of
from ..designs.hardware import Hardware
from ..graph import Train
from ..graph.findings import Finding


def with_parameters(design: Design, train: Train, findings: Iterable[Finding]) -> Iterator[Finding]:
    gears = design.draft().gears
    known = {*design.parameters(), *(Hardware.parameters() if design.hardware else ())}
    spelled = {rival: key for key in train.given_keys for rival in rivals_of(key)}
    for finding in findings:
        groups = {wheel.group for wheel in train.named(finding.subjects)}
        named = [gear for gear in gears if gear.name in groups] or gears
        own = {"teeth": [g.teeth_key for g in named], "shift": [g.shift_key for g in named]}
        keys = (key for name in finding.parameters for key in own.get(name, [(name,)]))
        names = (spelled.get(str(key[0]), str(key[0])) for key in keys if key and key[0] in known)
        yield replace(finding, parameters=tuple(dict.fromkeys(names)))
