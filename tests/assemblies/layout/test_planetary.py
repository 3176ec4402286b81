"""Simple planetary sets: shifts, spacing, phases and backlash."""

import random
import tomllib
from fractions import Fraction

import numpy as np
import pytest
from helpers import STYLES, codes, free_play, judge, section_of, shared_volume, slow

import epicycle as ep
from epicycle.assemblies.graph.phasing import planet_phasing


def angles(train):
    return [
        np.degrees(np.arctan2(*s.position[::-1])) % 360
        for s in train.shafts.values()
        if s.group == "planet"
    ]


def offered(finding):
    """The changes of a remedy, as keywords."""
    options = finding.remedy.removeprefix("Tried and working: ").rstrip(".").split("; or ")
    changes = (option.partition(" (ratio ")[0] for option in options)
    return [tomllib.loads(f"keys = {{{change}}}")["keys"] for change in changes]


@pytest.mark.parametrize(
    ("sun", "planet", "ring", "planets"),
    [
        (12, 18, 48, 4),
        (16, 18, 52, 4),
        (12, 9, 30, 3),
        (30, 60, 150, 3),
        (30, 23, 78, 4),
        (19, 17, 56, 3),
    ],
)
def test_sets_that_jam_elsewhere_turn(sun, planet, ring, planets):
    train = ep.planetary(sun=sun, planet=planet, ring=ring, planets=planets)
    assert ep.check(train).ok
    assert angles(train) == pytest.approx(360 * np.arange(planets) / planets)
    assert max(shared_volume(train, angle) for angle in np.linspace(0, 500, 8)) == 0


def test_any_two_counts_give_the_third():
    trains = [
        ep.planetary(**keys)
        for keys in ({"sun": 18, "planet": 21}, {"sun": 18, "ring": 60}, {"planet": 21, "ring": 60})
    ]
    assert [[gear.teeth for gear in train.distinct_gears] for train in trains] == [[18, 21, 60]] * 3


def test_shifts_are_zero_where_that_is_sound():
    assert [gear.toothing.shift for gear in ep.planetary(sun=18, planet=18).distinct_gears] == [
        0,
        0,
        0,
    ]


@pytest.mark.thorough
def test_chosen_shifts_are_the_smallest_that_are_sound():
    """Against a plain scan over the sun's and the planet's shift."""

    def size(train):
        return sum(gear.toothing.shift**2 for gear in train.distinct_gears)

    from epicycle.assemblies.checks.formulas.teeth import formula_findings

    keys = {"sun": 12, "planet": 11, "ring": 36}
    scanned = [
        ep.planetary(sun_shift=a, planet_shift=b, **keys)
        for a in np.linspace(0, 0.6, 13)
        for b in np.linspace(0, 0.8, 17)
    ]
    sound = [
        train for train in scanned if all(f.severity == "note" for f in formula_findings(train))
    ]
    assert min(map(size, sound)) - 0.1 < size(ep.planetary(**keys)) <= min(map(size, sound)) + 1e-3


@pytest.mark.parametrize(
    "given",
    [
        {"center_distance": 27},
        {"sun_shift": 0.3},
        {"sun_shift": 0.2, "ring_shift": 0.1},
        {"planet_shift": 0.2, "center_distance": 26.9},
    ],
)
def test_given_values_are_kept_and_the_rest_solved(given):
    train = ep.planetary(sun=30, planet=23, ring=78, planets=4, **given)
    found = {f"{gear.group}_shift": gear.toothing.shift for gear in train.distinct_gears}
    found["center_distance"] = np.hypot(*train.shafts["planet_1"].position)
    assert {key: found[key] for key in given} == pytest.approx(given)
    assert ep.check(train).ok


def test_shifts_that_conflict_are_refused_not_changed():
    train = ep.planetary(sun=18, planet=18, sun_shift=0.3, planet_shift=0.2, ring_shift=0)
    finding = ep.check(train)[0]
    assert (finding.code, finding.remedy) == (
        "center_distance",
        "Tried and working: leave out ring_shift.",
    )
    assert [gear.toothing.shift for gear in train.distinct_gears] == [0.3, 0.2, 0]


def test_planets_that_cannot_be_spaced_equally_go_to_the_nearest_legal_angles():
    train = ep.planetary(sun=16, planet=16, planets=3)
    (finding,) = (f for f in ep.check(train) if f.code == "unequal_spacing")
    assert angles(train) == pytest.approx([0, 21 * 360 / 64, 43 * 360 / 64])
    assert finding.value == pytest.approx(1 + 2 * np.cos(np.radians(118.125)))
    assert ep.check(train).ok


@pytest.mark.parametrize(
    "keys",
    [
        {"sun": 16, "planet": 16, "planets": 3, "equal_spacing": True},
        {"sun": 21, "planet": 27, "planets": 6},
        slow({"sun": 6, "planet": 19, "ring": 49}),
    ],
)
def test_a_refusal_has_value_limit_and_remedies_that_work(keys):
    finding = ep.check(ep.planetary(**keys))[0]
    assert finding.severity == "error"
    assert finding.value != finding.limit
    assert len(offered(finding)) >= 2
    assert all(ep.check(ep.planetary(**keys | change)).ok for change in offered(finding))


