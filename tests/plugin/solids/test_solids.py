"""Solids are good to work on: people chamfer, fillet, cut, join and mesh them."""

import random

import cadquery as cq
import numpy as np
import pytest
import shapely
from helpers import parts, seeds, slow, slow_row
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh

import epicycle as ep
from epicycle.profiles.tooth import gear_outline
from epicycle.solids.bodies import solid_of


def drawn(seed):
    """Spur and helical gears and rings take turns."""
    pick = random.Random(seed)
    module, internal = pick.choice([0.5, 1, 2]), seed % 4 >= 2
    return {
        "teeth": pick.randint(34, 48) if internal else pick.randint(10, 18 if seed < 4 else 40),
        "internal": internal,
        "module": module,
        "width": 5 * module,
        "helix": pick.choice([-25, 15, 30]) * (seed % 2),
        "shift": pick.choice([0, 0, 0.3]),
        "pressure_angle": pick.choice([20, 20, 14.5, 25]),
    }


@pytest.mark.parametrize(("blend", "share"), [("chamfer", 1 / 2), ("fillet", 1 - np.pi / 4)])
@pytest.mark.parametrize("seed", seeds(1, 24))
@pytest.mark.thorough
def test_an_end_face_takes_a_chamfer_and_a_fillet(seed, blend, share):
    keys = drawn(seed)
    gear, size = cq.Workplane(obj=ep.solid(ep.gear(**keys))), 0.1 * keys["module"]
    edges = gear.faces("%PLANE").faces(">Z" if seed % 3 else "<Z").edges()
    blended = getattr(edges, blend)(size).val()
    assert blended.isValid()
    # On square edges this is exact. Leaning flanks lose more on one side than on the other.
    square = share * size**2 * sum(edge.Length() for edge in edges.vals())
    assert gear.val().Volume(1e-8) - blended.Volume(1e-8) == pytest.approx(
        square, rel=0.7 if keys["helix"] else 0.05
    )


@pytest.mark.parametrize("seed", seeds(2, 24))
@pytest.mark.thorough
def test_a_cut_and_a_union_through_the_teeth_keep_their_volumes(seed):
    keys = drawn(seed)
    gear, module = ep.solid(ep.gear(**keys)), keys["module"]
    radius = module * keys["teeth"] / 2 / np.cos(np.radians(keys["helix"]))
    pin = cq.Solid.makeCylinder(2.3 * module, 5 * module, (radius, 0.4 * module, 2 * module))
    cut, joined, shared = gear.cut(pin), gear.fuse(pin), gear.intersect(pin)
    assert (cut.isValid(), joined.isValid(), len(joined.Solids())) == (True, True, 1)
    whole, tool, common = (shape.Volume(1e-8) for shape in (gear, pin, shared))
    assert 0.1 * tool < common < 0.6 * tool
    assert (cut.Volume(1e-8), joined.Volume(1e-8)) == pytest.approx(
        (whole - common, whole + tool - common), abs=0.002 * tool
    )


@pytest.mark.parametrize("helix", [0, 20])
def test_the_kernels_quick_volume_is_right(helix):
    solid = ep.solid(ep.gear(teeth=12, width=3, helix=helix))
    assert solid.Volume() == pytest.approx(solid.Volume(1e-8), rel=1e-5)


@pytest.mark.parametrize("keys", [{"teeth": 24}, {"teeth": 9, "helix": 9}])
@pytest.mark.thorough
def test_gears_on_which_the_kernel_is_delicate_take_a_chamfer(keys):
    assert (
        cq.Workplane(obj=ep.solid(ep.gear(**keys)))
        .faces("%PLANE")
        .faces(">Z")
        .edges()
        .chamfer(0.1)
        .val()
        .isValid()
    )


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("gear", {"teeth": 7, "bore": 2, "width": 2}),
        slow_row(
            ("gear", {"teeth": 31, "internal": True, "helix": 25, "herringbone": True, "width": 2})
        ),
        slow_row(("gear", {"teeth": 17, "print": "fdm", "module": 2, "lightening_holes": 4})),
        slow_row(("bevel_pair", {"teeth": [13, 17], "spiral_angle": 30})),
        slow_row(("worm", {"teeth": [2, 21]})),
        slow_row(("cycloidal", {"planet": 7})),
    ],
)
def test_each_tooth_has_shapes_of_its_own_as_in_the_kernels_copy(kind, keys):
    """CadQuery would mesh one of several faces that share their data, and leave cracks."""

    def counts(solid):
        kinds = solid.Faces(), solid.Edges(), solid.Vertices()
        return [len({each.wrapped.TShape() for each in found}) for found in kinds]

    train = getattr(ep, kind)(**keys)
    for part in parts(train):
        own = ep.solid(train, part.name)
        copy = cq.Solid(BRepBuilderAPI_Copy(solid_of(train, part)).Shape())
        assert own.isValid()
        assert counts(own) == counts(copy)
        assert counts(own)[0] == len(own.Faces())
        assert own.Volume() == pytest.approx(copy.Volume(), rel=1e-9)


