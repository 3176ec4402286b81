"""STEP files and CadQuery objects, as triangles that are fine enough to measure by."""

from collections.abc import Iterator
from pathlib import Path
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
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPConstruct import STEPConstruct_ExternRefs
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED, TopAbs_SOLID
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound
from OCP.TopTools import TopTools_IndexedMapOfShape
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.graph.rigid import transformed
from epicycle.assemblies.survey.shapes import Shape
from epicycle.profiles.involute import Array
from epicycle.solids.kernel import inside

from ..step_settings import own_settings
from .limits import refuse_too_many

TOLERANCE, TOLERANCES = 0.01, (1e-5, 1e-4)
"""Of a solid's size over the number of its faces, which on a gear comes to about 0.003 module; and
the least and the most, of its size."""
WITHIN_FACES = 2
"""Times that. The triangles of a twisted face grow with its square."""
MOST_OF_A_SOLID = 600_000
MOST_BEND = 0.3
"""Radians within one facet."""
FEW_EDGES = 8

Named = tuple[str, Any]
"""An OpenCascade shape, where it stands."""


def _matrix(location: Any) -> Array:
    value = location.Transformation().Value
    return np.array(
        [*([value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)), [0, 0, 0, 1]]
    )


def _is_tangled(face: Any) -> bool:
    """A curved face whose edges cross each other takes minutes to cut finely."""
    is_flat = BRepAdaptor_Surface(face).GetType() == GeomAbs_Plane
    has_many = sum(1 for _ in inside(face, TopAbs_EDGE)) > FEW_EDGES
    return has_many and not is_flat and not BRepCheck_Analyzer(face).IsValid()


def _meshed_faces(solid: Any, coarser: float) -> list[Any]:
    # Copies, since triangles stay on the faces, and the user's next export would use them.
    solid, box, sound = BRepBuilderAPI_Copy(solid, False).Shape(), Bnd_Box(), TopoDS_Compound()
    BRepBndLib.Add_s(solid, box)
    if box.IsVoid():
        return []
    size, builder, faces = box.SquareExtent() ** 0.5, BRep_Builder(), []
    builder.MakeCompound(sound)
    for face in map(TopoDS.Face, inside(solid, TopAbs_FACE)):
        if _is_tangled(face):
            face = TopoDS.Face(BRepBuilderAPI_Copy(face, False).Shape())
            BRepMesh_IncrementalMesh(face, size / 50, False, 3 * MOST_BEND)
        else:
            builder.Add(sound, face)
        faces.append(face)
    share = float(np.clip(TOLERANCE / max(len(faces), 1), *TOLERANCES))
    settings = IMeshTools_Parameters()
    settings.Deflection, settings.Angle, settings.InParallel = (
        coarser * share * size,
        MOST_BEND,
        True,
    )
    settings.DeflectionInterior = WITHIN_FACES * settings.Deflection
    BRepMesh_IncrementalMesh(sound, settings)
    return faces


def _triangles(solid: Any) -> Shape:
    for coarser in (1, 3, 10):
        faces = _meshed_faces(solid, coarser)
        places = [TopLoc_Location() for _ in faces]
        meshes = list(map(BRep_Tool.Triangulation_s, faces, places))
        if (total := sum(mesh.NbTriangles() for mesh in meshes if mesh)) <= MOST_OF_A_SOLID:
            break
    refuse_too_many(total)
    vertices, triangles, count = [np.zeros((0, 3))], [np.zeros((0, 3), int)], 0
    for face, location, mesh in zip(faces, places, meshes, strict=True):
        if mesh is None:
            continue
        nodes = np.array([mesh.Node(n).Coord() for n in range(1, mesh.NbNodes() + 1)])
        corners = np.array([mesh.Triangle(n).Get() for n in range(1, mesh.NbTriangles() + 1)])
        matrix, sense = _matrix(location), -1 if face.Orientation() == TopAbs_REVERSED else 1
        vertices.append(transformed(nodes, matrix))
        triangles.append(corners.reshape(-1, 3)[:, ::sense] - 1 + count)
        count += len(nodes)
    return Shape(name="", vertices=np.concatenate(vertices), faces=np.concatenate(triangles))


