"""Assemblies that are read from files: whether they turn, why not, and their designs."""

import json
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import shapely
from elsewhere import anywhere, extruded, saved, solid_of, textbook, wheel
from helpers import codes, example, free_play, posed_solids, seeds, slow, slow_row
from manifold3d import Manifold

import epicycle as ep


def placed(teeth, at=0j, turn=0.0, module=1.0, **keys):
    """A tooth points along X, until it is turned by so many teeth."""
    solid = extruded(textbook(teeth, module, **keys)).rotate((0, 0, 360 * turn / teeth))
    return solid.translate((at.real, at.imag, 0))


def ring(teeth, turn=0.0, play=0.0, tip=1.0):
    hole = placed(teeth, turn=turn, play=-play, addendum=1.25, dedendum=tip)
    return Manifold.cylinder(5, teeth / 2 + 4, teeth / 2 + 4, 90) - hole


def planetary(sun, planet, count, play=0.0, *, timed=True):
    """Untimed planets are copies of the first, moved but not turned."""
    angles = 2 * np.pi * np.arange(count) / count
    turns = (planet + 1) / 2 + timed * (sun + planet) * angles / (2 * np.pi)
    places = (sun + planet) / 2 * np.exp(1j * angles)
    planets = (placed(planet, *each, play=play) for each in zip(places, turns, strict=True))
    return [placed(sun, play=play), *planets, ring(sun + 2 * planet, (planet + 1) / 2, play, 0.85)]


def pair(distance=25.0, turn=0.5, play=0.05, **second):
    return [placed(20, play=play), placed(30, complex(distance), turn, play=play, **second)]


def inspected(tmp_path, solids, seed=0):
    return ep.inspect(saved(tmp_path / "set.stl", *solids, matrix=anywhere(seed)))


def shared_volume(solids):
    return max((one ^ other).volume() for one, other in combinations(solids, 2))


def test_a_set_without_backlash_turns_and_says_that_it_has_none(tmp_path):
    solids = planetary(18, 18, 3)
    found = inspected(tmp_path, solids)
    assert shared_volume(solids) < 0.05
    assert (found.ok, found.ratio, len(found.meshes)) == (True, 4, 6)
    assert codes(found.findings, "warning") == {"backlash"}
    assert max(abs(mesh.backlash) for mesh in found.meshes) < 0.02


def test_planets_that_were_not_timed_jam_and_the_saved_design_turns(tmp_path, command):
    solids = planetary(12, 18, 4, 0.05, timed=False)
    path, design, page = (
        saved(tmp_path / "&lt;set.stl", *solids),
        tmp_path / "set.toml",
        tmp_path / "set.html",
    )
    status, text, _ = command("inspect", path, "--json --save", design, "--report", page)
    data = json.loads(text)
    assert shared_volume(solids) > 5
    assert (status, data["ok"], data["ratio"]) == (1, False, "5")
    (fault,) = (each for each in data["findings"] if each["severity"] == "error")
    assert (fault["code"], abs(fault["value"])) == ("out_of_phase", pytest.approx(0.5, abs=0.01))
    assert sum(mesh["least_gap"] < -0.3 for mesh in data["meshes"]) == 4
    report = page.read_text(encoding="utf-8")
    assert ("out of phase" in report, 'class="spot"' in report, "&lt;set" in report) == (
        True,
        True,
        False,
    )
    train = ep.load(design)
    assert (train.ratio, ep.check(train).ok, len(train.gears)) == (5, True, 6)


@pytest.mark.thorough
def test_counts_that_no_turning_can_fit_are_told_from_bad_timing(tmp_path):
    for counts, is_hopeless in (((20, 22, 4), False), ((20, 20, 3), True)):
        fault = inspected(tmp_path, planetary(*counts, 0.05, timed=False)).findings[0]
        assert fault.code == "out_of_phase"
        assert ("No turning mends it" in fault.message) == is_hopeless
    assert "by 0.33 of a tooth" in fault.message  # (20 + 60) / 3 is a third off whole


