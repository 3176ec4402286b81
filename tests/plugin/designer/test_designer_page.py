"""The designer page in a browser. No test may cause a console error or a request for elsewhere."""

import io
import re
import shlex
import tomllib
import zipfile
from pathlib import Path

import cadquery as cq
import pytest
from browsers import downloaded
from on_the_page import (
    PASSED,
    SCRIPT,
    SET,
    SPY_ON_SOLIDS,
    download,
    drop,
    field,
    is_in_view,
    lit,
    ratio_becomes,
    shown,
    verdict,
)
from PIL import Image

import epicycle as ep
from epicycle.assemblies.designs.kinds import KINDS
from epicycle.command.main import run

pytestmark = pytest.mark.thorough


def content(path):
    """Without dates, and without the order of STEP's colors, which differs from run to run."""
    if path.suffix == ".3mf":
        return [zipfile.Path(path, name).read_bytes() for name in zipfile.ZipFile(path).namelist()]
    if path.suffix == ".step":
        solids = cq.importers.importStep(str(path)).solids().vals()
        return [(solid.Volume(), solid.Center().toTuple(), len(solid.Faces())) for solid in solids]
    return path.read_bytes()


def test_from_a_ratio_through_a_refusal_to_the_command_lines_gearbox(address, browse, tmp_path):
    page = browse(address)
    assert (verdict(page), page.inner_text("#ratio")) == (PASSED, "5 : 1")
    sun = page.locator('#plans [data-shaft="sun"]')
    page.wait_for_function(
        "([gear, was]) => gear.getAttribute('transform') !== was",
        arg=[sun.element_handle(), sun.get_attribute("transform")],
    )
    assert page.is_visible("#viewer canvas")

    page.click("text=From a job")
    page.fill("#job-ratio", "6")
    page.fill("#job-max_diameter", "100")
    page.select_option("#job-print", "fdm")
    page.check("#job-hardware")
    page.click("#job summary:has-text('Limits')")
    page.select_option("#job-kind", "planetary")
    page.click("#job button:text-is('Search')")
    page.get_by_label("Use result 1").click()
    assert (verdict(page), page.inner_text("#ratio")) == (PASSED, "6 : 1")

    field(page, "planets").fill("6")
    assert verdict(page) == "Refused"
    assert {"planets", "sun", "planet", "ring"} == set(lit(page))
    assert page.locator("#plans .spot").count() == 1
    assert page.get_attribute("#download", "aria-disabled") == "true"
    page.locator(".remedy-button", has_text="planets =").click()
    assert (verdict(page), page.inner_text("#ratio"), lit(page)) == (PASSED, "6 : 1", [])
    assert int(field(page, "planets").input_value()) < 6

    archive = download(page)
    *arguments, _ = shlex.split(page.text_content("#as-command"))[1:]
    assert run([*arguments, str(tmp_path)]) == 0
    built = {p.relative_to(tmp_path).as_posix(): p for p in tmp_path.rglob("[!.]*") if p.is_file()}
    assert sorted(archive.namelist()) == sorted(built)
    assert {"assembly.step", "parts/cover.stl", "bill_of_materials.csv"} <= built.keys()

    for name, path in built.items():
        assert content(Path(archive.extract(name, tmp_path / "zip"))) == content(path), name


def test_no_verdict_is_shown_for_a_design_that_it_is_not_of(opened):
    page = opened(SET | {"planets": 3})
    page.evaluate(
        """async () => {
          const planets = control("design-planets"), sheet = control("datasheet");
          const current = () => (sheet.matches(".stale") ? "" : sheet.textContent);
          const note = () => seen.push([planets.value, control("verdict").classList[1], current()]);
          window.seen = [];
          new MutationObserver(note).observe(document.body, { subtree: true, childList: true });
          for (const wait of [0, 5, 20, 40, 80, 150, 220, 260, 300, 350, 400, 500, 1500, 3000]) {
            planets.value = planets.value === "3" ? "8" : "3";
            planets.dispatchEvent(new Event("input"));
            note();
            await new Promise((done) => setTimeout(done, wait));
          }
        }"""
    )
    assert verdict(page) == PASSED
    seen = page.evaluate("seen")
    assert {(planets, mood) for planets, mood, _ in seen} == {
        ("3", "pending"),
        ("8", "pending"),
        ("3", "passed"),
        ("8", "refused"),
    }
    assert {planets for planets, _, sheet in seen if "Efficiency" in sheet} == {"3"}


