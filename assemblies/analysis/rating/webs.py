"""What the web or the spokes of a lightened gear carry, by plain statics."""

from collections.abc import Iterator
from math import hypot, pi, sqrt

from ...graph import MountedGear
from ...parts.body import Web
from .limits import LoadLimit, ratio
from .links import LinkRater

NOTCH = 1.5
"""The stress concentration factor at the foot of a spoke, or beside a hole."""


def _stress(web: Web, torque: float, leaning: float) -> float:
    """Return the stress in MPa from a torque and a thrust's moment about the hub's edge, in N·mm.
    Two spokes or bridges take that thrust; of a whole web, a strip as wide as its hub."""
    strip, middle = 2 * (web.width or web.inner), (web.inner + web.outer) / 2
    dished = leaning / (strip * web.thickness**2 / 6)
    if not web.bridges:
        return hypot(dished, sqrt(3) * torque / (2 * pi * web.inner**2 * web.thickness))
    if not web.is_spoked:
        sheared = sqrt(3) * torque / (middle * web.bridges * web.width * web.thickness)
        return NOTCH * hypot(dished, sheared)
    moment = torque / (web.bridges * web.outer) * (web.outer - web.inner)
    return NOTCH * (dished + moment / (web.thickness * web.width**2 / 6))


def _loads(rater: LinkRater, gear: MountedGear, web: Web) -> tuple[float, float]:
    """Return the largest torque (of one mesh, or all) and thrust moment on a gear's rim, N·mm."""
    meshes = [mesh for mesh in rater.service.train.meshes if gear.name in mesh.gears]
    torques = [1000 * rater.service.flow.torques[m][m.gears.index(gear.name)] for m in meshes]
    own = [load for load in rater.loads.on[gear.shaft] if load.source in meshes]
    thrust = max((abs(load.thrust) for load in own), default=0.0)
    arm = float(gear.toothing.pitch_radius) - web.inner
    return max(map(abs, (sum(torques), *torques))), thrust * arm


def web_limits(rater: LinkRater) -> Iterator[LoadLimit]:
    material_map = rater.material_map
    for gear in rater.service.train.distinct_gears:
        if web := material_map.web(gear):
            part = material_map.parts_with(gear)[0].name
            breaking = ratio(rater.strength(part), _stress(web, *_loads(rater, gear, web)))
            mode = "spoke bending" if web.is_spoked else "web"
            remedy = "a thicker web, " + "more spokes, " * web.is_spoked + "or a stronger material"
            yield rater.limit(part, mode, breaking, remedy, gear.shaft, sized_by="web")