@pytest.mark.parametrize("distance", [25.0, slow(25.3)])
def test_backlash_and_contact_ratio_are_those_of_other_methods(distance, tmp_path):
    solids = pair(distance, play=0.06, points=24)
    (mesh,) = inspected(tmp_path, solids).meshes
    first, second = (shapely.Polygon(each.slice(1).to_polygons()[0]) for each in solids)
    assert mesh.backlash == pytest.approx(
        free_play(first, (0, 0), second, 0.4 * distance, 1), abs=0.008
    )
    bases = np.array([10, 15]) * np.cos(np.radians(20))
    path = np.sqrt(np.array([11, 16]) ** 2 - bases**2).sum() - np.sqrt(
        distance**2 - bases.sum() ** 2
    )
    assert mesh.contact_ratio == pytest.approx(path / (np.pi * np.cos(np.radians(20))), abs=0.02)
    assert (mesh.ratio, mesh.center_distance) == (
        Fraction(-3, 2),
        pytest.approx(distance, abs=1e-3),
    )


def test_the_turn_that_is_advised_clears_the_teeth(tmp_path):
    solids = pair(turn=0.8)
    fault = ep.inspect(saved(tmp_path / "set.stl", *solids)).findings[0]
    name, _, angle = fault.remedy.partition("Turn ")[2].partition("°")[0].split()
    assert (fault.code, name, shared_volume(solids) > 1) == ("out_of_phase", "set_1", True)
    assert shared_volume([solids[0].rotate((0, 0, float(angle))), solids[1]]) == 0


def helical(*helices):
    solids = [posed_solids(ep.gear(teeth=20, helix=helix, width=6))["gear"] for helix in helices]
    return [solids[0], solids[1].rotate((0, 0, 9)).translate((20 / np.cos(np.radians(20)), 0, 0))]


def triangle():
    return [placed(20, at, play=0.3) for at in 20 * np.array([0, 1, np.exp(1j * np.pi / 3)])]


FAULTS = {
    "too close": (lambda: pair(24.75), "center_distance"),
    "other module": (lambda: pair(26.5, module=1.1), "no_mates"),
    "other hand": (lambda: helical(20, 20), "no_mates"),
    "shallow root": (lambda: pair(play=0.2, dedendum=0.85), "root_clearance"),
    "no undercut": (
        lambda: [placed(8), placed(60, 34 + 0j, 0.5, points=20)],
        "fillet_interference",
    ),
    "ring too small": (
        lambda: [placed(36, 2 + 0j, play=0.05), ring(40, play=0.05)],
        "trochoid_interference",
    ),
    "ring tips too long": (
        lambda: [placed(10, 20 + 0j, play=0.02), ring(50, tip=1.2)],
        "involute_interference",
    ),
    "too far": (lambda: pair(25.9), "contact_ratio"),
    "far too far": (lambda: pair(26.97), "lost_contact"),
    "three in a loop": (triangle, "locked"),
    "buried": (lambda: pair(18), "collision"),
    "a post": (
        lambda: [*pair(), Manifold.cylinder(9, 1, 1, 24).translate((-11.7, 0, -2))],
        "collision",
    ),
    "in a block": (lambda: [placed(20), Manifold.cube((30, 30, 20), True)], "collision"),
    "tilted": (lambda: [pair()[0].rotate((2, 0, 0)), pair()[1]], "collision"),
    "far from parallel": (lambda: [pair()[0].rotate((14, 0, 0)), pair()[1]], "collision"),
    "fused": (lambda: [sum(pair(24.8), Manifold())], "collision"),
    "crowded": (lambda: planetary(16, 34, 4, 0.05), "crowded"),
}