def test_bad_input_is_told_at_its_field_and_the_picture_stays(opened):
    page = opened()
    page.click("summary:has-text('Teeth')")
    field(page, "backlash").fill("a lot")
    assert verdict(page).startswith("Bad input")
    assert "backlash must be a number" in page.inner_text('[data-field="backlash"] .complaint')
    assert field(page, "backlash").get_attribute("aria-invalid") == "true"
    assert page.locator("#plans [data-gear]").count() == 5
    field(page, "backlash").fill("4 thou")
    assert (verdict(page), page.locator(".complaint:visible").count()) == (PASSED, 0)
    assert tomllib.loads(page.text_content("#as-file"))["backlash"] == "4 thou"


def test_open_values_sliders_undo_and_the_address(opened, browse):
    page = opened()
    assert field(page, "ring").get_attribute("placeholder") == "54"
    assert page.locator("#design .field:visible").count() < 16
    page.get_by_label("sun, slider").fill("24")
    field(page, "print").select_option("resin")
    verdict(page)
    assert [field(page, "sun").input_value(), field(page, "ring").get_attribute("placeholder")] == [
        "24",
        "60",
    ]
    page.wait_for_url(re.compile("print=resin"))
    other = browse(page.url)
    assert (verdict(other), other.text_content("#as-file")) == (
        PASSED,
        page.text_content("#as-file"),
    )
    other.close()
    page.click("#undo")
    assert [field(page, name).input_value() for name in ("sun", "print")] == ["24", ""]
    page.keyboard.press("Control+z")
    assert (verdict(page), page.inner_text("#ratio")) == (PASSED, "4 : 1")
    page.keyboard.press("Control+Shift+z")
    assert (verdict(page), page.inner_text("#ratio")) == (PASSED, "3.5 : 1")


def test_a_key_that_the_kind_lacks_can_be_taken_out(opened):
    page = opened(SET | {"teeth": 20, "constructor": 1})
    assert "not a parameter" in page.inner_text('[data-field="teeth"] .complaint')
    for name in ("teeth", "constructor"):
        field(page, name).fill("")
    assert verdict(page) == PASSED


def test_each_kind_is_picked_from_its_picture(opened):
    page = opened()
    for kind in KINDS:
        page.click("[data-opens=kinds]")
        page.locator(f'#kinds [data-start="{kind}"] img[src]').click()
        assert verdict(page) == PASSED
        assert tomllib.loads(page.text_content("#as-file"))["kind"] == kind
        assert page.locator("#plans svg").count() > 0


def test_an_example_with_states_shows_each_ones_ratio_and_datasheet(opened):
    page = opened()
    page.click("[data-opens=examples]")
    page.click('#examples [data-start="ravigneaux"]')
    verdict(page)
    page.select_option("#state", "R")
    assert page.inner_text("#ratio") == "-2 : 1"  # 72 teeth over 36
    assert page.inner_text("#datasheet dl:visible dd").startswith("-2; large_sun to ring")


def test_a_dropped_gear_is_inspected_and_a_dropped_design_is_opened(opened, tmp_path):
    page = opened()
    (path,) = ep.export(ep.gear(teeth=31, module=1.5, width=4), tmp_path, "stl")
    drop(page, f"{SCRIPT}.stl", path.read_bytes())
    shown(page, "#inspect .result", "module 1.5")
    page.click("text=Open as a design")
    assert verdict(page) == PASSED
    assert [field(page, name).input_value() for name in ("teeth", "module")] == ["31", "1.5"]
    drop(page, "broken.stl", path.read_bytes()[:2000])
    shown(page, "#inspect .complaint", "broken.stl")
    drop(page, "mine.toml", "kind = 'worm'\r\nteeth = [2, 31]".encode("utf-16"))
    ratio_becomes(page, -15.5)


