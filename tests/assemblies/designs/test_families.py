"""The other families: their integer conditions against closed formulas, and their parts in
motion."""

import random
from fractions import Fraction
from math import gcd

import numpy as np
import pytest
from helpers import STYLES, codes, example, judge, parts, shared_volume, slow

import epicycle as ep
from epicycle.assemblies.designs.kinds import read_design
from epicycle.assemblies.graph.phasing import planet_places
from epicycle.assemblies.layout.train import unsized_train

FAMILIES = {
    "stepped": lambda **k: ep.stepped(sun=15, planet=[28, 14], ring=57, **k),
    "two_suns": lambda **k: ep.stepped(sun=[24, 21], planet=[15, 18], **k),
    "two_rings": lambda **k: ep.stepped(ring=[54, 57], planet=[18, 21], **k),
    "double_planet": lambda **k: ep.double_planet(sun=21, planet=[14, 15], ring=63, **k),
    "ravigneaux": lambda **k: ep.ravigneaux(sun=[24, 30], planet=[15, 15], ring=60, **k),
    "wolfrom": lambda **k: ep.wolfrom(sun=12, planet=18, ring=[48, 51], **k),
    "stepped_wolfrom": lambda **k: ep.wolfrom(sun=12, planet=[24, 21], ring=[60, 57], **k),
    "hypocycloid": lambda **k: ep.hypocycloid(planet=30, ring=32, discs=2, **k),
    "eccentric": lambda **k: ep.eccentric(
        sun=24,
        ring=72,
        planet=[30, 21, 21],
        eccentricity=6 / np.cos(np.radians(k.get("helix", 0))),
        **k,
    ),
    "chain": lambda **k: ep.chain(teeth=[15, 19, 22], **k),
    "chain_on_rack": lambda **k: ep.chain(teeth=[15, 17, 30], rack=True, **k),
    "rack": lambda **k: ep.pair(teeth=[14, 30], rack=True, **k),
    "stages": lambda **k: ep.planetary(sun=12, planet=15, stages=2, **k),
    "reverted": lambda **k: example("reverted", **k),
    "simpson": lambda **k: example("simpson", **k),
}


def places(train):
    design = read_design(train.given_keys)
    scheme, bare, _ = unsized_train(design.draft(), design.settings())
    return planet_places(bare, scheme.repeated_together()[0])


@pytest.mark.parametrize("style", ["spur", slow("helical"), slow("herringbone")])
@pytest.mark.parametrize("family", FAMILIES)
def test_no_parts_collide_over_a_whole_output_turn(family, style):
    train = FAMILIES[family](width=3, **STYLES[style])
    assert judge(train).ok
    assert all(
        child.obj.isValid()
        for child in {id(c.obj): c for c in ep.assembly(train).children}.values()
    )
    turn = 360 * max(abs(float(train.ratio or 0.3)), 0.3)
    assert (
        max(
            shared_volume(train, share * turn)
            for share in np.linspace(0.013, 1, 12 if style == "spur" else 3)
        )
        == 0
    )


@pytest.mark.parametrize("name", ["wilson", slow("zf_8hp"), "ravigneaux"])
@pytest.mark.thorough
def test_coupled_sets_stay_clear_in_every_state(name):
    from dataclasses import replace

    train = example(name, width=3)
    assert ep.check(train).ok
    assert max(shared_volume(replace(train, states=(state,)), 777) for state in train.states) == 0


def test_the_solver_finds_the_closed_formulas():
    pick = random.Random(3)
    for _ in range(25):
        sun, large, first, second = (pick.randint(18, 40) for _ in range(4))
        ring = sun + first + second
        shifts = {"sun_shift": 0, "planets": 1}
        assert places(ep.planetary(sun=sun, planet=first, **shifts)) == 2 * sun + 2 * first
        assert places(ep.stepped(sun=sun, planet=[first, second], **shifts)) == (
            sun * second + ring * first
        ) // gcd(first, second)
        assert places(ep.double_planet(sun=sun, ring=sun + 50 + first, **shifts)) == 50 + first
        assert places(ep.ravigneaux(sun=[sun, large], ring=large + 2 * first, planets=1)) == gcd(
            2 * large + 2 * first, large + 2 * first - sun
        )
        assert (
            places(
                ep.wolfrom(
                    sun=sun, planet=first, ring=[sun + 2 * first, sun + 2 * first + 2], planets=1
                )
            )
            == 2
        )


