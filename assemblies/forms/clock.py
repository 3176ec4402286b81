"""Clock wheels, and their pinions with leaves or with a lantern's pins."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np

from epicycle.profiles import BasicRack, Gear, clock
from epicycle.profiles.clock import ClockTeeth, Ogives, ToothShape, Trundles
from epicycle.profiles.clock_pair import ClockPair
from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Outline, circle, polar
from epicycle.profiles.toothing import Toothing
from epicycle.profiles.wall import Section, Wall

from ..graph import Allowances, Contact, Ends, Form, GearDraft, Mates, MeshGeometry, MountedGear
from ..graph.bad_input import InputError
from ..graph.findings import Code, figures
from ..graph.limits import DISTANCE_TOLERANCE, LOST_PLAY, Limit, length_limit, nozzle_limit
from ..graph.settings import OF_BODIES
from .cylindrical import CYLINDRICAL
from .planar import Planar

USUAL_LEAVES = USUAL_RATIO = 8
"""A wheel or a pinion with no mate is cut for one of so many leaves, or so many times its teeth."""
BUTTING_FRICTION = 0.25
"""The friction of dry brass on steel, at which a wheel still has to drive at every pose."""
SHROUD, END_SHAKE, AROUND_PINS = 1.5, 0.5, 0.75
"""A lantern's end plates: their thickness, their gap to the wheel and their edge, in modules."""


@lru_cache(maxsize=64)
def _outline(toothing: ClockTeeth) -> Outline:
    return toothing.outline()


@dataclass(frozen=True, kw_only=True)
class ClockMesh(MeshGeometry):
    teeth: tuple[ClockTeeth, ClockTeeth]
    apart: float
    middle: float

    unrated = "no standard rates the strength of clock teeth"

    @property
    def _wheel_is_first(self) -> bool:
        first, second = self.teeth
        return isinstance(first, Ogives) and (
            first.teeth >= second.teeth or type(second) is Trundles
        )

    @cached_property
    def _pair(self) -> ClockPair:
        wheel, pinion = self.teeth[:: 1 if self._wheel_is_first else -1]
        assert isinstance(wheel, Ogives)
        return ClockPair(wheel=wheel, pinion=pinion, distance=self.apart)

    @property
    def _standard(self) -> float:
        return float(sum(each.pitch_radius for each in self.teeth))

    @property
    def toothings(self) -> tuple[Toothing, Toothing]:
        return self.teeth

    @property
    def spacing(self) -> float:
        return self.apart

    @property
    def pressure_angle(self) -> float:
        return self._pair.pressure_angle

    @property
    def backlash(self) -> float:
        return float(min(self._pair.plays.min() * self.apart / self._standard, self._standard))

    @property
    def play_radius(self) -> float:
        return self.contacts()[1].radius

    def play_per_thickness(self, second: Toothing) -> float:
        return 1.0

    @property
    def contact_ratio(self) -> float:
        """The contact ratio is 1: one tooth drives, until the next takes over."""
        return 1.0

    def limits(self) -> list[Limit]:
        pair, module = self._pair, self.teeth[0].module
        clear = length_limit(
            Code.ROOT_CLEARANCE, "root clearance", self.root_clearance, 0.02, 0.09, module
        )
        steady = 100 * max(1 - pair.unevenness / (np.pi * module), 0.0)
        least = 100 * (1 - LOST_PLAY / 2 / np.pi)
        what = "share of a pitch by which the pinion keeps up with the wheel"
        even = Limit(Code.CONTACT_RATIO, what, steady, least, (100 + least) / 2, "%")
        worst = float(pair.efficiencies(BUTTING_FRICTION)[0].min())
        butting = Limit(Code.CONTACT_RATIO, "efficiency as a tooth comes in", worst, 0.05, 0.4)
        remedy = "Leave addendum, tip_diameter and ogive_radius open, or use more leaves."
        if abs(self.apart - self._standard) > DISTANCE_TOLERANCE * module:
            remedy = f"Set them {self._standard:g} mm apart, where their pitch circles touch."
        running = [even] if even.fails else [even, butting]
        needed = max(self.backlash - 2 * pair.least_lag, 0.0)
        what = "backlash, against what its unevenness takes up,"
        play = Limit(Code.BACKLASH, what, self.backlash, needed, needed, " mm")
        return [
            clear,
            play._replace(remedy="Use more backlash."),
            *(limit._replace(remedy=remedy) for limit in running),
        ]

    def misfit(self) -> str:
        is_off = abs(self.apart - self._standard) > DISTANCE_TOLERANCE * self.teeth[0].module
        jams = self.backlash < 0 or self.root_clearance < 0
        if not (is_off and (jams or any(limit.fails for limit in self.limits()))):
            return ""
        actual, meant = figures(self.apart, self._standard)
        fault = "jam" if jams else "butt or let go"
        return (
            f"stand {actual} mm apart, and their pitch circles touch at {meant} mm. They {fault}."
        )

    def contacts(self) -> tuple[Contact, Contact]:
        inward, scale = float(np.tan(self.pressure_angle)), self.apart / self._standard
        first, second = (
            Contact(each.pitch_radius * scale, self.middle, inward) for each in self.teeth
        )
        return first, second

    def efficiencies(self, friction: float) -> tuple[float, float]:
        """Return the mean efficiency with the first gear driving, and driven; ≤ 0 if it butts."""
        ways = self._pair.efficiencies(friction)[:: 1 if self._wheel_is_first else -1]
        driving, driven = (1 / np.mean(1 / way) if way.min() > 0 else way.min() for way in ways)
        return float(driving), float(driven)


