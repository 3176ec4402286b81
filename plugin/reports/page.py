"""The report: one HTML file that needs no network, and the card that a notebook shows."""

import base64
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from epicycle.assemblies.analysis.analyze import Analysis, analyze
from epicycle.assemblies.analysis.shop import shop
from epicycle.assemblies.checks.verdict import Verdict
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.findings import Code, errors
from epicycle.assemblies.model import Model
from epicycle.assemblies.remedies.trials import check
from epicycle.pictures import plans, speeds, views
from epicycle.pictures.contact import error_chart, pattern_chart
from epicycle.pictures.life import life_chart
from epicycle.pictures.power import power_flow
from epicycle.pictures.schematic import schematic
from epicycle.pictures.spots import Spot, overlaps, spots_of

from ..pictures.clashes import clash_plan
from . import tables
from .assembly import assembly_data
from .data import bill_of_materials, check_data
from .datasheet import basis, datasheet_lines, load_unit
from .inspection import inspection_tables, summary
from .loads import load_tables
from .ratings import rating_tables, shop_tables
from .viewer import model_data, motion_data, three_js

if TYPE_CHECKING:
    from epicycle.assemblies.inspection.results import Inspection

MOST_FIGURES = 12
"""The most figures of one kind in a report. A very long train shows only its first ones."""

Figure = tuple[str, str]
"""A caption, and its drawing as SVG."""

# Drawings arrive as SVG that was built as a tree and is escaped already; all else is escaped here.
templates = Environment(
    loader=PackageLoader("epicycle.reports", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.filters["shown"] = tables.shown


def _spots(verdict: Verdict) -> list[Spot]:
    """Return the spots where a refused design fails."""
    if verdict.ok:
        return []
    named = (spot for finding in errors(verdict) for spot in spots_of(verdict.train, finding))
    return overlaps(verdict.clearances) or list(named)


def plan_figures(train: Train, spots: Sequence[Spot] = ()) -> list[Figure]:
    """Return a figure for each plane of gears, or none if an axis is tilted."""
    planes = plans.planes(train)[:MOST_FIGURES] if train.buildable and not train.is_tilted else []
    return [
        (", ".join({f"{g.group} {g.teeth}": 0 for g in gears}), plans.plan(train, z, gears, spots))
        for z, gears in planes
    ]


def _clash_figures(verdict: Verdict) -> list[Figure]:
    clashes = verdict.own_motion.clashes[:MOST_FIGURES]
    return [(each.caption, clash_plan(each, verdict.train.tolerance)) for each in clashes]


def close_up_figures(train: Train) -> list[Figure]:
    with np.errstate(all="ignore"):
        return [
            (" and ".join(train.group(mesh)), plans.close_up(train, mesh))
            for mesh in (train.distinct_meshes[:MOST_FIGURES] if train.buildable else ())
        ]


def schematic_figure(train: Train) -> str:
    """Return the train's schematic as SVG, or nothing if an axis is tilted."""
    return schematic(train) if all(mesh.parallel for mesh in train.meshes) else ""


def shaded_picture(model: Model, size: int) -> str:
    """Return a shaded view of the train as a PNG in base 64."""
    return base64.b64encode(views.png(model, views.usual_view(model.train), size)).decode()


def state_figures(train: Train, analysis: Analysis) -> list[dict[str, Any]]:
    """Return the diagrams and tables of each state, for the template macros."""
    return [
        {
            "name": name,
            "unit": load_unit(train, state.outputs),
            "tables": load_tables(train, state, train.state(name)),
            "velocity": list(speeds.velocity_diagrams(train, state).items())[:MOST_FIGURES],
            "lever": list(speeds.lever_diagrams(train, state).items())[:MOST_FIGURES],
            "power": power_flow(train, state),
            "life": life_chart(analysis.datasheets[name], load_unit(train, state.outputs)),
            "contact": [
                (" and ".join(each.gears), each.gears[0], error_chart(each), pattern_chart(each))
                for each in analysis.contact.get(name, ())[:MOST_FIGURES]
            ],
            "sheet": datasheet_lines(train, state, analysis.datasheets[name]),
            "ratings": rating_tables(train, analysis, name),
        }
        for name, state in analysis.states.items()
    ]


def render_report(verdict: Verdict, *, contact: bool = False) -> str:
    """Return the report. A design with a misalignment or chosen flanks always gets `contact`."""
    train, data = verdict.train, check_data(verdict, in_full=False)
    is_chosen = any(note.code is Code.FLANKS_CHOSEN for note in train.notes)
    contact = contact or is_chosen or bool(train.duty.misalignment)
    is_driven = all(state.inputs for state in train.states)
    analysis = (
        analyze(verdict.model, faults=errors(verdict), with_curves=True, contact=contact)
        if is_driven
        else None
    )
    entries = dict(zip(train.meshes, data["meshes"], strict=False))
    figures = zip(train.distinct_meshes, close_up_figures(train), strict=False)
    close_ups = [(caption, entries[mesh], drawing) for mesh, (caption, drawing) in figures]
    return templates.get_template("report.html").render(
        train=train,
        verdict=verdict,
        of_loads=[] if analysis is None else verdict.not_yet_reported(analysis.findings),
        shop=shop_tables(train, shop(train)) if verdict.has_shape else [],
        plans=[*_clash_figures(verdict), *plan_figures(train, _spots(verdict))],
        picture=shaded_picture(verdict.model, 640) if verdict.has_shape else None,
        close_ups=close_ups,
        gear_table=tables.gear_table(train, data, full=True),
        mesh_table=tables.mesh_table(train, data),
        state_table=None if analysis is None else tables.state_table(train, analysis),
        schematic=schematic_figure(train),
        states=[] if analysis is None else state_figures(train, analysis),
        assumptions=() if analysis is None else basis(train, analysis),
        assembly=assembly_data(verdict),
        bill=bill_of_materials(verdict.model) if verdict.has_shape else [],
        script_data={
            "motion": motion_data(train),
            "model": model_data(verdict.model) if verdict.has_shape else None,
        },
        three_js=three_js() if verdict.has_shape else "",
    )


def render_card(model: Model) -> str:
    train = model.train
    verdict = check(model)
    data, drawn = check_data(verdict, in_full=False), plan_figures(train, _spots(verdict))
    return templates.get_template("card.html").render(
        train=train,
        verdict=verdict,
        ratio=tables.ratio_text(train.ratio),
        plans=drawn,
        picture=shaded_picture(model, 320) if verdict.has_shape and not drawn else None,
        gear_table=tables.gear_table(train, data, full=False),
    )


def inspection_parts(found: "Inspection") -> dict[str, Any]:
    """Return the data for the template macro `inspection`."""
    from epicycle.pictures.slices import slice_of  # scipy takes a while to import

    return {
        "found": found,
        "summary": summary(found),
        "planes": [(view.caption, slice_of(view)) for view in found.views if not view.radius],
        "close_ups": [(view.caption, slice_of(view)) for view in found.views if view.radius],
        "tables": inspection_tables(found),
    }


def render_inspection(found: "Inspection", design: str) -> str:
    page = templates.get_template("inspection.html")
    return page.render(shown=inspection_parts(found), design=design)