@pytest.mark.parametrize(
    "case", ["too close", "a post", *map(slow, sorted(FAULTS.keys() - {"too close", "a post"}))]
)
def test_each_fault_is_told_by_its_cause(case, tmp_path):
    solids, code = FAULTS[case]
    found = inspected(tmp_path, solids())
    assert codes(found.findings) - {"out_of_phase"} == {code}
    assert not found.ok


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("rack_and_pinion", "pair"),
        slow_row(("planetary", "planetary")),
        slow_row(("stepped", "stepped")),
        slow_row(("wolfrom", "wolfrom")),
        slow_row(("ravigneaux", "ravigneaux")),
        slow_row(("double_planet", "double_planet")),
        slow_row(("hypocycloid", "hypocycloid")),
        slow_row(("reverted", "train")),
        slow_row(("two_stage_25to1", "train")),
        slow_row(("nema17_5to1", "planetary")),
        slow_row(("robot_joint", "wolfrom")),
    ],
)
def test_our_sets_turn_and_are_rebuilt(name, kind, tmp_path):
    train = example(name)
    found = inspected(tmp_path, posed_solids(train).values(), seed=7)
    assert (codes(found.findings), codes(found.findings, "warning")) == (set(), set())
    assert (found.ratio, found.design["kind"]) == (train.ratio, kind)
    plays = [mesh.backlash for mesh in train.meshes]
    for mesh in found.meshes:
        assert min(abs(mesh.backlash - play) for play in plays) < 3 * train.tolerance
    again = found.train()
    assert (again.ratio, ep.check(again).ok) == (train.ratio, True)
    for size in ("teeth", "module", "base_radius", "tip_radius", "root_radius"):
        old, new = (
            sorted(getattr(w.toothing, size) for w in t.gears.values()) for t in (train, again)
        )
        assert new == pytest.approx(old, abs=0.005, rel=1e-7)


@pytest.mark.thorough
def test_coupled_sets_turn_and_get_no_ratio_that_shapes_cannot_tell(tmp_path):
    found = inspected(tmp_path, posed_solids(example("simpson")).values())
    assert (found.ok, found.ratio, len(found.meshes)) == (True, None, 12)
    assert sum(finding.code == "drive_assumed" for finding in found.findings) == 2


@pytest.mark.thorough
def test_loose_gears_on_a_layshaft_are_taken_to_turn_as_one(tmp_path):
    upper = [each.translate((25, 0, 6)) for each in pair()]
    found = inspected(tmp_path, [*pair(), *upper])
    assert (found.ratio, found.train().ratio) == (Fraction(9, 4), Fraction(9, 4))
    assert codes(found.findings, "note") == {"drive_assumed"}


@pytest.mark.thorough
def test_crossed_gears_are_rolled_and_saved_as_such(tmp_path):
    found = inspected(tmp_path, posed_solids(example("crossed")).values())
    (mesh,) = found.meshes
    assert (found.ok, abs(found.ratio), found.design["kind"]) == (True, Fraction(8, 5), "crossed")
    assert (mesh.shaft_angle, mesh.backlash) == pytest.approx((90, 0.1), abs=0.01)
    assert mesh.center_distance == pytest.approx((15 + 24) * 2**0.5, abs=0.005)


def test_files_in_their_places_are_rolled_and_files_for_printing_make_a_set(tmp_path):
    first, second = (saved(tmp_path / f"{n}.stl", each) for n, each in enumerate(pair()))
    assert ep.inspect(first, second).ratio == Fraction(-3, 2)
    loose = (
        placed(24, play=0.1),
        placed(15, play=0.1),
        ring(54, play=0.1, tip=0.8),
        Manifold.cube((9, 9, 9)),
    )
    found = ep.inspect([saved(tmp_path / f"{n}.stl", each) for n, each in enumerate(loose)])
    assert (found.ok, found.meshes) == (True, ())
    assert [found.design[key] for key in ("kind", "module", "ring")] == ["planetary", 1, 54]
    assert (found.design["sun"], found.design["planet"]) == (24, 15)


