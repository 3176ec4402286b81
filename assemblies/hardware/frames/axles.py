"""A shaft on a fixed axis, with its bearings and spacers in a frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Point

from ...catalog.bearings import bearing_size
from ...catalog.bore_shapes import shape_of
from ...graph import FRAME, HardwareSettings, Mounting, Train
from ...graph.rigid import rigid
from ...parts import bought
from ...parts.body import hole
from ...parts.hubs import mounting_of
from ..gearbox import Heights, JointKind
from ..joints.bearings import BearingPair, Running, thrust_faces
from ..joints.screws import fix_gear
from ..joints.shafts import key, spacers, steel_shaft
from ..kit import Blank, Kit
from ..links import Hold, Pin
from ..margins import FLOOR, PIN_PLAY, SPACER, Gaps
from .bores import RELIEF, Obstacle, is_port, reaches, running_of
from .frame import Frame


@dataclass(frozen=True, eq=False)
class Axle:
    train: Train
    hardware: HardwareSettings
    gaps: Gaps
    shaft: str
    gears: Sequence[Blank]
    """The shaft's gears, from the bottom up."""
    obstacles: Sequence[Obstacle]
    is_driven: bool = False
    """Whether it is driven from outside, though it is no input or output of the train."""

    @property
    def at(self) -> Point:
        return self.train.shafts[self.shaft].position

    @cached_property
    def section(self) -> Mounting:
        own = mounting_of(self.train.gears_on(self.shaft))
        if own.bearing:
            return Mounting(bore=bearing_size(own.bearing).bore, bearing=own.bearing)
        return own.section

    @cached_property
    def running(self) -> Running:
        if self.section.bearing:
            return Running(self.gaps, self.section.bore, self.section.bearing)
        return running_of(self.train, self.gaps, self.shaft, self.section)

    @cached_property
    def sides(self) -> list[int]:
        """The plates that hold it: -1 is the lower. If it reaches none, the check will say why."""
        below, above = reaches(self.obstacles, self.train, self.shaft, self.running)
        return [side for side, free in ((-1, below), (1, above)) if free or below == above]

    @property
    def exit(self) -> int:
        """The plate that the shaft stands out of (-1 lower, 1 upper), or 0. Inputs prefer -1."""
        if not (self.is_driven or is_port(self.train, self.shaft)) or self.section.bearing:
            return 0
        is_input = any(self.shaft in state.inputs for state in self.train.states)
        return self.sides[0 if is_input else -1]

    def thickness(self, side: int) -> float:
        """Return the thickness that the shaft needs of the plate on this side, mm."""
        if side not in self.sides:
            return 0.0
        if len(self.sides) == 1 and not self.section.bearing:
            return abs(BearingPair(self.running, 0.0, 1).face)
        return self._depth + self.gaps.end + RELIEF + FLOOR

    @property
    def _depth(self) -> float:
        """The depth to which the shaft is held in a plate, mm."""
        return max(self.section.bore, 4.0) if self.section.bearing else self.running.width

    def draw(self, kit: Kit, frame: Frame, plates: tuple[Blank, Blank]) -> None:
        faces = [thrust_faces(self.train, gear.part)[:2] for gear in self.gears]
        if self.section.bearing:
            self._fixed_pin(kit, frame, plates, faces)
            return
        ends, stops = [faces[0][0], faces[-1][1]], [z for face in faces for z in face]
        stops = [stops[0], *stops, stops[-1]]
        pair = None
        for side in self.sides:
            plate, inside = (plates[1], frame.ceiling) if side > 0 else (plates[0], frame.floor)
            outside, index = frame.top if side > 0 else frame.bottom, -(side > 0)
            stops[index] = inside - side * self.gaps.end * (not self.running.bearing)
            if len(self.sides) == 1:  # two bearings in the one plate, the second at its outside
                pair = BearingPair(self.running, inside, side, abs(outside - inside))
                pair.draw(kit, f"{self.shaft}_bearing", self.shaft, plate, inside, self.at)
                free = self.hardware.output_length * bool(self.exit)
                ends[index] = pair.shaft_end(self.section, free)
            else:
                ends[index] = self._seat(kit, plate, inside, outside, side)
        name, heights = f"{self.shaft}_axle", (ends[0], ends[1])
        axle = steel_shaft(
            kit, name, self.shaft, self.section, heights, port=bool(self.exit), gears=self.gears
        )
        if pair:
            pair.clamp(kit, self.shaft, axle, self.section)
        self._spacers(kit, self.shaft, stops, rigid())
        for gear, (low, _) in zip(self.gears, faces, strict=True):
            place = f"set the gear {low - ends[0]:.1f} mm from the shaft's lower end"
            mounting = mounting_of([self.train.gears[each] for each in gear.part.gears])
            fix_gear(kit, gear, mounting, place)
            if shape_of(mounting).has_key:
                key(kit, gear, axle, self.section)

    def _spacers(self, kit: Kit, shaft: str, stops: Sequence[float], frame: Array) -> None:
        """Add a spacer between each successive pair of heights in `stops`."""
        sizes = self.running.diameter, self.running.abutment
        between = zip(stops[::2], stops[1::2], strict=True)
        spans = [(low, high) for low, high in between if high - low > SPACER / 2]
        for number, span in enumerate(spans, 1):
            spacers(kit, f"{self.shaft}_spacer_{number}", shaft, sizes, span, [frame])

    def _seat(self, kit: Kit, plate: Blank, inside: float, outside: float, side: int) -> float:
        """Draw the bearing in one of two plates, and return the height of the shaft's end."""
        is_open = side == self.exit
        name = f"{self.shaft}_bearing_{'upper' if side > 0 else 'lower'}"
        floor = outside if is_open else inside + side * (self._depth + self.gaps.end + RELIEF)
        self.running.seat_in(kit, name, self.shaft, plate, (inside, floor), self.at)
        return floor + side * (self.hardware.output_length if is_open else -2 * self.gaps.end)

    def _fixed_pin(
        self, kit: Kit, frame: Frame, plates: tuple[Blank, Blank], faces: Sequence[Heights]
    ) -> None:
        """Gears on bearings of their own turn about a pin that stands still."""
        bore, low, high = self.section.bore, frame.floor - self._depth, frame.ceiling + self._depth
        size = self.gaps.snug(bore)
        plates[0].add(hole(size, low, frame.floor, self.at, "pin hole"))
        plates[1].add(hole(size, frame.ceiling, high + PIN_PLAY, self.at, "pin hole"))
        stock = bought.pin(bore, round(high - low, 6))
        pin = kit.put(stock, f"{self.shaft}_axle", FRAME, bought.at_height(low, [self.at]))
        kit.join(JointKind.PRESS, pin, plates[0], "until it bottoms")
        lower, upper = (Hold(plate.name, bore, self._depth) for plate in plates)
        ends = frame.floor, frame.ceiling
        kit.links.append(Pin(pin[0].name, self.shaft, bore, ends, upper, lower, is_framed=True))
        stops = [frame.floor, *(z for face in faces for z in face), frame.ceiling - self.gaps.end]
        self._spacers(kit, FRAME, stops, rigid(*self.at))
