"""The user's own parts are checked through the motion, counted, and exported."""

import json
import re
import subprocess
import sys
from functools import cache
from math import asin, degrees, pi

import cadquery as cq
import numpy as np
import pytest
import trimesh
from helpers import EXAMPLES, codes, errors_of, example, slow

import epicycle as ep
from epicycle.designer import design_file
from epicycle.designer.page_design import PageDesign

SET = {"sun": 18, "planet": 18, "width": 4, "material": "pla"}


def post(radius, at, diameter, bottom, top):
    x, y = radius * np.cos(np.radians(at)), radius * np.sin(np.radians(at))
    return cq.Solid.makeCylinder(diameter / 2, top - bottom, (x, y, bottom))


def bar(length, width=10, bottom=5, top=8):
    return cq.Solid.makeBox(length, width, top - bottom, (0, -width / 2, bottom))


def with_arm(obstacle, arm=None, **keys):
    train = ep.with_part(ep.planetary(**SET | keys), "arm", arm or bar(210), "carrier")
    return ep.with_part(train, "stop", obstacle, "frame")


@pytest.mark.parametrize("at", [77.3, -140.9])
def test_a_thin_pin_far_out_is_found_where_the_arm_first_touches_it(at):
    verdict = ep.check(with_arm(post(200, at, 1, 0, 9), bar(210, width=1)))
    (fault,) = [finding for finding in verdict if finding.severity == "error"]
    assert (fault.code, set(fault.subjects)) == ("collision", {"arm", "stop"})
    assert fault.value == pytest.approx(at - np.sign(at) * degrees(asin(1 / 200)), abs=0.05)
    spot = [float(word) for word in fault.message.split("(")[1].split(")")[0].split(",")]
    assert np.hypot(*spot[:2]) == pytest.approx(200, abs=0.6)
    assert f"carrier is at {fault.value:+.1f}°" in fault.message


def test_only_the_travel_counts_and_the_free_range_is_told():
    beside = degrees(asin(8 / 100))
    verdict = ep.check(with_arm(post(100, 100, 6, 0, 9), travel=[-90, 90]))
    assert (verdict.ok, "free_range" in codes(verdict, "note")) == (True, True)
    assert verdict.free_range == pytest.approx((100 + beside - 360, 100 - beside), abs=0.1)
    assert codes(ep.check(with_arm(post(100, 100, 6, 0, 9), travel=[-90, 96]))) == {"collision"}
    assert ep.check(with_arm(post(100, 0, 6, 0, 9), travel=[20, 96])).ok


def test_what_the_arm_passes_over_is_free_and_what_it_touches_rubs():
    verdict = ep.check(with_arm(post(100, 0, 6, 0, 4.9)))
    assert (verdict.ok, verdict.free_range, codes(verdict, "warning")) == (
        True,
        (-np.inf, np.inf),
        set(),
    )
    assert codes(ep.check(with_arm(post(100, 0, 6, 0, 5))), "warning") == {"collision"}


def test_a_post_between_the_planets_is_hit_unless_it_goes_with_the_carrier():
    train, between = ep.planetary(**SET), post(18, 60, 2, 1, 3)
    assert ep.check(ep.with_part(train, "post", between, "carrier")).ok
    faults = errors_of(ep.with_part(train, "post", between, "frame"))
    # The planet's tips, 10 mm from its axis, come within 1 mm of the post's.
    assert abs(faults[0].value) == pytest.approx(60 - 2 * degrees(asin(11 / 36)), abs=2.5)


@pytest.mark.parametrize(("radius", "is_ok"), [(18, True), (18.3, False)])
def test_pins_that_miss_their_bores_are_found(radius, is_ok):
    train = ep.planetary(**SET, bore={"planet": 5.2})
    pins = cq.Compound.makeCompound([post(radius, at, 5, 0, 4) for at in (0, 120, 240)])
    assert ep.check(ep.with_part(train, "pins", pins, "carrier")).ok == is_ok


@pytest.mark.parametrize(("phase", "is_ok"), [(90, True), (0, False)])
def test_paddles_on_two_shafts_pass_each_other_only_in_step(phase, is_ok):
    train = ep.pair(teeth=[20, 20], width=4)
    for shaft, x, turn in (("first", 0, 0), ("second", 20, phase)):
        paddle = cq.Solid.makeBox(26, 2, 3, (-13, -1, 5)).rotate((0, 0, 0), (0, 0, 1), turn)
        train = ep.with_part(train, f"{shaft}_paddle", paddle.translate((x, 0, 0)), shaft)
    assert ep.check(train).ok == is_ok


