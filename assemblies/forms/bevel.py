"""Straight, zerol and spiral bevel gears, whose axes meet at their common apex."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import asin, cos, degrees, isclose, radians, sin, tan
from typing import Any, Self

import numpy as np

from epicycle.profiles import BasicRack, Gear, Pair
from epicycle.profiles.bevel import BevelGear, pitch_cone, virtual_teeth
from epicycle.profiles.involute import Array
from epicycle.profiles.pair import reference_distance
from epicycle.profiles.wall import Wall

from ..graph import Allowances, Ends, Form, GearDraft, Mates, MountedGear
from ..graph.bad_input import InputError
from ..graph.findings import Code, against, figures
from ..graph.gear_draft import DEFAULT_WIDTH
from ..graph.involute_mesh import InvoluteMesh
from ..graph.limits import Limit, gear_limits, least_shift, nozzle_limit
from ..graph.mesh_geometry import Contact, Crossing, MeshGeometry, VirtualPair
from ..graph.rigid import rigid
from .cone_wall import cone_wall, swept
from .heights import with_sound_ends

USUAL_WIDTH, WIDEST = 0.3, 0.6
"""The usual and the greatest face width, as shares of the cone distance."""

# Of spiral teeth, in modules. The first three are those of the Gleason system.
SPIRAL_ADDENDUM, SPIRAL_CLEARANCE, LONG_ADDENDUM = 0.85, 0.188, 0.39
SPIRAL_ROUNDING = 0.25

CORNER_GAPS = (0.0, 0.008), (-0.004, 0.002)
"""Two backlashes, and the gap under which a corner may measure as touching at each, in modules."""

MISALIGNMENT = 1.5
"""The factor on K_Hβ: bevel gears mostly overhang their bearings, and apexes never quite meet."""


@dataclass(frozen=True, kw_only=True)
class BevelMesh(InvoluteMesh):
    """A bevel mesh, whose `pair` is that of the outer ends, and `run` the face scaled to them."""

    gears: tuple["Bevel", "Bevel"]

    @property
    def crossing(self) -> Crossing:
        first, second = self.gears
        angle = degrees(first.cones.cone + second.cones.cone)
        return Crossing(round(180 - angle if first.flipped != second.flipped else angle, 9))

    @property
    def distance(self) -> None:
        return None

    @property
    def play_radius(self) -> float:
        return self.gears[1].cones.pitch_radius

    @property
    def slant(self) -> float:
        return cos(self.pair.pinion.normal_angle) * self.pair.pinion.helix_cosine

    def corner_limit(self) -> Limit:
        first, second = (gear.cones for gear in self.gears)
        gap, module = min(first.corner_gap(second), second.corner_gap(first)), first.module
        least = module * float(np.interp(self.backlash / module, *CORNER_GAPS))
        return super().corner_limit()._replace(value=gap, least=least, preferred=least)

    def misfit(self) -> str:
        first, second = (gear.cones.cone_distance for gear in self.gears)
        if isclose(first, second, rel_tol=1e-4):
            return ""
        return (
            "have cone distances of {} and {} mm, since one is cut for another mate. A bevel gear "
            "takes two different mates only at two different shaft angles."
        ).format(*figures(first, second))

    def contacts(self) -> tuple[Contact, Contact]:
        return self.gears[0].contact, self.gears[1].contact

    @property
    def virtual_pair(self) -> VirtualPair:
        """The virtual gears in the middle of the face."""
        narrower = min((gear.cones for gear in self.gears), key=lambda cones: cones.width)
        scale, width = max(narrower.mean_scale, 0.5), narrower.width
        first, second = (gear.cones.section(scale) for gear in self.gears)
        pair = Pair(pinion=first, wheel=second, distance=float(reference_distance(first, second)))
        own, other = (gear.cones.pitch_radius * scale for gear in self.gears)
        return VirtualPair(pair, width, width, (own, other), MISALIGNMENT)


@dataclass(frozen=True, kw_only=True)
class Bevel(MountedGear):
    """A bevel gear, whose `toothing` has the outer end's teeth and module. `bottom` is its apex."""

    toothing: Gear
    cones: BevelGear

    @property
    def virtual(self) -> Gear:
        return self.cones.virtual

    def cut(self, virtual: Gear) -> Self:
        cones = replace(self.cones, virtual=virtual)
        return replace(self, cones=cones, toothing=replace(self.toothing, shift=virtual.shift))

    def limits(self, nozzle: float) -> list[Limit]:
        cones = self.cones
        limits = (
            limit._replace(value=min(limit.value, cones.tip_thickness / 0.9))
            if limit.code is Code.POINTED_TIP
            else limit
            for limit in gear_limits(self.virtual)
        )
        least = cones.width / WIDEST
        what = f"cone distance, for a width of {cones.width:g} mm,"
        reach = Limit(Code.NO_FLANK, what, cones.cone_distance, least, least, " mm")
        spare = min(cones.flank_to_spare, cones.at_scale(cones.inner_scale).flank_to_spare)
        what = "arc left between the tip and the end of its involute"
        arc = Limit(Code.NO_FLANK, what, spare, 0, 0, " mm")
        keys = "addendum", "shaft_angle", "teeth"
        return [
            *limits,
            arc._replace(remedy="Use a smaller addendum or shaft_angle.", parameters=keys),
            reach._replace(remedy="Use a smaller width.", parameters=("width",)),
            nozzle_limit(self.virtual.tip_thickness * cones.inner_scale, nozzle),
        ]

    def gap_to(self, other: MountedGear, apart: float, around: float) -> float | None:
        """Return the gap between the tip cones of two planets that share an apex, mm, or None."""
        spare = np.radians(around) - 2 * self.cones.cone_at(self.cones.addendum)
        return spare * self.cones.cone_distance if other.group == self.group and not apart else None

    @property
    def overhang(self) -> float:
        """The print overhang of the flank that faces the gear's back, at mid-face, degrees."""
        virtual, cone = self.virtual, self.cones.cone
        spiral, angle = radians(abs(virtual.helix)), virtual.normal_angle
        return degrees(asin(cos(angle) * sin(spiral) * cos(cone) - sin(angle) * sin(cone)))

    def mesh_with(self, mate: MountedGear, apart: float | None) -> MeshGeometry:
        assert isinstance(mate, Bevel)
        first, second = self.virtual, mate.virtual
        narrower = min(self.cones, mate.cones, key=lambda cones: cones.width)
        pair = Pair(pinion=first, wheel=second, distance=float(reference_distance(first, second)))
        run = narrower.width / max(narrower.mean_scale, 0.5)
        return BevelMesh(pair=pair, run=run, gears=(self, mate))

    @property
    def crossing_height(self) -> float:
        return self.bottom

    @property
    def contact(self) -> Contact:
        """The point and direction of the tooth force, at the middle of the face."""
        cones, side = self.cones, -1 if self.flipped else 1
        radius = cones.pitch_radius * cones.mean_scale
        sine = sin(cones.cone)
        cosine = cos(cones.cone)
        spread, toward_apex = tan(self.virtual.transverse_angle), tan(radians(self.virtual.helix))
        return Contact(
            radius,
            self.bottom + side * radius * cosine / sine,
            inward=spread * cosine,
            thrust=side * spread * sine,
            lead=-toward_apex * cosine,
            sway=side * toward_apex * sine,
        )

    def meridian(self, allowances: Allowances) -> Array:
        corners = swept(self.cones, allowances) * (1, -1 if self.flipped else 1)
        return np.asarray(corners + np.array([0, self.bottom]))

    @property
    def location(self) -> Array:
        side = 180 * self.flipped
        return rigid(z=self.bottom, turn=side + self.clocking, tilt=side)

    def wall(self, allowances: Allowances, ends: Ends | None = None) -> Wall:
        if ends and ends.in_place:
            return cone_wall(self.cones, allowances, self.bottom, radians(self.clocking))
        return cone_wall(self.cones, allowances, 0.0, 0.0)

    def sizes(self) -> dict[str, Any]:
        cones = self.cones
        tip_radius, crown = cones.meridian(cones.addendum)
        return {
            "spiral_angle": self.virtual.helix if cones.hand else None,
            "pitch_diameter": 2 * cones.pitch_radius,
            "tip_diameter": 2 * tip_radius,
            "root_diameter": 2 * cones.meridian(-cones.dedendum)[0],
            "tip_thickness": cones.tip_thickness,
            "cone_distance": cones.cone_distance,
            "pitch_cone": degrees(cones.cone),
            "tip_cone": degrees(cones.tip_cone),
            "root_cone": degrees(cones.cone_at(-cones.dedendum)),
            "apex_to_crown": crown,
        }


