"""Two cylindrical gears in mesh: center distance, contact, sliding, loss and interference."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .gear import Gear
from .involute import Real, arccos, inverse_involute, involute, where
from .toothing import Toothing


def reference_distance(pinion: Toothing, wheel: Toothing) -> Real:
    """Return the reference center distance a_d, without shifts, mm. Only `wheel` may be a ring."""
    return wheel.pitch_radius + wheel.sign * pinion.pitch_radius


def center_distance(pinion: Gear, wheel: Gear) -> Real:
    """Return the center distance a at which the shifted, unthinned gears have no backlash, mm."""
    shifts = wheel.shift + wheel.sign * pinion.shift
    teeth = wheel.teeth + wheel.sign * pinion.teeth
    spread = 2 * np.tan(pinion.normal_angle) * shifts / teeth
    working = inverse_involute(involute(pinion.transverse_angle) + spread)
    return reference_distance(pinion, wheel) * np.cos(pinion.transverse_angle) / np.cos(working)


def shift_sum(pinion: Gear, wheel: Gear, distance: Real) -> Real:
    """Return the x2 + x1, or x2 - x1 with a ring, that puts the gears `distance` apart."""
    working = Pair(pinion=pinion, wheel=wheel, distance=distance).working_angle
    spread = involute(working) - involute(pinion.transverse_angle)
    return spread * (wheel.teeth + wheel.sign * pinion.teeth) / (2 * np.tan(pinion.normal_angle))


def root_clearances(pinion: Toothing, wheel: Toothing, distance: Real) -> tuple[Real, Real]:
    """Return the root clearances c under the pinion's tip and under the wheel's tip, mm."""
    return (
        wheel.sign * (distance - wheel.root_radius) - pinion.tip_radius,
        wheel.sign * (distance - wheel.tip_radius) - pinion.root_radius,
    )


@dataclass(frozen=True, kw_only=True)
class Pair:
    """An external `pinion` and a `wheel`, which may be a ring, `distance` apart."""

    pinion: Gear
    wheel: Gear
    distance: Real

    @property
    def stated_distance(self) -> Real:
        """The center distance, mm; with a rack it is measured to the rack's pitch line."""
        return self.distance - self.wheel.pitch_radius * self.wheel.is_rack

    @cached_property
    def working_angle(self) -> Real:
        """The working transverse pressure angle α_wt, radians."""
        bases = self.wheel.base_radius + self.wheel.sign * self.pinion.base_radius
        return arccos(bases / self.distance)

    @property
    def working_pressure_angle(self) -> Real:
        """The working transverse pressure angle α_wt, degrees."""
        return np.degrees(self.working_angle)

    @cached_property
    def pitch_scale(self) -> Real:
        """The ratio d_w / d of working to reference diameter, the same for both gears."""
        return self.distance / reference_distance(self.pinion, self.wheel)

    @cached_property
    def action_length(self) -> Real:
        """The length T1 T2 of the line of action between the base circles, mm."""
        return self.distance * np.sin(self.working_angle)

    @property
    def pitch_roll(self) -> Real:
        """The pinion's roll at the pitch point."""
        return self.pinion.base_radius * np.tan(self.working_angle)

    def wheel_roll(self, pinion_roll: Real) -> Real:
        """The wheel's roll at the point of contact where the pinion has `pinion_roll`."""
        return self.action_length - self.wheel.sign * pinion_roll

    def pinion_roll(self, wheel_roll: Real) -> Real:
        return self.wheel.sign * (self.action_length - wheel_roll)

    @cached_property
    def tip_rolls(self) -> tuple[Real, Real]:
        """The pinion's roll where the wheel's tip meets it, and at its own tip."""
        wheel, pinion = self.wheel, self.pinion
        return self.pinion_roll(wheel.roll(wheel.tip_radius)), pinion.roll(pinion.tip_radius)

    @cached_property
    def contact(self) -> tuple[Real, Real]:
        """The pinion's roll at the start and end of contact between involutes that exist."""
        start, end = self.tip_rolls
        return (
            np.maximum(start, self.pinion.form_roll),
            np.minimum(end, self.pinion_roll(self.wheel.form_roll)),
        )

    @cached_property
    def contact_ratio(self) -> Real:
        """The transverse contact ratio ε_α."""
        start, end = self.contact
        return (end - start) / self.pinion.base_pitch

    def overlap_ratio(self, width: Real) -> Real:
        """Return the overlap ratio ε_β of teeth that keep one hand over `width`."""
        return width * np.sin(np.radians(abs(self.pinion.helix))) / (np.pi * self.pinion.module)

    @property
    def backlash(self) -> Real:
        """The backlash j_wt along the working pitch circle, mm."""
        pinion, wheel = self.pinion, self.wheel
        working = involute(self.working_angle)
        tooth = 2 * pinion.pitch_radius * (pinion.base_half_angle - working)
        lobe = 2 * wheel.pitch_radius * (wheel.base_half_angle - working)
        pitch = 2 * np.pi * pinion.pitch_radius / pinion.teeth
        space = lobe if wheel.internal else pitch - lobe
        return (space - tooth) * self.pitch_scale

    @property
    def root_clearances(self) -> tuple[Real, Real]:
        return root_clearances(self.pinion, self.wheel, self.distance)

    @property
    def specific_sliding(self) -> tuple[Real, Real]:
        """The specific sliding ζ at the root of the pinion and of the wheel, where it is worst."""
        start, end = self.contact
        ratio = self.wheel.teeth / self.pinion.teeth
        return (
            1 - self.wheel_roll(start) / (ratio * np.maximum(start, 1e-9)),
            1 - ratio * end / np.maximum(self.wheel_roll(end), 1e-9),
        )

    @cached_property
    def loss_factor(self) -> Real:
        """The loss factor H_V: times the coefficient of friction, it is the share of power lost.

        Ohlendorf's formula, while contact starts or ends near the pitch point. Far from
        it, as in a hypocycloid, that formula grows with the square of the distance and
        the true loss only in proportion, so from there it goes on by the exact mean.
        """
        pinion, ratio = self.pinion, np.clip(self.contact_ratio, 1.0, 6.0)
        start = (self.contact[0] - self.pitch_roll) / pinion.base_pitch
        near = np.clip(start, -ratio - 0.25, 0.25)
        ohlendorf = (1 - ratio + near**2 + (near + ratio) ** 2) / 2
        correction = (ratio <= 2) * (ohlendorf - _mean_distance(near, ratio))
        mean = _mean_distance(start, ratio) + correction
        curvature = 1 / pinion.teeth + self.wheel.sign / self.wheel.teeth
        return 2 * np.pi * curvature * mean / np.cos(pinion.base_helix)

    @property
    def lowest_rolls(self) -> tuple[Real, Real]:
        """How far down the pinion's flank and the wheel's flank the mate's tip may reach.

        An undercut makes way for an external mate as far as the tool went. A
        ring wraps closer than the tool, so it has to stay on the involute.
        """
        if self.wheel.internal:
            return self.pinion.form_roll, self.wheel.form_roll
        return self.pinion.tool_roll, self.wheel.tool_roll

    @property
    def fillet_margins(self) -> tuple[Real, Real]:
        """The roll to spare before the mate's tip digs into the pinion's and wheel's fillet."""
        start, end = self.tip_rolls
        on_pinion, on_wheel = self.lowest_rolls
        return start - on_pinion, self.pinion_roll(on_wheel) - end

    @property
    def involute_margin(self) -> Real:
        """The roll to spare before a ring's tip passes either base circle, mm."""
        return np.minimum(self.tip_rolls[0], self.wheel.tip_radius - self.wheel.base_radius)

    def trochoid_margin(self, ring_tip: Real = None) -> Real:
        """Return the radians of the ring by which the tips miss as the pinion leaves the mesh."""
        pinion, ring, distance = self.pinion, self.wheel, self.distance
        inner, outer = pinion.tip_radius, ring.tip_radius if ring_tip is None else ring_tip
        working = involute(self.working_angle)
        crossing = (outer**2 - inner**2 - distance**2) / (2 * distance * inner)
        turned = arccos(crossing) + _tip_involute(pinion, inner) - working
        reached = arccos((distance**2 + outer**2 - inner**2) / (2 * distance * outer))
        margin = turned * pinion.teeth / ring.teeth + working - _tip_involute(ring, outer) - reached
        # Tip circles that never cross leave the teeth no way out of the mesh.
        return where(crossing < -1, np.minimum(margin, 0) + crossing + 1, margin)

    @property
    def trimming_margin(self) -> Real:
        """The radians to spare as the pinion enters a ring radially; negative if it cannot."""
        pinion, ring = self.pinion, self.wheel
        ratio = ring.teeth / pinion.teeth
        cosines = (pinion.base_radius / pinion.tip_radius) / (ring.base_radius / ring.tip_radius)
        squared = np.array([(1 - cosines**2) / (1 - ratio**-2), (cosines**-2 - 1) / (ratio**2 - 1)])
        first, second = np.arcsin(np.sqrt(np.clip(squared, 0, 1)))
        working = involute(self.working_angle)
        margin = first + _tip_involute(pinion, pinion.tip_radius) - working
        margin = margin - ratio * (second + _tip_involute(ring, ring.tip_radius) - working)
        return where(np.max(squared, axis=0) > 1, -1.0, margin)


def _tip_involute(gear: Gear, radius: Real) -> Real:
    return involute(arccos(gear.base_radius / radius))


def _mean_distance(start: Real, ratio: Real) -> Real:
    """Return the load's mean distance from the pitch point, in base pitches, if shared evenly."""

    def area(low: Real, high: Real) -> Real:
        return (high * np.abs(high) - low * np.abs(low)) / 2

    whole, mean = np.floor(ratio), 0.0
    for tooth in range(int(np.max(np.nan_to_num(whole))) + 1):
        low, middle = start + tooth, start + tooth + ratio - whole
        mean = mean + (tooth <= whole) * area(low, middle) / (whole + 1)
        mean = mean + (tooth < whole) * area(middle, low + 1) / whole
    return mean
