"""STL, binary or text.

trimesh 5.2 takes a binary file that is cut off, or lacks its count, for an empty one. On a text of
328,000 triangles its process peaks at 745 MB, against 172 MB here.
"""

import re
from pathlib import Path

import numpy as np

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.inspection.finding.shapes import Shape
from epicycle.profiles.involute import Array

from .limits import refuse_too_many

_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_VERTEX = re.compile(rb"\svertex\s+([-+\d.]\S*\s+\S+\s+\S+)")
_CHUNK = 8_000_000


def _text(path: Path) -> Array:
    blocks, count, rest = [np.zeros(0)], 0, b""
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            whole, _, rest = (rest + chunk.lower()).rpartition(b"endfacet")
            words = b" ".join(_VERTEX.findall(whole)).replace(b",", b".").split()
            try:
                blocks.append(np.array(list(map(float, words))))
            except ValueError as error:
                raise InputError(f"a vertex is damaged: {error}.") from None
            refuse_too_many((count := count + len(words)) // 9)
            if len(rest) > _CHUNK:
                raise InputError("it starts as a text STL file, and does not go on as one.")
    if b"endsolid" not in rest.replace(b" ", b""):
        raise InputError(f"it is cut off after {count // 9:,} triangles: there is no endsolid.")
    if count % 9:
        raise InputError("it is damaged: a facet has not three vertices.")
    return np.concatenate(blocks)


def _binary(path: Path, count: int, size: int) -> Array:
    there = (size - _HEADER) // _RECORD.itemsize
    if there < count < 50 * there + 10**6:
        raise InputError(f"it is cut off after {there:,} of its {count:,} triangles.")
    if there < count:
        raise InputError("it is no STL file.")
    refuse_too_many(count := count or there)  # some writers leave the count out
    return np.ascontiguousarray(np.fromfile(path, _RECORD, count, offset=_HEADER)["corners"])


def read_stl(path: Path, name: str) -> list[Shape]:
    with path.open("rb") as file:
        start = file.read(1000)
    size, count = path.stat().st_size, int.from_bytes(start[80:_HEADER], "little")
    # Many binary files start with "solid" too, but their count holds a zero byte.
    if start.lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith(b"solid") and b"\0" not in start:
        corners = _text(path)
    elif size < _HEADER:
        raise InputError(f"it is cut off, or no STL file: it has only {size} bytes.")
    else:
        corners = _binary(path, count, size)
    vertices = corners.reshape(-1, 3)
    faces = np.arange(len(vertices), dtype=np.int32).reshape(-1, 3)
    return [Shape(name=name, vertices=vertices, faces=faces)]
