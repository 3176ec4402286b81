"""The shape of single gears, measured on outlines, solids and triangles."""

import cadquery as cq
import numpy as np
import pytest
import shapely
import shapely.affinity
import trimesh
from helpers import STYLES, codes, mesh_of, parts, section_of

import epicycle as ep
from epicycle.profiles import Gear
from epicycle.profiles.outline import Arc
from epicycle.profiles.tooth import gear_outline
from epicycle.solids.fitting import arc_degree, least_degree


def part_mesh(train, index=0):
    return mesh_of(parts(train)[index].body, train.tolerance)


def hobbed(teeth, shift, helix):
    """What a rack with a rounded tip leaves of a blank, by rolling the one on the other."""
    stretch, slope = 1 / np.cos(np.radians(helix)), np.tan(np.radians(20))
    radius = teeth * stretch / 2
    sharp = shapely.Polygon(
        [
            (side * (np.pi / 4 + y * slope), y)
            for side, y in ((1, -1.25), (1, 3), (-1, 3), (-1, -1.25))
        ]
    )
    tool = shapely.affinity.scale(sharp.buffer(-0.38).buffer(0.38, 64), stretch, 1, origin=(0, 0))
    cuts = [
        shapely.affinity.rotate(
            shapely.affinity.translate(tool, travel, radius + shift),
            travel / radius - np.pi / 2 + np.pi / teeth,
            (0, 0),
            use_radians=True,
        )
        for travel in np.linspace(-6, 6, 1500)
    ]
    return shapely.Point(0, 0).buffer(radius + 1 + shift, 512) - shapely.union_all(cuts)


@pytest.mark.parametrize(
    ("teeth", "shift", "helix"),
    [(6, 0, 0), (9, -0.2, 0), (17, 0, 0), (40, 0.5, 0), (8, 0, 30), (60, 1.2, 15)],
)
def test_the_outline_is_what_a_rolling_rack_cuts(teeth, shift, helix):
    points = gear_outline(Gear(teeth=teeth, shift=shift, helix=helix)).polygon(1e-4)
    angles = np.arctan2(points[:, 1], points[:, 0])
    space = points[(angles > 0) & (angles < 2 * np.pi / teeth)]
    assert (
        shapely.distance(shapely.points(space), hobbed(teeth, shift, helix).boundary).max() < 1e-3
    )


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("teeth", "module", "internal"), [(9, 0.5, False), (23, 4, False), (51, 2, True)]
)
def test_flanks_of_the_solid_are_within_a_micron_per_module_of_the_involute(
    style, teeth, module, internal
):
    keys = {
        "teeth": teeth,
        "module": module,
        "width": 8 * module,
        "internal": internal,
        "backlash": 0,
    } | STYLES[style]
    solid = ep.solid(train := ep.gear(**keys))
    helix = np.radians(keys.get("helix", 0))
    angle, radius = (
        np.arctan(np.tan(np.radians(20)) / np.cos(helix)),
        teeth * module / np.cos(helix) / 2,
    )
    base, errors = radius * np.cos(angle), []
    for face in solid.Faces()[:12]:
        x, y, z = np.array(
            [
                face.positionAt(u, v).toTuple()
                for u in np.linspace(0, 1, 23)
                for v in np.linspace(0, 1, 7)
            ]
        ).T
        if face.geomType() == "BSPLINE" and np.hypot(x, y).min() < radius < np.hypot(x, y).max():
            twist = (
                np.tan(helix)
                / radius
                * (4 * module - abs(z - 4 * module) if style == "herringbone" else z)
            )
            pressure = np.arccos(np.minimum(base / np.hypot(x, y), 1))
            wanted = np.pi / (2 * teeth) + np.tan(angle) - angle - np.tan(pressure) + pressure
            from_middle = np.angle(np.exp(1j * teeth * (np.arctan2(y, x) - twist))) / teeth
            errors.append(np.max(base * abs(abs(from_middle) - wanted)))
    assert len(errors) >= 2
    assert max(errors) < 1e-3 * module
    assert solid.isValid()
    assert part_mesh(train).volume == pytest.approx(solid.Volume(1e-6), rel=4e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"teeth": 100, "pressure_angle": 14.5},
        {"teeth": 42},
        {"teeth": 150, "module": 2},
        {"teeth": 40, "root_radius": 0},
        {"teeth": 40, "root_radius": 0, "internal": True},
        {"teeth": 15, "pressure_angle": 45},
        {"teeth": 7, "module": 5, "pressure_angle": 55},
        {"teeth": 6, "module": 0.5},
        {"teeth": 20, "internal": True},
        {"teeth": 30, "shift": 1.25, "root_radius": 0},
        {"teeth": 12, "helix": 45, "width": 60},
        {"teeth": 28, "helix": 21.67, "shift": -0.5513779659, "print": "sls", "backlash": 0},
        {"teeth": 12, "helix": 1e-300},
        {"teeth": 9, "rack": True, "helix": 25, "herringbone": True},
    ],
)
def test_awkward_gears_are_simple_valid_and_closed(keys):
    train = ep.gear(**keys)
    assert ep.check(train).ok
    assert ep.solid(train).isValid()
    assert part_mesh(train).is_volume
    assert shapely.LinearRing(
        parts(train)[0].body.walls[0].sections[0].outline.polygon(1e-4)
    ).is_simple


