"""Motors as parts: `motor` stands still, and `motor_shaft` turns."""

import numpy as np

from epicycle.profiles.outline import Point
from epicycle.profiles.wall import Wall

from ...catalog.bore_shapes import shape_of
from ...catalog.fasteners import SCREWS
from ...graph.settings import Outrunner, Stepper
from ...parts import bought
from ...parts.body import cylinder, hole, prism
from ...parts.bought import circle_points
from ...parts.part import PartKind
from ..gearbox import JointKind
from ..joints.screws import IN_MOTOR, Bolting, bolted, bolting
from ..kit import Blank, Kit
from ..links import Span, Torque
from ..margins import SPACER, UNDER_HEAD
from .outlines import cut_square

THREAD_DEPTH = 1.5
"""The depth of a motor's tapped holes, in diameters."""
AIR_GAP = 0.5


def stepper_holes(motor: Stepper) -> list[Point]:
    return circle_points(motor.pattern / np.sqrt(2), 4, 45.0)


def _motor_parts(
    kit: Kit, housing: str, stator: list[Wall], rotor: list[Wall], title: str
) -> tuple[Blank, Blank]:
    shaft = kit.train.states[0].inputs[0]
    return (
        kit.make("motor", housing, "motor", stator, bought=title, kind=PartKind.MOTOR),
        kit.make("motor_shaft", shaft, "steel", rotor, bought="", kind=PartKind.MOTOR),
    )


def stepper(kit: Kit, motor: Stepper, housing: str, face: float) -> tuple[Blank, Blank]:
    """Draw a stepper under `face`: two end caps, with the laminations between them."""
    section, screw, half = kit.hardware.input_mounting, SCREWS[motor.screw], motor.side / 2
    depth = motor.flange or THREAD_DEPTH * screw.diameter
    cap, back = motor.flange or max(motor.side / 5, depth + 1), face - 0.9 * motor.side
    corner = 1.32 * half
    behind = motor.pattern / np.sqrt(2) - screw.nut_flats * 0.65 if motor.flange else 0.9 * corner
    stack = cut_square(half - 0.2, float(np.clip(behind, 0.75 * half, 0.95 * corner)))
    size = screw.diameter + 0.1 * bool(motor.flange)
    walls = [
        prism(cut_square(half, corner), face - cap, face),
        prism(stack, back + cap * (not motor.flange), face - cap),
        *[prism(cut_square(half, corner), back, back + cap)] * (not motor.flange),
        cylinder(motor.pilot, face, face + motor.pilot_height),
        hole(section.bore + 2 * AIR_GAP, face - AIR_GAP, face + motor.pilot_height),
        *(hole(size, face - depth, face, at) for at in stepper_holes(motor)),
    ]
    shape = shape_of(section)
    shaft = prism(shape.outline(0.0), face, face + motor.shaft_length)
    flat = f"{shape.across_flat:g} mm across its flat" if shape.across_flat else "round"
    sizes = f"{section.bore:g} x {motor.shaft_length:g} mm"
    title = f"{kit.hardware.motor_title} motor, shaft {sizes}, {flat}"
    torque, ends = Torque(kit.train.states[0].inputs[0]), (face, face + motor.shaft_length / 2)
    kit.links.append(Span("motor_shaft", torque, shape.core, ends, sized_by="motor_shaft"))
    return _motor_parts(kit, housing, walls, [shaft], title)


def entering(motor: Stepper) -> float:
    """Return how far a screw goes past the motor's face, into its thread or through a nut, mm."""
    screw = SCREWS[motor.screw]
    return motor.flange + screw.nut_height + SPACER if motor.flange else IN_MOTOR * screw.diameter


def screw_stepper(kit: Kit, motor: Stepper, base: Blank, face: float) -> Bolting:
    """Fix a stepper to `base` with short screws. The caller makes room for their heads."""
    screw, places = SCREWS[motor.screw], stepper_holes(motor)
    joint = bolting(screw, face + UNDER_HEAD, face, entering(motor))
    made = bolted(kit, "motor_screw", joint, places, [(base, joint.seat, face)])
    if motor.flange:
        under = bought.at_height(face - motor.flange - screw.nut_height, places)
        nuts = kit.put(bought.nut(screw), "motor_nut", base.shaft, under)
        advice = f"hold each nut behind the motor's flange with a spanner of {screw.nut_flats:g} mm"
        kit.join(JointKind.THREAD, (*made, *nuts), base, advice)
    return joint


def outrunner_holes(motor: Outrunner) -> tuple[list[Point], list[Point]]:
    """Return the places of the holes in an outrunner's stator, and in its rotor."""
    return circle_points(motor.stator_circle / 2, motor.holes), circle_points(
        motor.rotor_circle / 2, motor.holes
    )


def outrunner(kit: Kit, motor: Outrunner, housing: str, front: float) -> tuple[Blank, Blank]:
    """Draw an outrunner under `front`: a bell over a stator, with a stub out of its back."""
    section = kit.hardware.input_mounting
    fixed, turning = SCREWS[motor.screw], SCREWS[motor.rotor_screw]
    back, lid = front - motor.length, front - THREAD_DEPTH * turning.diameter - AIR_GAP
    rim, (in_stator, in_rotor) = back + 4 * AIR_GAP, outrunner_holes(motor)
    foot = min(motor.stator_circle + 3 * fixed.diameter, 0.87 * motor.diameter)
    stator = [
        cylinder(foot, back, rim),
        cylinder(0.89 * motor.diameter, rim, lid - AIR_GAP),
        hole(section.bore + 2 * AIR_GAP, back, lid - AIR_GAP),
        *(hole(fixed.diameter, back, back + THREAD_DEPTH * fixed.diameter, at) for at in in_stator),
    ]
    rotor = [
        cylinder(motor.diameter, rim, front),
        hole(0.92 * motor.diameter, rim, lid),
        prism(shape_of(section).outline(0.0), back - motor.shaft_length, lid),
        *(hole(turning.diameter, lid + AIR_GAP, front, at) for at in in_rotor),
    ]
    title = (
        f"outrunner motor, {motor.diameter:g} x {motor.length:g} mm, with {motor.holes} "
        f"{motor.screw} on {motor.stator_circle:g} mm at its back and {motor.holes} "
        f"{motor.rotor_screw} on {motor.rotor_circle:g} mm in its rotor"
    )
    return _motor_parts(kit, housing, stator, rotor, title)
