"""The designer's figures, parts, analysis, drawings, results and comparison, in a browser."""

import base64
import io
import re
import tomllib
from math import pi

import cadquery as cq
import numpy as np
import pytest
from on_the_page import (
    PASSED,
    SCRIPT,
    SET,
    SPY_ON_SOLIDS,
    download,
    drop,
    field,
    is_in_view,
    rows,
    shown,
    verdict,
)
from PIL import Image

import epicycle as ep

pytestmark = pytest.mark.thorough

PAIR = {"teeth": "19, 61", "module": 2, "helix": 15, "center_distance": 84, "width": 40}
PAIR |= {"kind": "pair", "torque": 120, "speed": 1450, "material": "steel"}


def figure(page, name):
    return page.locator(f"[data-figure={name}] dd").all_text_contents()


def pixels(address):
    return np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))


def drawn_width(image):
    """The pixels across what a picture shows on its clear background."""
    return np.ptp(np.flatnonzero(pixels(image.get_attribute("src"))[..., 3].any(axis=0)))


def stage(page):
    """The canvas, once all is drawn."""
    page.wait_for_function("() => solids.framing && !solids.fence")
    return pixels(page.evaluate("solids.canvas.toDataURL()"))


def test_the_analysis_has_all_that_analyze_prints_and_the_factors_behind_its_safeties(
    opened, command
):
    page = opened(PAIR)
    page.click("#tab-analysis")
    page.wait_for_selector("#contact .figures svg")
    flags = [f"--{key.replace('_', '-')}={text}".replace(" ", "") for key, text in PAIR.items()]
    printed = command("analyze", *flags, "--contact")[1]
    lines = {" ".join(line.split()) for line in printed.splitlines()}
    tables = {" ".join(" ".join(row).split()) for row in rows(page, "#analysis tbody")}
    assert {line for line in lines if re.match(r"(first|second)\S* .*\d", line)} <= tables <= lines
    (mesh,) = rows(page, "#analysis table:has(th:text('Tangential N')) tbody")
    working_radius = 0.084 * 19 / 80
    assert float(mesh[2]) == pytest.approx(120 / working_radius, rel=1e-3)
    assert page.is_visible("#analysis .life svg")

    factors = rows(page, "#analysis table:has(th:text('K_Hα')) tbody")[0][3:6]
    names = "dynamic_factor", "face_load_factor", "transverse_load_factor"
    assert [field(page, name).get_attribute("placeholder") for name in names] == factors
    assert "382 N·m" in page.text_content("[data-field=face_load_factor] .remark")
    assert "load factors are at the rated torque" in page.text_content("#datasheet")

    page.locator("#analysis [data-part]").first.click()
    assert page.inner_text("#card h2 span") == "first"


def test_the_views_follow_the_design_and_show_none_of_a_refused_one(opened):
    page = opened(SET | {"material": "pla"})
    page.click("#tab-drawings")
    page.wait_for_selector("#drawings img[alt$=ring]")
    page.wait_for_function("() => !document.querySelector('#drawings .progress').textContent")
    images = page.locator("#drawings img")
    assert len(images.evaluate_all("all => all.filter((each) => each.naturalWidth)")) == 3
    field(page, "planets").fill("8")
    shown(page, "#drawings .progress", "refused")
    assert images.count() == 0
    page.press("#tab-drawings", "ArrowLeft")
    shown(page, "#analysis .progress", "refused")
    field(page, "planets").fill("4")
    shown(page, "#analysis .content:not(.stale)", "Weakest links")


def test_the_key_figures_tell_how_the_last_change_moved_them(opened):
    page = opened({"kind": "pair", "teeth": "20, 20", "width": 10, "material": "steel"})
    # Two tip circles of 22 mm, 20 mm apart.
    assert figure(page, "size") == ["42 × 22 × 10 mm", ""]
    field(page, "module").fill("nonsense")
    verdict(page)
    field(page, "module").fill("")
    verdict(page)
    field(page, "width").fill("15")
    verdict(page)
    assert figure(page, "size") == ["42 × 22 × 15 mm", "±0 × ±0 × +5"]
    gained = 2 * pi * 10**2 * 5 * 7.83e-3
    assert float(figure(page, "mass")[1]) == pytest.approx(gained, rel=0.04)
    assert page.locator("[data-figure=torque] .better, [data-figure=mass] .worse").count() == 2
    assert figure(page, "play")[1] == ""


def test_the_model_fills_the_stage_and_a_click_names_the_part_on_a_cut_too(opened):
    page = opened(SET | {"width": 10, "planets": 2, "material": "pla"}, script=SPY_ON_SOLIDS)
    page.fill("#scrub", "0")
    filled = stage(page)[..., 3] > 0
    assert 0.85 < max(filled.any(axis=0).mean(), filled.any(axis=1).mean()) < 0.95

    def click(*point):
        place = """(point) => {
          const seen = solids.train.localToWorld(new THREE.Vector3(...point));
          seen.project(solids.camera);
          const { left, top, width, height } = solids.canvas.getBoundingClientRect();
          return [left + ((1 + seen.x) * width) / 2, top + ((1 - seen.y) * height) / 2];
        }"""
        stage(page)
        page.mouse.click(*page.evaluate(place, point))
        return page.input_value("#picker")

    assert [click(0, 0, 10), click(0, -30, 10)] == ["sun", "ring"]
    page.click("#viewer canvas", position={"x": 5, "y": 5})
    assert page.is_hidden("#card")
    page.check("#cut")
    page.wait_for_function("() => solids.plane.constant < 1")
    assert [click(-18, 0, 3), click(30, 0, 3), click(0, 0, 3)] == ["planet_2", "ring", "sun"]
    limits = ep.analyze(ep.planetary(**SET | {"width": 10, "planets": 2}, material="pla"))
    of_sun = [each.mode for each in limits.datasheet.limits if each.part == "sun"]
    assert [row[0] for row in rows(page, "#card")[1:]] == of_sun
    page.click("#card button:text-is('sun shift')")
    assert page.evaluate("document.activeElement.name") == "sun_shift"


