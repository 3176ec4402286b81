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


def _usual_quality(duty: Duty, gear: MountedGear) -> tuple[int, float]:
    material = duty.materials.get(gear.group)
    return GROUND if material and material.kind is MaterialKind.CASE_HARDENED else CUT


def accuracy_of(duty: Duty, gear: MountedGear) -> int:
    return duty.accuracy.get(gear.group, _usual_quality(duty, gear)[0])


def roughness_of(duty: Duty, gear: MountedGear) -> tuple[float, float]:
    """Return the roughness Rz of the gear's flank and of its root, µm."""
    flank = duty.flank_roughness.get(gear.group, _usual_quality(duty, gear)[1])
    return flank, duty.root_roughness.get(gear.group, ROOT_ROUGHNESS)


def gear_sizes(gear: MountedGear) -> tuple[float, float, float]:
    return float(2 * gear.toothing.pitch_radius), float(gear.toothing.module), gear.width


def tolerances_of(train: Train, gear: MountedGear) -> FlankTolerances:
    grade = accuracy_of(train.duty, gear)
    return tolerances.flank_tolerances(grade, *gear_sizes(gear), train.duty.edition)


def thinner_by(train: Train, gear: MountedGear) -> Limits:
    """Return how much thinner than drawn a tooth may be, in the normal section, mm."""
    series, error = train.duty.thickness_series.get(gear.group), train.allowances.size_error
    if error and not series:
        return -error, error
    # A rack is cut as accurately as a gear of as many teeth.
    diameter = float(gear.teeth * gear.toothing.module / gear.toothing.helix_cosine)
    return 0.0, tolerances.thickness_tolerance(series or THICKNESS_SERIES, diameter)


def backlash_spread(train: Train, mesh: Mesh) -> tuple[float, float]:
    """Return the least and most backlash from tooth thickness at the true center distance, mm."""
    first, second = (thinner_by(train, gear) for gear in train.mates(mesh))
    scale = train.geometry(mesh).play_per_thickness(train.mates(mesh)[1].toothing)
    least, most = (mesh.backlash + scale * (a + b) for a, b in zip(first, second, strict=True))
    return least, most
