"""Shaft features, print profiles, hardware, and the order of assembly."""

from itertools import combinations, product

import numpy as np
import pytest
import shapely
from helpers import codes, example, posed_solids, section_of

import epicycle as ep
from epicycle.assemblies.checks.order import take_apart
from epicycle.assemblies.checks.verdict import judge
from epicycle.assemblies.hardware.coupon import GAPS, coupon_parts
from epicycle.assemblies.hardware.inventory import parts
from epicycle.assemblies.parts.triangles import manifold
from epicycle.reports.data import bill_of_materials

thorough = pytest.mark.thorough


def bore_of(z=5, **keys):
    return shapely.Polygon(section_of(ep.solid(ep.gear(teeth=40, **keys)), z).interiors[0])


def outline(train, name, z):
    return shapely.Polygon(max(posed_solids(train)[name].slice(z).to_polygons(), key=len))


def test_bores_have_their_sizes():
    assert bore_of(bore=8, bore_shape="d", flat=7).bounds == pytest.approx((-4, -4, 3, 4), abs=2e-3)
    assert bore_of(bore=8, bore_shape="hex").area == pytest.approx(np.sqrt(3) / 2 * 64)
    assert bore_of(bore=8, print="fdm").bounds[2] == pytest.approx(4.1, abs=2e-3)


@pytest.mark.parametrize(
    ("shaft", "width", "depth"), [(8, 2, 1.0), (10, 3, 1.4), (14, 5, 2.3), (25, 8, 3.3)]
)
def test_keyways_follow_din_6885(shaft, width, depth):
    slot = bore_of(bore=shaft, bore_shape="keyed") & shapely.box(shaft / 2 + 0.1, -20, 30, 20)
    assert slot.bounds[1:] == pytest.approx((-width / 2, shaft / 2 + depth, width / 2))


def test_bearing_seats_hold_the_outer_race_at_each_end():
    assert [2 * bore_of(z, bearing="625", width=12).bounds[2] for z in (2, 6, 10)] == pytest.approx(
        [16, 13.25, 16], abs=3e-3
    )


def test_a_set_screw_hole_goes_through_one_wall_of_the_hub():
    keys = {"teeth": 30, "bore": 6, "hub": 14, "hub_length": 8}
    plain, drilled = (ep.solid(ep.gear(set_screw=screw, **keys)) for screw in (None, "M4"))
    assert drilled.isValid()
    assert drilled.BoundingBox().zlen == pytest.approx(18, abs=1e-3)
    assert plain.Volume(1e-6) - drilled.Volume(1e-6) == pytest.approx(np.pi * 1.65**2 * 4, rel=0.03)


def test_thin_walls_thin_tips_and_overhangs_are_warnings():
    warned = [
        codes(ep.check(ep.gear(teeth=20, **keys)), "warning")
        for keys in (
            {"bore": 16.5},
            {"module": 0.5, "print": "fdm", "root_clearance": 0.1},
            {"helix": 48, "print": "fdm"},
            {"print": "fdm"},
        )
    ]
    assert warned == [{"thin_wall"}, {"thin_tip"}, {"overhang"}, set()]


def test_the_first_layers_are_relieved_and_the_ends_chamfered():
    train = ep.gear(teeth=20, print="fdm", relief=0.2, chamfer=0.1)
    bed, middle, top = (outline(train, "gear", z) for z in (1e-4, 5, 10 - 1e-4))
    assert [middle.exterior.distance(end.exterior) for end in (bed, top)] == pytest.approx(
        [0.2, 0.1], abs=0.01
    )
    assert middle.contains(bed)


def test_a_profile_deepens_the_root_and_each_value_can_be_overridden():
    train = ep.pair(teeth=[30, 40], module=0.8, print="fdm", backlash=0.11)
    pair = train.pair(train.meshes[0])
    assert (*pair.root_clearances, pair.backlash) == pytest.approx((0.3, 0.3, 0.11))


