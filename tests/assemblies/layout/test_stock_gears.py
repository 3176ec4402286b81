"""Gears as they are bought or drawn: an error is for what cannot work, and open values give way."""

import json
import random
import re
import tomllib

import numpy as np
import pytest
import shapely.affinity
from helpers import (
    codes,
    errors_of,
    free_play,
    judge,
    polygon_of,
    printed,
    seeds,
    shared_volume,
    slow,
)

import epicycle as ep
from epicycle.files.design import design_text

GEAR_BEARING = {
    "sun": 8,
    "planet": 7,
    "ring": 22,
    "planets": 5,
    "module": 1.5212,
    "pressure_angle": 37.62,
    "helix": 39.59,
    "herringbone": True,
    "width": 15,
    "print": "fdm",
    "print_in_place": True,
}
BOUGHT_RING = {
    "teeth": [40, 100],
    "internal": True,
    "module": 0.5,
    "shift": 0,
    "tip_diameter": {"second": 49},
    "backlash": 0.1,
}
WIDE_PINION = {
    "teeth": [10, 60],
    "diametral_pitch": 20,
    "center_distance": 45.72,
    "shift": {"second": 0},
}
UNSHIFTED = {"sun_shift": 0, "planet_shift": 0, "ring_shift": 0}


def slices(train, angle=0.0):
    children = ep.assembly(train, angle, force=True).children
    return [
        polygon_of(child.obj.moved(child.loc).faces("%PLANE").faces("<Z")) for child in children
    ]


def turns_clear(train, pitch):
    return max(shared_volume(train, angle) for angle in np.linspace(0, pitch, 9)) == 0


def test_stock_gears_set_wide_have_the_play_and_contact_that_follow(command):
    status, out, _ = command(
        "check --kind pair --teeth 24,40 --shift 0 --center-distance 32.5 --json"
    )
    data = json.loads(out)
    (mesh,) = data["meshes"]
    assert (status, mesh["center_distance"]) == (0, 32.5)
    assert (mesh["contact_ratio"], mesh["backlash"]) == (printed("1.19"), printed("0.44"))
    assert [gear["tip_diameter"] for gear in data["gears"].values()] == [26, 42]
    first, second = slices(ep.pair(teeth=[24, 40], shift=0, center_distance=32.5, width=1))
    on_solids = free_play(first, (0, 0), second, 32.5 * 24 / 64, 1)
    assert mesh["backlash"] == pytest.approx(on_solids, abs=0.003)


@pytest.mark.parametrize("distance", [31.95, 32.01, 32.7])
def test_stock_gears_stay_as_they_are_wherever_they_stand(distance):
    usual, moved = (
        ep.pair(teeth=[24, 40], shift=0, center_distance=at, width=1) for at in (None, distance)
    )
    assert ep.check(moved).ok
    for name, wheel in usual.gears.items():
        gear = moved.gears[name].toothing
        assert (gear.module, gear.thinning, gear.tip_radius) == pytest.approx(
            (1, wheel.toothing.thinning, wheel.toothing.tip_radius),
            abs=0.005 * (distance < 32) + 1e-9,
        )


@pytest.mark.parametrize(("distance", "word"), [(31.8, "jam"), (33.2, "let go")])
def test_too_close_and_too_wide_are_refused_with_the_last_distance_that_works(distance, word):
    keys = {"teeth": [24, 40], "module": 1, "shift": 0, "width": 1}
    (error,) = errors_of(ep.pair(center_distance=distance, **keys))
    assert (error.code, error.value, word in error.message) == ("center_distance", distance, True)
    step = 0.005 * np.sign(distance - 32)
    near = [judge(ep.pair(center_distance=error.limit + at, **keys)).ok for at in (-step, step)]
    assert near == [True, False]


def test_a_given_backlash_that_the_distance_overrules_is_a_warning():
    train = ep.pair(teeth=[24, 40], shift=0, center_distance=32.2, backlash=0.1, width=1)
    (warning,) = (finding for finding in ep.check(train) if finding.severity == "warning")
    assert (warning.code, warning.limit) == ("backlash", 0.1)
    assert warning.value == pytest.approx(0.1 + 2 * 0.2 * np.tan(np.radians(20.5)), abs=0.002)


def test_stock_planets_a_little_small_for_their_ring_stand_between_both_distances():
    train = ep.planetary(sun=24, planet=20, ring=65, planets=1, width=1, **UNSHIFTED)
    assert 22 < np.hypot(*train.shafts["planet_1"].position) < 22.5
    assert ep.check(train).ok
    assert turns_clear(train, 30)