def test_what_rides_on_a_rack_is_checked_along_its_travel():
    def verdict(travel):
        train = ep.pair(teeth=[20, 60], rack=True, width=4, travel=travel)
        train = ep.with_part(train, "flag", cq.Solid.makeBox(2, 2, 2, (0, 0, 6)), "second")
        for name, x, y in (("a", 30, 0), ("b", -30, 0), ("c", 0, 30), ("d", 0, -30)):
            train = ep.with_part(train, name, cq.Solid.makeBox(2, 2, 2, (x, y, 6)), "frame")
        return ep.check(train)

    assert verdict([-25, 25]).free_range == pytest.approx((-28, 28), abs=0.1)
    assert (verdict([-25, 25]).ok, verdict([-25, 29]).ok) == (True, False)


def changed_second(change):
    train = ep.pair(teeth=[14, 20], width=4)
    return ep.check(ep.with_part(train, "second", change(ep.solid(train, "second"))))


def test_a_replaced_gear_is_rolled_as_it_was_left():
    same = changed_second(lambda gear: gear.fuse(post(0, 0, 8, 4, 9)))
    assert same.ok
    assert same.clearances[0].backlash == pytest.approx((0.05, 0.05), abs=0.02)
    assert codes(changed_second(lambda gear: gear.fuse(post(9.6, 99, 1.9, 1, 2)))) == {"collision"}
    short = changed_second(lambda gear: gear.intersect(post(0, 0, 19.4, 0, 4)))
    assert (codes(same, "warning"), codes(short, "warning")) == (set(), {"backlash"})
    assert codes(changed_second(lambda gear: gear.cut(post(10.5, 90, 5, 0, 4)))) == {"lost_contact"}


@pytest.mark.thorough
def test_with_hardware_a_replaced_part_passes_the_checks_of_assembly():
    train = example("nema17_5to1")
    for name in ("cover", "planet"):
        assert ep.check(ep.with_part(train, name, ep.solid(train, name))).ok, name
    cover = ep.solid(train, "cover")
    reach = cover.BoundingBox()
    opened = cover.cut(post(0, 0, 54, reach.zmin, reach.zmax))
    assert not ep.check(ep.with_part(train, "cover", opened)).ok


def test_an_added_part_counts_with_its_own_material(command, tmp_path):
    plain = ep.planetary(**SET)
    train = ep.with_part(plain, "disc", post(0, 0, 100, 5, 8), "carrier", "steel")
    before, after = (ep.analyze(each).datasheet for each in (plain, train))
    mass = 7.85e-6 * pi * 50**2 * 3
    assert after.mass - before.mass == pytest.approx(mass, rel=4e-3)
    assert after.inertia - before.inertia == pytest.approx(mass * 0.05**2 / 2 / 4**2, rel=4e-3)
    ep.export(train, tmp_path, "toml")
    disc = json.loads(command("check", tmp_path / "resolved.toml", "--json")[1])["parts"]["disc"]
    assert (disc["shaft"], disc["mass"]) == ("carrier", pytest.approx(mass, rel=4e-3))
    assert disc["center_of_mass"] == pytest.approx([0, 0, 6.5], abs=1e-3)
    assert disc["inertia"][2][2] == pytest.approx(mass * 0.05**2 / 2, rel=4e-3)


@cache
def elbow(stop=120):
    text = (EXAMPLES / "editor_elbow.py").read_text().replace("STOP = 120", f"STOP = {stop}")
    found = {"show_object": lambda *_, **__: None}
    exec(text.rpartition("show_object")[0], found)
    return found["elbow"]


