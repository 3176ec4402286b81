"""The results of a search as a table, and the lines that go with it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from numpy import format_float_positional

from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.findings import listed

from .datasheet import mass_text, rating, rounded
from .tables import TextTable

if TYPE_CHECKING:
    from epicycle.assemblies.search.results import Search
    from epicycle.assemblies.search.trials.trial import Result

_HEADS = (
    "#",
    "Design\nteeth, module × width",
    "Ratio\nerror",
    "Ø\nmm",
    "Length\nmm",
    "Efficiency\nback",
    "Rated N·m\npeak",
    "Best for",
)
_SIGNS = {
    "/": "Teeth are sun/planet/ring.",
    ":": "Teeth are driving:driven.",
    "-": "A dash joins two gears of one sort.",
    "+": "A plus joins their widths.",
}
_OF_FIGURES = (
    'The arcminutes are lost motion, "back" is the efficiency when the output drives, and torques '
    "are at the output."
)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _set_teeth(keys: dict[str, Any]) -> str:
    counts = (keys[key] for key in ("sun", "planet", "ring") if key in keys)
    return "/".join("-".join(map(str, _as_list(count))) for count in counts)


def _is_on_fixed_axes(keys: dict[str, Any]) -> bool:
    return "gears" in keys and "states" not in keys


def _stage_teeth(keys: dict[str, Any]) -> list[str]:
    """Return a line of tooth counts for each stage, starting at the input."""
    if _is_on_fixed_axes(keys):
        teeth = {gear["name"]: gear["teeth"] for gear in keys["gears"]}
        return [f"{teeth[first]}:{teeth[second]}" for first, second in keys["meshes"]]
    if "gears" in keys:
        return [" ".join(f"{gear['name']} {gear['teeth']}" for gear in keys["gears"])]
    if "teeth" in keys:
        return [":".join(map(str, keys["teeth"]))]
    return list(map(_set_teeth, keys.get("sets") or [keys] * keys.get("stages", 1)))


def _stage_lines(keys: dict[str, Any]) -> Iterator[str]:
    teeth, widths = _stage_teeth(keys), _as_list(keys["width"])
    sizes = [f"{module:.4g}" for module in _as_list(keys.get("module", []))]
    sizes = sizes or [f"{keys['diametral_pitch']:g} DP"]
    for stage, counts in enumerate(teeth):
        own = widths if len(teeth) == 1 else [widths[stage % len(widths)]]
        yield f"{counts}, {sizes[stage % len(sizes)]} × {'+'.join(f'{each:g}' for each in own)}"


def _title(keys: dict[str, Any]) -> str:
    if _is_on_fixed_axes(keys):
        return "reverted" if "coaxial" in keys.get("shafts", {}).get("out", {}) else "fixed axes"
    if keys["kind"] == "pair":
        return "internal " * ("internal" in keys) + "pair" + ", ring driving" * ("input" in keys)
    title = keys.get("name") or ("planetary" if "sets" in keys else keys["kind"])
    usual = keys["kind"] == "train" and keys["input"] in ("in", "sun")
    drive = f", {keys['input']} to {keys['output']}" if "hold" in keys and not usual else ""
    planets = next(iter(keys.get("sets", [])), keys).get("planets", 3)
    count = "" if planets == 3 else ", 1 planet" if planets == 1 else f", {planets} planets"
    return f"{title}{drive}{count}"


def _amounts(result: Result) -> str:
    amounts = [f"{result.mass:.3g} kg"] if result.mass else []
    amounts += [f"{rounded(result.lost_motion)} arcmin"] if result.lost_motion else []
    return ", ".join(amounts)


def _remarks(result: Result) -> Iterator[str]:
    hardware = result.design.get("hardware", {})
    if result.covers == "gearbox" and not result.has_motor_mount:
        shaft = hardware.get("motor_shaft")
        yield "no motor mount" + (f"; input Ø {shaft:g}" if shaft else "")
    if hardware.get("output_style") == "flange":
        yield "output flange"
    if result.weakest and "torque" in result.design:
        yield f"weakest: {result.weakest}"
    if result.motor_can_break:
        yield "a stall can break it"
    if result.circulating_power:
        yield "power circulates"
    if result.warnings:
        yield f"warns: {', '.join(result.warnings)}"


def _error(error: float) -> str:
    if error < 1e-14:
        return "exact"
    share, unit = (100 * error, "%") if error >= 1e-4 else (1e6 * error, " ppm")
    return format_float_positional(share, 2, fractional=False, trim="-") + unit


def _row(number: str, result: Result, *, has_error: bool, has_rivals: bool = False) -> list[str]:
    keys, digits = result.design, 8 if 0 < result.error < 1e-4 else 5
    ratios = [f"{ratio:.{digits}g}" for ratio in result.ratios]
    back = f"{result.back_efficiency:.1%}" if result.back_efficiency > 0 else "locks"
    torques = result.torque, result.peak_torque
    cells: Sequence[Sequence[str]] = (
        [number],
        [_title(keys), *_stage_lines(keys), _amounts(result), *_remarks(result)],
        [*ratios, _error(result.error) * has_error],
        [f"{result.diameter:.1f}"],
        [f"{result.length:.1f}"],
        [f"{result.efficiency:.1%}", back],
        [rating(torque) for torque in torques if torque is not None],
        result.best_for * has_rivals,
    )
    return ["\n".join(filter(None, lines)) for lines in cells]


def found_table(found: Search, *, has_error: bool) -> TextTable:
    heads = [head if has_error else head.removesuffix("\nerror") for head in _HEADS]
    if not found.results:
        rows = [_row("", found.nearest, has_error=has_error)] if found.nearest else []
        return TextTable("The nearest miss", heads, rows).without_empty_columns()
    flags = {"has_error": has_error, "has_rivals": len(found.results) > 1}
    rows = [_row(str(n), each, **flags) for n, each in enumerate(found.results, 1)]
    title = f"{len(rows)} of {found.candidates:,} candidates, each checked"
    return TextTable(title, heads, rows).without_empty_columns()


def found_cards(
    results: Sequence[Result], trains: Sequence[Train], *, has_error: bool
) -> list[dict[str, Any]]:
    """Return what a page shows of each result: a title, figures and remarks."""
    cards = []
    for result, train in zip(results, trains, strict=True):
        _, _, ratio, diameter, length, efficiency, _, _ = _row("", result, has_error=has_error)
        materials = dict.fromkeys(each.name for each in train.duty.materials.values())
        figures = {
            "Teeth, module × width": "; ".join(_stage_lines(result.design)),
            "Ratio": ratio.replace("\n", ", "),
            "Size": f"Ø {diameter} × {length} mm",
            "Rated": f"{rating(result.torque)} N·m" if result.torque else "",
            "Peak": f"{rating(result.peak_torque)} N·m" if result.peak_torque else "",
            "Mass": mass_text(result.mass) if result.mass else "",
            "Play": f"{rounded(result.lost_motion)} arcmin" if result.lost_motion else "",
            "Material": listed(materials) or "none, so not rated",
            "Efficiency": efficiency.replace("\n", ", back "),
        }
        cards.append(
            {
                "title": _title(result.design),
                "figures": [(title, text) for title, text in figures.items() if text],
                "remarks": list(_remarks(result)),
                "best_for": result.best_for * (len(results) > 1),
            }
        )
    return cards


def _legend(stages: Sequence[str]) -> str:
    used = (words for sign, words in _SIGNS.items() if any(sign in line for line in stages))
    return " ".join([*used, _OF_FIGURES])


def found_notes(found: Search) -> Iterator[str]:
    yield from filter(None, [found.duty])
    shown = [*found.results, *filter(None, [found.nearest])]
    if shown:
        yield _legend([line for result in shown for line in _stage_lines(result.design)])
    if any(result.covers == "teeth" for result in shown):
        yield "These figures are of the teeth alone. With --hardware they are of whole gearboxes."
    if found.untried:
        yield (
            f"The search gave up with {found.untried:,} candidates untried, each less likely to "
            "meet the limits than those that failed. To narrow it, give kind or max_teeth."
        )
    elif found.candidates and not found.results:
        yield "Candidates that were forecast to miss by far were not tried, so this is no proof."
