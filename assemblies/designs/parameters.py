"""A parameter is declared once, as a dataclass field; keywords, files, flags and docs follow."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import partial
from typing import Any, ClassVar, Self, TypeVar, dataclass_transform

from ..graph.bad_input import InputError, UnknownKeyError, inside, suggestion
from .readers import CommaPair, InOrder, Reader


@dataclass(frozen=True, kw_only=True)
class Parameter:
    help: str
    reader: Reader
    default: Any
    required: bool
    section: str

    @property
    def choices(self) -> tuple[str, ...]:
        """The words that the parameter takes, if it takes no others."""
        return self.reader.choices


def parameter(
    help: str, reader: Reader, default: Any = None, *, required: bool = False, section: str = ""
) -> Any:
    declared = Parameter(
        help=help, reader=reader, default=default, required=required, section=section
    )
    return field(default=default, metadata={"parameter": declared})


SECTIONS = (
    "Options",
    "Known beforehand",
    "From calipers",
    "Job",
    "Tooth counts",
    "Teeth",
    "Layout",
    "Drive",
    "Limits",
    "Fixed axes",
    "Making",
    "Results",
    "Efficiency and strength",
    "For the shop",
    "Shaft features",
    "Printing",
    "Hardware",
)
"""The sections of the manual, the command's help and the designer's form, in order."""

of_teeth = partial(parameter, section="Teeth")
of_shaft = partial(parameter, section="Shaft features")
of_strength = partial(parameter, section="Efficiency and strength")
of_shop = partial(parameter, section="For the shop")
of_printing = partial(parameter, section="Printing")
of_drive = partial(parameter, section="Drive")
of_layout = partial(parameter, section="Layout")
of_counts = partial(parameter, section="Tooth counts")
of_hardware = partial(parameter, section="Hardware")


def plain_key(key: Any) -> str:
    """Return a key as it is declared, however its words were cased and joined."""
    if (words := str(key).strip()).isidentifier() and words.islower():
        return words
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", words)
    return re.sub(r"[-\s]+", "_", words).lower()


Declared = TypeVar("Declared")


@dataclass_transform(kw_only_default=True, frozen_default=True, eq_default=False)
def parameter_table(table: type[Declared]) -> type[Declared]:
    """Make a `Table` a frozen dataclass that inherits its methods. Generating them for each family,
    with its hundred fields, would slow every start."""
    return dataclass(frozen=True, kw_only=True, init=False, eq=False, repr=False)(table)


@parameter_table
class Table:
    """A set of parameters, whose values are checked and cleaned on construction."""

    main: ClassVar[tuple[str, ...]] = ()
    """The parameters that matter most, in the order in which to ask for them."""
    _parameters: ClassVar[dict[str, Parameter]]

    def __init__(self, **values: Any) -> None:
        if unknown := values.keys() - self.parameters():
            raise TypeError(f"{type(self).__name__} has no parameter {min(unknown)!r}")
        defaults = {name: entry.default for name, entry in self.parameters().items()}
        vars(self).update(defaults | values)
        self.__post_init__()

    def __post_init__(self) -> None:
        for name, declared in self.parameters().items():
            value = getattr(self, name)
            if value is None and declared.required:
                raise InputError(f"{name} is missing: {declared.help}", name)
            if value is None:
                object.__setattr__(self, name, declared.default)
            elif value is not declared.default and not isinstance(value, CommaPair):
                object.__setattr__(self, name, declared.reader(value, name))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.given().items())
        return f"{type(self).__name__}({values})"

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        if "_parameters" not in vars(cls):
            cls._parameters = {entry.name: entry.metadata["parameter"] for entry in fields(cls)}
        return cls._parameters

    @classmethod
    def keywords(cls) -> dict[str, Parameter]:
        """Return its parameters in the order of a signature: by section, with the main ones first
        in each. So tooth counts lead."""

        def place(name: str) -> tuple[int, int]:
            section, main = cls.parameters()[name].section or "Options", cls.main
            return SECTIONS.index(section), main.index(name) if name in main else len(main)

        return {name: cls.parameters()[name] for name in sorted(cls.parameters(), key=place)}

    @classmethod
    def hint(cls, name: str) -> str:
        """Return a sentence that leads from an unknown key to the parameter that was meant."""
        declared, words = cls.parameters(), name.split("_")
        for table in (key for key, entry in declared.items() if name in entry.reader.keys):
            return f'It belongs under [{table}]; in Python, give {table}={{"{name}": ...}}.'
        # Other tools name the same things at more length: teeth_number, n_planets, helix_angle.
        within = [key for key in declared if set(key.split("_")) <= set(words)]
        within.sort(key=lambda key: (-key.count("_"), words.index(key.split("_")[0])))
        counts = [key for key in cls.main if declared[key].section == "Tooth counts"]
        meant = (
            get_close_matches(name, declared, n=1, cutoff=0.85)
            or ("shift" in words and [key for key in declared if key.endswith("shift")])
            or within[:1]
            or ("teeth" in words and counts)
        )
        if not meant:
            return suggestion(name, declared)
        return f"Did you mean {' or '.join(map(repr, meant))}?"

    @classmethod
    def read(cls, keys: Any) -> Self:
        """Return the table for keys as people write them. Raise InputError if one is wrong."""
        if not isinstance(keys, Mapping):
            raise InputError(f"expected a table of keys, not {keys!r}.")
        values: dict[str, Any] = {}
        for key, value in keys.items():
            if (name := plain_key(key)) not in cls.parameters():
                hint = cls.hint(name)
                raise UnknownKeyError(f"{str(key)!r} is not a parameter here. {hint}", name)
            if name in values:
                raise InputError(f"{name} is given twice.", name)
            values[name] = value
        return cls(**values)

    @classmethod
    def nested(cls, keys: Any, *place: str | int) -> Self:
        """Read a table that stands at `place` in another, so that errors name that place."""
        with inside(*place):
            return keys if isinstance(keys, cls) else cls.read(keys)

    def given(self) -> dict[str, Any]:
        """Return the values that differ from their defaults, as a design file holds them."""
        declared = self.parameters()
        changed = (name for name in declared if getattr(self, name) != declared[name].default)
        return {name: as_stored(getattr(self, name)) for name in changed}


def as_stored(value: Any) -> Any:
    """Return a reader's result as a design file holds it."""
    if isinstance(value, Table):
        return value.given()
    if isinstance(value, CommaPair):
        return value.typed
    if isinstance(value, Mapping):
        return {key: as_stored(entry) for key, entry in value.items()}
    if isinstance(value, tuple):
        is_one = len(value) == 1 and isinstance(value[0], int | float | str)
        is_bare = is_one and not isinstance(value, InOrder)
        return as_stored(value[0]) if is_bare else list(map(as_stored, value))
    return value


def tables(table: type[Table], most: int) -> Reader:
    """Return a reader for a list of at most `most` tables, like [[gears]]."""

    def read(value: Any, label: str) -> tuple[Table, ...]:
        if not isinstance(value, list | tuple):
            raise InputError(f"{label} must be a list of tables, as in [[{label}]].")
        if len(value) > most:
            raise InputError(f"{label} has {len(value)} entries; the limit is {most}.")
        return tuple(table.nested(entry, label, index) for index, entry in enumerate(value))

    return Reader(read, "a list of tables", nested=True)
