"""Reading each format, and refusing what cannot be read."""

import json
import zipfile

import numpy as np
import pytest
from elsewhere import extruded, mesh_of, saved, textbook
from helpers import seeds, slow, slow_row

import epicycle as ep
from epicycle.files.reading import limits

GEAR = extruded(textbook(14, 2, points=5))


def named(*sources):
    return [(gear.teeth, gear.internal, str(gear.likeliest)) for gear in ep.inspect(*sources).gears]


FOURTEEN = [(14, False, "module 2 at 20°")]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.STL", {"file_type": "stl"}),
        ("a.stl", {"file_type": "stl_ascii"}),
        ("a.obj", {}),
        ("a.3mf", {}),
    ],
)
def test_triangles_that_another_program_wrote(name, options, tmp_path):
    assert named(saved(tmp_path / name, GEAR, **options)) == FOURTEEN


@pytest.mark.thorough
@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.replace(b"\n", b"\r\n").upper(),
        lambda data: b"\xef\xbb\xbf" + data.replace(b".", b","),
        lambda data: data.replace(b"\n", b" ").replace(b"solid", b"solid my vertex part", 1),
    ],
)
def test_text_stl_as_it_is_found(change, tmp_path):
    path = saved(tmp_path / "a.stl", GEAR, file_type="stl_ascii")
    path.write_bytes(change(path.read_bytes()))
    assert named(path) == FOURTEEN


@pytest.mark.thorough
def test_binary_stl_that_starts_with_solid_or_lacks_its_count(tmp_path):
    data = (path := saved(tmp_path / "a.stl", GEAR)).read_bytes()
    for head in (b"solid gear".ljust(80) + data[80:84], data[:80] + bytes(4)):
        path.write_bytes(head + data[84:])
        assert named(path) == FOURTEEN


@pytest.mark.thorough
def test_obj_with_polygons_counted_backward(tmp_path):
    outline = textbook(14, 2)
    lines, count = [f"v {x} {y} {z}" for z in (0, 5) for x, y in outline], len(outline)
    for one in range(count):
        other = (one + 1) % count
        corners = (one, other, other + count, one + count)
        lines.append("f " + " ".join(f"{index - 2 * count}/1/1" for index in corners))
    (tmp_path / "a.obj").write_text("\n".join(["mtllib missing.mtl", "o my gear", *lines]))
    assert (named(tmp_path / "a.obj"), ep.inspect(tmp_path / "a.obj").gears[0].name) == (
        FOURTEEN,
        "my_gear",
    )


def package(path, **models):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in models.items():
            archive.writestr(f"3D/{name}.model", text)
    return path


@pytest.mark.thorough
def test_3mf_in_inches_with_a_mirrored_object_from_another_file(tmp_path):
    mesh = mesh_of(GEAR)
    points = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in mesh.vertices / 25.4)
    faces = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in mesh.faces)
    part = f'<model unit="inch"><object id="1"><mesh>{points}{faces}</mesh></object></model>'
    use = '<component p:path="/3D/part.model" objectid="1" transform="-1 0 0 0 1 0 0 0 1 2 0 0"/>'
    main = (
        f'<model unit="inch"><object id="1" name="cog">{use}</object><item objectid="1"/></model>'
    )
    (gear,) = ep.inspect(package(tmp_path / "a.3mf", main=main, part=part)).gears
    assert (gear.name, gear.likeliest.module, gear.internal) == ("cog", 2, False)
    assert gear.center == pytest.approx((50.8, 0, 2.5), abs=1e-3)


@pytest.mark.parametrize("ending", ["dxf", slow("step"), slow("3mf"), slow("stl")])
def test_our_own_assemblies_are_read_in_each_format(ending, tmp_path):
    train = ep.planetary(sun=18, planet=18, module=1.5, width=6, bore=5)
    written = ep.export(train, tmp_path, [ending])
    whole = [path for path in written if path.parent == tmp_path and path.suffix == f".{ending}"]
    found = ep.inspect(whole[0] if whole else [p for p in written if p.suffix == f".{ending}"])
    assert sorted(gear.teeth for gear in found.gears) == [18, 18, 18, 18, 54]
    assert (found.ok, found.design["kind"], found.design["module"]) == (True, "planetary", 1.5)
    assert {gear.bore and round(gear.bore, 2) for gear in found.gears} == {5, None}
    assert found.gears[0].width == (None if ending == "dxf" else pytest.approx(6, abs=0.01))
    if ending in ("step", "dxf"):
        assert (found.ratio, len(found.meshes)) == (4, 6)
    if ending == "step":
        assert {gear.name for gear in found.gears} == set(train.gears)


