"""A shaft on a fixed axis: its bore, its hub, and its bearings and spacers in a frame."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import dist, inf
from typing import NamedTuple

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Point

from ...catalog.bearings import bearing_size
from ...graph import FRAME, HardwareSettings, Mounting, Train, Wheel
from ...graph.rigid import rigid
from ...parts import bought
from ...parts.body import Part, hole
from ...parts.gears import clusters
from ...parts.hubs import HUB_GAP, hub_size, mounting_of
from ..allowances import FLOOR, PIN_PLAY, SPACER, WALL, Gaps
from ..joints.bearings import Pair, Running, thrust_faces
from ..joints.screws import fix_gear, set_screw_for
from ..joints.shafts import key, spacers, steel_shaft
from ..kit import Blank, Kit
from ..links import Hold, Pin
from ..model import Kind
from .frame import Frame

SHAFTS = (3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 15.0, 17.0, 20.0, 25.0, 30.0, 40.0, 50.0)
ROOT_SHARE = 0.85
"""The thickest shaft that is chosen, as a share of its smallest gear's root radius."""
MOST_MODULES = 8.0
"""And in modules: a thicker one carries no more than the teeth do."""
RELIEF = 1.0
"""Between a bearing and the floor of its blind seat, mm."""


class Obstacle(NamedTuple):
    """What a turning part fills."""

    shaft: str
    center: Point
    radius: float
    low: float
    high: float


def room(obstacles: Sequence[Obstacle], train: Train, shaft: str, low: float, high: float) -> float:
    """The radius about a shaft that the others leave free between two heights."""
    at = train.shafts[shaft].position
    beside = (
        each for each in obstacles if each.shaft != shaft and each.low < high and low < each.high
    )
    return min((dist(each.center, at) - each.radius for each in beside), default=inf)


def _own_span(train: Train, shaft: str) -> tuple[float, float]:
    wheels = train.wheels_on(shaft)
    return wheels[0].bottom, max(wheel.top for wheel in wheels)


def reaches(
    obstacles: Sequence[Obstacle], train: Train, shaft: str, running: Running
) -> tuple[bool, bool]:
    """Whether it gets past the other gears to the lower plate, and to the upper."""
    (low, high), needed = _own_span(train, shaft), running.abutment / 2 + running.gaps.side
    below, above = (room(obstacles, train, shaft, *span) for span in ((-1e9, low), (high, 1e9)))
    return below >= needed, above >= needed


def running_of(train: Train, gaps: Gaps, shaft: str, section: Mounting) -> Running:
    """In bearings that leave half of the way to the nearest shaft to that one."""
    at = train.shafts[shaft].position
    others = (each.position for name, each in train.shafts.items() if not train.slides(name))
    nearest = min((apart for other in others if (apart := dist(other, at)) > 1e-6), default=inf)
    return Running.of(gaps, section, nearest - gaps.snug(WALL))


def is_port(train: Train, shaft: str) -> bool:
    return any(shaft in (*state.inputs, *state.outputs) for state in train.states)


def mounted(
    train: Train, gaps: Gaps, shaft: str, obstacles: Sequence[Obstacle], *, is_driven: bool = False
) -> dict[str, Wheel]:
    """A shaft's wheels, with a bore where none is given and set screws where they are needed."""
    assert train.hardware
    wheels = train.wheels_on(shaft)
    mounting = mounting_of(wheels)
    if mounting.bearing:
        return {}
    if not mounting.bore:
        bore = train.hardware.pin_diameter or _thickest(train, gaps, shaft, obstacles)
        shape = "d" if mounting.bore_shape == "round" else mounting.bore_shape
        mounting = Mounting(bore=bore, bore_shape=shape, flat=mounting.flat)
    sides = reaches(obstacles, train, shaft, running_of(train, gaps, shaft, mounting))
    groups, found = clusters(train, shaft), dict[str, Wheel]()
    has_ring = any(wheel.gear.internal for wheel in wheels)
    # Where two gears share a round shaft, only set screws make them turn together.
    slips = len(groups) + has_ring > 1 and mounting.bore_shape == "round"
    unfixed = (is_driven or is_port(train, shaft) or not all(sides)) and not has_ring
    unfixed &= not mounting_of(wheels).set_screw
    for number, group in enumerate([*groups, *([w] for w in wheels if w.gear.internal)]):
        own = mounting_of(group)
        if not own.bore:
            own = replace(
                own, bore=mounting.bore, bore_shape=mounting.bore_shape, flat=mounting.flat
            )
        if not group[0].gear.internal and (slips or (unfixed and not number) or own.set_screw):
            own = _with_hub(train, gaps, group, own, obstacles)
        for wheel in group:  # one that was given another bore keeps it, for the check to tell
            kept = replace(own, bore=wheel.mounting.bore or own.bore, rim=wheel.mounting.rim)
            found[wheel.name] = replace(wheel, mounting=kept)
    return found


