"""MJCF for MuJoCo: the whole train, and one joint that stands for it in a robot."""

from collections.abc import Mapping
from math import radians
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from epicycle.assemblies.analysis.analyze import analyze
from epicycle.assemblies.analysis.mass_properties import MassProperties
from epicycle.assemblies.graph import FRAME
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.assemblies.model import Model
from epicycle.profiles.involute import Array

from .mechanism import RigidLink, color_of, links_of, mesh_names, numbers, with_materials, xml_file

TIMESTEP = 0.0005
STIFF = {"solref": f"{2 * TIMESTEP} 1", "solimp": "0.9999 0.9999 0.001"}
"""The stiffest constraint that MuJoCo keeps stable at this time step."""


def _placed(matrix: Array) -> dict[str, str]:
    return {"pos": numbers(matrix[:3, 3] / 1000), "xyaxes": numbers(matrix[:3, :2].T.ravel())}


def _document(model: Model, links: list[RigidLink]) -> tuple[Element, Mapping[str, Element]]:
    """Return a document with a body for each link and no joints, and the bodies by name."""
    root, meshes = Element("mujoco", model=model.train.name), mesh_names(model)
    SubElement(root, "compiler", angle="radian", meshdir="meshes")
    SubElement(root, "option", timestep=str(TIMESTEP))
    assets = SubElement(root, "asset")
    for name in sorted({meshes[part.body] for link in links for part in link.parts}):
        SubElement(assets, "mesh", name=name, file=f"{name}.stl", scale="0.001 0.001 0.001")
    bodies = {"": SubElement(root, "worldbody")}
    for link in links:
        name = f"{link.name}_" if link.name == "world" else link.name  # MuJoCo has taken that
        body = bodies[link.name] = SubElement(
            bodies[link.parent], "body", _placed(link.origin), name=name
        )
        mass, center, inertia = link.mass
        full = numbers([*np.diag(inertia), inertia[0, 1], inertia[0, 2], inertia[1, 2]])
        SubElement(
            body, "inertial", pos=numbers(center / 1000), mass=numbers([mass]), fullinertia=full
        )
        # MuJoCo would collide their convex hulls, and the couplings already do the teeth's work.
        for part in link.parts:
            look = {
                "mesh": meshes[part.body],
                "rgba": color_of(part),
                "contype": "0",
                "conaffinity": "0",
            }
            SubElement(body, "geom", _placed(part.location) | look, name=part.name, type="mesh")
    return root, bodies


def _joint(body: Element, link: RigidLink, **more: str) -> None:
    kind = "slide" if link.slides else "hinge"
    limits = {"range": numbers(link.limits), "solreflimit": STIFF["solref"]} if link.limits else {}
    SubElement(body, "joint", limits | more, name=link.name, type=kind, axis=link.axis)


def _rotor(model: Model) -> float:
    return float(model.train.given_keys.get("rotor_inertia", 0.0))


def mjcf(model: Model) -> bytes:
    """Return the whole train, with a motor on each input. It has no friction and no backlash."""
    links, inputs = links_of(model), model.train.states[0].inputs
    root, bodies = _document(model, links)
    tendons, equalities, motors = (
        SubElement(root, tag) for tag in ("tendon", "equality", "actuator")
    )
    for link in (link for link in links if link.coupling):
        rotor = _rotor(model) if link.name in inputs[:1] and not link.slides else 0.0
        _joint(bodies[link.name], link, armature=numbers([rotor]))
        if link.name in inputs:
            SubElement(motors, "motor", name=link.name, joint=link.name)
        if not link.is_free:
            tendon = SubElement(tendons, "fixed", name=link.name)
            for name, share in {**link.coupling, link.name: -1.0}.items():
                SubElement(tendon, "joint", joint=name, coef=numbers([share]))
            SubElement(equalities, "tendon", STIFF, name=link.name, tendon1=link.name)
    return xml_file(root)


def _with_the_rest(
    model: Model, links: Mapping[str, RigidLink], shown: list[RigidLink]
) -> RigidLink:
    """Return the frame's link with the mass of all that are not shown, as they stand at rest."""
    frames, moments = placements(model.train, pose(model.train)), links[FRAME].mass.moments
    for name in sorted(links.keys() - {link.name for link in shown}):
        moments += frames[name] @ links[name].mass.moments @ frames[name].T
    return links[FRAME]._replace(mass=MassProperties.of(moments))


def light_joint(model: Model) -> bytes | None:
    """Return the output alone on its hinge, with the reflected inertia, the friction at the stated
    load, and the backlash. Return None for a train with no single ratio, or with an output that
    orbits."""
    train, ratio = model.train, model.train.ratio
    links = {link.name: link for link in links_of(model)}
    if ratio is None or links[train.states[0].outputs[0]].parent != FRAME:
        return None
    state = train.states[0]
    sheet = analyze(with_materials(model), only=state.name).datasheet
    output = links[state.outputs[0]]
    standing = [link for link in links.values() if not link.coupling and link.parent in ("", FRAME)]
    shown = [*standing, output]
    root, bodies = _document(model, [_with_the_rest(model, links, shown), *shown[1:]])
    mass, center, inertia = output.mass
    own = inertia[2, 2] + mass * sum((center[:2] / 1000) ** 2)
    reflected = ((sheet.inertia or 0.0) + _rotor(model)) * float(ratio) ** 2 - own
    efficiency = sheet.efficiency or 1.0
    load = _stated_load(model, efficiency) or sheet.torque or 0.0
    friction = load * (1 / efficiency - 1)
    _joint(
        bodies[output.name],
        output,
        armature=numbers([max(reflected, 0.0)]),
        frictionloss=numbers([friction]),
    )
    if play := radians((sheet.lost_motion or 0.0) / 60) / 2:
        slack = output._replace(name=f"{output.name}_backlash", limits=(-play, play))
        _joint(bodies[output.name], slack, solimplimit=STIFF["solimp"])
    motor = {"name": state.inputs[0], "joint": output.name, "gear": numbers([float(ratio)])}
    SubElement(SubElement(root, "actuator"), "motor", motor)
    return xml_file(root)


def _stated_load(model: Model, efficiency: float) -> float:
    """Return the output's torque if the design gives one at either end, N·m; else zero."""
    state, ratio = model.train.states[0], abs(float(model.train.ratio or 0))
    driven = abs(state.torques.get(state.inputs[0], 0.0)) * ratio * efficiency
    return abs(state.torques.get(state.outputs[0], 0.0)) or driven
