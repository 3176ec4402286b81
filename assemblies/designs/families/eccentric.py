"""The eccentric epicyclic train, whose planets lie on an ellipse."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles import center_distance
from epicycle.profiles.involute import arccos, boundary
from epicycle.profiles.outline import Point

from ...graph import Train
from ...graph.bad_input import InputError
from ...graph.findings import Code, error
from ...graph.phasing import closing_values
from ...layout.draft import Draft, ShaftDraft
from ..base import Design
from ..parameters import of_layout, parameter_table
from ..tables.gears import length
from .epicyclic import MOST_PLANETS, WithSun
from .loops import moved, with_closed_loops

SHIFT_RANGE = 1.2
"""How far a planet's profile shift may depart from the preferred one to close its loop."""


@dataclass(frozen=True)
class _Planet:
    """One planet, which a change of its shift slides along the ellipse on one `side`."""

    train: Train
    name: str
    side: int

    @property
    def wish(self) -> float:
        """The profile shift that the planet would get if it had no loop to close."""
        return float(self.train.gears[self.name].toothing.shift)

    def polar(self, shift: float) -> tuple[float, float]:
        """Return the orbit radius, mm, and the cosine of the angle from the sun's side."""
        gears, offset = self.train.gears, self.train.shafts["sun"].position[0]
        planet = replace(gears[self.name].involute, shift=shift)
        to_sun = float(center_distance(gears["sun"].involute, planet))
        to_axis = float(center_distance(planet, gears["ring"].involute))
        return to_axis, (to_axis**2 + offset**2 - to_sun**2) / (2 * to_axis * offset)

    def place(self, shift: float) -> Point:
        radius, cosine = self.polar(shift)
        angle = self.side * arccos(cosine)
        return float(radius * np.cos(angle)), float(radius * np.sin(angle))

    @cached_property
    def shift_range(self) -> tuple[float, float]:
        """The range of shifts that put the planet on the ellipse. The cosine falls as they grow."""
        ends = self.wish - SHIFT_RANGE, self.wish + SHIFT_RANGE
        low = boundary(lambda shift: self.polar(shift)[1] >= 1, *ends, 44)
        return float(low), float(boundary(lambda shift: self.polar(shift)[1] >= -1, *ends, 44))

    def closing_shifts(self, first: str, places: Mapping[str, Point]) -> list[float]:
        """Return the shifts at which this planet's loop with the planet `first` closes."""
        train, (low, high) = self.train, self.shift_range
        meshes = tuple(mesh for mesh in train.meshes if {self.name, first} & set(mesh.gears))
        loop = moved(replace(train, meshes=meshes), places)

        def shift_at(phase: float) -> float:
            """Return a shift that varies slowly at both ends, where it moves the planet far."""
            return float(low + (high - low) * (1 - np.cos(phase)) / 2)

        def loop_at(phase: float) -> Train:
            return moved(loop, {self.name: self.place(shift_at(phase))})

        swing = arccos(self.polar(high)[1]) - arccos(self.polar(low)[1])
        steps = 6 + int(swing * (train.gears["ring"].teeth + train.gears["sun"].teeth))
        return list(map(shift_at, closing_values(loop_at, 0, np.pi, steps))) if low < high else []

    def cost(self, shift: float) -> float:
        """Return the departure from `wish`, doubled below a positive wish, where it undercuts."""
        return abs(shift - self.wish) * (2 if 0 < self.wish > shift else 1)


@parameter_table
class Eccentric(WithSun):
    """A sun that rides on the carrier, off the ring's axis, with planets of different sizes."""

    kind = "eccentric"
    sample = {"sun": 24, "planet": [30, 21, 21], "ring": 72, "eccentricity": 6}
    main = ("sun", "planet", "ring", "eccentricity", *Design.main)

    eccentricity: float = of_layout(
        "Distance of the sun's axis from the ring's, mm.", length, required=True
    )

    def declare(self) -> Draft:
        if not self.planet:
            raise InputError("planet is missing: give the teeth of each planet.", "planet")
        teeth = self.counts("planet", *range(1, MOST_PLANETS + 1))
        names = [f"planet_{number}" for number in range(1, len(teeth) + 1)]
        gears = [
            *self.member("sun", ["sun"], self.counts("sun", 1), [(0,)]),
            *self.member("planet", names, teeth, [(0,)] * len(names)),
            *self.member("ring", ["ring"], self.counts("ring", 1), [(0,)]),
        ]
        sun = ShaftDraft(name="sun", carrier="carrier", position=(self.eccentricity, 0.0))
        return Draft(
            gears=tuple(gears),
            shafts=(sun, *(ShaftDraft(name=name, carrier="carrier") for name in names)),
            meshes=tuple(mesh for name in names for mesh in self.meshes_along("sun", name, "ring")),
            inputs=("carrier",),
            outputs=("sun",),
            hold=("ring",),
        )

    def placed(self, draft: Draft) -> Draft:
        """Place the largest planet first, and each further one so that it closes a loop with it."""
        if self.optimize:
            message = "optimize: an eccentric train needs its shifts to close its loops."
            raise InputError(message, "optimize")
        train, refusals = self.realized(draft), []
        shifts = {name: float(gear.toothing.shift) for name, gear in train.gears.items()}
        places: dict[str, Point] = {}
        gears = sorted(draft.gears[1:-1], key=lambda gear: -gear.teeth)
        for index, gear in enumerate(gears):
            planet = _Planet(train, gear.name, 1 if index % 2 else -1)
            if gear.shift is not None:
                options = [gear.shift]
            elif index:
                options = planet.closing_shifts(gears[0].name, places)
            else:
                options = [float(np.clip(planet.wish, *planet.shift_range))]
            if not options or abs(planet.polar(options[0])[1]) > 1 + 1e-3:
                message = (
                    f"No shift near {planet.wish:+.2f} lets {gear.name}, of {gear.teeth} teeth, "
                    "mesh with both sun and ring and close its loop."
                )
                refusals.append(error(Code.OUT_OF_PHASE, message))
            shifts[gear.name] = min(options or [planet.wish], key=planet.cost)
            places[gear.name] = planet.place(shifts[gear.name])
        return with_closed_loops(draft, shifts, places, *refusals)
