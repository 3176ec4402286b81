"""The tables that a general train is written in: its sets, gears, shafts and meshes."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...forms import FORMS
from ...graph.bad_input import InputError, about
from ..base import Design
from ..parameters import Table, parameter, parameter_table, plain_key, tables
from ..readers import Reader, boolean, choice, millimeters, number, reader, several, text, whole
from ..tables.gears import (
    MOST_TEETH,
    FormKeys,
    GearKeys,
    lead_angle_value,
    length,
    shift_value,
    spiral_angle_value,
    throated_parameter,
)
from ..tables.loading import efficiency_value
from ..units import ANGLE
from .cycloidal import Cycloidal
from .epicyclic import (
    MOST_PLANETS,
    DoublePlanet,
    Hypocycloid,
    Planetary,
    Ravigneaux,
    Stepped,
    Wolfrom,
)

MOST_SHAFTS = 1000
_OF_A_SET = {*GearKeys.parameters(), "name", "mesh_efficiency"}
SET_KINDS = {
    kind.kind: kind
    for kind in (Planetary, Stepped, DoublePlanet, Ravigneaux, Wolfrom, Hypocycloid, Cycloidal)
}


@parameter_table
class GearEntry(GearKeys, FormKeys):
    """An entry of [[gears]]. It also takes the keys that shape teeth and bores."""

    name: str = parameter("The gear's name.", text, required=True)
    teeth: int = parameter(
        "Its teeth; a worm's starts; a rack's length in teeth.", whole(1, MOST_TEETH), required=True
    )
    shaft: str | None = parameter(
        'The shaft it is fixed to; "frame" holds it. Default: one of its own name.', text
    )
    carrier: str | None = parameter("The shaft that carries its axis. Default: the frame.", text)
    form: str = parameter("What sort of gear it is.", choice(FORMS), "cylindrical")
    internal: bool = parameter("It is a ring.", boolean, False)
    far_side: bool = parameter(
        "A bevel or face gear on the far side of its mate's axis, which reverses its mesh.",
        boolean,
        False,
    )
    spiral_angle: float | None = parameter(
        "A bevel gear's, degrees; positive is right-handed, and 0 is zerol.", spiral_angle_value
    )
    lead_angle: float | None = parameter(
        "A worm's lead angle, degrees; negative is left-handed. Default: that of a worm 10 "
        "modules across. Its module is the axial one.",
        lead_angle_value,
    )
    throated: bool = throated_parameter()
    shift: float | None = parameter("Its profile shift.", shift_value)
    plane: int | Sequence[int] | None = parameter(
        "Its plane along the axis, from 1; two for a long gear. Default: its mates'.",
        several(whole(1, MOST_SHAFTS), 1, 2),
    )


@parameter_table
class ShaftEntry(Table):
    """A [shafts.NAME] table, which gives a shaft its carrier, position or repeats."""

    carrier: str | None = parameter("The shaft that carries its axis.", text)
    planets: int | None = parameter(
        "How often it is repeated around its carrier.", whole(1, MOST_PLANETS)
    )
    coaxial: str | None = parameter("A shaft whose axis it shares, as in a reverted train.", text)
    position: Sequence[float] | None = parameter(
        "x and y of its axis in its carrier, mm.", several(millimeters(-1e6, 1e6), 2, 2)
    )
    direction: float | None = parameter(
        "Its direction from the gear that it meshes, degrees. Default: along X.",
        number(-360, 360, ANGLE),
    )
    tilt: float | None = parameter(
        "Angle of its axis to its carrier's, degrees. Default: what its meshes need, and a right "
        "angle between bevel gears.",
        number(0, 180, ANGLE),
    )


@parameter_table
class MeshEntry(Table):
    """An entry of `meshes`. A pair of gear names may stand in for it."""

    gears: Sequence[str] = parameter("The two gears.", several(text, 2, 2), required=True)
    center_distance: float | None = parameter("Their center distance, mm.", length)
    efficiency: float | None = parameter(
        "The mesh's efficiency, in place of friction.", efficiency_value
    )


@parameter_table
class SetEntry(Table):
    """An entry of [[sets]]: the keys of a family, and the shafts that its members are on."""

    design: Design = parameter("The set.", Reader(lambda value, _: value))
    shafts: Mapping[str, str] = parameter("Member to shaft.", Reader(lambda value, _: value))

    @classmethod
    def read(cls, keys: Any) -> "SetEntry":
        if not isinstance(keys, Mapping):
            return super().read(keys)
        own = {plain_key(key): value for key, value in keys.items()}
        kind = SET_KINDS[choice(SET_KINDS)(own.pop("kind", "planetary"), "kind")]
        if not isinstance(shafts := own.pop("shafts", {}), Mapping):
            example = '{ sun = "in", carrier = "out" }'
            raise InputError(f"shafts must be a table, such as {example}.", "shafts")
        for key in sorted(own.keys() & Design.parameters().keys() - _OF_A_SET):
            raise InputError(f"{key} belongs to the whole train; move it above [[sets]].", key)
        design = kind.read(own)
        with about("shafts"):
            names = {plain_key(key): text(name, f"shafts.{key}") for key, name in shafts.items()}
        return cls(design=design, shafts=names)

    def given(self) -> dict[str, Any]:
        return self.design.file_keys() | {"shafts": dict(self.shafts)}


@reader("a list of pairs of gear names, or of tables", nested=True)
def read_meshes(value: Any, label: str) -> Any:
    if isinstance(value, list | tuple):
        value = [
            entry if isinstance(entry, Mapping | MeshEntry) else {"gears": entry} for entry in value
        ]
    return tables(MeshEntry, 2 * MOST_SHAFTS)(value, label)


@reader("a table of shafts", nested=True)
def read_shafts(value: Any, label: str) -> dict[str, ShaftEntry]:
    if not isinstance(value, Mapping):
        raise InputError(f"{label} must be named tables, as in [shafts.planet].")
    return {text(n, label): ShaftEntry.nested(keys, label, str(n)) for n, keys in value.items()}
