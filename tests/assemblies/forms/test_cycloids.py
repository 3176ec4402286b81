"""Cycloidal drives. The reference set has 20 pins of 6 mm on 80 mm, and an eccentricity of 1.5."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
import shapely.affinity
from helpers import (
    assembly_findings,
    codes,
    errors_of,
    example,
    gearbox,
    measured,
    parts,
    printed,
    section_of,
    shared_volume,
    slow_row,
    with_shaft,
)

import epicycle as ep
from epicycle.assemblies.analysis.standards.materials import MATERIALS
from epicycle.assemblies.analysis.standards.pin_contact import pin_contact
from epicycle.assemblies.checks.assembly.contacts import Contacts
from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.model import Model
from epicycle.profiles.cycloid import PinWheel

SET = {"planet": 19, "pin_circle": 80, "ring_pin": 6, "eccentricity": 1.5, "width": 6}
PINS = PinWheel(pins=20, radius=40, pin_radius=3, eccentricity=1.5)


def path_of(pins, count=20_000):
    """Of a pin's center, as the disc sees it roll: from the motion, and not from a formula."""
    orbit = np.linspace(0, 2 * np.pi * pins.lobes, count, endpoint=False)
    pin = pins.radius * np.exp(1j * np.pi / pins.pins) - pins.eccentricity * np.exp(1j * orbit)
    return pin * np.exp(1j * orbit / pins.lobes)


def test_the_reference_set():
    train = ep.cycloidal(**SET, backlash=0)
    disc = train.gears["planet_1"].sizes()
    assert train.ratio == -19
    assert (disc["tip_diameter"], disc["root_diameter"]) == (77, 71)
    assert PINS.sharpest_bend == printed("6.227")
    (mesh,) = (
        ep.analyze(ep.cycloidal(**SET, torque={"planet": 1}, friction=0)).states["default"].meshes
    )
    assert mesh.pin_force == printed("7.018")


@pytest.mark.parametrize(
    ("pins", "eccentricity"), [(20, 1.5), (20, 0.6), (6, 5), (6, 1), (41, 0.9)]
)
def test_the_sharpest_bend_is_that_of_the_sampled_path(pins, eccentricity):
    wheel = replace(PINS, pins=pins, eccentricity=eccentricity)
    steps = np.diff(path_of(wheel, 200_000))
    curvatures = np.angle(steps[1:] / steps[:-1]) / np.abs(steps[1:])
    assert wheel.sharpest_bend == pytest.approx(1 / curvatures.max(), rel=2e-3)


def test_the_solid_disc_stays_a_pin_and_its_gap_from_the_pins_path():
    path = path_of(PINS)
    swept = shapely.LinearRing(np.column_stack([path.real, path.imag]))
    disc = section_of(ep.solid(ep.cycloidal(**SET, backlash=0), "planet"), 3, 0.002)
    distances = shapely.distance(swept, shapely.points(disc.exterior.coords[::3]))
    assert distances == pytest.approx(3, abs=1.5e-3)


@pytest.mark.thorough
@pytest.mark.parametrize("rollers", [False, True])
def test_the_backlash_is_what_true_pins_leave_the_solid(rollers):
    train = ep.cycloidal(**SET, backlash=0.2, rollers=rollers)
    disc = shapely.affinity.translate(section_of(ep.solid(train, "planet"), 3, 0.001), 1.5)
    places = 40 * np.exp(1j * np.pi * (2 * np.arange(20) + 1) / 20)
    turns = np.linspace(0, 0.2, 201) / 40
    points = places * np.exp(1j * turns[:, None])
    is_free = (shapely.distance(disc, shapely.points(points.real, points.imag)) > 3).all(axis=1)
    assert 2 * 40 * turns[is_free].max() == pytest.approx(0.2, abs=0.008)
    assert ep.check(train).of_mesh(train.meshes[0]).backlash == pytest.approx((0.2, 0.2), abs=0.008)
    assert [shared_volume(train, angle) for angle in (7, 100)] == [0, 0]


def test_rollers_are_bought_and_stand_on_the_pin_circle():
    rollers = [part for part in parts(ep.cycloidal(**SET, rollers=True)) if part.bought]
    assert [part.name for part in rollers] == [f"ring_pin_{n}" for n in range(1, 21)]
    assert [np.hypot(*part.location[:2, 3]) for part in rollers] == pytest.approx([40] * 20)
    assert all("6 x 6 mm" in part.bought for part in rollers)


