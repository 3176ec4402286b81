"""The analysis of a train in all of its states."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..graph import State, Train
from ..graph.findings import Code, Finding, errors, note, warning
from ..graph.material import MaterialKind
from ..graph.motion import Motion
from ..model import Model
from .balance.material_map import MaterialMap
from .balance.operation import Operation
from .datasheet import NOT_HELD, Datasheet, datasheet
from .shop import Shop, shop, shop_findings
from .states import StateAnalysis, analyze_operation, in_state
from .working import Working, working

if TYPE_CHECKING:
    from .contact.loaded import MeshContact
    from .strength import Strength

TEETH_ALONE = "These figures are of the teeth alone: pins, shafts and bearings come with hardware."
LEFT_OUT = (
    "Not rated: the motor's bearings and heat, loads from outside on the input, thrust faces and "
    "the bending of the housing."
)
NO_LOAD_DRAG = (
    "The datasheet counts the drag of lubricant in shielded bearings and in narrow gaps, and that "
    "of a gearhead's shaft seals, but not that of an oil bath. The tables of torques and forces "
    "leave it out."
)
SHARING = "Equal planets share the load evenly in the tables of forces, and by K_γ in the ratings."
_NOTES_TO_REPEAT = Code.SHIFT_OPTIMIZED, Code.FLANKS_CHOSEN, Code.NO_HOUSING
SHOP_KEYS = {"accuracy", "allowance", "ball", "center_tolerance"}


@dataclass(frozen=True, kw_only=True)
class Analysis:
    name: str
    datasheet: Datasheet
    """The datasheet of the first state."""
    datasheets: Mapping[str, Datasheet] = field(metadata={"json": False})
    freedom: int
    """The degrees of freedom with every brake and clutch open."""
    states: Mapping[str, StateAnalysis]
    strength: Mapping[str, Strength] = field(default_factory=dict)
    """The strength of the teeth in each state, if the gears have a material."""
    contact: Mapping[str, tuple[MeshContact, ...]] = field(default_factory=dict)
    """The loaded contact of each mesh in each state, if it was asked for."""
    shop: Shop | None = None
    """The shop's data, if the gears have a material and are not printed, or a tolerance is set."""
    working: Mapping[str, Working] = field(default_factory=dict)
    """The hand calculation for each state, if `show_working` was set."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the train passes the check, and the inputs of every state decide its outputs."""
        return not errors(self.findings)

    def __bool__(self) -> bool:
        return self.ok


def _unsound(faults: Sequence[Finding]) -> list[Finding]:
    """Warn which figures of a refused train are still reliable."""
    if all(fault.code is Code.LOCKED for fault in errors(faults)):
        return []
    message = "It is refused, and so not rated. Only its speeds and lossless torques are reliable."
    return [warning(Code.UNSOUND_TEETH, message)]


def _assumptions(material_map: MaterialMap) -> list[str]:
    train = material_map.train
    sizes = [
        f"Forces assume that {finding.message}"
        for finding in train.notes
        if finding.code is Code.SIZE_CHOSEN and "module" in finding.parameters
    ]
    scope = (LEFT_OUT, NO_LOAD_DRAG) if material_map.links else (TEETH_ALONE,)
    return [*scope, *[SHARING] * bool(train.carriers), *sizes]


def _is_for_shop(train: Train) -> bool:
    is_cut = any(each.kind is not MaterialKind.PRINTED for each in train.duty.materials.values())
    return (is_cut and not train.allowances.process) or bool(SHOP_KEYS & train.given_keys.keys())


def _rated(
    operation: Operation, sheet: Datasheet, with_curve: bool
) -> tuple[Datasheet, Strength, list[Finding]] | None:
    # These are imported late, so that tooth counts alone are answered at once.
    from .overload import rating_findings
    from .rated_torques import rated, with_life_curve
    from .strength import rating_of

    if not (rating := rating_of(operation)):
        return None
    sheet = rated(sheet, rating, operation.state)
    sheet = with_life_curve(sheet, rating) if with_curve else sheet
    return sheet, rating.strength, rating_findings(rating)


def _contact(
    operation: Operation, sheet: Datasheet
) -> tuple[tuple[MeshContact, ...], list[Finding]]:
    """Return the loaded contact under the given torque, or else under the rated one."""
    from .contact.states import state_contact

    train, state = operation.train, operation.state
    if not any(mesh.parallel for mesh in train.involute_meshes):
        message = "The loaded contact is solved only for involute teeth on parallel axes."
        return (), [note(Code.NOT_RATED, message)]
    has_torque = any(state.torques.values())
    rated = sheet.torque if len(state.outputs) == 1 else None
    if not (train.duty.materials and operation.balance and (has_torque or rated)):
        message = "There is no loaded contact, since the teeth's load or material is not known."
        return (), [warning(Code.NOT_RATED, message, remedy="Give a torque and a material.")]
    if not has_torque:
        torques = {state.outputs[0]: rated or 0.0}
        operation = Operation(operation.material_map, replace(state, torques=torques))
    contacts, findings = state_contact(operation)
    return tuple(contacts), findings


def analyze(
    model: Model,
    *,
    show_working: bool = False,
    only: str | None = None,
    faults: Sequence[Finding] = (),
    with_curves: bool = False,
    contact: bool = False,
) -> Analysis:
    """Return a train's datasheet, and its speeds, loads, efficiency and strength in each state, or
    in the state named `only`. The hardware is still that for all states.

    `faults` are what the check has against the train. With an error among them nothing is rated.
    `with_curves` adds each datasheet's torque against life, and `contact` the loaded contact.
    """
    train, material_map = model.train, MaterialMap(model)
    chosen = (train.state(only),) if only else train.states
    states, sheets, strengths, contacts = {}, {}, {}, {}
    notes = (finding for finding in train.notes if finding.code in _NOTES_TO_REPEAT)
    findings = [*faults, *_unsound(faults), *notes]
    is_rated = train.duty.materials and not errors(faults)
    for state in chosen:
        operation = Operation(material_map, state)
        states[state.name] = analyze_operation(operation)
        sheets[state.name] = datasheet(operation, states[state.name])
        if is_rated and (found := _rated(operation, sheets[state.name], with_curves)):
            sheets[state.name], strengths[state.name], more = found
            findings += more
        if contact and not errors(faults):
            contacts[state.name], more = _contact(operation, sheets[state.name])
            findings += (in_state(finding, state.name) for finding in more)
        findings += (in_state(f, state.name) for f in states[state.name].findings)
    findings += [NOT_HELD] * (any(train.duty.output_forces) and not train.duty.materials)
    is_for_shop = _is_for_shop(train)
    findings += shop_findings(train) if is_for_shop else ()
    return Analysis(
        name=train.name,
        datasheet=sheets[chosen[0].name],
        datasheets=sheets,
        freedom=Motion(train, State(hold=train.fixed)).freedom,
        states=states,
        strength=strengths,
        contact=contacts,
        shop=shop(train) if is_for_shop else None,
        working={state.name: working(train, state) for state in chosen if show_working},
        findings=tuple(dict.fromkeys(findings)),
        assumptions=tuple(_assumptions(material_map)),
    )
