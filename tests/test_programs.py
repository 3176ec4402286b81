"""The files in the programs that people open them with."""

import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import EXAMPLES, ROOT, example, need

import epicycle as ep

pytestmark = pytest.mark.thorough

GEARBOXES = [
    "nema17_5to1",
    "two_stage_25to1",
    "robot_joint",
    "gear_bearing",
    "printed_differential",
    "outrunner_actuator",
]
# Filling the outlines takes most of the slicer's time, and tells nothing more about a mesh.
OUTLINES_ONLY = ["--perimeters=1", "--fill-density=0", "--top-solid-layers=0", "--no-thin-walls"]
OUTLINES_ONLY += ["--bottom-solid-layers=0", "--perimeter-generator=classic", "--no-overhangs"]
OUTLINES_ONLY += ["--no-gap-fill-enabled", "--no-extra-perimeters", "--seam-position=rear"]


def run(*command, **options):
    result = subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, timeout=600, **options
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("name", GEARBOXES)
def test_prusa_slicer_slices_without_repair(name, built, tmp_path):
    need("prusa-slicer")
    files = [path for path in built(name).rglob("*") if path.suffix in (".stl", ".3mf")]
    assert {path.suffix for path in files} == {".stl", ".3mf"}
    for path in {path.read_bytes(): path for path in files}.values():
        facts = run("prusa-slicer", "--info", path)
        assert "manifold = yes" in facts
        assert not re.search(
            r"manifold = no|_fixed|_removed|_reversed|degenerate|open_edges|backwards", facts
        ), path.name
        run(
            "prusa-slicer",
            "--export-gcode",
            "--layer-height=0.3",
            *OUTLINES_ONLY,
            "--bed-shape=0x0,400x0,400x400,0x400",
            "--output",
            tmp_path / "out.gcode",
            path,
        )
        height = max(map(float, re.findall(r"size_z = ([\d.]+)", facts)))
        layers = (tmp_path / "out.gcode").read_text().count(";LAYER_CHANGE")
        assert layers == pytest.approx(height / 0.3, abs=1), path.name
        (tmp_path / "out.gcode").unlink()


def test_a_set_that_is_printed_in_place_is_sliced_in_place(tmp_path):
    need("prusa-slicer")
    (plate,) = ep.export(train := example("gear_bearing", width=6), tmp_path, "3mf")
    gcode = tmp_path / "out.gcode"
    run("prusa-slicer", "--export-gcode", "--skirts=0", *OUTLINES_ONLY, "--output", gcode, plate)
    moves = re.findall(r"G1 X([\d.]+) Y([\d.]+) E", gcode.read_text())
    ring = train.gears["ring"]
    across = 2 * (ring.toothing.root_radius + ring.rim)
    assert np.ptp(np.array(moves, float), axis=0) == pytest.approx([across] * 2, abs=1)


@pytest.mark.parametrize("name", [*GEARBOXES, "planetary"])
def test_freecad_reads_valid_solids_of_the_same_volumes(name, built, tmp_path):
    need("freecadcmd")
    train, step = example(name), built(name) / "assembly.step"
    script = (
        "import json, Part\nprint('SOLIDS', json.dumps([(s.isValid(), s.Volume) for s in "
        f"Part.read({str(step)!r}).Solids]))"
    )
    (tmp_path / "read.py").write_text(script)
    # FreeCAD embeds the system's Python, which must not find ours on the path.
    output = run(
        shutil.which("freecadcmd"),
        tmp_path / "read.py",
        env={"HOME": str(tmp_path), "PATH": os.defpath},
    )
    valid, volumes = zip(*json.loads(re.search(r"SOLIDS (\[.*\])", output)[1]), strict=True)
    assert all(valid)
    own = [child.obj for child in ep.assembly(train).children]
    known = {key: solid.Volume() for key, solid in {id(each): each for each in own}.items()}
    assert sorted(volumes) == pytest.approx(sorted(known[id(each)] for each in own), rel=1e-3)


def rendered(script, tmp_path):
    """Three renders in CQ-editor, each of which shows something and raises nothing."""
    need("cq_editor", "xvfb-run")
    output = run(
        "xvfb-run",
        "-a",
        sys.executable,
        ROOT / "tests/drive_editor.py",
        script,
        env=os.environ | {"HOME": str(tmp_path)},
    )
    renders = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    assert [(render["error"], bool(render["shown"])) for render in renders] == [("", True)] * 3
    return renders[-1]["log"]


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("editor_*.py")), ids=lambda path: path.stem)
def test_editor_examples_survive_three_renders_in_cq_editor(script, tmp_path):
    log = rendered(script, tmp_path)
    assert script.stem != "editor_planetary" or "tip_shortened" in log


OWN_IMPORTS = "import manifold3d, scipy.spatial, shapely, trimesh\n"
SHOWING = "import epicycle as ep\nshow_object(ep.assembly(ep.pair(teeth=[18, 20])))\n"