@pytest.mark.parametrize("rollers", [False, True])
def test_half_a_lobe_out_is_found_by_measuring(rollers):
    train = ep.cycloidal(**SET, rollers=rollers)
    assert measured(train) == set()
    turned = with_shaft(train, "planet_1", phase=train.shafts["planet_1"].phase + 180 / 19)
    assert "collision" in measured(turned)


@pytest.mark.parametrize(
    ("keys", "code", "remedy"),
    [
        ({"ring_pin": 11, "eccentricity": 1.8}, "undercut", "ring_pin"),
        ({"eccentricity": 2.5}, "undercut", "eccentricity"),
        ({"ring_pin": 13, "eccentricity": 0.5}, "closed_root", "ring_pin"),
        ({"eccentricity": 0.12, "print": "fdm"}, "contact_ratio", "eccentricity"),
        ({"ring_pin": 2.5, "rollers": True}, "support", "ring_pin"),
    ],
)
def test_what_cannot_work_is_refused_with_a_remedy(keys, code, remedy):
    verdict = ep.check(ep.cycloidal(**SET | keys))
    assert codes(verdict) == {code}
    assert f"leave out {remedy}" in verdict[0].remedy


@pytest.mark.parametrize(
    "keys", [{"ring": 22}, {"helix": 10}, {"module": 4}, {"addendum": 0.8}, {"crowning": 0.01}]
)
def test_keys_that_do_not_apply_are_named(keys):
    with pytest.raises(ep.InputError, match=next(iter(keys))):
        ep.cycloidal(**SET | keys)


@pytest.mark.parametrize("lobes", [3, 7, 29, 99])
@pytest.mark.parametrize("keys", [{}, {"rollers": True, "print": "fdm"}, {"ring_pin": 3}])
def test_open_sizes_work_and_are_resolved(lobes, keys):
    train = ep.cycloidal(planet=lobes, **keys, bed=500)
    assert codes(verdict := ep.check(train)) | codes(verdict, "warning") == set()
    assert {"pin_circle", "ring_pin", "eccentricity"} <= train.resolved_keys.keys()
    assert ep.cycloidal(**train.resolved_keys).gears == train.gears


def on_each_pin(pins, phase):
    """Where each stands, the direction in which it pushes the disc, and its lever."""
    places = pins.radius * np.exp(2j * np.pi * (np.arange(pins.pins) + phase) / pins.pins)
    toward = pins.eccentricity * pins.pins - places
    levers = (toward / np.abs(toward)).imag * pins.eccentricity * pins.lobes
    return places, toward, np.maximum(levers, 0)


def test_pull_and_loss_are_the_sums_over_the_pins():
    pulls, losses = [], []
    for phase in np.linspace(0, 1, 9)[:-1]:
        _, toward, levers = on_each_pin(PINS, phase)
        forces = levers / (levers**2).sum()  # for a unit torque
        total = (forces * toward / np.abs(toward)).sum()
        pulls.append(total.real / total.imag)
        losses.append((forces * (np.abs(toward) - 3)).sum() / 20)
    assert (PINS.pull, PINS.loss_factor) == pytest.approx(
        (np.mean(pulls), np.mean(losses)), rel=0.01
    )
    keys = SET | {"friction": 0.05, "torque": {"planet": 1}}
    (mesh,) = ep.analyze(ep.cycloidal(**keys)).states["default"].meshes
    assert mesh.efficiency == pytest.approx(1 - 0.05 * np.mean(losses), abs=1e-4)
    assert -mesh.force.radial / mesh.force.tangential == pytest.approx(np.mean(pulls), rel=0.01)


def test_play_leaves_the_load_to_few_pins():
    steel, loose = [MATERIALS["steel"]] * 2, replace(PINS, gap=0.075)
    assert pin_contact(PINS, 1000, 6, steel).force == pytest.approx(7.018, rel=0.02)
    # One pin, at the longest lever of 19 x 1.5 mm or a little beside it.
    assert pin_contact(loose, 1000, 6, steel).force == pytest.approx(1000 / 28.5, rel=0.03)
    assert pin_contact(loose, 1e9, 6, steel).force == pytest.approx(7.018e6, rel=0.03)


