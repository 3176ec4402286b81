"""Damaged files give a result, or an InputError that names them; never any other fault.

The long run: python tasks.py test tests/test_fuzzing.py --thorough --hypothesis-profile long
"""

import faulthandler
import importlib
import io
import json
import math
import os
import random
import re
import sys
import time
import zipfile
from functools import partial

import pytest
from helpers import EXAMPLES, posed_solids
from hypothesis import given, note
from hypothesis import strategies as st

import epicycle as ep
from epicycle import second_process
from epicycle.assemblies.designs.kinds import all_parameters
from epicycle.assemblies.remedies.trials import first_findings
from epicycle.reports.data import plain

DESIGNS = [path.read_bytes() for path in sorted(EXAMPLES.glob("*.toml"))]
TOKEN = re.compile(rb"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?|\w+|\s+|.", re.DOTALL)
NUMBERS = b"0 -1 1 2 3 0.5 -0.0 1e-12 1e30 1e999 nan inf 2147483648 99999999999999999999".split()
VALUES = [*NUMBERS, *b'true false "" "x" "frame" "sun" "1in" [] [[]] [1,2] [0] {} {a=1}'.split()]
VALUES += [b"1979-05-27", b'["sun","sun"]', b"{sun=0}", b"[{}]", b'"\\u0000"', b"[1,2,3,4]"]
KEYS = [name.encode() for name in sorted({*all_parameters(), *ep.Hardware.parameters()})]
seeds = st.integers(0, 2**32)


def damaged(data, chance):
    """With a few tokens, lines or bytes changed, lost, doubled or swapped."""
    for _ in range(chance.choice([1, 1, 2, 5, 30])):
        way = chance.choice(["number", "number", "token", "line", "byte"])
        pieces = data.splitlines(keepends=True) if way == "line" else TOKEN.findall(data)
        if not pieces:
            break
        at, other = chance.randrange(len(pieces)), chance.choice(pieces)
        if way == "number":
            places = [index for index, piece in enumerate(pieces) if piece[-1:].isdigit()] or [at]
            pieces[chance.choice(places)] = chance.choice([*NUMBERS, pieces[chance.choice(places)]])
        elif way == "byte":
            pieces[at] = chance.randbytes(chance.randrange(4))
        else:
            pieces[at] = chance.choice([b"", other, 2 * pieces[at]])
        data = b"".join(pieces)
    return data[: chance.randrange(len(data) + 1)] if chance.random() < 0.05 else data


def with_odd_values(data, chance):
    """Still TOML, so that the damage reaches what lies behind the parser."""
    lines = data.splitlines()
    for _ in range(chance.randint(1, 2)):
        at, value = chance.randrange(len(lines)), chance.choice(VALUES)
        key, equals, _ = lines[at].partition(b" = ")
        way = chance.randrange(4)
        if way == 0:
            del lines[at]
        elif way == 1:
            lines.insert(at, chance.choice(chance.choice(DESIGNS).splitlines()))
        elif way == 2 and equals:
            lines[at] = key + equals + value
        else:
            lines.insert(at, chance.choice(KEYS) + b" = " + value)
    return b"\n".join(lines)