def test_print_in_place_keeps_its_least_gap_everywhere_and_refuses_less():
    train = example("gear_bearing", least_gap=0.25, width=6)
    gap = min(a.min_gap(b, 1) for a, b in combinations(posed_solids(train).values(), 2))
    (finding,) = (f for f in ep.check(train) if f.code == "least_gap")
    assert 0.25 <= gap == pytest.approx(finding.value)
    assert gap < 0.3
    assert codes(ep.check(example("gear_bearing", backlash=0.3, width=6))) == {"least_gap"}


def test_herringbone_in_a_whole_ring_is_said_to_be_captive_and_a_split_ring_frees_it():
    keys = {"sun": 15, "planet": 15, "helix": 30, "herringbone": True, "width": 8}
    whole, split = ep.planetary(**keys), ep.planetary(split_ring=True, **keys)
    (finding,) = (f for f in ep.check(whole) if f.code == "assembly")
    assert "split_ring" in finding.remedy
    assert "print_in_place" in finding.remedy
    assert set(take_apart(whole).stuck) == set(finding.subjects)
    steps = dict(ep.check(split).order.steps)
    assert (steps["ring_lower"], steps["ring_upper"]) == (
        "screw in from below",
        "screw in from above",
    )
    assert sum("dowel" in name for name in steps) == 3


def test_helical_stepped_planets_get_an_order_with_the_ring_after_them():
    steps = [
        step.part
        for step in ep.check(
            ep.stepped(sun=15, planet=[28, 14], ring=57, helix=20, width=6)
        ).order.steps
    ]
    assert steps[-1] == "ring"


@pytest.mark.parametrize(
    "name",
    [
        "nema17_5to1",
        *(
            pytest.param(name, marks=thorough)
            for name in (
                "two_stage_25to1",
                "robot_joint",
                "cycloidal_drive",
                "printed_differential",
            )
        ),
    ],
)
def test_example_gearboxes_go_together_and_turn(name):
    verdict = ep.check(train := example(name))
    assert not codes(verdict) | codes(verdict, "warning")
    assert {step.part for step in verdict.order.steps} == {part.name for part in parts(train)} - {
        "motor_shaft"
    }
    # Chords of parts that are meant to touch overlap by a sliver.
    for angle in (0, 517, 1400):
        for one, other in combinations(posed_solids(train, angle).values(), 2):
            assert 2 * (one ^ other).volume() <= train.tolerance * (one ^ other).surface_area()


@pytest.mark.parametrize(
    ("pins", "plates", "style"),
    [
        pytest.param(
            *case,
            marks=[] if case in (("printed", 1, "shaft"), ("bolt", 2, "flange")) else [thorough],
        )
        for case in product(("printed", "dowel", "bolt"), (1, 2), ("shaft", "flange"))
    ],
)
def test_every_carrier_and_output_builds(pins, plates, style):
    train = ep.planetary(
        sun=15,
        planet=21,
        stages=2 if style == "shaft" else 1,
        width=6,
        hardware={"pins": pins, "plates": plates, "output_style": style},
    )
    assert ep.check(train).ok
    assert all(
        solid.isValid()
        for solid in {id(child.obj): child.obj for child in ep.assembly(train).children}.values()
    )


def test_pins_stand_at_the_solved_angles():
    train = ep.planetary(sun=16, planet=16, hardware={"plates": 1, "pin_diameter": 5})
    pins = posed_solids(train)["carrier"].slice(5).decompose()
    centers = [complex(*np.reshape(pin.bounds(), (2, 2)).mean(axis=0)) for pin in pins]
    assert sorted(np.degrees(np.angle(centers)).round(2) % 360) == pytest.approx(
        [0, 118.125, 241.875], abs=0.02
    )


