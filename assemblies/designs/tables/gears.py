"""The parameters that shape single gears, and how one value reaches many gears."""

from collections.abc import Callable, Mapping, Sequence
from math import pi
from typing import Any, TypeAlias, TypeVar

from ...catalog.bore_shapes import BORE_SHAPES
from ...catalog.fasteners import SCREWS
from ...catalog.spline_names import FORMS, spline_named
from ...forms import TOOTH_FORMS, form_of
from ...graph import GearDraft
from ...graph.bad_input import InputError
from ...graph.gear_draft import Amount
from ...graph.settings import OF_BODIES, OF_FLANKS
from ...layout.draft import Draft
from ...layout.teeth.modules import LARGEST_MODULE, SMALLEST_MODULE
from ..parameters import Table, of_shaft, of_teeth, parameter_table
from ..readers import (
    bearing_name,
    boolean,
    by_name,
    choice,
    each,
    millimeters,
    number,
    or_auto,
    reader,
    sizes,
    spread,
    text,
    whole,
)
from ..units import ANGLE, INCH

Value = TypeVar("Value")
Each: TypeAlias = Value | Sequence[Value] | Mapping[str, Value] | None
"""One value for all gears, a list in their order, or a table by their names."""

MOST_TEETH = 2000

teeth_count = whole(3, MOST_TEETH).usually(6, 120)
shift_value = number(-10, 10).usually(-1, 1, 0.01)
length = millimeters(0.01, 1e5)
lead_angle_value = spiral_angle_value = number(-60, 60, ANGLE).usually(-45, 45)


def throated_parameter() -> bool:
    throated: bool = of_teeth(
        "A worm's wheel is cut to wrap around it. Without that, it is a plain helical gear.",
        boolean,
        True,
    )
    return throated


@reader("0, or whole, 3 to 24")
def _openings(value: Any, label: str) -> int:
    count: int = whole(0, 24)(value, label)
    return count and whole(3, 24)(value, label)


@reader("a width and a depth, such as 3x1.4")
def _keyway(value: Any, label: str) -> tuple[float, ...]:
    if len(found := sizes(value, label, 0.1, 1000)) != 2:
        raise InputError(f"{label} takes a width and a depth, such as 3x1.4.")
    return found


@reader(FORMS)
def _spline(value: Any, label: str) -> str:
    name: str = text(value, label)
    try:
        spline_named(name)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    return name


