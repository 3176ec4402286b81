"""The manual is true: its reference is current, its links lead somewhere, and its snippets run."""

import re
import runpy
import shlex
import shutil
from collections import UserString

import pytest
from helpers import EXAMPLES, ROOT, need

import epicycle as ep
from epicycle.assemblies.designs.tables.printing import PROFILES

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_pages_are_current():
    for name, page in runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == page(), "run docs/generate.py"


def test_the_table_of_print_profiles_is_true():
    rows = re.findall(
        r"\| `(\w+)` \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|",
        (ROOT / "docs/printing.md").read_text(encoding="utf-8"),
    )
    assert len(rows) == 10
    for key, *values in rows:
        assert [getattr(fit, key) for fit in PROFILES.values()] == list(map(float, values))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https:)([^)#"]+)', page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_name_headings_that_exist(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text(encoding="utf-8")):
        text = (page.parent / name if name else page).read_text(encoding="utf-8")
        headings = (re.sub(r"[^\w -]", "", each) for each in re.findall(r"(?m)^#+ (.*)", text))
        assert anchor in (each.lower().replace(" ", "-") for each in headings), name


def snippets(page):
    return re.findall(
        r"```(python|toml|console)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
    )


@pytest.mark.thorough
@pytest.mark.parametrize("page", list(filter(snippets, PAGES)), ids=lambda page: page.stem)
def test_snippets_run(page, command, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    shown = []
    for language, text in snippets(page):
        if language == "python":
            need(*re.findall(r"import (mujoco)", text))
            (tmp_path / "snippet.py").write_text(text, encoding="utf-8")
            runpy.run_path("snippet.py", {"show_object": lambda shape, **_: shown.append(shape)})
        elif language == "toml":
            named = re.match(r"# (\S+\.toml)", text)
            (path := tmp_path / (named[1] if named else "snippet.toml")).write_text(
                text, encoding="utf-8"
            )
            assert ep.check(ep.load(path)).ok, text
        else:
            for line in text.splitlines():
                # The fixture splits a plain str at its spaces, and a quoted word has to stay whole.
                words = map(UserString, shlex.split(line, comments=True)[2:])
                assert command(*words)[0] == line.endswith("# fails"), line
    for each in shown:
        assert (each.toCompound() if hasattr(each, "toCompound") else each.val()).isValid()


@pytest.mark.thorough
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_examples_analyze_and_build(path, built):
    assert (built(path.stem) / "assembly.step").stat().st_size > 10_000


def test_the_datasheet_in_the_manual_is_what_analyze_prints(command):
    sheet = command("analyze", EXAMPLES / "nema17_5to1.toml")[1].split("\n\n")[0]
    assert f"```text\n{sheet}\n```" in (ROOT / "docs/datasheet.md").read_text(encoding="utf-8")


@pytest.mark.thorough
def test_the_verdict_in_the_manual_is_what_check_prints(command, tmp_path):
    page = ROOT / "docs/first-gearbox.md"
    (design,) = (text for language, text in snippets(page) if language == "toml")
    (path := tmp_path / "reducer.toml").write_text(design, encoding="utf-8")
    head = command("check", path)[1].split("\n\n")[0]
    assert f"```text\n{head}\n```" in page.read_text(encoding="utf-8")


def test_the_changelog_opens_with_the_installed_version(command):
    newest = re.search(r"(?m)^## (\S+)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"))[1]
    assert newest == ep.__version__ == command("--version")[1].split()[-1]


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in readme] == []
