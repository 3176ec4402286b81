"""The design that a page shows: its fields, and the user's own parts."""

from collections import Counter
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from epicycle.assemblies.building import train_of
from epicycle.assemblies.graph import Train
from epicycle.files.design import with_parts_of, without_parts
from epicycle.files.names import file_names
from epicycle.files.toml_text import keys_in, read_text

from .fields import Texts, design_keys


class DroppedPart(NamedTuple):
    name: str
    file: Path
    """The designer's copy of the file."""
    shaft: str
    material: str

    @property
    def table(self) -> dict[str, str]:
        """Its [parts.NAME], in a design file beside the user's file."""
        keys = {"file": self.file.name, "shaft": self.shaft, "material": self.material}
        return {key: value for key, value in keys.items() if value}


@dataclass(frozen=True)
class PageDesign:
    texts: Texts
    dropped: tuple[DroppedPart, ...] = ()
    file: Path | None = field(default=None, kw_only=True)
    """The followed design file, if the parts that it lists belong to this design."""

    @property
    def dropped_tables(self) -> Mapping[str, Any]:
        """The [parts] of a design file. Files of one name are told apart as in an export."""
        counts = Counter(part.file.name for part in self.dropped)
        names = file_names(part.name for part in self.dropped)
        tables = {part.name: part.table for part in self.dropped}
        for part in (part for part in self.dropped if counts[part.file.name] > 1):
            tables[part.name]["file"] = f"own/{names[part.name]}{part.file.suffix}"
        return tables

    def train(self) -> Train:
        train = train_of(design_keys(self.texts))
        if self.file:
            listed = without_parts(keys_in(read_text(self.file), self.file))[1]
            train = with_parts_of(train, listed, self.file)
        for part in self.dropped:
            from epicycle.files.own_parts import with_part_files  # its readers are slow to import

            with chdir(part.file.parent):  # so that a message names the file as the user knows it
                train = with_part_files(train, {part.name: part.table}, Path())
        return train