def test_results_are_pictured_at_one_scale_plotted_and_state_their_material(opened):
    page = opened(width=1024, height=700)
    page.click("[data-opens=job]")
    page.fill("#job-ratio", "9")
    page.fill("#job-torque", "20")
    page.click("#job button:text-is('Search')")
    assert is_in_view(page, "#job .progress")
    page.wait_for_selector(".found img[src]")
    assert is_in_view(page, "#job .duty")
    assert "Sized in alloy_steel, with oil" in page.inner_text("#job .duty")
    cards = page.locator(".found li").all()
    sizes = [re.search(r"Ø (\S+) × (\S+) mm", card.inner_text()).groups() for card in cards]
    diameters, lengths = np.array(sizes, float).T
    assert all(re.search(r"Material\s+alloy_steel", card.inner_text()) for card in cards)
    assert diameters.max() > 1.3 * diameters.min()
    scales = np.array([drawn_width(card.locator("img")) for card in cards]) / diameters
    assert scales == pytest.approx(scales.max(), rel=0.15)  # planets do not fill their circle
    dots = page.locator("#job .dot").evaluate_all("all => all.map((dot) => dot.cx.baseVal.value)")
    assert np.corrcoef(dots, diameters**2 * lengths)[0, 1] > 0.9999

    page.get_by_label("Keep result 2 to compare").click()
    page.get_by_label("Use result 1").click()
    page.click("#tab-compare")
    page.wait_for_selector(".compared")
    (size,) = (row for row in rows(page, ".compared") if row[0] == "Size")
    assert [cell.split("Ø ")[1] for cell in size[1:]] == [sizes[1][0], sizes[0][0]]


def test_two_designs_stand_side_by_side_at_one_scale(opened):
    page = opened(SET | {"name": SCRIPT})
    page.click("#tab-compare")
    page.click("#keep")
    field(page, "module").fill("2")
    shown(page, "#compare .content:not(.stale)", "module")
    assert rows(page, ".compared tbody")[1] == ["module", "open", "2"]
    kept, present = map(drawn_width, page.locator(".compared img").all())
    assert present / kept == pytest.approx(2, rel=0.02)
    page.click("#exchange")
    assert field(page, "module").input_value() == ""
    page.wait_for_selector("#compare .content:not(.stale)")
    assert rows(page, ".compared tbody")[1] == ["module", "2", "open"]
    field(page, "sun").fill("many")
    verdict(page)
    page.press("#keep", "Enter")
    field(page, "sun").fill("18")
    shown(page, "#compare .content:not(.stale)", "module")


def test_a_file_dropped_on_the_model_is_a_part_that_is_checked_undone_and_downloaded(
    opened, tmp_path
):
    arm = cq.Workplane().workplane(offset=4).center(20, 0).rect(60, 8).extrude(3)
    post = cq.Workplane().center(0, 40).circle(2).extrude(8)
    page = opened()
    for name, shape, shaft in (("arm.stl", arm, "carrier"), ("post.step", post, "frame")):
        cq.exporters.export(shape, str(tmp_path / name))
        drop(page, name, (tmp_path / name).read_bytes(), "#stage")
        page.select_option("#own-shaft", shaft)
        page.click("#own .primary")
        shown(page, "#own-parts", name)
    assert verdict(page) == "Refused"
    assert re.search("arm.*post|post.*arm", page.inner_text("#findings .error"))
    page.click("#undo")
    field(page, "backlash").evaluate("input => input.closest('details').open = true")
    field(page, "backlash").fill("0.1")
    assert verdict(page) == PASSED
    parts = tomllib.loads(page.text_content("#as-file"))["parts"]
    assert parts == {"arm": {"file": "arm.stl", "shaft": "carrier"}}
    download(page).extractall(tmp_path / "zip")
    (own,) = ep.load(tmp_path / "zip/resolved.toml").own_parts
    assert (own.name, own.shaft) == ("arm", "carrier")

    drop(page, "sun.stl", b"solid", "#stage")
    assert page.input_value("#own-use") == "sun"
    page.click("#own .primary")
    shown(page, "#own-complaint", "sun.stl")
    assert "epicycle-" not in page.inner_text("#own-complaint")
    assert (verdict(page), page.locator("#own-parts li").count()) == (PASSED, 1)

    page.keyboard.press("Escape")
    page.click("#tab-compare")
    page.click("#keep")
    cq.exporters.export(arm.translate((1, 0, 0)), str(tmp_path / "arm.stl"))
    page.set_input_files("#own-upload", tmp_path / "arm.stl")
    assert page.input_value("#own-shaft") == "carrier"
    page.click("#own .primary")
    shown(page, ".compared .parameter", "parts.arm")
    page.click("#tab-model")
    page.get_by_label("Remove arm").click()
    assert (verdict(page), "parts" in page.text_content("#as-file")) == (PASSED, False)
