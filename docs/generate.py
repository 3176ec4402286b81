"""Writes the manual's reference pages and pictures from the code: python docs/generate.py"""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

import epicycle as ep
from epicycle.assemblies.analysis.standards.materials import MATERIALS
from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.designs.families.entries import GearEntry, MeshEntry, ShaftEntry
from epicycle.assemblies.designs.kinds import KINDS, all_parameters
from epicycle.assemblies.designs.parameters import SECTIONS, Parameter
from epicycle.assemblies.designs.tables.gears import GearKeys
from epicycle.assemblies.designs.tables.materials import MaterialEntry
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.model import Model
from epicycle.assemblies.search.request.query import Query
from epicycle.drawings import output
from epicycle.drawings.sheets import sheets
from epicycle.files.formats import FORMATS
from epicycle.pictures import plans, views
from epicycle.pictures.animation import gif
from epicycle.pictures.section import labeled_section
from epicycle.pictures.svg import element, path_data, serialized
from epicycle.profiles import Gear
from epicycle.profiles.tooth import gear_outline

DOCS = Path(__file__).parent
MADE_BY = "<!-- Written by docs/generate.py from the declarations in the code. -->"
PICTURED = (
    "planetary",
    "pair",
    "rack_and_pinion",
    "stepped",
    "double_planet",
    "ravigneaux",
    "wolfrom",
    "hypocycloid",
    "eccentric",
    "chain",
    "reverted",
    "simpson",
    "bevel_pair",
    "spiral_bevel",
    "worm",
    "crossed",
    "plain_worm",
    "face_gear",
    "clock_train",
    "lantern",
    "sector",
    "cycloidal",
    "finished_pair",
    "car_differential",
    "gear_bearing",
)
CUT_OPEN = (
    "nema17_5to1",
    "hollow_joint",
    "two_stage_25to1",
    "robot_joint",
    "cycloidal_drive",
    "worm_reducer",
    "printed_differential",
    "outrunner_actuator",
    "countershaft_9to1",
    "printed_simpson",
)