@dataclass(frozen=True, kw_only=True)
class ClockGear(Planar):
    toothing: ClockTeeth
    usual: ToothShape
    """The standard's tooth, whatever was given."""

    sizes_itself = True
    takes_shift = False
    modifiable: ClassVar[tuple[str, ...]] = (*OF_BODIES, "sector")

    @property
    def like_involute(self) -> Gear:
        rack = BasicRack(addendum=self.usual.addendum)
        return Gear(teeth=self.teeth, module=self.toothing.module, rack=rack)

    def limits(self, nozzle: float) -> list[Limit]:
        toothing, module = self.toothing, self.toothing.module
        height, root = toothing.tip_radius - toothing.pitch_radius, toothing.root_radius
        waist = toothing.thickness * root / toothing.pitch_radius
        return [
            length_limit(Code.WEAK_TOOTH, "least tooth thickness", waist, 0.1, 0.3, module),
            length_limit(Code.WEAK_TOOTH, "root radius", root, 0.25, 0.25, module),
            length_limit(Code.NO_FLANK, "addendum", height, 0.1, 0.1, module),
            nozzle_limit(waist, nozzle)._replace(what="least tooth thickness, against the nozzle,"),
        ]

    def mesh_with(self, mate: MountedGear, apart: float | None) -> ClockMesh:
        assert isinstance(mate, ClockGear)
        (low, high), teeth = self.face(mate), (self.toothing, mate.toothing)
        apart = apart or float(sum(each.pitch_radius for each in teeth))
        return ClockMesh(teeth=teeth, apart=apart, run=high - low, middle=(low + high) / 2)

    def eroded(self, depth: float, crown: float = 0.0) -> Outline:
        toothing = self.toothing
        return _outline(toothing.eroded(min(depth, toothing.thickness / 4)) if depth else toothing)

    def section(self, z: float) -> Array:
        if any(limit.fails for limit in self.limits(0.0)):
            return super().section(z)
        return self.drawn(z, self.eroded(0.0))

    @property
    def flank_in_words(self) -> str:
        return "radial, with an ogive" if isinstance(self.toothing, Ogives) else "round pins"

    def sizes(self) -> dict[str, Any]:
        toothing = self.toothing
        is_leaf = isinstance(toothing, Ogives)
        return {
            "tooth_form": "cycloidal" if is_leaf else "lantern",
            "pitch_diameter": 2 * toothing.pitch_radius,
            "tip_diameter": 2 * toothing.tip_radius,
            "root_diameter": 2 * toothing.root_radius,
            "thickness": toothing.thickness,
            "ogive_radius": toothing.arc_radius if isinstance(toothing, Ogives) else None,
            "root_radius": toothing.fillet_radius if isinstance(toothing, Ogives) else None,
        }


