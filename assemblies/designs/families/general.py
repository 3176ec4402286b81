"""Any train, written out as sets, gears and meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...forms import FORMS, form_of
from ...graph import FRAME, GearDraft
from ...graph.bad_input import InputError, KeyPath, inside, label_of, suggestion
from ...layout.draft import Draft, MeshDraft, Repeat, ShaftDraft
from ...layout.placing.planes import with_planes
from ...layout.placing.tilts import can_be_built, open_tilts
from ..base import Design
from ..parameters import parameter, parameter_table, tables
from ..readers import several, whole
from ..tables.gears import FormKeys, with_gear_keys
from .entries import MOST_SHAFTS, GearEntry, SetEntry, ShaftEntry, read_meshes, read_shafts
from .simple import RACK_BELOW


@parameter_table
class GeneralTrain(Design, FormKeys):
    """Any graph of planetary sets, single gears and meshes."""

    kind = "train"
    sample = {
        "gears": [
            {"name": "pinion", "teeth": 18, "shaft": "in"},
            {"name": "wheel", "teeth": 45, "shaft": "layshaft"},
            {"name": "second_pinion", "teeth": 18, "shaft": "layshaft"},
            {"name": "second_wheel", "teeth": 54, "shaft": "out"},
        ],
        "meshes": [["pinion", "wheel"], ["second_pinion", "second_wheel"]],
    }
    main = ("sets", "gears", "meshes", "input", "output", *Design.main)

    sets: Sequence[Any] = parameter(
        "Planetary sets, stacked along the axis.", tables(SetEntry, MOST_SHAFTS // 4), ()
    )
    gears: Sequence[Any] = parameter("Single gears.", tables(GearEntry, MOST_SHAFTS), ())
    meshes: Sequence[Any] = parameter("Which gears mesh.", read_meshes, ())
    shafts: Mapping[str, Any] | None = parameter(
        "Carriers, positions and repeats of shafts.", read_shafts
    )

    def declare(self) -> Draft:
        if not self.sets and not self.gears:
            raise InputError("A train needs [[sets]] or [[gears]].", "gears")
        draft = Draft(gears=())
        for index, entry in enumerate(self.sets):
            with inside("sets", index):
                draft += _set(entry, self, index, draft.plane_count)
        draft += Draft(gears=tuple(_gear(entry, index) for index, entry in enumerate(self.gears)))
        names = [gear.name for gear in draft.gears]
        if len(set(names)) < len(names):
            raise InputError(f"gears: two are named {max(names, key=names.count)!r}.", "gears")
        if FRAME in names:
            raise InputError(f"gears: {FRAME!r} is the name of what never turns.", "gears")
        held = tuple(gear.name for gear in draft.gears if gear.shaft == FRAME)
        draft = draft.changed({name: {"shaft": name} for name in held})
        draft = replace(draft, meshes=draft.meshes + self._meshes(names), fixed=held)
        shafts = self._shafts(draft)
        draft = replace(draft, shafts=shafts, buildable=can_be_built(draft), is_general=True)
        repeats = (shaft.repeat for shaft in draft.all_shafts().values())
        if sum(repeat.count if repeat else 1 for repeat in repeats) > MOST_SHAFTS:
            message = f"The train has more than {MOST_SHAFTS} shafts, which is the limit."
            raise InputError(message, "gears")
        if not self.sets:  # the first gear drives, and the last one is driven
            turning = tuple(gear.shaft for gear in draft.gears if gear.name not in held)
            draft = replace(draft, inputs=turning[:1], outputs=turning[1:][-1:])
        return with_planes(draft.shared(signed=True))

    def open_sizes(self) -> dict[KeyPath, float]:
        return {
            ("sets", index, *path): size
            for index, entry in enumerate(self.sets)
            for path, size in entry.design.within(self).open_sizes().items()
        }

    def _meshes(self, names: Sequence[str]) -> tuple[MeshDraft, ...]:
        meshes: dict[frozenset[str], MeshDraft] = {}
        for index, entry in enumerate(self.meshes):
            with inside(*(key := ("meshes", index))):
                for name in (name for name in entry.gears if name not in names):
                    raise InputError(f"there is no gear {name!r}. {suggestion(name, names)}")
                if earlier := meshes.get(frozenset(entry.gears)):
                    both = " and ".join(entry.gears)
                    raise InputError(f"{both} mesh already, in {label_of(earlier.key)}.")
            meshes[frozenset(entry.gears)] = MeshDraft(
                gears=entry.gears,
                distance=entry.center_distance,
                efficiency=entry.efficiency,
                key=key,
            )
        return tuple(meshes.values())

    def _shafts(self, draft: Draft) -> tuple[ShaftDraft, ...]:
        shafts, entries = draft.all_shafts(), self.shafts or {}
        carried: list[tuple[str, str | None, KeyPath]] = [
            (entry.shaft or entry.name, entry.carrier, ("gears", index))
            for index, entry in enumerate(self.gears)
        ]
        carried += [(name, entry.carrier, ("shafts", name)) for name, entry in entries.items()]
        drives = (self, *(self.states or {}).values())
        joined = {name for keys in drives for pair in keys.join or () for name in pair}
        # An input or output needs no gear of its own if a clutch reaches it.
        ports = [name for name in (*(self.input or ()), *(self.output or ())) if name in joined]
        for name in (*(carrier for _, carrier, _ in carried if carrier), *ports):
            shafts.setdefault(name, ShaftDraft(name=name))
        shafts.pop(FRAME, None)
        for name, carrier, key in carried:
            with inside(*key):
                if name not in shafts and (carrier or name != FRAME or key[0] == "shafts"):
                    raise InputError(f"there is no shaft {name!r}. {suggestion(name, shafts)}")
                if carrier and shafts[name].carrier not in (FRAME, carrier):
                    raise InputError(f"{name} rides on {shafts[name].carrier} already.")
            if carrier:
                shafts[name] = replace(shafts[name], carrier=carrier)
        for name, shaft in shafts.items():
            forms = {form_of(gear) for gear in draft.gears if gear.shaft == name}
            slides = any(form.gear_class.slides for form in forms)
            has_position = name in entries and entries[name].position
            if slides and (shaft.carrier != FRAME or len(forms) > 1 or has_position):
                rule = "a rack slides in the frame, alone, and is placed by its direction."
                raise InputError(f"shaft {name}: {rule}", "shafts", name)
            shafts[name] = replace(shaft, direction=RACK_BELOW if slides else None)
        given = {name: entry.tilt for name, entry in entries.items() if entry.tilt is not None}
        for name, tilt in open_tilts(draft, shafts, given).items():
            shafts[name] = replace(shafts[name], tilt=tilt)
        for name, entry in entries.items():
            with inside("shafts", name):
                shafts[name] = _described(shafts[name], entry, shafts)
        return tuple(shafts.values())


def _described(
    shaft: ShaftDraft, entry: ShaftEntry, shafts: Mapping[str, ShaftDraft]
) -> ShaftDraft:
    if (other := entry.coaxial) and other not in shafts:
        hint = suggestion(other, shafts)
        raise InputError(f"coaxial: there is no shaft {other!r}. {hint}", "coaxial")
    if other and shafts[other].carrier != shaft.carrier:
        raise InputError(f"coaxial: {other} rides on another carrier.", "coaxial")
    if entry.planets and shaft.carrier == FRAME:
        raise InputError("planets needs a carrier.", "planets")
    count_key = ("shafts", shaft.name, "planets")
    return replace(
        shaft,
        coaxial=entry.coaxial,
        position=(entry.position[0], entry.position[1]) if entry.position else None,
        direction=shaft.direction if entry.direction is None else entry.direction,
        tilt=shaft.tilt if entry.tilt is None else entry.tilt,
        repeat=Repeat(count=entry.planets, key=count_key) if entry.planets else shaft.repeat,
    )


def _set(entry: SetEntry, train: Design, index: int, plane: int) -> Draft:
    draft, key = entry.design.within(train).draft().shared(signed=False), ("sets", index)
    members = draft.all_shafts()
    for member, shaft in entry.shafts.items():
        if member not in members:
            hint = suggestion(member, members)
            raise InputError(f"shafts: the set has no {member!r}. {hint}", "shafts")
        if shaft == FRAME and any(other.carrier == member for other in members.values()):
            raise InputError(f"shafts: give {member} a name, and put that in hold.", "shafts")
    given = {"keys": tuple((*key, name) for name in entry.design.given())}
    draft = draft.changed({gear.name: given for gear in draft.gears})
    draft = replace(draft, meshes=tuple(replace(mesh, key=key) for mesh in draft.meshes))
    return draft.renamed(f"{entry.design.name or f'set{index + 1}'}_", entry.shafts, plane, key)


def _gear(entry: GearEntry, index: int) -> GearDraft:
    planes = several(whole(1, MOST_SHAFTS))(entry.plane, "plane") if entry.plane else None
    gear = GearDraft(
        name=entry.name,
        shaft=entry.shaft or entry.name,
        teeth=entry.teeth,
        internal=entry.internal,
        form=entry.form,
        flipped=entry.far_side,
        spiral_angle=entry.spiral_angle,
        lead_angle=entry.lead_angle and abs(entry.lead_angle),
        left_handed=(entry.lead_angle or 0) < 0,
        throated=entry.throated,
        shift=entry.shift,
        teeth_key=("gears", index, "teeth"),
        shift_key=("gears", index, "shift"),
        keys=tuple(("gears", index, key) for key in entry.given()),
    )
    with inside("gears", index):
        for name, form in FORMS.items():
            for key in sorted(set(form.own_keys) - set(form_of(gear).own_keys)):
                if getattr(entry, key) or (key == "spiral_angle" and entry.spiral_angle == 0):
                    raise InputError(f"{key} is for form = {name!r}.", key)
        gear = with_gear_keys(Draft(gears=(gear,)), entry).gears[0]
    return replace(gear, planes=planes and tuple(range(min(planes) - 1, max(planes))))
