"""The plane in which each gear of a general train works."""

from ...graph import FRAME
from ..draft import Draft
from ..scheme import Scheme


def with_planes(draft: Draft) -> Draft:
    """Return the draft with a plane for every gear that has none.

    Gears that meshes join share a plane, except that two suns or two rings on one
    axis cannot: they go one above the other, and their planets reach across.
    """
    if all(gear.planes for gear in draft.gears):
        return draft
    scheme = Scheme(draft)
    mates = draft.mates()
    planes = {gear.name: set(gear.planes) for gear in draft.gears if gear.planes}
    free = draft.plane_count
    for island in draft.connected_gears():
        base = min((min(gear.planes) for gear in island if gear.planes), default=free)
        stacks: dict[tuple[str, bool], list[str]] = {}
        for gear in island:
            axis = scheme.axis(gear.shaft, scheme.shafts[gear.shaft].carrier)
            stacks.setdefault((axis, gear.internal), []).append(gear.name)
        depth = max(map(len, stacks.values()))
        for (_, internal), names in stacks.items():
            if len(names) > 1 or internal:
                start = base + depth - len(names)
                planes = {name: {start + index} for index, name in enumerate(names)} | planes
        loose = [gear.name for gear in island if gear.name not in planes]
        central = {gear.name for gear in island if scheme.shafts[gear.shaft].carrier == FRAME}
        planes |= {name: {base} for name in loose if name in central}
        for name in loose:
            settled = (m for m in mates[name] if m in planes and (m not in loose or m in central))
            reached = planes.get(name, set()).union(*(planes[mate] for mate in settled))
            planes[name] = reached or {base}
        for name in sorted(loose, key=lambda name: -len(mates[name])):
            unreached = (planes[mate] for mate in mates[name] if not planes[mate] & planes[name])
            planes[name] = planes[name].union(*unreached)
        free = max(free, 1 + max(max(planes[gear.name]) for gear in island))
    spans = {name: tuple(range(min(own), max(own) + 1)) for name, own in planes.items()}
    return draft.changed({name: {"planes": span} for name, span in spans.items()})
