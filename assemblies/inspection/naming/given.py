"""What the user knows of a gear beforehand, and what was read off calipers."""

from collections.abc import Sequence
from functools import partial

from ...designs.parameters import Table, parameter, parameter_table
from ...designs.readers import (
    CommaPair,
    boolean,
    choice,
    millimeters,
    number,
    one_or_two,
    several,
    whole,
)
from ...designs.tables.gears import MOST_TEETH, length
from ...designs.units import ANGLE, INCH
from ...graph.bad_input import InputError, about
from ...layout.teeth.modules import LARGEST_MODULE, SMALLEST_MODULE
from .standards import ToothSize

UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": INCH}

_known = partial(parameter, section="Known beforehand")
_of_calipers = partial(parameter, section="From calipers")


@parameter_table
class InspectionRequest(Table):
    """Measure the gears in files or CadQuery objects, or name a gear from what calipers read."""

    main = ("form", "teeth", "tip_diameter")

    unit: str | None = _known(
        "What the files' numbers mean, whatever they state. Default: what they state, or else mm "
        "unless the teeth show another unit.",
        choice(UNITS),
    )
    module: float | None = _known("The module, mm.", millimeters(SMALLEST_MODULE, LARGEST_MODULE))
    diametral_pitch: float | None = _known(
        "The diametral pitch, in place of module.",
        number(INCH / LARGEST_MODULE, INCH / SMALLEST_MODULE),
    )
    pressure_angle: float | None = _known("The pressure angle, degrees.", number(10, 60, ANGLE))
    shaft_angle: float | None = _known(
        "The angle between a bevel gear's axis and its mate's, degrees.", number(10, 170, ANGLE)
    )

    form: str | None = _of_calipers(
        "What sort of gear it is. For a worm and its wheel, give the worm first. Default: a "
        "cylindrical gear with involute teeth.",
        choice(("cylindrical", "bevel", "worm", "clock")),
    )
    teeth: int | Sequence[int] | None = _of_calipers(
        "The gear's teeth, or a worm's starts; then its mate's.",
        several(whole(1, MOST_TEETH).usually(6, 120), 1, 2),
    )
    tip_diameter: float | Sequence[float] | None = _of_calipers(
        "Across the tips, mm, as the calipers read; then the mate's, if known.", one_or_two(length)
    )
    root_diameter: float | None = _of_calipers("Across the roots, mm.", length)
    span: float | Sequence[float] | None = _of_calipers(
        "Across several teeth, mm, with the jaws flat on two flanks; one or two.",
        one_or_two(length),
    )
    span_teeth: int | Sequence[int] | None = _of_calipers(
        "Across how many, for each span. Default: what its length suggests.",
        several(whole(1, MOST_TEETH), 1, 2),
    )
    center_distance: float | None = _of_calipers("To the mate's axis, mm.", length)
    axial_pitch: float | None = _of_calipers(
        "From thread to thread along a worm, mm. Measure over several, and divide.", length
    )
    hand: str | None = _of_calipers("A worm's hand. Default: right.", choice(("right", "left")))
    helix: float | None = _of_calipers(
        "Helix or spiral angle, degrees; positive is right-handed. Default: 0.",
        number(-60, 60, ANGLE),
    )
    internal: bool = _of_calipers("The gear is a ring.", boolean, False)
    width: float | None = _of_calipers(
        "Face width, mm, for the design; also of a drawing.", millimeters(0.05, 5000)
    )
    bore: float | None = _of_calipers("Bore, mm, for the design.", length)
    uncertainty: float | None = _of_calipers(
        "By how much a reading may be off, mm. Default: 0.03.", millimeters(0.001, 5)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.module and self.diametral_pitch:
            raise InputError("Give module or diametral_pitch, not both.", "diametral_pitch")
        # One gear has one tip diameter, and there are as many spans as counts for them.
        for key, counted in (("tip_diameter", "teeth"), ("span", "span_teeth")):
            if isinstance(typed := getattr(self, key), CommaPair):
                places = len(self.listed(counted)) or 2
                with about(key):
                    value = typed.decided(places)
                object.__setattr__(self, key, value if isinstance(value, tuple) else (value,))

    @property
    def size(self) -> ToothSize | None:
        keys = (key for key in ("module", "diametral_pitch") if getattr(self, key))
        return next((ToothSize(key, getattr(self, key), 0.0) for key in keys), None)

    @property
    def readings(self) -> list[str]:
        """The names of the caliper readings that are given."""
        return [key for key in self.given() if self.parameters()[key].section == "From calipers"]

    def listed(self, key: str) -> tuple[float, ...]:
        return tuple(getattr(self, key) or ())