def test_steep_teeth_are_trimmed_with_a_note():
    assert {"tip_shortened", "root_trimmed"} <= codes(
        ep.check(ep.gear(teeth=15, pressure_angle=45)), "note"
    )


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"teeth": 10, "shift": 1, "tip_diameter": 14.5}, "pointed_tip"),
        ({"teeth": 30, "pressure_angle": 40, "dedendum": 1.25}, "closed_root"),
        ({"teeth": 5, "shift": -0.9}, "weak_tooth"),
        # Its root lies inside its base circle; then only the center of its fillet does.
        ({"teeth": 3, "internal": True, "shift": -1.474, "pressure_angle": 14.5}, "no_flank"),
        ({"teeth": 8, "internal": True, "shift": -1.383, "tip_diameter": 3.35}, "no_flank"),
        ({"teeth": 6, "module": 0.5, "bore": 2.5}, "thin_wall"),
        ({"teeth": 20, "bore": 40}, "thin_wall"),
    ],
)
def test_impossible_gears_are_refused_with_their_cause(keys, code):
    train = ep.gear(**keys)
    assert code in codes(ep.check(train))
    with pytest.raises(ep.DesignError, match=code):
        ep.solid(train, force=True)


def test_the_fillets_of_a_ring_with_very_few_teeth_do_not_overlap():
    train = ep.gear(teeth=3, internal=True, shift=0.06, crowning=0.05, width=4)
    assert ep.solid(train).isValid()


def test_undercut_is_reported_only_where_the_tool_makes_it():
    assert [
        any(f.code == "undercut" for f in ep.check(ep.gear(teeth=z))) for z in (12, 16, 18, 40)
    ] == [True, True, False, False]


def test_a_herringbone_gear_has_flat_ends_a_round_bore_and_its_width():
    solid = ep.solid(ep.gear(teeth=15, width=5, helix=25, herringbone=True, bore=4))
    ends = [face for face in solid.Faces() if face.geomType() == "PLANE"]
    assert sorted(face.Center().z for face in ends) == pytest.approx([0, 5])
    assert [face.innerWires()[0].Edges()[0].radius() for face in ends] == pytest.approx([2, 2])


def test_tips_and_rims_are_true_cylinders():
    kinds = [face.geomType() for face in ep.solid(ep.gear(teeth=40, internal=True)).Faces()]
    assert (kinds.count("CYLINDER"), kinds.count("BSPLINE"), kinds.count("PLANE")) == (41, 120, 2)


@pytest.mark.parametrize("helix", [25, -25])
@pytest.mark.thorough
def test_the_helix_is_measured_on_the_solid_with_its_hand(helix):
    solid, radius = ep.solid(ep.gear(teeth=20, helix=helix, width=10)), 10 / np.cos(np.radians(25))
    low, high = section_of(solid, 1), section_of(solid, 4.5)
    turned = shapely.affinity.rotate(
        low, 3.5 * np.tan(np.radians(helix)) / radius, (0, 0), use_radians=True
    )
    assert (
        shapely.hausdorff_distance(turned, high)
        < 0.002
        < 0.3
        < shapely.hausdorff_distance(low, high)
    )


@pytest.mark.thorough
def test_opposite_hands_are_mirror_images():
    right, left = (section_of(ep.solid(ep.gear(teeth=13, helix=helix)), 6) for helix in (30, -30))
    assert (
        shapely.hausdorff_distance(shapely.affinity.scale(right, 1, -1, origin=(0, 0)), left)
        < 0.002
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"teeth": 11, "helix": 40, "width": 12, "tolerance": 0.01},
        {
            "teeth": 14,
            "helix": 30,
            "herringbone": True,
            "print": "fdm",
            "bore": 4,
            "bore_shape": "d",
        },
        {"teeth": 40, "internal": True, "helix": 20, "tolerance": 0.003},
    ],
)
def test_triangles_stay_within_their_tolerance_of_the_solid(keys):
    train = ep.gear(**keys)
    mesh, shell = part_mesh(train), ep.solid(train).Shells()[0]
    chosen = mesh.edges_unique[np.random.default_rng(1).choice(len(mesh.edges_unique), 50)]
    distances = [
        shell.distance(cq.Vertex.makeVertex(*point)) for point in mesh.vertices[chosen].mean(axis=1)
    ]
    assert train.tolerance / 10 < max(distances) <= train.tolerance


@pytest.mark.thorough
def test_users_can_cut_and_fillet_a_gear():
    gear = cq.Workplane().involuteGear(teeth=20, module=2, width=10, helix=20, bore=8)
    whole = gear.val().Volume(1e-6)
    half = gear.intersect(cq.Workplane().box(100, 100, 4, centered=(True, True, False))).val()
    rounded = gear.faces(">Z").edges(cq.selectors.RadiusNthSelector(0)).chamfer(1).val()
    assert half.isValid()
    assert rounded.isValid()
    assert half.Volume(1e-6) == pytest.approx(0.4 * whole, rel=1e-4)
    assert whole - rounded.Volume(1e-6) == pytest.approx(np.pi * (4 + 1 / 3), rel=1e-2)


@pytest.mark.parametrize(("radius", "sweep"), [(0.3, 0.01), (10, 0.07), (3, 2), (400, 2 * np.pi)])
def test_an_arc_gets_the_degree_that_sampling_finds(radius, sweep):
    sampled = least_degree(Arc(radius=radius, start=0, end=sweep).points, 5e-5)
    assert arc_degree(radius, sweep, 5e-5) == max(2, sampled)


@pytest.mark.thorough
def test_the_kernel_meshes_a_gear_without_cracks():
    points, faces = ep.solid(ep.gear(teeth=17, helix=30, herringbone=True, bore=5)).tessellate(0.01)
    assert trimesh.Trimesh([point.toTuple() for point in points], faces).is_volume
