"""A base for an outrunner."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import Point

from ...catalog.bore_shapes import shape_of
from ...catalog.fasteners import SCREWS, Screw
from ...catalog.motors import MAGNET
from ...graph.settings import Outrunner
from ...parts import bought
from ...parts.body import Drill, cylinder, hole, prism
from ...parts.bought import Stock, circle_points
from ...parts.wall_body import WallBody
from ..gearbox import JointKind
from ..joints.plugs import plugged_sun
from ..joints.screws import IN_MOTOR, Bolting, bolted, bolting, drilled_set_screw, insert_plate
from ..kit import Blank, Kit
from ..links import Torque
from ..margins import FLOOR, LEAST_WALL, NESTED, UNDER_HEAD, WALL
from .drive import MotorMount
from .motors import outrunner, outrunner_holes

AROUND_ROTOR = 1.5
MAGNET_SKIN = 0.6
"""The plastic between a magnet and its encoder, mm."""


@dataclass(frozen=True)
class ByOutrunner(MotorMount):
    """The base is a can around the motor. The input has a flange that is screwed to the rotor,
    or to an adapter where its teeth would cover the rotor's screws."""

    motor: Outrunner

    @property
    def _rotor_screw(self) -> Screw:
        return SCREWS[self.motor.rotor_screw]

    def _clear_of_teeth(self, screw: Screw) -> float:
        return self.input.neck / 2 + NESTED + self.gaps.counterbore(screw) / 2

    @property
    def has_adapter(self) -> bool:
        covered = self.motor.rotor_circle / 2 < self._clear_of_teeth(self._rotor_screw)
        return covered and not self.input.plugs_in

    def _screws_down(
        self, top: float, screw: Screw, entering: float | None, least: float = 0.0
    ) -> Bolting:
        """Return screws that go down through a disc whose top is at this height."""
        joint = bolting(screw, UNDER_HEAD, 0.0, entering)
        mouth = top - max(joint.sunk, least)
        return joint._replace(seat=mouth + joint.seat, mouth=mouth)

    @cached_property
    def on_adapter(self) -> Bolting:
        return self._screws_down(self.ceiling, SCREWS["M3"], None)

    @cached_property
    def on_rotor(self) -> Bolting:
        screw = self._rotor_screw
        if not self.has_adapter:
            return self._screws_down(self.ceiling, screw, IN_MOTOR * screw.diameter)
        least = insert_plate(self.on_adapter.screw)
        return self._screws_down(self.on_adapter.mouth, screw, IN_MOTOR * screw.diameter, least)

    @cached_property
    def on_stator(self) -> Bolting:
        screw, back = SCREWS[self.motor.screw], self.on_rotor.mouth - self.motor.length
        return bolting(screw, back - UNDER_HEAD, back, IN_MOTOR * screw.diameter)

    @property
    def face(self) -> float:
        return min(self.on_stator.sunk, self.on_stator.mouth - (self.hardware.plate_thickness or 0))

    @cached_property
    def adapter_places(self) -> list[Point]:
        """The places of the adapter's screws, between the rotor's."""
        screw, count = self.on_adapter.screw, self.motor.holes
        apart = (self.gaps.pocket(screw) + self.gaps.counterbore(self._rotor_screw)) / 2 + WALL
        radius, first = self._clear_of_teeth(screw), outrunner_holes(self.motor)[1][0]
        while np.hypot(*np.subtract(circle_points(radius, count, 180 / count)[0], first)) < apart:
            radius += NESTED
        return circle_points(radius, count, 180 / count)

    @property
    def flange(self) -> float:
        """The diameter of the input's flange, and of the adapter, mm."""
        edges = [self.motor.rotor_circle + self.gaps.counterbore(self._rotor_screw)]
        if self.has_adapter:
            circle = 2 * float(np.hypot(*self.adapter_places[0]))
            edges.append(circle + self.gaps.counterbore(self.on_adapter.screw))
        return max(edges) + 2 * WALL

    @property
    def opening(self) -> float:
        return max(self.motor.diameter, self.flange) + 2 * AROUND_ROTOR

    def draw(self, kit: Kit, base: Blank, radius: float) -> None:
        front, back = self.on_rotor.mouth, self.on_stator.mouth
        _, rotor = outrunner(kit, self.motor, base.shaft, front)
        in_stator, in_rotor = outrunner_holes(self.motor)
        base.add(hole(self.opening, back, self.floor, name="cavity"))
        through = [(base, self.face, back)]
        bolted(kit, "motor_screw", self.on_stator, in_stator, through, fitted=True)
        blank, top = self._rotor_part(kit)
        blank.add(cylinder(self.flange, front, top, name="flange"))
        through, torque = [(blank, top, front)], Torque(blank.shaft)
        name = "rotor_screw"
        joint = self.on_rotor
        bolted(
            kit, name, joint, in_rotor, through, fitted=True, carries=torque, sized_by="rotor_screw"
        )
        self._vents(kit, base, radius)
        passage = self._magnet(kit, rotor) if self.motor.encoder_magnet else self._stub
        base.add(hole(passage + 2 * self.gaps.side, self.face, back, name="opening"))

    def _rotor_part(self, kit: Kit) -> tuple[Blank, float]:
        """The part that is screwed to the rotor, and the top of its disc."""
        if sun := self.input.plugs_in:
            adapter = kit.make("rotor_adapter", sun.shaft, "carrier", ())
            widest = self.motor.rotor_circle - self.gaps.counterbore(self._rotor_screw) - 2 * WALL
            plugged_sun(kit, sun, adapter, (self.on_rotor.mouth + FLOOR, self.ceiling), widest)
            return adapter, self.ceiling
        blank, joint = self.input.draw(kit, self.ceiling, on_hub=True), self.on_adapter
        if not self.has_adapter:
            return blank, self.ceiling
        blank.add(cylinder(self.flange, joint.mouth, self.ceiling, name="flange"))
        adapter = kit.make("rotor_adapter", blank.shaft, "carrier", ())
        name, through = f"{blank.name}_screw", [(blank, self.ceiling, joint.mouth)]
        places, torque = self.adapter_places, Torque(blank.shaft)
        bolted(kit, name, joint, places, through, adapter, fitted=True, carries=torque)
        return adapter, joint.mouth

    @property
    def _stub(self) -> float:
        return self.hardware.input_mounting.bore

    def _vents(self, kit: Kit, base: Blank, radius: float) -> None:
        """Drill holes in the base for air and for the motor's wires."""
        size, count = min(self.motor.length / 2, 12.0), kit.hardware.bolts
        z = self.on_stator.mouth + LEAST_WALL + size / 2
        start = float(np.sqrt(self.opening**2 - size**2)) / 2 - 1
        base.drills += [
            Drill(diameter=size, z=z, direction=360 * number / count, start=start, end=radius)
            for number in range(count)
        ]

    def _magnet(self, kit: Kit, rotor: Blank) -> float:
        """Add a cap that shuts the magnet in against the stub, and return its diameter, mm."""
        shape, screw = shape_of(self.hardware.input_mounting), SCREWS["M3"]
        top, end = self.on_stator.mouth - NESTED, self.on_stator.mouth - self.motor.shaft_length
        outside, seat = self._stub + 2 * screw.diameter, end - MAGNET[1] - NESTED / 2
        walls = (
            cylinder(outside, seat - MAGNET_SKIN, top),
            prism(shape.outline(self.gaps.allowances.hole_allowance), end, top, hole=True),
            hole(self.gaps.snug(MAGNET[0]), seat, end, name="magnet seat"),
        )
        cap = kit.make("magnet_holder", rotor.shaft, "carrier", walls)
        drilled_set_screw(kit, cap, screw, (top + end) / 2, shape.flat_distance, outside / 2)
        title = f"diametric encoder magnet {MAGNET[0]:g} x {MAGNET[1]:g} mm"
        stock = Stock(WallBody((cylinder(MAGNET[0], 0.0, MAGNET[1]),)), title, "bearing")
        magnet = kit.put(stock, "encoder_magnet", rotor.shaft, bought.at_height(seat))
        kit.join(JointKind.PRESS, magnet, cap)
        return outside