def _thickest(train: Train, gaps: Gaps, shaft: str, obstacles: Sequence[Obstacle]) -> float:
    """Of the shafts that reach as many plates as the thinnest does."""
    gears = [wheel.gear for wheel in train.wheels_on(shaft)]
    most = min(min(ROOT_SHARE * gear.root_radius, MOST_MODULES * gear.module) for gear in gears)

    def passing(size: float) -> tuple[bool, ...]:
        running = running_of(train, gaps, shaft, Mounting(bore=size))
        beside = (
            room(obstacles, train, shaft, *_own_span(train, shaft))
            >= running.abutment / 2 + gaps.side
        )
        return beside, bool(running.bearing), *reaches(obstacles, train, shaft, running)

    fitting = (size for size in SHAFTS if size <= most and passing(size) == passing(SHAFTS[0]))
    return max(fitting, default=SHAFTS[0] if most > SHAFTS[0] / 2 else 2.0)


def _with_hub(
    train: Train, gaps: Gaps, wheels: Sequence[Wheel], own: Mounting, obstacles: Sequence[Obstacle]
) -> Mounting:
    """A set screw, in a hub on the side where it has room and prints best."""
    own = replace(own, set_screw=own.set_screw or set_screw_for(own.bore).name)
    if own.hub_length:
        return own
    lowest, highest = min(each.low for each in obstacles), max(each.high for each in obstacles)

    def drawback(sense: int) -> tuple[bool, bool, float]:
        wheel, other = (wheels[-1], wheels[0])[::sense]
        diameter, length = hub_size(own, wheel, train.fit) or (0.0, 0.0)
        face = wheel.top if sense > 0 else wheel.bottom
        low, high = sorted((face + sense * 1e-6, face + sense * (length + HUB_GAP + gaps.axial)))
        is_wide, is_larger = diameter / 2 > wheel.gear.root_radius, wheel.teeth > other.teeth
        crowded = room(obstacles, train, wheel.shaft, low, high) < diameter / 2 + gaps.side
        crowded |= any(w.bottom < high and low < w.top for w in train.wheels_on(wheel.shaft))
        return (
            crowded,
            len(wheels) > 1 and is_wide != is_larger,
            max(high - highest, lowest - low, 0),
        )

    sense = min((1, -1), key=drawback)
    hub = hub_size(own, wheels[-1 if sense > 0 else 0], train.fit)
    return replace(own, hub_length=sense * hub[1] if hub else None)


