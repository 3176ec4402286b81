"""Sizes to check a finished gear by. All of them include its thinning for backlash."""

import numpy as np

from .gear import Gear
from .involute import Real, inverse_involute


def span_teeth(gear: Gear) -> int:
    """Return k, the teeth (spaces, on a ring) to span for the anvils to touch at mid-flank."""
    roll = gear.roll(gear.pitch_radius + gear.shift * gear.module)
    along = 2 * roll / np.cos(gear.base_helix) ** 2 - 2 * gear.base_radius * gear.base_half_angle
    return max(2, round(along / gear.base_pitch) + 1)


def base_tangent(gear: Gear, teeth: int) -> Real:
    """Return the base tangent length W_k over `teeth`, of one gear or an array of them, mm."""
    transverse = (teeth - 1) * gear.base_pitch + 2 * gear.base_radius * gear.base_half_angle
    return transverse * np.cos(gear.base_helix)


def span(gear: Gear, teeth: int) -> float:
    """Return the base tangent length W_k over `teeth`, mm."""
    return float(base_tangent(gear, teeth))


def ideal_pin(gear: Gear) -> float:
    """Return the diameter of the pin or ball that touches the flanks halfway up, mm."""
    radius = max(gear.pitch_radius + gear.shift * gear.module, gear.base_radius)
    lobe = gear.half_angle(radius)
    half_space = lobe if gear.internal else np.pi / gear.teeth - lobe
    touch = np.arctan(gear.roll(radius) / gear.base_radius)
    roll = gear.base_radius * np.tan(touch + gear.sign * half_space) - gear.roll(radius)
    return float(2 * abs(roll) * np.cos(gear.base_helix))


def usual_pin(gear: Gear) -> float:
    """Return the rounded pin diameter nearest the ideal that gives a valid measurement, mm."""
    ideal = ideal_pin(gear)
    pins = [float(f"{ideal * share:.2g}") for share in (1, 1.1, 0.9, 1.2, 0.8, 1.3, 1.4, 1.5)]
    return next((pin for pin in pins if not misfit(gear, pin)), pins[0])


def _pin_involute(gear: Gear, pin: float) -> float:
    """Return the involute function of the pressure angle at the pin's center."""
    taken = pin / (2 * gear.base_radius * np.cos(gear.base_helix))
    space = 0.0 if gear.internal else np.pi / gear.teeth
    return float(gear.base_half_angle + gear.sign * taken - space)


def misfit(gear: Gear, pin: float) -> str:
    """Return why this pin gives no valid measurement, or "" if it gives one."""
    center = gear.base_radius * np.tan(inverse_involute(max(_pin_involute(gear, pin), 0.0)))
    touch = center - gear.sign * pin / 2 * np.cos(gear.base_helix)
    reach = np.hypot(gear.base_radius, center)
    if gear.sign * (touch - gear.roll(gear.tip_radius)) > 0:
        return "would rest on the tips"
    if gear.sign * (touch - gear.form_roll) < 0 or gear.sign * (reach - gear.root_radius) < pin / 2:
        return "would rest in the root"
    is_sunk = gear.sign * (gear.tip_radius - reach) > pin / 2
    return "would not stand out past the tips" if is_sunk else ""


def over_pins(gear: Gear, pin: float) -> float:
    """Return M_d, the size over two pins (between them in a ring), mm. Helical gears take balls."""
    across = 2 * gear.base_radius / np.cos(inverse_involute(_pin_involute(gear, pin)))
    if gear.teeth % 2:
        across *= np.cos(np.pi / (2 * gear.teeth))
    return float(across + gear.sign * pin)


def valid_over_pins(gear: Gear, pin: float) -> float | None:
    """Return the size over pins M_d, mm, or None if this pin gives no valid measurement."""
    return None if misfit(gear, pin) else over_pins(gear, pin)


def chordal(gear: Gear) -> tuple[float, float]:
    """Return the normal chordal thickness at the reference circle and its chordal height, mm."""
    radius = gear.pitch_radius / gear.helix_cosine**2  # of the virtual spur gear
    half_angle = gear.thickness(gear.pitch_radius) / (2 * radius)
    height = gear.sign * (gear.tip_radius - gear.pitch_radius + radius * (1 - np.cos(half_angle)))
    return float(2 * radius * np.sin(half_angle)), float(height)