def _table(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    heads = list(heads)
    lines = (f"| {' | '.join(map(str, row))} |" for row in (heads, ["---"] * len(heads), *rows))
    return "\n".join(" ".join(line.split()) for line in lines)  # docstrings may span lines


def _keys(declared: Mapping[str, Parameter], kinds: Mapping[str, str] | None = None) -> str:
    def meaning(name: str, entry: Parameter) -> str:
        default = (
            entry.default[0]
            if isinstance(entry.default, tuple) and entry.default
            else entry.default
        )
        text = entry.help + " Required." * entry.required
        text += (
            ""
            if default in (None, ()) or default is False
            else f" Default: {str(default).lower()}."
        )
        return text + (f" *{kinds[name]}*" if kinds and kinds[name] else "")

    return _table(
        ("Key", "Meaning", "Takes"),
        (
            (f"`{name}`", meaning(name, entry), entry.reader.takes)
            for name, entry in declared.items()
        ),
    )


def parameters_page() -> str:
    declared = all_parameters()
    takers = {
        name: [key for key, kind in KINDS.items() if name in kind.parameters()] for name in declared
    }
    only = {
        name: "" if len(kinds) == len(KINDS) else f"For {', '.join(kinds)}."
        for name, kinds in takers.items()
    }
    blocks = [
        f"# Parameters\n\n{MADE_BY}",
        "A parameter has one name: `sun_shift` is the keyword, the key in a design file, and the "
        "flag `--sun-shift`. "
        "[Design files](design-files.md) explains lists and tables. The ranges below are the "
        "limits of the input.",
        "## Kinds\n\n"
        + _table(
            ("`kind`, and function", "What it is"),
            ((f"`{name}`", kind.__doc__) for name, kind in KINDS.items()),
        ),
    ]
    for section in SECTIONS:
        if entries := {name: entry for name, entry in declared.items() if entry.section == section}:
            blocks.append(f"## {section}\n\n{_keys(entries, only)}")
    own_gear_keys = {
        name: entry
        for name, entry in GearEntry.parameters().items()
        if name not in GearKeys.parameters()
    }
    for title, entries in (
        ("`[hardware]`", ep.Hardware.parameters()),
        ("`[[gears]]` of a train", own_gear_keys),
        ("`meshes` of a train", MeshEntry.parameters()),
        ("`[shafts.NAME]` of a train", ShaftEntry.parameters()),
        ("`[materials.NAME]`", MaterialEntry.parameters()),
        ("`search`", Query.parameters()),
        ("`inspect`", InspectionRequest.parameters()),
    ):
        blocks.append(f"## {title}\n\n{_keys(entries)}")
    materials = (
        (
            f"`{name}`",
            m.description,
            *(f"{value:g}" for value in (m.modulus, m.density, m.strength)),
            f"{m.root_limit:.3g}",
            f"{m.contact_limit or ''}",
            f"{m.hottest:g}" * m.is_plastic,
        )
        for name, m in MATERIALS.items()
    )
    heads = "Name", "What it is", "Modulus", "Density", "Strength", "σ_Flim", "σ_Hlim", "Hottest °C"
    blocks.append(
        "## Materials\n\nIn MPa and g/cm³. [Materials](materials.md) gives the sources.\n\n"
        + _table(heads, materials)
    )
    blocks.append(
        "## Formats\n\n"
        + _table(("Format", "Writes"), ((f"`{name}`", text) for name, text in FORMATS.items()))
    )
    return "\n\n".join(blocks) + "\n"


def findings_page() -> str:
    introduction = (
        "A finding has a `code`, a `severity`, a `message`, a `value`, a `limit`, a `remedy` and "
        "the `subjects` that it is about. In Python it also has the `parameters` to look at: those "
        "below, under the names that its design gives them. "
        "An **error** refuses the design, a **warning** asks for a look, and a **note** reports a "
        "choice. Codes are stable; messages are not.\n\n"
        'A remedy that starts "Tried and working" lists changes that were designed and checked. '
        "Otherwise it is the advice below."
    )
    rows = ((f"`{c}`", c.meaning, c.advice, ", ".join(c.parameters)) for c in ep.Code)
    table = _table(("Code", "Meaning", "Advice", "Parameters"), rows)
    return f"# Findings\n\n{MADE_BY}\n\n{introduction}\n\n{table}\n"


PAGES = {"parameters.md": parameters_page, "findings.md": findings_page}


def _gears_side_by_side(gears: Mapping[str, Gear]) -> str:
    step = 2.25 * max(gear.tip_radius for gear in gears.values())
    root = element(
        "svg",
        viewBox=f"0 0 {step * len(gears):.1f} {step + 2:.1f}",
        width=760,
        font_family="sans-serif",
        font_size=1.3,
    )
    element("rect", root, width="100%", height="100%", fill="white")
    for index, (label, gear) in enumerate(gears.items()):
        center = np.array([step * (index + 0.5), step / 2])
        element(
            "path",
            root,
            d=path_data([gear_outline(gear).polygon(0.01) + center], 2),
            fill="#e9b23c",
            stroke=plans.INK,
            stroke_width=0.06,
        )
        element(
            "text", root, text=label, x=float(center[0]), y=float(step + 1), text_anchor="middle"
        )
    return serialized(root)


def pictures(folder: Path) -> None:
    for name in (*PICTURED, *CUT_OPEN):
        train = ep.load(DOCS.parent / "examples" / f"{name}.toml")
        image = views.picture(Model(train), "section" if name in CUT_OPEN else "whole", 420)
        image.quantize(128).save(folder / f"{name}.png", optimize=True)
    reducer = ep.load(DOCS.parent / "examples" / "nema17_5to1.toml")
    views.picture(Model(reducer), "exploded", 760).quantize(128).save(
        folder / "exploded.png", optimize=True
    )
    (folder / "turning.gif").write_bytes(gif(Model(reducer)))
    (folder / "section.svg").write_text(labeled_section(Scene(Model(reducer))))
    tutorial = (DOCS / "drawing.md").read_text(encoding="utf-8")
    pair = Model(ep.pair(**tomllib.loads(tutorial.split("```toml")[1].split("```")[0])))
    drawn = dict(sheets(pair, {part.name: part.name for part in pair.parts}))
    (folder / "drawing.svg").write_bytes(output.svg(drawn["first"]))
    shifted = {
        f"9 teeth, shift {shift:g}": Gear(teeth=9, shift=shift) for shift in (-0.3, 0, 0.3, 0.6)
    }
    (folder / "shifts.svg").write_text(_gears_side_by_side(shifted))
    for name, planet in (("equal", 17), ("unequal", 12)):
        train = ep.planetary(sun=13, planet=planet, planets=4 if planet == 12 else 3)
        drawing = plans.plan(train, *plans.planes(train)[0])
        (folder / f"{name}.svg").write_text(drawing.replace("<svg ", '<svg width="260" ', 1))


if __name__ == "__main__":
    for page, text in PAGES.items():
        (DOCS / page).write_text(text(), encoding="utf-8")
    (DOCS / "images").mkdir(exist_ok=True)
    pictures(DOCS / "images")