@pytest.mark.thorough
@pytest.mark.parametrize("bore", [6, None])
def test_a_drawing_of_loose_lines_in_a_block_with_circles_and_a_frame(bore, tmp_path):
    import ezdxf

    document = ezdxf.new(units=ezdxf.units.IN)
    block, space, outline = (
        document.blocks.new("gear"),
        document.modelspace(),
        textbook(14, 2) / 25.4,
    )
    sides = list(zip(outline, np.roll(outline, -1, axis=0), strict=True))
    for index in np.random.default_rng(0).permutation(2 * len(sides)):  # each is drawn twice
        block.add_line(*sides[index // 2][:: 1 if index % 3 else -1])
    for diameter in filter(None, (32, 28, 23, bore)):
        block.add_circle((0, 0), diameter / 50.8)
    space.add_blockref("gear", (3, 2), dxfattribs={"rotation": 11})
    space.add_lwpolyline([(0, 0), (6, 0), (6, 4), (0, 4)], close=True)
    space.add_text("z = 99")
    document.saveas(tmp_path / "a.dxf")
    assert named(tmp_path / "a.dxf") == FOURTEEN
    design = ep.inspect(tmp_path / "a.dxf", width=3).design
    assert (design.get("bore"), design["width"]) == (bore, 3)


@pytest.mark.thorough
def test_cadquery_objects_are_read_and_left_as_they_were():
    import cadquery as cq
    from OCP.BRepTools import BRepTools

    train = ep.pair(teeth=[13, 29], helix=-18, width=5)
    assembly = cq.Assembly(loc=cq.Location((5, 6, 7), (1, 1, 0), 40)).add(ep.assembly(train))
    found = ep.inspect(assembly)
    assert (found.ok, found.ratio, [gear.hand for gear in found.gears]) == (
        True,
        train.ratio,
        ["left", "right"],
    )
    solid = cq.Workplane("XZ").polyline(textbook(14, 2).tolist()).close().extrude(5)
    assert named(solid) == named(solid.val()) == FOURTEEN
    assert not BRepTools.Triangulation_s(solid.val().wrapped, 1.0)


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.stl", {}), ("a.stl", {"file_type": "stl_ascii"}), ("a.3mf", {}), ("a.obj", {})],
)
def test_a_file_that_is_cut_off_says_so(name, options, tmp_path, command):
    data = (path := saved(tmp_path / name, GEAR, **options)).read_bytes()
    path.write_bytes(
        data[: data.index(b" ", len(data) // 4) if name == "a.obj" else len(data) // 2]
    )
    status, _, message = command("inspect", path)
    assert (status, name in message, "cut off" in message) == (2, True, True)


@pytest.mark.thorough
@pytest.mark.parametrize("ending", ["step", "dxf"])
def test_a_cad_file_that_is_cut_off_says_so(ending, tmp_path):
    path = next(
        p for p in ep.export(ep.gear(teeth=14), tmp_path, [ending]) if p.suffix[1:] == ending
    )
    path.write_bytes(path.read_bytes()[:-900])
    with pytest.raises(ep.InputError, match="cut off"):
        ep.inspect(path)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.stl", b"", "empty"),
        ("a.stl", b"version https://git-lfs.github.com/spec/v1\n" * 3, "no STL"),
        ("a.stl", bytes(80) + b"\1\0\0\0" + b"\xff" * 50, "no number"),
        ("a.stl", b"solid a\nendsolid a", "no surfaces"),
        ("a.obj", b"v 0 0 0\nf 1 2 3", "not there"),
        ("a.3mf", b"PK", "does not unpack"),
        ("a.png", b"picture", "only STL, 3MF, OBJ, STEP and DXF"),
        ("a.toml", b"sun = 18", "use check"),
        slow_row(("a.step", b"hello", "no STEP")),
        slow_row(("a.step", b"ISO-10303-21;\nHEADER;\nEND-ISO-10303-21;", "damaged")),
        slow_row(("a.dxf", b"hello EOF", "no DXF")),
    ],
)
def test_what_is_no_such_file_is_named(name, data, cause, tmp_path, command):
    (tmp_path / name).write_bytes(data)
    status, text, _ = command("inspect", tmp_path / name, "--json")
    assert status == 2
    assert name in (message := json.loads(text)["error"])
    assert cause in message


def test_files_past_a_limit_are_refused_before_they_are_read(tmp_path, monkeypatch):
    count = limits.MOST_TRIANGLES + 1
    with (tmp_path / "a.stl").open("wb") as file:
        file.write(bytes(80) + count.to_bytes(4, "little"))
        file.truncate(84 + 50 * count)
    with pytest.raises(ep.InputError, match="more than 3,000,000 triangles"):
        ep.inspect(tmp_path / "a.stl")
    monkeypatch.setitem(limits.MOST_BYTES, ".3mf", 1e6)
    with pytest.raises(ep.InputError, match=r"holds 2 MB, and the limit for \.3mf is 1 MB"):
        ep.inspect(package(tmp_path / "a.3mf", main=" " * 2_000_000))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE m [<!ENTITY a "b">]><model/>', "document type"),
        (
            '<model><object id="1"><component objectid="1"/></object><item objectid="1"/></model>',
            "too often",
        ),
        ('<model><item objectid="7"/></model>', "damaged"),
    ],
)
def test_3mf_that_would_never_end_is_refused(text, cause, tmp_path):
    with pytest.raises(ep.InputError, match=cause):
        ep.inspect(package(tmp_path / "a.3mf", main=text))


