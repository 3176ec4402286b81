"""Forms that follow from the declared parameters. A filled form is a text for each field; those of
[hardware] have names such as "hardware.motor"."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from epicycle.assemblies.designs.base import Design
from epicycle.assemblies.designs.kinds import KINDS, kind_of, migrated
from epicycle.assemblies.designs.parameters import SECTIONS, Parameter, Table, plain_key
from epicycle.assemblies.designs.readers import Reader, boolean
from epicycle.assemblies.designs.tables.hardware import Hardware
from epicycle.assemblies.graph.bad_input import InputError, KeyPath, inside

from .spelling import text_of, value_of, words

Texts: TypeAlias = dict[str, str]

HARDWARE = "hardware"
_AS_IT_IS = Reader(lambda value, _: value)
"""The reader for an undeclared key, which stays in view for the user to mend."""


def _control(name: str, declared: Parameter) -> str:
    if name == HARDWARE or (declared.reader is boolean and declared.default is False):
        return "switch"
    if declared.reader is boolean or declared.choices:
        return "choice"
    return "tables" if declared.reader.nested else "words"


def _field(name: str, declared: Parameter, section: str) -> dict[str, Any]:
    reader = declared.reader
    return {
        "name": name,
        "section": section,
        "control": _control(name, declared),
        "help": declared.help,
        "takes": reader.takes,
        "unit": reader.units and reader.units.own,
        "usual": reader.usual,
        "choices": ("true", "false") if reader is boolean else reader.choices,
        "takes_more": reader is not boolean and reader.takes != ", ".join(reader.choices),
        "default": "" if declared.default is None else words(declared.default),
    }


def _fields(table: type[Table]) -> Iterator[dict[str, Any]]:
    has_hardware = HARDWARE in table.main
    for name, declared in table.parameters().items():
        if name != HARDWARE or has_hardware:
            yield _field(name, declared, declared.section or "Layout")
    for name, declared in Hardware.parameters().items() if has_hardware else ():
        field = _field(f"{HARDWARE}.{name}", declared, "Hardware") | {"needs": HARDWARE}
        # A search may change whatever is not given.
        yield field if issubclass(table, Design) else field | {"default": ""}


def form_of(table: type[Table]) -> dict[str, Any]:
    fields = sorted(_fields(table), key=lambda field: SECTIONS.index(field["section"]))
    of_hardware = [f"{HARDWARE}.{name}" for name in Hardware.main] * (HARDWARE in table.main)
    return {"main": [*table.main, *of_hardware], "fields": fields}


def field_names(kind: type[Design], has_hardware: bool) -> dict[str, str]:
    """Return the name of each parameter's field, by the parameter's name."""
    of_hardware = {name: f"{HARDWARE}.{name}" for name in Hardware.parameters() if has_hardware}
    return of_hardware | {name: name for name in kind.parameters()}


def field_of(key: KeyPath) -> str:
    """Return the name of the form field that holds this key of a design."""
    return ".".join(map(str, key[: 2 if key[:1] == (HARDWARE,) else 1]))


def reader_of(table: type[Table], name: str) -> Reader:
    return table.parameters()[name].reader if name in table.parameters() else _AS_IT_IS


def keys_of(texts: Mapping[str, str], table: type[Table]) -> dict[str, Any]:
    """Return a form's texts as keys, without empty fields or hardware that is switched off."""
    filled = {name: text.strip() for name, text in texts.items() if text.strip()}
    keys: dict[str, Any] = {}
    hardware = {}
    for name in dict.fromkeys((*filter(filled.get, table.main), *filled)):
        if name.startswith(f"{HARDWARE}."):
            own = name.removeprefix(f"{HARDWARE}.")
            hardware[own] = value_of(filled[name], reader_of(Hardware, own), own)
        else:
            reader = boolean if name == HARDWARE else reader_of(table, name)
            keys[name] = value_of(filled[name], reader, name)
    return keys | {HARDWARE: hardware} if keys.get(HARDWARE) is True else keys


def _texts(keys: Mapping[str, Any], table: type[Table]) -> Texts:
    texts: Texts = {}
    for key, value in keys.items():
        if (name := plain_key(key)) in texts:
            raise InputError(f"{name} is given twice.", name)
        if name == HARDWARE and isinstance(value, Mapping):
            with inside(HARDWARE):
                own = _texts(value, Hardware)
            texts |= {name: "true"} | {f"{name}.{each}": own[each] for each in own}
        else:
            texts[name] = text_of(value, reader_of(table, name))
    return texts


def design_keys(texts: Mapping[str, str]) -> dict[str, Any]:
    """Return a form's texts as a design's keys. `kind` comes first, in its standard spelling."""
    kind = kind_of(texts)
    return {"kind": kind.kind} | keys_of(texts, kind) | {"kind": kind.kind}


def design_texts(keys: Mapping[str, Any]) -> Texts:
    kind = kind_of(keys)
    return {"kind": kind.kind} | _texts(migrated(keys), kind) | {"kind": kind.kind}


def sample_texts(kind: type[Design]) -> Texts:
    return design_texts({"kind": kind.kind, **kind.sample})


def forms() -> dict[str, Any]:
    return {name: form_of(kind) for name, kind in KINDS.items()}