@parameter_table
class GearKeys(Table):
    module: Each[float] = of_teeth(
        "Normal module, mm; a list gives one for each plane. Default: 1, or where that fails, what "
        "tip_diameter or center_distance implies.",
        each(millimeters(SMALLEST_MODULE, LARGEST_MODULE).usually(0.3, 5, 0.05)),
    )
    diametral_pitch: Each[float] = of_teeth(
        "Teeth per inch of diameter, in place of module. With a worm, of its wheel's diameter.",
        each(number(INCH / LARGEST_MODULE, INCH / SMALLEST_MODULE)),
    )
    circular_pitch: Each[float] = of_teeth(
        "Normal pitch from tooth to tooth, mm, in place of module. Of a worm, the axial one.",
        each(millimeters(pi * SMALLEST_MODULE, pi * LARGEST_MODULE)),
    )
    transverse_module: Each[float] = of_teeth(
        "Pitch diameter over teeth, mm, in place of module. Heights stay in normal modules.",
        each(millimeters(SMALLEST_MODULE, LARGEST_MODULE)),
    )
    width: Each[float] = of_teeth(
        "Face width, mm; a list gives one for each plane. Default: 10 modules.",
        each(millimeters(0.05, 5000).usually(2, 40, 0.5)),
    )
    pressure_angle: Each[float] = of_teeth(
        "Normal pressure angle, degrees. Default: 20.",
        each(number(10, 60, ANGLE).usually(14, 30, 0.5)),
    )
    transverse_pressure_angle: Each[float] = of_teeth(
        "Pressure angle across the axis, degrees, in place of pressure_angle.",
        each(number(10, 60, ANGLE)),
    )
    helix: Each[float] = of_teeth(
        "Helix angle, degrees; positive is right-handed on the sun or first gear. Default: 0.",
        each(number(-60, 60, ANGLE).usually(-45, 45)),
    )
    herringbone: bool | None = of_teeth("Reverse the helix in the middle of the face.", boolean)
    backlash: Each[float] = of_teeth(
        "Play of each mesh along its working pitch circle, mm. Default: 0.05 module.",
        each(millimeters(0, 100).usually(0, 0.6, 0.01)),
    )
    thinning: Each[float] = of_teeth(
        "Taken off each gear's tooth along its reference circle, mm; the backlash follows. "
        "Default: what backlash needs.",
        each(millimeters(0, 100)),
    )
    addendum: Each[float] = of_teeth(
        "Tooth height above the reference line, in modules. Default: 1.", each(number(0.1, 2))
    )
    dedendum: Each[float] = of_teeth(
        "Tooth depth below the reference line, in modules. Default: addendum + 0.25.",
        each(number(0.2, 2.5)),
    )
    root_radius: Each[float] = of_teeth(
        "Radius of the tool's tip, or of a ring's fillet, in modules. Default: 0.38, or what fits.",
        each(number(0, 1)),
    )
    tip_diameter: Each[float] = of_teeth(
        "Tip diameter, mm, kept as given. Default: standard, shortened as needed.", each(length)
    )

    tip_relief: Each[Amount] = of_teeth(
        "Taken off each flank at the tip, mm. With auto it is chosen for the torque.",
        each(or_auto(millimeters(0, 100))),
    )
    tip_relief_start: Each[float] = of_teeth(
        "Diameter from which the tip relief grows evenly with the roll, mm. Default: it is a "
        "parabola over the last quarter of a base pitch.",
        each(length),
    )
    crowning: Each[Amount] = of_teeth(
        "Taken off each flank at both ends of the face, mm, along a parabola. With auto it is "
        "chosen for the torque and the misalignment.",
        each(or_auto(millimeters(0, 100))),
    )
    herringbone_gap: Each[float] = of_teeth(
        "Width of a groove between the halves of a herringbone, mm. It is part of the width.",
        each(millimeters(0, 1000)),
    )

    bore: Each[float] = of_shaft(
        "Bore of external gears, mm; across the flats of a hexagon or a square. In a frame it is "
        "the diameter of the input or output shaft. Default: none.",
        each(millimeters(0, 1e5).usually(0, 25, 0.5)),
    )
    bore_shape: Each[str] = of_shaft(
        "Shape of the bore; keyed follows DIN 6885. Default: round.", each(choice(BORE_SHAPES))
    )
    flat: Each[float] = of_shaft(
        "Size of a D or double-D bore across its flats, or thickness of a cross's arms, mm. "
        "Default: 90%, 80% or 37.5% of the bore.",
        each(length),
    )
    keyway: Sequence[float] | Mapping[str, Sequence[float]] | None = of_shaft(
        "Width of a keyway and its depth in the hub, mm. Default: DIN 6885's, in a keyed bore.",
        by_name(_keyway),
    )
    spline: str | Mapping[str, str] | None = of_shaft(
        "A splined bore; or with W or EXT in its name, a splined shaft's end in place of a hub.",
        by_name(_spline),
    )
    bearing: Each[str] = of_shaft(
        "A seat for this ball bearing, in place of a bore.", each(bearing_name)
    )
    hub: Each[float] = of_shaft(
        "Diameter of a hub, mm. Default: none, or what a set screw needs.", each(length)
    )
    hub_length: Each[float] = of_shaft(
        "Length of the hub, mm; negative puts it under the gear.", each(millimeters(-5000, 5000))
    )
    set_screw: Each[str] = of_shaft(
        "A radial hole through the hub, to tap for this screw.", each(choice(SCREWS))
    )
    nut_trap: Each[bool] = of_shaft(
        "A slot in the hub for the set screw's nut, in place of a tapped hole.", each(boolean)
    )
    rim: Each[float] = of_shaft(
        "Material behind the roots of a ring, a rack or a lightened gear, mm. Default: 3 modules, "
        "or what bolts need.",
        each(length),
    )
    web: Each[float] = of_shaft(
        "Thickness to which the body is recessed between hub and rim, mm.",
        each(millimeters(0, 5000)),
    )
    spokes: Each[int] = of_shaft("So many spokes between hub and rim.", each(_openings))
    lightening_holes: Each[int] = of_shaft(
        "Number of round holes between hub and rim, in place of spokes.", each(_openings)
    )
    engrave: Each[bool] = of_shaft("Engrave its tooth count on a face.", each(boolean))

    def __post_init__(self) -> None:
        super().__post_init__()
        self._refuse_rivals(*RIVALS)

    def _refuse_rivals(self, *alternatives: Sequence[str]) -> None:
        for rivals in alternatives:
            if len(given := [key for key in rivals if getattr(self, key) is not None]) > 1:
                raise InputError(f"Give {given[0]} or {given[1]}, not both.", given[1])