@pytest.mark.parametrize("seed", seeds(1, 30))
def test_scrambled_files_give_a_result_or_a_message(seed, tmp_path):
    random = np.random.default_rng(seed)
    name, options = [("a.stl", {}), ("a.obj", {}), ("a.stl", {"file_type": "stl_ascii"})][seed % 3]
    data = np.frombuffer(
        (path := saved(tmp_path / name, GEAR, **options)).read_bytes(), np.uint8
    ).copy()
    places = random.integers(84, len(data), 10 ** (seed % 4))
    data[places] = (
        data[random.permutation(places)] if seed % 3 else random.integers(0, 256, len(places))
    )
    path.write_bytes(data.tobytes())
    try:
        told = [gear.teeth for gear in ep.inspect(path).gears]
    except ep.InputError as error:
        told = str(error).partition(":")[0]
    assert told in ([14], str(path), name)


def test_saving_one_gear_and_what_cannot_be_saved(tmp_path, command):
    other = extruded(textbook(20, 1)).translate((60, 0, 0))
    path, design = saved(tmp_path / "plate.stl", GEAR, other), tmp_path / "gear.toml"
    status, _, message = command("inspect", path, "--save", design)
    assert (status, "--pick" in message, design.exists()) == (2, True, False)
    assert command("inspect", path, "--pick 2 --save", design)[0] == 0
    assert ep.load(design).gears["gear"].teeth == 20
    before = path.read_bytes()
    assert command("inspect", path, "--pick 2 --save", path)[0] == 2
    assert path.read_bytes() == before


def test_json_has_the_promised_fields(tmp_path, command):
    data = json.loads(command("inspect", saved(tmp_path / "a.stl", GEAR), "--json")[1])
    assert (data["ok"], data["findings"], data["meshes"]) == (True, [], [])
    (gear,) = data["gears"]
    sizes = {"base_diameter": 26.3114, "tip_diameter": 32, "root_diameter": 23, "width": 5}
    assert {key: gear[key] for key in sizes} == pytest.approx(sizes, abs=2e-3)
    assert [gear[key] for key in ("teeth", "internal", "involute", "lead")] == [
        14,
        False,
        True,
        None,
    ]
    assert (gear["thickness"], gear["fit_error"] < 0.06) == (pytest.approx(np.pi, abs=2e-3), True)
    assert ep.gear(**gear["design"]).gears["gear"].toothing.module == 2
