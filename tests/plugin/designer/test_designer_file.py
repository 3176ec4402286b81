"""The designer page with a file: no edit from either side is lost."""

import re
import tomllib

import pytest
from helpers import designer
from on_the_page import PASSED, field, ratio_becomes, shown, verdict

pytestmark = pytest.mark.thorough

TEXT = "# Mine.\nsun = 18\nplanet = 18\nwidth = 3\n"


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "a <b>.toml").write_text(TEXT)
    return path


@pytest.fixture
def page(browse, path):
    with designer(path) as server:
        page = browse(server.address)
        assert verdict(page) == PASSED
        yield page
        page.context.close()


def becomes(page, name, text):
    page.wait_for_function(
        "([field, text]) => field.value === text", arg=[field(page, name).element_handle(), text]
    )


def save(page, path):
    page.keyboard.press("Control+s")
    shown(page, "#file-state", "is shown")
    return tomllib.loads(path.read_text())


def test_a_file_is_followed_and_saved_only_when_asked(page, path):
    assert (page.inner_text("#file b"), page.is_enabled("#save")) == (path.name, False)
    field(page, "sun").fill("24")
    assert (verdict(page), path.read_text()) == (PASSED, TEXT)
    page.click("#save")
    shown(page, "#notice", "Saved")
    assert path.read_text() == TEXT.replace("sun = 18", "sun = 24")
    path.write_text("sun = \n")
    shown(page, "#file-state", "line 1")
    assert (page.is_enabled("#save"), path.read_text()) == (False, "sun = \n")
    path.write_text("sun = 36\nplanet = 18\nwidth = 3\n")
    ratio_becomes(page, 3)


def test_edits_to_different_keys_merge_and_undo_takes_back_only_the_pages(page, path):
    field(page, "module").fill("2")
    path.write_text(TEXT.replace("width = 3", "width = 5\nbacklash = 0.2"))
    becomes(page, "width", "5")
    theirs = {"sun": 18, "planet": 18, "width": 5, "backlash": 0.2}
    assert save(page, path) == theirs | {"module": 2}
    page.click("#undo")
    assert save(page, path) == theirs


def test_a_second_tab_merges_too_even_if_it_saves_before_it_has_looked(page, path, browse):
    page.wait_for_url(re.compile("sun=18"))
    assert "secret" not in page.url
    verdict(other := browse(page.url, beside=page))
    field(page, "width").fill("4")
    field(other, "module").fill("2")
    save(page, path)
    assert save(other, path) == {"sun": 18, "planet": 18, "width": 4, "module": 2}
    becomes(page, "module", "2")


@pytest.mark.parametrize(("answer", "width"), [("Take the file's", 5), ("Keep this page's", 4)])
def test_a_clash_is_asked_about_until_it_is_answered(answer, width, page, path):
    field(page, "width").fill("4")
    path.write_text(theirs := TEXT.replace("3", "5").replace("sun = 18", "sun = 36"))
    shown(page, "#question", "Both changed width")
    page.keyboard.press("Escape")
    page.wait_for_url(re.compile("sun=36"))
    page.keyboard.press("Control+s")
    page.get_by_role("button", name=answer).wait_for()
    assert path.read_text() == theirs
    page.get_by_role("button", name=answer).click()
    shown(page, "#file-state", "is shown")
    assert tomllib.loads(path.read_text()) == {"sun": 36, "planet": 18, "width": width}


def test_another_design_replaces_the_files_only_when_that_is_confirmed(page, path):
    page.click("[data-opens=kinds]")
    page.click('#kinds [data-start="pair"]')
    field(page, "width").fill("4")
    for answer, notice in (("Cancel", "Not saved"), ("Replace", "Saved a")):
        page.keyboard.press("Control+s")
        shown(page, "#question", "did not come from")
        assert path.read_text() == TEXT
        page.get_by_role("button", name=answer, exact=True).click()
        shown(page, "#notice", notice)
    field(page, "width").fill("5")
    assert save(page, path).items() >= {"kind": "pair", "width": 5}.items()
    assert "# Mine." in path.read_text()


def test_a_bookmark_keeps_its_edits_and_takes_in_what_the_file_has_since(page, path, browse):
    field(page, "width").fill("5")
    page.wait_for_url(re.compile("width=5"))
    bookmark = page.url
    path.write_text(TEXT.replace("sun = 18", "sun = 12"))
    ratio_becomes(again := browse(bookmark, beside=page), 5)
    assert save(again, path) == {"sun": 12, "planet": 18, "width": 5}


def test_a_browser_without_the_secret_shows_a_bookmark_and_not_the_file(page, path, browse):
    page.wait_for_url(re.compile("sun=18"))
    bookmark = page.url
    path.write_text(TEXT.replace("sun = 18", "sun = 12"))
    stranger = browse(bookmark)
    assert (verdict(stranger), stranger.inner_text("#ratio")) == (PASSED, "4 : 1")
    shown(stranger, "#file-state", "Open the whole address")
    assert not stranger.is_enabled("#save")
    stranger.close()
    browse.faults[:] = [fault for fault in browse.faults if "403" not in str(fault)]
