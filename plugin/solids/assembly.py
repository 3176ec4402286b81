"""CadQuery solids and assemblies of a train's parts."""

from collections.abc import Mapping

import cadquery as cq
from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopLoc import TopLoc_Location

from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.bad_input import InputError, suggestion
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.body import Body
from epicycle.assemblies.parts.own import parts_named
from epicycle.assemblies.parts.part import Part

from ..editor import in_editor
from .bodies import components, own_solid_of, solid_of
from .kernel import copies


def _solid(train: Train, part: Part) -> cq.Solid:
    """Return the part as a new solid in which no two teeth share their data.

    CadQuery meshes to a tolerance relative to each edge's bounding box, which
    differs from tooth to tooth, and would leave cracks beside shared faces.
    """
    if part.own:
        return cq.Shape.cast(own_solid_of(train, part))
    if not in_editor():
        return cq.Solid(own_solid_of(train, part))
    shared = solid_of(train, part)
    _mesh_for_display(cq.Solid(shared), train.tolerance)
    return cq.Solid(*copies([shared], meshed=True))


def _mesh_for_display(solid: cq.Solid, tolerance: float) -> None:
    """Mesh one tooth at `tolerance`, and mark it as fine enough. CQ-editor would otherwise mesh
    every tooth to under a micron, which takes seconds."""
    BRepMesh_IncrementalMesh(solid.wrapped, tolerance, False, 0.5)
    for face in solid.Faces():
        if triangles := BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location()):
            triangles.Deflection(1e-7)


def build_part(model: Model, name: str | None) -> cq.Solid:
    known = {part.name: part for part in model.parts}
    if name is None and len(known) == 1:
        (name,) = known
    if not (named := parts_named(model.train, model.parts, str(name))):
        raise InputError(f"part: there is no {name!r}. {suggestion(str(name), known)}", "part")
    return _solid(model.train, named[0])  # a name for several, such as "planet", gives the first


def build_assembly(
    model: Model, angle: float | Mapping[str, float] = 0.0, state: str | None = None
) -> cq.Assembly:
    name, placed = components(model, angle, state)
    whole, solids = cq.Assembly(name=name), dict[Body, cq.Solid]()
    for each in placed:
        if (body := each.part.body) not in solids:
            solids[body] = _solid(model.train, each.part)
        color, location = cq.Color(*each.color), cq.Location(each.location)
        whole.add(solids[body], name=each.name, color=color, loc=location)
    return whole