@pytest.mark.parametrize("tolerance", [0.01, 0.001])
def test_straight_flanks_are_meshed_in_strips_from_end_to_end(tolerance):
    solid = ep.solid(ep.gear(teeth=24, width=10))
    BRepMesh_IncrementalMesh(solid.wrapped, tolerance, False, 0.5)
    points, _ = solid.tessellate(1e3, 3.0)  # reads back that mesh
    assert {round(point.z, 6) for point in points} == {0, 10}


@pytest.mark.parametrize("helix", [0, 20])
@pytest.mark.parametrize("internal", [False, True])
def test_a_root_is_one_face_that_leaves_the_flanks_without_a_kink(internal, helix):
    solid = ep.solid(ep.gear(teeth=40, internal=internal, helix=helix, width=2))
    assert len(solid.Faces()) == 4 * 40 + 2 + internal
    curved = [face for face in solid.Faces() if face.geomType() == "BSPLINE"][:9]
    edges = [cq.Workplane(obj=face).edges("<Z").val() for face in curved]
    ends = [(edge.positionAt(at), edge.tangentAt(at)) for edge in edges for at in (0, 1)]
    kinks = [
        one.cross(other).Length
        for index, (point, one) in enumerate(ends)
        for place, other in ends[:index]
        if (point - place).Length < 1e-6
    ]
    assert len(kinks) >= 4
    assert max(kinks) < 1e-7


def worst_miss(keys):
    """How far the splines of a solid's end face stray from the tooth, in modules."""
    train = ep.gear(**keys)
    gear = train.gears["gear"].toothing
    true = shapely.LinearRing(gear_outline(gear).polygon(1e-5 * gear.module))
    edges = (
        cq.Workplane(obj=ep.solid(train)).faces("%PLANE").faces("<Z").edges("%BSPLINE").vals()[:6]
    )
    points = [
        p.toTuple()[:2] for e in edges for p in e.positions(np.linspace(0, 1, 151), "parameter")
    ]
    return shapely.distance(shapely.points(points), true).max() / gear.module


@pytest.mark.parametrize("seed", seeds(3, 60))
@pytest.mark.thorough
def test_the_whole_outline_of_a_solid_is_within_a_micron_per_module_of_the_tooth(seed):
    pick = random.Random(seed)
    keys = drawn(seed) | {"root_radius": pick.choice([0, 0.02, 0.1, 0.38])}
    keys["teeth"] = pick.choice([keys["teeth"], 17, 150] if not keys["internal"] else [24, 90])
    assert worst_miss(keys) < 1e-3


@pytest.mark.parametrize(
    "keys",
    [
        {"teeth": 33, "internal": True, "root_radius": 0.02},
        slow({"teeth": 600, "root_radius": 0}),
    ],
)
def test_a_tiny_fillet_beside_a_long_root_land_is_as_true(keys):
    assert worst_miss(keys | {"helix": -25, "shift": 0.6, "width": 1}) < 1e-3


def test_a_rack_without_a_pinion_lies_with_its_pitch_line_through_the_origin():
    box = ep.assembly(ep.gear(teeth=12, rack=True, module=2, rim=3)).toCompound().BoundingBox()
    assert (box.ymin, box.ymax) == pytest.approx((-1.25 * 2 - 3, 2), abs=1e-4)
    assert box.xmin < 0 < box.xmax
