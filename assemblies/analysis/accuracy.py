"""How accurately teeth are made: their grade, their roughness and the spread of their thickness."""

from ..graph import Mesh, MountedGear, Train
from ..graph.material import MaterialKind
from ..graph.settings import Duty
from .standards import tolerances
from .standards.tolerances import FlankTolerances

# The grade and the flank's Rz of ground teeth, and of those that are only cut.
GROUND, CUT = (6, 4.8), (8, 8.0)
ROOT_ROUGHNESS = 20.0
THICKNESS_SERIES = 25

Limits = tuple[float, float]
"""The values for the thickest tooth and for the thinnest."""


def _finish(duty: Duty, wheel: MountedGear) -> tuple[int, float]:
    material = duty.materials.get(wheel.group)
    return GROUND if material and material.kind is MaterialKind.CASE_HARDENED else CUT


def accuracy_of(duty: Duty, wheel: MountedGear) -> int:
    return duty.accuracy.get(wheel.group, _finish(duty, wheel)[0])


def roughness_of(duty: Duty, wheel: MountedGear) -> tuple[float, float]:
    """Return the roughness Rz of the gear's flank and of its root, µm."""
    flank = duty.flank_roughness.get(wheel.group, _finish(duty, wheel)[1])
    return flank, duty.root_roughness.get(wheel.group, ROOT_ROUGHNESS)


def gear_sizes(wheel: MountedGear) -> tuple[float, float, float]:
    return float(2 * wheel.toothing.pitch_radius), float(wheel.toothing.module), wheel.width


def tolerances_of(train: Train, wheel: MountedGear) -> FlankTolerances:
    grade = accuracy_of(train.duty, wheel)
    return tolerances.flank_tolerances(grade, *gear_sizes(wheel), train.duty.edition)


def thinner_by(train: Train, wheel: MountedGear) -> Limits:
    """Return how much thinner than drawn a tooth may be, in the normal section, mm."""
    series, error = train.duty.thickness_series.get(wheel.group), train.fit.size_error
    if error and not series:
        return -error, error
    # A rack is cut as accurately as a gear of as many teeth.
    diameter = float(wheel.teeth * wheel.toothing.module / wheel.toothing.helix_cosine)
    return 0.0, tolerances.thickness_tolerance(series or THICKNESS_SERIES, diameter)


def backlash_spread(train: Train, mesh: Mesh) -> tuple[float, float]:
    """Return the least and most backlash from tooth thickness at the true center distance, mm."""
    first, second = (thinner_by(train, wheel) for wheel in train.mates(mesh))
    scale = train.engagement(mesh).play_per_thickness(train.mates(mesh)[1].toothing)
    least, most = (mesh.backlash + scale * (a + b) for a, b in zip(first, second, strict=True))
    return least, most