@pytest.mark.thorough
def test_a_saved_set_takes_a_housing(tmp_path, command):
    train = ep.planetary(sun=15, planet=21, module=1, width=8, backlash=0.2, bore={"sun": 5})
    design = tmp_path / "set.toml"
    assert (
        command(
            "inspect", saved(tmp_path / "set.stl", *posed_solids(train).values()), "--save", design
        )[0]
        == 0
    )
    status, text, _ = command("check", design, "--motor nema17 --bore-shape d")
    assert status == 0, text


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("solids", "code"),
    [
        (lambda: pair(27.1), "lost_contact"),
        (lambda: [pair()[0].translate((0, 0, 4)), pair()[1]], "loose"),
    ],
    ids=["tips just miss", "little face"],
)
def test_what_nearly_fails_is_warned_of(solids, code, tmp_path):
    assert codes(inspected(tmp_path, solids()).findings, "warning") == {code}


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("solids", "differs"),
    [
        (lambda: [placed(10, play=0.1), placed(11, 10.5 + 0j, play=0.1)], True),
        (lambda: planetary(24, 24, 3, 0.1), False),
    ],
    ids=["undercut", "large enough"],
)
def test_gears_with_radial_roots_that_turn_get_a_design_that_does(solids, differs, tmp_path):
    found = inspected(tmp_path, solids())
    assert (found.ok, ep.check(found.train()).ok) == (True, True)
    assert ("copy_differs" in codes(found.findings, "warning")) == differs


def jumble(seed):
    """Gears, rings, racks and jagged wheels, some bitten or fused, about where they would mesh."""
    random, solids, at, last = np.random.default_rng(seed), [], 0j, 0
    for _ in range(random.integers(2, 5)):
        teeth, form = int(random.integers(5, 40)), random.random()
        reach = (last + teeth) / 2 * random.choice([1, 1, 1, random.uniform(0, 1.1), 0])
        at, last = at + reach * np.exp(7j * random.random()), teeth
        if form < 0.55:
            solid = placed(teeth, turn=random.random(), play=0.1, points=random.integers(2, 9))
        elif form < 0.7:
            solid = ring(teeth + 25, random.random(), 0.1).translate((12.5, 0, 0))
        elif form < 0.85:
            solid = solid_of(ep.gear(teeth=teeth, rack=True, width=5)).translate((0, -teeth / 2, 0))
        else:
            corners = zip(
                teeth / 2 + random.uniform(0, 2, 5), np.sort(random.random(5)), strict=True
            )
            solid = extruded(wheel(teeth, list(corners)))
        if random.random() < 0.25:
            solid -= Manifold.sphere(random.uniform(2, 4), 16).translate((teeth / 2, 0, 2))
        solids.append(solid.translate((at.real, at.imag, random.choice([0, 0, 0, 2]))))
    return [sum(solids, Manifold())] if seed % 5 == 0 else solids


@pytest.mark.parametrize("seed", seeds(0, 40))
def test_any_jumble_gets_a_verdict_and_a_report(seed, tmp_path, command):
    solids, page = jumble(seed), tmp_path / "set.html"
    path = saved(tmp_path / "set.stl", *solids, matrix=anywhere(seed))
    status, text, _ = command("inspect", path, "--json --report", page)
    data = json.loads(text)
    if status == 2:
        assert "no cylindrical gear" in data["error"]
    else:
        assert (data["ok"], page.exists()) == (status == 0, True)


@pytest.mark.thorough
def test_a_post_in_the_planets_way_is_said_not_to_be_followed(tmp_path):
    post = Manifold.cylinder(5, 1, 1, 24).translate((-18, 0, 0))
    solids = planetary(18, 18, 3, 0.05)
    assert "not_measured" not in codes(inspected(tmp_path, solids).findings, "note")
    assert "not_measured" in codes(inspected(tmp_path, [*solids, post]).findings, "note")


def test_a_ring_around_a_smaller_gear_of_its_own_count_is_refused(tmp_path):
    solids = placed(30, 3 + 0j, module=0.8), ring(30)
    found = ep.inspect(saved(tmp_path / "set.stl", *solids))
    assert (found.ok, "no_mates" in codes(found.findings)) == (False, True)