@dataclass(frozen=True, kw_only=True)
class Lantern(ClockGear):
    """A lantern pinion in one piece. Its spans take in its two shrouds."""

    modifiable = ()

    @property
    def enters_sideways(self) -> bool:
        return True

    @property
    def outer_radius(self) -> float:
        return float(self.toothing.tip_radius + AROUND_PINS * self.toothing.module)

    def limits(self, nozzle: float) -> list[Limit]:
        toothing, module = self.toothing, self.toothing.module
        pin, arbor = toothing.thickness, toothing.root_radius
        free = toothing.pitch_radius - pin / 2 - arbor
        return [
            length_limit(Code.WEAK_TOOTH, "diameter of its pins", pin, 0.2, 0.5, module),
            length_limit(Code.WEAK_TOOTH, "radius of its arbor", arbor, 0.25, 0.25, module),
            length_limit(
                Code.CLOSED_ROOT, "gap between its pins and its arbor", free, 0.05, 0.05, module
            ),
            nozzle_limit(pin / 2, nozzle)._replace(what="radius of its pins, against the nozzle,"),
        ]

    @property
    def overhang(self) -> float:
        return 90.0  # its upper shroud lies on the pins

    def wall(self, allowances: Allowances, ends: Ends | None = None) -> Wall:
        """Return the pins and the arbor, between shrouds that reach on to any neighbor."""
        toothing, ends, thick = self.toothing, ends or Ends(), SHROUD * self.toothing.module
        bottom = self.bottom if ends.bottom is None else ends.bottom
        top = self.top if ends.top is None else ends.top
        low, high, turn = self.bottom + thick, self.top - thick, self.turn(self.bottom)

        def prism(outline: Outline, heights: Sequence[float], name: str, **place: Any) -> Wall:
            sections = tuple(Section(z=z, outline=outline, **place) for z in heights)
            return Wall(sections=sections, name=name)

        plate, pin = circle(2 * self.outer_radius), circle(toothing.thickness)
        shrouds = []
        for end, inner, scale in zip((bottom, top), (low, high), ends.scales, strict=True):
            sections = Section(z=end, outline=plate, scale=scale), Section(z=inner, outline=plate)
            shrouds.append(Wall(sections=sections[:: 1 if end < inner else -1], name="shroud"))
        places = polar(toothing.pitch_radius, turn + 2 * np.pi * np.arange(self.teeth) / self.teeth)
        pins = (prism(pin, (low, high), "pin", offset=(x, y)) for x, y in places.tolist())
        arbor = prism(circle(2 * toothing.root_radius), (low, high), "arbor")
        whole = prism(self.eroded(0.0), (low, high), "teeth", angle=turn)
        radii = float(toothing.root_radius), float(toothing.tip_radius)
        return replace(whole, teeth=radii, pieces=(*shrouds, arbor, *pins))

    def teeth_in(self, segments: Array) -> Array:
        """Return a slice's pins, each on a spoke of no width, so that they reach to the arbor."""
        pins, toothing = super().teeth_in(segments), self.toothing
        angles = self.turn(self.bottom) + 2 * np.pi * np.arange(self.teeth) / self.teeth
        radii = np.array([toothing.root_radius, toothing.pitch_radius])
        spokes = polar(np.tile(radii, (self.teeth, 1)), angles[:, None])
        return np.concatenate([pins, spokes, spokes[:, ::-1]])


Neighbors = Mapping[str, Sequence[GearDraft]]


def _is_lantern(draft: GearDraft, neighbors: Neighbors) -> bool:
    """Tell a lantern from its wheel, where one `tooth_form` was given for both."""
    rivals = (mate for mate in neighbors.get(draft.name, ()) if mate.tooth_form == "lantern")
    return draft.tooth_form == "lantern" and all(draft.teeth < mate.teeth for mate in rivals)


def _usual(draft: GearDraft, neighbors: Neighbors, drafts: Iterable[GearDraft]) -> ToothShape:
    """Return the standard's tooth. A gear is a pinion or a wheel, unless some gear that `neighbors`
    joins it to is both, or neither."""
    mates = neighbors[draft.name]
    if _is_lantern(draft, neighbors):
        return clock.leaf(draft.teeth)._replace(addendum=clock.leaf(draft.teeth).thickness / 2)
    if lanterns := [mate.teeth for mate in mates if _is_lantern(mate, neighbors)]:
        return clock.lantern_wheel_tooth(draft.teeth, min(lanterns))
    senses = ({np.sign(own.teeth - mate.teeth) for mate in neighbors[own.name]} for own in drafts)
    if any(each not in ({1}, {-1}) for each in senses):
        return clock.either_way(draft.teeth)
    fewest = min(mate.teeth for mate in mates)
    return (
        clock.leaf(draft.teeth) if draft.teeth < fewest else clock.wheel_tooth(draft.teeth, fewest)
    )


def _addendum(draft: GearDraft, usual: ToothShape, module: float) -> float:
    if not draft.tip_diameter:
        return usual.addendum if draft.addendum is None else draft.addendum
    if draft.tip_diameter <= (pitch := draft.teeth * module):
        message = (
            f"tip_diameter must be more than the pitch diameter of {draft.name}, {pitch:g} mm."
        )
        raise InputError(message, "tip_diameter")
    return (draft.tip_diameter - pitch) / module / 2


