"""A bevel differential in a frame: its case on two bearings, the side shafts, and the drive."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import polygon

from ...catalog.fasteners import pin_diameter
from ...graph import FRAME, HardwareSettings, Mounting, Train, Wheel
from ...graph.bad_input import InputError
from ...graph.findings import Code, note
from ...parts.body import prism
from ...parts.gears import gear_parts
from ..allowances import FLOOR, SPACER, UNDER_HEAD, WALL
from ..joints.bearings import Pair, Running
from ..joints.screws import bolted, bolting, fix_gear, insert_plate
from ..joints.shafts import collar, collar_size, spacers, steel_shaft
from ..kit import Blank, Kit
from ..model import Gearbox, Kind, Spot
from .axles import Axle, Obstacle, mounted
from .case import Case
from .fixed_axes import framed
from .frame import Frame

DRIVE_GEAR, DRIVE_PINION = "drive_gear", "drive_pinion"
SIDES = {"left": -1, "right": 1}


def _bored(wheel: Wheel, room: float) -> Wheel:
    """With a bore within the diameter `room` unless it has one, and a flat unless it is fixed
    some other way."""
    own = wheel.mounting
    is_plain = own.bore_shape == "round" and not own.set_screw
    own = replace(own, bore=own.bore or pin_diameter(0.5 * room))
    return replace(wheel, mounting=replace(own, bore_shape="d") if is_plain else own)


def _side_gear(case: Case, side: Wheel) -> Wheel:
    """A boss toward the pin lengthens its bore, and leaves its back flat to print on."""
    side, gap = _bored(side, case.front_diameter(side)), case.gaps.side
    mounting = side.mounting
    diameter = min(case.front_diameter(side) - 1, 2 * (case.nearest(case.planets[0]) - gap))
    length = side.wall(case.train.fit).bottom - case.cross_height - case.gaps.end
    if (
        mounting.hub
        or mounting.hub_length
        or mounting.set_screw
        or length < 0.5
        or diameter < 1.2 * mounting.bore + 3
    ):
        return side
    return replace(side, mounting=replace(mounting, hub=diameter, hub_length=-length))


def _obstacles(case: Case) -> list[Obstacle]:
    drive = case.train.wheels[DRIVE_GEAR]
    return [
        Obstacle("carrier", (0.0, 0.0), case.radius, drive.top, case.cap_face(1)),
        Obstacle("carrier", (0.0, 0.0), float(drive.gear.tip_radius), drive.bottom, drive.top),
    ]


def fitted_differential(train: Train, hardware: HardwareSettings) -> Train:
    """Bores for the pin and the shafts, bosses on the side gears, and a place for the drive."""
    if "left" not in train.wheels:
        kind = "crossed pair" if train.given_keys["kind"] == "crossed" else "bevel pair"
        raise InputError(f"hardware: a {kind} has none. Leave it out.", "hardware")
    if any(wheel.mounting.bearing for wheel in train.wheels.values()):
        raise InputError(
            "bearing: a differential's hardware brings its own. Leave it out.", "bearing"
        )
    if any(wheel.mounting.bore_shape == "keyed" for wheel in train.wheels.values()):
        raise InputError(
            'bore_shape: a differential\'s shafts take no key. Use "d" or "hex".', "bore_shape"
        )
    case, wheels = Case(train, hardware), dict(train.wheels)
    for planet in case.planets:
        bore = planet.mounting.bore or case.pin + train.fit.running_gap
        wheels[planet.name] = replace(planet, mounting=replace(planet.mounting, bore=bore))
    wheels |= {name: _side_gear(case, wheels[name]) for name in SIDES}
    flatted = [
        n
        for n in SIDES
        if train.wheels[n].mounting.bore
        and wheels[n].mounting.bore_shape != train.wheels[n].mounting.bore_shape
    ]
    message = "The side gears' bores have a flat, to drive their shafts."
    notes = [
        note(Code.SIZE_CHOSEN, message, *flatted, parameters=("bore_shape", "set_screw"))
    ] * bool(flatted)
    train = replace(train, wheels=wheels, notes=(*train.notes, *notes))
    return _with_drive(Case(train, hardware)) if DRIVE_GEAR in wheels else train


def _with_drive(case: Case) -> Train:
    """The drive gear lies under the lower cap, around its trunnion."""
    train, wheels, shafts = case.train, dict(case.train.wheels), dict(case.train.shafts)
    drive, crossed = wheels[DRIVE_GEAR], shafts[DRIVE_PINION].tilt
    teeth, apex = drive.wall(train.fit), drive.bottom * bool(crossed)
    lift = case.cap_face(-1) - teeth.top - apex
    bore, given = case.trunnion.abutment, drive.mounting
    wheels[DRIVE_GEAR] = replace(drive, mounting=Mounting(bore=bore))
    if given.bore or given.bearing or given.has_hub:
        message = (
            f"{DRIVE_GEAR} is screwed to the case, with a plain bore of {bore:g} mm and no hub."
        )
        chosen = note(Code.SIZE_CHOSEN, message, DRIVE_GEAR, parameters=("bore", "hub"))
        train = replace(train, notes=(*train.notes, chosen))
    for name in (DRIVE_GEAR,) if crossed else (DRIVE_GEAR, DRIVE_PINION):
        spans = tuple((low + lift, high + lift) for low, high in wheels[name].spans)
        wheels[name] = replace(wheels[name], spans=spans)
    if crossed:
        shafts[DRIVE_PINION] = replace(shafts[DRIVE_PINION], height=lift)
        wheels[DRIVE_PINION] = _bored(
            wheels[DRIVE_PINION], case.front_diameter(wheels[DRIVE_PINION])
        )
        return replace(train, wheels=wheels, shafts=shafts)
    train = replace(train, wheels=wheels)
    others = _obstacles(Case(train, case.hardware))
    return replace(
        train, wheels=wheels | mounted(train, case.gaps, DRIVE_PINION, others, is_driven=True)
    )


def differential_gearbox(train: Train) -> Gearbox:
    assert train.hardware
    kit, case = Kit(train, train.hardware), Case(train, train.hardware)
    gears = {part.name: kit.adopt(part) for part in gear_parts(train)}
    drive, pinion = gears.get(DRIVE_GEAR), gears.get(DRIVE_PINION)
    spots, heights = [((0.0, 0.0), case.radius)], [case.cap_face(-1), case.cap_face(1)]
    axles, block = [], None
    if drive and pinion:
        heights.append(case.gear_bolting(train.wheels[DRIVE_GEAR]).sunk)
        heights += [z + drive.part.location[2, 3] for z in drive.part.body.levels]
        spots.append(((0.0, 0.0), train.wheels[DRIVE_GEAR].sizes()["tip_diameter"] / 2))
        if train.shafts[DRIVE_PINION].tilt:
            block = _PinionBlock(case, pinion)
            spots, heights = spots + block.spots, heights + block.heights
        else:
            axles = [
                Axle(
                    train,
                    kit.hardware,
                    kit.gaps,
                    DRIVE_PINION,
                    [pinion],
                    _obstacles(case),
                    is_driven=True,
                )
            ]
    least = case.trunnion.width + kit.gaps.end + 2 * FLOOR
    frame = framed(kit, axles, spots, heights, least)
    plates, tube = frame.draw(kit), case.draw(kit)
    for (name, sense), plate in zip(SIDES.items(), plates, strict=True):
        inside, outside = (frame.ceiling, frame.top) if sense > 0 else (frame.floor, frame.bottom)
        cap = case.cap(kit, tube, sense, inside)
        if drive and sense < 0:
            case.bolt_on(kit, drive, cap)
        case.trunnion.seat_in(kit, f"case_bearing_{name}", "carrier", plate, (inside, outside))
        _side_shaft(kit, case, gears[name], sense, outside)
    for axle in axles:
        axle.draw(kit, frame, plates)
    if block:
        block.draw(kit, frame, plates)
    return kit.gearbox()


def _fix(kit: Kit, gear: Blank, axle: Blank) -> None:
    fix_gear(kit, gear, kit.train.wheels[gear.name].mounting)
    kit.join(Kind.SLIDE, [gear], axle, "grease its back")


def _side_shaft(kit: Kit, case: Case, gear: Blank, sense: int, outside: float) -> None:
    section, start = case.section(gear.name), sense * (case.cross_height + kit.gaps.axial)
    ends = start, outside + sense * kit.hardware.output_length
    axle = steel_shaft(kit, f"{gear.name}_shaft", gear.shaft, section, ends, port=True)
    back = sense * case.back(kit.train.wheels[gear.name])
    advice = f"set it {abs(back - start):.1f} mm from the shaft's inner end"
    collar(kit, f"{gear.name}_collar", axle, section, back, sense, advice)
    _fix(kit, gear, axle)


@dataclass(frozen=True)
class _PinionBlock:
    """Stands between the plates, and holds a bevel pinion's shaft in two bearings. It is drawn
    along that shaft, as it prints."""

    case: Case
    pinion: Blank

    @property
    def section(self) -> Mounting:
        return self.case.section(DRIVE_PINION)

    @property
    def back(self) -> float:
        return self.case.back(self.case.train.wheels[DRIVE_PINION])

    @cached_property
    def pair(self) -> Pair:
        """Behind a collar and a washer, and clear of the case."""
        gaps, running = self.case.gaps, Running.of(self.case.gaps, self.section)
        start = max(
            self.back + collar_size(self.section).width + SPACER, self.case.radius + gaps.side
        )
        screw = self.case.screw
        pockets = gaps.pocket(screw) + 2 * screw.insert.wall + gaps.counterbore(screw) + WALL
        return Pair(running, start + gaps.end * (not running.bearing), 1, pockets)

    @property
    def half(self) -> float:
        return self.pair.running.seat / 2 + 2 * WALL

    @property
    def spots(self) -> list[Spot]:
        return [((x, 0.0), self.half) for x in (self.back, self.pair.face - self.half + WALL)]

    @property
    def heights(self) -> list[float]:
        train = self.case.train
        tips = train.wheels[DRIVE_PINION].sizes()["tip_diameter"] / 2
        pocket = self.pair.running.seat / 2 + insert_plate(self.case.screw)
        return [
            train.shafts[DRIVE_PINION].height
            - max(tips, pocket, collar_size(self.section).outside / 2)
        ]

    def draw(self, kit: Kit, frame: Frame, plates: tuple[Blank, Blank]) -> None:
        shaft, pair, section, screw = (
            kit.train.shafts[DRIVE_PINION],
            self.pair,
            self.section,
            self.case.screw,
        )
        top, bottom = shaft.height - frame.ceiling, shaft.height - frame.floor
        outline = polygon(
            [(top, -self.half), (bottom, -self.half), (bottom, self.half), (top, self.half)]
        )
        block = kit.make(
            "pinion_block",
            FRAME,
            "housing",
            [prism(outline, pair.start, pair.face)],
            location=shaft.mount,
        )
        pair.draw(kit, "drive_bearing", DRIVE_PINION, block, pair.start)
        margin = kit.gaps.pocket(screw) / 2 + screw.insert.wall
        places = [(pair.start + margin, 0.0), (pair.face - margin, 0.0)]
        for plate, inside, outside in (
            (plates[0], frame.floor, frame.bottom),
            (plates[1], frame.ceiling, frame.top),
        ):
            joint = bolting(screw, inside + np.sign(outside - inside) * UNDER_HEAD, inside)
            bolted(
                kit,
                f"{plate.name}_screw",
                joint,
                places,
                [(plate, outside, inside)],
                block,
                fitted=True,
            )
        ends = self.pinion.part.body.levels[0], pair.shaft_end(section, kit.hardware.output_length)
        axle = steel_shaft(kit, f"{DRIVE_PINION}_axle", DRIVE_PINION, section, ends, port=True)
        advice = f"set it {self.back - ends[0]:.1f} mm from the shaft's inner end"
        collar(kit, f"{DRIVE_PINION}_inner_collar", axle, section, self.back, 1, advice)
        washer = (
            self.back + collar_size(section).width,
            pair.start - kit.gaps.end * (not pair.running.bearing),
        )
        spacers(
            kit,
            f"{DRIVE_PINION}_spacer",
            DRIVE_PINION,
            (pair.running.diameter, pair.running.abutment),
            washer,
            nose=1,
        )
        pair.clamp(kit, DRIVE_PINION, axle, section)
        _fix(kit, self.pinion, axle)
