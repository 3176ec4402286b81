"""Wavefront OBJ.

trimesh 5.2 puts two objects in one place if their faces count backward, reads a file with tabs or
indents as empty, and fails on a byte order mark or a comment after a vertex.
"""

from array import array
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.inspection.finding.shapes import Shape

from .limits import refuse_too_many


def _statements(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yield the number of each statement's last line, and its text. A backslash continues it."""
    pieces, number = [], 0
    for number, line in enumerate(lines, 1):
        if "\\" in line and "#" not in line and line.rstrip().endswith("\\"):
            pieces.append(line.rstrip()[:-1])
        else:
            yield number, " ".join([*pieces, line]) if pieces else line
            pieces.clear()
    yield number, " ".join(pieces)


def read_obj(path: Path, name: str) -> list[Shape]:
    numbers, corners, starts = array("d"), array("q"), {0: name}
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for number, line in _statements(file):
            kind, *words = line.partition("#")[0].split() or [""]
            try:
                if kind == "v":
                    x, y, z = map(float, words[:3])
                    numbers.extend((x, y, z))
                elif kind == "f":
                    counted = (int(word.partition("/")[0]) for word in words)
                    first, last, third, *more = (
                        index - 1 if index >= 0 else len(numbers) // 3 + index for index in counted
                    )
                    for corner in (third, *more):
                        corners.extend((first, last, last := corner))
                elif kind == "o" and words:
                    starts[len(corners) // 3] = " ".join(words)
            except (ValueError, OverflowError):
                start = line.strip()[:60]
                raise InputError(f"line {number} is cut off or damaged: {start!r}.") from None
    refuse_too_many(len(corners) // 3, len(starts))
    vertices, faces = np.array(numbers).reshape(-1, 3), np.array(corners).reshape(-1, 3)
    if not len(faces):
        raise InputError("it has no faces, so it is cut off or no OBJ file.")
    if faces.min() < 0 or faces.max() >= len(vertices):
        raise InputError("it is cut off or damaged: a face names a vertex that is not there.")
    pieces = np.split(faces, list(starts)[1:])
    return [
        Shape(name=own, vertices=vertices, faces=piece).only(np.arange(len(piece)))
        for own, piece in zip(starts.values(), pieces, strict=True)
        if len(piece)
    ]
