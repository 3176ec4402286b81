"""The analysis of a train in all of its states."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..graph import State, Train
from ..graph.findings import Code, Finding, errors, warning
from ..graph.limits import certain
from ..graph.motion import Motion
from ..layout.soundness import tooth_findings
from .states import LEFT_OUT, SHARING, StateAnalysis, analyze_state
from .strength import Strength, strength, strength_findings
from .working import Working, working


@dataclass(frozen=True, kw_only=True)
class Analysis:
    name: str
    freedom: int
    """Degrees of freedom with every brake and clutch open."""
    states: Mapping[str, StateAnalysis]
    strength: Mapping[str, Strength] = field(default_factory=dict)
    """By state, if the design names a material."""
    working: Mapping[str, Working] = field(default_factory=dict)
    """By state, if it was asked for."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether every state turns, with its output decided."""
        return not errors(self.findings)


def _placed(finding: Finding, state: str) -> Finding:
    """The finding, saying which state it is about. Those of motion say so themselves."""
    if state == "default" or finding.code in (Code.LOCKED, Code.UNDERDRIVEN):
        return finding
    return replace(finding, message=f"In state {state}: {finding.message}")


def _unsound(train: Train) -> list[Finding]:
    found = errors(tooth_findings(train))
    opening = (
        "Only the speeds and lossless torques are reliable, since"
        if certain(found)
        else "The teeth may jam, which check would measure, since"
    )
    return [
        warning(Code.UNSOUND_TEETH, f"{opening} {cause.message}", *cause.subjects)
        for cause in (certain(found) or found)[:1]
    ]


def analyze(train: Train, *, show_working: bool = False) -> Analysis:
    """Speeds, torques, power flow, efficiency and strength of a train, in each of its states."""
    states = {state.name: analyze_state(train, state) for state in train.states}
    chosen = [finding for finding in train.notes if finding.code is Code.SHIFT_OPTIMIZED]
    sizes = [
        f"Forces assume that {finding.message}"
        for finding in train.notes
        if finding.code is Code.SIZE_CHOSEN and "module" in finding.parameters
    ]
    return Analysis(
        name=train.name,
        freedom=Motion(train, State(hold=train.fixed)).freedom,
        states=states,
        strength={state.name: rated for state in train.states if (rated := strength(train, state))},
        working={state.name: working(train, state) for state in train.states if show_working},
        findings=(
            *chosen,
            *_unsound(train),
            *strength_findings(train),
            *(_placed(f, name) for name, state in states.items() for f in state.findings),
        ),
        assumptions=(LEFT_OUT, *([SHARING] if train.carriers else []), *sizes),
    )