def test_user_text_stays_text(opened):
    gears = f'[{{ name = "{SCRIPT}", teeth = 9, shift = 0 }}, {{ name = "b", teeth = 30 }}]'
    keys = {"kind": "train", "name": SCRIPT, "gears": gears, "meshes": f'[["{SCRIPT}", "b"]]'}
    page = opened(keys | {"width": 3, "states": f'"{SCRIPT}" = {{}}\nb = {{}}'})
    for selector in (
        "#name",
        "#plans figcaption",
        "#findings",
        "#datasheet",
        "#state",
        "#as-script",
    ):
        assert SCRIPT in page.text_content(selector)
    field(page, "module").fill(SCRIPT)
    verdict(page)
    assert SCRIPT in page.inner_text("#complaint")
    assert page.locator("img[onerror]").count() == 0


def test_a_refusal_is_mended_by_keyboard_in_a_narrow_window(opened):
    page = opened(width=360)

    def tab_to(selector):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"{selector} cannot be reached")

    tab_to('[aria-label="planets, slider"]')
    for _ in range(5):
        page.keyboard.press("ArrowRight")
    assert verdict(page) == "Refused"
    tab_to(".remedy-button")
    page.keyboard.press("Enter")
    assert verdict(page) == PASSED
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    named = "(all) => all.every((each) => each.labels.length || each.ariaLabel)"
    assert page.locator("input, select, textarea").evaluate_all(named)


def test_without_webgl_a_still_picture_and_the_reason_are_shown(opened):
    page = opened(script="HTMLCanvasElement.prototype.getContext = () => null")
    assert "no WebGL" in page.inner_text("#no-viewer")
    assert page.locator("#solid img").evaluate("image => image.naturalWidth") > 300


def test_the_last_download_asked_for_arrives_under_its_own_name(opened):
    page = opened()
    first, _ = downloaded(page, lambda: page.click("#download"))
    twice = """() => {
      control("download").click();
      control("design-width").value = "7";
      control("design-width").dispatchEvent(new Event("input"));
      control("download").click();
    }"""
    second, archive = downloaded(page, lambda: page.evaluate(twice))
    assert tomllib.loads(archive.read("resolved.toml").decode())["width"] == 7
    assert first[:16] != second[:16]


def test_each_inspection_starts_clean(opened, tmp_path):
    page = opened()
    page.click("[data-opens=inspect]")
    page.fill("#inspect-teeth", "20")
    page.fill("#inspect-tip_diameter", "22")
    page.click("#inspect button:text-is('Inspect')")
    shown(page, "#inspect .result", "Open as a design")
    drop(page, "empty.stl", b"solid")
    shown(page, "#inspect .progress.complaint", "empty.stl")
    assert (page.input_value("#inspect-teeth"), page.inner_text("#inspect .result")) == ("", "")


def test_a_file_that_was_written_again_is_named_as_the_cause(opened, tmp_path):
    page = opened()
    (path,) = ep.export(ep.gear(teeth=31, width=4), tmp_path, "stl")
    page.set_input_files("#upload", path)
    shown(page, "#inspect .result", "Open as a design")
    path.unlink()
    page.click("#inspect button:text-is('Inspect')")
    shown(page, "#inspect .progress.complaint", "has changed since you chose it")


def test_a_sought_field_stays_when_another_is_complained_of(opened):
    page = opened({"kind": "gear", "teeth": 20})
    page.fill("#filter", "set screw")
    field(page, "set_screw").focus()
    page.keyboard.press("ArrowDown")
    verdict(page)
    assert field(page, "set_screw").is_visible()
    assert page.evaluate("document.activeElement.name") == "set_screw"


def test_bad_input_leaves_no_old_command_to_copy(opened):
    page = opened()
    field(page, "sun").fill("many")
    verdict(page)
    page.click("#tab-files")
    page.get_by_label("Copy the Command").click()
    assert "earlier design" in page.inner_text("#notice")


def test_another_kind_is_seen_whole(opened):
    page = opened(script=SPY_ON_SOLIDS)
    distance = "solids.camera.position.length()"
    whole = page.evaluate(distance)
    page.press("#viewer canvas", "+")
    assert page.evaluate(distance) < 0.95 * whole
    page.click("[data-opens=kinds]")
    page.click('#kinds [data-start="pair"]')
    verdict(page)
    assert page.evaluate(distance) == pytest.approx(whole)


