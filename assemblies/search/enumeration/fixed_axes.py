"""Gears on fixed axes as batches: pairs, and trains of several stages."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from epicycle.profiles.involute import Real

from ...layout.teeth.blanks import DEFAULT_MODULE
from ..request.query import Query
from .batch import RIM, Batch, hunting_limit, mesh_loss
from .counts import OFF_STANDARD, Teeth
from .folding import SHAFT_ROOM, SLACK
from .products import gear_sets

SHIFTED_APART = (-1.0, 2.0)
"""The teeth by which shifts may stretch a pair to its center distance: Σx is -0.5 to 1."""
SET_APART = (0.0, 0.5)
"""The teeth by which a pair of owned gears may be stretched: they can only stand a little wide."""
RING_DIFFERENCE = 9
"""The least tooth difference between a ring and its pinion at which standard teeth pass."""
USUAL_PINION = 20


def fixed_batches(query: Query, tolerance: float, *, coarse: bool = False) -> Iterator[Batch]:
    """Yield pairs and trains. With `coarse`, no pair takes a module under the default."""
    modules = [size for size in query.modules if size >= DEFAULT_MODULE or not coarse]
    spans = {np.sign(low): sorted((abs(low), abs(high))) for low, high in query.spans(tolerance)}
    target = abs(float(query.wanted[0])) if query.wanted else None
    owned = query.change_gears
    counts = sorted(set(owned)) if owned else range(query.min_teeth, query.max_teeth + 1)
    for stages in query.fixed_stages:
        is_asked = query.internal or query.mate_internal
        internal = stages == 1 and not owned and (is_asked or -1 not in spans)
        if not (span := spans.get(1 if internal else (-1) ** stages)):
            continue
        if query.mate:
            sets = _mates(query, span, internal=internal)
        else:
            sets = gear_sets(counts, stages, (span[0], span[1]), target, owned)
        for driving, driven in sets:
            if stages == 1:
                yield from _pairs(query, driving[0], driven[0], modules, internal=internal)
            else:
                yield _trains(query, *_arranged(query, driving, driven))


def _mates(query: Query, span: list[float], *, internal: bool) -> Iterator[tuple[Teeth, Teeth]]:
    """Yield pairs in which the given gear drives, and with a ratio also where it is driven."""
    assert query.mate
    others = np.arange(query.min_teeth, query.max_teeth + 1)
    if internal:
        others = others[others < query.mate if query.mate_internal else others > query.mate]
    pairs = np.array([np.full_like(others, query.mate), others])
    if query.wanted or query.least_ratio:
        pairs = np.concatenate([pairs, pairs[::-1, others != query.mate]], axis=1)
    ratio = pairs[1] / pairs[0]
    pairs = pairs[:, (ratio >= span[0] * (1 - 1e-12)) & (ratio <= span[1] * (1 + 1e-12))]
    if pairs.size:
        yield pairs[:1], pairs[1:]


def _pair_keys(
    query: Query, teeth: Teeth, internal: bool, module: float | None, index: int
) -> dict[str, Any]:
    counts = teeth[:, index].tolist()
    keys: dict[str, Any] = {"kind": "pair", "teeth": sorted(counts) if internal else counts}
    if internal:
        keys |= {"internal": True} | ({"input": "second"} if counts[0] > counts[1] else {})
    if module:
        keys |= {"center_distance": query.center_distance, "module": module}
    fixed = _given_gear(query, keys["teeth"], internal) if query.mate else _owned_keys(query)
    return keys | fixed


def _owned_keys(query: Query) -> dict[str, Any]:
    """Return the keys that hold owned change gears to standard teeth."""
    return {"shift": 0, "addendum": 1, "dedendum": 1.25} if query.change_gears else {}


def _given_gear(query: Query, teeth: list[int], internal: bool) -> dict[str, Any]:
    """Return keys that keep the given gear's teeth and hand, so that the other gear gives way."""
    assert query.mate
    assert query.given_module
    is_first, shift = teeth[0] == query.mate, query.mate_shift or 0.0
    name, addendum = ("first", 1) if is_first else ("second", -1 if internal else 1)
    tip = query.given_module * (query.mate * query.pitch_stretch + 2 * (addendum + shift))
    keys = {"shift": shift, "tip_diameter": round(tip, 6), "dedendum": 1.25}
    hand = {"helix": -query.helix} if query.helix and not (is_first or internal) else {}
    return {key: {name: value} for key, value in keys.items()} | hand


def _pairs(
    query: Query, driving: Teeth, driven: Teeth, modules: list[float], *, internal: bool
) -> Iterator[Batch]:
    pinion, wheel = np.minimum(driving, driven), np.maximum(driving, driven)
    sign = -1 if internal else 1
    ratio, limits = -sign * driven / driving, hunting_limit(query, [(pinion, wheel)])
    if internal:
        limits["room in the ring"] = RING_DIFFERENCE - (wheel - pinion)
    fewest, most = SET_APART if query.change_gears else SHIFTED_APART
    for module in modules if query.center_distance else (None,):
        complexity, reach = 0.0 * ratio, {}
        if module and query.center_distance:
            stretch = 2 * query.center_distance / module
            stretch -= (wheel + sign * pinion) * query.pitch_stretch
            reach = {"center_distance": np.maximum(fewest - stretch, stretch - most) - 1e-9}
            # At one center distance all are one size, so the finest teeth would always win.
            complexity = np.abs(stretch) / 2 + 4 * np.abs(np.log(pinion / USUAL_PINION))
        loss = mesh_loss(pinion, np.maximum(wheel, pinion + internal), sign)
        yield Batch(
            family="internal pair" if internal else "pair",
            keys=partial(_pair_keys, query, np.array([driving, driven]), internal, module),
            ratio=ratio,
            error=query.error(ratio),
            size=wheel + RIM if internal else pinion + wheel + 2.0,
            planes=1,
            loss=query.tooth_friction * loss,
            load=1 / driven,
            play=1 / driven,
            module=module or 0.0,
            complexity=complexity,
            limits=limits | reach,
        )