def test_contact_stress_is_that_of_hertz_on_the_drawn_flank():
    """Curvatures come from circles through three points of the outline."""
    stresses = []
    for phase in (np.arange(8) + 0.5) / 8:
        places, _, levers = on_each_pin(PINS, -phase)
        near = np.abs(np.angle(places))[:, None] + [-1e-3, 0, 1e-3]
        steps = np.diff(PINS.flank(near) @ (1, 1j))
        curvature = np.angle(steps[:, 1] / steps[:, 0]) / np.abs(steps[:, 0]) + 1 / 3
        forces = 1000 * levers / (levers**2).sum()
        stresses.append(189.8 * np.sqrt(forces / 6 * curvature).max())  # Z_E of steel
    keys = SET | {"backlash": 0, "material": "steel", "torque": {"planet": 1}, "friction": 0}
    nominal = {"application_factor": 1, "face_load_factor": 1}
    disc, ring = ep.analyze(ep.cycloidal(**keys, **nominal)).strength["default"].teeth
    assert (disc.contact_stress, ring.contact_stress) == pytest.approx(
        [max(stresses)] * 2, rel=2e-3
    )
    assert disc.root_stress is None


def test_a_steel_disc_is_limited_by_the_grooves_of_a_printed_ring():
    """The lever is the longest at which the drawn flank meets a pin."""
    lever = max(on_each_pin(PINS, -phase / 8)[2].max() for phase in range(8))
    materials = {"planet": "hardened_steel", "ring": "pla"}
    train = ep.cycloidal(**SET, rollers=True, material=materials, torque={"planet": 1}, friction=0)
    sheet = ep.analyze(train).datasheet
    force = MATERIALS["pla"].strength * SET["ring_pin"] * SET["width"] / 1.5
    assert (sheet.limits[0].part, sheet.limits[0].mode) == ("ring", "pressure under rollers")
    assert sheet.peak_torque == pytest.approx(force * lever / 1000, rel=0.01)


@pytest.mark.thorough
@pytest.mark.parametrize("rollers", [False, True])
def test_the_example_goes_together_and_is_rated(rollers):
    train = example("cycloidal_drive", rollers=rollers)
    verdict, sheet = ep.check(train), ep.analyze(train).datasheet
    assert codes(verdict) | codes(verdict, "warning") == set()
    assert (train.ratio, sheet.covers) == (-20, "gearbox")
    assert 0 < sheet.torque < sheet.peak_torque
    assert all(child.obj.isValid() for child in ep.assembly(train).children)


@pytest.mark.thorough
def test_rollers_that_nothing_shuts_in_are_found():
    train = example("cycloidal_drive")
    box = gearbox(train)
    opened = replace(box, parts=tuple(p for p in box.parts if p.name != "cover"), joints=())
    loose = [
        f for f in assembly_findings(Contacts(Scene(Model(train, opened)))) if f.code == "loose"
    ]
    assert "ring_pin" in loose[0].message


@pytest.mark.thorough
def test_the_search_sizes_one_for_its_load():
    (best,) = ep.search(ratio=-29, kind="cycloidal", torque=20, material="hardened_steel").results
    train = ep.cycloidal(**best.design)
    assert train.ratio == -29
    assert ep.check(train).ok
    assert 20 <= ep.analyze(train).datasheet.torque < 30


@pytest.mark.thorough
def test_a_disc_with_output_pins_is_left_without_its_count():
    verdict = ep.check(ep.cycloidal(planet=15, discs=2, print="fdm", engrave=True, hardware=True))
    assert verdict.ok
    assert ("planet",) in [finding.subjects for finding in verdict if finding.code == "misfit"]


CUSPS = {"planet": 23, "module": 1.5, "eccentricity": 0.75, "ring_pin": 1}


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        (CUSPS, "undercut"),
        slow_row((CUSPS | {"rollers": True, "discs": 2, "hardware": True}, "undercut")),
        ({"planet": 4, "pin_circle": 3, "ring_pin": 3, "backlash": 0}, "weak_tooth"),
    ],
)
def test_sizes_at_which_the_formulas_are_singular_are_refused(keys, code, tmp_path):
    train = ep.cycloidal(**keys)
    assert code in {error.code for error in errors_of(train)}
    assert ep.analyze(train).datasheet.torque is None
    assert "Refused" in ep.report(train, tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_chamfer_leaves_the_thin_wall_between_two_grooves():
    train = ep.cycloidal(planet=25, module=1, ring_pin=3, rollers=True, print="resin")
    assert ep.solid(train, "ring").isValid()


@pytest.mark.thorough
def test_a_roller_is_measured_where_the_chamfer_takes_its_groove_away():
    train = ep.cycloidal(planet=35, module=6, ring_pin=1.7, rollers=True, print="sls")
    plays = [each.backlash for each in ep.check(train).clearances if each.mesh]
    assert plays
    assert all(0 < least <= most < 10 for least, most in plays)
