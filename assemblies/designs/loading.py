"""The parameters of efficiency and strength."""

from collections.abc import Sequence
from dataclasses import dataclass

from epicycle.profiles.materials import MATERIALS

from ..graph.bad_input import InputError
from .gears import Each
from .parameters import Table, of_strength
from .readers import choice, each, number, spread

efficiency_value = number(0.01, 1)
_factor = number(1, 10)


@dataclass(frozen=True, kw_only=True)
class Loading(Table):
    friction: float = of_strength("Coefficient of friction between teeth.", number(0, 0.5), 0.06)
    mesh_efficiency: Each[float] = of_strength(
        "Efficiency of each mesh, in place of friction.", each(efficiency_value)
    )
    material: Each[str] = of_strength(
        "Rate the teeth's strength in this material.", each(choice(MATERIALS))
    )
    application_factor: float = of_strength("K_A, for shocks from motor and load.", _factor, 1.25)
    dynamic_factor: float = of_strength("K_v, for vibration of the mesh.", _factor, 1.05)
    face_load_factor: float = of_strength(
        "K_Hβ and K_Fβ, for uneven load along the teeth.", _factor, 1.2
    )
    transverse_load_factor: float = of_strength(
        "K_Hα and K_Fα, for uneven load between teeth.", _factor, 1.0
    )
    planet_load_factor: float | None = of_strength(
        "K_γ, for uneven load between planets. Default: 1.1 for three, more for more.", _factor
    )

    def materials(self, gears: Sequence[str]) -> dict[str, str]:
        """Each gear's material, or nothing if none is given."""
        names = spread(self.material, gears, "material")
        if names and (missing := [gear for gear in gears if gear not in names]):
            raise InputError(f"material: none is given for {missing[0]}.", "material")
        return names