@pytest.mark.parametrize("text", [OWN_IMPORTS + SHOWING, SHOWING + OWN_IMPORTS])
def test_a_script_may_import_compiled_packages_before_or_after_epicycle(text, tmp_path):
    (script := tmp_path / "script.py").write_text(text)
    rendered(script, tmp_path)


GUARDED = """
import os
from epicycle.second_process import in_second_process

with in_second_process(os.abort, may_spawn=True, if_lost=lambda: b"survived") as result:
    print(result().decode())
(path,) = ep.export(ep.gear(teeth=12, width=2), {!r}, "step")
print("teeth", ep.inspect(path).gears[0].teeth)
"""


def test_a_crash_while_reading_does_not_take_the_editor_down(tmp_path):
    (script := tmp_path / "script.py").write_text(SHOWING + GUARDED.format(str(tmp_path)))
    assert re.search(r"(?s)survived.*teeth\s+12", rendered(script, tmp_path))


@pytest.fixture
def opened(browse, tmp_path):
    """Opens a train's report."""
    return lambda train, width=900: browse(
        ep.report(train, tmp_path / "report.html").as_uri(), width
    )


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def turn_of(page, shaft):
    """Degrees that a shaft's drawing is turned."""
    settle(page)
    return page.locator(f'[data-shaft="{shaft}"]').first.evaluate(
        "g => { const m = g.transform.baseVal[0].matrix; return Math.atan2(m.b, m.a) * 180 / "
        "Math.PI }"
    )


def test_the_report_plays_pauses_and_scrubs_at_true_speeds(opened):
    page = opened(ep.planetary(sun=18, planet=18))
    assert turn_of(page, "sun") != turn_of(page, "sun")
    page.click("#play")
    assert turn_of(page, "sun") == turn_of(page, "sun")
    page.fill("#scrub", "0")
    start = turn_of(page, "sun")
    page.fill("#scrub", "0.05")
    assert [
        turn_of(page, "carrier"),
        turn_of(page, "sun") - start,
        turn_of(page, "ring"),
    ] == pytest.approx([18, 72, 0], abs=0.01)


def test_the_3d_view_orbits_and_explodes(opened):
    page = opened(example("nema17_5to1"))
    page.click("#play")
    canvas = page.locator("#viewer canvas")
    canvas.scroll_into_view_if_needed()

    def picture():
        settle(page)
        page.wait_for_function("() => !player.solids.fence")  # until the last one is drawn
        return canvas.evaluate("canvas => canvas.toDataURL()")

    still, box = picture(), canvas.bounding_box()
    assert picture() == still
    page.mouse.move(box["x"] + 300, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 380, box["y"] + 230, steps=3)
    settle(page)
    page.mouse.up()
    orbited = picture()
    page.fill("#explode", "1")
    exploded = picture()
    page.check("#cut")
    assert len({still, orbited, exploded, picture()}) == 4


def test_each_state_of_a_gearbox_turns_at_its_own_ratio_on_a_phone(opened):
    page = opened(example("ravigneaux"), width=360)
    assert page.locator(".plans svg").count() == 2
    page.select_option("#state", "R")
    page.fill("#scrub", "0")
    before = [turn_of(page, shaft) for shaft in ("large_sun", "ring")]
    page.fill("#scrub", "0.1")
    assert [
        turn_of(page, shaft) - start
        for shaft, start in zip(("large_sun", "ring"), before, strict=True)
    ] == pytest.approx([72, -36], abs=0.01)
    assert page.locator(".state:visible h3").all_inner_texts() == ["State R"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_refused_design_marks_its_spot_and_a_script_stays_text(opened):
    name = "</script><script>alert(1)</script>"
    page = opened(
        ep.planetary(
            name="<script>",
            sun=12,
            planet=30,
            planets=6,
            states={name: {"hold": "ring"}, "b": {"hold": "ring"}},
        )
    )
    assert (
        page.inner_text("h1"),
        page.inner_text("#verdict"),
        page.locator("option").first.inner_text(),
    ) == ("<script>", "Refused", name)
    assert page.locator(".spot").count() == 6


@pytest.mark.parametrize("name", ["car_differential", "rack_and_pinion", "bevel_planets"])
def test_other_kinds_of_report_open_without_errors(name, opened):
    page = opened(example(name))
    settle(page)
    assert page.is_visible("#play")
    assert page.inner_text("#angle").startswith("input")


def test_a_report_says_why_it_has_no_3d_view(opened, monkeypatch):
    monkeypatch.setattr("epicycle.reports.page.three_js", lambda: "")
    page = opened(ep.pair(teeth=[18, 20], width=2))
    assert "three.js was not found" in page.inner_text("#no-viewer")
    assert page.is_visible("#solid img")
