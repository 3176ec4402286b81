"""The keys that rebuild a train, whatever a later version would choose."""

from collections.abc import Mapping
from typing import Any

from ..graph import Train
from ..graph.bad_input import KeyPath
from ..layout.draft import Draft
from .keys import overridden, with_value


def resolved_keys(
    given: Mapping[str, Any], sizes: Mapping[KeyPath, float], draft: Draft, train: Train
) -> dict[str, Any]:
    """Return the keys with open shifts and sizes filled in, so that no later choice alters them."""
    keys, gears = dict(given), {gear.group: gear for gear in train.distinct_gears}
    for path, size in sizes.items():
        keys = with_value(keys, path, size)
    shifts: dict[KeyPath, set[float]] = {}
    for declared in draft.gears:
        if declared.shift_key:
            shifts.setdefault(declared.shift_key, set()).add(gears[declared.name].stated_shift)
    # Stages share their keys; if their shifts differ, they stay open.
    if all(len(values) == 1 for values in shifts.values()):
        if all(any(declared.shift_key for declared in mates) for mates in draft.connected_gears()):
            keys.pop("optimize", None)  # or it still has gears to choose for, which have no key
        for path, (shift,) in shifts.items():
            keys = with_value(keys, path, shift)
    for key in (str(path[0]) for path in shifts if path[1:] == (0,)):
        if isinstance(keys.get(key), list) and len(keys[key]) == 1:
            keys[key] = keys[key][0]
    modules = {name: gear.stated_module for name, gear in gears.items()}
    drafted = draft.shared(signed=False).gears
    chosen = {modules[declared.name] for declared in drafted if declared.has_open_size}
    if len(chosen) == 1 and all(declared.has_open_size for declared in draft.gears):
        keys["module"] = chosen.pop()
    elif chosen and train.buildable:
        keys = overridden(keys, {"module": modules})
    return keys | {"tolerance": train.tolerance}
