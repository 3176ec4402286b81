"""CadQuery solids and assemblies of a train's parts."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.gp import gp_Trsf
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from epicycle.assemblies.forms.cone_wall import ConeWall
from epicycle.assemblies.forms.worm_walls import ThreadWall
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.bad_input import InputError, suggestion
from epicycle.assemblies.graph.model import numbered
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.assemblies.hardware.inventory import parts
from epicycle.assemblies.parts.body import COLORS, Body, Part
from epicycle.profiles.involute import Array
from epicycle.profiles.loft import Loft
from epicycle.profiles.wall import Wall

from ..editor import in_editor
from . import kernel
from .cone_wall import cone_skin
from .loft import loft_skin
from .walls import Skin, wall_skin

SKINS: dict[type, Callable[[Any, float], Skin]] = {
    Wall: wall_skin,
    ThreadWall: wall_skin,
    ConeWall: cone_skin,
    Loft: loft_skin,
}


@lru_cache(maxsize=64)
def build_solid(body: Body, module: float) -> cq.Solid:
    """`module` sets the scale of the tolerances."""
    builder, shell, solid = kernel.builder, TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    skins = [SKINS[type(wall)](wall, module) for wall in body.walls]
    for wall, skin in zip(body.walls, skins, strict=True):
        for face in skin.faces:
            if wall.hole:
                face.Reverse()
            builder.Add(shell, face)
    for cap in body.caps:
        wires = [
            skins[cap.outer.wall].ends[cap.outer.station],
            *(skins[end.wall].ends[end.station].Reversed() for end in cap.inner),
        ]
        face = kernel.face(kernel.plane((0, 0, cap.z)), wires)
        builder.Add(shell, face if cap.faces_up else face.Reversed())
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    result = cq.Solid(solid)
    for cut in body.cuts:
        (result,) = result.cut(build_solid(Body((cut,)), module)).Solids()
    for drill in body.drills:
        along = cq.Vector(
            np.cos(np.radians(drill.direction)), np.sin(np.radians(drill.direction)), 0
        )
        tool = cq.Solid.makeCylinder(
            drill.diameter / 2,
            drill.end - drill.start,
            along * drill.start + cq.Vector(-along.y * drill.aside, along.x * drill.aside, drill.z),
            along,
        )
        (result,) = result.cut(tool).Solids()
    return result


def _solid(train: Train, part: Part, *, own_faces: bool = True) -> cq.Solid:
    """With `own_faces`, no two teeth share their data.

    CadQuery meshes to a tolerance relative to each edge's bounding box, which
    differs from tooth to tooth, and would leave cracks beside shared faces.
    """
    wheels = [train.wheels[name] for name in part.wheels] or train.wheels.values()
    solid = build_solid(part.body, min(wheel.gear.module for wheel in wheels))
    if not own_faces:
        return solid
    if in_editor():
        _mesh_for_display(solid, train.tolerance)
    return cq.Solid(BRepBuilderAPI_Copy(solid.wrapped, False, in_editor()).Shape())


def _mesh_for_display(solid: cq.Solid, tolerance: float) -> None:
    """CQ-editor would mesh every tooth to under a micron, which takes seconds.

    So one tooth is meshed here at the train's own tolerance, and marked as fine enough.
    """
    BRepMesh_IncrementalMesh(solid.wrapped, tolerance, False, 0.5)
    for face in solid.Faces():
        if triangles := BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location()):
            triangles.Deflection(1e-7)


def _location(matrix: Array) -> cq.Location:
    transform = gp_Trsf()
    transform.SetValues(*matrix[:3].ravel().tolist())
    return cq.Location(transform)


def build_part(train: Train, name: str | None) -> cq.Solid:
    known = {part.name: part for part in parts(train)}
    if name is None and len(known) == 1:
        (name,) = known
    # A name for several, such as "planet", stands for the first.
    part = known.get(str(name)) or known.get(numbered(str(name), 1)) if name else None
    if not part:
        raise InputError(f"part: there is no {name!r}. {suggestion(str(name), known)}", "part")
    return _solid(train, part)


def build_assembly(
    train: Train,
    angle: float | Mapping[str, float] = 0.0,
    state: str | None = None,
    *,
    own_faces: bool = True,
) -> cq.Assembly:
    shafts, taken = placements(train, pose(train, angle, state)), set[str]()

    def unique(name: str) -> str:
        """CadQuery reads "/" as a path, and cannot load a name that occurs twice."""
        name = name.replace("/", "-")
        while name in taken:
            name += "_"
        taken.add(name)
        return name

    names = [unique(part.name) for part in parts(train)]
    whole = cq.Assembly(
        name=unique(train.name if train.name not in taken else f"{train.name}_assembly")
    )
    handles: dict[Body, cq.Solid] = {}
    for part, name in zip(parts(train), names, strict=True):
        if part.body not in handles:
            handles[part.body] = _solid(train, part, own_faces=own_faces)
        color = cq.Color(*(channel / 255 for channel in bytes.fromhex(COLORS[part.role][1:])))
        whole.add(
            handles[part.body],
            name=name,
            color=color,
            loc=_location(shafts[part.shaft] @ part.location),
        )
    return whole
