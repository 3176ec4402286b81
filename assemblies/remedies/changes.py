"""Changes to a design file's keys that may mend a fault, the least drastic first."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, product
from typing import Any

from ..designs.keys import inline, with_value
from ..designs.kinds import read_design
from ..designs.tables.gears import rivals_of
from ..graph import GearDraft, Train
from ..graph.bad_input import LISTS_OF_TABLES, InputError, KeyPath, label_of
from ..graph.findings import Change, Code, Finding
from ..graph.settings import OF_FLANKS
from ..layout.draft import Draft

SPACING = (Code.UNEQUAL_SPACING, Code.PLANET_ANGLES)

_AROUND_GEARS = ("center_distance", "angles", "gap", "identical_planets")
_OF_TEETH = ("tip_diameter", "addendum", "dedendum", "root_radius", "thinning")
_OF_ALL_GEARS = (*_OF_TEETH, "backlash", "root_clearance", "rim", "hub", "bearing", "bore")
_OF_PINS = ("ring_pin", "eccentricity", "pin_circle", "rollers")
_SHIFTS = ("shift", "sun_shift", "planet_shift", "ring_shift")
_TOOTH_STEPS = (1, -1, 2, -2, 3, -3, 4, -4, 6, -6, 9, -9)


def _set(keys: dict[str, Any], values: Sequence[tuple[KeyPath, Any]]) -> Change:
    for path, value in values:
        keys = with_value(keys, path, value)
    texts = {}
    for path, _ in values:
        shown: Any = keys
        for step in path[:-1] if isinstance(path[-1], int) else path:
            shown = shown[step]
        is_alone = isinstance(shown, list) and len(shown) == 1
        texts[label_of(path)] = inline(shown[0] if is_alone else shown)
    return Change(", ".join(f"{label} = {value}" for label, value in texts.items()), keys)


def _without(keys: dict[str, Any], names: Sequence[str]) -> Change:
    rest = {key: value for key, value in keys.items() if key not in names}
    return Change(f"leave out {' and '.join(names)}", rest)


def _released(keys: dict[str, Any], names: Sequence[str]) -> Iterator[Change]:
    """Yield a change that leaves out each of `names`, wherever the file gives it."""
    yield from (_without(keys, [name]) for name in names if name in keys)
    for table in LISTS_OF_TABLES:
        for index, entry in enumerate(keys.get(table, ())):
            for text, rest, _ in (_without(entry, [name]) for name in names if name in entry):
                place = (table, index)
                yield Change(f"{label_of(place)}: {text}", with_value(keys, place, rest))


def around_gears(train: Train, draft: Draft, finding: Finding) -> Iterator[Change]:
    """Yield changes that keep each gear as it was given, since that gear may be bought."""
    keys = dict(train.given_keys)
    if finding.code is Code.ASSEMBLY:
        yield _set(keys, [(("split_ring",), True)])
        yield _set(keys, [(("print_in_place",), True)])
        return
    for key in keys.get("hardware", {}):
        rest = {name: value for name, value in keys["hardware"].items() if name != key}
        yield Change(f"leave out hardware.{key}", keys | {"hardware": rest})
    yield from _released(keys, _AROUND_GEARS)
    if finding.code in (*SPACING, Code.CROWDED, Code.COLLISION) and "angles" not in keys:
        for repeat in dict.fromkeys(shaft.repeat for shaft in draft.shafts if shaft.repeat):
            for count in range(repeat.count - 1, 1, -1):
                yield _set(keys, [(repeat.key, count)])


def _one_gear(keys: dict[str, Any], draft: Draft, gear: GearDraft) -> Iterator[Change]:
    """Yield changes that each leave one value of this gear open, and keep the other gears."""
    if gear.shift is not None and gear.shift_key and gear.shift_key[0] in keys:
        key = str(gear.shift_key[0])
        if key == "shift":
            shifted = (g for g in draft.gears if g.shift is not None)
            others = (g for g in shifted if g.shift_key != gear.shift_key)
            kept = {str(g.shift_key[-1]): g.shift for g in others if g.shift_key}
            yield _set(keys, [((key,), kept)]) if kept else _without(keys, [key])
        elif key in _SHIFTS:
            yield _without(keys, [key])
    for key in _OF_TEETH:
        yield from _open_on(keys, draft, gear, key)


def _open_on(keys: dict[str, Any], draft: Draft, gear: GearDraft, key: str) -> Iterator[Change]:
    given = {g.name: getattr(g, key) for g in draft.gears if getattr(g, key) is not None}
    if key in keys and given.pop(gear.name, None) is not None:
        yield _set(keys, [((key,), given)]) if given else _without(keys, [key])


def within_gears(train: Train, draft: Draft, finding: Finding) -> Iterator[Change]:
    """Yield changes that keep the tooth counts, and so the ratio: to one gear, then to all."""
    keys = dict(train.given_keys)
    if finding.code is Code.ASSEMBLY:
        yield _without(keys, ["herringbone"])
        return
    if finding.code in SPACING and keys["kind"] == "wolfrom" and isinstance(keys["planet"], int):
        # Steps can be turned against each other, which a plain planet cannot.
        steps = [((key,), [keys[key]] * 2) for key in ("planet", "planet_shift") if key in keys]
        text, changed, _ = _set(keys, steps)
        yield Change(f"{text}, a planet of two steps", changed)
    if finding.code is Code.THIN_WALL:  # a worm that is left open grows around its bore
        yield from _released(keys, ("worm_diameter", "lead_angle"))
    if finding.code is Code.THIN_WALL and isinstance(keys.get("bore"), float):
        least = min(
            gear.toothing.root_radius - 1.1 * gear.toothing.module
            for gear in train.gears.values()
            if not gear.toothing.internal
        )
        for share in (2.0, 1.4, 1.0):
            yield _set(keys, [(("bore",), float(int(10 * share * least) / 10))])
    if finding.code is Code.MISFIT:
        for gear, key in product(draft.gears, ("bearing", "bore")):
            yield from _open_on(keys, draft, gear, key) if gear.name in finding.subjects else ()
    elif finding.code not in (Code.THIN_WALL, *SPACING):
        # The more is said about a gear, the likelier it is to exist already.
        said = {g: sum(getattr(g, key) is not None for key in _OF_TEETH) for g in draft.gears[::-1]}
        for gear in sorted(said, key=said.__getitem__):
            yield from _one_gear(keys, draft, gear)
    if shifts := [key for key in _SHIFTS if key in keys]:
        yield _without(keys, shifts)
    yield from _released(keys, (*_SHIFTS, *_OF_PINS, *OF_FLANKS, *_OF_ALL_GEARS))
    yield from _released(keys, ("pressure_angle", "transverse_pressure_angle"))
    if finding.code in (Code.THIN_WALL, Code.COLLISION, Code.LEAST_GAP) and (
        train.hardware or train.allowances.process or "bore" in keys
    ):
        sizes = ("pin_circle", *rivals_of("module"))
        key = next((key for key in sizes if type(keys.get(key)) is float), "module")
        size = max(g.stated_module for g in train.distinct_gears) if key == "module" else keys[key]
        for more in (1.25, 1.5, 2, 3):
            coarser = size / more if key == "diametral_pitch" else size * more
            yield _set(keys, [((key,), round(coarser, 2))])


def other_counts(train: Train, draft: Draft, finding: Finding) -> Iterator[Change]:
    """Yield nearby tooth counts, smallest change first. A gear with a given tip keeps its own."""
    keys = dict(train.given_keys)
    concerned = {gear.stage for gear in train.named(finding.subjects)}
    stage = {gear.group: gear.stage for gear in train.gears.values()}
    free = {
        declared.teeth_key: declared
        for declared in draft.gears
        if declared.teeth_key
        and not declared.tip_diameter
        and (not concerned or stage[declared.name] in concerned)
    }
    free = dict(list(free.items())[:6])
    teeth = [(path, declared.teeth) for path, declared in free.items()]
    options = [
        list(zip(chosen, steps, strict=True))
        for keys_changed in (1, 2, 3)
        for chosen in combinations(teeth, keys_changed)
        for steps in product(_TOOTH_STEPS[: 12 // keys_changed], repeat=keys_changed)
    ]
    if finding.code is Code.CROWDED and len(teeth) == 2:  # room takes larger steps than phase does
        options += [
            [(teeth[0], more), (teeth[1], -fewer)] for fewer in range(4, 20) for more in range(4)
        ]
    options.sort(key=lambda option: sum(abs(step) for _, step in option))
    changed = ([(path, old + step) for (path, old), step in each if step] for each in options)
    if finding.code in (Code.CENTER_DISTANCE, Code.WORKING_ANGLE):
        yield from _as_if_open(keys, free)
    yield from (_set(keys, values) for values in changed)


def _as_if_open(keys: dict[str, Any], free: dict[KeyPath, GearDraft]) -> Iterator[Change]:
    """Yield tooth counts that follow from the others, as a ring's does from sun and planet."""
    owners = {path: path[:-1] if isinstance(path[-1], int) else path for path in reversed(free)}
    for key in dict.fromkeys(owners.values()):
        with suppress(InputError):
            gears = read_design(with_value(keys, key, None)).draft().gears
            teeth = {gear.name: gear.teeth for gear in gears}
            own = (path for path in free if owners[path] == key and free[path].name in teeth)
            yield _set(keys, [(path, teeth[free[path].name]) for path in own])
