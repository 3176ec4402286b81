"""Whether the values given for hardware are used, and are of use."""

from collections.abc import Iterator

from ..graph import Train
from ..graph.findings import Code, Finding, error, listed, note, warning
from ..hardware.plan import Plan, plan_of
from ..hardware.reducers.reducer import reducer_of
from ..hardware.stage import SMALL_PIN, Discs
from ..hardware.style import Style, style_of

_OF_ALL = {"plate_thickness", "axial_gap", "output_length", "bolt", "pin_diameter"}
_OF_ALL |= {"housing_material"}
_OF_SETS = _OF_ALL | {"pins", "plates", "output_style", "output_bearing"}
_OF_WORMS = _OF_ALL - {"pin_diameter"} | {"output_bearing", "motor"}
_OF_WORMS |= {
    f"motor_{key}" for key in ("pattern", "screw", "pilot", "shaft", "flat", "shaft_length")
}
_USED = {
    Style.WORM_BOX: _OF_WORMS,
    Style.DIFFERENTIAL: _OF_ALL | {"output_bearing"},
    Style.FRAME: _OF_ALL,
    Style.COUPLED: _OF_SETS,
}
"""A reducer uses every key."""


def given_findings(train: Train) -> Iterator[Finding]:
    style = style_of(train)
    assert style
    has_sets = style in (Style.REDUCER, Style.COUPLED)
    if has_sets:
        yield from _of_stages(plan_of(train))
    if style is Style.REDUCER:
        yield from _rims(train)
    else:
        yield from _unused(train, _USED[style])
    if not has_sets:
        yield from _hexagons(train)


def _unused(train: Train, used: set[str]) -> Iterator[Finding]:
    given = train.given_keys.get("hardware", {})
    if unused := [key for key in given if key not in used and given[key] != "none"]:
        message = f"This gearbox has no use for hardware's {listed(unused)}."
        yield warning(Code.MISFIT, message, remedy="Leave that out.", parameters=tuple(unused))
    # The default motor is not among the given keys, even if it was asked for.
    if "motor" not in used and given.get("motor") != "none":
        message = "This gearbox has no motor mount. Only reducers and worm drives get one."
        yield note(Code.NO_MOTOR_MOUNT, message)


def _hexagons(train: Train) -> Iterator[Finding]:
    for wheel in (w for w in train.distinct_wheels if w.mounting.bore_shape == "hex"):
        message = (
            f"No bearing fits the hex shaft of {wheel.name}, whose corners run in the plastic."
        )
        remedy = 'Use bore_shape = "d", or light loads.'
        yield warning(Code.SUPPORT, message, wheel.name, remedy=remedy, parameters=("bore_shape",))


def _of_stages(plan: Plan) -> Iterator[Finding]:
    for stage in (stage for stage in plan.stages if stage.planets):
        name = plan.train.shafts[stage.planets[0]].group
        if stage.pin < SMALL_PIN:
            message = f"The pins of {name} are {stage.pin:g} mm thick, and break easily."
            remedy = "Leave pin_diameter and the planets' bores open."
            yield warning(
                Code.SUPPORT, message, name, value=stage.pin, limit=SMALL_PIN, remedy=remedy
            )
        if isinstance(stage, Discs) and plan.is_reducer:
            width, needed = stage.band[1] - stage.band[0], stage.hole(stage.pin)
            if width <= needed:
                message = (
                    f"{name} has {width:.2f} mm between its cam and its roots, and the holes for "
                    f"the output pins are {needed:.2f} mm wide."
                )
                remedy = "Use more teeth, a larger module, or a smaller bearing."
                yield error(Code.THIN_WALL, message, name, value=width, limit=needed, remedy=remedy)


def _rims(train: Train) -> Iterator[Finding]:
    reducer = reducer_of(train)
    for ring in map(reducer.plan.held_ring, reducer.stages):
        given, made = ring.mounting.rim, reducer.housing.shape.half - ring.gear.root_radius
        if given and made > given + 0.01:
            message = (
                f"The housing needs {made:.2f} mm around {ring.name}, not its rim of {given:g}."
            )
            remedy = "Leave rim open."
            yield warning(Code.MISFIT, message, ring.name, value=given, limit=made, remedy=remedy)
