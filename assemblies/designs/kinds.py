"""Every kind of design by name, and the way from a design file's keys to one of them."""

from collections.abc import Mapping
from typing import Any

from ..graph.bad_input import InputError
from ..graph.findings import listed
from .base import Design
from .bevels import BevelPair, Differential
from .chain import Chain
from .crossed_axes import CrossedPair, WormPair
from .eccentric import Eccentric
from .entries import SET_KINDS
from .general import GeneralTrain
from .parameters import Parameter, plain_key
from .readers import choice, whole
from .simple import GearPair, SingleGear

FORMAT = 1

KINDS: dict[str, type[Design]] = {
    kind.kind: kind
    for kind in (
        SingleGear,
        GearPair,
        *SET_KINDS.values(),
        Eccentric,
        Chain,
        BevelPair,
        Differential,
        WormPair,
        CrossedPair,
        GeneralTrain,
    )
}


def all_parameters() -> dict[str, Parameter]:
    """Every parameter of every kind, each as the commonest kind that has it declares it."""
    declared: dict[str, Parameter] = {}
    for kind in (KINDS["planetary"], *KINDS.values()):
        for name, entry in kind.parameters().items():
            declared.setdefault(name, entry)
    return declared


def kind_of(keys: Mapping[str, Any]) -> type[Design]:
    named = {plain_key(key): value for key, value in keys.items()}
    return KINDS[choice(KINDS)(named.get("kind", "planetary"), "kind")]


def read_design(keys: Mapping[str, Any]) -> Design:
    """The design that a file with these keys describes."""
    own = {
        plain_key(key): value for key, value in keys.items() if plain_key(key) in ("format", "kind")
    }
    version = whole(1, 10**9)(own.get("format", FORMAT), "format")
    if version > FORMAT:
        raise InputError(
            f"format {version} is newer than this epicycle, which reads format {FORMAT}. Update "
            "epicycle.",
            "format",
        )
    kind = kind_of(own)
    rest = {key: value for key, value in keys.items() if plain_key(key) not in own}
    for key in map(plain_key, rest):
        takers = [name for name, other in KINDS.items() if key in other.parameters()]
        if takers and kind.kind not in takers:
            raise InputError(
                f"{key} is not a parameter of kind {kind.kind}, but of {listed(takers)}.", key
            )
    return kind.read(rest)
