"""URDF, in which each geared joint mimics the input's."""

from math import atan2, hypot
from xml.etree.ElementTree import Element, SubElement

from epicycle.assemblies.model import Model
from epicycle.profiles.involute import Array

from .mechanism import RigidLink, color_of, links_of, mesh_names, numbers, xml_file

UNLIMITED = {"effort": "1e6", "velocity": "1e6"}
"""The limits that URDF demands of a joint with a range, set so that they never bind."""
LONGEST_SLIDE = (-1000.0, 1000.0)


def _origin(parent: Element, matrix: Array) -> None:
    level = hypot(matrix[0, 0], matrix[1, 0])
    roll, yaw = atan2(matrix[2, 1], matrix[2, 2]), atan2(matrix[1, 0], matrix[0, 0])
    if level < 1e-9:  # roll and yaw are then about one axis
        roll, yaw = 0.0, atan2(-matrix[0, 1], matrix[1, 1])
    angles = roll, atan2(-matrix[2, 0], level), yaw
    SubElement(parent, "origin", xyz=numbers(matrix[:3, 3] / 1000), rpy=numbers(angles))


def _link(robot: Element, link: RigidLink, meshes: dict[object, str]) -> None:
    element = SubElement(robot, "link", name=link.name)
    inertial = SubElement(element, "inertial")
    SubElement(inertial, "origin", xyz=numbers(link.mass.center_of_mass / 1000))
    SubElement(inertial, "mass", value=numbers([link.mass.mass]))
    entries = {
        f"i{'xyz'[a]}{'xyz'[b]}": link.mass.inertia[a, b] for a in range(3) for b in range(a, 3)
    }
    SubElement(inertial, "inertia", {key: numbers([value]) for key, value in entries.items()})
    for part in link.parts:
        visual = SubElement(element, "visual", name=part.name)
        _origin(visual, part.location)
        mesh = {"filename": f"meshes/{meshes[part.body]}.stl", "scale": "0.001 0.001 0.001"}
        SubElement(SubElement(visual, "geometry"), "mesh", mesh)
        SubElement(SubElement(visual, "material", name=part.role), "color", rgba=color_of(part))


def _joint(robot: Element, link: RigidLink, lead: str) -> None:
    """Add a link's joint. One joint can mimic only one other, so further inputs stand still."""
    share = link.coupling.get(lead)
    kind = "prismatic" if link.slides else "revolute" if link.limits else "continuous"
    joint = SubElement(robot, "joint", name=link.name, type=kind if share else "fixed")
    SubElement(joint, "parent", link=link.parent)
    SubElement(joint, "child", link=link.name)
    _origin(joint, link.origin)
    if not share:
        return
    SubElement(joint, "axis", xyz=link.axis)
    if kind != "continuous":
        lower, upper = (numbers([end]) for end in link.limits or LONGEST_SLIDE)
        SubElement(joint, "limit", UNLIMITED, lower=lower, upper=upper)
    if link.name != lead:
        SubElement(joint, "mimic", joint=lead, multiplier=numbers([share]), offset="0")


def urdf(model: Model) -> bytes:
    robot, links = Element("robot", name=model.train.name), links_of(model)
    free = [link.name for link in links if link.is_free]
    lead = next((name for name in (*model.train.states[0].inputs, *free) if name in free), "")
    meshes = mesh_names(model)
    for link in links:
        _link(robot, link, meshes)
    for link in links[1:]:
        _joint(robot, link, lead)
    return xml_file(robot)
