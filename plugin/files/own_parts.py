"""Taking the user's own parts into a train, from CadQuery objects or from files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from operator import add
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from epicycle.assemblies.designs.kinds import read_design
from epicycle.assemblies.designs.parameters import Table, parameter
from epicycle.assemblies.designs.readers import reader, text
from epicycle.assemblies.designs.tables.materials import material_name, material_of
from epicycle.assemblies.graph import FRAME, Train
from epicycle.assemblies.graph.bad_input import InputError, inside, suggestion
from epicycle.assemblies.graph.findings import listed
from epicycle.assemblies.graph.material import Material
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.assemblies.graph.own_part import OwnPart, OwnShape
from epicycle.assemblies.graph.rigid import transformed
from epicycle.assemblies.inspection.finding.shapes import Shape, welded
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.own import parts_named
from epicycle.assemblies.parts.part import Part
from epicycle.assemblies.parts.plates import laid
from epicycle.assemblies.parts.triangles import manifold
from epicycle.assemblies.parts.wall_triangles import to_manifold, triangles_of
from epicycle.profiles.triangles import Triangles

from .reading.limits import refuse_too_large
from .reading.sources import read_source

MOST_PARTS = 100
SMALLEST, LARGEST = 0.2, 20.0
"""The range of a part's reach over that of the part that it replaces, for it to be in mm."""
SMALLEST_ADDED, LARGEST_ADDED = 0.1, 100.0
"""The same for an added part from a file with no unit, over the reach of the whole train."""
_ROUGH = 0.1


@reader("a path")
def file_path(value: Any, label: str) -> str:
    if not isinstance(value, str | PathLike) or not str(value).strip():
        raise InputError(f"{label} must be the name of a file, not {value!r}.")
    return str(value)


@dataclass(frozen=True, kw_only=True)
class PartEntry(Table):
    file: str = parameter(
        "A STEP, STL or 3MF file, from the design file's folder.", file_path, required=True
    )
    shaft: str | None = parameter('The shaft that an added part moves with, or "frame".', text)
    material: str | None = parameter("What it is made of, for its mass.", material_name)


def _closed(shapes: Sequence[Shape]) -> Triangles:
    """Return the shapes as one closed surface. Raise InputError if one of them is none."""
    pieces = [welded(replace(s, vertices=s.vertices.astype(float))) for s in shapes if len(s.faces)]
    if not pieces:
        raise InputError("it is empty.")
    for piece in pieces:
        if replace(piece, faces=piece.faces[:, ::-1]).is_solid:
            raise InputError("it is inside out. Reverse its faces.")
        if not piece.is_solid:
            raise InputError(
                "its surface is open, or meets itself in an edge. Give a closed solid."
            )
    if len(pieces) == 1:
        return Triangles(vertices=pieces[0].vertices, faces=pieces[0].faces)
    return triangles_of(reduce(add, map(to_manifold, pieces)))


def shape_of_object(value: Any, tolerance: float) -> OwnShape:
    from .reading.solids import named_in, with_solid

    if (named := named_in(value, "part")) is None:
        raise InputError(f"give a CadQuery Shape, Workplane or Assembly, not {value!r:.60}.")
    shapes, solid = with_solid(named, tolerance)
    return OwnShape(triangles=_closed(shapes), solid=solid)


def _shape_of_file(path: Path, tolerance: float) -> OwnShape:
    ending, solid = path.suffix.lower(), None
    if ending not in (".step", ".stp", ".stl", ".3mf"):
        raise InputError(f"{path.name} is not named as a STEP, STL or 3MF file.")
    if not path.is_file():
        raise InputError(f"there is no file {path}.")
    if ending in (".step", ".stp"):
        from .reading.solids import with_solid
        from .reading.step import read_step

        refuse_too_large(path.stat().st_size, ending)
        (shapes, solid), _ = read_step(path, path.stem, partial(with_solid, tolerance=tolerance))
    else:
        shapes = list(read_source(path).shapes)
    return OwnShape(triangles=_closed(shapes), solid=solid, file=(ending, path.read_bytes()))


def _reach(points: Any) -> float:
    return float(np.linalg.norm(points, axis=1).max())


