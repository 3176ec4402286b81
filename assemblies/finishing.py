"""From the keys of a design file to the train that a user gets, and to its analysis."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .analysis.whole import Analysis, analyze
from .designs.kinds import read_design
from .graph import Train
from .graph.bad_input import InputError
from .graph.findings import Code, errors, warning


def train_of(keys: Mapping[str, Any]) -> Train:
    """The design's train. One that is printed in place is measured, to settle an open backlash."""
    design = read_design(keys)
    train = design.train()
    if not train.fit.in_place:
        return train
    from .checks.in_place import with_least_gap  # triangles take a while to import

    gears = design.draft().normal().gears
    open_gears = (gear.name for gear in gears if gear.backlash is None and gear.thinning is None)
    return with_least_gap(train, frozenset(open_gears))


def analysis_of(train: Train, *, show_working: bool = False, only: str | None = None) -> Analysis:
    """With a warning if its hardware could not be made, as far as that shows without measuring."""
    analysis = analyze(train, show_working=show_working, only=only)
    if not train.hardware or any(each.code is Code.UNSOUND_TEETH for each in analysis.findings):
        return analysis
    from .checks.unmeasured import unmeasured_findings

    try:
        causes = [fault.message for fault in errors(unmeasured_findings(train))]
    except InputError as error:
        causes = [str(error)]
    message = "These figures are of a gearbox that cannot be built: {}"
    remedy = "Run check for a remedy."
    more = (warning(Code.UNSOUND_TEETH, message.format(each), remedy=remedy) for each in causes[:1])
    return replace(analysis, findings=(*more, *analysis.findings))
