"""From a path or a CadQuery object to its shapes, or to a message that says why not."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.inspection.finding.shapes import Shape, Source

from .limits import MOST_BYTES, OTHER_ENDING, refuse_out_of_bounds, refuse_too_large
from .obj import read_obj
from .stl import read_stl
from .three_mf import read_three_mf


def _of_file(path: Path) -> tuple[list[Shape], float | None]:
    """Return a file's shapes, and its unit in mm if it states one. Slow readers load on demand."""
    ending, size = path.suffix.lower(), path.stat().st_size
    if not path.is_file():
        raise InputError(f"it is no file. For those in a folder, write {path / '*.stl'}.")
    if ending not in MOST_BYTES:
        raise InputError(OTHER_ENDING + " For a design file, use check." * (ending == ".toml"))
    if not size:
        raise InputError("it is empty.")
    refuse_too_large(size, ending)
    if ending in (".step", ".stp"):
        from .solids import shapes_of
        from .step import read_step

        return read_step(path, path.stem, shapes_of)
    if ending == ".dxf":
        from .dxf import read_dxf

        return read_dxf(path, path.stem)
    if ending == ".3mf":
        return read_three_mf(path, path.stem)
    return {".stl": read_stl, ".obj": read_obj}[ending](path, path.stem), None


def _of_object(value: Any) -> tuple[list[Shape], float]:
    from .solids import named_in, shapes_of

    if (named := named_in(value, "part")) is None:
        raise InputError("give a path, or a CadQuery Shape, Workplane or Assembly.")
    return shapes_of(named), 1.0


def read_source(value: Any) -> Source:
    is_path = isinstance(value, str | PathLike)
    name = str(value) if is_path else f"the {type(value).__name__}"
    try:
        with np.errstate(all="ignore"):  # what is no number, or overflows, is refused below
            shapes, unit = _of_file(Path(value)) if is_path else _of_object(value)
        shapes = [shape for shape in shapes if len(shape.faces)]
        for shape in shapes:
            refuse_out_of_bounds(shape.box)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot read it: {cause}.") from None
    return Source(name=name, shapes=tuple(shapes), unit=unit)
