"""The formats of design files, and the way from an older one to the present."""

from collections.abc import Callable, Mapping
from typing import Any

from epicycle.profiles import BasicRack

from ..graph.bad_input import InputError
from ..layout.teeth.choices import fitted_roundings
from ..layout.train import unsized_train
from .base import Design
from .keys import overridden
from .parameters import as_stored, plain_key
from .readers import CommaPair, whole
from .tables.gears import AS_MODULE, GearKeys

FORMAT = 2


def stated_format(keys: Mapping[str, Any]) -> int | None:
    """Return the format that these keys say they have. Raises InputError if it is too new."""
    stated = (value for key, value in keys.items() if plain_key(key) == "format")
    version: int | None = next((whole(1, 10**9)(value, "format") for value in stated), None)
    if version and version > FORMAT:
        cause = f"format {version} is newer than this epicycle, which reads format {FORMAT}."
        raise InputError(f"{cause} Update epicycle.", "format")
    return version


def worm_pitches(keys: Mapping[str, Any]) -> list[str]:
    """Return the keys that give a worm's pitch: a normal one in format 1, an axial one since."""
    kinds = (str(value) for key, value in keys.items() if plain_key(key) == "kind")
    is_worm = any(kind.strip().lower() == "worm" for kind in kinds)
    return [key for key in keys if is_worm and plain_key(key) in AS_MODULE]


def _as_module(name: str, value: Any) -> Any:
    pitch, convert = GearKeys.parameters()[name].reader(value, name), AS_MODULE[name]
    pitch = pitch.decided(2) if isinstance(pitch, CommaPair) else pitch
    if isinstance(pitch := as_stored(pitch), Mapping):
        return {gear: convert(each) for gear, each in pitch.items()}
    return list(map(convert, pitch)) if isinstance(pitch, list) else convert(pitch)


def _with_standard_roots(keys: dict[str, Any], design: Design) -> dict[str, Any]:
    """Return the keys with the standard root radius, which format 1 kept on worms and crossed
    helical gears where it is now made to fit."""
    draft = design.draft()
    if not any(gear.form in ("worm", "crossed") for gear in draft.gears):
        return keys
    scheme, bare, _ = unsized_train(draft, design.settings())
    if not (fitted := fitted_roundings(scheme, bare.gears.values())):
        return keys
    given = design.root_radius if isinstance(design.root_radius, Mapping) else {}
    radii = dict.fromkeys(fitted, BasicRack().root_radius) | dict(given)
    return overridden(keys, {"root_radius": radii})


def from_format_1(keys: Mapping[str, Any], read: Callable[[Any], Design]) -> dict[str, Any]:
    """Return the keys that give the same teeth today. `read` makes a design of such keys."""
    current = dict(keys)
    if "module" not in map(plain_key, keys):
        for key in worm_pitches(keys)[:1]:
            current["module"] = _as_module(plain_key(key), current.pop(key))
    try:
        return _with_standard_roots(current, read(current))
    except InputError:  # reported when the design is read, unless a flag mends it
        return current
