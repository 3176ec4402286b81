"""Programs and design files written for a release keep working.

Each file in releases/ was written by record_release.py on that commit. Its designs count for good,
and its names until the next release is recorded.
"""

import json

import pytest
import record_release as today
from helpers import EXAMPLES, ROOT

import epicycle as ep
from epicycle.files.formats import FORMATS

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in (ROOT / "tests/releases").glob("*.json")
}

# These had no solids, and at the width that was assumed for them they would hit their neighbors.
NARROWED, WIDTH = {"bevel_planets": ("ring_bevel", "large_bevel")}, 9


def recorded(section):
    return pytest.mark.parametrize(
        ("name", "then"),
        [
            pytest.param(name, value, id=f"{commit}-{name}")
            for commit, release in RELEASES.items()
            for name, value in release.get(section, {}).items()
        ],
    )


@recorded("names")
def test_public_names_still_exist(name, then):
    module = ep if name == "epicycle" else today.profiles
    assert [key for key in then if not hasattr(module, key)] == []


@recorded("signatures")
def test_calls_are_still_accepted(name, then):
    now = today.signature(today.functions()[name])
    by_position = [key.rstrip("=") for key in then if not key.startswith("*")]
    assert [key.rstrip("=") for key in now[: len(by_position)]] == by_position
    assert {key.strip("*=") for key in then} <= {key.strip("*=") for key in now}
    assert {key for key in now if not key.endswith("=")} <= set(then)


@pytest.fixture(scope="module")
def results():
    return today.results()


@recorded("attributes")
def test_attributes_still_exist(name, then, results):
    assert [key for key in then if not hasattr(results[name], key)] == []


@recorded("words")
def test_finding_codes_and_formats_still_exist(name, then):
    assert set(then) <= set({"codes": ep.Code, "formats": FORMATS}[name])


@recorded("flags")
def test_flags_still_exist(name, then):
    assert set(then) <= set(today.flags()[name])


@recorded("json")
def test_json_keeps_its_fields_and_exit_status(name, then):
    status, fields = today.json_fields(name, EXAMPLES)
    assert (status, set(then[1]) - set(fields)) == (then[0], set())


@recorded("designs")
def test_design_files_and_their_resolved_files_give_the_same_teeth_and_ratios(name, then, tmp_path):
    for text in then["files"]:
        (tmp_path / "design.toml").write_text(text, encoding="utf-8")
        train = ep.load(tmp_path / "design.toml")
        assert today.ratios(train) == then["ratios"]
        now = today.teeth(train)
        for gear in NARROWED.get(name, ()) if len(then["files"]) == 1 else ():
            assert now[gear][WIDTH] < then["teeth"][gear][WIDTH]
            now[gear][WIDTH] = then["teeth"][gear][WIDTH]
        assert now.keys() == then["teeth"].keys()
        for gear, sizes in now.items():
            # Lobes have no pressure angle and no fillet, though a release recorded figures there.
            pairs = zip(sizes, then["teeth"][gear], strict=True)
            assert sizes == pytest.approx(
                [None if new is None else old for new, old in pairs], abs=2e-6
            )


@pytest.mark.thorough
@recorded("designs")
def test_designs_that_were_exported_still_pass(name, then, tmp_path):
    (tmp_path / "design.toml").write_text(then["files"][-1], encoding="utf-8")
    was_exported = len(then["files"]) > 1
    assert ep.check(ep.load(tmp_path / "design.toml")).ok == (was_exported or name in NARROWED)