def _cut(gear: MountedGear, draft: GearDraft, neighbors: Neighbors, clearance: float) -> ClockGear:
    """Return the gear with the teeth that suit all of its mates."""
    drafts = {each.name: each for mates in neighbors.values() for each in mates}.values()
    module, usual = float(gear.toothing.module), _usual(draft, neighbors, drafts)
    tips = max(_addendum(m, _usual(m, neighbors, drafts), module) for m in neighbors[draft.name])
    is_leaf = usual.thickness <= clock.leaf(draft.teeth).thickness
    deep = tips + clock.CLEARANCE if is_leaf else clock.WHEEL_DEDENDUM
    sizes: dict[str, Any] = {
        "teeth": draft.teeth,
        "module": module,
        "dedendum": draft.dedendum or max(deep, tips + max(clearance / module, 0.2)),
        "thinning": (np.pi / 2 - usual.thickness) * module
        if draft.thinning is None
        else draft.thinning,
    }
    if _is_lantern(draft, neighbors):
        return _lantern(gear, draft, Trundles(**sizes), usual)
    addendum = _addendum(draft, usual, module)
    toothing = Ogives(
        addendum=addendum,
        ogive_radius=draft.ogive_radius or usual.ogive_radius * addendum / usual.addendum,
        rounding=BasicRack().root_radius if draft.root_radius is None else draft.root_radius,
        **sizes,
    )
    return ClockGear.of(gear, toothing=toothing, usual=usual)


def _lantern(gear: MountedGear, draft: GearDraft, pins: Trundles, usual: ToothShape) -> Lantern:
    beyond = (SHROUD + END_SHAKE) * pins.module
    spans = ((gear.bottom - beyond, gear.top + beyond),)
    return Lantern.of(gear, toothing=pins, usual=usual, spans=spans)


def _refuse_unfit(draft: GearDraft) -> None:
    if draft.internal or draft.form != "cylindrical":
        what = "ring" if draft.internal else draft.form
        message = (
            f"tooth_form: clock teeth are for external spur gears, and {draft.name} is a {what}."
        )
        raise InputError(message, "tooth_form")
    for key in ("helix", "pressure_angle", "shift"):
        if getattr(draft, key):
            raise InputError(f"{key}: {draft.name} has clock teeth, which take none.", key)


def _blank(gear: MountedGear, draft: GearDraft) -> MountedGear:
    _refuse_unfit(draft)
    return gear  # its teeth depend on its mates


def _alone(gear: MountedGear, draft: GearDraft, allowances: Allowances) -> MountedGear:
    is_pinion = draft.teeth <= clock.MOST_LEAVES or draft.tooth_form == "lantern"
    teeth = draft.teeth * USUAL_RATIO if is_pinion else USUAL_LEAVES
    mate = GearDraft(name="", shaft="", teeth=teeth, tooth_form="cycloidal")
    return _cut(gear, draft, {draft.name: [mate], "": [draft]}, allowances.root_clearance)


def _with_play(gears: list[ClockGear], side: int, mates: Mates) -> list[ClockGear]:
    """Thin one gear until the pair has the backlash that was given, or at least a printer's."""
    for _ in range(3):
        missing = mates.backlash - gears[0].mesh_with(gears[1], None).backlash
        if not np.isfinite(missing) or (missing < 0 and mates.drafts[0].backlash is None):
            break
        toothing = gears[side].toothing
        thinner = replace(toothing, thinning=round(toothing.thinning + missing, 9))
        gears[side] = replace(gears[side], toothing=thinner)
    return gears


def _meshed(mates: Mates) -> Iterable[MountedGear]:
    CYLINDRICAL.meshed(mates)
    gears = [
        gear
        if isinstance(gear, ClockGear)
        else _cut(gear, draft, mates.neighbors, mates.allowances.root_clearance)
        for gear, draft in zip(mates.gears, mates.drafts, strict=True)
    ]
    is_open = (
        not isinstance(old, ClockGear) and draft.thinning is None and not isinstance(new, Lantern)
        for old, new, draft in zip(mates.gears, gears, mates.drafts, strict=True)
    )
    sides = [side for side, free in enumerate(is_open) if free]
    # A printer's play comes off the thicker tooth, and less play than usual goes to the thinner.
    is_tighter = mates.backlash < gears[0].mesh_with(gears[1], None).backlash
    sides.sort(key=lambda side: gears[side].toothing.thickness, reverse=not is_tighter)
    return _with_play(gears, sides[0], mates) if sides else gears


def _mismatch(mate: GearDraft) -> str | None:
    return None if mate.tooth_form in CLOCK_FORMS else "clock teeth do not mesh with involute ones"


CLOCK_FORMS = ("cycloidal", "lantern")
CLOCK = Form(
    gear_class=ClockGear,
    blank=_blank,
    alone=_alone,
    meshed=_meshed,
    mismatch=_mismatch,
    fewest_teeth=clock.FEWEST_LEAVES,
)
LANTERN = replace(CLOCK, beyond_face=SHROUD + END_SHAKE)