def test_an_open_root_radius_gives_way_to_a_bought_ring():
    train = ep.pair(**BOUGHT_RING)
    pinion, ring = (wheel.toothing for wheel in train.gears.values())
    assert not codes(ep.check(train)) | codes(ep.check(train), "warning")
    assert (ring.tip_radius, pinion.rack.dedendum) == (24.5, 1.25)
    assert 0.2 <= pinion.fillet_radius / 0.5 < 0.38


def test_with_the_root_radius_given_too_it_is_a_warning_and_still_builds():
    train = ep.pair(root_radius=0.38, **BOUGHT_RING)
    assert (ep.check(train).ok, codes(ep.check(train), "warning")) == (
        True,
        {"fillet_interference"},
    )
    assert train.gears["first"].toothing.fillet_radius == 0.19
    assert len(ep.assembly(train).children) == 2
    assert turns_clear(train, 9)


@pytest.mark.parametrize(("sun", "planet"), [(12, 18), (24, 12), (18, 18)])
def test_unshifted_planets_run_in_a_standard_ring(sun, planet):
    ring = sun + 2 * planet
    train = ep.planetary(
        sun=sun, planet=planet, tip_diameter={"ring": ring - 2}, width=1, **UNSHIFTED
    )
    assert ep.check(train).ok
    assert turns_clear(train, 360 / sun * 2)


@pytest.mark.parametrize(("sun", "planet"), [(12, 14), (15, 15)])
def test_open_shifts_stay_modest_in_a_bought_ring(sun, planet):
    ring = sun + 2 * planet
    train = ep.planetary(
        sun=sun, planet=planet, ring_shift=0, tip_diameter={"ring": ring - 2}, width=1
    )
    assert judge(train).ok
    assert max(abs(gear.toothing.shift) for gear in train.distinct_gears) < 0.2
    assert min(train.pair(mesh).contact_ratio for mesh in train.meshes) > 1.1


def test_a_pinion_is_found_for_a_small_bought_ring():
    keys = {"shift": {"second": 0}, "tip_diameter": {"second": 28}}
    train = ep.pair(teeth=[10, 30], internal=True, module=1, width=1, **keys)
    assert judge(train).ok
    assert turns_clear(train, 36)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"teeth": [24, 40], "thinning": 0.3, "center_distance": 31.5}, "root_clearance"),
        ({"teeth": [8, 24]}, "contact_ratio"),
    ],
)
def test_gears_whose_heights_are_given_are_not_recut_to_pass(keys, code):
    train = ep.pair(module=1, shift=0, addendum=1, dedendum=1.25, width=1, **keys)
    assert codes(judge(train)) == {code}
    assert [2 * w.toothing.tip_radius - w.teeth for w in train.gears.values()] == pytest.approx(
        [2, 2]
    )


def test_the_last_distance_that_works_does_not_depend_on_the_one_given():
    keys = {"teeth": [20, 60], "internal": True, "module": 1, "shift": 0, "width": 1}
    far, near = (errors_of(ep.pair(center_distance=at, **keys))[0].limit for at in (19, 19.15))
    assert far == pytest.approx(near)
    assert judge(ep.pair(center_distance=far + 0.005, **keys)).ok


def test_a_small_standard_ring_has_teeth_inside_its_base_circle():
    train = ep.gear(teeth=28, internal=True, shift=0, tip_diameter=26, width=1)
    (ring,) = slices(train)
    assert (ep.check(train).ok, ep.solid(train).isValid()) == (True, True)
    assert ring.distance(shapely.Point(0, 0)) == pytest.approx(13, abs=1e-3)
    assert 14 * np.cos(np.radians(20)) > 13


@pytest.mark.parametrize("form", [{}, {"internal": True}, {"rack": True}])
@pytest.mark.parametrize("first", [14, 34])
def test_a_corner_never_comes_nearer_to_a_standard_root_than_the_flanks_are(first, form):
    from epicycle.assemblies.graph.limits import corner_limit

    for shift in np.linspace(0.3, 0.5, 21):
        train = ep.pair(teeth=[first, 70], module=0.5, shift=[shift, 0], backlash=0.02, **form)
        assert corner_limit(train.pair(train.meshes[0])).value > 0.009


