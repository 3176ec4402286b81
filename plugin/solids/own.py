"""The CAD solids of the user's own parts."""

import io
from collections.abc import Sequence
from typing import Any

from OCP.BinTools import BinTools, BinTools_FormatVersion
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Shape, TopoDS_Shell, TopoDS_Solid

from epicycle.assemblies.graph.own_part import OwnShape
from epicycle.profiles.triangles import Triangles

from . import kernel


def stored(solids: Sequence[Any]) -> bytes:
    """Return solids as bytes, which another process can take and the user cannot change."""
    kernel.builder.MakeCompound(whole := TopoDS_Compound())
    for solid in solids:
        kernel.builder.Add(whole, solid)
    with io.BytesIO() as stream:
        version = BinTools_FormatVersion.BinTools_FormatVersion_CURRENT
        BinTools.Write_s(solids[0] if len(solids) == 1 else whole, stream, False, False, version)
        return stream.getvalue()


def solid_of_own(shape: OwnShape) -> Any:
    """Return a new solid of the shape. One that came as triangles has a flat face for each."""
    if shape.solid is None:
        return _faceted(shape.triangles)
    BinTools.Read_s(solid := TopoDS_Shape(), io.BytesIO(shape.solid))
    return solid


def _faceted(mesh: Triangles) -> Any:
    corners = [kernel.vertex(point, 1e-7) for point in mesh.vertices.tolist()]
    edges: dict[tuple[int, int], Any] = {}

    def edge(start: int, end: int) -> Any:
        if (end, start) in edges:
            return TopoDS.Edge(edges.pop((end, start)).Reversed())
        edges[start, end] = BRepBuilderAPI_MakeEdge(corners[start], corners[end]).Edge()
        return edges[start, end]

    kernel.builder.MakeShell(shell := TopoDS_Shell())
    faces = zip(mesh.faces.tolist(), mesh.areas().tolist(), strict=True)
    for (first, second, third), normal in faces:
        wire = kernel.wire([edge(first, second), edge(second, third), edge(third, first)])
        plane = kernel.plane(mesh.vertices[first].tolist(), normal if any(normal) else (0, 0, 1))
        kernel.add(shell, kernel.face(plane, [wire]))
    shell.Closed(True)
    kernel.builder.MakeSolid(solid := TopoDS_Solid())
    kernel.add(solid, shell)
    return solid
