"""The families with planets around one axis."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, ClassVar

from ...graph import GearDraft
from ...graph.bad_input import InputError, about
from ...layout.draft import Draft, MeshDraft, Repeat, ShaftDraft
from ..base import Design
from ..parameters import of_counts, of_layout, of_strength, parameter_table
from ..readers import boolean, number, reader, several, whole
from ..tables.gears import shift_value, teeth_count
from ..tables.loading import efficiency_value
from ..units import ANGLE
from .simple import center_distance_parameter

MOST_PLANETS = 64

Counts = int | Sequence[int] | None
Shifts = float | Sequence[float] | None


def _counts(help: str) -> Any:
    return of_counts(help, several(teeth_count, 1, MOST_PLANETS))


def _shifts(member: str) -> Any:
    @reader("one shift, or a list in the order of the teeth", usual=shift_value.usual)
    def read(value: Any, label: str) -> Any:
        alone = isinstance(value, str) and re.fullmatch(r"[^,.]*,\d[^,.]*", value)  # as in 0,25
        return several(shift_value, 1, MOST_PLANETS)([value] if alone else value, label)

    return of_counts(
        f"Profile shift of the {member}. Default: zero, or the smallest that is sound.", read
    )


@parameter_table
class Members(Design):
    """Planets in a ring, on a carrier."""

    planet: Counts = _counts("Teeth of the planet; a list where there are steps or several.")
    ring: Counts = _counts("Teeth of the ring; a list for two.")
    planet_shift: Shifts = _shifts("planet")
    ring_shift: Shifts = _shifts("ring, positive away from its axis")
    basic_efficiency: float | None = of_strength(
        "Efficiency of the set with its carrier held, in place of friction.", efficiency_value
    )

    def counts(self, key: str, *allowed: int) -> tuple[int, ...]:
        """Return the tooth counts under `key`, whose number must be one of `allowed`."""
        counts: tuple[int, ...] = getattr(self, key) or ()
        if len(counts) not in allowed:
            wanted = " or ".join(str(count) for count in allowed if count)
            raise InputError(
                f"{key}: a {self.kind} train takes {wanted} tooth count{'s' * (wanted != '1')} "
                f"here, not {len(counts)}.",
                key,
            )
        return counts

    def member(
        self,
        key: str,
        names: Sequence[str],
        teeth: Sequence[int],
        planes: Sequence[tuple[int, ...]],
        shaft: str = "",
    ) -> list[GearDraft]:
        """Return the gears that one tooth key stands for. `teeth` may be derived, not given."""
        shifts = getattr(self, f"{key}_shift") or (None,) * len(names)
        if len(shifts) != len(names):
            raise InputError(
                f"{key}_shift takes {len(names)} value{'s' * (len(names) > 1)} here, not "
                f"{len(shifts)}.",
                f"{key}_shift",
            )
        given = len(getattr(self, key) or ())
        with about(key):
            label = key if given else f"{key}, as the other counts leave it,"
            teeth = [teeth_count(count, label) for count in teeth]
        return [
            GearDraft(
                name=name,
                shaft=shaft or name,
                teeth=teeth[index],
                internal=key == "ring",
                planes=planes[index],
                shift=shifts[index],
                teeth_key=(key, index) if index < given else None,
                shift_key=(f"{key}_shift", index),
            )
            for index, name in enumerate(names)
        ]

    def meshes_along(self, *gears: str, distance: float | None = None) -> list[MeshDraft]:
        """Return the meshes between consecutive `gears`; "" marks a step on the same planet."""
        pairs = [pair for pair in pairwise(gears) if all(pair)]
        share = self.basic_efficiency and self.basic_efficiency ** (1 / len(pairs))
        *inner, last = (MeshDraft(gears=pair, efficiency=share) for pair in pairs)
        return [*inner, replace(last, distance=distance)]


@parameter_table
class WithSun(Members):
    sun: Counts = _counts("Teeth of the sun; a list for two.")
    sun_shift: Shifts = _shifts("sun")


@parameter_table
class Concentric(WithSun):
    """Planets that are repeated around a central sun."""

    main: ClassVar[tuple[str, ...]] = ("sun", "planet", "ring", "planets", *Design.main)

    planets: int | None = of_layout(
        "How many planets. Default: 3.", whole(1, MOST_PLANETS).usually(1, 8)
    )
    angles: Sequence[float] | None = of_layout(
        "The angle of each planet, degrees. Default: equal spacing, or the nearest that fits.",
        several(number(-360, 360, ANGLE), 1, MOST_PLANETS),
    )
    equal_spacing: bool = of_layout(
        "Refuse tooth counts that do not allow equal spacing.", boolean, False
    )
    center_distance: float | None = center_distance_parameter()

    def planet_shafts(self, *planets: str, identical: bool | None = None) -> tuple[ShaftDraft, ...]:
        if self.angles and self.planets not in (None, len(self.angles)):
            message = f"angles has {len(self.angles)} values, for {self.planets} planets."
            raise InputError(message, "angles")
        if self.angles and self.equal_spacing:
            raise InputError("Give angles or equal_spacing, not both.", "angles")
        count = len(self.angles) if self.angles else self.planets or 3
        repeat = Repeat(
            count=count,
            angles=tuple(self.angles) if self.angles else None,
            equal=self.equal_spacing,
            identical=identical,
        )
        return tuple(ShaftDraft(name=name, carrier="carrier", repeat=repeat) for name in planets)


def _draft(
    gears: Sequence[GearDraft],
    shafts: Sequence[ShaftDraft],
    meshes: Sequence[MeshDraft],
    drive: str,
) -> Draft:
    """Return a family's draft. `drive` names its usual input, output and held shaft."""
    source, load, held = drive.split()
    return Draft(
        gears=tuple(gears),
        shafts=tuple(shafts),
        meshes=tuple(meshes),
        inputs=(source,),
        outputs=(load,),
        hold=(held,),
    )