def test_given_angles_are_used_or_refused():
    assert angles(ep.planetary(sun=20, planet=20, angles=[9, 99, 225])) == pytest.approx(
        [9, 99, 225]
    )
    assert ep.check(ep.planetary(sun=20, planet=20, angles=[9, 99, 225])).ok
    assert codes(ep.check(ep.planetary(sun=20, planet=20, angles=[0, 100, 225]))) == {
        "planet_angles"
    }


def test_spacing_and_phasing_of_the_drivetrain_hub_table():
    counts = [
        (14, 42),
        (15, 45),
        (16, 48),
        (17, 49),
        (17, 51),
        (50, 148),
        (49, 149),
        (51, 149),
        (50, 150),
        (52, 150),
    ]
    equal = [
        np.allclose(angles(ep.planetary(sun=sun, ring=ring, planets=4)), [0, 90, 180, 270])
        for sun, ring in counts
    ]
    assert equal == [1, 1, 1, 0, 1, 0, 0, 1, 1, 0]
    trains = [ep.planetary(sun=sun, ring=ring, planets=4) for sun, ring in counts]
    kinds = ["in phase", "sequential", "counter", "mixed"]
    assert [kinds.index(planet_phasing(t, t.meshes[0])) for t in trains] == [
        2,
        1,
        0,
        3,
        1,
        3,
        3,
        1,
        2,
        3,
    ]


@pytest.mark.thorough
def test_backlash_is_millimeters_on_the_solids_and_changes_no_diameter():
    train, tight = (
        ep.pair(teeth=[20, 50], internal=True, module=2, width=6, backlash=play)
        for play in (0.5, 0.1)
    )
    pinion, ring = (
        section_of(child.obj.moved(child.loc), 3) for child in ep.assembly(train, 7).children
    )
    assert free_play(pinion, (0, 0), ring, 20, 1) == pytest.approx(0.5, abs=0.003)
    sizes = [
        [(w.toothing.root_radius, w.toothing.tip_radius) for w in each.gears.values()]
        for each in (train, tight)
    ]
    assert np.array(sizes[0]) == pytest.approx(np.array(sizes[1]), abs=1e-6)


@pytest.mark.thorough
def test_each_mesh_of_a_shifted_helical_set_has_the_backlash_asked_for():
    train = ep.planetary(sun=19, planet=17, ring=56, helix=-20, width=6, backlash=0.12)
    sun, planet, _, _, ring = (
        section_of(child.obj.moved(child.loc), 4) for child in ep.assembly(train, 11).children
    )
    center = planet.centroid.coords[0]
    distance = np.hypot(*center)
    assert free_play(planet, center, sun, distance * 17 / 36, 0.4) == pytest.approx(0.12, abs=0.003)
    assert free_play(planet, center, ring, distance * 17 / 39, 0.4) == pytest.approx(
        0.12, abs=0.003
    )


def test_hands_follow_from_the_sun():
    assert [
        gear.toothing.helix for gear in ep.planetary(sun=18, planet=18, helix=15).distinct_gears
    ] == [15, -15, -15]


def test_diametral_pitch_replaces_module():
    assert ep.planetary(sun=18, planet=18, diametral_pitch=32).gears[
        "sun"
    ].toothing.pitch_radius == pytest.approx(18 / 64 * 25.4)


def test_posing_turns_the_carrier_by_the_ratio():
    train = ep.planetary(sun=18, planet=18)
    assert train.ratio == Fraction(4)
    assert ep.assembly(train, 360).objects["planet_1"].loc.toTuple()[0] == pytest.approx(
        (0, 18, 0), abs=1e-9
    )


@pytest.mark.thorough
@pytest.mark.parametrize("sweep", [(0, 10), *((seed, 50) for seed in range(8))], ids=str)
def test_sweep_gives_sets_that_turn_or_true_refusals(sweep):
    """A refusal has to show on the geometry, or in the closed formula."""
    seed, count = sweep
    pick = random.Random(seed)
    for _ in range(count):
        sun, planet, planets = pick.randint(8, 40), pick.randint(8, 30), pick.randint(2, 6)
        off = pick.choice([0, 0, 0, -2, -1, 1, 2])
        keys = {
            "sun": sun,
            "planet": planet,
            "ring": sun + 2 * planet + off,
            "planets": planets,
            "width": 3,
        } | pick.choice(list(STYLES.values()))
        verdict = judge(train := ep.planetary(**keys))
        tightest = 360 / (2 * sun + 2 * planet + off) * ((2 * sun + 2 * planet + off) // planets)
        room = planet + 2 < (sun + planet) * np.sin(np.radians(tightest) / 2)
        if verdict.ok:
            assert "backlash" not in codes(verdict, "warning"), keys
            assert shared_volume(train, pick.uniform(0, 720)) == 0, keys
            continue
        assert off or min(sun, planet) < 9 or not room, keys
        assert codes(verdict) <= {"crowded", "contact_ratio"}, keys
        if "crowded" in codes(verdict):
            assert min(c.gap for c in verdict.clearances if not c.mesh) < 0.025, keys
        else:
            assert min(train.pair(mesh).contact_ratio for mesh in train.meshes) < 1, keys
