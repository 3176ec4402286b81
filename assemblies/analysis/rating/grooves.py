"""What the grooves of a ring carry, behind its steel rollers."""

from collections.abc import Iterator

from .limits import LoadLimit, ratio
from .links import LinkRater


def groove_limits(rater: LinkRater) -> Iterator[LoadLimit]:
    """Yield the grooves' limits. With play, one roller may bear it all at the pitch radius."""
    train = rater.service.train
    for mesh in train.distinct_meshes:
        disc, ring = train.mates(mesh)
        if (rollers := ring.rollers) and (parts := rater.material_map.parts_with(ring)):
            part, eccentricity, width = parts[0].name, disc.toothing.module, disc.width
            force = 1000 * abs(rater.service.flow.torques[mesh][0]) / (eccentricity * disc.teeth)
            breaking = ratio(rater.strength(part) * rollers.diameter * width, force)
            remedy = "a larger module or width, or a stronger material"
            yield rater.limit(part, "pressure under rollers", breaking, remedy, disc.shaft)
