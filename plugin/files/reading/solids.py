"""OpenCascade shapes and CadQuery objects, as triangles that are fine enough to measure by."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_Plane
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED, TopAbs_SOLID
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound
from OCP.TopTools import TopTools_IndexedMapOfShape

from epicycle.assemblies.graph.rigid import transformed
from epicycle.assemblies.inspection.finding.shapes import Shape
from epicycle.profiles.involute import Array
from epicycle.profiles.triangles import Triangles
from epicycle.second_process import is_second_process
from epicycle.solids.kernel import inside
from epicycle.solids.own import stored

from .grids import NoGridError, gridded
from .limits import refuse_too_many

TOLERANCE, TOLERANCES = 0.01, (1e-5, 1e-4)
"""The chord error as a share of a solid's size is TOLERANCE over its number of faces, kept within
TOLERANCES. On a gear that comes to about 0.003 module."""
WITHIN_FACES = 2
"""The chord error inside a face over that on its edges; it saves triangles on twisted faces."""
MOST_OF_A_SOLID = 600_000
MOST_BEND = 0.3
"""The most that a surface may bend within one triangle, radians."""
FEW_EDGES = 8

UUID = re.compile(r"(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
"""Matches the name that CadQuery gives an assembly that has none."""

Named = tuple[str, Any]
"""A name, and an OpenCascade shape in its place."""


def _matrix(location: Any) -> Array:
    value = location.Transformation().Value
    rows = [[value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)]
    return np.array([*rows, [0, 0, 0, 1]])


def _is_tangled(face: Any) -> bool:
    """Tell whether a curved face's edges cross. Such a face takes minutes to triangulate finely."""
    is_flat = BRepAdaptor_Surface(face).GetType() == GeomAbs_Plane
    has_many = sum(1 for _ in inside(face, TopAbs_EDGE)) > FEW_EDGES
    return has_many and not is_flat and not BRepCheck_Analyzer(face).IsValid()


def _size(solid: Any) -> float:
    BRepBndLib.Add_s(solid, box := Bnd_Box())
    return 0.0 if box.IsVoid() else float(box.SquareExtent() ** 0.5)


def _usual_tolerance(solid: Any) -> float:
    faces = sum(1 for _ in inside(solid, TopAbs_FACE))
    return float(np.clip(TOLERANCE / max(faces, 1), *TOLERANCES)) * _size(solid)


def _meshed_faces(solid: Any, coarser: float, tolerance: float | None) -> list[Any]:
    # Copies, since triangles stay on the faces, and the user's next export would use them.
    solid, sound = BRepBuilderAPI_Copy(solid, False).Shape(), TopoDS_Compound()
    if not (size := _size(solid)):
        return []
    builder, faces = BRep_Builder(), []
    builder.MakeCompound(sound)
    for face in map(TopoDS.Face, inside(solid, TopAbs_FACE)):
        if _is_tangled(face):
            face = TopoDS.Face(BRepBuilderAPI_Copy(face, False).Shape())
            BRepMesh_IncrementalMesh(face, size / 50, False, 3 * MOST_BEND)
        else:
            builder.Add(sound, face)
        faces.append(face)
    settings = IMeshTools_Parameters()
    settings.Deflection, settings.Angle = (
        coarser * (tolerance or _usual_tolerance(solid)),
        MOST_BEND,
    )
    settings.InParallel = not is_second_process()
    settings.DeflectionInterior = settings.Deflection * (1 if tolerance else WITHIN_FACES)
    BRepMesh_IncrementalMesh(sound, settings)
    return faces


def _meshed(solid: Any, tolerance: float | None) -> Iterator[Triangles]:
    for coarser in (1, 3, 10):
        faces = _meshed_faces(solid, coarser, tolerance)
        places = [TopLoc_Location() for _ in faces]
        meshes = list(map(BRep_Tool.Triangulation_s, faces, places))
        if (total := sum(mesh.NbTriangles() for mesh in meshes if mesh)) <= MOST_OF_A_SOLID:
            break
    refuse_too_many(total)
    for face, location, mesh in zip(faces, places, meshes, strict=True):
        if mesh is None:
            continue
        nodes = np.array([mesh.Node(n).Coord() for n in range(1, mesh.NbNodes() + 1)])
        corners = np.array([mesh.Triangle(n).Get() for n in range(1, mesh.NbTriangles() + 1)])
        matrix, sense = _matrix(location), -1 if face.Orientation() == TopAbs_REVERSED else 1
        yield Triangles(
            vertices=transformed(nodes, matrix), faces=corners.reshape(-1, 3)[:, ::sense] - 1
        )


def _triangles(solid: Any, tolerance: float | None) -> Shape:
    pieces: Iterable[Triangles] = _meshed(solid, tolerance)
    if not tolerance and (usual := _usual_tolerance(solid)):
        with suppress(NoGridError):
            pieces = gridded(solid, WITHIN_FACES * usual, MOST_BEND, MOST_OF_A_SOLID)
    vertices, triangles, count = [np.zeros((0, 3))], [np.zeros((0, 3), int)], 0
    for piece in pieces:
        vertices.append(piece.vertices)
        triangles.append(piece.faces + count)
        count += len(piece.vertices)
    return Shape(name="", vertices=np.concatenate(vertices), faces=np.concatenate(triangles))


def shapes_of(named: Iterable[Named], tolerance: float | None = None) -> list[Shape]:
    """Return a shape for each solid, or for a surface with none. Copies are triangulated once."""
    known, made = TopTools_IndexedMapOfShape(), list[Shape]()
    shapes, total = list[Shape](), 0
    for name, whole in named:
        solids = list(inside(whole, TopAbs_SOLID)) or [whole]
        for number, solid in enumerate(solids, 1):
            at_rest = solid.Located(TopLoc_Location())
            if (index := known.Add(at_rest)) > len(made):
                made.append(_triangles(at_rest, tolerance))
            moved = made[index - 1].moved(_matrix(solid.Location()))
            own = f"{name}_{number}" if len(solids) > 1 else name
            shapes.append(Shape(name=own, vertices=moved.vertices, faces=moved.faces))
            refuse_too_many(total := total + len(moved.faces), len(shapes))
    return shapes


def _of_assembly(assembly: Any, location: Any, name: str) -> Iterator[Named]:
    location = location.Multiplied(assembly.loc.wrapped)
    name = name if UUID.fullmatch(assembly.name) else assembly.name
    yield from ((name, shape.wrapped.Moved(location)) for shape in assembly.shapes)
    for child in assembly.children:
        yield from _of_assembly(child, location, name)


def named_in(value: Any, name: str) -> list[Named] | None:
    """Return the shapes of a CadQuery object, or None if `value` is not one."""
    import cadquery as cq

    if isinstance(value, cq.Assembly):
        return list(_of_assembly(value, TopLoc_Location(), name))
    if isinstance(value, cq.Workplane):
        shapes = [each for each in value.vals() if isinstance(each, cq.Shape)]
        value = cq.Compound.makeCompound(shapes)
    return [(name, value.wrapped)] if isinstance(value, cq.Shape) else None


def with_solid(named: Iterable[Named], tolerance: float) -> tuple[list[Shape], bytes]:
    """Return triangles within `tolerance` mm, and the solids as the kernel stores them."""
    named = list(named)
    solids = [solid for _, whole in named for solid in inside(whole, TopAbs_SOLID)]
    return shapes_of(named, tolerance), stored(solids)