@parameter_table
class Planetary(Concentric):
    """A sun, planets and a ring. Give any two tooth counts, or all three."""

    kind = "planetary"
    sample = {"sun": 18, "planet": 18}
    main = ("sun", "planet", "ring", "planets", "stages", *Design.main)

    stages: int = of_layout(
        "How many such sets in series, each carrier driving the next sun.",
        whole(1, 8).usually(1, 4),
        1,
    )

    def declare(self) -> Draft:
        sun, planet, ring = (sum(self.counts(key, 0, 1)) for key in ("sun", "planet", "ring"))
        if [sun, planet, ring].count(0) > 1:
            message = "A planetary set needs the teeth of two of sun, planet and ring."
            raise InputError(message, "planet" if sun else "sun")
        if ring and ring <= sun:
            raise InputError(f"ring needs more teeth than the sun's {sun}, and has {ring}.", "ring")
        sun = sun or ring - 2 * planet
        planet = planet or (ring - sun) // 2
        ring = ring or sun + 2 * planet
        gears = [
            *self.member("sun", ["sun"], [sun], [(0,)]),
            *self.member("planet", ["planet"], [planet], [(0,)]),
            *self.member("ring", ["ring"], [ring], [(0,)]),
        ]
        meshes = self.meshes_along("sun", "planet", "ring", distance=self.center_distance)
        stage = _draft(gears, self.planet_shafts("planet"), meshes, "sun carrier ring")
        if self.stages == 1:
            return stage
        links = ["sun", *(f"stage{number}_carrier" for number in range(1, self.stages)), "carrier"]
        stack = replace(stage, gears=(), shafts=(), meshes=())
        for index, (source, load) in enumerate(pairwise(links)):
            shafts = {"sun": source, "carrier": load, "ring": "ring"}
            stack += stage.renamed(f"stage{index + 1}_", shafts, index, ())
        return stack


@parameter_table
class TwoStep(Concentric):
    identical_planets: bool | None = of_layout(
        "true moves stepped planets to where identical ones fit; false clocks each one's steps. "
        "Default: move up to 5°, else clock.",
        boolean,
    )

    def steps(self, teeth: Sequence[int]) -> list[GearDraft]:
        names = ["planet_a", "planet_b"]
        first, second = self.member("planet", names, teeth, [(0,), (1,)], "planet")
        # Both steps lean the same way, so their thrusts oppose.
        return [first, replace(second, hand=-1)]


@parameter_table
class Stepped(TwoStep):
    """Planets of two steps, between a sun and a ring, two suns or two rings."""

    kind = "stepped"
    sample = {"sun": 18, "planet": [36, 18]}

    def declare(self) -> Draft:
        steps = self.counts("planet", 2)
        suns, rings = self.counts("sun", 0, 1, 2), self.counts("ring", 0, 1, 2)
        if len(suns) + len(rings) == 1:
            suns, rings = suns or (rings[0] - sum(steps),), rings or (suns[0] + sum(steps),)
        if len(suns) + len(rings) != 2:
            message = "A stepped train needs sun and ring, or two tooth counts for one of them."
            raise InputError(message, "sun")
        if suns and rings:
            (lower,) = self.member("sun", ["sun"], suns, [(0,)])
            (upper,) = self.member("ring", ["ring"], rings, [(1,)])
            drive = "sun carrier ring"
        else:
            key = "sun" if suns else "ring"
            names = [f"first_{key}", f"second_{key}"]
            lower, upper = self.member(key, names, suns or rings, [(0,), (1,)])
            drive = f"carrier {lower.name} {upper.name}"
        first, second = self.steps(steps)
        path = (lower.name, "planet_a", "", "planet_b", upper.name)
        meshes = self.meshes_along(*path, distance=self.center_distance)
        gears = [lower, first, replace(second, hand=1) if lower.internal else second, upper]
        return _draft(
            gears, self.planet_shafts("planet", identical=self.identical_planets), meshes, drive
        )


