"""The notes on a part's sheet: how it is made and treated, and the holes off its axis."""

from collections.abc import Iterator
from itertools import pairwise
from string import ascii_uppercase

import numpy as np

from epicycle.assemblies.analysis.accuracy import roughness_of, tolerances_of
from epicycle.assemblies.catalog.fasteners import SCREWS
from epicycle.assemblies.graph.findings import listed
from epicycle.assemblies.graph.material import MaterialKind

from .diagrams import diagrams_of
from .features import Features, Holes, is_splined
from .sheet import figure
from .views import apex_of

CASE_DEPTH = 0.15
"""The least depth of a hardened case, in modules: the middle of ISO 6336-5's range for roots."""
THINNEST_CASE = 0.2
STACKED = 0.04
"""The tolerance of a length in a gearbox, mm. Four of them stay within an end play of 0.2."""
USUAL_RUNOUT = 0.02
"""The runout of a machined part's fits and faces, mm."""
FITTED_POSITION, FREE_POSITION = 0.02, 0.2
"""The tolerance on the position of a hole with a fit, and on that of any other, mm."""
USUAL_HOB = 40
"""The diameter of a small hob, in modules."""


def tag(number: int) -> str:
    """Return the letter of a group of holes. A is the datum's."""
    return ascii_uppercase[1 + number % 25] + "′" * (number // 25)


def runouts(features: Features) -> tuple[float, float]:
    """Return the radial runout of a part's outside, and the axial one of its left face, mm.

    A gear's are those that ISO/TR 10064-3 gives the faces by which it is set up.
    """
    gear, train = next(iter(features.gears), None), features.train
    if features.is_printed:
        return (2 * (train.allowances.size_error or 0.05),) * 2
    if not gear:
        return USUAL_RUNOUT, USUAL_RUNOUT
    most, diameter = tolerances_of(train, gear), 2 * float(gear.toothing.root_radius)
    axial = min(0.2 * diameter / gear.width * most.helix, most.runout)
    return round(max(0.3 * most.total_pitch, 5) / 1000, 3), round(max(axial, 5) / 1000, 3)


def _treatment(features: Features) -> Iterator[str]:
    material, gears = features.material, features.gears
    if features.is_printed:
        process = features.train.allowances.process
        yield (
            f"Print it solid{f' ({process})' if process else ''}, from its STL file. The sizes "
            "include the printer's allowances."
        )
    elif not material:
        yield "The design names no material, and so no heat treatment."
    elif material.kind is MaterialKind.CASE_HARDENED:
        module = max((float(gear.toothing.module) for gear in gears), default=0.0)
        depth = max(CASE_DEPTH * module, THINNEST_CASE)
        yield (
            f"Heat treatment: case-harden all over to 58 to 62 HRC, {depth:.2f} "
            f"+{depth / 2 + 0.05:.2f} deep (CHD 550) as finished. Keep any threads soft. "
            f"Finish {'flanks and ' * bool(gears)}fits after that."
        )
    elif material.hardness:
        state = "normalize" if material.kind is MaterialKind.NORMALIZED else "quench and temper"
        yield f"Heat treatment: {state} to at least {material.hardness:g} HB before cutting."
    else:
        yield "Heat treatment: none."


def _finish(features: Features) -> Iterator[str]:
    if features.is_printed:
        return
    yield "General tolerances: ISO 2768-mK. Fits: ISO 286. Surfaces: Ra 3.2, and Ra 0.8 on fits."
    if features.train.hardware:
        yield f"Lengths along the axis: ±{STACKED:g}, since they add up to the end play."
    edges = "Chamfer the mouths of fits 0.3 × 45°, and break all other edges by 0.1 to 0.3."
    if gear := next(iter(features.gears), None):
        flank, root = roughness_of(features.train.duty, gear)
        size = features.train.allowances.chamfer or max(0.1 * float(gear.toothing.module), 0.1)
        yield f"Flanks: Rz {flank:g}. Roots: Rz {root:g}, with no step."
        if any(diagram for gear in features.gears for diagram in diagrams_of(gear)):
            yield "The diagrams are the design flank. Hold each flank within Fα and Fβ of that."
        edges = f"Chamfer the ends of the teeth {figure(size, 2)} × 45°. {edges}"
    yield edges


def _datums(features: Features) -> Iterator[str]:
    if features.slides:
        yield "The back is the datum. Heights are from it, to the pitch line and to the tips."
    elif features.datum:
        spans = {(wall.bottom, wall.top) for wall in features.splines.values()}
        is_spline = (features.datum.low, features.datum.high) in spans
        what = "the spline's flanks" if is_spline else f"Ø{figure(features.datum.ends[1] * 2)}"
        teeth = " The teeth's tolerances are about it." * bool(features.gears)
        others = f" Other fits run out by at most {USUAL_RUNOUT:g} to it."
        yield (
            f"Datum A is the axis of {what}.{teeth}{others * bool(features.other_fits)} "
            "Lengths are from the left face, whose axial runout to A is at most "
            f"{figure(runouts(features)[1])}."
        )
    for gear in (gear for gear in features.gears if "pitch_cone" in gear.sizes()):
        apex, faces = apex_of(features, gear), features.extent
        side = abs(faces[1] - apex) > abs(faces[0] - apex)
        yield (
            f"Mounting distance: {figure(abs(faces[side] - apex))} from the pitch apex to the "
            f"{'right' if side else 'left'} face. The flanks are those of the STEP file, and mesh "
            "with no Gleason gear. Make it as a pair with its mate."
        )
    if any("throat_radius" in gear.sizes() for gear in features.gears):
        yield "Hob it with a cutter that has its mate's thread, at the center distance."
    if any("lead_angle" in gear.sizes() for gear in features.gears):
        yield "The thread is straight in its axial section (form ZA)."
    if len(features.gears) > 1:
        turns = (np.degrees(wall.sections[0].angle) % 360 for wall in features.gears.values())
        angles = listed(f"{figure(turn)}°" for turn in turns)
        yield (
            f"Timing: at their left faces, the middle of a tooth of the gears lies at {angles}, "
            "clockwise from the top of the end view, where the mark is. Hold that within 0.02."
        )


def _angles(features: Features, holes: Holes) -> str:
    angles = sorted(
        round(float(np.degrees(np.angle(p) - features.turn)), 2) % 360 for p in holes.places
    )
    steps = [high - low for low, high in pairwise([*angles, angles[0] + 360])]
    if len(angles) > 1 and np.ptp(steps) < 0.03:
        return f"equally spaced from {figure(angles[0], 2)}°"
    return "at " + listed(f"{figure(angle, 2)}°" for angle in angles)


def _hole(features: Features, holes: Holes, pattern: list[Holes]) -> str:
    wall, left = holes.walls[0], features.extent[0]
    fit, length = features.fit_of(wall), figure(wall.top - wall.bottom)
    shape = "" if wall.hole else "boss " if wall.mark else "post "
    size = wall.callout or f"{shape}Ø{figure(holes.diameter)}" + f" (fit {fit})" * bool(fit)
    is_left, is_right = features.open_ends(wall) if wall.hole else (False, False)
    span = f"from {figure(wall.bottom - left)} to {figure(wall.top - left)}"
    opening = f"{length} deep, {span} and open to the {'left' if is_left else 'right'}"
    depth = opening if is_left != is_right else span
    is_stepped = any(other.diameter < holes.diameter for other in pattern)
    return f"{size}, {'through' if is_left and is_right and not is_stepped else depth}"


def _pattern(features: Features, pattern: list[Holes], letter: str) -> str:
    first, is_fitted = pattern[0], any(features.fit_of(holes.walls[0]) for holes in pattern)
    circle = figure(2 * first.radius, 3 if is_fitted else 2)
    position = f"Ø{FITTED_POSITION if is_fitted else FREE_POSITION:g}"
    where = f"on Ø{circle}, {_angles(features, first)}"
    where += f", position {position} to A" * bool(features.datum and not features.is_printed)
    sizes = "; ".join(_hole(features, holes, pattern) for holes in pattern)
    return f"{letter}: {len(first.walls)} × {sizes}. They lie {where}."


def _drills(features: Features) -> Iterator[str]:
    for drill in features.part.body.drills:
        threads = (s.name for s in SCREWS.values() if drill.diameter in (s.tap_drill, s.diameter))
        size = next((f"tapped {name}" for name in threads), f"Ø{figure(drill.diameter)}")
        angle = (drill.direction - np.degrees(features.turn)) % 360
        side = (angle + np.copysign(90, drill.aside)) % 360
        aside = f" and {figure(abs(drill.aside))} off the axis toward {figure(side, 2)}°"
        end = f"{figure(drill.start)} before the axis" if drill.start else "level with the axis"
        yield (
            f"Cross hole, {size}: {figure(drill.z - features.extent[0])} from the left face"
            f"{aside * bool(drill.aside)}. It enters from {figure(angle, 2)}°, and ends {end}."
        )


def _shoulders(features: Features) -> Iterator[str]:
    """Tell of a shoulder that stops a hob from running out of the teeth."""
    for gear, teeth in features.gears.items():
        if features.is_printed or gear.toothing.internal or not gear.sizes().get("base_diameter"):
            continue
        root, hobs = float(gear.toothing.root_radius), []
        for each in features.diameters:
            gap = max(each.low - teeth.top, teeth.bottom - each.high)
            if gap >= 0 and not each.is_hole and (height := each.ends[1] - root) > 0:
                hobs.append((gap**2 / height + height, gap, 2 * each.ends[1]))
        if hobs and (tightest := min(hobs))[0] < USUAL_HOB * max(float(gear.toothing.module), 1):
            yield (
                f"Ø{figure(tightest[2])} lies {figure(tightest[1])} from the teeth of {gear.group}"
                ", and leaves a hob no room. Shape or skive them, and finish by skiving or honing."
            )


def notes_of(features: Features, file: str) -> list[str]:
    found = [*_treatment(features), *_finish(features), *_datums(features), *_shoulders(features)]
    central = (w for w in features.walls if w.callout and not any(w.sections[0].offset))
    found += dict.fromkeys(w.callout for w in central if not is_splined(w))
    if any(wall.name == "thread" for wall in features.walls):
        found.append(
            "Threads are 6H, drawn at their nominal diameter. A blind one's depth is that of its "
            "hole, to the drill's point. Mill it full to within two pitches of that."
        )
    if features.holes or features.part.body.drills:
        found.append("Angles are clockwise from the top of the end view.")
    found += (_pattern(features, each, tag(n)) for n, each in enumerate(features.patterns))
    found += _drills(features)
    if features.has_free_contours or any(
        not g.sizes().get("base_diameter") for g in features.gears
    ):
        found.append(f"Shapes with no dimension are as in the model, parts/{file}.step.")
    return found
