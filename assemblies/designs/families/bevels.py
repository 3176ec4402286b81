"""Trains of bevel gears and face gears, whose axes meet at the origin."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...graph import GearDraft
from ...graph.bad_input import InputError
from ...hardware.frames.differential_fitting import DRIVE_GEAR, DRIVE_PINION
from ...layout.draft import Draft, MeshDraft, Repeat, ShaftDraft
from ..base import OF_MAKING, OF_SIZE, Design
from ..parameters import of_counts, of_layout, of_teeth, parameter_table
from ..readers import choice, number, several, whole
from ..tables.gears import shift_value, spiral_angle_value, teeth_count
from ..units import ANGLE
from .simple import InLine


@parameter_table
class BevelPair(InLine):
    """Two bevel gears. The module is the transverse one of their outer ends."""

    kind = "bevel_pair"
    sample = {"teeth": [18, 30], "module": 2}
    main = ("teeth", "shaft_angle", "spiral_angle", *OF_SIZE, *OF_MAKING)

    shaft_angle: float = of_layout(
        "Angle between the two axes, degrees.", number(10, 170, ANGLE).usually(30, 150), 90.0
    )
    spiral_angle: float | None = of_teeth(
        "At the middle of the face, degrees; positive is right-handed on the first gear, and 0 is "
        "zerol. Default: straight teeth.",
        spiral_angle_value,
    )

    def declare(self) -> Draft:
        first, second = (replace(gear, form="bevel") for gear in self.in_line("first", "second"))
        return Draft(
            gears=(replace(first, spiral_angle=self.spiral_angle), second),
            shafts=(ShaftDraft(name="second", tilt=self.shaft_angle),),
            meshes=(MeshDraft(gears=("first", "second")),),
            inputs=("first",),
            outputs=("second",),
        )


@parameter_table
class FacePair(InLine):
    """A spur pinion on a face gear, with axes that meet at a right angle. One width is the face
    gear's, and its tip_diameter is where its teeth end."""

    kind = "face"
    sample = {"teeth": [18, 54], "module": 1.5}
    main = ("teeth", *OF_SIZE, *OF_MAKING)

    def declare(self) -> Draft:
        shift = {"first": self.shift} if isinstance(self.shift, float) else self.shift
        first, second = replace(self, shift=shift).in_line("first", "second")
        if first.teeth >= second.teeth:
            raise InputError(
                "teeth: the pinion's come first, and the face gear needs more.", "teeth"
            )
        return Draft(
            gears=(first, replace(second, form="face", planes=(1,))),
            shafts=(ShaftDraft(name="second", tilt=90.0),),
            meshes=(MeshDraft(gears=("first", "second"), key=("teeth",)),),
            inputs=("first",),
            outputs=("second",),
        )

    def draft(self) -> Draft:
        draft = super().draft()
        keys = [key for key in ("width", "tip_diameter") if isinstance(getattr(self, key), float)]
        return draft.changed({"first": dict.fromkeys(keys)})


@parameter_table
class Differential(Design):
    """Two side gears and bevel planets: the carrier turns at the mean of left and right."""

    kind = "differential"
    sample = {"side": 18, "planet": 12, "module": 2}
    main = ("side", "planet", "planets", *OF_SIZE, *OF_MAKING, "hardware")

    side: int = of_counts("Teeth of each side gear.", teeth_count, required=True)
    planet: int = of_counts("Teeth of the planet.", teeth_count, required=True)
    planet_shift: float | None = of_counts(
        "Profile shift of the planet; the side gears take the opposite.", shift_value
    )
    planets: int | None = of_layout("How many planets. Default: 2.", whole(1, 8).usually(1, 4))
    drive_teeth: Sequence[int] | None = of_counts(
        "Teeth of a pinion, and of its gear on the case. Needs hardware.",
        several(teeth_count, 2, 2),
    )
    drive_form: str = of_counts("What sort of gears those are.", choice(("spur", "bevel")), "spur")

    def declare(self) -> Draft:
        right = GearDraft(
            name="right",
            shaft="right",
            teeth=self.side,
            form="bevel",
            planes=(0,),
            teeth_key=("side",),
        )
        left = replace(right, name="left", shaft="left", flipped=True)
        planet = replace(
            right,
            name="planet",
            shaft="planet",
            teeth=self.planet,
            shift=self.planet_shift,
            teeth_key=("planet",),
            shift_key=("planet_shift",),
        )
        repeat = Repeat(count=self.planets or 2, equal=True)
        draft = Draft(
            gears=(left, right, planet),
            shafts=(ShaftDraft(name="planet", carrier="carrier", tilt=90.0, repeat=repeat),),
            meshes=(MeshDraft(gears=("left", "planet")), MeshDraft(gears=("right", "planet"))),
            inputs=("left", "right"),
            outputs=("carrier",),
        )
        return draft + self._drive(self.drive_teeth) if self.drive_teeth else draft

    def _drive(self, teeth: Sequence[int]) -> Draft:
        if not self.hardware:
            message = "drive_teeth needs hardware: the drive gear is bolted to the case."
            raise InputError(message, "drive_teeth")
        bevel = self.drive_form == "bevel"
        drive = partial(GearDraft, form="bevel" if bevel else "cylindrical", planes=(1,))
        gears = (
            drive(
                name=DRIVE_PINION, shaft=DRIVE_PINION, teeth=teeth[0], teeth_key=("drive_teeth", 0)
            ),
            drive(name=DRIVE_GEAR, shaft="carrier", teeth=teeth[1], teeth_key=("drive_teeth", 1)),
        )
        pinion = ShaftDraft(name=DRIVE_PINION, tilt=90.0 if bevel else 0.0)
        mesh = MeshDraft(gears=(DRIVE_PINION, DRIVE_GEAR))
        return Draft(gears=gears, shafts=(pinion,), meshes=(mesh,))