@parameter_table
class Wolfrom(TwoStep):
    """A sun and planets in two rings of nearly the same size: a high ratio in one stage."""

    kind = "wolfrom"
    sample = {"planet": [24, 21], "ring": [66, 63]}

    def declare(self) -> Draft:
        planets, rings = self.counts("planet", 1, 2), self.counts("ring", 2)
        if len(planets) == 2:
            steps = self.steps(planets)
        else:
            steps = self.member("planet", ["planet"], planets, [(0, 1)])
        suns = self.counts("sun", 0, 1) or (rings[0] - 2 * planets[0],)
        gears = [
            *self.member("sun", ["sun"], suns, [(0,)]),
            *steps,
            *self.member("ring", ["held_ring", "output_ring"], rings, [(0,), (1,)]),
        ]
        meshes = self.meshes_along("sun", steps[0].name, "held_ring", distance=self.center_distance)
        meshes.append(replace(meshes[-1], gears=(steps[-1].name, "output_ring")))
        planet = self.planet_shafts("planet", identical=self.identical_planets)
        return _draft(gears, planet, meshes, "sun output_ring held_ring")


@parameter_table
class DoublePlanet(Concentric):
    """Pairs of meshing planets, so that sun and ring turn the same way with the carrier held."""

    kind = "double_planet"
    sample = {"sun": 24, "planet": [16, 17], "ring": 72}

    def declare(self) -> Draft:
        (sun,), (ring,) = self.counts("sun", 1), self.counts("ring", 1)
        # Three teeth under the standard planet leave each of the two clear of the far gear.
        planets = self.counts("planet", 0, 2) or ((ring - sun) // 2 - 3,) * 2
        names = ["inner_planet", "outer_planet"]
        gears = [
            *self.member("sun", ["sun"], [sun], [(0,)]),
            *self.member("planet", names, planets, [(0,), (0,)]),
            *self.member("ring", ["ring"], [ring], [(0,)]),
        ]
        meshes = self.meshes_along("sun", *names, "ring", distance=self.center_distance)
        return _draft(gears, self.planet_shafts(*names), meshes, "sun carrier ring")


@parameter_table
class Ravigneaux(Concentric):
    """Two suns, one ring and one carrier: long planets on the large sun, short ones on the
    small."""

    kind = "ravigneaux"
    sample = {"sun": [30, 36], "ring": 72}

    def declare(self) -> Draft:
        suns, (ring,) = self.counts("sun", 2), self.counts("ring", 1)
        planets = self.counts("planet", 0, 2) or ((ring - suns[1]) // 2,) * 2
        names = ["short_planet", "long_planet"]
        gears = [
            *self.member("sun", ["small_sun", "large_sun"], suns, [(0,), (1,)]),
            *self.member("planet", names, planets, [(0,), (0, 1)]),
            *self.member("ring", ["ring"], [ring], [(1,)]),
        ]
        meshes = self.meshes_along(
            "large_sun", "long_planet", "ring", distance=self.center_distance
        )
        meshes[:0] = [replace(meshes[0], gears=pair) for pair in pairwise(("small_sun", *names))]
        return _draft(gears, self.planet_shafts(*names), meshes, "small_sun ring carrier")


@parameter_table
class Hypocycloid(Members):
    """One planet on an eccentric, in a ring with only a few more teeth."""

    kind = "hypocycloid"
    sample = {"planet": 40, "ring": 44}
    main = ("planet", "ring", "discs", *Design.main)

    discs: int = of_layout(
        "1, or 2 on opposed eccentrics, which balance each other.", whole(1, 2).usually(1, 2), 1
    )
    center_distance: float | None = center_distance_parameter()

    def declare(self) -> Draft:
        planes = [tuple(range(self.discs))]
        gears = [
            *self.member("planet", ["planet"], self.counts("planet", 1), planes),
            *self.member("ring", ["ring"], self.counts("ring", 1), planes),
        ]
        repeat = Repeat(count=self.discs, staggered=True, key=("discs",))
        disc = ShaftDraft(name="planet", carrier="eccentric", repeat=repeat)
        meshes = self.meshes_along("planet", "ring", distance=self.center_distance)
        return _draft(gears, [disc], meshes, "eccentric planet ring")
