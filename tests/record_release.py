"""Records what a release promises, for test_compatibility.py to hold later code to.

With the release installed, and its examples at hand:

    python tests/record_release.py EXAMPLES tests/releases/COMMIT.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path

import numpy as np

import epicycle as ep
from epicycle import profiles
from epicycle.command.main import epicycle as commands
from epicycle.command.main import run

# Beside the examples: each way in which a value is given, left open or spelled.
DESIGNS = {
    "undercut_gear": 'kind = "gear"\nteeth = 9\nbore = 3\nbore_shape = "d"\nflat = 2.5',
    "steep_gear": 'kind = "gear"\nteeth = 15\npressure_angle = 45',
    "small_ring": 'kind = "gear"\nteeth = 20\ninternal = true\nrim = 4',
    "tip_at_module_1": 'kind = "gear"\nteeth = 20\ntip_diameter = 22.6',
    "distance_at_module_1": 'kind = "pair"\nteeth = [9, 47]\ncenter_distance = 28.6',
    "rounded_shifts": (
        'kind = "pair"\nteeth = [12, 24]\nmodule = 3\nshift = [0.6, 0.36]\ncenter_distance = 56.5'
    ),
    "inch_pair": (
        'kind = "pair"\nteeth = [12, 60]\ndiametral_pitch = 20\npressure_angle = 14.5\nbacklash = 0'
    ),
    "stub_pair": (
        'kind = "pair"\nteeth = [18, 31]\naddendum = 0.8\ndedendum = 1\nroot_radius = 0.2'
    ),
    "given_tips": (
        'kind = "pair"\nteeth = [20, 50]\ninternal = true\ntip_diameter = { second = 48 }'
    ),
    "short_helical_teeth": 'kind = "pair"\nteeth = [20, 20]\nhelix = 30\naddendum = 0.5',
    "crowded_planets": "sun = 12\nplanet = 19\nplanets = 4\nring = 52",
    "odd_ring": 'sun = 12\nplanet = 11\nring = 36\noptimize = "sliding"',
    "given_angles": "sun = 20\nplanet = 20\nangles = [9, 99, 225]\nplanet_shift = 0.1",
    "printed_herringbone": (
        'sun = 12\nplanet = 12\nplanets = 4\nhelix = 25\nherringbone = true\nprint = "fdm"'
    ),
    "printed_in_place": (
        "sun = 12\nplanet = 8\nplanets = 5\nmodule = 1.5\npressure_angle = 35\nhelix = 35\n"
        'herringbone = true\nwidth = 18\nprint = "fdm"\nprint_in_place = true'
    ),
    "loose_spelling": 'Sun = "20"\nplanet = 22\nmodule = 1,5\nsun-shift = .25\nHelix = -20',
    "clocked_steps": (
        'kind = "stepped"\nsun = 17\nplanet = [29, 14]\nring = 60\nequal_spacing = true'
    ),
    "chain_on_rack": 'kind = "chain"\nteeth = [15, 17, 30]\nrack = true',
    "slanted_bevels": 'kind = "bevel_pair"\nteeth = [11, 27]\nshaft_angle = 60\nprint = "resin"',
}

JSON_COMMANDS = (
    "check {examples}/planetary.toml",
    "check {examples}/bevel_pair.toml",
    "check {examples}/rack_and_pinion.toml",
    "check --sun 12 --planet 30 --planets 6",
    "check --sun x",
    "build --kind pair --teeth 20,30 --width 3 --formats toml --out {scratch}",
    "analyze --sun 20 --planet 22 --torque 1 --material pla --show-working",
    "analyze {examples}/eccentric.toml",
    "analyze {examples}/closed_differential.toml",
    "search --ratio 5 --kind planetary --count 1",
    "search --ratio 5 --kind planetary --count 1 --max-diameter 10",
    "couplings --sun 24,30 --planet 18,21",
)


def signature(function):
    """Each parameter's name, and whether it may be passed by position and must be passed."""
    return [
        ("*" if entry.kind is entry.KEYWORD_ONLY else "")
        + entry.name
        + ("" if entry.default is entry.empty else "=")
        for entry in inspect.signature(function).parameters.values()
        if entry.kind is not entry.VAR_KEYWORD
    ]


