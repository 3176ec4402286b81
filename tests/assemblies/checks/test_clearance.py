"""The measured check has to fail when a train is sabotaged, with no help from the formulas."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import STYLES, codes, example, parts, shared_volume, with_gear, with_shaft

import epicycle as ep
from epicycle.assemblies.checks.measuring import slicing
from epicycle.assemblies.checks.measuring.clearance import clearance_findings, measure
from epicycle.assemblies.checks.measuring.rolling import envelope
from epicycle.assemblies.model import model_of
from epicycle.assemblies.parts.triangles import triangles


def measured(train):
    return {
        (str(f.code), *sorted(f.subjects))
        for f in clearance_findings(model_of(train), measure(model_of(train)))
        if f.severity == "error"
    }


@pytest.fixture(params=STYLES)
def train(request):
    return ep.planetary(sun=18, planet=18, width=6, **STYLES[request.param])


def test_a_sound_set_is_clear_and_every_pair_is_measured(train):
    results = measure(model_of(train))
    assert not measured(train)
    assert len({frozenset(result.parts) for result in results}) == 10
    for result in (result for result in results if result.mesh):
        assert result.backlash == pytest.approx((0.05, 0.05), abs=0.01)
        assert result.gap == pytest.approx(0.025 * np.cos(np.radians(21)), abs=0.005)


def test_a_planet_half_a_tooth_out_collides(train):
    broken = with_shaft(train, "planet_2", phase=train.shafts["planet_2"].phase + 10)
    assert measured(broken) == {("collision", "planet_2", "sun"), ("collision", "planet_2", "ring")}
    assert codes(ep.check(broken)) == {"out_of_phase"}


def test_a_planet_is_clear_within_its_play_and_in_contact_past_it(train):
    degrees_per_mm = np.degrees(1 / train.gears["planet_1"].toothing.pitch_radius)
    for side in (1, -1):
        within, past = (
            with_shaft(
                train, "planet_1", phase=train.shafts["planet_1"].phase + side * mm * degrees_per_mm
            )
            for mm in (0.018, 0.033)
        )
        assert not measured(within)
        assert len(measured(past)) == 2


def test_a_ring_tip_too_long_collides(train):
    ring = train.gears["ring"].toothing
    assert ("collision", "planet_1", "ring") in measured(
        with_gear(train, "ring", toothing=ring.with_tip(ring.tip_radius - 0.42))
    )


def test_a_set_that_is_clear_at_rest_and_jams_in_motion_is_caught():
    train = ep.pair(teeth=[30, 36], internal=True, shift=[0, 0], tip_diameter={"second": 34.5})
    volumes = [shared_volume(train, angle) for angle in np.linspace(0, 12, 12, endpoint=False)]
    assert min(volumes) == 0 < max(volumes)
    resting = replace(
        train,
        shafts={
            n: replace(s, phase=s.phase + np.argmin(volumes) * 30 / train.gears[n].teeth)
            for n, s in train.shafts.items()
        },
    )
    assert measured(resting) == {("collision", "first", "second")}
    assert "trochoid_interference" in codes(ep.check(train))


def test_a_part_buried_in_another_collides():
    train = ep.pair(teeth=[10, 60], width=[4, 10])
    buried = replace(
        with_gear(with_shaft(train, "second", position=(3.0, 0.0)), "first", spans=((3.0, 7.0),)),
        meshes=(),
    )
    assert measured(buried) == {("collision", "first", "second")}
    assert measured(replace(buried, meshes=train.meshes)) >= {("collision", "first", "second")}


@pytest.mark.parametrize("farther", [1.2, 3.0])
def test_gears_too_far_apart_lose_contact(farther):
    train = with_shaft(ep.pair(teeth=[20, 30]), "second", position=(25 + farther, 0.0))
    assert measured(train) == {("lost_contact", "first", "second")}


def test_a_herringbone_too_slight_to_twist_is_still_sliced():
    assert not measured(ep.pair(teeth=[20, 30], helix=1e-30, herringbone=True))


def test_the_wrong_hand_collides():
    train = ep.pair(teeth=[20, 30], helix=10)
    assert measured(
        with_gear(train, "second", toothing=replace(train.gears["second"].toothing, helix=10))
    ) == {("collision", "first", "second")}


def test_a_sun_that_hits_the_step_it_should_pass_collides():
    train = ep.stepped(sun=24, planet=[15, 24], ring=63, planets=3, width=6)
    assert not measured(train)
    assert ("collision", "planet_1", "sun") in measured(
        with_gear(train, "sun", spans=((0.0, 9.0),))
    )


def test_hardware_is_checked_through_a_whole_turn_of_the_carrier():
    """A dowel in the planets' path, where no planet stands at rest."""
    from epicycle.assemblies.checks.measuring.passing import PassingGauge
    from epicycle.assemblies.checks.measuring.scene import Scene
    from epicycle.assemblies.parts.bought import at_height, pin

    scene = Scene(model_of(ep.planetary(sun=18, planet=18)))
    planet = next(part for part in scene.parts if part.name == "planet_1")
    for bottom, clear in ((9.0, False), (10.4, True)):
        (dowel,) = pin(2, 4).placed("pin", "ring", at_height(bottom, [(-18.0, 0.0)]))
        scene.matrices[dowel] = dowel.location
        gap = PassingGauge(scene).gap(planet, dowel, [])
        assert gap == pytest.approx(0.4, abs=1e-3) if clear else gap < 0


def test_one_fat_tooth_shows_in_the_envelope():
    train = ep.gear(teeth=30)
    segments = slicing.slice_at(parts(train)[0].body, train.tolerance, 5.0)
    points = segments[..., 0] + 1j * segments[..., 1]
    points = points * np.exp(
        0.004j * (abs(np.angle(points * np.exp(-1j * np.radians(120)))) < np.radians(5.9))
    )
    even, fat = (
        envelope(s, 30, train.tolerance, internal=False)
        for s in (segments, np.stack([points.real, points.imag], -1))
    )
    assert np.median(fat.high - fat.low - even.high + even.low) == pytest.approx(0.004, abs=1e-5)


def test_an_open_or_inverted_mesh_is_no_solid():
    train = ep.gear(teeth=12)
    whole = triangles(parts(train)[0].body, train.tolerance)
    assert [
        replace(whole, faces=faces).is_solid
        for faces in (whole.faces, whole.faces[1:], whole.faces[:, ::-1])
    ] == [True, False, False]


def test_bevel_gears_are_tested_from_both_sides():
    train = example("bevel_pair", module=1, width=5, bore=0)
    (result,) = (result for result in measure(model_of(train)) if result.mesh)
    assert result.backlash == pytest.approx((0.05, 0.05), abs=0.01)
    assert measured(with_shaft(train, "second", phase=train.shafts["second"].phase + 0.2)) == {
        ("collision", "first", "second")
    }
    assert measured(with_shaft(train, "second", position=(1.0, 0.0))) == {
        ("lost_contact", "first", "second")
    }
