"""Naming a gear from a few readings."""

import json

import numpy as np
import pytest
from helpers import codes, seeds

import epicycle as ep


def likeliest(**readings):
    return ep.inspect(**readings).gears[0].likeliest


def span(teeth, module, degrees, shift, over):
    """By the handbook's formula."""
    angle = np.radians(degrees)
    lobes = np.pi * (over - 0.5) + teeth * (np.tan(angle) - angle)
    return module * (np.cos(angle) * lobes + 2 * shift * np.sin(angle))


@pytest.mark.parametrize(
    ("readings", "name"),
    [
        ({"teeth": 20, "tip_diameter": 21.97}, "module 1 at 20°"),
        ({"teeth": 20, "tip_diameter": "1.375in"}, "diametral pitch 16 at 20°"),
        ({"teeth": 11, "tip_diameter": 26 * np.cos(np.pi / 22)}, "module 2 at 20°"),
        ({"teeth": 60, "tip_diameter": 87, "internal": True}, "module 1.5 at 20°"),
        ({"teeth": 30, "tip_diameter": 67.85, "helix": 20}, "module 2 at 20°"),
        # KHK's technical reference: its example of a span, and that of shifted spur gears.
        ({"teeth": 24, "tip_diameter": 80.4, "span": 32.8266}, "module 3 at 20°, shift +0.4"),
        (
            {"teeth": [12, 24], "tip_diameter": [44.84, 79.4], "center_distance": 56.5},
            "module 3 at 20°, shift +0.6",
        ),
    ],
)
def test_stock_and_published_gears(readings, name):
    found = likeliest(**readings)
    assert str(found).partition(",")[0] == name.partition(",")[0]
    assert found.shift == pytest.approx(
        float(name.partition("shift")[2] or 0), abs=0.15 * ("+0.6" in name)
    )


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_the_measurement_that_is_asked_for_settles_it(seed):
    random = np.random.default_rng(seed)
    teeth, degrees = 2 * int(random.integers(9, 40)), (20, 14.5, 25)[seed % 3]
    module = random.choice([1, 1.5, 2, 3, 25.4 / 12, 25.4 / 16, 25.4 / 20])
    readings = {"teeth": teeth, "tip_diameter": round(module * (teeth + 2) - 0.02, 2)}
    first = ep.inspect(**readings)
    asked = first.next_measurement
    guesses = [
        (each.module, each.pressure_angle)
        for each in (first.gears[0].likeliest, *first.gears[0].rivals)
    ]
    assert (asked.key, (module, degrees) in guesses) == ("span", True)
    spans = [span(teeth, module, degrees, 0, over) - 0.04 * module for over in asked.span_teeth]
    found = likeliest(**readings, span=np.round(spans, 2).tolist(), span_teeth=asked.span_teeth)
    assert (found.module, found.pressure_angle, found.shift) == (module, degrees, 0)


def test_readings_that_no_gear_has_are_warned_of():
    found = ep.inspect(teeth=20, tip_diameter=22, span=[7.66, 12.5], span_teeth=[3, 4])
    assert codes(found.findings, "warning") == {"gear_named"}
    assert codes(ep.inspect(teeth=20, tip_diameter=1.375).findings, "warning") == {"file_unit"}


def test_the_command_saves_a_gear_that_builds(command, tmp_path):
    flags = "--teeth 20 --tip-diameter 1.375in --pressure-angle 14.5 --bore 1/4in --json --save"
    status, text, _ = command("inspect", flags, tmp_path / "a.toml")
    assert (status, json.loads(text)["gears"][0]["design"]["diametral_pitch"]) == (0, 16)
    train = ep.load(tmp_path / "a.toml")
    assert (ep.check(train).ok, train.gears["gear"].toothing.pressure_angle) == (True, 14.5)


@pytest.mark.parametrize(
    ("readings", "key"),
    [
        ({}, "teeth"),
        ({"teeth": 20}, "tip_diameter"),
        ({"teeth": 20, "tip_diameter": 0.7}, "tip_diameter"),
        ({"teeth": 20, "tip_diameter": 22, "center_distance": 30}, "teeth"),
        ({"teeth": 20, "tip_diameter": 22, "span_teeth": 3}, "span_teeth"),
        ({"teeth": 40, "tip_diameter": 38, "internal": True, "span": 9}, "internal"),
        ({"teeth": 20, "tip_diameter": 22, "root_diameter": 25}, "root_diameter"),
        ({"teeth": 20, "tip_diameter": 22, "bore": 30}, "bore"),
        ({"teeth": 20, "tip_diamter": 22}, "tip_diamter"),
    ],
)
def test_readings_that_are_lacking_are_named(readings, key):
    with pytest.raises(ep.InputError) as caught:
        ep.inspect(**readings)
    assert caught.value.key == (key,)