@dataclass(frozen=True, kw_only=True)
class SpiralBevel(Bevel):
    sizes_itself = True


def _pitch_cones(mates: Mates) -> tuple[float, float]:
    """Both pitch cones. An open shaft angle is square, or suits a gear that is cut already."""
    gears, angle = mates.gears, mates.tilt or 90.0
    if gears[0].flipped != gears[1].flipped:
        angle = 180 - angle
    cones = [pitch_cone(own.teeth, mate.teeth, angle) for own, mate in (gears, gears[::-1])]
    for side, (own, mate) in enumerate((gears, gears[::-1])):
        if mates.tilt or not isinstance(mate, Bevel):
            continue
        if not isclose(mate.cones.cone, cones[1 - side]):
            sine = sin(mate.cones.cone) * own.teeth / mate.teeth
            cones[side] = asin(sine) if sine <= 1 else cones[side]
    return cones[0], cones[1]


def _straight(mates: Mates, side: int, cone: float) -> BevelGear:
    """Return one gear of the mesh with straight or zerol teeth."""
    gear, draft, mate = mates.gears[side], mates.drafts[side], mates.gears[1 - side]
    toothing = gear.involute
    virtual = replace(toothing, teeth=virtual_teeth(gear.teeth, cone))
    if cone > np.pi / 2 and draft.addendum is None:
        # Its virtual gear is a ring, whose tips reach this much deeper than a rack's.
        ring_radius = toothing.pitch_radius / -np.cos(cone)
        deeper = (toothing.module / np.tan(toothing.normal_angle)) ** 2 / (2 * ring_radius)
        virtual = replace(virtual, shortening=float(deeper))
    reach = toothing.pitch_radius / np.sin(cone)
    usual = round(min(USUAL_WIDTH * reach, DEFAULT_WIDTH * toothing.module), 2)
    width = draft.width or (min(mate.width, usual) if isinstance(mate, Bevel) else usual)
    if width > WIDEST * reach and not mates.is_general:
        given, most = against(width, WIDEST * reach, 1)
        raise InputError(
            f"width of a bevel gear must be under {WIDEST:.0%} of its cone distance, here "
            f"{most} mm, not {given}.",
            "width",
        )
    spiral = draft.spiral_angle
    hand = 0 if spiral is None else int(np.sign(spiral)) or mates.hands[side]
    return BevelGear(teeth=gear.teeth, cone=cone, width=float(width), virtual=virtual, hand=hand)


