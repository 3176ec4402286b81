"""Each part is in equilibrium with the losses, and efficiency follows what rubs."""

import numpy as np
import pytest
from helpers import codes, example, printed

import epicycle as ep
from epicycle.assemblies.analysis.balance.material_map import MaterialMap
from epicycle.assemblies.analysis.balance.operation import Operation
from epicycle.assemblies.model import model_of


def state_of(train):
    return ep.analyze(train).states["default"]


def test_a_worm_thrusts_with_what_friction_leaves():
    """The textbook's forces on an inclined plane."""
    gears = [
        {"name": "worm", "teeth": 2, "form": "worm", "lead_angle": 7.765},
        {"name": "wheel", "teeth": 30},
    ]
    force = (
        state_of(ep.train(gears=gears, meshes=[["worm", "wheel"]], module=3, torque=10))
        .meshes[0]
        .force
    )
    lead, angle = np.radians([7.765, 20])
    normal = force.tangential / (np.cos(angle) * np.sin(lead) + 0.06 * np.cos(lead))
    assert [force.tangential, force.axial] == [printed("454.5"), printed("2251")]
    assert force.radial == pytest.approx(normal * np.sin(angle))


@pytest.mark.parametrize("name", ["planetary", "stepped", "double_planet", "eccentric"])
def test_the_pins_carry_the_carriers_torque_with_losses(name):
    state = state_of(example(name, friction=0.2))
    moments = sum(pin.moments["carrier"] for pin in state.pins.values())
    assert moments == pytest.approx(-state.torques_with_losses["carrier"])
    assert state.efficiency < 0.99


def test_a_stepped_planet_is_tilted_by_its_two_planes():
    train = ep.wolfrom(
        sun=18, planet=[24, 21], ring=[66, 63], friction=0, torque=1, width=10, gap=1
    )
    tangential, spread = 56_000 / 3 / 31.5, np.tan(np.radians(20))
    sun, ring = 1000 / 3 / 9, 55_000 / 3 / 33
    lower = complex(spread * (sun - ring), sun + ring)
    upper = complex(-spread * tangential, -tangential)
    pin = state_of(train).pins["planet_1"]
    assert pin.couple == pytest.approx(abs(upper - lower) * 5.5 / 1000)
    assert pin.load == pytest.approx(abs(upper + lower))


def test_a_helical_planet_is_tilted_by_its_thrusts_and_not_pushed():
    state = state_of(ep.planetary(sun=20, planet=25, helix=15, friction=0, torque=3))
    pin, diameter = state.pins["planet_1"], 25 / np.cos(np.radians(15))
    assert pin.thrust == pytest.approx(0, abs=1e-6)
    assert pin.couple == pytest.approx(state.meshes[0].force.axial * diameter / 1000)


def test_a_helix_thrusts_the_way_that_it_would_screw():
    """A right-handed pinion that drives is pushed where the right thumb points."""
    train = ep.pair(teeth=[20, 30], helix=20, torque=1)
    assert train.gears["first"].toothing.helix > 0
    loads = Operation(MaterialMap(model_of(train)), train.states[0]).loads
    assert loads.thrust("first") == pytest.approx(-loads.thrust("second"))
    assert loads.thrust("first") > 0


def test_the_output_pins_push_a_disc_back_onto_its_eccentric():
    train = example("hypocycloid_drive", friction=0, torque={"output": 4})
    (pins,) = Operation(MaterialMap(model_of(train)), train.states[0]).material_map.output_pins
    pin = state_of(train).pins["planet_1"]
    # Many pins, each loaded as the sine of its angle, of which half bear.
    sines = np.maximum(np.sin(np.linspace(0, 2 * np.pi, 3600, endpoint=False)), 0)
    push = 2000 / pins.radius * sines.sum() / (sines**2).sum()
    teeth = np.array(pin.tooth_forces["ring"])
    outward = np.array([*train.shafts["planet_1"].position, 0])
    outward /= np.linalg.norm(outward)
    assert teeth @ outward < 0
    assert pin.output_pins == pytest.approx(-push * outward, rel=0.02)  # they drag a little, too
    assert pin.force == pytest.approx(teeth + pin.output_pins)