def test_overlap_counts_in_full(command):
    keys = "check --kind pair --teeth 20,20 --shift 0 --addendum 0.4 --json --width"
    status, out, _ = command(keys, "20 --helix 30")
    data = json.loads(out)
    ratios = [data["meshes"][0][f"{key}_ratio"] for key in ("contact", "overlap", "total_contact")]
    assert (status, ratios) == (0, [printed("0.568"), printed("3.183"), printed("3.75")])
    (warning,) = (each for each in data["findings"] if each["severity"] == "warning")
    assert (warning["code"], warning["value"]) == ("contact_ratio", printed("0.568"))
    assert [command(keys, rest)[0] for rest in ("2 --helix 30", "20")] == [1, 1]


@pytest.mark.parametrize("width", [5.5, 2 * np.pi / 0.43, 40])
def test_short_helical_teeth_are_measured_where_they_carry(width):
    train = ep.pair(teeth=[20, 20], shift=0, helix=30, width=width, addendum=0.12)
    assert train.pair(train.meshes[0]).contact_ratio < 0.2
    assert ep.check(train).clearances[0].backlash == pytest.approx((0.05, 0.05), abs=0.01)
    assert ep.check(train).ok


def test_a_root_is_deepened_before_a_tip_is_shortened_too_far():
    train = ep.pair(**WIDE_PINION)
    pinion, wheel = (each.toothing for each in train.gears.values())
    assert ep.check(train).ok
    assert (2 * wheel.tip_radius, wheel.rack.dedendum) == pytest.approx((78.74, 1.25))
    assert 1.25 < pinion.rack.dedendum <= 1.5
    assert turns_clear(train, 36)
    drawn = ep.pair(tip_diameter=[17.35, 78.74], dedendum={"first": 1.5}, **WIDE_PINION)
    assert (ep.check(drawn).ok, drawn.pair(drawn.meshes[0]).contact_ratio) == (
        True,
        printed("1.089"),
    )


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("pair", {"teeth": [8, 24], "shift": 0}),
        ("pair", {"teeth": [18, 23], "shift": 0, "addendum": 0.8, "tip_diameter": {"second": 25}}),
        ("pair", {"teeth": [9, 41], "internal": True, "helix": 10, "tip_diameter": {"second": 39}}),
        ("planetary", {"sun": 6, "planet": 19, "ring": 48}),
        ("planetary", {"sun": 14, "planet": 16, "planets": 5, **UNSHIFTED}),
    ],
    ids=["undercut", "corner in the fillet", "long ring teeth", "small sun", "crowded"],
)
def test_open_tips_and_roots_give_way_and_the_resolved_file_repeats_it(kind, keys, tmp_path):
    train = getattr(ep, kind)(width=1, **keys)
    assert ep.check(train).ok
    assert turns_clear(train, 60)
    (tmp_path / "resolved.toml").write_text(design_text(train.resolved_keys))
    for one, other in zip(
        train.distinct_gears, ep.load(tmp_path / "resolved.toml").distinct_gears, strict=True
    ):
        for size in ("tip_radius", "root_radius", "fillet_radius"):
            assert getattr(other.toothing, size) == pytest.approx(
                getattr(one.toothing, size), abs=1e-6
            )


@pytest.mark.parametrize(
    "keys",
    [GEAR_BEARING, slow(GEAR_BEARING | {"module": 4})],
)
@pytest.mark.thorough
def test_printed_in_place_it_takes_the_backlash_that_it_needs(keys, tmp_path):
    import trimesh
    from manifold3d import Manifold, Mesh

    ep.export(ep.planetary(**keys), tmp_path, "stl")
    bodies = trimesh.load(tmp_path / "print_in_place.stl").split()
    ring, *others = (
        Manifold(Mesh(body.vertices.astype("f4"), body.faces.astype("u4")))
        for body in sorted(bodies, key=lambda body: -body.extents[0])
    )
    assert 0.2 <= min(ring.min_gap(other, 0.3) for other in others) < 0.21


def test_a_given_backlash_is_not_raised_for_the_least_gap():
    keys = GEAR_BEARING | {"width": 4, "backlash": 0.55}
    assert codes(judge(train := ep.planetary(**keys))) == {"least_gap"}
    assert train.meshes[0].backlash == 0.55


def test_there_is_one_least_gap(command):
    status, out, _ = command(
        "check --sun 12 --planet 8 --planets 5 --module 1.5 --pressure-angle 35 --helix 35",
        "--herringbone --width 18 --print fdm --print-in-place",
    )
    in_table = min(line.split()[-1] for line in out.splitlines() if re.match(r"\w+/\w+ ", line))
    assert (status, re.findall(r"[Ll]east gap (?:is | +)([\d.]+) mm", out)) == (0, [in_table] * 2)