@parameter_table
class FormKeys(Table):
    """The keys of gears that need not turn without end, nor run in a ring."""

    tooth_form: Each[str] = of_teeth(
        "Shape of the teeth. Cycloidal ones are a clock's, by BS 978-2, and with lantern the "
        "pinions have round pins. Default: involute.",
        each(choice(TOOTH_FORMS)),
    )
    ogive_radius: Each[float] = of_teeth(
        "Radius of the arcs at the tip of a cycloidal tooth, in modules. Default: BS 978-2's.",
        each(number(0.1, 20)),
    )
    sector: Each[int] = of_teeth(
        "How many of a gear's teeth are made. One value is for the last gear. Default: all.",
        each(whole(2, MOST_TEETH)),
    )


RIVALS = (
    ("module", "diametral_pitch", "circular_pitch", "transverse_module"),
    ("pressure_angle", "transverse_pressure_angle"),
)
"""Keys that say the same thing in different ways."""

AS_MODULE: dict[str, Callable[[float], float]] = {
    "diametral_pitch": lambda pitch: INCH / pitch,
    "circular_pitch": lambda pitch: pitch / pi,
}
_BY_PLANE = (*RIVALS[0], *RIVALS[1], "helix", "herringbone", "herringbone_gap", "backlash")
_OF_BORES = (
    "bore",
    "bore_shape",
    "flat",
    "keyway",
    "spline",
    "bearing",
    "hub",
    "hub_length",
    "set_screw",
)
_OF_EXTERNALS = (*_OF_BORES, "nut_trap", *OF_BODIES)


def rivals_of(key: str) -> tuple[str, ...]:
    """Return the key together with those that give the same quantity in another way."""
    sets = ((*RIVALS[0], "axial_module"), *RIVALS[1:])
    return next((rivals for rivals in sets if key in rivals), (key,))


def with_gear_keys(draft: Draft, keys: GearKeys) -> Draft:
    """Return the draft with `keys` given to each gear that they concern and that has no value."""
    # These come first: whether a gear takes a bore's shape depends on its bore, a rim on its body.
    early = (*FormKeys.parameters(), "bore", "spline", "bearing", *OF_BODIES)
    for key in dict.fromkeys((*early, *GearKeys.parameters())):
        if (value := getattr(keys, key, None)) is None:
            continue
        values = _by_gear(draft, key, value)
        if convert := AS_MODULE.get(key):
            key, values = "module", {name: convert(size) for name, size in values.items()}
        rivals = rivals_of(key)
        bare = (g.name for g in draft.gears if all(getattr(g, r, None) is None for r in rivals))
        draft = draft.changed({name: {key: values[name]} for name in bare if name in values})
    return draft


def _by_gear(draft: Draft, key: str, value: Any) -> dict[str, Any]:
    takers = list(draft.gears)
    if key == "rim":
        takers = [g for g in takers if _has_rim(g) or any(getattr(g, each) for each in OF_BODIES)]
    elif key in _OF_EXTERNALS:
        takers = [gear for gear in takers if not _has_rim(gear)]
    if not takers:
        wanted = "rings and racks" if key == "rim" else "external gears"
        raise InputError(f"{key} is for {wanted}, and this design has none.", key)
    if key == "sector" and isinstance(value, int):
        takers = [gear for gear in takers if not form_of(gear).gear_class.slides][-1:] or takers
    is_one_keyway = key == "keyway" and not isinstance(value, Mapping)
    if isinstance(value, str | float | int) or is_one_keyway:
        takers = [gear for gear in takers if _has_use_for(gear, key)] or takers
    if is_one_keyway:
        return dict.fromkeys((gear.name for gear in takers), value)
    planes = [f"plane {index}" for index in range(1, max(draft.plane_count, 1) + 1)]
    if isinstance(value, Mapping) or not (key in _BY_PLANE or (key == "width" and len(planes) > 1)):
        return spread(value, (gear.name for gear in takers), key)
    by_plane = spread(value, planes, key)
    has_long_gear = any(len(gear.planes or ()) > 1 for gear in takers)
    if key != "width" and len(set(by_plane.values())) > 1 and has_long_gear:
        raise InputError(f"{key} takes one value here, since one gear works in two planes.", key)
    return {gear.name: by_plane[planes[(gear.planes or (0,))[0]]] for gear in takers}


def _has_rim(gear: GearDraft) -> bool:
    return gear.internal or form_of(gear).gear_class.slides


def _has_use_for(gear: GearDraft, key: str) -> bool:
    """Tell whether the gear has what `key` describes. One value for all gears skips the others."""
    if key in ("bore_shape", "keyway", "set_screw"):
        return bool(gear.bore or gear.bearing or (gear.spline and key == "set_screw"))
    if key == "nut_trap":
        return bool(gear.set_screw)
    if key in (*OF_FLANKS, *OF_BODIES):
        return key in form_of(gear).gear_class.modifiable
    return key != "flat" or BORE_SHAPES[gear.bore_shape or "round"].takes_flat
