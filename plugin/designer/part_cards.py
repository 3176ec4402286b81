"""What the page tells of a part that is picked: what it is, its limits, and what sizes it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from epicycle.assemblies.analysis.analyze import Analysis
from epicycle.assemblies.analysis.balance.material_map import MaterialMap
from epicycle.assemblies.analysis.mass_properties import of_parts
from epicycle.assemblies.analysis.rating.limits import LoadLimit
from epicycle.assemblies.designs.kinds import kind_of
from epicycle.assemblies.graph import FRAME
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import Part
from epicycle.reports.datasheet import load_unit, mass_text
from epicycle.reports.ratings import load_cell

from .fields import field_names

_OF_GEARS = ("teeth", "sets", "gears", "module", "width", "helix", "material")
_OF_ROLES = {
    "housing": ("housing", "housing_material", "bolt", "bolts"),
    "carrier": ("plates", "plate_thickness", "pins", "pin_diameter", "housing_material"),
    "spacer": ("axial_gap",),
    "motor": ("motor",),
}
_OF_WORDS = {
    "pin": ("pins", "pin_diameter"),
    "bolt": ("bolt", "bolts"),
    "motor": ("motor",),
    "output": ("output_style", "output_bearing", "output_length"),
    "planet": ("planets", "pins"),
    "ring": ("rim",),
    "axle": ("bore",),
}
"""The parameters that size a part, by a word in its name."""


def _parameters(model: Model, part: Part, limits: Sequence[LoadLimit]) -> Iterator[str]:
    yield part.group
    for gear in (model.train.gears[name] for name in part.gears):
        yield from (gear.group, *_OF_GEARS, f"{gear.group}_shift")
        yield "rim" if gear.toothing.internal else "bore"
    yield from _OF_ROLES.get(part.role, ())
    for word in part.group.split("_"):
        yield from (word, *_OF_WORDS.get(word, ()))
    for limit in limits:
        yield limit.sized_by
        yield from re.findall(r"\w+_\w+", limit.remedy)


def _facts(part: Part, count: int, material: str, mass: float | None) -> list[tuple[str, str]]:
    source = "your own" if part.own else "made" if part.bought is None else part.bought
    facts = {
        "Buy" if part.bought else "Source": source,
        "Quantity": str(count) * (count > 1),
        "Material": material,
        "Mass": mass_text(mass) if mass else "",
        "Rated": "as epicycle drew it, without your changes" * bool(part.drawn),
        "Moves with": {FRAME: "nothing", part.name: ""}.get(part.shaft, part.shaft),
    }
    return [(title, text) for title, text in facts.items() if text]


def _mode(limit: LoadLimit, part: Part) -> str:
    """Return how the part fails, with the gear's name if that is not the part's."""
    return limit.mode if limit.part == part.group else f"{limit.part}, {limit.mode}"


def part_cards(model: Model, analysis: Analysis | None) -> dict[str, Any]:
    """Return a card for each part, by its name. Its limits are listed for each state."""
    train, material_map, cards = model.train, MaterialMap(model), {}
    masses = of_parts(material_map) if analysis else {}
    sheets = analysis.datasheets.values() if analysis else ()
    declared = field_names(kind_of(train.given_keys), bool(train.hardware))
    unit = load_unit(train, train.states[0].outputs)
    counts = Counter(part.group for part in model.parts)
    for part in model.parts:
        names = {part.group, *(train.gears[name].group for name in part.gears)}
        limits = [[each for each in sheet.limits if each.part in names] for sheet in sheets]
        wanted = _parameters(model, part, [limit for own in limits for limit in own])
        has_material = train.duty.materials and part.bought is None
        material = material_map.material(part.name).name if has_material else ""
        mass = masses[part.name].mass if part.name in masses else None
        cards[part.name] = {
            "facts": _facts(part, counts[part.group], material, mass),
            "unit": unit,
            "limits": [
                [(_mode(each, part), load_cell(each.torque), load_cell(each.peak)) for each in own]
                for own in limits
            ],
            "fields": [declared[name] for name in dict.fromkeys(wanted) if name in declared],
        }
    return cards
