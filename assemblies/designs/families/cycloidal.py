"""The cycloidal drive: lobed discs on an eccentric, in a ring of pins."""

from dataclasses import replace
from functools import cached_property
from math import floor
from typing import Any, Self

from epicycle.profiles.cycloid import PinWheel

from ...catalog.fasteners import pin_diameter
from ...graph import GearDraft
from ...graph.bad_input import InputError, KeyPath
from ...graph.findings import Code, note
from ...graph.gear_draft import DEFAULT_WIDTH
from ...layout.draft import Draft, MeshDraft, Repeat, ShaftDraft
from ..base import OF_MAKING, Design
from ..parameters import of_counts, of_layout, of_teeth, parameter_table
from ..readers import boolean, whole
from ..tables.gears import MOST_TEETH, RIVALS, length, teeth_count

USUAL_SHORTENING = 0.7
"""The usual shortening coefficient of the cycloid: twice the eccentricity, in modules."""
USUAL_PIN = 1.6
"""The usual pin diameter, in modules. Pins are then about as wide as the gaps between them."""
SMALLEST_CIRCLE, LEAST_MODULE = 60.0, 2.0
"""The least default pin circle and module, mm. They leave room for a bearing and output pins."""
NARROWEST, WIDEST = 2.0, 1 / 3
"""The limits of a disc's default width: the least in modules, the most in pin circle radii."""
PIN_PER_BEND = 0.7
"""The largest chosen ratio of a pin's radius to its path's least radius of curvature."""
ROLLER_REACH = 0.4
"""The largest default eccentricity, in roller radii. A roller's groove is then half round."""

INVOLUTE_ONLY_KEYS = (
    *RIVALS[0][1:],
    *RIVALS[1],
    *("helix", "herringbone", "thinning", "addendum", "dedendum", "root_radius", "tip_diameter"),
    "optimize",
)


def _rounded_down(size: float) -> float:
    step = 0.05 if size >= 0.5 else 0.01 if size >= 0.05 else 0.001
    return round(max(floor(size / step + 1e-9), 1) * step, 3)