@pytest.mark.parametrize(
    ("kind", "keys", "modules"),
    [
        ("pair", {"teeth": [9, 47], "center_distance": 41.7055}, ["1.4895"] * 2),
        ("pair", {"teeth": [9, 47], "center_distance": 28.4}, ["1.0000"] * 2),
        ("pair", {"teeth": [20, 30], "helix": 30, "center_distance": 100}, ["3.4641"] * 2),
        ("pair", {"teeth": [20, 12], "rack": True, "center_distance": 25}, ["2.5000"] * 2),
        ("pair", {"teeth": [20, 30], "tip_diameter": {"second": 16}}, ["0.5000"] * 2),
        ("gear", {"teeth": 20, "tip_diameter": "1.375in"}, ["1.5875"]),
        ("gear", {"teeth": 60, "internal": True, "tip_diameter": 116}, ["2.0000"]),
        ("planetary", {"sun": 18, "planet": 18, "center_distance": 27}, ["1.5000"] * 3),
        (
            "stepped",
            {"sun": 18, "planet": [36, 15], "ring": 60, "center_distance": 54},
            ["2.0000", "2.0000", "2.4000", "2.4000"],
        ),
    ],
)
def test_an_open_module_follows_from_a_distance_or_a_tip_where_1_fails(
    kind, keys, modules, tmp_path
):
    train = getattr(ep, kind)(width=2, **keys)
    assert ep.check(train).ok
    (tmp_path / "resolved.toml").write_text(design_text(train.resolved_keys))
    for each in (train, ep.load(tmp_path / "resolved.toml")):
        assert [gear.toothing.module for gear in each.distinct_gears] == list(map(printed, modules))


def test_thinning_is_by_gear_and_the_backlash_follows():
    train = ep.planetary(sun=18, planet=18, thinning={"sun": 0.1, "planet": 0.25}, width=1)
    sun, planet, _, _, ring = slices(train, 5)
    center = planet.centroid.coords[0]
    plays = [free_play(planet, center, mate, 9, 0.5) for mate in (sun, ring)]
    assert plays == pytest.approx([0.35, 0.25], abs=0.003)
    assert [mesh.backlash for mesh in train.distinct_meshes] == pytest.approx([0.35, 0.25])
    assert not codes(ep.check(train)) | codes(ep.check(train), "warning")


def test_gears_whose_thinning_is_open_make_up_the_backlash():
    train = ep.planetary(sun=18, planet=18, thinning={"ring": 0}, backlash=0.2)
    assert [gear.toothing.thinning for gear in train.distinct_gears] == pytest.approx([0, 0.2, 0])


def test_planets_may_stand_off_their_angles_as_far_as_their_play_allows():
    keys = {"sun": 20, "planet": 20, "angles": [0, 135.8, 225], "width": 1}
    tight, loose = (ep.planetary(backlash=play, **keys) for play in (0.1, 0.8))
    assert (codes(ep.check(tight)), shared_volume(tight, 0) > 0) == ({"planet_angles"}, True)
    assert (ep.check(loose).ok, "planet_angles" in codes(ep.check(loose), "warning")) == (
        True,
        True,
    )
    assert np.angle(complex(*loose.shafts["planet_2"].position), deg=True) == pytest.approx(135.8)
    assert turns_clear(loose, 36)


def test_a_remedy_keeps_the_gear_that_is_described_most():
    keys = {"teeth": [14, 40], "internal": True, "module": 1, "shift": 0, "backlash": 0.02}
    keys |= {"tip_diameter": {"second": 38}, "dedendum": 1.25, "root_radius": 0.38, "width": 1}
    (error,) = errors_of(ep.pair(**keys))
    change = tomllib.loads(error.remedy.removeprefix("Tried and working: ").removesuffix("."))
    before, after = (ep.pair(**each) for each in (keys, keys | change))
    assert ep.check(after).ok
    for size in ("shift", "tip_radius", "root_radius", "fillet_radius"):
        assert getattr(after.gears["second"].toothing, size) == pytest.approx(
            getattr(before.gears["second"].toothing, size)
        )