@pytest.mark.thorough
@pytest.mark.parametrize("damage", [damaged, with_odd_values])
@given(seeds)
def test_a_damaged_design_file_is_read_or_refused(damage, tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "design.toml"
    for _ in range(20):
        path.write_bytes(data := damage(chance.choice(DESIGNS), chance))
        try:
            train = ep.load(path)
            first_findings(train)
            json.dumps(plain(ep.analyze(train)), allow_nan=False)
        except ep.InputError:
            pass
        except BaseException:
            note(data.decode(errors="replace"))
            raise


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """A small pair in each format, by its ending."""
    import trimesh

    folder = tmp_path_factory.mktemp("samples")
    train = ep.pair(teeth=[9, 12], width=3, bore=2, tolerance=0.02)
    ep.export(train, folder, "step,stl,3mf,dxf")
    mesh = trimesh.load_mesh(folder / "parts/first.stl")
    names = {"stl": "parts/first.stl", "step": "assembly.step", "3mf": "plate.3mf"}
    found = {key: (folder / name).read_bytes() for key, name in names.items()}
    return found | {
        "dxf": (folder / "assembly.dxf").read_bytes(),
        "text.stl": mesh.export(file_type="stl_ascii").encode(),
        "obj": mesh.export(file_type="obj").encode(),
    }


def damaged_within(data, chance):
    """An archive that is whole, around a model that is not."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as made,
    ):
        for name in old.namelist():
            content = old.read(name)
            made.writestr(name, damaged(content, chance) if name.endswith("model") else content)
    return new.getvalue()


@pytest.mark.thorough
@pytest.mark.parametrize("ending", ["stl", "text.stl", "obj", "3mf", "step", "dxf"])
@given(seeds)
def test_a_damaged_gear_file_is_measured_or_refused(ending, samples, tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / f"gears.{ending}"
    damage = damaged_within if ending == "3mf" and chance.random() < 0.7 else damaged
    path.write_bytes(damage(samples[ending], chance))
    try:
        said = json.dumps(plain(ep.inspect(path)), allow_nan=False)
    except ep.InputError as error:
        said = str(error)
    assert said.startswith("{") or path.name in said


@pytest.mark.parametrize("number", ["inf", "nan", "1e308"])
@pytest.mark.parametrize("place", ["x", "scale", "shift"])
def test_a_3mf_file_with_a_number_out_of_bounds_is_refused_quietly(place, number, tmp_path):
    model = """<model unit="meter"><object id="1">
        <vertex x="{x}" y="0" z="0"/><vertex x="0" y="1" z="0"/><vertex x="0" y="0" z="1"/>
        <triangle v1="0" v2="1" v3="2"/></object>
        <item objectid="1" transform="{scale} 0 0 0 1 0 0 0 1 {shift} 0 0"/></model>"""
    with zipfile.ZipFile(path := tmp_path / "a.3mf", "w") as archive:
        archive.writestr("a.model", model.format(**{"x": 1, "scale": 1, "shift": 0, place: number}))
    with pytest.raises(ep.InputError, match=r"a\.3mf: it is damaged: a vertex is no number"):
        ep.inspect(path)


@pytest.mark.thorough
@pytest.mark.parametrize("number", [math.inf, math.nan, 1e30])
@pytest.mark.parametrize("place", ["center", "radius", "shift"])
def test_a_drawing_with_a_number_out_of_bounds_is_refused(place, number, tmp_path):
    import ezdxf

    numbers = {"center": 0, "radius": 1, "shift": 0, place: number}
    document = ezdxf.new()
    document.blocks.new("part").add_circle((numbers["center"], 0), numbers["radius"])
    document.modelspace().add_blockref("part", (0, numbers["shift"]))
    document.saveas(path := tmp_path / "a.dxf")
    with pytest.raises(ep.InputError, match=r"a\.dxf: it is damaged"):
        ep.inspect(path)


@pytest.mark.thorough
def test_a_curve_that_leaves_the_sheet_does_not_hide_the_gears(samples, tmp_path):
    import ezdxf

    (path := tmp_path / "a.dxf").write_bytes(samples["dxf"])
    document = ezdxf.readfile(path)
    document.modelspace().add_open_spline([(30, 0, 0), (31, 2, 1e30), (33, 2, 0), (34, 0, 0)])
    document.save()
    assert sorted(gear.teeth for gear in ep.inspect(path).gears) == [9, 12]


@pytest.mark.thorough
def test_a_drawing_whose_paper_layout_has_lost_its_name_is_refused(samples, tmp_path):
    damaged = re.sub(rb"(  1\s+)Layout1\b", rb"\1x", samples["dxf"])
    (path := tmp_path / "a.dxf").write_bytes(damaged)
    with pytest.raises(ep.InputError, match=r"a\.dxf: it is damaged"):
        ep.inspect(path)


@pytest.mark.thorough
@pytest.mark.parametrize("row_spacing", [0, 1])
def test_an_endless_grid_of_empty_blocks_is_refused(row_spacing, tmp_path):
    import ezdxf

    document = ezdxf.new()
    document.blocks.new("nothing")
    grid = document.modelspace().add_blockref("nothing", (0, 0))
    grid.grid(size=(30_000, 30_000), spacing=(row_spacing, 1))
    document.saveas(path := tmp_path / "a.dxf")
    with pytest.raises(ep.InputError, match="entities, which is the limit"):
        ep.inspect(path)


@pytest.mark.thorough
def test_a_step_file_with_a_color_out_of_range_is_measured(samples, tmp_path):
    data, count = re.subn(rb"(COLOUR_RGB\('',)[^,]+", rb"\1-1.", samples["step"])
    (path := tmp_path / "gears.step").write_bytes(data)
    assert count
    assert sorted(gear.teeth for gear in ep.inspect(path).gears) == [9, 12]


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="only a fork sees the patch")
@pytest.mark.parametrize("kind", ["Standard_Failure", "Standard_OutOfRange", "StdFail_NotDone"])
def test_any_error_of_the_kernel_on_a_step_file_is_a_refusal(kind, samples, tmp_path, monkeypatch):
    from epicycle.files.reading import step

    def fail(*_):
        raise getattr(importlib.import_module(f"OCP.{kind.split('_')[0]}"), kind)("cause")

    monkeypatch.setattr(step, "_read", fail)
    (path := tmp_path / "gears.step").write_bytes(samples["step"])
    with pytest.raises(ep.InputError, match=rf"gears\.step: it is damaged.*{kind}"):
        ep.inspect(path)


def test_discs_whose_pin_holes_run_together_are_refused_and_can_be_analyzed():
    train = ep.hypocycloid(planet=8, ring=16, discs=2, width=4, hardware=True)
    assert not ep.check(train).ok
    assert math.isfinite(ep.analyze(train).datasheet.mass)


@pytest.mark.thorough
def test_a_refused_drive_with_rollers_can_still_be_analyzed():
    train = ep.load(EXAMPLES / "cycloidal_drive.toml", ring_pin=2)
    analysis = ep.analyze(train)
    assert analysis.datasheet.torque is None
    assert "unsound_teeth" in {finding.code for finding in analysis.findings}


@pytest.mark.thorough
@pytest.mark.parametrize("fault", [os.abort, partial(time.sleep, 600)])
@pytest.mark.skipif(sys.platform != "linux", reason="only a fork sees the patch")
def test_a_step_file_that_brings_the_kernel_down_is_refused(fault, samples, tmp_path, monkeypatch):
    from epicycle.files.reading import step

    monkeypatch.setattr(second_process, "can_fork", lambda: True)
    monkeypatch.setattr(step, "PATIENCE", 1)
    monkeypatch.setattr(step, "_read", lambda *_: (faulthandler.disable(), fault()))
    (path := tmp_path / "gears.step").write_bytes(samples["step"])
    with pytest.raises(ep.InputError, match=r"gears\.step: OpenCascade crashed"):
        ep.inspect(path)


@pytest.mark.thorough
def test_gears_with_holes_in_their_surface_are_measured_beside_each_other(tmp_path):
    train = ep.pair(teeth=[14, 20], width=3)
    with (path := tmp_path / "gears.obj").open("w") as file:
        for solid in posed_solids(train).values():
            mesh = solid.to_mesh64()
            file.writelines("v {} {} {}\n".format(*point) for point in mesh.vert_properties)
            faces = mesh.tri_verts[:-1].astype(int) - len(mesh.vert_properties)
            file.writelines("f {} {} {}\n".format(*face) for face in faces)
    assert sorted(gear.teeth for gear in ep.inspect(path).gears) == [14, 20]


@pytest.mark.thorough
def test_a_name_with_four_hyphens_is_kept():
    import cadquery as cq

    assembly = cq.Assembly().add(ep.solid(ep.gear(teeth=20, width=2)), name="spur-m1-z20-a-b")
    assert ep.inspect(assembly).gears[0].name == "spur-m1-z20-a-b"