def _helical(blank: BevelGear, draft: GearDraft, allowances: Allowances) -> Gear:
    """The virtual gear of spiral teeth. Their heights go by the transverse module."""
    spiral, module = draft.spiral_angle or 0.0, blank.module
    addendum, stretch = draft.addendum or SPIRAL_ADDENDUM, 1 / cos(radians(spiral))
    clearance = max(SPIRAL_CLEARANCE, allowances.root_clearance / module)
    dedendum = draft.dedendum or addendum + clearance
    rounding = SPIRAL_ROUNDING if draft.root_radius is None else draft.root_radius
    rack = BasicRack(
        addendum=addendum * stretch, dedendum=dedendum * stretch, root_radius=rounding * stretch
    )
    return replace(blank.virtual, module=module / stretch, helix=spiral, rack=rack)


def _shifts(virtuals: Sequence[Gear], given: Sequence[float | None]) -> list[float]:
    """Return both shifts: the smaller gear has the long addendum, and the larger as much less."""
    first, second = given
    if first is None and second is None:
        small, large = sorted(virtuals, key=lambda virtual: float(virtual.teeth))
        usual = LONG_ADDENDUM * (1 - small.teeth / large.teeth) / small.helix_cosine
        shift = max(usual, min(least_shift(small), usual + 0.5) * (small.teeth < large.teeth))
        first = shift if small is virtuals[0] else -shift
    return [
        -(second or 0.0) if first is None else first,
        -(first or 0.0) if second is None else second,
    ]


def _spiral(mates: Mates, blanks: Sequence[BevelGear]) -> list[BevelGear]:
    """Return both spiral gears, with tips parallel to the mate's roots for a uniform clearance."""
    is_cut = [isinstance(gear, Bevel) for gear in mates.gears]
    virtuals, shifts, thinnings = [], list[float | None](), list[float | None]()
    for blank, draft, cut in zip(blanks, mates.drafts, is_cut, strict=True):
        virtual = blank.virtual if cut else _helical(blank, draft, mates.allowances)
        virtuals.append(virtual)
        shifts.append(virtual.shift if cut else draft.shift and draft.shift / virtual.helix_cosine)
        thinnings.append(virtual.thinning if cut else draft.thinning)
    chosen = zip(_shifts(virtuals, shifts), mates.thinnings(thinnings, mates.backlash), strict=True)
    cones = []
    for side, (shift, thinning) in enumerate(chosen):
        virtual = replace(virtuals[side], shift=float(shift) + 0.0, thinning=thinning)
        cones.append(replace(blanks[side], virtual=with_sound_ends(virtual, mates.drafts[side])))
    return [
        blank if cut else replace(own, tip_fall=mate.dedendum / own.cone_distance)
        for blank, own, mate, cut in zip(blanks, cones, cones[::-1], is_cut, strict=True)
    ]


def _mismatch(mate: GearDraft) -> str | None:
    return None if mate.form == "bevel" else "a bevel gear meshes only with another"


def _blank(gear: MountedGear, draft: GearDraft) -> MountedGear:
    if draft.helix:
        raise InputError("helix: bevel gears take none. Give spiral_angle.", "helix")
    draft.refuse_tip_diameter()
    return gear  # it has no cones until it has a mate


def _meshed(mates: Mates) -> Iterator[MountedGear]:
    """Yield both gears, cut to fit each other. A gear's first mate decides its cones."""
    both = [
        gear.cones if isinstance(gear, Bevel) else _straight(mates, side, cone)
        for side, (gear, cone) in enumerate(zip(mates.gears, _pitch_cones(mates), strict=True))
    ]
    is_spiral = bool(mates.drafts[0].spiral_angle)
    both = _spiral(mates, both) if is_spiral else both
    for gear, cones in zip(mates.gears, both, strict=True):
        toothing = replace(gear.involute, shift=cones.virtual.shift * cones.virtual.helix_cosine)
        form = SpiralBevel if is_spiral else Bevel
        yield form.of(gear, toothing=toothing, cones=cones, spans=((0.0, cones.width),))


BEVEL = Form(
    gear_class=Bevel,
    blank=_blank,
    meshed=_meshed,
    mismatch=_mismatch,
    own_keys=("far_side", "spiral_angle"),
)