@dataclass(frozen=True, eq=False)
class Axle:
    train: Train
    hardware: HardwareSettings
    gaps: Gaps
    shaft: str
    gears: Sequence[Blank]
    """From the bottom up."""
    obstacles: Sequence[Obstacle]
    is_driven: bool = False
    """From outside, though it is no input or output of the train."""

    @property
    def at(self) -> Point:
        return self.train.shafts[self.shaft].position

    def mounting(self, gear: Part) -> Mounting:
        return mounting_of([self.train.wheels[name] for name in gear.wheels])

    @cached_property
    def section(self) -> Mounting:
        own = mounting_of(self.train.wheels_on(self.shaft))
        if own.bearing:
            return Mounting(bore=bearing_size(own.bearing).bore, bearing=own.bearing)
        return Mounting(bore=own.bore, bore_shape=own.bore_shape, flat=own.flat)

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
        """The plate through which it stands out, if any: an input's is the lower if it can be."""
        if not (self.is_driven or is_port(self.train, self.shaft)) or self.section.bearing:
            return 0
        is_input = any(self.shaft in state.inputs for state in self.train.states)
        return self.sides[0 if is_input else -1]

    def thickness(self, side: int) -> float:
        """That it needs of a plate."""
        if side not in self.sides:
            return 0.0
        if len(self.sides) == 1 and not self.section.bearing:
            return abs(Pair(self.running, 0.0, 1).face)
        return self._depth + self.gaps.end + RELIEF + FLOOR

    @property
    def _depth(self) -> float:
        """To which it is held in a plate."""
        return max(self.section.bore, 4.0) if self.section.bearing else self.running.width

    def draw(self, kit: Kit, frame: Frame, plates: tuple[Blank, Blank]) -> None:
        faces = [thrust_faces(self.train, gear.part)[:2] for gear in self.gears]
        if self.section.bearing:
            self._stand(kit, frame, plates, faces)
            return
        ends, stops = [faces[0][0], faces[-1][1]], [z for face in faces for z in face]
        stops = [stops[0], *stops, stops[-1]]
        pair = None
        for side in self.sides:
            plate, inside = (plates[1], frame.ceiling) if side > 0 else (plates[0], frame.floor)
            outside, index = frame.top if side > 0 else frame.bottom, -(side > 0)
            stops[index] = inside - side * self.gaps.end * (not self.running.bearing)
            if len(self.sides) == 1:
                pair = self._alone(kit, plate, inside, outside, side)
                ends[index] = pair.shaft_end(
                    self.section, self.hardware.output_length * bool(self.exit)
                )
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
            fix_gear(kit, gear, self.mounting(gear.part), place)
            if self.mounting(gear.part).bore_shape == "keyed":
                key(kit, gear, axle, self.section)

    def _spacers(self, kit: Kit, shaft: str, stops: Sequence[float], frame: Array) -> None:
        """Between each two of the heights in turn."""
        sizes = self.running.diameter, self.running.abutment
        spans = [
            (low, high)
            for low, high in zip(stops[::2], stops[1::2], strict=True)
            if high - low > SPACER / 2
        ]
        for number, span in enumerate(spans, 1):
            spacers(kit, f"{self.shaft}_spacer_{number}", shaft, sizes, span, [frame])

    def _alone(self, kit: Kit, plate: Blank, inside: float, outside: float, side: int) -> Pair:
        """Held by one plate, with the second bearing at its outside."""
        pair = Pair(self.running, inside, side, abs(outside - inside))
        pair.draw(kit, f"{self.shaft}_bearing", self.shaft, plate, inside, self.at)
        return pair

    def _seat(self, kit: Kit, plate: Blank, inside: float, outside: float, side: int) -> float:
        """One of two, and where the shaft ends there."""
        is_open, name = (
            side == self.exit,
            f"{self.shaft}_bearing_{'upper' if side > 0 else 'lower'}",
        )
        floor = outside if is_open else inside + side * (self._depth + self.gaps.end + RELIEF)
        self.running.seat_in(kit, name, self.shaft, plate, (inside, floor), self.at)
        return floor + side * (self.hardware.output_length if is_open else -2 * self.gaps.end)

    def _stand(
        self,
        kit: Kit,
        frame: Frame,
        plates: tuple[Blank, Blank],
        faces: Sequence[tuple[float, float]],
    ) -> None:
        """Gears on bearings of their own turn about a pin that stands still."""
        bore, low, high = self.section.bore, frame.floor - self._depth, frame.ceiling + self._depth
        size = self.gaps.snug(bore)
        plates[0].add(hole(size, low, frame.floor, self.at, "pin hole"))
        plates[1].add(hole(size, frame.ceiling, high + PIN_PLAY, self.at, "pin hole"))
        stock = bought.pin(bore, round(high - low, 6))
        pin = kit.put(stock, f"{self.shaft}_axle", FRAME, bought.at_height(low, [self.at]))
        kit.join(Kind.PRESS, pin, plates[0], "until it bottoms")
        lower, upper = (Hold(plate.name, bore, self._depth) for plate in plates)
        ends = frame.floor, frame.ceiling
        kit.links.append(Pin(pin[0].name, self.shaft, bore, ends, upper, lower, is_framed=True))
        stops = [frame.floor, *(z for face in faces for z in face), frame.ceiling - self.gaps.end]
        self._spacers(kit, FRAME, stops, rigid(*self.at))
