"""Choosing profile shifts for an aim, and reporting the gain."""

from collections.abc import Callable
from dataclasses import replace

from ..graph import Train
from ..graph.findings import Code, note
from ..layout.draft import Aim
from ..layout.teeth.shifts import aim_cost
from .states import analyze_state


def optimized(plain: Train, aim: Aim, realized: Callable[[dict[str, float]], Train]) -> Train:
    """Return the train with the best shifts for `aim`, and a note of the gain. `plain` has the
    smallest sound shifts; `realized` chooses them anew from each mesh's power."""
    loads = analyze_state(plain, plain.states[0]).meshes if plain.states[0].inputs else ()
    powers = {load.gears: abs(load.power) for load in loads}
    weights: dict[str, float] = {}
    for mesh in plain.meshes:
        name = "/".join(plain.group(mesh))
        weights[name] = weights.get(name, 0.0) + powers.get(mesh.gears, 1.0)
    best = realized(weights)
    if not plain.meshes:
        return best
    (before, _), (after, value) = _score(plain, aim), _score(best, aim)
    scope = ", teeth alone" if aim == "efficiency" else ""
    message = f"Before optimizing{scope}: {before}. After: {after}."
    return replace(best, notes=(*best.notes, note(Code.SHIFT_OPTIMIZED, message, value=value)))


def _score(train: Train, aim: Aim) -> tuple[str, float | None]:
    if aim == "efficiency":
        state = analyze_state(train, train.states[0])
        if state.efficiency is None:
            return "efficiency unknown", None
        back = "" if state.back_efficiency is None else f", {state.back_efficiency:.1%} back-driven"
        back = ", self-locking" if state.self_locking else back
        return f"{state.efficiency:.1%} forward{back}", state.efficiency
    pairs = list(map(train.pair, train.involute_meshes))
    value = float(aim_cost(aim, pairs)) if pairs else 0.0
    measure = "specific sliding" if aim == "sliding" else "root factor Y_F Y_S"
    return f"worst {measure} {value:.3f}", value