@pytest.mark.thorough
def test_the_elbow_is_refused_for_a_stop_in_the_wrong_place(tmp_path):
    assert ep.check(elbow()).ok
    assert ep.analyze(elbow()).datasheet.rated_as_drawn == ("ring",)
    (fault,) = errors_of(elbow(60))
    assert fault.value == pytest.approx(60 - degrees(asin(10 / 50)), abs=0.1)
    with pytest.raises(ep.DesignError, match="arm and case collide"):
        ep.export(elbow(60), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    assert 'class="spot"' in ep.report(elbow(60), tmp_path / "report.html").read_text("utf-8")


@pytest.mark.thorough
def test_an_exported_folder_stands_alone_in_every_format(command, tmp_path):
    names = {
        path.relative_to(tmp_path / "a").as_posix()
        for path in ep.export(elbow(), tmp_path / "a", "all")
    }
    assert {"own/arm.step", "parts/ring.step", "parts/case.stl", "outlines/ring.dxf"} <= names
    assert ("parts/planet_1.step" in names, "parts/planet_2.step" in names) == (True, False)
    (tmp_path / "a").rename(moved := tmp_path / "b")
    again = ep.load(moved / "resolved.toml")
    first, second = (ep.analyze(each).datasheet.mass for each in (elbow(), again))
    assert second == pytest.approx(first, rel=1e-4)
    assert ep.check(again).free_range == pytest.approx(ep.check(elbow()).free_range, abs=0.1)
    before = (moved / "own/arm.step").read_bytes()
    assert command("build", moved / "resolved.toml", "--out", moved)[0] == 0
    assert (moved / "own/arm.step").read_bytes() == before
    solids = cq.importers.importStep(str(moved / "assembly.step")).solids().vals()
    assert [solid.isValid() for solid in solids] == [True] * 7
    ring = cq.importers.importStep(str(moved / "own/ring.step")).val()
    assert ring.BoundingBox().ylen == pytest.approx(86, abs=0.01)


def design_with(folder, entry, mesh=None, file="arm.stl"):
    if mesh is not None:
        mesh.export(folder / file)
    (path := folder / "design.toml").write_text(f"sun = 18\nplanet = 18\nwidth = 4\n{entry}\n")
    return path


BOX = trimesh.creation.box(bounds=[(0, -5, 5), (100, 5, 8)])
ARM = '[parts.arm]\nfile = "arm.stl"\nshaft = "carrier"'


@pytest.mark.parametrize("ending", ["stl", slow("3mf")])
def test_a_part_from_triangles_becomes_a_valid_solid(ending, tmp_path):
    train = ep.load(
        design_with(
            tmp_path, ARM.replace("stl", ending).replace("carrier", "Carrier"), BOX, f"arm.{ending}"
        )
    )
    arm = ep.solid(train, "arm")
    assert (arm.isValid(), arm.Volume()) == (True, pytest.approx(3000))


@pytest.mark.parametrize(
    ("entry", "mesh", "cause"),
    [
        (ARM, None, "line 4: parts.arm: there is no file"),
        (ARM, trimesh.Trimesh(BOX.vertices, BOX.faces[1:]), "surface is open"),
        (ARM, trimesh.Trimesh(BOX.vertices, BOX.faces[:, ::-1]), "inside out"),
        (ARM, BOX.copy().apply_scale(0.001), "another unit"),
        (ARM.replace("carrier", "carier"), BOX, "line 6: .*Did you mean 'carrier'"),
        (ARM.replace('shaft = "carrier"', ""), BOX, "To add one, give its shaft"),
        (ARM.replace("parts.arm", "parts.sun"), BOX, "sun is on sun"),
        (ARM + "\nmaterial = 'wood'", BOX, "'wood' is unknown"),
        ("[parts.ring]\nfile = 'arm.stl'", BOX.copy().apply_scale(1 / 25.4), "another unit"),
        ("[parts.arm]\nfile = 'design.toml'", None, "not named as a STEP, STL or 3MF"),
        ("parts = 3", None, "named tables"),
    ],
)
def test_a_bad_part_is_told_its_cause_and_nothing_is_written(entry, mesh, cause, tmp_path, command):
    with pytest.raises(ep.InputError, match=cause):
        ep.load(path := design_with(tmp_path, entry, mesh))
    assert command("build", path, "--out", tmp_path / "out")[0] == 2
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (cq.Workplane(), "empty"),
        (cq.Face.makePlane(5, 5), "open"),
        (cq.Solid(bar(50).wrapped.Reversed()), "inside out"),
        ("arm.step", "give a CadQuery"),
    ],
)
def test_a_shape_that_is_no_solid_is_refused(shape, cause):
    with pytest.raises(ep.InputError, match=cause):
        ep.with_part(ep.planetary(**SET), "arm", shape, "carrier")


