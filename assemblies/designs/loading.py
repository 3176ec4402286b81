"""The parameters of efficiency and strength."""

from collections.abc import Sequence
from dataclasses import dataclass

from epicycle.profiles.materials import MATERIALS

from ..graph.bad_input import InputError
from .gears import Each
from .parameters import Table, parameter
from .readers import choice, each, number, spread

efficiency_value = number(0.01, 1)
_factor = number(1, 10)


@dataclass(frozen=True, kw_only=True)
class Loading(Table):
    friction: float = parameter(
        "Coefficient of friction between teeth.",
        number(0, 0.5),
        0.06,
        section="Efficiency and strength",
    )
    mesh_efficiency: Each[float] = parameter(
        "Efficiency of each mesh, in place of friction.",
        each(efficiency_value),
        section="Efficiency and strength",
    )
    material: Each[str] = parameter(
        "Rate the teeth's strength in this material.",
        each(choice(MATERIALS)),
        section="Efficiency and strength",
    )
    application_factor: float = parameter(
        "K_A, for shocks from motor and load.", _factor, 1.25, section="Efficiency and strength"
    )
    dynamic_factor: float = parameter(
        "K_v, for vibration of the mesh.", _factor, 1.05, section="Efficiency and strength"
    )
    face_load_factor: float = parameter(
        "K_Hβ and K_Fβ, for uneven load along the teeth.",
        _factor,
        1.2,
        section="Efficiency and strength",
    )
    transverse_load_factor: float = parameter(
        "K_Hα and K_Fα, for uneven load between teeth.",
        _factor,
        1.0,
        section="Efficiency and strength",
    )
    planet_load_factor: float | None = parameter(
        "K_γ, for uneven load between planets. Default: 1.1 for three, more for more.",
        _factor,
        section="Efficiency and strength",
    )

    def materials(self, gears: Sequence[str]) -> dict[str, str]:
        """Each gear's material, or nothing if none is given."""
        names = spread(self.material, gears, "material")
        if names and (missing := [gear for gear in gears if gear not in names]):
            raise InputError(f"material: none is given for {missing[0]}.", "material")
        return names
