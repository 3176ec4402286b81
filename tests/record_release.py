"""Records what a release promises, for test_compatibility.py to hold later code to.

It promises its stored designs, and the names that its user docs show. With the release installed,
and a checkout of it at hand:

    python tests/record_release.py CHECKOUT tests/releases/COMMIT.json
"""

import contextlib
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

import epicycle as ep
from epicycle import profiles
from epicycle.assemblies.analysis.analyze import analyze
from epicycle.assemblies.model import model_of
from epicycle.command.main import epicycle as commands
from epicycle.command.main import run
from epicycle.files.formats import FORMATS

FOR_DEVELOPERS = ("architecture.md", "benchmarks.md")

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
    "inch_worm": (
        'format = 1\nkind = "worm"\nteeth = [1, 40]\ndiametral_pitch = 16\n'
        'worm_diameter = "0.625in"'
    ),
    "worm_by_circular_pitch": (
        'format = 1\nkind = "worm"\nteeth = [2, 30]\ncircular_pitch = "0.25in"\nlead_angle = 14\n'
        "shift = 0.2"
    ),
    "inch_worm_in_a_train": (
        'format = 1\nkind = "train"\ndiametral_pitch = 16\nmeshes = [["a", "b"]]\n'
        'gears = [{ name = "a", teeth = 2, form = "worm" }, { name = "b", teeth = 30 }]'
    ),
    "shallow_worm": 'kind = "worm"\nteeth = [1, 30]\npressure_angle = 25\ndedendum = 1.2',
    "thinned_and_backlash": (
        'kind = "pair"\nteeth = [20, 31]\nbacklash = 0.2\nthinning = { first = 0.05 }'
    ),
    "relieved_steel": (
        'kind = "pair"\nteeth = [19, 61]\nmodule = 2\ntip_relief = 0.017\ncrowning = 0.009\n'
        'material = "hardened_steel"\nallowance = "cd25"\noptimize = "strength"'
    ),
    "cluster": 'kind = "gear"\nteeth = [40, 12]\ngap = 0\nwidth = [4, 8]\nbearing = "MR85"',
    "large_stepper": (
        'sun = 18\nplanet = 18\nmodule = 1.25\nprint = "fdm"\n'
        '[hardware]\nmotor = "nema23"\nmotor_shaft = 8'
    ),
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
    "analyze --kind pair --teeth 20,40 --material steel --torque 1",
    "inspect --teeth 20 --tip-diameter 1.375in",
    "inspect {scratch}/assembly.dxf",
)

# Of each kind of result, by the page that describes it.
ATTRIBUTES = {
    "Train": ("python.md", "name ratio"),
    "Verdict": ("python.md", "ok least_gap clearances order"),
    "Finding": ("findings.md", "code severity message value limit remedy subjects parameters"),
    "Analysis": ("analysis.md", "ok datasheet freedom states strength shop working findings"),
    "Search": ("python.md", "results"),
    "Result": ("python.md", "design train"),
    "Inspection": (
        "inspect.md",
        "ok findings ratio input output design gears meshes next_measurement train",
    ),
    "InputError": ("python.md", "key"),
    "DesignError": ("python.md", "findings"),
    "Workplane": ("scripting.md", "involuteGear gearTrain"),
}


def shown_words(pages):
    """The words that these pages set as code."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))
    return set(re.findall(r"\w+", code)) | set(re.findall(r"--[\w-]+", code))


def signature(function):
    """Each parameter's name, and whether it may be passed by position and must be passed."""
    return [
        ("*" if entry.kind is entry.KEYWORD_ONLY else "")
        + entry.name
        + ("" if entry.default is entry.empty else "=")
        for entry in inspect.signature(function).parameters.values()
        if entry.kind is not entry.VAR_KEYWORD
    ]


def functions():
    return {name: value for name in ep.__all__ if inspect.isfunction(value := getattr(ep, name))}


def results():
    """One of each kind of result."""
    import cadquery as cq

    train, found = ep.pair(teeth=[20, 30], width=2), ep.search(ratio=2, kind="pair", count=1)
    return {
        "Train": train,
        "Verdict": ep.check(train),
        "Finding": ep.check(train)[0],
        "Analysis": ep.analyze(train),
        "Search": found,
        "Result": found.results[0],
        "Inspection": ep.inspect(teeth=20, tip_diameter=22),
        "InputError": ep.InputError(),
        "DesignError": ep.DesignError([]),
        "Workplane": cq.Workplane(),
    }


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
        if command.startswith("inspect {scratch}"):
            ep.export(ep.pair(teeth=[20, 30]), scratch, "dxf")
        words = [word.format(examples=examples, scratch=scratch) for word in command.split()]
        status = run([*words, "--json"])
    return status, sorted(fields(json.loads(out.getvalue())) - {""})


def teeth(train):
    """All that decides the shape of each gear's teeth, and where its axis stands."""
    found = {}
    for gear in train.distinct_gears:
        is_involute = isinstance(gear.toothing, profiles.Gear)
        own = gear.virtual if is_involute else gear.toothing
        sizes = (
            gear.teeth,
            own.module,
            own.pressure_angle if is_involute else None,
            own.helix,
            own.shift,
            own.tip_radius - own.pitch_radius,
            own.root_radius - own.pitch_radius,
            own.fillet_radius if is_involute else None,
            own.thinning,
            gear.width,
            np.hypot(*train.shafts[gear.shaft].position),
        )
        found[gear.group] = [None if size is None else round(float(size), 6) for size in sizes]
    return found


def ratios(train):
    return {name: str(state.ratio_exact) for name, state in analyze(model_of(train)).states.items()}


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


def attributes(docs):
    found, samples = {}, results()
    for kind, (page, names) in ATTRIBUTES.items():
        found[kind] = names.split()
        assert set(found[kind]) <= shown_words([docs / page]) & set(dir(samples[kind])), kind
    return found


def record(checkout):
    examples, docs = checkout / "examples", checkout / "docs"
    pages = [page for page in docs.glob("*.md") if page.name not in FOR_DEVELOPERS]
    shown = shown_words([checkout / "README.md", *pages])
    in_json = shown_words([docs / "analysis.md", docs / "inspect.md", docs / "findings.md"])
    in_python = shown_words([docs / "python.md"]) | set(functions())

    def is_flag_shown(flag):
        return flag in shown or flag.removeprefix("--").replace("-", "_") in shown

    def shown_fields(command):
        status, paths = json_fields(command, examples)
        return status, [path for path in paths if re.findall(r"\w+", path)[-1] in in_json]

    texts = {path.stem: path.read_text("utf-8") for path in sorted(examples.glob("*.toml"))}
    return {
        "names": {
            "epicycle": [name for name in ep.__all__ if name in in_python & shown],
            "profiles": [name for name in profiles.__all__ if name in in_python],
        },
        "signatures": {
            name: [key for key in signature(function) if key.strip("*=") in shown]
            for name, function in functions().items()
        },
        "attributes": attributes(docs),
        "words": {
            "codes": [code for code in ep.Code if code in shown],
            "formats": [name for name in FORMATS if name in shown],
        },
        "flags": {name: list(filter(is_flag_shown, own)) for name, own in flags().items()},
        "json": {command: shown_fields(command) for command in JSON_COMMANDS},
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
