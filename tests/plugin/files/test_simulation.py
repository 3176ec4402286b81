"""Simulators find in our models the ratio and the inertia that we state."""

import runpy

import numpy as np
import pytest
from helpers import EXAMPLES, example, need

import epicycle as ep
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.reports.data import check_data

pytestmark = pytest.mark.thorough

TRAINS = {
    "planetary": lambda: ep.planetary(sun=18, planet=27, width=4, material="pla"),
    "gearbox": lambda: example("nema17_5to1"),
    "wolfrom": lambda: ep.wolfrom(sun=11, planet=20, ring=[52, 55], width=4, material="pom"),
    "differential": lambda: ep.differential(
        side=16, planet=10, material="steel", input="carrier", output="left", hold="right"
    ),
    "worm": lambda: ep.worm(teeth=[2, 21], material="steel"),
}


def loaded(train, folder, name="model.xml"):
    need("mujoco")
    import mujoco

    ep.export(train, folder, "mjcf")
    model = mujoco.MjModel.from_xml_path(str(folder / "simulation" / name))
    model.opt.gravity[:] = 0
    return model, mujoco.MjData(model), mujoco.mj_step


def driven(train, folder, torques, name="model.xml", steps=400):
    model, data, step = loaded(train, folder, name)
    data.ctrl[:] = torques
    step(model, data, steps)
    return model, data


@pytest.mark.parametrize("name", TRAINS)
def test_mujoco_finds_our_ratio_inertia_and_mass(name, tmp_path):
    train = TRAINS[name]()
    sheet, state = ep.analyze(train).datasheet, train.states[0]
    model, data = driven(train, tmp_path, 50 * sheet.inertia)
    speed, output = (data.joint(each[0]).qvel[0] for each in (state.inputs, state.outputs))
    assert speed / output == pytest.approx(float(train.ratio), rel=1e-3)
    assert speed / data.time == pytest.approx(50, rel=0.01)
    assert model.body_mass.sum() == pytest.approx(sheet.mass, rel=1e-4)


def test_a_differential_with_two_inputs_turns_its_carrier_at_their_mean(tmp_path):
    _, data = driven(ep.differential(side=16, planet=10), tmp_path, [2e-5, -5e-6])
    left, right, carrier = (data.joint(name).qvel[0] for name in ("left", "right", "carrier"))
    assert abs(left - right) > 1
    assert carrier == pytest.approx((left + right) / 2, rel=1e-3)


@pytest.mark.parametrize("name", TRAINS)
def test_yourdfpy_poses_every_shaft_as_we_do(name, tmp_path):
    need("yourdfpy")
    import yourdfpy

    train = TRAINS[name]()
    ep.export(train, tmp_path, "urdf")
    robot = yourdfpy.URDF.load(str(tmp_path / "simulation/model.urdf"))
    assert (robot.validate(), robot.actuated_joint_names) == (True, [*train.states[0].inputs])
    sheet, energy, step = ep.analyze(train).datasheet, 0.0, 1e-5
    for shaft, matrix in placements(train, pose(train, 100)).items():
        robot.update_cfg([np.radians(100) + step])
        ahead = robot.get_transform(shaft)
        robot.update_cfg([np.radians(100)])
        own, inertial = robot.get_transform(shaft), robot.link_map[shaft].inertial
        assert own[:3] * (1, 1, 1, 1000) == pytest.approx(matrix[:3], abs=1e-6)
        spin = (own[:3, :3].T @ ahead[:3, :3])[(2, 0, 1), (1, 2, 0)] / step
        velocity = ((ahead - own) @ inertial.origin)[:3, 3] / step
        energy += spin @ inertial.inertia @ spin + inertial.mass * velocity @ velocity
    assert energy == pytest.approx(sheet.inertia, rel=5e-3)
    if not train.hardware:
        robot.update_cfg([0.0])
        box = ep.assembly(train).toCompound().BoundingBox()
        assert 1000 * robot.scene.extents == pytest.approx([box.xlen, box.ylen, box.zlen], abs=0.3)


def test_the_light_joint_has_the_reflected_inertia_friction_and_backlash(tmp_path):
    train = example("nema17_5to1", rotor_inertia=5e-6, torque=0.2)
    sheet = ep.analyze(train).datasheet
    model, data = driven(train, tmp_path, 0.2, "joint.xml", 100)
    assert (model.njnt, model.neq) == (2, 0)
    parts = check_data(ep.check(train))["parts"].values()
    masses, centers = zip(
        *((p["mass"], p["center_of_mass"]) for p in parts if p["mass"]), strict=True
    )
    assert model.body_subtreemass[0] == pytest.approx(sum(masses))
    assert 1000 * data.subtree_com[0][2] == pytest.approx(np.average(centers, 0, masses)[2])
    assert 60 * np.degrees(np.ptp(model.jnt_range[1])) == pytest.approx(sheet.lost_motion)
    expected = 0.2 * 5 * sheet.efficiency / ((sheet.inertia + 5e-6) * 5**2)
    assert data.qvel[0] / data.time == pytest.approx(expected, rel=0.02)


def test_the_elbow_runs_to_the_end_of_its_travel(tmp_path):
    elbow = runpy.run_path(str(EXAMPLES / "editor_elbow.py"), {"show_object": lambda *_, **__: 0})
    _, data = driven(elbow["elbow"], tmp_path, 0.002, steps=4000)
    carrier, sun = (np.degrees(data.joint(name).qpos[0]) for name in ("carrier", "sun"))
    assert (carrier, sun) == pytest.approx((90, 360), rel=0.01)


def test_a_shaft_with_no_parts_holds_its_couplings(tmp_path):
    sets = [{"sun": 18, "ring": 54, "shafts": {"sun": "sun", "ring": "ring", "carrier": "out"}}]
    states = {"low": {"join": [["in", "sun"]], "hold": "ring"}}
    train = ep.train(width=6, sets=sets, input="in", output="out", states=states)
    _, data = driven(train, tmp_path, 0.01, steps=50)
    assert data.joint("in").qpos[0] / data.joint("out").qpos[0] == pytest.approx(4, rel=2e-3)
