"""Stiffness at the output, by virtual work: a spring adds its *give*, force times deflection, over
the square of the output's torque."""

from math import cos

import numpy as np

from epicycle.profiles import Pair

from ..catalog.bore_shapes import shape_of
from ..graph import Mesh
from ..hardware.links import BoltCircle, Hub, Link, OutputPins, Pin, Span
from .balance.loads import Flow, Load, Loads
from .balance.material_map import MaterialMap
from .balance.pins import SAMPLES, Path, disc_loads, paths, rider_loads, second_moment
from .play import at_output
from .standards import dynamics
from .standards.materials import FASTENER

ACROSS_FACE = 0.85
"""The ratio of the mesh stiffnesses c_γβ / c_γα."""


def single_stiffness(material_map: MaterialMap, mesh: Mesh, pair: Pair) -> float:
    """Return c', with C_R of the thinner web. Spokes count as a web of the same volume."""
    blank = 1.0
    for gear in material_map.train.mates(mesh):
        if web := material_map.web(gear):
            filled = web.bridges * web.width / (np.pi * (web.inner + web.outer)) or 1.0
            share, rim = filled * web.thickness / gear.width, gear.rim / gear.toothing.module
            blank = min(blank, dynamics.blank_factor(share, rim))
    return blank * dynamics.single_stiffness(pair, material_map.mates(mesh))


def mesh_strain_work(material_map: MaterialMap, flow: Flow, mesh: Mesh) -> float | None:
    """Return a mesh's force times deflection, by c_γα, N·mm. It is None where the stiffness is
    unknown, as in a ring of pins, more of which bear as the load grows."""
    virtual_pair = material_map.train.geometry(mesh).virtual_pair
    materials = material_map.mates(mesh)
    if not (
        virtual_pair and materials and not virtual_pair.pins and virtual_pair.pair.contact_ratio > 0
    ):
        return None
    pair = virtual_pair.pair
    single = single_stiffness(material_map, mesh, pair)
    stiffness = 1000 * dynamics.mesh_stiffness(single, float(pair.contact_ratio))
    force = (
        1000 * flow.torques[mesh][0] / (virtual_pair.arms[0] * cos(pair.pinion.transverse_angle))
    )
    return force**2 / (stiffness * virtual_pair.width)


def _shear_modulus(material_map: MaterialMap, part: str) -> float:
    material = material_map.material(part)
    return material.modulus / (2 * (1 + material.poisson))


def _path_strain_work(material_map: MaterialMap, pin: Pin, path: Path, force: float) -> float:
    """Return a pin's give, N·mm. A hole is a bed whose stiffness per mm of depth is its modulus."""
    length, area = pin.ends[1] - pin.ends[0], np.pi * pin.diameter**2 / 4
    rigidity = material_map.material(pin.part).modulus * second_moment(pin.diameter)
    give = np.mean(path.moments[:SAMPLES] ** 2) * length / rigidity
    give += force**2 * length / (2 * area * _shear_modulus(material_map, pin.part))
    for hold, across, moment in (end for end in path.ends if end.hold.depth):
        bed = material_map.material(hold.part).modulus * hold.depth
        give += (across**2 + 12 * (moment / hold.depth + across / 2 * bool(moment)) ** 2) / bed
    if posts := pin.posts:
        rigidity = material_map.material(posts.part).modulus * second_moment(
            posts.diameter, posts.bore
        )
        rigidity += FASTENER.modulus * second_moment(posts.screw)
        give += posts.per_pin * path.on_posts**2 * posts.height**3 / (12 * rigidity)
    return float(give)


def _pin_strain_work(material_map: MaterialMap, pin: Pin, loads: list[Load]) -> float:
    force = abs(sum(load.force for load in loads))
    return min(_path_strain_work(material_map, pin, path, force) for path in paths(pin, loads))


def _hub_strain_work(material_map: MaterialMap, hub: Hub, torque: float) -> float:
    modulus = min(material_map.material(part).modulus for part in (hub.part, hub.axle))
    if hub.screw and hub.goes_through:
        return (torque / (hub.section.bore + hub.thread)) ** 2 * 2 / (modulus * hub.thread)
    stiffnesses = []
    if face := shape_of(hub.section).driving_face:
        stiffnesses.append(modulus * hub.length * face.copies * face.lever**2)
    if hub.screw:  # a pin in its hole, pushed at the mouth
        stiffnesses.append(modulus * hub.thread / 4 * (hub.section.bore / 2) ** 2)
    return torque**2 / sum(stiffnesses) if stiffnesses else 0.0


def _link_strain_work(link: Link, loads: Loads) -> float:
    material_map = loads.material_map
    if isinstance(link, Span):
        rigidity = (
            _shear_modulus(material_map, link.part) * 2 * second_moment(link.diameter, link.bore)
        )
        return loads.torque(link.torque) ** 2 * abs(link.ends[1] - link.ends[0]) / rigidity
    if isinstance(link, Hub):
        return _hub_strain_work(material_map, link, loads.torque(link.torque))
    if isinstance(link, BoltCircle) and link.is_loose:  # screws clamp their faces
        beds = (material_map.material(hold.part).modulus * hold.depth for hold in link.holds)
        spread = sum(radius**2 for radius in link.radii)
        return loads.torque(link.torque) ** 2 / spread * sum(1 / bed for bed in beds)
    if isinstance(link, Pin):
        return _pin_strain_work(material_map, link, rider_loads(link, loads))
    if isinstance(link, OutputPins):
        # Half of the pins are loaded, by a sine whose square has the mean of a half.
        each = (
            _pin_strain_work(material_map, link.pin, [load]) for load in disc_loads(link, loads)
        )
        return link.sections / 4 * sum(each)
    return 0.0


def stiffness(ideal: Loads, output: str) -> float | None:
    """Return the stiffness at the output, N·m per arcminute (N/mm for a rack)."""
    material_map, train = ideal.material_map, ideal.material_map.train
    teeth = [mesh_strain_work(material_map, ideal.flow, mesh) for mesh in train.meshes]
    # Crowned teeth grow stiffer with the load, as more of their face bears.
    if None in teeth or any(gear.modifications.crowning for gear in train.distinct_gears):
        return None
    give = sum(each or 0.0 for each in teeth) / ACROSS_FACE
    give += sum(_link_strain_work(link, ideal) for link in material_map.links)
    torque = 1000 * abs(ideal.flow.ports[output])
    load = torque / (train.shafts[output].slide_radius or 1000)
    return load / at_output(train, output, give / torque) if give else None
