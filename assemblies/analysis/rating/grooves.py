"""What the grooves of a ring carry, behind its steel rollers."""

from collections.abc import Iterator

from .limits import LoadLimit, ratio
from .links import LinkRatings


def groove_limits(links: LinkRatings) -> Iterator[LoadLimit]:
    """Yield the grooves' limits. With play, one roller may bear it all at the pitch radius."""
    train = links.service.train
    for mesh in train.distinct_meshes:
        disc, ring = (train.gears[name] for name in mesh.gears)
        if (rollers := ring.rollers) and (parts := links.material_map.bearers(ring)):
            part, eccentricity, width = parts[0].name, disc.toothing.module, disc.width
            force = 1000 * abs(links.service.flow.torques[mesh][0]) / (eccentricity * disc.teeth)
            breaking = ratio(links.strength(part) * rollers.diameter * width, force)
            remedy = "a larger module or width, or a stronger material"
            yield links.limit(part, "pressure under rollers", breaking, remedy, disc.shaft)