@pytest.mark.parametrize(
    ("motor", "pattern", "pilot"), [("nema14", 26, 22), ("nema17", 31, 22), ("nema23", 47.14, 38.1)]
)
def test_the_motor_plate_fits_its_motor(motor, pattern, pilot):
    plate = posed_solids(ep.planetary(sun=18, planet=18, hardware={"motor": motor}))["motor_plate"]
    holes = [
        shapely.Polygon(loop) for loop in plate.slice(plate.bounding_box()[2] + 0.5).to_polygons()
    ]
    assert (
        sum(np.allclose(np.abs(hole.centroid.coords[0]), pattern / 2, atol=1e-3) for hole in holes)
        == 4
    )
    assert any(hole.bounds[2] == pytest.approx(pilot / 2 + 0.1) for hole in holes)


@pytest.mark.parametrize("name", ["double_planet", "ravigneaux", "eccentric", "simpson", "prius"])
def test_other_families_get_a_carrier(name):
    train = example(name, hardware=True, width=4)
    assert ep.check(train).ok
    assert any(part.role == "carrier" for part in parts(train))


@pytest.mark.parametrize(
    "keys",
    [
        {"module": 3, "hardware": {"motor": "nema23"}},
        {"module": 1.5, "hardware": {"pins": "bolt"}},
        {"hardware": {"motor_shaft_length": 12}},
        {"module": 2.5, "hardware": True},
    ],
)
def test_the_motor_shaft_reaches_well_into_the_sun(keys):
    train = ep.planetary(sun=15, planet=21, print="fdm", **keys)
    solids = posed_solids(train)
    assert ep.check(train).ok
    assert solids["motor_shaft"].bounding_box()[5] - solids["sun"].bounding_box()[2] > 6


@pytest.mark.parametrize(
    "keys",
    [
        {"bore": {"planet": 10}, "hardware": {"pin_diameter": 4}},
        {"bearing": {"planet": "625"}, "hardware": {"pin_diameter": 3}},
        {"bore": {"sun": 8}, "hardware": True},
        {"bore": {"sun": 3}, "hardware": True},
        {"hardware": {"motor_shaft_length": 5}},
    ],
)
def test_holes_that_do_not_fit_their_shafts_are_refused(keys):
    assert codes(judge(ep.planetary(sun=15, planet=21, **keys))) == {"misfit"}


def test_an_eccentric_with_no_room_for_its_neck_is_a_finding():
    train = ep.hypocycloid(planet=32, ring=35, discs=2, bore=2, hardware=True)
    assert "thin_wall" in codes(judge(train))


def test_without_a_motor_the_sun_still_has_a_bore():
    train = ep.planetary(sun=18, planet=18, hardware={"motor": "none", "motor_shaft": 8})
    assert ep.check(train).ok
    assert section_of(ep.solid(train, "sun"), 5).interiors[0].bounds[0] == pytest.approx(
        -4, abs=2e-3
    )


def test_a_part_that_would_start_in_the_air_cannot_be_printed_in_place():
    assert codes(ep.check(example("wolfrom", print_in_place=True))) == {"overhang"}


@pytest.mark.parametrize("name", ["pair", "rack_and_pinion", "chain", "reverted"])
def test_fixed_axes_get_plates_and_an_axle_that_fills_each_bore(name):
    train = example(name, hardware=True, print="fdm")
    solids = posed_solids(train)
    assert ep.check(train).ok
    for part in (part for part in parts(train) if part.wheels and not train.slides(part.shaft)):
        assert solids[part.name].min_gap(solids[f"{part.shaft}_axle"], 1) == pytest.approx(
            0.1, abs=0.03
        )


def test_the_bill_counts_what_to_make_and_what_to_buy():
    bill = {
        row.item: (row.quantity, row.source) for row in bill_of_materials(example("nema17_5to1"))
    }
    assert bill["planet"] == (3, "make")
    assert bill["ball bearing 608 (8 x 22 x 7 mm)"] == (1, "buy")
    assert bill["socket head screw M3 x 8 mm"] == bill["hex nut M3"] == (4, "buy")


def test_the_coupon_has_its_graded_gaps():
    plate, *pegs = (manifold(part.body, 0.002) for part in coupon_parts())
    assert [plate.min_gap(peg, 1) for peg in pegs] == pytest.approx(GAPS, abs=0.003)
