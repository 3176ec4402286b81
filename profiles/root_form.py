"""The critical section of a tooth's root, and its factors Y_F and Y_S, by ISO 6336-3."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from . import Gear, Pair
from .involute import Real, boundary


class RootForm(NamedTuple):
    """The critical section of a root, loaded at the outer point of single contact."""

    chord: Real
    """The root chord s_Fn at the critical section, mm."""
    arm: Real
    """The bending moment arm h_Fe, mm."""
    fillet: Real
    """The fillet radius ρ_F at the critical section, mm."""
    form_factor: Real
    """The form factor Y_F, without the 2019 edition's f_ε."""
    notch_factor: Real
    """The stress correction factor Y_S."""

    @property
    def notch(self) -> float:
        """The notch parameter q_s, clipped to the range of its formulas, 1 to 8."""
        return float(_notch(self.chord, self.fillet))


def _notch(chord: Real, fillet: Real) -> Real:
    return np.clip(chord / (2 * np.maximum(fillet, 1e-9)), 1, 8)


def virtual_teeth(gear: Gear) -> Real:
    """Return z_n, the tooth count of the virtual spur gear in the normal section."""
    return gear.teeth / (np.cos(gear.base_helix) ** 2 * gear.helix_cosine)


def normal_section(gear: Gear) -> Gear:
    """The spur gear that stands for a helical gear's normal section."""
    rack = replace(gear.rack, root_radius=gear.fillet_radius / gear.module)
    thinning = gear.thinning * gear.helix_cosine
    return replace(gear, teeth=virtual_teeth(gear), helix=0.0, rack=rack, thinning=thinning)


def virtual_contact_ratio(pair: Pair) -> Real:
    return pair.contact_ratio / np.cos(pair.pinion.base_helix) ** 2


def root_form(pair: Pair, side: int, *, at_tip: bool = False) -> RootForm:
    """Return the root form of the pinion (side 0) or wheel (1); `at_tip` gives Y_Fa and Y_Sa."""
    gear = normal_section((pair.pinion, pair.wheel)[side])
    shared = np.maximum(virtual_contact_ratio(pair) - 1, 0.0) * (not at_tip)
    roll = gear.roll(gear.tip_radius) - gear.sign * gear.base_pitch * (shared - np.floor(shared))
    lobe = gear.half_angle(np.hypot(gear.base_radius, roll))
    half_tooth = np.pi / gear.teeth - lobe if gear.internal else lobe
    load_angle = np.arctan(roll / gear.base_radius) - gear.sign * half_tooth
    chord, level, fillet = _ring_section(gear) if gear.internal else _external_section(gear)
    arm = gear.sign * (gear.base_radius / np.cos(load_angle) - level)
    form = 6 * arm * gear.module * np.cos(load_angle) / (chord**2 * np.cos(gear.normal_angle))
    slenderness, notch = chord / arm, _notch(chord, fillet)
    correction = (1.2 + 0.13 * slenderness) * notch ** (1 / (1.21 + 2.3 / slenderness))
    return RootForm(chord, arm, fillet, form, correction)


def _external_section(gear: Gear) -> tuple[Real, Real, Real]:
    """Return the chord, its distance from the axis and the fillet radius, at the 30° tangent."""
    # Seen from the tooth, the tool's normal is its slope less the angle that the gear has rolled.
    depth = gear.pitch_radius - gear.root_radius - gear.fillet_radius
    slope = boundary(lambda at: at - gear.cutting_angle(at) > np.pi / 6, np.pi / 2, 0.1, 30)
    radius, angle = gear.generated_root(slope)
    sine = np.sin(slope)
    fillet = gear.fillet_radius + depth**2 / (sine * (gear.pitch_radius * sine**2 + depth))
    return 2 * radius * np.sin(angle), radius * np.cos(angle), fillet


def _ring_section(gear: Gear) -> tuple[Real, Real, Real]:
    """Return a ring's chord, its distance from the axis and fillet radius, at the 60° tangent."""
    fillet = gear.fillet_radius
    unwound = gear.form_roll / gear.base_radius - gear.base_half_angle
    angle_at_center = np.arctan((gear.form_roll - fillet) / gear.base_radius)
    from_tooth = np.pi / gear.teeth + unwound - angle_at_center
    center = gear.root_radius - fillet
    across, along = center * np.sin(from_tooth), center * np.cos(from_tooth)
    return 2 * (across - fillet * np.cos(np.pi / 3)), along + fillet * np.sin(np.pi / 3), fillet
