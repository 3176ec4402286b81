"""What the page shows of a design: at a glance by formulas, and then as it is measured."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from epicycle.assemblies.analysis.analyze import Analysis, analyze
from epicycle.assemblies.analysis.conditions import span
from epicycle.assemblies.building import train_of
from epicycle.assemblies.checks.formulas.findings import unmeasured_findings
from epicycle.assemblies.checks.formulas.teeth import has_shape
from epicycle.assemblies.checks.measuring.meshing import Clearance
from epicycle.assemblies.checks.verdict import Verdict
from epicycle.assemblies.designs.chosen import chosen_values
from epicycle.assemblies.designs.kinds import kind_of, read_design
from epicycle.assemblies.graph import State, Train
from epicycle.assemblies.graph.findings import Change, Finding, Severity
from epicycle.assemblies.graph.limits import LEFT_TO_MEASURE, certain_errors
from epicycle.assemblies.graph.motion import Motion, travel
from epicycle.assemblies.model import Model, model_of
from epicycle.assemblies.parts.triangles import refuse_too_many
from epicycle.assemblies.remedies.trials import check, first_findings
from epicycle.files.formats import default_formats
from epicycle.pictures.spots import spots_of
from epicycle.reports import tables
from epicycle.reports.data import bill_of_materials, check_data
from epicycle.reports.datasheet import LOAD_FACTORS, datasheet_lines, drive_text, load_unit, rating
from epicycle.reports.page import close_up_figures, plan_figures, shaded_picture
from epicycle.reports.viewer import model_data, motion_data, names_of

from .fields import HARDWARE, Texts, design_keys, design_texts, field_names
from .fragments import fragment
from .key_figures import key_figures
from .page_design import PageDesign
from .part_cards import part_cards
from .renditions import renditions
from .spelling import words
from .worker import Tell

STILL_SIZE = 480
"""The size of the picture for a browser that has no 3D view, pixels."""


def _named(values: Mapping[str, Any]) -> Texts:
    """Return the values as texts by field name, rounded for reading."""
    own = {f"{HARDWARE}.{name}": each for name, each in values.get(HARDWARE, {}).items()}
    flat = {**values, **own}
    return {name: words(each, digits=5) for name, each in flat.items() if name != HARDWARE}


def _fields(train: Train, parameters: Iterable[str]) -> Iterator[str]:
    declared = field_names(kind_of(train.given_keys), bool(train.hardware))
    for name in parameters:
        if name in declared:
            yield declared[name]
        else:  # it stands in the tables of a general train
            yield from (key for key in ("sets", "gears") if key in train.given_keys)


def _edits(train: Train, change: Change) -> Texts:
    """Return only the fields that a change alters, so that the rest stay as they were typed."""
    before, after = design_texts(train.given_keys), design_texts(change.keys)
    changed = (name for name in before | after if before.get(name) != after.get(name))
    return {name: after.get(name, "") for name in changed}


def _findings(
    train: Train, findings: Iterable[Finding], clearances: Sequence[Clearance] | None = None
) -> list[dict[str, Any]]:
    """Return the findings for the page. Without `clearances`, some errors are only suspected."""

    def severity(finding: Finding) -> str:
        is_open = clearances is None and finding.code in LEFT_TO_MEASURE
        return "suspected" if is_open and finding.severity is Severity.ERROR else finding.severity

    return [
        {
            "severity": severity(finding),
            "code": finding.code,
            "message": finding.message,
            "remedy": finding.remedy,
            "fields": list(dict.fromkeys(_fields(train, finding.parameters))),
            "gears": [gear.name for gear in train.named(finding.subjects)],
            "spots": spots_of(train, finding, clearances or ()),
            "changes": [
                {"text": each.text, "warns": each.warns, "edits": _edits(train, each)}
                for each in finding.changes
            ],
        }
        for finding in findings
    ]


def _travel(motion: Motion, train: Train, state: State) -> str:
    """Return a rack's travel for one turn of the shaft that drives it, as text, or else ""."""
    if len(state.inputs) != 1 or train.slides(state.inputs[0]) or motion.findings():
        return ""
    rates = motion.rates({state.inputs[0]: 1.0})
    racks = (name for name in state.outputs if train.slides(name))
    return next((f"{abs(travel(train, n, 1) * float(rates[n])):.5g} mm a turn" for n in racks), "")