@pytest.mark.parametrize(
    "name",
    [
        "planetary",
        slow("printed_differential"),
        slow("two_stage_25to1"),
        slow("robot_joint"),
        slow("hypocycloid_drive"),
    ],
)
def test_no_housing_gives_carriers_and_pins_to_build_around(name):
    train = example(name, hardware={"housing": "none"}, print="fdm")
    verdict, names = ep.check(train), {child.name for child in ep.assembly(train).children}
    assert (verdict.ok, "no_housing" in codes(verdict, "warning")) == (True, False)
    assert not any(
        word in name for name in names for word in ("housing", "cover", "frame", "motor")
    )
    assert any(word in name for name in names for word in ("carrier", "eccentric", "case"))


def test_the_command_names_the_users_parts_and_ends_quietly(tmp_path):
    command = [sys.executable, "-m", "epicycle", "check", design_with(tmp_path, ARM, BOX)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.search(r"Your parts +arm", done.stdout)
    assert "leak" not in done.stderr


def test_the_designer_takes_the_parts_of_its_file_and_no_others(tmp_path):
    path = design_with(tmp_path, ARM, BOX)
    state = design_file.state_of(path)
    assert "parts" not in state["texts"]
    assert [p.name for p in PageDesign(state["texts"], file=path).train().own_parts] == ["arm"]
    design_file.save(path, state["texts"] | {"width": "3"}, state["stamp"])
    assert (ep.load(path).gears["sun"].width, len(ep.load(path).own_parts)) == (3, 1)
    uploaded = design_file.texts_in(
        path.read_text().replace("arm.stl", (tmp_path / "arm.stl").as_posix()), path
    )
    with pytest.raises(ep.InputError, match="only from a design file on disk"):
        PageDesign(uploaded, file=None).train()


def block(x, y, z, *sides):
    return cq.Workplane().box(*sides).translate((x, y, z)).val()


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("train", "name", "obstacle"),
    [
        (lambda: ep.bevel_pair(teeth=[12, 16], width=3), "first", (-5, 0, 7.265, 1.5, 3, 0.2)),
        (lambda: ep.worm(teeth=[1, 20]), "wheel", (0, 9.8, 4.82, 3, 1.5, 0.2)),
    ],
)
def test_a_blocked_gap_is_found_far_from_the_mesh_on_crossed_axes(train, name, obstacle):
    gear = ep.solid(train := train(), name)
    assert ep.check(ep.with_part(train, name, gear)).ok
    assert "collision" in codes(ep.check(ep.with_part(train, name, gear.fuse(block(*obstacle)))))


def test_a_gear_may_be_faced_off_but_not_moved_out_of_mesh():
    assert changed_second(lambda gear: gear.cut(block(0, 0, 8.5, 40, 40, 10))).ok
    assert codes(changed_second(lambda gear: gear.translate((0, 0, 5)))) == {"lost_contact"}


def test_a_travel_beyond_the_rack_is_refused_and_still_checked():
    train = ep.pair(teeth=[18, 8], rack=True, width=3, travel=[-30, 30])
    train = ep.with_part(train, "stop", block(28, -12, 1.5, 2, 2, 2), "frame")
    assert codes(ep.check(train)) == {"collision", "short_rack"}


@pytest.mark.thorough
@pytest.mark.parametrize(
    "train",
    [
        lambda: ep.bevel_pair(teeth=[12, 16], width=3),
        lambda: ep.wolfrom(sun=11, planet=20, ring=[52, 55], width=3),
        lambda: example("nema17_5to1", width=4),
    ],
)
def test_our_own_stl_files_are_taken_back_as_they_lie(train, tmp_path):
    files = [path for path in ep.export(train(), tmp_path, "stl,toml") if path.suffix == ".stl"]
    with (tmp_path / "resolved.toml").open("a") as design:
        design.writelines(f'[parts.{path.stem}]\nfile = "parts/{path.name}"\n' for path in files)
    assert errors_of(ep.load(tmp_path / "resolved.toml")) == []


def wedge(start, end):
    """Return a slice of cake about Z, between two directions in degrees."""
    side = cq.Workplane("XZ").center(50, 0).rect(100, 100)
    return side.revolve(end - start, (-50, 0), (-50, 1)).val().rotate((0, 0, 0), (0, 0, 1), start)


