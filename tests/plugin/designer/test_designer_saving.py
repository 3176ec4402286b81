"""Saving to the file that the designer follows loses nothing."""

import tomllib
from contextlib import suppress

import pytest
from written_designs import AWKWARD, FILES

import epicycle as ep
from epicycle.assemblies.designs.kinds import read_design
from epicycle.designer import design_file
from epicycle.designer.fields import design_texts


def saved(path, **edits):
    state = design_file.state_of(path)
    design_file.save(
        path, state["texts"] | {k.replace("__", "."): v for k, v in edits.items()}, state["stamp"]
    )
    return path.read_bytes().decode()


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_saving_changes_only_what_was_edited(ending, tmp_path):
    text = '# Mine.\nSun   = 12  # pinion\nplanet = 18\nwidth = "3/8 in"\n'
    text += "\n[hardware]\n# Measured.\nmotor_shaft = 5.0\n"
    (path := tmp_path / "a.toml").write_bytes(text.replace("\n", ending).encode())
    after = saved(path, sun="15", helix="10", hardware__pins="bolt")
    wanted = text.replace("12", "15").replace('in"\n', 'in"\nhelix = 10\n') + 'pins = "bolt"\n'
    assert after == wanted.replace("\n", ending)


@pytest.mark.thorough
@pytest.mark.parametrize("name", [*FILES, *AWKWARD])
def test_any_design_can_be_saved_over_any_other(name, tmp_path):
    for other in ("simpson", "prius", "robot_joint", "reverted", "units"):
        (path := tmp_path / "a.toml").write_text((FILES | AWKWARD)[name], encoding="utf-8")
        keys = tomllib.loads((FILES | AWKWARD)[other])
        design_file.save(path, design_texts(keys), design_file.state_of(path)["stamp"])
        assert read_design(tomllib.loads(path.read_text(encoding="utf-8"))) == read_design(keys)


def test_saving_keeps_the_comments_of_a_loose_file_and_of_its_tables(tmp_path):
    (path := tmp_path / "a.toml").write_text(
        'kind = "train"\nmodule = 1,5 # loose\n[[sets]]\nsun = 18 # first\nplanet = 18\n',
        encoding="utf-16",
        newline="",
    )
    after = saved(path, sets="[{ sun = 24, planet = 18 }]")
    assert (
        after == 'kind = "train"\nmodule = "1,5" # loose\n[[sets]]\nsun = 24 # first\nplanet = 18\n'
    )


def test_the_comments_of_keys_that_are_taken_out_are_kept(tmp_path):
    text = 'name = "#1"\nsun = 18\nplanet = 18\nwidth = 4 # measured\n[hardware]\n# For now.\n'
    (path := tmp_path / "a.toml").write_text(text, newline="")
    after = saved(path, name="", width="", hardware="", bore="sun=5")
    assert (
        after == "sun = 18\nplanet = 18\nbore = { sun = 5 }\n\n# width = 4 # measured\n# For now.\n"
    )


def test_saving_loses_nothing_that_it_has_not_seen(tmp_path):
    (path := tmp_path / "a.toml").write_text("sun = 18\nplanet = 18\n")
    state = design_file.state_of(path)
    with pytest.raises(ep.InputError, match="sun must be a number"):
        design_file.save(path, state["texts"] | {"sun": "x"}, state["stamp"])
    path.write_text(theirs := "sun = 24\nplanet = 18\n")
    with pytest.raises(ep.InputError, match="changed by something else"):
        design_file.save(path, state["texts"], state["stamp"])
    assert path.read_text() == theirs


def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    (target := tmp_path / "a.toml").write_text("sun = 18\nplanet = 18\n")
    target.chmod(0o600)
    mode = target.stat().st_mode
    with suppress(OSError):  # Windows allows it only to some users
        (link := tmp_path / "b.toml").symlink_to(target)
    if not link.is_symlink():
        pytest.skip("no symbolic links can be made here")
    saved(link, sun="24")
    assert (link.is_symlink(), ep.load(target).ratio, target.stat().st_mode) == (True, 3.5, mode)


def test_a_comment_stays_with_its_key_though_another_line_has_the_same(tmp_path):
    text = "sun = 18\nplanet = 18\n# The face.\nwidth = 4 # mm\nmodule = 1 # mm\n"
    text += "\n# A motor.\n[hardware]\n"
    (path := tmp_path / "a.toml").write_text(text)
    assert saved(path, width="", helix="10").replace("\r", "") == (
        "sun = 18\nplanet = 18\nmodule = 1 # mm\nhelix = 10\n\n# A motor.\n[hardware]\n"
        "\n# The face.\n# width = 4 # mm\n"
    )
    after = saved(path, hardware__pins="bolt").replace("\r", "")
    assert after.endswith('[hardware]\npins = "bolt"\n\n# The face.\n# width = 4 # mm\n')


@pytest.mark.parametrize("page", ["cp1251", "shift_jis"])
def test_a_comment_in_a_legacy_code_page_keeps_its_bytes(page, tmp_path):
    text = "# Редуктор\nsun = 18 # Солнце\nplanet = 18\n"
    (path := tmp_path / "a.toml").write_bytes(text.encode(page))
    state = design_file.state_of(path)
    design_file.save(path, state["texts"] | {"sun": "24", "name": "Größe"}, state["stamp"])
    assert path.read_bytes().decode(page).startswith(text.replace("sun = 18", "sun = 24"))
    assert ep.load(path).name == "Größe"


def test_a_file_that_is_read_only_is_not_saved(tmp_path):
    (path := tmp_path / "a.toml").write_text("sun = 18\nplanet = 18\n")
    path.chmod(0o444)
    with pytest.raises(ep.InputError, match="read-only"):
        saved(path, sun="24")
