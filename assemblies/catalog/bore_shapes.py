"""The shapes of a bore and of the shaft that fits it. A flat or a keyway lies toward +X."""

from dataclasses import dataclass
from itertools import pairwise
from math import atan2, cos, pi, sqrt
from typing import ClassVar, NamedTuple

from epicycle.profiles.outline import Arc, Line, Outline, Point, circle

from ..graph import Mounting
from ..graph.bad_input import InputError
from .keyways import keyway

FLAT_SHARE = 0.9
"""The size across a flat that is not given, as a share of the bore. Steppers have that."""
OVER_KEY = 0.2
"""The gap between the top of a key and the bottom of the hub's keyway, mm."""


def hexagon(flats: float) -> Outline:
    side = flats / sqrt(3)
    flat = Line(start=(flats / 2, -side / 2), end=(flats / 2, side / 2))
    return Outline(segments=(flat,), repeats=6)


def _notched_circle(radius: float, corners: list[Point]) -> Outline:
    """Return a circle that runs straight through these corners, from the first to the last."""
    start = atan2(corners[-1][1], corners[-1][0])
    lines = (Line(start=first, end=second) for first, second in pairwise(corners))
    return Outline(segments=(*lines, Arc(radius=radius, start=start, end=2 * pi - start)))


class DrivingFace(NamedTuple):
    """The face that takes torque in a bore, with its pressure spread evenly over `height`."""

    name: str
    height: float
    lever: float
    copies: int = 1


@dataclass(frozen=True)
class RoundBore:
    """A round bore. Every other shape says how it differs from this one. Sizes are in mm."""

    diameter: float
    flat: float | None = None

    is_plain: ClassVar[bool] = True
    """Whether nothing but a set screw could make a gear turn with the shaft."""
    has_flat: ClassVar[bool] = False
    has_key: ClassVar[bool] = False
    fits_bearings: ClassVar[bool] = True
    """Whether bought bearings and collars fit the shaft."""
    room: ClassVar[float] = 1.0
    """The room that the bore takes up, in diameters, estimated before its outline is known."""
    screw_direction: ClassVar[float] = 0.0
    """Where a set screw meets the shaft, in degrees from +X."""

    def outline(self, allowance: float) -> Outline:
        """Return the hole, with `allowance` added to every size across it."""
        return circle(self.diameter + allowance)

    @property
    def shaft_outline(self) -> Outline:
        return self.outline(0.0)

    def shaft_title(self, sizes: str) -> str:
        """Return what to order for a shaft of these sizes."""
        return f"steel rod, cut to {sizes}"

    @property
    def across_flat(self) -> float | None:
        """The size from its flat to the far side, if it has a flat."""
        return None

    @property
    def flat_distance(self) -> float:
        """The distance from the axis to where a set screw meets the shaft."""
        return (self.across_flat or self.diameter) - self.diameter / 2

    @property
    def widest(self) -> float:
        """The diameter of the circle around the shaft."""
        return self.diameter

    @property
    def core(self) -> float:
        """The diameter of the circle inside the shaft, which decides its strength."""
        return self.diameter / 2 + self.flat_distance

    @property
    def driving_face(self) -> DrivingFace | None:
        return None


class DBore(RoundBore):
    """A bore with one flat."""

    is_plain = False
    has_flat = True

    def outline(self, allowance: float) -> Outline:
        if not self.diameter / 2 < self.across_flat < self.diameter:
            raise InputError(
                f"flat must be between half the bore and the bore, {self.diameter:g} mm, not "
                f"{self.across_flat:g}.",
                "flat",
            )
        radius = (self.diameter + allowance) / 2
        x = self.across_flat + allowance - radius
        y = sqrt(radius**2 - x**2)
        return _notched_circle(radius, [(x, -y), (x, y)])

    def shaft_title(self, sizes: str) -> str:
        return f"steel rod, cut to {sizes}, with a flat to {self.across_flat:g} mm"

    @property
    def across_flat(self) -> float:
        return self.flat or FLAT_SHARE * self.diameter

    @property
    def driving_face(self) -> DrivingFace | None:
        """The half of the flat that bears, loaded most at its edge."""
        width = 2 * sqrt(max(self.diameter**2 / 4 - self.flat_distance**2, 0.0))
        return DrivingFace("flat", width / 4, width / 3) if width else None


class HexBore(RoundBore):
    """A hexagon, whose `diameter` is its size across the flats."""

    is_plain = False
    fits_bearings = False
    room = 1.3

    def outline(self, allowance: float) -> Outline:
        return hexagon(self.diameter + allowance)

    def shaft_title(self, sizes: str) -> str:
        return f"steel hex bar, cut to {sizes}"

    @property
    def widest(self) -> float:
        return self.diameter / cos(pi / 6)

    @property
    def driving_face(self) -> DrivingFace:
        """The faces that bear: one half each of three of the six flats."""
        side = self.diameter / sqrt(3)
        return DrivingFace("hexagon", side / 4, side / 3, 3)


class KeyedBore(RoundBore):
    """A bore with a keyway to DIN 6885."""

    is_plain = False
    has_key = True
    room = 1.3
    screw_direction = 180.0

    def _slotted(self, allowance: float, floor: float) -> Outline:
        radius, y = (self.diameter + allowance) / 2, (keyway(self.diameter).width + allowance) / 2
        x = sqrt(radius**2 - y**2)
        return _notched_circle(radius, [(x, -y), (floor, -y), (floor, y), (x, y)])

    def outline(self, allowance: float) -> Outline:
        radius = (self.diameter + allowance) / 2
        return self._slotted(allowance, radius + keyway(self.diameter).depth)

    @property
    def key_floor(self) -> float:
        """The distance from the axis to the bottom of the key."""
        _, height, depth = keyway(self.diameter)
        return self.diameter / 2 + depth - height - OVER_KEY

    @property
    def shaft_outline(self) -> Outline:
        """The shaft's section with its keyway, which is sold running from end to end."""
        return self._slotted(0.0, self.key_floor)

    def shaft_title(self, sizes: str) -> str:
        return f"keyed steel shaft, cut to {sizes}"

    @property
    def core(self) -> float:
        return self.diameter / 2 + self.key_floor

    @property
    def driving_face(self) -> DrivingFace:
        _, height, depth = keyway(self.diameter)
        return DrivingFace("key", min(depth, height - depth), self.diameter / 2)


BORE_SHAPES: dict[str, type[RoundBore]] = {
    "round": RoundBore,
    "d": DBore,
    "hex": HexBore,
    "keyed": KeyedBore,
}
"""The shapes by the word that `bore_shape` takes."""


def shape_of(mounting: Mounting) -> RoundBore:
    return BORE_SHAPES[mounting.bore_shape](mounting.bore, mounting.flat)