def test_a_download_without_the_server_names_that_as_the_cause(opened):
    page = opened()
    page.evaluate("() => { window.fetch = () => Promise.reject(new TypeError()); }")
    field(page, "sun").fill("24")
    assert verdict(page) == "Not connected"
    page.click("#download")
    shown(page, "#notice", "The designer has stopped")


def test_an_example_keeps_a_name_that_states_no_ratio(opened):
    page = opened()
    page.click("[data-opens=examples]")
    page.click('#examples [data-start="prius"]')
    shown(page, "#name", "Prius power split")


def test_a_zoomed_view_is_fitted_again_by_its_button(opened):
    page = opened(script=SPY_ON_SOLIDS)
    whole = page.evaluate(distance := "solids.camera.position.length()")
    page.press("#viewer canvas", "+")
    assert page.evaluate(distance) < 0.95 * whole
    page.click("#fit")
    assert page.evaluate(distance) == pytest.approx(whole)


def test_a_dropped_folder_is_named_as_the_cause(opened):
    page = opened()
    page.evaluate("() => { Blob.prototype.arrayBuffer = () => Promise.reject(new Error()); }")
    drop(page, "gears", b"")
    shown(page, "#inspect .progress.complaint", "gears cannot be read: it is a folder")


def test_fields_of_the_hardware_are_found_without_it_and_ask_for_it(opened):
    page = opened(SET | {"width": 8})
    page.fill("#filter", "motor")
    assert field(page, "hardware.motor").is_visible()
    page.fill("#filter", "nothing like it")
    assert "No parameter" in page.inner_text("#design")
    page.fill("#filter", "output shaft diameter")
    assert field(page, "bore").is_visible()
    field(page, "hardware.output_bearing").fill("625")
    assert verdict(page) == PASSED
    assert tomllib.loads(page.text_content("#as-file"))["hardware"] == {"output_bearing": "625"}
    page.select_option("#picker", "output_shaft")
    assert re.search(r"\b5 ?[x×]", page.inner_text("#card dl"))  # a 625 has a bore of 5 mm


def test_a_kind_without_hardware_has_no_tick_for_it(opened):
    assert field(opened({"kind": "bevel_pair", "teeth": "18, 30"}), "hardware").count() == 0


def test_one_tab_does_not_wait_for_another(opened):
    page, busy = opened(), opened(SET | {"sun": 12, "print": "fdm", "hardware": "true"})
    with busy.expect_request("**/measure"):
        field(busy, "ring").fill("30")  # its remedies take twenty times as long as a plain verdict
    page.bring_to_front()
    field(page, "sun").fill("24")
    assert (verdict(page), busy.locator("#datasheet.stale").count()) == (PASSED, 1)


def test_a_ticked_format_joins_the_usual_ones_in_the_download_and_the_command(opened):
    page = opened()
    page.click("#tab-files")
    page.check("#formats [value=dxf]")
    page.uncheck("#formats [value=step]")
    assert "--formats stl,dxf,html,toml --out out" in page.text_content("#as-command")
    names = set(download(page).namelist())
    assert {"assembly.dxf", "parts/sun.stl", "report.html"} <= names
    assert "assembly.step" not in names


def test_a_message_shows_above_an_open_dialog(opened, browse):
    page = opened()
    page.click("[data-opens=job]")
    drop(page, "bad.toml", b"sun = ")
    shown(page, "#notice", "bad.toml")
    with_it = page.screenshot(clip=(box := page.locator("#notice").bounding_box()))
    darkest, lightest = Image.open(io.BytesIO(with_it)).convert("L").getextrema()
    assert (darkest < 70, lightest > 200, box["y"] < 800) == (True, True, True)
    # For a screenshot Playwright adds a style, which the page's policy refuses.
    browse.faults[:] = [fault for fault in browse.faults if "style-src-elem" not in str(fault)]


def test_a_racks_title_and_travel_are_whole_on_a_small_phone(opened):
    page = opened({"kind": "pair", "teeth": "20, 30", "rack": "true", "width": 3}, width=340)
    for selector in ("#name", "#ratio", "#verdict", "[data-figure=size]", "[data-figure=play]"):
        assert is_in_view(page, selector), selector
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
