"""The smallest modules, widths and rims at which every limit of the datasheet is met.

Teeth carry in proportion to module² × width, a ring's rim to width × rim², and most other links to
module³. None of that is exact, so the design is rated again after each step.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import ceil, inf, sqrt
from typing import Any, NamedTuple

from ..analysis.makeup import makeup_of
from ..analysis.operation import Operation
from ..analysis.rating.limits import Limit
from ..analysis.rating.rims import rim_of
from ..analysis.strength import rating_of
from ..checks.formulas import formula_findings
from ..checks.given import given_findings
from ..designs.kinds import read_design
from ..graph import FRAME, Train
from ..graph.findings import DesignError
from ..graph.limits import certain
from ..graph.wheel import DEFAULT_RIM
from ..layout.scheme import Scheme
from .fittings import Fittings, thickest_axle
from .folding import folded
from .query import Query

NARROWEST, UNLOADED_WIDTH, USUAL_WIDTH, WIDEST = 4.0, 10.0, 12.0, 30.0
"""In modules."""
MOST_STEPS = 9
MARGIN = 0.01
"""Each step aims this much higher than the last, so that it does not creep up on the torque."""
WORTH_ROLLING = 0.6
"""From this scale on, less loss may bring a link at the input up to the load."""
SETTLED = 0.95
"""A design that holds is kept, unless some size could shrink below this share."""


class OutOfReachError(Exception):
    """The stages do not reach from the input's axis to the output's."""


class Style(NamedTuple):
    """What is left to choose when the torque is carried."""

    slenderness: float = USUAL_WIDTH
    """The most that a face is wide, in modules, while there is a larger module."""
    least_modules: tuple[float, ...] = ()
    """By plane."""
    rolls: bool = False
    """Whether planets get ball bearings even where journals would last."""


@dataclass(frozen=True, kw_only=True)
class Sizes:
    modules: tuple[float, ...]
    widths: tuple[float, ...]
    """Both by plane."""
    rims: dict[str, float] = field(default_factory=dict)
    fittings: Fittings | None

    def is_near(self, smaller: "Sizes") -> bool:
        now = (*self.modules, *self.widths, *self.rims.values())
        then = (*smaller.modules, *smaller.widths, *(smaller.rims.get(n, 0.0) for n in self.rims))
        return self.fittings == smaller.fittings and all(
            new >= SETTLED * old for old, new in zip(now, then, strict=True)
        )

    @property
    def bulk(self) -> tuple[float, ...]:
        return max(self.modules), sum(self.modules), sum(self.widths), sum(self.rims.values())


@dataclass(frozen=True, kw_only=True)
class Sized:
    sizes: Sizes
    keys: dict[str, Any]
    train: Train
    volume: float = 0.0
    """The module² × width that its most loaded teeth need."""
    ceiling: float = inf
    """The scale of the weakest link that no open size raises."""


def _one_or_each(values: Sequence[float]) -> float | list[float]:
    return values[0] if len(set(values)) == 1 else list(values)


def _half_up(length: float) -> float:
    return ceil(2 * length - 1e-9) / 2


class Sizer:
    """Of one candidate. `ratio` is that of its first state."""

    def __init__(self, query: Query, keys: dict[str, Any], ratio: float) -> None:
        self.query, self.layouts = query, 0
        if keys["kind"] == "hypocycloid" and query.has_hardware:
            keys = keys | {"discs": 2}  # which balance each other
        self.draft = read_design(keys).draft()
        self.planes = {gear.name: gear.planes or (0,) for gear in self.draft.gears}
        self.riders = frozenset(each.name for each in self.draft.shafts if each.carrier != FRAME)
        self.stages = self._stages()
        self.base = query.design_keys() | keys | self._duty(keys, ratio)
        self.base = {key: self.base[key] for key in (*keys, *self.base)}
        choices = query.modules if query.is_loaded else (query.given_module or 1.0,)
        if "module" in keys:
            is_open = query.is_loaded and keys["kind"] != "pair"
            choices = (keys["module"], *(m for m in choices if is_open and m > keys["module"]))
        self.choices = choices

    def _stages(self) -> list[list[int]]:
        """The planes that share a module."""
        found: dict[int, set[int]] = {}
        for name, stage in Scheme(self.draft).stages().items():
            found.setdefault(stage, set()).update(self.planes[name])
        if self.query.reverted and len(found) == 2:
            return [[0, 1]]
        return [sorted(planes) for planes in found.values()]

    def _duty(self, keys: dict[str, Any], ratio: float) -> dict[str, Any]:
        query, output = self.query, keys.get("output") or self.draft.outputs[0]
        if keys.get("input") == output:
            output = self.draft.inputs[0]
        speed = query.motor_speed or (
            query.output_speed and round(query.output_speed * abs(ratio), 6)
        )
        torque = {output: query.torque} if query.torque else query.motor_torque
        return {key: value for key, value in (("torque", torque), ("speed", speed)) if value}

    # From sizes to a train

    def keys(self, sizes: Sizes) -> dict[str, Any]:
        query, keys = self.query, dict(self.base)
        keys |= {"module": _one_or_each(sizes.modules), "width": _one_or_each(sizes.widths)}
        if query.diametral_pitch:
            keys = {key: keys[key] for key in keys if key != "module"}
            keys["diametral_pitch"] = query.diametral_pitch
        if sizes.rims:
            keys["rim"] = sizes.rims
        if (shafts := self._shafts(sizes.modules)) is None:
            raise OutOfReachError
        keys |= {"shafts": shafts} if shafts else {}
        if sizes.fittings:
            bearings = self._bearings(sizes, sizes.fittings)
            keys |= self._bores(sizes, sizes.fittings)
            keys |= ({"bearing": bearings} if bearings else {}) | {
                "hardware": sizes.fittings.keys()
            }
        return keys

    def _shafts(self, modules: Sequence[float]) -> dict[str, Any] | None:
        """None if the stages do not reach."""
        query = self.query
        if "gears" not in self.base or query.shaft_distance is None:
            return {}
        return folded(self.base["gears"], modules, query.pitch_stretch, query.shaft_distance)

    def _reaching(self, modules: list[float]) -> tuple[float, ...]:
        """The finest stages grow until all of them reach from input to output."""
        while self._shafts(modules) is None and (finest := min(modules)) < self.choices[-1]:
            modules = [max(module, self._module(1.001 * finest)) for module in modules]
        return tuple(modules)

    def _bearings(self, sizes: Sizes, fittings: Fittings) -> dict[str, str]:
        found: dict[str, str] = {}
        for shaft in sorted(fittings.on_bearings):
            gears = [gear for gear in self.draft.gears if gear.shaft == shaft]
            plane = self.planes[gears[0].name][0]
            room = sizes.modules[plane], sizes.widths[plane]
            if self.base["kind"] == "hypocycloid":
                bearing = fittings.disc_bearing(self.base["planet"], self.base["ring"], *room)
            else:
                bearing = fittings.planet_bearing(gears, *room)
            found |= {gears[0].name: bearing} if bearing else {}
        return found

    def _bores(self, sizes: Sizes, fittings: Fittings) -> dict[str, Any]:
        bores: dict[str, float] = {}
        for shaft, bore in fittings.bores.items():
            gears = [gear for gear in self.draft.gears if gear.shaft == shaft]
            room = min(thickest_axle(g.teeth, sizes.modules[self.planes[g.name][0]]) for g in gears)
            bores |= {gear.name: min(bore, room) for gear in gears if room}
        return {"bore": bores, "bore_shape": dict.fromkeys(bores, "d")} if bores else {}

    def _laid_out(self, sizes: Sizes) -> Sized:
        self.layouts += 1
        train = read_design(keys := self.keys(sizes)).train()
        if faults := certain(formula_findings(train)):
            raise DesignError(faults)
        return Sized(sizes=sizes, keys=keys, train=train)

    # From a rating to the next sizes

    def _planes_of(self, train: Train, limit: Limit) -> Sequence[int]:
        """Of its gear; or of the smallest one on its shaft, or else of the last."""
        if limit.sized_by in ("width", "rim") or (limit.reason and limit.part in self.planes):
            return self.planes[limit.part]
        own = (wheel for wheel in train.wheels_on(limit.shaft) if not wheel.gear.internal)
        smallest = min(own, key=lambda wheel: wheel.gear.root_radius, default=None)
        return self.planes[smallest.group] if smallest else (self.draft.plane_count - 1,)

    def _module(self, least: float) -> float:
        return next((size for size in self.choices if size >= least - 1e-9), self.choices[-1])

    def _teeth_module(self, volume: float, style: Style) -> float:
        width = self.query.width
        return self._module(
            sqrt(volume / width) if width else (volume / style.slenderness) ** (1 / 3)
        )

    def _width(self, volume: float, module: float) -> float:
        needed = _half_up(max(volume / module**2, NARROWEST * module))
        return self.query.width or min(needed, WIDEST * module)

    def _rims(
        self, sized: Sized, limits: Sequence[Limit], sizes: Sizes, margin: float
    ) -> dict[str, float]:
        """Those that have to be thicker than usual, at the new `sizes`."""
        rims: dict[str, float] = {}
        wheels = {wheel.group: wheel for wheel in sized.train.distinct_wheels}
        misfits = given_findings(sized.train) if sizes.fittings and sized.sizes.rims else ()
        overruled = {name for finding in misfits for name in finding.subjects}
        for limit in (limit for limit in limits if limit.sized_by == "rim" and limit.torque):
            name, plane = limit.part, self.planes[limit.part][0]
            # A housing's wall may be thick enough by itself.
            own, made = sized.sizes.rims.get(name), rim_of(makeup_of(sized.train), wheels[name])
            is_wall = name in overruled if own else sizes.fittings
            narrowing = sized.sizes.widths[plane] / sizes.widths[plane]
            needed = made if is_wall or not own else own
            needed *= sqrt(narrowing * margin / (limit.torque or 1.0))
            if needed > max(DEFAULT_RIM * sizes.modules[plane], made if is_wall else 0.0):
                rims[name] = max(_half_up(needed), rims.get(name, 0.0))
        return rims

    def _next(
        self, sized: Sized, limits: Sequence[Limit], least: list[float], style: Style, margin: float
    ) -> tuple[Sizes, Sized]:
        """The sizes to try next, and what these turned out to need. A module that is found too
        small goes into `least`."""
        now, train, fittings, ceiling = sized.sizes, sized.train, sized.sizes.fittings, inf
        volumes, for_links = [0.0] * len(now.modules), [0.0] * len(now.modules)
        for limit in sorted(limits, key=lambda limit: -(limit.torque or 0.0)):
            scale, planes = limit.torque or 0.0, self._planes_of(train, limit)
            key = now.fittings.key_for(train, limit) if now.fittings else limit.sized_by
            if key == "width":
                for plane in planes:
                    needed = now.modules[plane] ** 2 * now.widths[plane] * margin / max(scale, 1e-3)
                    volumes[plane] = max(volumes[plane], needed)
            elif fittings and now.fittings and now.fittings.raised(train, limit, scale):
                fittings = (scale < 1 and fittings.raised(train, limit, scale / margin)) or fittings
            elif key in ("", "motor_shaft", "output_bearing", "rotor_screw"):
                ceiling = min(ceiling, scale)
            elif key != "rim":
                growth = scale ** (-1 / 3) if scale else 1.01  # one step, where there is no figure
                for_links[planes[0]] = max(for_links[planes[0]], now.modules[planes[0]] * growth)
        if fittings and WORTH_ROLLING < ceiling < 1:
            fittings = replace(fittings, on_bearings=self.riders)
        modules = list(now.modules)
        for planes in self.stages:
            module, first = now.modules[planes[0]], planes[0]
            for_teeth = self._teeth_module(max(volumes[plane] for plane in planes), style)
            # Links are judged once the teeth are large enough.
            wanted = max(for_teeth, *(for_links[p] for p in planes if for_teeth <= module), 0.0)
            least[first] = max(least[first], 1.001 * module * (wanted > module))
            for plane in planes:
                modules[plane] = self._module(max(wanted, *(least[each] for each in planes)))
        if self.riders and not self.query.coupled:  # only the coarsest set decides the diameter
            for planes in self.stages:
                usual = self._teeth_module(max(volumes[plane] for plane in planes), Style())
                for plane in planes:
                    modules[plane] = max(modules[plane], min(usual, max(modules)))
        reaching = self._reaching(modules)
        widths = tuple(map(self._width, volumes, reaching))
        sizes = Sizes(modules=reaching, widths=widths, fittings=fittings)
        sizes = replace(sizes, rims=self._rims(sized, limits, sizes, margin))
        return sizes, replace(sized, volume=max(volumes), ceiling=ceiling)

    def _first(self, volume: float, style: Style, least: list[float]) -> Sizes:
        query, fittings = self.query, None
        if query.has_hardware:
            rolls = style.rolls or self.base["kind"] == "hypocycloid"
            on_bearings = self.riders if rolls else frozenset()
            fittings = Fittings(given=query.hardware, chosen={}, on_bearings=on_bearings)
        start = self._teeth_module(volume, style)
        modules = self._reaching([self._module(max(start, each)) for each in least])
        if query.is_loaded:
            widths = tuple(self._width(volume, module) for module in modules)
        else:
            share = min(UNLOADED_WIDTH, style.slenderness)
            widths = tuple(query.width or round(share * module, 3) for module in modules)
        return Sizes(modules=modules, widths=widths, fittings=fittings)

    def sized(self, volume: float, style: Style) -> Sized:
        """The smallest that holds, or else the last try. `volume` is a guess to start from."""
        least = list(style.least_modules or [0.0] * self.draft.plane_count)
        sizes = self._first(volume, style, least)
        if not self.query.is_loaded:
            return self._laid_out(sizes)
        tried, holding = list[Sizes](), list[Sized]()
        while sizes not in tried and len(tried) < MOST_STEPS:
            tried.append(sizes)
            sized = self._laid_out(sizes)
            if not (limits := _limits(sized.train)):
                sized = replace(sized, ceiling=0.0)
                break
            sizes, sized = self._next(sized, limits, least, style, 1 + MARGIN * len(tried))
            if all((limit.torque or 0.0) >= 1 for limit in limits):
                holding.append(sized)
                if sized.sizes.is_near(sizes) or len(holding) > 2:
                    break
            elif sized.ceiling < 1 and sized.sizes.is_near(sizes) and sizes.is_near(sized.sizes):
                break
        return min(holding, key=lambda each: each.sizes.bulk, default=sized)


def _limits(train: Train) -> list[Limit]:
    """Of all states, as multiples of the load; none if one of them locks."""
    ratings = [rating_of(Operation(train, state)) for state in train.states]
    limits = [limit.times(1) for rating in ratings if rating for limit in rating.limits]
    return [limit for limit in limits if limit.torque != inf] if all(ratings) else []
