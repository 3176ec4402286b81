"""What a shop needs to cut and inspect the gears: tolerances, limits of size, and backlash."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import tan

from epicycle.profiles import Gear, tooth_measurement

from ..graph import Mesh, MountedGear, Train
from ..graph.findings import Code, Finding, note
from ..graph.limits import has_outline
from .accuracy import Limits, accuracy_of, backlash_spread, gear_sizes, thinner_by, tolerances_of
from .standards import tolerances


@dataclass(frozen=True, kw_only=True)
class GearSheet:
    accuracy: int | None
    tolerances: Mapping[str, float] | None
    """The flank tolerances of ISO 1328-1, µm."""
    allowances: Limits
    """The upper and lower allowances on the normal thickness of a tooth without backlash, mm."""
    span_teeth: int
    span: Limits
    ball: float
    over_balls: Limits | None
    tip_relief: float | None
    tip_relief_start: float | None
    crowning: float | None
    herringbone_gap: float | None


@dataclass(frozen=True, kw_only=True)
class MeshSheet:
    center_tolerance: float
    backlash: tuple[float, float]
    """The least and the most backlash along the working pitch circle, mm."""


@dataclass(frozen=True, kw_only=True)
class Shop:
    gears: Mapping[str, GearSheet]
    meshes: Mapping[str, MeshSheet]


def _mesh_sheet(train: Train, mesh: Mesh) -> MeshSheet:
    pair, tolerance = train.pair(mesh), train.duty.center_tolerance
    if tolerance is None:
        distance = float(pair.stated_distance)
        tolerance = train.allowances.size_error or tolerances.distance_tolerance(distance)
    (least, most), change = backlash_spread(train, mesh), 2 * tolerance * tan(pair.working_angle)
    return MeshSheet(center_tolerance=tolerance, backlash=(least - change, most + change))


def _wants_grade(train: Train, gear: MountedGear) -> bool:
    return gear.group in train.duty.accuracy or not train.allowances.process


def _outside_range(train: Train, gear: MountedGear) -> str:
    bounds = tolerances.ISO_1328_RANGES[train.duty.edition]._asdict().items()
    for (name, (least, most)), size in zip(bounds, gear_sizes(gear), strict=True):
        if not least <= size <= most:
            return f"its {name} is {size:.4g} mm, and ISO 1328 covers {least:g} to {most:g} mm"
    return ""


def flank_sizes(gear: MountedGear) -> dict[str, float | None]:
    """Return what a shop has to take off plain flanks, in mm; None where it is nothing.

    `tip_relief_start` is the diameter at which the relief begins.
    """
    toothing, modifications = gear.toothing, gear.modifications
    relief = toothing.tip_relief if isinstance(toothing, Gear) else 0.0
    has_start = relief and not gear.slides
    return {
        "tip_relief": relief or None,
        "tip_relief_start": float(2 * gear.involute.relief_radius) if has_start else None,
        "crowning": modifications.crowning or None,
        "herringbone_gap": modifications.herringbone_gap or None,
    }


def _gear_sheet(train: Train, gear: MountedGear) -> GearSheet:
    duty, toothing = train.duty, gear.involute
    thick, thin = (
        replace(toothing, thinning=toothing.thinning + less / toothing.helix_cosine)
        for less in thinner_by(train, gear)
    )
    teeth, ball = tooth_measurement.span_teeth(toothing), ball_of(train, gear)
    is_graded = _wants_grade(train, gear) and not _outside_range(train, gear)
    over = tooth_measurement.over_pins(thick, ball), tooth_measurement.over_pins(thin, ball)
    return GearSheet(
        accuracy=accuracy_of(duty, gear) if is_graded else None,
        tolerances=tolerances_of(train, gear)._asdict() if is_graded else None,
        allowances=(_allowance(thick), _allowance(thin)),
        span_teeth=teeth,
        span=(tooth_measurement.span(thick, teeth), tooth_measurement.span(thin, teeth)),
        ball=ball,
        over_balls=None if tooth_measurement.misfit(toothing, ball) else over,
        **flank_sizes(gear),
    )


def _allowance(toothing: Gear) -> float:
    return -float(toothing.thinning * toothing.helix_cosine)


def ball_of(train: Train, gear: MountedGear) -> float:
    return train.duty.ball.get(gear.group) or tooth_measurement.usual_pin(gear.involute)


def _inspected(train: Train) -> list[MountedGear]:
    """Return the gears that have a base circle to measure from."""
    gears = (gear for gear in train.distinct_gears if gear.planar and not gear.slides)
    return [g for g in gears if isinstance(g.toothing, Gear) and has_outline(g.toothing)]


def shop(train: Train) -> Shop:
    meshes = (mesh for mesh in train.involute_meshes if mesh.parallel)
    return Shop(
        gears={gear.group: _gear_sheet(train, gear) for gear in _inspected(train)},
        meshes={train.group_name(mesh): _mesh_sheet(train, mesh) for mesh in meshes},
    )


def shop_findings(train: Train) -> Iterator[Finding]:
    """Say why a grade or a size over balls is missing from the shop's data."""
    for gear in _inspected(train):
        name, ball = gear.group, ball_of(train, gear)
        if _wants_grade(train, gear) and (reason := _outside_range(train, gear)):
            message = f"{name} has no grade: {reason}."
            remedy = "Agree on tolerances with the shop."
            yield note(Code.NOT_RATED, message, name, remedy=remedy, parameters=("accuracy",))
        if reason := tooth_measurement.misfit(gear.involute, ball):
            message = f"{name} has no size over balls: one of {ball:g} mm {reason}."
            ideal = tooth_measurement.ideal_pin(gear.involute)
            remedy = f"Give a ball near {ideal:.3g} mm, or use the span."
            yield note(Code.NOT_RATED, message, name, remedy=remedy, parameters=("ball",))
