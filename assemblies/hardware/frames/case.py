"""A bevel differential's case: a tube that holds the cross pin, and two caps with trunnions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import Line, Outline, Point

from ...catalog.bearings import BEARINGS, bearing_size
from ...catalog.bore_shapes import shape_of
from ...catalog.fasteners import SCREWS, Screw, dowel_length, pin_diameter
from ...forms.bevel import Bevel
from ...graph import HardwareSettings, MountedGear, Mounting, Train
from ...graph.rigid import rigid
from ...parts import bought
from ...parts.body import Drill, cylinder, hole, prism
from ...parts.hubs import hub_size
from ..gearbox import JointKind
from ..joints.bearings import Running, gear_journal
from ..joints.screws import Bolting, bolted, bolting, insert_plate, screw_for
from ..joints.shafts import collar_size
from ..kit import Blank, Kit
from ..links import Hold, Pin, Torque
from ..margins import LEAST_WALL, LENGTH_STEP, PIN_PLAY, SPACER, UNDER_HEAD, WALL, Gaps

KEEPER = 3.0
"""Diameter of the dowel that drops in behind each end of a cross pin, mm."""
THICKEST_PIN = 12.0
"""The thickest cross pin, mm. A wider horizontal hole would need support."""
TRUNNION_WALL = 2.5
TRUNNION_BEARINGS = tuple(f"68{number:02}" for number in range(17))


@dataclass(frozen=True, eq=False)
class Case:
    train: Train
    hardware: HardwareSettings

    @cached_property
    def gaps(self) -> Gaps:
        return Gaps(self.train.allowances, self.hardware.axial_gap)

    @cached_property
    def planets(self) -> list[MountedGear]:
        return [gear for gear in self.train.gears.values() if gear.group == "planet"]

    def back(self, gear: MountedGear) -> float:
        """Return the distance from the apex to a gear's thrust face, mm."""
        hub = hub_size(gear.mounting, gear, self.train.allowances)
        return gear.wall(self.train.allowances).top + max(hub[1] if hub else 0.0, 0.0)

    def front_diameter(self, gear: MountedGear) -> float:
        return float(2 * np.hypot(*gear.wall(self.train.allowances).sections[0].first_point))

    def nearest(self, gear: MountedGear) -> float:
        """Return the distance from the apex to a gear's nearest tooth tip, along its axis, mm."""
        assert isinstance(gear, Bevel)
        return float(gear.cones.inner_scale * gear.cones.meridian(gear.cones.addendum)[1])

    @property
    def module(self) -> float:
        return float(self.planets[0].toothing.module)

    @cached_property
    def pin(self) -> float:
        planet, allowances = self.planets[0], self.train.allowances
        if planet.mounting.bore and not self.hardware.pin_diameter:
            return planet.mounting.bore - allowances.running_gap
        most = self.front_diameter(planet) - 1.6 * self.module - self.gaps.running(0.0)
        return self.hardware.pin_diameter or pin_diameter(min(most, THICKEST_PIN))

    @property
    def wall(self) -> float:
        return self.hardware.plate_thickness or max(4.0, 2.5 * self.module)

    @property
    def cross_height(self) -> float:
        """The height above the apex of the pin, or of the block that holds several, mm."""
        return self.pin / 2 + (WALL if len(self.planets) > 2 else 0.0)

    def section(self, gear: str) -> Mounting:
        """Return the cross-section of a gear's shaft."""
        return self.train.gears[gear].mounting.section

    @cached_property
    def height(self) -> float:
        """The tube's half height, mm, with room for the collars that keep the side shafts in."""
        sides = ("left", "right")
        ends = (self.back(self.train.gears[s]) + collar_size(self.section(s)).width for s in sides)
        return max(ends) + self.gaps.end

    @property
    def sides(self) -> int:
        """The number of sides of the cavity, a prism with a flat behind each planet."""
        return {1: 4, 2: 4, 3: 6}.get(len(self.planets), len(self.planets))

    @property
    def flat(self) -> float:
        return self.back(self.planets[0]) + self.gaps.end

    @cached_property
    def pin_span(self) -> tuple[float, float]:
        """The radii between which each pin runs, mm. One pin serves two planets."""
        count, reach = len(self.planets), self.flat + max(self.wall, self.pin)
        if count <= 2:
            half = dowel_length(self.pin, 2 * reach) / 2
            return -half, half
        start = self.gaps.snug(self.pin) / 2 / np.tan(np.pi / count) + LEAST_WALL / 2
        return start, start + dowel_length(self.pin, reach - start)

    @property
    def keeper_radius(self) -> float:
        return self.pin_span[1] + PIN_PLAY / 2 + KEEPER / 2

    @cached_property
    def screw(self) -> Screw:
        return SCREWS[self.hardware.bolt] if self.hardware.bolt else screw_for(self.flat)

    @cached_property
    def bolts(self) -> list[Point]:
        """The places of the caps' bolts: beside the pins, in the thick wall behind each flat."""
        pocket = self.gaps.around_insert(self.screw)
        beside = complex(self.flat + pocket, self.gaps.snug(max(self.pin, KEEPER)) / 2 + pocket)
        clear = (self.trunnion.abutment + self.gaps.counterbore(self.screw)) / 2 + WALL
        count = self.sides if self.sides != 6 or len(self.planets) == 6 else 3
        return bought.circle_points(
            max(abs(beside), clear), count, float(np.degrees(np.angle(beside)))
        )

    @cached_property
    def radius(self) -> float:
        heads = np.hypot(*self.bolts[0]) + self.gaps.counterbore(self.screw) / 2 + LEAST_WALL
        corner = self.flat / np.cos(np.pi / self.sides) + WALL
        return float(max(heads, corner, self.keeper_radius + self.gaps.snug(KEEPER) / 2 + WALL))

    @cached_property
    def trunnion(self) -> Running:
        """How each cap runs in the frame, around the journal of a side gear's shaft."""
        shaft = max(shape_of(self.section(side)).widest for side in ("left", "right"))
        least = self.gaps.running(shaft) + 2 * TRUNNION_WALL
        fitting = (name for name in TRUNNION_BEARINGS if BEARINGS[name].bore >= least)
        name = self.hardware.output_bearing or next(fitting, TRUNNION_BEARINGS[-1])
        return Running(self.gaps, bearing_size(name).bore, name)

    def bolting(self, sense: int) -> Bolting:
        """Return the screws of the upper cap if `sense` is 1, or of the lower if it is -1."""
        return bolting(self.screw, sense * (self.height + UNDER_HEAD), sense * self.height)

    def cap_face(self, sense: int) -> float:
        """Return the height of a cap's outer face. The lower has room for a gear's inserts."""
        plate = max(self.wall, insert_plate(self.screw) * (sense < 0))
        return sense * max(abs(self.bolting(sense).sunk), self.height + plate)

    def gear_bolting(self, gear: MountedGear) -> Bolting:
        """Return the screws that go up through a gear under the lower cap, sunk as need be."""
        teeth, face = gear.wall(self.train.allowances), self.cap_face(-1)
        grip = max(teeth.top - teeth.bottom - LENGTH_STEP, UNDER_HEAD)
        return bolting(self.screw, face - grip, face)

    def bolt_on(self, kit: Kit, blank: Blank, cap: Blank) -> None:
        """Bolt a gear to a cap, between the cap's screws, on the widest circle that fits both."""
        gear, joint = self.train.gears[blank.name], self.gear_bolting(self.train.gears[blank.name])
        teeth, head = blank.part.gears[blank.name], self.gaps.counterbore(self.screw) / 2
        if gear.planar:
            flat = gear.toothing.root_radius - gear.toothing.module
        else:
            flat = self.front_diameter(gear) / 2
        radius = min(flat - LEAST_WALL - head, self.radius - WALL - head)
        start = np.degrees(np.arctan2(*self.bolts[0][::-1])) + 180 / len(self.bolts)
        places = bought.circle_points(float(radius), len(self.bolts), float(start))
        face = min(joint.mouth - (teeth.top - teeth.bottom), joint.seat)
        name, through = f"{blank.name}_screw", [(blank, face, joint.mouth)]
        torque = Torque(cap.shaft)
        bolted(kit, name, joint, places, through, cap, fitted=True, carries=torque, sized_by="bolt")

    def draw(self, kit: Kit) -> Blank:
        """Draw the tube with its pins, and return it."""
        kit.record(output_bearing=str(self.trunnion.bearing), plate_thickness=self.wall)
        half, heights = self.flat * np.tan(np.pi / self.sides), (-self.height, self.height)
        side = Line(start=(self.flat, -half), end=(self.flat, half))
        outline = Outline(segments=(side,), repeats=self.sides)
        cavity = prism(outline, *heights, hole=True, name="cavity")
        rim = cylinder(2 * self.radius, *heights, name="rim")
        tube = kit.make("case", "carrier", "carrier", (rim, cavity))
        shafts = [self.train.shafts[planet.shaft] for planet in self.planets]
        directions = [shaft.azimuth for shaft in shafts] if len(shafts) > 2 else [0.0, 180.0]
        start, end = self.pin_span
        snug = self.gaps.snug(self.pin)
        drill = Drill(diameter=snug, z=0.0, direction=0, start=self.flat - 1, end=self.radius + 1)
        tube.drills += [replace(drill, direction=toward) for toward in directions]
        frames = [shaft.mount for shaft in shafts] if len(shafts) > 2 else [rigid(tilt=90)]
        stock = bought.pin(self.pin, round(end - start, 6))
        pins = kit.put(stock, "cross_pin", "carrier", [at @ rigid(z=start) for at in frames])
        kit.join(JointKind.SLIDE, pins, tube, "grease it, and thread it through the planets")
        self._keepers(kit, tube, directions)
        hold, riders = Hold(tube.name, self.pin, end - self.flat), {s.name for s in shafts}
        for planet in [blank.part for blank in kit.blanks if blank.shaft in riders]:
            gear_journal(kit, planet, pins[0].name, self.pin)
            kit.links.append(Pin(pins[0].name, planet.shaft, self.pin, (0.0, self.flat), hold))
        if len(shafts) > 2:
            # If this is too large for the planets, the check says so.
            radius = max(self.nearest(self.planets[0]) - self.gaps.side, start + SPACER)
            rim = cylinder(2 * radius, -self.cross_height, self.cross_height)
            block = kit.make("cross_block", "carrier", "carrier", [rim])
            drill = replace(drill, start=start, end=radius + 1)
            block.drills += [replace(drill, direction=toward) for toward in directions]
        return tube

    def _keepers(self, kit: Kit, tube: Blank, directions: list[float]) -> None:
        places = [bought.circle_points(self.keeper_radius, 1, toward)[0] for toward in directions]
        length = dowel_length(KEEPER, self.height + self.pin / 2 + SPACER)
        bottom = self.height - PIN_PLAY - length
        snug = self.gaps.snug(KEEPER)
        tube.add(*(hole(snug, bottom, self.height, at, "dowel hole") for at in places))
        stock = bought.pin(KEEPER, length)
        keepers = kit.put(stock, "keeper", "carrier", bought.at_height(bottom, places))
        kit.join(JointKind.SLIDE, keepers, tube, "they keep the cross pin in")

    def cap(self, kit: Kit, tube: Blank, sense: int, seat: float) -> Blank:
        """Draw a cap, with its trunnion in a bearing that starts at the height `seat`."""
        inside, face, trunnion = sense * self.height, self.cap_face(sense), self.trunnion
        end = seat + sense * trunnion.width
        shaft = shape_of(self.section("right" if sense > 0 else "left")).widest
        walls = (
            cylinder(2 * self.radius, inside, face, name="rim"),
            cylinder(trunnion.abutment, face, seat, name="shoulder"),
            cylinder(trunnion.diameter, seat, end, name="trunnion"),
            hole(self.gaps.running(shaft), inside, end, name="journal"),
        )
        name = "case_upper" if sense > 0 else "case_lower"
        cap = kit.make(name, "carrier", "carrier", walls, upside_down=sense < 0)
        joint, through = self.bolting(sense), [(cap, face, inside)]
        name = "case_bolt" if sense > 0 else "case_lower_bolt"
        torque = Torque("carrier") if sense < 0 else None  # the drive gear is on the lower cap
        bolted(
            kit,
            name,
            joint,
            self.bolts,
            through,
            tube,
            fitted=True,
            carries=torque,
            sized_by="bolt",
        )
        return cap