@parameter_table
class Cycloidal(Design):
    """Lobed discs on an eccentric, in a ring with one pin more. Its module is pin_circle over the
    pins, and its backlash is measured on that circle.
    Defaults in modules go by the eccentricity."""

    kind = "cycloidal"
    sample = {"planet": 19}
    main = (
        "planet",
        "pin_circle",
        "ring_pin",
        "eccentricity",
        "rollers",
        "discs",
        "width",
        *OF_MAKING,
        "hardware",
    )

    planet: int = of_counts(
        "Lobes of the disc.", whole(3, MOST_TEETH - 1).usually(5, 60), required=True
    )
    ring: int | None = of_counts("Pins of the ring: one more than the lobes.", teeth_count)
    pin_circle: float | None = of_teeth(
        "Diameter on which the ring's pins stand, mm, in place of module. Default: what "
        "ring_pin or eccentricity suits, or else 2 mm for each pin and at least 60.",
        length.usually(20, 150),
    )
    ring_pin: float | None = of_teeth(
        "Diameter of each of those pins, mm. Default: about half their pitch.",
        length.usually(1, 12, 0.1),
    )
    rollers: bool = of_teeth("The ring's pins are steel rollers, in grooves.", boolean, False)
    eccentricity: float | None = of_layout(
        "The discs' eccentricity, mm; lobes are twice as high. Default: about a third of a module.",
        length.usually(0.2, 4, 0.05),
    )
    discs: int = of_layout(
        "1, or 2 on opposed eccentrics, which balance each other.", whole(1, 2).usually(1, 2), 1
    )

    def _refuse_contradictions(self) -> None:
        for key in (key for key in INVOLUTE_ONLY_KEYS if getattr(self, key)):
            advice = "Give pin_circle, ring_pin, eccentricity or backlash."
            raise InputError(f"{key}: a cycloidal drive takes none. {advice}", key)
        if self.ring not in (None, self.planet + 1):
            raise InputError(
                f"ring: {self.planet} lobes run in {self.planet + 1} pins, not in {self.ring}. "
                "Leave ring out; other differences are kind = hypocycloid.",
                "ring",
            )
        if self.module and self.pin_circle:
            raise InputError("Give module or pin_circle, not both.", "pin_circle")
        if not isinstance(self.module, float | None):
            raise InputError("module takes one value here.", "module")

    def _pin_circle(self, pins: int) -> float:
        if given := self.pin_circle or (isinstance(self.module, float) and self.module * pins):
            return given
        module_for_pin = (self.ring_pin or 0) / USUAL_PIN
        module_for_eccentricity = 2 * (self.eccentricity or 0) / USUAL_SHORTENING
        suited = round(max(module_for_pin, module_for_eccentricity) * pins, 1)
        return suited or max(SMALLEST_CIRCLE, LEAST_MODULE * pins)

    @cached_property
    def _pins(self) -> PinWheel:
        count = self.planet + 1
        module = self._pin_circle(count) / count
        pins = PinWheel(
            pins=count,
            radius=module * count / 2,
            pin_radius=(self.ring_pin or USUAL_PIN * module) / 2,
            eccentricity=self.eccentricity or _rounded_down(USUAL_SHORTENING * module / 2),
        )
        if not self.ring_pin:
            most = 2 * min(pins.pin_radius, PIN_PER_BEND * pins.sharpest_bend or pins.pin_radius)
            diameter = pin_diameter(1.15 * most) if self.rollers else _rounded_down(most)
            pins = replace(pins, pin_radius=diameter / 2)
        if not self.eccentricity:
            sizes = [_rounded_down(pins.eccentricity * share / 20) for share in range(20, 6, -1)]
            options = [replace(pins, eccentricity=size) for size in sizes]
            pins = next(filter(self._suits, options), max(options, key=lambda p: p.sharpest_bend))
        return pins

    def _suits(self, pins: PinWheel) -> bool:
        is_held = not self.rollers or pins.eccentricity <= ROLLER_REACH * pins.pin_radius
        return is_held and pins.pin_radius <= PIN_PER_BEND * pins.sharpest_bend

    @property
    def _sizes(self) -> dict[str, float]:
        """The sizes chosen for the parameters that were left open, mm."""
        pins = self._pins
        sizes = {"ring_pin": 2 * pins.pin_radius, "eccentricity": pins.eccentricity}
        usual, module = DEFAULT_WIDTH * pins.eccentricity, 2 * pins.radius / pins.pins
        if (width := min(max(usual, NARROWEST * module), WIDEST * pins.radius)) != usual:
            sizes["width"] = round(width, 1) or width
        sizes = sizes if self.module else {"pin_circle": round(2 * pins.radius, 9)} | sizes
        return {key: size for key, size in sizes.items() if getattr(self, key) is None}

    def open_sizes(self) -> dict[KeyPath, float]:
        return {(key,): size for key, size in self._sizes.items()}

    def within(self, train: Design) -> Self:
        is_open = {"width": self.width is None, "module": not (self.module or self.pin_circle)}
        sizes = {key: getattr(train, key) for key in is_open if is_open[key]}
        plain: dict[str, Any] = {key: size for key, size in sizes.items() if type(size) is float}
        return replace(self, **plain)

    def declare(self) -> Draft:
        self._refuse_contradictions()
        disc = GearDraft(
            name="planet",
            shaft="planet",
            teeth=self.planet,
            teeth_key=("planet",),
            form=self.kind,
            planes=tuple(range(self.discs)),
            module=self._pins.eccentricity,
            width=self._sizes.get("width"),
            pins=self._pins,
            has_rollers=self.rollers,
        )
        ring = replace(disc, name="ring", shaft="ring", teeth=self.planet + 1, internal=True)
        repeat = Repeat(count=self.discs, staggered=True, key=("discs",))
        return Draft(
            gears=(disc, replace(ring, teeth_key=("ring",) if self.ring else None)),
            shafts=(ShaftDraft(name="planet", carrier="eccentric", repeat=repeat),),
            meshes=(MeshDraft(gears=("planet", "ring")),),
            inputs=("eccentric",),
            outputs=("planet",),
            hold=("ring",),
            notes=tuple(
                note(Code.SIZE_CHOSEN, f"{key} is {size:.4g} mm.", value=size, parameters=(key,))
                for key, size in self._sizes.items()
            ),
        )