def test_stepped_planets_are_identical_moved_or_clocked_and_say_which():
    def built(**keys):
        train = ep.stepped(sun=17, planet=[29, 14], ring=60, **keys)
        assert shared_volume(train, 123) == 0
        return {str(f.code) for f in ep.check(train)} & {"unequal_spacing", "planets_clocked"}, len(
            {p.body for p in parts(train) if "planet" in p.name}
        )

    assert (17 * 14 + 60 * 29) % 3 != 0 == (17 * 14 + 60 * 29) % 2
    assert built(planets=2) == (set(), 1)
    assert built(planets=3) == ({"unequal_spacing"}, 1)
    assert (
        built(planets=3, equal_spacing=True)
        == built(planets=3, identical_planets=False)
        == ({"planets_clocked"}, 3)
    )
    assert codes(
        ep.check(
            ep.stepped(sun=17, planet=[29, 14], ring=60, equal_spacing=True, identical_planets=True)
        )
    ) == {"unequal_spacing"}


def test_planets_bear_a_timing_dot_and_where_they_differ_a_number():
    def marks(**keys):
        train = ep.stepped(sun=17, planet=[29, 14], ring=60, bore=3, **keys)
        assert all(child.obj.isValid() for child in ep.assembly(train).children)
        return [
            sum(wall.mark for wall in part.body.walls)
            for part in parts(train)
            if "planet" in part.name
        ]

    assert marks(planets=2) == [1, 1]
    assert marks(equal_spacing=True) == [1 + 2, 1 + 5, 1 + 5]  # the strokes of 1, 2 and 3


def test_steps_of_different_lead_are_told_and_equal_leads_are_not():
    def told(helix):
        return "screw_in" in codes(
            ep.check(ep.stepped(sun=18, planet=[30, 15], ring=64, planets=1, helix=helix, width=3)),
            "note",
        )

    assert told(16)
    assert not told([16, np.degrees(np.arcsin(np.sin(np.radians(16)) / 2))])


def test_steps_may_have_their_own_modules():
    assert [gear.toothing.module for gear in example("stepped").distinct_gears] == [1, 1, 1.2, 1.2]


def test_a_split_ring_set_keeps_one_module_and_one_center_distance():
    train = example("wolfrom")
    assert train.ratio == -174
    assert {gear.toothing.module for gear in train.gears.values()} == {1}
    assert ep.check(train).ok
    assert codes(ep.check(example("wolfrom", planets=3))) == {"unequal_spacing"}


@pytest.mark.parametrize("difference", range(1, 10))
def test_hypocycloids_are_clear_from_one_tooth_of_difference(difference):
    train = ep.hypocycloid(planet=50 - difference, ring=50, width=2)
    assert train.ratio == Fraction(difference - 50, difference)
    assert not codes(ep.check(train)) | codes(ep.check(train), "warning")
    assert max(shared_volume(train, angle) for angle in np.linspace(0, 29, 10)) == 0


def test_the_textbook_hypocycloid():
    train = ep.hypocycloid(planet=30, ring=31, planet_shift=0, ring_shift=1)
    pair = train.pair(train.meshes[0])
    assert (pair.working_pressure_angle, pair.distance) == pytest.approx((61.06, 0.971), abs=1e-3)
    assert ep.check(train).ok


def test_eccentric_planets_lie_on_the_ellipse_and_their_pins_carry_2f_cos_half_gamma():
    train = example("eccentric", friction=0)
    state = ep.analyze(train).states["default"]
    centers = [complex(*train.shafts[f"planet_{n}"].position) for n in (1, 2, 3)]
    # A loop closes every 360°/96, so one closure is within half of that from the unshifted place.
    assert np.degrees(np.abs(np.angle(centers))) == pytest.approx([180, 54, 54], abs=180 / 96)
    assert [abs(c) + abs(c - 6) for c in centers] == pytest.approx([48] * 3, abs=0.01)
    force = state.meshes[0].force.tangential
    for number, center in enumerate(centers, 1):
        gamma = abs(np.angle(center / (center - 6)))
        pin = state.pins[f"planet_{number}"]
        # The textbook has tangential forces alone; the radial ones add a term at the pressure
        # angle.
        assert (
            min(
                abs(
                    pin.load
                    - 2 * force * np.cos(gamma / 2 + side * np.radians(20)) / np.cos(np.radians(20))
                )
                for side in (1, -1)
            )
            < 0.01 * force
        )
        assert set(pin.moments) == {"carrier", "sun"}
    moments = (
        sum(pin.moments["carrier"] for pin in state.pins.values() if "sun" in pin.moments)
        + state.pins["sun"].moments["carrier"]
    )
    assert moments == pytest.approx(-state.torques["carrier"])


