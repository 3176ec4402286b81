"""What inspected parts overlap as they stand, and what they run into as they turn."""

from math import asin, degrees

import cadquery as cq
import pytest
from helpers import codes, example

import epicycle as ep

pytestmark = pytest.mark.thorough

PLANETS = [(18, 0), (-9, 15.588), (-9, -15.588)]


def inspected(**parts):
    whole = ep.assembly(ep.planetary(sun=18, planet=18, width=4, bore={"planet": 5.2}))
    for name, shape in parts.items():
        whole.add(shape, name=name)
    return ep.inspect(whole)


def post(x, y, bottom=0, top=9, radius=2):
    return cq.Solid.makeCylinder(radius, top - bottom, (x, y, bottom))


def arm():
    plate = post(0, 0, 5, 8, 23).fuse(cq.Solid.makeBox(70, 10, 3, (0, -5, 5)))
    return plate.fuse(*(post(x, y, 0, 5, 2.5) for x, y in PLANETS)).clean()


def faults(found):
    return [finding for finding in found.findings if finding.severity == "error"]


def test_an_arm_on_the_carrier_runs_into_a_post():
    (fault,) = faults(inspected(arm=arm(), post=post(0, 60)))
    assert (fault.subjects, fault.code) == (("arm", "post"), "collision")
    assert fault.value == pytest.approx(90 - degrees(asin(7 / 60)), abs=0.3)


def test_the_verdict_names_what_was_not_tested_in_motion():
    found = inspected(arm=arm(), post=post(0, 80))
    assert (found.ok, found.standing) == (True, ("post",))
    assert found.outcome.endswith("1 other part not tested in motion")


def test_parts_without_teeth_that_overlap_are_found():
    (fault,) = faults(inspected(arm=arm(), post=post(60, 0, radius=4.6)))
    assert "199.4 mm³" in fault.message or "199.3 mm³" in fault.message  # π 4.6² 3


def test_a_post_in_the_planets_orbit_is_found():
    between = post(9, 15.588, -3, 3)
    orbit, pins = faults(inspected(arm=arm(), post=between))
    assert ("post stands in the orbit" in orbit.message, pins.subjects) == (True, ("arm", "post"))
    assert codes(inspected(post=between).findings, "warning") == {"collision"}


@pytest.mark.parametrize("name", ["nema17_5to1", "two_stage_25to1", "robot_joint"])
def test_our_own_gearboxes_run_into_nothing(name):
    found = ep.inspect(ep.assembly(example(name)))
    assert faults(found) == []
    assert not any("carrier" in part for part in found.standing)