def _train_keys(query: Query, teeth: Teeth, modules: Real, index: int) -> dict[str, Any]:
    counts = teeth[:, :, index].T.tolist()
    lay = [f"layshaft_{n}" for n in range(1, len(counts))] if len(counts) > 2 else ["layshaft"]
    shafts, gears, meshes = ["in", *lay, "out"], [], []
    for stage, pair in enumerate(counts):
        meshes.append([f"{role}_{stage + 1}" for role in ("driver", "driven")])
        for name, count, shaft in zip(meshes[-1], pair, shafts[stage:], strict=False):
            gears.append({"name": name, "teeth": count, "shaft": shaft})
            gears[-1] |= {"shift": 0} if query.change_gears else {}
    keys = {"kind": "train", "input": "in", "output": "out", "gears": gears, "meshes": meshes}
    keys |= {key: value for key, value in _owned_keys(query).items() if key != "shift"}
    return keys | ({"module": float(modules[index])} if query.center_distance else {})


def _spanning_module(query: Query, sums: Teeth) -> Real:
    """Return the least module at which the stages reach from input to output, or the largest."""
    usual = [size for size in query.modules if query.is_loaded or size >= DEFAULT_MODULE]
    modules = np.array(usual or query.modules)
    reach = np.sum(sums, axis=0) * query.pitch_stretch / 2 - SLACK
    needed = (query.center_distance or 0.0) / reach
    return modules[np.minimum(np.searchsorted(modules, needed), len(modules) - 1)]


def _train_limits(query: Query, driving: Teeth, driven: Teeth) -> dict[str, Real]:
    sums = driving + driven
    # Each gear on a layshaft has to clear the shaft of the other one's mate.
    blocking = np.maximum(driven[:-1] - sums[1:], driving[1:] - sums[:-1]) + 2 + SHAFT_ROOM
    limits = {"room for the shafts": np.max(blocking, axis=0)}
    if query.reverted and len(sums) == 2:
        limits["reverted"] = np.abs(sums[0] - sums[1]) - OFF_STANDARD * (not query.change_gears)
    elif query.shaft_distance is not None:
        apart = query.shaft_distance / _spanning_module(query, sums)
        sides = np.array([*(sums * query.pitch_stretch / 2), apart])
        name = "reverted" if query.reverted else "center_distance"
        limits[name] = 2 * sides.max(axis=0) - sides.sum(axis=0) + SLACK - 1e-9
    return limits | hunting_limit(query, list(zip(driving, driven, strict=True)))


def _arranged(query: Query, driving: Teeth, driven: Teeth) -> tuple[Teeth, Teeth]:
    """Order the stages with the larger gears where the torque is higher, or else in the first order
    that meets the limits."""
    if np.prod(driven[:, 0]) < np.prod(driving[:, 0]):
        driving, driven = driving[::-1], driven[::-1]
    chosen, waiting = np.array([driving, driven]), np.arange(driving.shape[1])
    for order in permutations(range(len(driving))):
        for way in (1, -1):
            teeth = np.array([driving[:, waiting][list(order)][::way], driven[::way, waiting]])
            fits = np.all([miss <= 0 for miss in _train_limits(query, *teeth).values()], axis=0)
            chosen[:, :, waiting[fits]], waiting = teeth[:, :, fits], waiting[~fits]
    return chosen[0], chosen[1]


def _trains(query: Query, driving: Teeth, driven: Teeth) -> Batch:
    stages, sums, steps = len(driving), driving + driven, driven / driving
    ratio = (-1) ** stages * np.prod(driven, axis=0) / np.prod(driving, axis=0)
    loads = np.cumprod(steps, axis=0) / np.abs(ratio) / driven
    is_tied = query.reverted and stages == 2
    shares = np.cbrt(loads / loads.max(axis=0)) if query.sizes_module and not is_tied else 1.0
    modules = _spanning_module(query, sums) if query.center_distance else 0.0
    ends = (driving * shares)[0] + (driven * shares)[-1]
    size = (np.sum(sums * shares, axis=0) + ends) / 2 + 2
    if query.shaft_distance is not None:
        largest = np.max(np.maximum(driving, driven) * shares, axis=0)
        apart = (query.center_distance or 0.0) / np.maximum(modules, 1e-9)
        size = np.maximum(np.max(sums * shares, axis=0) + largest / 4, ends / 2 + apart)
    # Stages that add nothing to the ratio, or even take from it.
    idle = np.sum(np.log(steps) * np.log(np.abs(ratio)) <= 0, axis=0)
    return Batch(
        family=f"fixed_axes {stages}",
        keys=partial(_train_keys, query, np.array([driving, driven]), modules),
        ratio=ratio,
        error=query.error(ratio),
        size=size,
        planes=stages,
        loss=query.tooth_friction * np.sum(mesh_loss(driving, driven, 1), axis=0),
        load=loads.max(axis=0),
        play=loads.sum(axis=0),
        module=modules,
        complexity=2 * (stages - 1) + 2 * idle + is_tied * np.abs(sums[0] - sums[1]) / 4,
        limits=_train_limits(query, driving, driven),
    )