def _shapes(named: Iterator[Named]) -> list[Shape]:
    """One for each solid, or for a surface without any. Copies are cut into triangles once."""
    known, made = TopTools_IndexedMapOfShape(), list[Shape]()
    shapes, total = list[Shape](), 0
    for name, whole in named:
        solids = list(inside(whole, TopAbs_SOLID)) or [whole]
        for number, solid in enumerate(solids, 1):
            at_rest = solid.Located(TopLoc_Location())
            if (index := known.Add(at_rest)) > len(made):
                made.append(_triangles(at_rest))
            moved = made[index - 1].moved(_matrix(solid.Location()))
            own = f"{name}_{number}" if len(solids) > 1 else name
            shapes.append(Shape(name=own, vertices=moved.vertices, faces=moved.faces))
            refuse_too_many(total := total + len(moved.faces), len(shapes))
    return shapes


def _name(label: Any) -> str:
    """Unless it is one that a program made up."""
    attribute = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ""
    label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
    name = str(attribute.Get().ToExtString()).strip()
    is_made_up = name.startswith(("=>", "Open CASCADE", "NAUO")) or name in ("SOLID", "COMPOUND")
    return "" if is_made_up or name.isdigit() or name.count("-") == 4 else name


def _placed(label: Any, location: Any, name: str) -> Iterator[Named]:
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        yield name, XCAFDoc_ShapeTool.GetShape_s(label).Moved(location)
        return
    components = TDF_LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(label, components)
    for component in (components.Value(n) for n in range(1, components.Length() + 1)):
        XCAFDoc_ShapeTool.GetReferredShape_s(component, referred := TDF_Label())
        place = location.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(component))
        yield from _placed(referred, place, _name(component) or _name(referred) or name)


def refuse_references(path: Path) -> None:
    """STEP may keep its parts in other files, which reading it would open wherever they lie."""
    with own_settings():
        reader = STEPControl_Reader()
        if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
            return  # reading it says what is wrong
        references = STEPConstruct_ExternRefs(reader.WS())
        references.LoadExternRefs()
    if references.NbExternRefs():
        raise InputError(
            f"{path}: it refers to other files, which are not opened from here. Export the "
            "assembly as one file, or use epicycle inspect."
        )


def read_step(path: Path, name: str) -> list[Shape]:
    with path.open("rb") as file:
        if b"ISO-10303-21" not in file.read(1000):
            raise InputError("it is no STEP file.")
        file.seek(max(path.stat().st_size - 4000, 0))
        if b"END-ISO-10303-21" not in file.read():
            raise InputError("it is cut off: its last line is not END-ISO-10303-21.")
    document, reader = (
        TDocStd_Document(TCollection_ExtendedString("XmlOcaf")),
        STEPCAFControl_Reader(),
    )
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    with own_settings():
        is_read = reader.ReadFile(str(path)) == IFSelect_ReturnStatus.IFSelect_RetDone
        if not (is_read and reader.Transfer(document)):
            raise InputError("it is damaged, or holds no shapes.")
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    labels = (roots.Value(n) for n in range(1, roots.Length() + 1))
    return _shapes(each for label in labels for each in _placed(label, TopLoc_Location(), name))


def _of_assembly(assembly: Any, location: Any, name: str) -> Iterator[Named]:
    location = location.Multiplied(assembly.loc.wrapped)
    name = name if assembly.name.count("-") == 4 else assembly.name  # CadQuery's own are UUIDs
    yield from ((name, shape.wrapped.Moved(location)) for shape in assembly.shapes)
    for child in assembly.children:
        yield from _of_assembly(child, location, name)


def read_object(value: Any, name: str) -> list[Shape] | None:
    """None if it is not CadQuery's."""
    import cadquery as cq

    if isinstance(value, cq.Assembly):
        return _shapes(_of_assembly(value, TopLoc_Location(), name))
    if isinstance(value, cq.Workplane):
        value = cq.Compound.makeCompound(
            [each for each in value.vals() if isinstance(each, cq.Shape)]
        )
    return _shapes(iter([(name, value.wrapped)])) if isinstance(value, cq.Shape) else None