def _state(train: Train, state: State) -> dict[str, str]:
    motion, drive = Motion(train, state), drive_text(state.inputs, state.outputs, state.hold)
    if stroke := _travel(motion, train, state):
        return {"name": state.name, "ratio": stroke, "drive": drive}
    decimal, _, exact = tables.ratio_text(motion.ratio).partition(" = ")
    ratio = decimal and f"{decimal} : 1"
    return {"name": state.name, "ratio": ratio, "drive": "; ".join(filter(None, (exact, drive)))}


def glance(tell: Tell, design: PageDesign) -> None:
    keys = design_keys(design.texts)
    train = train_of(keys)
    findings = first_findings(train)
    plans = plan_figures(train)
    tell(
        name=train.name,
        states=[_state(train, state) for state in train.states],
        figures=fragment("figures", plans, () if plans else close_up_figures(train)),
        motion=motion_data(train),
        has_hardware=bool(train.hardware),
        is_refused=bool(certain_errors(findings)),
        findings=_findings(train, findings),
        chosen=_named(chosen_values(read_design(keys), train)),
        renditions=renditions(keys, design.dropped_tables),
        formats=default_formats(train),
        shafts=list(train.shafts),
    )


def _solids(model: Model, is_still: bool) -> dict[str, Any]:
    train = model.train
    if not has_shape(train, unmeasured_findings(model)):
        return {}
    refuse_too_many(train, model.parts)
    if is_still:
        return {
            "still": shaded_picture(model, STILL_SIZE),
            "parts": list(map(names_of, model.parts)),
        }
    return {"model": model_data(model), "motion": motion_data(train)}


def _verdict(verdict: Verdict) -> dict[str, Any]:
    return {
        "mood": "refused" if not verdict.ok else "doubtful" if verdict.is_captive else "passed",
        "text": verdict.outcome.capitalize() if verdict.ok else "Refused",
    }


def _datasheet(verdict: Verdict, analysis: Analysis | None) -> str:
    train, data = verdict.train, check_data(verdict, in_full=False)
    sheets = []
    if analysis is not None:
        for name, state in analysis.states.items():
            sheets.append(datasheet_lines(train, state, analysis.datasheets[name]))
    bill = [row[:3] for row in bill_of_materials(verdict.model)] if verdict.ok else []
    further = (
        tables.gear_table(train, data, full=True),
        tables.mesh_table(train, data),
        tables.table("Parts", dict.fromkeys(("Item", "Quantity", "Source"), ""), bill),
    )
    return fragment("datasheet", verdict, sheets, further)


def _load_factors(train: Train, analysis: Analysis) -> tuple[Texts, str]:
    """Return the load factors behind the safeties that are shown, and the torque at which they
    hold. With no torque given, they are those behind the rated torque."""
    sheet, state = analysis.datasheet, train.states[0]
    if not sheet.load:
        own = {each.name: each.bare for each in sheet.conditions if each.name in LOAD_FACTORS}
        return own, "at the rated torque"
    rated = [each.factors for each in analysis.strength[state.name].teeth if each.factors]
    own = {key: span(getattr(f, name) for f in rated) for key, name in LOAD_FACTORS.items()}
    unit = load_unit(train, state.outputs)
    return own, f"at the given load, {rating(sheet.load)} {unit} on the output"


def _late_choices(model: Model, analysis: Analysis | None) -> dict[str, Texts]:
    """Return the values that were chosen only as the parts were drawn and rated, and remarks."""
    sizes = _named({HARDWARE: model.gearbox.sizes})
    if analysis is None:
        return {"chosen": sizes, "remarks": {}}
    rated = {each.name: each.bare for each in analysis.datasheet.conditions if not each.given}
    factors, remark = _load_factors(model.train, analysis)
    remarks = {name: remark for name in factors if factors[name]}
    return {"chosen": rated | factors | sizes, "remarks": remarks}


def measure(tell: Tell, design: PageDesign, is_still: bool = False) -> None:
    model = model_of(train := design.train())
    tell(solids=_solids(model, is_still))
    verdict = check(model, lambda text: tell(progress=text))
    findings = _findings(train, verdict, verdict.clearances)
    tell(verdict=_verdict(verdict), findings=findings)
    is_rated = verdict.ok and all(state.inputs for state in train.states)
    analysis = analyze(model) if is_rated else None
    if analysis is not None and (of_loads := verdict.not_yet_reported(analysis.findings)):
        tell(findings=findings + _findings(train, of_loads, ()))
    sheets = () if analysis is None else analysis.datasheets.values()
    tell(
        datasheet=_datasheet(verdict, analysis),
        key_figures=[key_figures(train, sheet) for sheet in sheets],
        cards=part_cards(model, analysis) if verdict.has_shape else {},
        **(_late_choices(model, analysis) if verdict.has_shape else {}),
    )
