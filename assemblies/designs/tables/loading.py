"""The parameters of efficiency and strength, and those for the shop."""

import re
from collections.abc import Mapping
from dataclasses import fields
from math import cos, radians
from typing import Any

from ...analysis.standards import tolerances
from ...analysis.standards.friction import LUBRICANTS
from ...forms import form_of
from ...graph.bad_input import InputError
from ...graph.material import Material
from ...graph.settings import Duty, Edition
from ...layout.draft import Draft
from ...layout.teeth.blanks import module_of
from ..parameters import Table, of_shop, of_strength, parameter_table
from ..readers import boolean, choice, each, millimeters, number, reader, spread, text, whole
from ..units import FORCE, ROUGHNESS, SHARE, TEMPERATURE, TIME, VISCOSITY
from .gears import Each
from .materials import MaterialEntry, material_name, material_of, read_materials

efficiency_value = number(0.01, 1, SHARE)
force = number(-1e9, 1e9, FORCE)
load_distance_value = millimeters(0, 1e5)
RADIAL_LOAD = "A force across the output, in any direction, N."
AXIAL_LOAD = "A force along the output, pushing or pulling, N."
LOAD_DISTANCE = (
    "How far from the output's face the radial_load acts, mm. Default: on a flange's face, or in "
    "the middle of a shaft's free end."
)
_factor = number(1, 10)
_roughness = each(number(0.1, 200, ROUGHNESS))
_BY_GEAR = ("accuracy", "flank_roughness", "root_roughness", "ball")
_BY_MESH = ("dynamic_factor", "face_load_factor", "transverse_load_factor", "planet_load_factor")


@reader("2019 or 2006")
def _edition(value: Any, label: str) -> int:
    year = number(0, 1e4)(value, label)
    if year not in (2006, 2019):
        raise InputError(f"{label} must be 2019 or 2006, not {year:g}.")
    return int(year)


@reader("a fit of DIN 3967 such as cd25, or its number alone")
def _allowance(value: Any, label: str) -> str:
    word = str(text(value, label)).lower()
    letters, series = _split_designation(word)
    if (letters and letters not in tolerances.ALLOWANCES) or series not in tolerances.TOLERANCES:
        raise InputError(
            f"{label} must be one of {', '.join(tolerances.ALLOWANCES)} and then a number from 21 "
            f"to 30, such as cd25, not {word!r}."
        )
    return word


def _split_designation(word: str) -> tuple[str, int]:
    found = re.fullmatch(r"([a-z]*)([0-9]{2})", word)
    return (found[1], int(found[2])) if found else ("", 0)


