"""Inch worms, open root radii on skew axes, and the files of format 1 that keep their teeth."""

import tomllib
from math import pi, radians, sin

import pytest
from helpers import codes

import epicycle as ep
from epicycle.assemblies.checks.formulas.teeth import formula_findings
from epicycle.designer import design_file
from epicycle.files.design import design_text

STOCK = {"teeth": [1, 40], "worm_diameter": "0.625in"}
INCH_WORM = 'kind = "worm"\nteeth = [1, 40]\nworm_diameter = "0.625in"\ndiametral_pitch = 16 # DP\n'
TIGHT = [
    {"kind": "worm", "teeth": [1, 30], "axial_module": 2.5, "worm_diameter": 19.5, "dedendum": 1.2},
    {"kind": "worm", **STOCK, "axial_module": 25.4 / 16, "pressure_angle": 14.5},
    {"kind": "crossed", "teeth": [40, 50], "dedendum": 1.1},
    {
        "kind": "train",
        "gears": [{"name": "a", "teeth": 1, "form": "worm"}, {"name": "b", "teeth": 30}],
        "meshes": [["a", "b"]],
        "dedendum": 1.15,
    },
]


def distance(train):
    return train.geometry(train.meshes[0]).distance


def loaded(tmp_path, text, **overrides):
    (path := tmp_path / "a.toml").write_text(text, encoding="utf-8")
    return ep.load(path, **overrides)


@pytest.mark.parametrize("pitch", [{"diametral_pitch": 16}, {"circular_pitch": pi * 25.4 / 16}])
def test_an_inch_worm_goes_by_its_wheels_pitch(pitch):
    """The wheel is 40/16 in across, and the worm 0.625 in."""
    train = ep.worm(**STOCK, **pitch, center_distance="1.5625in", shift=0)
    assert train.gears["wheel"].sizes()["pitch_diameter"] == pytest.approx(2.5 * 25.4)
    assert codes(formula_findings(train)) == set()


def test_a_file_of_format_1_keeps_its_normal_pitch_and_a_flag_has_todays_meaning(tmp_path):
    """With a normal module m, sin γ = m / d1 and the wheel is m z / cos γ across."""
    normal = (0.625 + 2.5 / (1 - 0.1**2) ** 0.5) / 2 * 25.4
    train = loaded(tmp_path, "format = 1\n" + INCH_WORM)
    assert distance(train) == pytest.approx(normal)
    assert distance(loaded(tmp_path, design_text(train.resolved_keys))) == pytest.approx(normal)
    assert distance(loaded(tmp_path, "format = 1\n" + INCH_WORM, diametral_pitch=16)) == 39.6875


def test_a_file_that_states_no_format_is_told_how_its_pitch_is_read(tmp_path):
    for head in ("", "format = 2\n"):
        train = loaded(tmp_path, head + INCH_WORM)
        assert distance(train) == 39.6875
        assert any("add format = 1" in note.message for note in train.notes) == (not head)


@pytest.mark.parametrize("keys", TIGHT)
def test_an_open_root_radius_fits_the_clearance_but_not_in_format_1(keys, tmp_path):
    def radius(train):
        wheel = train.distinct_gears[1]
        return wheel.toothing.rack.root_radius * wheel.toothing.module / wheel.stated_module

    train = loaded(tmp_path, text := design_text(keys))
    assert "fillet_interference" not in {finding.code for finding in formula_findings(train)}
    clearance, angle = keys.get("dedendum", 1.25) - 1, radians(keys.get("pressure_angle", 20))
    assert radius(train) == pytest.approx(clearance / (1 - sin(angle)), abs=0.004)
    old = loaded(tmp_path, text.replace("format = 2", "format = 1"))
    assert radius(old) == radius(loaded(tmp_path, design_text(old.resolved_keys)))
    assert radius(old) == pytest.approx(0.38)


@pytest.mark.parametrize(
    ("text", "edits", "version"),
    [
        (INCH_WORM, {"width": "9"}, 2),
        ('kind = "worm"\nteeth = [1, 40]\n', {"diametral_pitch": "16"}, 2),
        ('kind = "worm"\nteeth = [1, 40]\ndedendum = 1.15\n', {"width": "9"}, 2),
        ('kind = "pair"\nteeth = [20, 40]\ndiametral_pitch = 16\n', {"width": "9"}, 1),
    ],
)
def test_the_designer_saves_what_it_shows_of_a_file_of_format_1(text, edits, version, tmp_path):
    (path := tmp_path / "a.toml").write_text("format = 1\n" + text)
    state = design_file.state_of(path)
    design_file.save(path, state["texts"] | edits, state["stamp"])
    assert design_file.state_of(path)["texts"] == state["texts"] | edits
    assert tomllib.loads(path.read_text())["format"] == version
    assert ("# DP" in path.read_text()) == ("# DP" in text)


def test_a_flag_takes_the_place_of_a_worms_pitch_and_says_where_its_meaning_differs(tmp_path):
    (tmp_path / "worm.toml").write_text(f"format = 1\n{INCH_WORM}")
    by_module = ep.load(tmp_path / "worm.toml", axial_module=25.4 / 16)
    by_pitch = ep.load(tmp_path / "worm.toml", diametral_pitch=16)
    assert distance(by_module) == distance(by_pitch) == pytest.approx(39.6875)
    assert any("means the normal pitch" in note.message for note in by_pitch.notes)