def _refuse_other_unit(
    shape: OwnShape, train: Train, drawn: Sequence[Part], replaced: Sequence[Part]
) -> None:
    has_no_unit = bool(shape.file and shape.file[0] == ".stl")
    if replaced:
        usual, whose = _reach(replaced[0].body.outer_points(_ROUGH)), "the part that it replaces"
        least, most = SMALLEST, LARGEST if has_no_unit else np.inf
    else:
        shafts = placements(train, pose(train))
        placed = (
            transformed(p.body.outer_points(_ROUGH), shafts[p.shaft] @ p.location) for p in drawn
        )
        usual, whose = max(map(_reach, placed)), "the train"
        least, most = (SMALLEST_ADDED, LARGEST_ADDED) if has_no_unit else (0.0, np.inf)
    if not least * usual <= (reach := _reach(shape.triangles.vertices)) <= most * usual:
        raise InputError(
            f"it reaches {reach:.4g} mm from the origin, and {whose} {usual:.4g} mm, so it seems "
            "to be in another unit. Export it in mm, or as STEP or 3MF, which state their unit."
        )


def _upright(shape: OwnShape, part: Part, tolerance: float) -> OwnShape:
    """Return triangles that lie print side down, as our STL files do, in their part's frame."""
    if shape.solid is not None:
        return shape
    drawn, given = manifold(part.body, tolerance), to_manifold(shape.triangles)
    back = np.linalg.inv(laid(part, tolerance)).astype(float)
    if (given.transform(back[:3]) ^ drawn).volume() <= 1.001 * (given ^ drawn).volume():
        return shape
    vertices = transformed(shape.triangles.vertices, back)
    return replace(shape, triangles=replace(shape.triangles, vertices=vertices))


def _material(train: Train, name: str | None, replaced: Sequence[Part]) -> Material | None:
    if name is None:
        return None
    own = read_design(train.given_keys).materials or {}
    material = material_of(material_name(name, "material"), own, "material")
    for gear in (train.gears[name] for part in replaced[:1] for name in part.gears):
        if train.duty.materials.get(gear.group) != material:
            raise InputError(
                f"material: it bears the gear {gear.group}, so give that its material in the "
                f'design, as in material = {{ {gear.group} = "{material.name}" }}.',
                "material",
            )
    return material


def with_own_part(
    train: Train, name: str, shape: OwnShape, shaft: str | None, material: str | None
) -> Train:
    """Return the train with a part replaced or added. Raise InputError if it cannot be."""
    drawn = Model(replace(train, own_parts=())).parts
    replaced = parts_named(train, drawn, name)
    shafts = [*train.shafts, FRAME]
    if shaft is not None and (shaft := text(shaft, "shaft")) not in shafts:
        shaft = next((each for each in shafts if each.casefold() == str(shaft).casefold()), shaft)
    if shaft is not None and shaft not in shafts:
        raise InputError(f"shaft: there is no {shaft!r}. {suggestion(shaft, shafts)}", "shaft")
    if not replaced and shaft is None:
        hint = suggestion(name, [part.name for part in drawn])
        raise InputError(f"there is no such part to replace. {hint} To add one, give its shaft.")
    if replaced and shaft not in (None, replaced[0].shaft):
        raise InputError(
            f"shaft: {replaced[0].name} is on {replaced[0].shaft}. To add a part, give a new name.",
            "shaft",
        )
    if len({part.body for part in replaced}) > 1:
        raise InputError(
            f"{listed(p.name for p in replaced)} differ. Replace each by its own name."
        )
    shape = _upright(shape, replaced[0], train.tolerance) if replaced else shape
    _refuse_other_unit(shape, train, drawn, replaced)
    own = OwnPart(
        name=name,
        shape=shape,
        shaft=None if replaced else shaft,
        material=_material(train, material, replaced),
    )
    others = (each for each in train.own_parts if each.name != name)
    return replace(train, own_parts=(*others, own))


def with_part_files(train: Train, tables: Any, folder: Path) -> Train:
    """Return the train with the parts that a design file in `folder` lists as [parts.NAME]."""
    if not isinstance(tables, Mapping) or len(tables) > MOST_PARTS:
        raise InputError(
            f"parts must be up to {MOST_PARTS} named tables, as in [parts.arm].", "parts"
        )
    for name, keys in tables.items():
        entry = PartEntry.nested(keys, "parts", str(name))
        path = folder / entry.file.replace("\\", "/")
        with inside("parts", str(name)):
            shape = _shape_of_file(path, train.tolerance)
            train = with_own_part(train, text(name, "parts"), shape, entry.shaft, entry.material)
        train = replace(train, sources=(*train.sources, path.resolve()))
    return train