def test_a_chain_takes_the_closing_position_nearest_the_wish():
    train = ep.chain(teeth=[16, 24, 16], center_distance=28)
    assert train.shafts["last"].position == pytest.approx((40 * np.cos(np.pi / 4), 0))


@pytest.mark.parametrize("wish", [20, 24, 30])
def test_chains_close_by_the_published_formulas(wish):
    train = ep.chain(teeth=[18, 23, 27], center_distance=wish + 5)
    idler, last = (complex(*train.shafts[name].position) for name in ("idler_1", "last"))
    first_angle, last_angle = np.degrees([np.angle(idler), np.pi - np.angle(idler - last)])
    whole = (18 * first_angle + 23 * (180 + first_angle + last_angle) + 27 * last_angle) / 180
    assert whole == pytest.approx(round(whole), abs=1e-6)
    train = ep.chain(teeth=[18, 23, 40], rack=True, center_distance=wish)
    one, other = (complex(*train.shafts[name].position) for name in ("idler_1", "idler_2"))
    angle = np.degrees(abs(np.angle(one / other))) / 2
    whole = (18 * angle + 23 * (180 + angle)) / 180 + abs(one - other) / np.pi
    assert whole == pytest.approx(round(whole), abs=1e-4)


@pytest.mark.thorough
def test_a_loop_that_does_not_close_is_refused():
    gears = [{"name": name, "teeth": 20} for name in "abcd"]
    spread = np.radians(40.4)
    x, y = 20 * np.cos(spread), 20 * np.sin(spread)
    shafts = {
        name: {"position": at}
        for name, at in zip("abcd", ((0, 0), (x, y), (x, -y), (2 * x, 0)), strict=True)
    }
    train = ep.train(
        gears=gears, shafts=shafts, meshes=[["a", "b"], ["a", "c"], ["b", "d"], ["c", "d"]]
    )
    assert codes(ep.check(train)) == {"out_of_phase"}
    assert shared_volume(train, 0) > 0


def test_a_ravigneaux_written_as_a_graph_finds_its_own_planes():
    gears = [
        {"name": "small", "teeth": 30},
        {"name": "large", "teeth": 36},
        {"name": "ring", "teeth": 72, "internal": True},
        {"name": "short", "teeth": 18, "carrier": "arm"},
        {"name": "long", "teeth": 18, "carrier": "arm"},
    ]
    meshes = [["small", "short"], ["short", "long"], ["large", "long"], ["long", "ring"]]
    train = ep.train(
        gears=gears,
        meshes=meshes,
        shafts={"long": {"planets": 3}},
        input="small",
        output="ring",
        hold="arm",
    )
    assert ep.check(train).ok
    assert train.ratio == Fraction(12, 5)
    assert [len(train.gears[name].spans) for name in ("short_1", "long_1")] == [1, 2]


def test_pinions_on_one_rack_stand_in_a_row():
    gears = [
        {"name": "rack", "teeth": 40, "form": "rack"},
        *({"name": f"p{z}", "teeth": z} for z in (20, 30, 24)),
    ]
    train = ep.train(gears=gears, meshes=[["rack", gear["name"]] for gear in gears[1:]], width=3)
    assert ep.check(train).ok
    assert max(shared_volume(train, travel) for travel in (0, 1.3, -7)) == 0


def test_a_pinion_that_orbits_cannot_stay_on_a_rack():
    gears = [
        {"name": "rack", "teeth": 18, "form": "rack"},
        {"name": "pinion", "teeth": 20, "carrier": "arm"},
    ]
    assert not judge(ep.train(gears=gears, meshes=[["rack", "pinion"]], width=3)).ok