def sector_verdict(train, name, start, end):
    """Check a gear that has lost its teeth between two directions, as it stands at rest."""
    (placed,) = (child for child in ep.assembly(train).children if child.name == name)
    (x, y, _), _ = placed.loc.toTuple()
    cut = wedge(start, end).translate((x, y, 0)).moved(placed.loc.inverse)
    return ep.check(ep.with_part(train, name, ep.solid(train, name).cut(cut)))


@pytest.mark.parametrize(
    ("travel", "is_ok"), [([0, 90], True), ([-60, 0], False), ([0, 140], False), (None, False)]
)
def test_a_sector_needs_only_the_teeth_that_its_travel_uses(travel, is_ok):
    # The pinion stands at 180°. As the wheel turns by +90°, its teeth back to 90° come to it.
    train = ep.pair(teeth=[14, 40], width=4, travel=travel)
    assert sector_verdict(train, "second", 210, 420).ok == is_ok


@pytest.mark.parametrize(
    ("travel", "is_ok"), [([0, 30], True), ([0, 70], False), ([-40, 0], False)]
)
def test_a_ring_needs_only_the_teeth_that_its_planets_reach(travel, is_ok):
    train = ep.planetary(sun=18, planet=18, ring=54, planets=3, width=4, travel=travel)
    assert sector_verdict(train, "ring", 65, 85).ok == is_ok


@pytest.mark.thorough
@pytest.mark.parametrize(("travel", "is_ok"), [([-30, 30], True), ([-170, 170], False)])
def test_a_worm_wheel_may_be_a_sector_too(travel, is_ok):
    train = ep.worm(teeth=[1, 20], travel=travel)
    wheel = ep.assembly(train).children[1]
    (x, y, _), _ = (wheel.loc.inverse * cq.Location((0, 0, 6))).toTuple()  # of the worm's axis
    behind = degrees(np.arctan2(y, x)) + 180
    sector = ep.solid(train, "wheel").cut(wedge(behind - 50, behind + 50))
    assert ep.check(ep.with_part(train, "wheel", sector)).ok == is_ok


@pytest.mark.parametrize(
    ("travel", "is_ok"), [([-5, 5], True), ([0, 20], False), ([-20, 0], False)]
)
def test_a_shortened_rack_has_to_reach_through_its_travel(travel, is_ok):
    train = ep.pair(teeth=[18, 30], rack=True, width=6, travel=travel)
    short = ep.solid(train, "second").intersect(block(0, 0, 0, 100, 30, 100))
    assert ep.check(ep.with_part(train, "second", short)).ok == is_ok


def gearbox_of_two_speeds(**keys):
    states = {
        "low": {"join": [["in", "sun"]], "hold": "ring"},
        "high": {"join": [["in", "ring"]], "hold": "sun"},
    }
    shafts = {"sun": "sun", "ring": "ring", "carrier": "out"}
    sets = [{"sun": 18, "ring": 54, "planets": 3, "shafts": shafts}]
    return ep.train(module=1, width=6, sets=sets, input="in", output="out", states=states, **keys)


@pytest.mark.parametrize(("shaft", "is_ok"), [("out", True), ("ring", False)])
def test_shifting_takes_other_shafts_past_the_travel_of_the_output(shaft, is_ok):
    train = gearbox_of_two_speeds(travel=[-30, 30])
    train = ep.with_part(train, "lug", block(38, 0, 9, 8, 4, 2), shaft=shaft)
    train = ep.with_part(train, "post", post(38, 90, 4, 8, 12), shaft="frame")
    assert ep.check(train).ok == is_ok


@pytest.mark.thorough
def test_an_added_part_that_is_printed_in_place_keeps_the_least_gap():
    keys = {"helix": 25, "herringbone": True, "print": "fdm", "print_in_place": True}
    train = ep.planetary(sun=15, planet=15, planets=3, module=1.5, width=10, **keys)
    assert ep.check(ep.with_part(train, "knob", post(0, 0, 10, 10, 20), shaft="sun")).ok
    outside = ep.solid(train, "ring").BoundingBox().xlen
    sleeve = post(0, 0, 100, 0, 10).cut(post(0, 0, outside + 0.1, 0, 10))
    assert codes(ep.check(ep.with_part(train, "sleeve", sleeve, shaft="carrier"))) == {"least_gap"}
