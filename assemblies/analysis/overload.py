"""The findings of a rating: that the given torque is too much, or why a part is not rated."""

from collections.abc import Iterator
from math import floor, log10

from ..graph.findings import Code, Finding, against, figures, listed, note, rounded_down, warning
from ..model import Model
from .balance.material_map import MaterialMap
from .balance.operation import Operation, lever
from .rating.limits import LoadLimit, weakest_first
from .rating.teeth import FLANK, ROOT
from .states import in_state
from .strength import OTHER_FORMS, Rating, rating_of


def _unrated(limits: list[LoadLimit]) -> Iterator[Finding]:
    alike: dict[tuple[str, str], list[LoadLimit]] = {}
    for limit in (limit for limit in limits if limit.torque is None):
        alike.setdefault((limit.reason, limit.remedy), []).append(limit)
    for (reason, remedy), each in alike.items():
        parts = list(dict.fromkeys(limit.part for limit in each))
        message = f"There is no rated torque for {listed(parts)}: {reason}."
        severity = note if reason == OTHER_FORMS else warning
        yield severity(Code.NOT_RATED, message, *parts, remedy=f"It needs {remedy}.")


def _safety(rating: Rating, limit: LoadLimit) -> tuple[float, float] | None:
    """Return the lowest failing safety factor of a limit's teeth and its minimum, or None."""
    found = []
    for teeth in (teeth for teeth in rating.strength.teeth if teeth.gear == limit.part):
        safeties = teeth.root_safety, teeth.contact_safety
        for mode, safety, least in zip((ROOT, FLANK), safeties, teeth.least_safeties, strict=True):
            if mode == limit.mode and safety and safety < least:
                found.append((safety, least))
    return min(found, default=None)


def _overload(rating: Rating, limits: list[LoadLimit]) -> Iterator[Finding]:
    train, state = rating.train, rating.operation.state
    port = next(name for name, torque in state.torques.items() if torque)
    given = abs(rating.operation.flow.ports[port]) / lever(train, port)
    unit = "N" if train.slides(port) else "N·m"
    breaks = min(limits, key=lambda limit: limit.known_peak, default=None)
    weakest = next((limit for limit in limits if limit.torque is not None), None)
    rated = None
    if breaks and breaks.known_peak < 1:
        limit, scale, when = breaks, breaks.known_peak, "once"
        verb = "can dent" if limit.mode == FLANK else "can break"
        if weakest and weakest.torque is not None and not any(each.reason for each in limits):
            rated = f"the rated {rounded_down(weakest.torque * given):.3g}"
    elif weakest and weakest.torque is not None and weakest.torque < 1:
        limit, scale, verb = weakest, weakest.torque, "wears out"
        when = f"for {rating.service.life:g} h"
    else:
        return
    decimals = max(2 - floor(log10(scale * given)), 0) if scale else 0
    asked, carried = against(given, scale * given, decimals)
    message = (
        f"{asked} {unit} on {port} {verb} {limit.part} ({limit.mode}), which bears {carried} "
        f"{unit} on {port} {when}."
    )
    value, bound = scale * given, given
    if safety := _safety(rating, limit):
        value, bound = safety
        message += " Its safety for life is {}, and should be {}.".format(*figures(*safety, 2))
    remedy = f"Limit the torque to {rated or carried} {unit}, or use {limit.remedy}."
    yield warning(Code.OVERLOAD, message, limit.part, value=value, limit=bound, remedy=remedy)


def _overheating(rating: Rating) -> Iterator[Finding]:
    materials = rating.train.duty.materials
    hot = {
        teeth.gear: teeth.flank_temperature
        for teeth in rating.strength.teeth
        if (teeth.flank_temperature or 0.0) > materials[teeth.gear].hottest * (1 + 1e-9)
    }
    if hot and rating.operation.state.has_speed:
        reached = listed(f"{name} ({temperature:.0f} °C)" for name, temperature in hot.items())
        message = (
            f"The flanks of {reached} are hotter under this torque than their plastic stands, and "
            "so they have no safety factor."
        )
        yield note(Code.NOT_RATED, message, *hot, remedy="Lower the torque or the speed.")


def rating_findings(rating: Rating) -> list[Finding]:
    limits = weakest_first(rating.limits)
    findings = [*_overload(rating, limits), *_overheating(rating)] if rating.has_torque else []
    findings += _unrated(limits)
    return [in_state(finding, rating.operation.state.name) for finding in findings]


def strength_findings(model: Model) -> list[Finding]:
    """Return the findings of the rating in each state that has a torque."""
    material_map = MaterialMap(model)
    loaded = (state for state in model.train.states if any(state.torques.values()))
    ratings = (rating_of(Operation(material_map, state)) for state in loaded)
    return [finding for rating in ratings if rating for finding in rating_findings(rating)]