@parameter_table
class Loading(Table):
    material: Each[str] = of_strength(
        "What the gears are made of. Default: the usual plastic for print or hardware; otherwise "
        "nothing is rated.",
        each(material_name),
    )
    materials: Mapping[str, MaterialEntry] | None = of_strength(
        "Materials of your own, by name.", read_materials
    )
    lubricant: str | None = of_strength(
        "Default: oil on metal teeth and none on plastic ones, and grease on a plastic's pins.",
        choice(LUBRICANTS),
    )
    life: float | None = of_strength(
        "Hours of running at the rated torque. Default: 10,000 in metal, 1,000 in plastic, 100 if "
        "printed.",
        number(1e-6, 1e7, TIME),
    )
    radial_load: float | None = of_strength(RADIAL_LOAD, force)
    axial_load: float | None = of_strength(AXIAL_LOAD, force)
    load_distance: float | None = of_strength(LOAD_DISTANCE, load_distance_value)
    temperature: float = of_strength(
        "Temperature of the air around the train, °C.",
        number(-60, 300, TEMPERATURE),
        Duty.temperature,
    )
    duty_cycle: float = of_strength(
        "The share of every ten minutes that it runs, for the heat in plastic.",
        number(0.001, 1, SHARE),
        Duty.duty_cycle,
    )
    viscosity: float | None = of_strength(
        "Viscosity of the oil, or of a grease's base oil, mm²/s at 40 °C. Default: 100.",
        number(10, 10_000, VISCOSITY),
    )
    oil_temperature: float | None = of_strength(
        "Temperature of the oil as it runs, °C, for scuffing. Default: 50 above the air's.",
        number(-20, 200, TEMPERATURE),
    )
    scuffing_stage: int = of_strength(
        "The load stage at which the oil fails the FZG test A/8.3/90, from its data sheet.",
        whole(5, 14),
        Duty.scuffing_stage,
    )
    friction: float | None = of_strength(
        "Coefficient of friction between teeth. Default: by material and lubricant; 0.06 for steel "
        "in oil.",
        number(0, 1),
    )
    mesh_efficiency: Each[float] = of_strength(
        "Efficiency of each mesh, in place of friction.", each(efficiency_value)
    )
    application_factor: float = of_strength(
        "K_A, for shocks from motor and load.", _factor, Duty.application_factor
    )
    dynamic_factor: Each[float] = of_strength(
        "K_v of each mesh, for its vibration. Default: from speed and accuracy.", each(_factor)
    )
    face_load_factor: Each[float] = of_strength(
        "K_Hβ of each mesh, for uneven load along the teeth. Default: from width, load, "
        "accuracy and support; 1 for plastic teeth up to 12 modules wide.",
        each(_factor),
    )
    misalignment: Each[float] = of_strength(
        "How far the flanks of each mesh on parallel axes gape at one end of the face, mm, from "
        "all causes. Default: none for the loaded contact, and ISO 6336's estimate for K_Hβ.",
        each(millimeters(0, 10)),
    )
    support: Each[str] = of_strength(
        "Where each mesh's pinion stands between its bearings, for K_Hβ. Default: centered, or "
        "off_center on a shaft with another gear.",
        each(choice(("centered", "off_center", "overhung"))),
    )
    transverse_load_factor: Each[float] = of_strength(
        "K_Hα of each mesh, for uneven load between teeth. Default: from accuracy.", each(_factor)
    )
    planet_load_factor: Each[float] = of_strength(
        "K_γ of each mesh, for uneven load between planets. Default: from pin_error, or else 1.1 "
        "for three and more for more.",
        each(_factor),
    )
    pin_error: float | None = of_strength(
        "How far one planet's pin may be off along its orbit, mm.", millimeters(0, 10)
    )
    floating: bool | None = of_strength(
        "Whether sun or carrier floats, and so evens out the planets' loads. Default: false.",
        boolean,
    )
    edition: Edition = of_strength(
        "Edition of ISO 6336. With 2006, tolerances follow ISO 1328-1:1995 and not 2013.",
        _edition,
        Duty.edition,
    )

    accuracy: Each[int] = of_shop(
        "Grade of ISO 1328-1. Default: 6 if case-hardened and ground, else 8.", each(whole(1, 12))
    )
    flank_roughness: Each[float] = of_shop(
        "Rz, µm. Default: 4.8 if case-hardened and ground, else 8.", _roughness
    )
    root_roughness: Each[float] = of_shop("Rz, µm. Default: 20.", _roughness)
    allowance: Each[str] = of_shop(
        "Tooth thickness by DIN 3967. The letters set the thinning, and the number the tolerance "
        "under that. Default: 25, or size_error either way on a print.",
        each(_allowance),
    )
    center_tolerance: float | None = of_shop(
        "Tolerance of each center distance, ± mm. Default: js7, or size_error on a print.",
        millimeters(0, 10),
    )
    ball: Each[float] = of_shop(
        "Diameter of the pins or balls to measure over, mm. Default: one that touches halfway up.",
        each(millimeters(0.01, 1000)),
    )

    def with_din_thinning(self, draft: Draft) -> Draft:
        """Return the draft with the thinning that the letters of `allowance` stand for."""
        changes, designations = {}, self._by_gear("allowance", draft)
        for gear in draft.normal().gears if designations else ():
            if letters := _split_designation(designations.get(gear.name, ""))[0]:
                if gear.thinning is not None or gear.backlash is not None:
                    raise InputError(
                        f"allowance: its letters set the thinning of {gear.name}. Leave out "
                        "thinning and backlash, or give the number alone.",
                        "allowance",
                    )
                cosine = cos(radians(gear.helix or 0.0))
                normal = tolerances.least_thinning(letters, gear.teeth * module_of(gear) / cosine)
                changes[gear.name] = {"thinning": normal / cosine}
        return draft.changed(changes)

    def duty(self, draft: Draft, usual: str | None, housing: str | None) -> Duty:
        """Return the duty. `usual` is the material that the printing process implies, if any."""
        materials, own = self._gear_materials(draft, usual), self.materials or {}
        softest = min(materials.values(), key=lambda material: material.modulus, default=None)
        if housing:
            softest = material_of(housing, own, "hardware", "housing_material")
        elif usual and softest and not softest.is_plastic:
            softest = material_of(usual, own, "material")
        shared = Loading.parameters().keys() & {entry.name for entry in fields(Duty)}
        values = {key: getattr(self, key) for key in shared - {"materials"}}
        values |= {key: self._by_gear(key, draft) for key in _BY_GEAR}
        values |= {key: self._by_mesh(key, draft) for key in (*_BY_MESH, "support", "misalignment")}
        if self.misalignment and not any(form_of(g).gear_class.parallel for g in draft.gears):
            raise InputError("misalignment is for teeth on parallel axes.", "misalignment")
        designations = self._by_gear("allowance", draft).items()
        series = {name: _split_designation(word)[1] for name, word in designations}
        values["shell_material"] = material_of(housing or "aluminum", own, "hardware")
        return Duty(
            materials=materials, housing_material=softest, thickness_series=series, **values
        )

    def _by_gear(self, key: str, draft: Draft) -> dict[str, Any]:
        return spread(getattr(self, key), (gear.name for gear in draft.gears), key)

    def _by_mesh(self, key: str, draft: Draft) -> dict[frozenset[str], Any]:
        """Return the values of `key` by mesh. A mesh is named by its two gears, in either order."""
        meshes = {"/".join(mesh.gears): mesh.gears for mesh in draft.meshes}
        value = getattr(self, key)
        if isinstance(value, Mapping):
            turned = {"/".join(gears[::-1]): name for name, gears in meshes.items()}
            value = {turned.get(name, name): entry for name, entry in value.items()}
        return {frozenset(meshes[name]): each for name, each in spread(value, meshes, key).items()}

    def _gear_materials(self, draft: Draft, usual: str | None) -> dict[str, Material]:
        gears = [gear.name for gear in draft.gears]
        names = spread(self.material or usual, gears, "material")
        if names and (missing := [gear for gear in gears if gear not in names]):
            raise InputError(f"material: none is given for {missing[0]}.", "material")
        found = {n: material_of(n, self.materials or {}, "material") for n in names.values()}
        return {gear: found[name] for gear, name in names.items()}