def test_a_journal_takes_its_friction_circle_off_the_planet():
    """Planet on a pin of radius p: F_sun r = F_ring r + μ p (F_sun + F_ring). That drag
    holds the carrier back too."""
    hardware = {"pin_diameter": 6, "pins": "dowel"}
    keys = {"sun": 18, "planet": 18, "material": "pom", "lubricant": "dry", "friction": 0}
    circle = 0.2 * 3
    expected = (1 + (9 - circle) / (9 + circle)) * (18 - circle) / 36
    assert state_of(ep.planetary(hardware=hardware, **keys)).efficiency == pytest.approx(
        expected, abs=5e-4
    )


def test_ball_bearings_take_their_share_of_a_pair():
    train = ep.pair(teeth=[20, 20], material="steel", friction=0, bore=8, hardware=True)
    loss = 2 * 0.0015 * 4 / (10 * np.cos(np.radians(20)))
    assert 1 - state_of(train).efficiency == pytest.approx(loss, rel=0.01)


def test_a_rack_drags_on_its_rail():
    train = ep.pair(teeth=[20, 30], rack=True, material="pom", friction=0, hardware=True)
    assert state_of(train).efficiency == pytest.approx(1 - 0.09 * np.tan(np.radians(20)), abs=0.001)


def test_efficiency_follows_material_and_lubricant():
    def loss(**keys):
        return 1 - state_of(ep.planetary(sun=20, planet=22, **keys)).efficiency

    # VDI 2736-2, table 2.
    pom = [loss(material="pom", lubricant=each) for each in ("dry", "grease", "oil")]
    assert pom == pytest.approx([loss(friction=each) for each in (0.28, 0.09, 0.04)])
    assert loss(material="pla", print="fdm") == loss(print="fdm") > 4 * loss(material="steel")


@pytest.mark.thorough
def test_efficiency_against_measured_reducers():
    """No source gives its teeth, so these designs are only alike. docs/bench.md has them."""
    greased = {"lubricant": "grease", "hardware": True}
    on_pins = greased | {"hardware": {"pins": "printed"}}
    printed_set = state_of(ep.planetary(sun=9, planet=27, module=1.5, print="fdm", **on_pins))
    assert printed_set.efficiency_range[0] <= 0.795 <= printed_set.efficiency
    assert state_of(example("hypocycloid_drive", lubricant="grease")).efficiency_range[1] <= 0.9
    keys = {"planet": 118, "ring": 120, "discs": 2, "bearing": "6804", "material": "hardened_steel"}
    sliding, rolling = (state_of(ep.hypocycloid(**keys, **each)) for each in (on_pins, greased))
    assert sliding.efficiency <= 0.81 <= rolling.efficiency


def test_locking_is_judged_over_the_range_of_friction():
    def said(**keys):
        analysis = ep.analyze(ep.wolfrom(sun=12, planet=[24, 21], ring=[60, 57], **keys))
        return " ".join(f.message for f in analysis.findings if f.code == "self_locking")

    assert said(material="steel") == ""
    assert "depends on the friction" in said(material="pla")
    assert "is self-locking" in said(material="pla", friction=0.8)


@pytest.mark.thorough
def test_a_search_promises_back_driving_only_over_the_whole_range():
    found = ep.search(ratio=100, torque=3, material="pla", print="fdm", back_drive=True, count=2)
    assert found.results
    for result in found.results:
        sheet = ep.analyze(result.train()).datasheet
        assert sheet.back_efficiency_range[0] > 0
        assert result.efficiency == sheet.efficiency < 0.9
        assert sheet.torque >= 3


def test_a_reversed_flow_is_named_and_has_no_efficiency():
    keys = {"sun": 20, "planet": 22, "input": ["sun", "ring"], "output": "carrier", "torque": 10}
    analysis = ep.analyze(ep.planetary(speed={"sun": 1000, "ring": -320}, **keys))
    (finding,) = (each for each in analysis.findings if each.code == "reversed_flow")
    assert "the output carrier drives with 25.13 W" in finding.message
    assert analysis.datasheet.efficiency is None
    assert "reversed_flow" not in codes(
        ep.analyze(ep.planetary(speed={"sun": 1000, "ring": 320}, **keys)).findings, "warning"
    )
