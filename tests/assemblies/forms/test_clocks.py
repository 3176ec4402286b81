"""Clock wheels, with pinions that have leaves or a lantern's pins."""

import numpy as np
import pytest
import shapely
from helpers import codes, errors_of, example, measured, play_in_space, posed_solids, with_shaft

import epicycle as ep
from epicycle.profiles.clock import wheel_tooth


def clock(teeth, form="cycloidal", **keys):
    return ep.pair(teeth=teeth, tooth_form=form, **{"module": 1, "width": 3} | keys)


def outline(train, name):
    """The outer loop of a part halfway up the face that both share, about its own axis."""
    solid = posed_solids(train)[name].translate((-train.shafts[name].position[0], 0, 0))
    loops = solid.slice(sum(train.face(train.meshes[0])) / 2).to_polygons()
    return shapely.union_all([shapely.Polygon(loop) for loop in loops])


def arc_in(shape, radius, teeth):
    return (shapely.Point(0, 0).buffer(radius, 2000).exterior & shape).length / teeth


@pytest.mark.parametrize(
    ("leaves", "ratio", "addendum", "radius"),
    [
        # BS 978 part 2, as tabled in github.com/kb1dds/planispheric-orrery.
        (6, 3, 1.259, 1.855),
        (6, 12, 1.328, 1.957),
        (7, 8, 1.399, 2.062),
        (8, 8, 1.475, 2.173),
        (10, 3, 1.523, 2.244),
        (12, 8, 1.721, 2.536),
        (16, 12, 1.940, 2.859),
    ],
)
def test_wheels_have_the_standards_addenda(leaves, ratio, addendum, radius):
    tooth = wheel_tooth(leaves * ratio, leaves)
    assert (tooth.addendum, tooth.ogive_radius) == pytest.approx((addendum, radius), abs=0.001)


@pytest.mark.parametrize(
    ("leaves", "wheel", "pinion", "thickness"),
    [(6, 1.315, 0.855, 1.05), (8, 1.475, 0.67, 1.05), (12, 1.721, 0.625, 1.25)],
)
def test_the_parts_have_the_standards_heights_and_radial_flanks(leaves, wheel, pinion, thickness):
    train = clock([8 * leaves, leaves], tolerance=0.0005)
    sizes = ("first", 8 * leaves, wheel, np.pi / 2), ("second", leaves, pinion, thickness)
    for name, teeth, addendum, arc in sizes:
        shape, radius = outline(train, name), teeth / 2
        tip = np.hypot(*shapely.get_coordinates(shape).T).max()
        assert tip - radius == pytest.approx(addendum, abs=0.002)
        for at in (radius - 0.01, radius - 0.9):
            assert arc_in(shape, at, teeth) * radius / at == pytest.approx(arc, abs=0.003)


@pytest.mark.parametrize(
    ("teeth", "form"), [([48, 6], "cycloidal"), ([30, 30], "cycloidal"), ([7, 42], "lantern")]
)
def test_a_pair_turns_nearly_evenly_with_the_play_that_it_states(teeth, form):
    train = clock(teeth, form, backlash=0.3, tolerance=0.002)
    poses = np.arange(8) * 360 / teeth[0] / 8
    runs = np.array([play_in_space(train, "first", "second", teeth[1] / 2, at) for at in poses])
    assert runs.sum(axis=1).min() == pytest.approx(0.3, abs=0.02)
    assert np.ptp(runs, axis=0).max() < 0.02 * np.pi
    assert ep.check(train).ok


def test_a_lantern_has_free_pins_between_two_shrouds():
    train = example("lantern")
    lantern, wheel = (posed_solids(train)[name] for name in ("second", "first"))
    low, high = wheel.bounding_box()[2::3]
    assert len(lantern.slice((low + high) / 2).decompose()) == 8 + 1
    assert len(lantern.decompose()) == 1
    for z in (low - 2, high + 2):
        assert len(lantern.slice(z).decompose()) == 1
    assert "push in from the side" in [step.action for step in ep.check(train).order.instructions]


@pytest.mark.thorough
def test_a_lantern_goes_into_a_frame():
    assert (
        codes(errors_of(clock([8, 60], "lantern", module=2, print="fdm", hardware=True))) == set()
    )


@pytest.mark.parametrize("form", ["cycloidal", "lantern"])
def test_half_a_tooth_out_is_found_by_measuring(form):
    train = clock([40, 8], form)
    turned = with_shaft(train, "second", phase=train.shafts["second"].phase + 180 / 8)
    assert "collision" in measured(turned)


def test_a_going_train_has_its_ratio_and_says_why_it_is_not_rated():
    train = example("clock_train", material="steel", torque=0.01)
    verdict = ep.check(train)
    assert (verdict.ok, 1 / train.ratio) == (True, 60)
    assert "no standard rates" in next(f for f in verdict if f.code == "not_rated").message


def test_an_idler_gives_all_three_the_teeth_that_drive_either_way():
    gears = [{"name": name, "teeth": z} for name, z in zip("abc", (12, 30, 48), strict=True)]
    train = ep.train(gears=gears, meshes=[["a", "b"], ["b", "c"]], tooth_form="cycloidal")
    tips = [gear.sizes()["tip_diameter"] - gear.teeth for gear in train.gears.values()]
    assert tips == pytest.approx([2 * 1.20, 2 * 1.27, 2 * 1.29])
    assert ep.check(train).ok


def test_a_center_distance_gives_the_module():
    train = ep.pair(teeth=[64, 8], tooth_form="cycloidal", center_distance=18)
    assert train.modules == {0.5}


@pytest.mark.parametrize(("distance", "fault"), [(35.3, "jam"), (37.6, "let go")])
def test_a_wrong_depthing_is_refused_with_the_last_that_works(distance, fault):
    (finding,) = (
        f for f in ep.check(clock([64, 8], center_distance=distance)) if f.severity == "error"
    )
    assert fault in finding.message
    assert "the last value that works" in finding.remedy


def test_stubs_that_cannot_drive_are_refused():
    assert codes(ep.check(clock([48, 6], addendum=0.15))) == {"contact_ratio"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"teeth": [5, 40]}, "fewer than 6"),
        ({"internal": True}, "second is a ring"),
        ({"tip_diameter": [10, 40]}, "more than the pitch diameter of second, 40 mm"),
        ({"helix": 10}, "clock teeth, which take none"),
        ({"tooth_form": ["cycloidal", "involute"]}, "do not mesh with involute"),
        ({"tooth_form": "involute", "ogive_radius": 2}, "ogive_radius is for"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(ep.InputError, match=message):
        ep.pair(**{"teeth": [8, 40], "tooth_form": "cycloidal"} | keys)


def test_a_lantern_that_stands_too_far_off_is_told_its_distance():
    train = ep.pair(teeth=[60, 8], module=1.5, tooth_form="lantern", center_distance=52.5)
    assert any("51 mm apart" in each.remedy for each in ep.check(train).findings)