def test_rings_that_line_up_once_are_told_so_with_a_planet_of_two_steps():
    keys = {"sun": 20, "planet": 20, "ring": [60, 61], "width": 2}
    (error,) = errors_of(plain := ep.wolfrom(**keys))
    assert "at only 1 place around the carrier" in error.message
    assert "planet = [20, 20], a planet of two steps" in error.remedy
    stepped = ep.wolfrom(**keys | {"planet": [20, 20]})
    assert (ep.check(stepped).ok, stepped.ratio) == (True, plain.ratio)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("pair", {"teeth": [9, 47], "center_distance": 41.7055}),
        ("planetary", {"sun": 18, "planet": 18, "planets": 4, "center_distance": 17, **UNSHIFTED}),
        ("planetary", {"sun": 18, "planet": 18, "stages": 2, "planets": 9}),
        ("stepped", {"sun": 12, "planet": [30, 28], "ring": 70, "planets": 6}),
        ("gear", {"teeth": 5, "shift": -0.9}),
    ],
)
def test_a_cause_is_told_once_without_its_consequences(kind, keys):
    verdict = judge(getattr(ep, kind)(module=1, width=1, **keys))
    assert sum(finding.severity == "error" for finding in verdict) == keys.get("stages", 1)
    assert len({finding.message for finding in verdict}) == len(verdict)


@pytest.mark.parametrize("least", [1.0, 1.2])
def test_a_narrow_miss_has_digits_enough_to_differ(least):
    base = 10 * np.cos(np.radians(20))
    roll = 10 * np.sin(np.radians(20)) + (least - 2e-5) * np.pi * base / 20
    keys = {"tip_diameter": 2 * np.hypot(base, roll), "module": 1, "shift": 0, "width": 1}
    (finding,) = (f for f in judge(ep.pair(teeth=[20, 20], **keys)) if f.code == "contact_ratio")
    assert re.findall(r"\d\.\d+", finding.message) == [f"{least - 2e-5:.5f}", f"{least:.5f}"]


def given_whole(seed):
    """A spur pair with nothing open: set wide or close, thinned, stub, or in a standard ring."""
    pick = random.Random(seed)
    internal, first = seed % 3 == 0, pick.randint(10, 30)
    second = first + pick.randint(6, 40) if internal else pick.randint(14, 40)
    sign, addendum = -1 if internal else 1, 1 if internal else pick.choice([1, 1, 0.8, 0.6])
    return {
        "teeth": [first, second],
        "internal": internal,
        "module": 1,
        "width": 1,
        "shift": 0,
        "tip_diameter": [first + 2 * addendum, second + 2 * sign * addendum],
        "dedendum": addendum + pick.choice([0.25, 0.157]),
        "root_radius": pick.choice([0.38, 0.2]),
        "thinning": [pick.choice([0.02, 0.1, 0.3]) for _ in range(2)],
        "center_distance": (second + sign * first) / 2
        + sign * pick.choice([0, pick.uniform(-0.4, 0.8)]),
    }


@pytest.mark.parametrize("seed", seeds(6, 120))
def test_gears_given_whole_are_refused_just_where_their_solids_jam_or_run_on_corners(seed):
    """Shapely rolls slices of the solids. Within 5 µm of touching, either verdict is fair."""
    keys = given_whole(seed)
    verdict = judge(train := ep.pair(**keys))
    (first, second), distance = keys["teeth"], keys["center_distance"]
    pinion, mate = slices(train)
    near = mate & shapely.Point(0, 0).buffer(first / 2 + 8)
    center, sense = train.shafts["second"].position, 1 if keys["internal"] else -1
    poses = [
        (
            shapely.affinity.rotate(pinion, 360 * share / first, (0, 0)),
            shapely.affinity.rotate(near, sense * 360 * share / second, center),
        )
        for share in np.linspace(0, 1, 24, endpoint=False)
    ]
    if any(one.buffer(-0.005).intersects(other) for one, other in poses):
        assert not verdict.ok
    elif all(one.distance(other) > 0.005 for one, other in poses):
        radius = distance * first / (second - sense * first)
        plays = [free_play(one, (0, 0), other, radius, 1.5) for one, other in poses[::2]]
        (mesh,) = train.meshes
        if verdict.ok and min(train.pair(mesh).fillet_margins) >= 0:
            assert max(plays) == pytest.approx(mesh.backlash, abs=0.004)  # a corner would lag
        elif verdict.ok:  # a tip that leaves the involute takes up play, which is measured
            plays += [free_play(one, (0, 0), other, radius, 1.5) for one, other in poses[1::2]]
            assert max(plays) < mesh.backlash + 0.004
            measured = judge(ep.pair(tolerance=0.001, **keys)).of_mesh(mesh).backlash
            assert max(plays) == pytest.approx(measured[1], abs=0.004)
        else:
            assert train.pair(mesh).contact_ratio < 1
            assert codes(verdict) <= {"contact_ratio", "center_distance"}
