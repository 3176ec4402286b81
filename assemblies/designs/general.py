"""Any train, written out as sets, gears and meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..forms import FORMS, form_of
from ..graph.findings import InputError, suggestion
from ..graph.gear_draft import GearDraft
from ..graph.model import FRAME
from ..layout.draft import Draft, MeshDraft, Repeat, ShaftDraft
from ..layout.scheme import with_planes
from .base import Design
from .epicyclic import (
    MOST_PLANETS,
    DoublePlanet,
    Hypocycloid,
    Planetary,
    Ravigneaux,
    Stepped,
    Wolfrom,
)
from .gears import MOST_TEETH, GearKeys, dressed, length, shift_value
from .loading import efficiency_value
from .parameters import Table, parameter, plain_key, tables
from .readers import boolean, choice, millimeters, number, several, text, whole
from .simple import RACK_BELOW

MOST_SHAFTS = 1000
SET_KINDS = {
    kind.kind: kind for kind in (Planetary, Stepped, DoublePlanet, Ravigneaux, Wolfrom, Hypocycloid)
}


@dataclass(frozen=True, kw_only=True)
class GearEntry(GearKeys):
    """One of [[gears]]. It also takes the keys that shape teeth and bores."""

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
        "A bevel gear on the far side of its apex, which reverses its mesh.", boolean, False
    )
    lead_angle: float | None = parameter(
        "A worm's lead angle, degrees; negative is left-handed. Default: that of a worm 10 "
        "modules across.",
        number(-60, 60),
    )
    shift: float | None = parameter("Its profile shift.", shift_value)
    plane: int | Sequence[int] | None = parameter(
        "Its plane along the axis, from 1; two for a long gear. Default: its mates'.",
        several(whole(1, MOST_SHAFTS), 1, 2),
    )


@dataclass(frozen=True, kw_only=True)
class ShaftEntry(Table):
    """[shafts.NAME], for a shaft that is more than a name."""

    carrier: str | None = parameter("The shaft that carries its axis.", text)
    planets: int | None = parameter(
        "How often it is repeated around its carrier.", whole(1, MOST_PLANETS)
    )
    coaxial: str | None = parameter("A shaft whose axis it shares, as in a reverted train.", text)
    position: Sequence[float] | None = parameter(
        "x and y of its axis in its carrier, mm.", several(millimeters(-1e6, 1e6), 2, 2)
    )
    direction: float | None = parameter(
        "Its direction from the gear that it meshes, degrees. Default: along X.", number(-360, 360)
    )
    tilt: float | None = parameter(
        "Angle of its axis to its carrier's, degrees. Default: 90 for a bevel or worm planet.",
        number(0, 180),
    )


@dataclass(frozen=True, kw_only=True)
class MeshEntry(Table):
    """One of meshes. Two names alone will do."""

    gears: Sequence[str] = parameter("The two gears.", several(text, 2, 2), required=True)
    center_distance: float | None = parameter("Their center distance, mm.", length)
    efficiency: float | None = parameter(
        "The mesh's efficiency, in place of friction.", efficiency_value
    )


@dataclass(frozen=True, kw_only=True)
class SetEntry(Table):
    """One of [[sets]]: the keys of a family, and the shafts that its members are on."""

    design: Design = parameter("The set.", lambda value, _: value)
    shafts: Mapping[str, str] = parameter("Member to shaft.", lambda value, _: value)

    @classmethod
    def read(cls, keys: Any, label: str = "") -> "SetEntry":
        if isinstance(keys, cls):
            return keys
        if not isinstance(keys, Mapping):
            raise InputError(f"{label}: expected a table of keys, not {keys!r}.")
        own = {plain_key(key): value for key, value in keys.items()}
        kind = SET_KINDS[choice(SET_KINDS)(own.pop("kind", "planetary"), f"{label}: kind")]
        shafts = own.pop("shafts", {})
        if not isinstance(shafts, Mapping):
            raise InputError(
                f'{label}: shafts must be a table, such as {{ sun = "in", carrier = "out" }}.'
            )
        for key in own.keys() & Design.parameters().keys() - GearKeys.parameters().keys() - {
            "name",
            "mesh_efficiency",
        }:
            raise InputError(f"{label}: {key} belongs to the whole train; move it above [[sets]].")
        return cls(
            design=kind.read(own, label),
            shafts={
                plain_key(key): text(name, f"{label}: shafts.{key}") for key, name in shafts.items()
            },
        )

    def given(self) -> dict[str, Any]:
        return self.design.file_keys() | {"shafts": dict(self.shafts)}


def _meshes(value: Any, label: str) -> Any:
    """a list of pairs of gear names, or of tables"""
    if isinstance(value, list | tuple):
        value = [
            entry if isinstance(entry, Mapping | MeshEntry) else {"gears": entry} for entry in value
        ]
    return tables(MeshEntry, 2 * MOST_SHAFTS)(value, label)


def _shafts(value: Any, label: str) -> dict[str, ShaftEntry]:
    """a table of shafts"""
    if not isinstance(value, Mapping):
        raise InputError(f"{label} must be named tables, as in [shafts.planet].")
    return {
        text(name, label): ShaftEntry.read(keys, f"{label}.{name}") for name, keys in value.items()
    }


@dataclass(frozen=True, kw_only=True)
class GeneralTrain(Design):
    """Any graph of planetary sets, single gears and meshes."""

    kind = "train"

    sets: Sequence[Any] = parameter(
        "Planetary sets, stacked along the axis.", tables(SetEntry, MOST_SHAFTS // 4), ()
    )
    gears: Sequence[Any] = parameter("Single gears.", tables(GearEntry, MOST_SHAFTS), ())
    meshes: Sequence[Any] = parameter("Which gears mesh.", _meshes, ())
    shafts: Mapping[str, Any] | None = parameter(
        "Carriers, positions and repeats of shafts.", _shafts
    )

    def declare(self) -> Draft:
        if not self.sets and not self.gears:
            raise InputError("A train needs [[sets]] or [[gears]].")
        draft = Draft(gears=())
        for index, entry in enumerate(self.sets):
            draft += _set(entry, index, draft.plane_count)
        draft += Draft(gears=tuple(_gear(entry, index) for index, entry in enumerate(self.gears)))
        names = [gear.name for gear in draft.gears]
        if len(set(names)) < len(names):
            raise InputError(f"gears: two are named {max(names, key=names.count)!r}.")
        held = tuple(gear.name for gear in draft.gears if gear.shaft == FRAME)
        draft = draft.changed({name: {"shaft": name} for name in held})
        draft = replace(draft, meshes=draft.meshes + self._meshes(names), fixed=held)
        shafts = self._shafts(draft)
        parallel = all(form_of(gear).planar for gear in draft.gears)
        draft = replace(
            draft, shafts=shafts, buildable=parallel and not any(s.tilt for s in shafts)
        )
        if (
            sum(shaft.repeat.count if shaft.repeat else 1 for shaft in draft.all_shafts().values())
            > MOST_SHAFTS
        ):
            raise InputError(f"The train has more than {MOST_SHAFTS} shafts, which is the limit.")
        ends = (
            [gear.shaft for gear in draft.gears if gear.name not in held] if not self.sets else []
        )
        return with_planes(
            replace(draft, inputs=tuple(ends[:1]), outputs=tuple(ends[1:][-1:])).shared(signed=True)
        )

    def _meshes(self, names: Sequence[str]) -> tuple[MeshDraft, ...]:
        meshes: dict[frozenset[str], MeshDraft] = {}
        for index, entry in enumerate(self.meshes, 1):
            label = f"meshes entry {index}"
            for name in entry.gears:
                if name not in names:
                    raise InputError(
                        f"{label}: there is no gear {name!r}. {suggestion(name, names)}"
                    )
            if frozenset(entry.gears) in meshes:
                raise InputError(
                    f"{label}: {' and '.join(entry.gears)} mesh already, in "
                    f"{meshes[frozenset(entry.gears)].label}."
                )
            meshes[frozenset(entry.gears)] = MeshDraft(
                gears=entry.gears,
                distance=entry.center_distance,
                efficiency=entry.efficiency,
                label=label,
            )
        return tuple(meshes.values())

    def _shafts(self, draft: Draft) -> tuple[ShaftDraft, ...]:
        shafts, entries = draft.all_shafts(), self.shafts or {}
        carried = [
            (entry.shaft or entry.name, entry.carrier, f"gears entry {index}")
            for index, entry in enumerate(self.gears, 1)
        ]
        carried += [(name, entry.carrier, f"shafts.{name}") for name, entry in entries.items()]
        joined = {
            name
            for keys in (self, *(self.states or {}).values())
            for pair in keys.join or ()
            for name in pair
        }
        # An input or output needs no gear of its own if a clutch reaches it.
        ports = [name for name in (*(self.input or ()), *(self.output or ())) if name in joined]
        for name in (*(carrier for _, carrier, _ in carried if carrier), *ports):
            shafts.setdefault(name, ShaftDraft(name=name))
        shafts.pop(FRAME, None)
        for name, carrier, label in carried:
            if name not in shafts and (carrier or name != FRAME):
                raise InputError(f"{label}: there is no shaft {name!r}. {suggestion(name, shafts)}")
            if carrier and shafts[name].carrier not in (FRAME, carrier):
                raise InputError(f"{label}: {name} rides on {shafts[name].carrier} already.")
            if carrier:
                shafts[name] = replace(shafts[name], carrier=carrier)
        for name, shaft in shafts.items():
            forms = {form_of(gear) for gear in draft.gears if gear.shaft == name}
            if (slides := any(form.slides for form in forms)) and (
                shaft.carrier != FRAME
                or len(forms) > 1
                or (name in entries and entries[name].position)
            ):
                raise InputError(
                    f"shaft {name}: a rack slides in the frame, alone, and is placed by its "
                    "direction."
                )
            crossed = shaft.carrier != FRAME and forms and not any(form.planar for form in forms)
            shafts[name] = replace(
                shaft, tilt=90.0 if crossed else 0.0, direction=RACK_BELOW if slides else None
            )
        for name, entry in entries.items():
            shafts[name] = _described(shafts[name], entry, shafts)
        return tuple(shafts.values())


def _described(
    shaft: ShaftDraft, entry: ShaftEntry, shafts: Mapping[str, ShaftDraft]
) -> ShaftDraft:
    label = f"shafts.{shaft.name}"
    if entry.coaxial and entry.coaxial not in shafts:
        raise InputError(
            f"{label}: coaxial: there is no shaft {entry.coaxial!r}. "
            f"{suggestion(entry.coaxial, shafts)}"
        )
    if entry.coaxial and shafts[entry.coaxial].carrier != shaft.carrier:
        raise InputError(f"{label}: coaxial: {entry.coaxial} rides on another carrier.")
    if entry.planets and shaft.carrier == FRAME:
        raise InputError(f"{label}: planets needs a carrier.")
    return replace(
        shaft,
        coaxial=entry.coaxial,
        position=(entry.position[0], entry.position[1]) if entry.position else None,
        direction=shaft.direction if entry.direction is None else entry.direction,
        tilt=shaft.tilt if entry.tilt is None else entry.tilt,
        repeat=Repeat(count=entry.planets, key=("shafts", shaft.name, "planets"))
        if entry.planets
        else shaft.repeat,
    )


def _set(entry: SetEntry, index: int, plane: int) -> Draft:
    label = f"sets entry {index + 1}"
    try:
        draft = entry.design.draft().shared(signed=False)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    members = draft.all_shafts()
    for member, shaft in entry.shafts.items():
        if member not in members:
            raise InputError(
                f"{label}: shafts: the set has no {member!r}. {suggestion(member, members)}"
            )
        if shaft == FRAME and any(other.carrier == member for other in members.values()):
            raise InputError(f"{label}: shafts: give {member} a name, and put that in hold.")
    draft = replace(draft, meshes=tuple(replace(mesh, label=label) for mesh in draft.meshes))
    return draft.renamed(
        f"{entry.design.name or f'set{index + 1}'}_", entry.shafts, plane, ("sets", index)
    )


def _gear(entry: GearEntry, index: int) -> GearDraft:
    planes = several(whole(1, MOST_SHAFTS))(entry.plane, "plane") if entry.plane else None
    gear = GearDraft(
        name=entry.name,
        shaft=entry.shaft or entry.name,
        teeth=entry.teeth,
        internal=entry.internal,
        form=entry.form,
        flipped=entry.far_side,
        lead_angle=entry.lead_angle,
        shift=entry.shift,
        teeth_key=("gears", index, "teeth"),
        shift_key=("gears", index, "shift"),
    )
    try:
        for name, form in FORMS.items():
            if name != entry.form and (given := [k for k in form.own_keys if getattr(entry, k)]):
                raise InputError(f"{given[0]} is for form = {name!r}.")
        gear = dressed(Draft(gears=(gear,)), entry).gears[0]
    except InputError as error:
        raise InputError(f"gears entry {index + 1}: {error}") from None
    return replace(gear, planes=planes and tuple(range(min(planes) - 1, max(planes))))
