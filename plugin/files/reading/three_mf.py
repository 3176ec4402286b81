"""3MF, read as a stream.

On 328,000 triangles trimesh 5.2 peaks at 603 MB, against 102 MB here. lib3mf has no wheel for Linux
on Arm, where CadQuery has one.
"""

import zipfile
import zlib
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.etree.ElementTree import ParseError
from xml.parsers import expat

import numpy as np

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.inspection.finding.shapes import Shape
from epicycle.profiles.involute import Array

from .limits import MOST_SHAPES, refuse_too_large, refuse_too_many
from .slicers import CURA_HELPERS, helpers_in

UNITS = {
    "micron": 1e-3,
    "millimeter": 1,
    "centimeter": 10,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1e3,
}
DEEPEST = 20

Use = tuple[tuple[str, str], Array]
"""The file and the id of an object, and where it stands."""


@dataclass
class _Object:
    name: str = ""
    id: str = ""
    is_part: bool = True
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("i"))
    uses: list[Use] = field(default_factory=list)


class _Package:
    """The objects of all model files, and what is built of them."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.objects: dict[tuple[str, str], _Object] = {}
        self.build, self.unit, self.placed = _Object(), 1.0, 0
        self._file, self._current, self._unit = "", _Object(), 1.0
        self._helpers = helpers_in(archive)
        models = [each for each in archive.infolist() if each.filename.lower().endswith(".model")]
        refuse_too_large(sum(entry.file_size for entry in models), ".3mf")
        for entry in models:
            parser = self._parser = expat.ParserCreate()
            self._file = entry.filename.lower()  # in a package, the case of a name does not count
            parser.StartElementHandler, parser.StartDoctypeDeclHandler = self._start, self._refuse
            with archive.open(entry) as file:
                while chunk := file.read(1 << 20):
                    parser.Parse(chunk)
                parser.Parse(b"", True)

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError("it declares a document type, which 3MF forbids.")

    def _mark(self, setting: str) -> None:
        self._current.is_part &= setting.strip().lower() != "true"
        self._parser.CharacterDataHandler = None

    def _start(self, tag: str, values: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "triangle":
            self._current.corners.extend((int(values["v1"]), int(values["v2"]), int(values["v3"])))
        elif tag == "vertex":
            point = float(values["x"]), float(values["y"]), float(values["z"])
            self._current.numbers.extend(point)
        elif tag == "object":
            is_part = values.get("type") not in ("support", "solidsupport")
            self._current = _Object(values.get("name", ""), values["id"], is_part)
            self.objects[self._file, values["id"]] = self._current
        elif tag == "metadata" and values.get("name", "").removeprefix("cura:") in CURA_HELPERS:
            self._parser.CharacterDataHandler = self._mark
        elif tag in ("component", "item"):
            paths = (path for key, path in values.items() if key.endswith(":path"))
            file = next((path.lstrip("/").lower() for path in paths), self._file)
            matrix = np.eye(4)
            if transform := values.get("transform"):
                matrix[:3] = np.array(transform.split(), float).reshape(4, 3).T
            use = (file, values["objectid"]), matrix
            (self.build if tag == "item" else self._current).uses.append(use)
            self.unit = self._unit if tag == "item" else self.unit  # each file states its own
        elif tag == "model":
            self._unit = UNITS[values.get("unit", "millimeter")]

    def shapes(self, own: _Object, matrix: Array, name: str, depth: int = 0) -> Iterator[Shape]:
        self.placed += 1
        if depth > DEEPEST or self.placed > 4 * MOST_SHAPES:
            raise InputError("its components are nested too deeply, or repeated too often.")
        if own.corners and own.is_part:
            vertices, faces = (np.array(each).reshape(-1, 3) for each in (own.numbers, own.corners))
            if faces.min() < 0 or faces.max() >= len(vertices):
                raise InputError("it is damaged: a triangle names a vertex that is not there.")
            shape = Shape(name=own.name or name, vertices=vertices, faces=faces)
            is_kept = np.ones(len(faces), bool)
            for helper in self._helpers.triangles.get(own.id, ()):
                is_kept[helper] = False
            yield (shape if is_kept.all() else shape.only(is_kept)).moved(matrix).scaled(self.unit)
        helpers = self._helpers.components.get(own.id, ())
        for key, place in (use for use in own.uses if use[0][1] not in helpers):
            yield from self.shapes(self.objects[key], matrix @ place, own.name or name, depth + 1)


def read_three_mf(path: Path, name: str) -> tuple[list[Shape], float]:
    """Return its parts in mm, and the mm in the unit that it states."""
    shapes, triangles = [], 0
    try:
        with zipfile.ZipFile(path) as archive:
            package = _Package(archive)
        for shape in package.shapes(package.build, np.eye(4), name):
            shapes.append(shape)
            refuse_too_many(triangles := triangles + len(shape.faces), len(shapes))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError("it is cut off, or no 3MF file: it does not unpack.") from None
    except (expat.ExpatError, ParseError, ValueError, OverflowError, LookupError) as error:
        raise InputError(f"its model is cut off or damaged ({error}).") from None
    return shapes, package.unit