def callables():
    found = {name: getattr(ep, name) for name in ep.__all__}
    found |= {f"profiles.{name}": getattr(profiles, name) for name in profiles.__all__}
    del found["Train"]  # users get one, and do not make one
    return {
        name: value
        for name, value in found.items()
        if inspect.isfunction(value) or dataclasses.is_dataclass(value)
    }


def attributes():
    """Of the objects that the manual describes."""
    train = ep.pair(teeth=[20, 30], width=2)
    gear, finding = profiles.Gear(teeth=20), ep.check(train)[0]
    whole = {
        "Gear": gear,
        "BasicRack": profiles.BasicRack(),
        "Pair": profiles.Pair(pinion=gear, wheel=gear, distance=20.0),
        "Finding": finding,
        "Verdict": ep.check(train),
        "Analysis": ep.analyze(train),
        "DesignError": ep.DesignError([finding]),
    }
    found = {
        name: [key for key in dir(value) if not key.startswith("_") and key != "add_note"]
        for name, value in whole.items()
    }
    return found | {"Train": [key for key in ("name", "ratio") if hasattr(train, key)]}


def flags():
    return {
        name: sorted(flag for each in command.params for flag in each.opts + each.secondary_opts)
        for name, command in commands.commands.items()
    }


def fields(value, path=""):
    """The path of every value in a JSON document, with the entries of a list as one."""
    if isinstance(value, dict):
        inner = (fields(entry, f"{path}.{key}") for key, entry in value.items())
    else:
        inner = (fields(entry, f"{path}[]") for entry in value) if isinstance(value, list) else ()
    return {path}.union(*inner)


def json_fields(command, examples):
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()) as out:
        words = [word.format(examples=examples, scratch=scratch) for word in command.split()]
        status = run([*words, "--json"])
    return status, sorted(fields(json.loads(out.getvalue())) - {""})


def teeth(train):
    """All that decides the shape of each gear's teeth, and where its axis stands."""
    found = {}
    for wheel in train.distinct_wheels:
        gear = wheel.virtual
        sizes = (
            wheel.teeth,
            gear.module,
            gear.pressure_angle,
            gear.helix,
            gear.shift,
            gear.tip_radius - gear.pitch_radius,
            gear.root_radius - gear.pitch_radius,
            gear.fillet_radius,
            gear.thinning,
            wheel.top - wheel.bottom,
            np.hypot(*train.shafts[wheel.shaft].position),
        )
        found[wheel.group] = [round(float(size), 6) for size in sizes]
    return found


def ratios(train):
    return {name: str(state.ratio_exact) for name, state in ep.analyze(train).states.items()}


def design(text):
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "design.toml"
        path.write_text(text, encoding="utf-8")
        train = ep.load(path)
        written = ep.export(train, scratch, "toml") if train.buildable else []
        return {
            "files": [text, *(each.read_text(encoding="utf-8") for each in written)],
            "teeth": teeth(train),
            "ratios": ratios(train),
        }


def record(examples):
    texts = {path.stem: path.read_text("utf-8") for path in sorted(examples.glob("*.toml"))}
    return {
        "names": {"epicycle": ep.__all__, "profiles": profiles.__all__},
        "signatures": {name: signature(value) for name, value in callables().items()},
        "attributes": attributes(),
        "enums": {
            kind.__name__: {member.name: member.value for member in kind}
            for kind in (ep.Code, ep.Severity)
        },
        "flags": flags(),
        "json": {command: json_fields(command, examples) for command in JSON_COMMANDS},
        "designs": {name: design(text) for name, text in (texts | DESIGNS).items()},
    }


if __name__ == "__main__":
    sections = (
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in record(Path(sys.argv[1])).items()
    )
    Path(sys.argv[2]).write_text("{\n" + ",\n".join(sections) + "\n}\n")
