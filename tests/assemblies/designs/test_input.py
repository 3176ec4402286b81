"""Input as people write it, and what they are told when it is wrong."""

import json
import subprocess
import sys

import pytest
from helpers import EXAMPLES, parts

import epicycle as ep
from epicycle.assemblies.designs.kinds import KINDS
from epicycle.assemblies.model import model_of
from epicycle.files.simulation.mjcf import mjcf

CLEAN = (
    "# Größe\nsun = 20\nplanet = 22\nmodule = 1.5\nsun_shift = 0.25\nherringbone = true\nhelix = "
    "-20\n"
)


@pytest.fixture
def loaded(tmp_path):
    def load(content):
        path = tmp_path / "mein Getriebe é.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ep.load(path)

    return load


@pytest.mark.parametrize(
    "variant",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in (
                "utf-8-sig",
                "utf-16",
                "utf-16-le",
                "utf-16-be",
                "utf-32",
                "cp1252",
                "cp850",
            )
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.upper(),
        "format = 1\n" + CLEAN,
        *(CLEAN.replace("sun_shift", key) for key in ("Sun-Shift", "sunShift", "sun shift")),
        *(
            CLEAN.replace("1.5", value)
            for value in ('"1.5"', "1,5", '"1,5"', "' 1.5 '", "1,5 # mm")
        ),
        CLEAN.replace("0.25", "0,25"),
        CLEAN.replace("0.25", ".25"),
        CLEAN.replace("-20", "\N{MINUS SIGN}20"),
        CLEAN.replace("true", '"yes"'),
        CLEAN.replace("22", "22.0"),
    ],
)
def test_variants_give_the_clean_result(variant, loaded):
    clean = ep.planetary(sun=20, planet=22, module=1.5, sun_shift=0.25, herringbone=True, helix=-20)
    assert loaded(variant).gears == clean.gears


TRAIN = (
    'kind = "train"\nmeshes = [["a", "b"]]\n[[gears]]\nname = "a"\nteeth = 20\n[[gears]]\nname = '
    '"b"\nteeth = 30\n'
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sun = 20\nplanet = 22\nmodule = 1,500", "line 3: module: 1,500 could mean 1.500 or 1500"),
        (
            'kind = "stepped"\nsun = 20\nplanet = [30, 15]\nmodule = "1,5"',
            "line 4: module: 1,5 could be one value or two",
        ),
        ('sun = 20\nname = "Größe"'.encode("cp1252"), "line 2: a letter or sign is in an unkn"),
        ("sun = 20\nhelix = 15°".encode("cp1252"), "line 2: a letter or sign is in an unknown"),
        (
            "kind='train'\n[[gears]]\nname='a'\nteeth=20\n[hardware]\n[[gears]]\nname='b'\nteeth=3000",
            "line 8: gears entry 2: teeth must be",
        ),
        (
            "sun = 20\nplanet = 22\nmodul = 1",
            "line 3: 'modul' is not a parameter here. Did you mean 'module'?",
        ),
        ("sun = 20\nSun = 21", "sun is given twice"),
        ("format = 3\nsun = 20\nnovelty = 1", "line 1: format 3 is newer"),
        ("kind = wolfrom", "line 1: Invalid value"),
        (
            "sun = 20\nplanet = 22\n[hardware]\nmotor = 'nema18'",
            "line 4: hardware: motor: 'nema18' is unknown",
        ),
        ("teeth = 20", "teeth is not a parameter of kind planetary, but of gear"),
        (TRAIN.replace('"b"]]', '"c"]]'), "line 2: meshes entry 1: there is no gear 'c'"),
        (
            TRAIN + "internal = true\nshaft = 'a'",
            "meshes entry 1: a and b cannot mesh: both are on shaft a",
        ),
        (
            TRAIN.replace("30", "12") + "internal = true",
            "meshes entry 1: a and b cannot mesh: the ring needs more teeth",
        ),
        (TRAIN.replace("20", "20\ncarrier = 'x'") + "carrier = 'y'", "no body holds both axes"),
        (TRAIN.replace("20", "20\nmodule = 1") + "module = 2", "module: b has 2.0 and needs 1.0"),
        (TRAIN.replace("20", "20\nhelix = 15") + "helix = 15", "helix: b has 15.0 and needs -15.0"),
        (
            TRAIN + "[shafts.b]\ntilt = 45",
            "line 2: meshes entry 1: a and b cannot mesh: their axes are not parallel",
        ),
        (
            'kind = "train"\ngears = [\n{name = "a", teeth = 9},\n{name = "b", teth = 9},\n]',
            "line 4: gears entry 2: 'teth'",
        ),
        (
            "sun = 20\n[hardware]\nplanet = 22",
            "line 3: hardware: 'planet' is not a parameter here. Move it above",
        ),
        (TRAIN.replace("30", "3000"), "line 8: gears entry 2: teeth must be from 1 to 2000"),
        (
            TRAIN + "[states.low]\nhold = ['bb']",
            "line 10: states.low.hold: there is no shaft 'bb'. Did you mean 'b'?",
        ),
        ("x = " + "[" * 3000, "nested too deeply"),
        ("#" * 2_000_001, "2,000,000 bytes at most"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_told_its_line_and_cause(content, message, loaded):
    with pytest.raises(ep.InputError) as caught:
        loaded(content)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "value",
    [float("nan"), float("inf"), -1, 0, "wide", True, 10**400, [], {}],
    ids=lambda value: str(value)[:8],
)
@pytest.mark.parametrize(
    "key", ["sun", "planets", "module", "width", "pressure_angle", "center_distance", "tolerance"]
)
def test_nonsense_is_refused_by_the_name_of_its_parameter(key, value):
    with pytest.raises(ep.InputError, match=key):
        ep.planetary(**{"sun": 18, "planet": 18, key: value})


def test_a_misspelt_keyword_suggests_the_right_one():
    with pytest.raises(ep.InputError, match="Did you mean 'backlash'"):
        ep.planetary(sun=18, planet=18, backlsh=0.1)


BASE = {"sun": 18, "planet": 18, "width": 6}
PRINTED, LOADED = {"print": "fdm", "bore": 4}, {"material": "pla"}
CHANGES = {
    "module": (2, {}),
    "diametral_pitch": (24, {}),
    "circular_pitch": (4, {}),
    "transverse_module": (1, {"helix": 10}),
    "transverse_pressure_angle": (20, {"helix": 10}),
    "thinning": (0.1, {}),
    "bed": (40, {"print": "fdm"}),
    "width": (7, {}),
    "pressure_angle": (25, {}),
    "helix": (10, {}),
    "herringbone": (True, {"helix": 10}),
    "backlash": (0.1, {}),
    "addendum": (0.9, {}),
    "dedendum": (1.3, {}),
    "root_radius": (0.2, {}),
    "tip_diameter": ({"sun": 19.8}, {}),
    "bore": (4, {}),
    "bore_shape": ("hex", {"bore": 4}),
    "flat": (3, {"bore": 4, "bore_shape": "d"}),
    "keyway": ([1.5, 0.8], {"bore": 4}),
    "spline": ("21T", {}),
    "bearing": ("623", {}),
    "hub": (8, {}),
    "hub_length": (3, {"hub": 8}),
    "set_screw": ("M3", {"bore": 4, "hub": 12, "hub_length": 6}),
    "rim": (5, {}),
    "input": ("ring", {}),
    "output": ("ring", {}),
    "hold": ("sun", {}),
    "join": ([["sun", "ring"]], {"hold": "frame"}),
    "speed": (5, {}),
    "acceleration": (5, {}),
    "torque": (5, {}),
    "states": ({"a": {"hold": "ring"}}, {}),
    "print": ("sls", {}),
    "root_clearance": (0.4, PRINTED),
    "hole_allowance": (0.1, PRINTED),
    "running_gap": (0.2, {"hardware": True}),
    "size_error": (0.2, PRINTED | {"hardware": True}),
    "relief": (0.25, PRINTED),
    "relief_height": (0.6, PRINTED),
    "chamfer": (0.05, PRINTED),
    "nozzle": (0.8, PRINTED),
    "print_in_place": (True, PRINTED),
    "least_gap": (0.15, {"print_in_place": True}),
    "split_ring": (True, {"helix": 20, "herringbone": True}),
    "friction": (0.1, {}),
    "mesh_efficiency": (0.9, {}),
    "basic_efficiency": (0.9, {}),
    "material": ("abs", LOADED),
    "application_factor": (2, LOADED),
    "spectrum": ([{"torque": 2, "speed": 9, "share": 1}], LOADED),
    "radial_load": (20, {"hardware": True}),
    "axial_load": (20, {"hardware": True}),
    "load_distance": (20, {"hardware": True}),
    "dynamic_factor": (2, LOADED),
    "face_load_factor": (2, LOADED),
    "support": ("overhung", {"material": "steel", "planets": 1}),
    "transverse_load_factor": (2, LOADED),
    "planet_load_factor": (2, LOADED),
    "materials": (
        {"own": {"base": "pom"}},
        {"material": "own", "materials": {"own": {"base": "pla"}}},
    ),
    "lubricant": ("grease", {}),
    "life": (5, LOADED),
    "temperature": (40, {"material": "pom"}),
    "duty_cycle": (0.5, {"material": "pom"}),
    "oil_temperature": (90, {"material": "steel"}),
    "scuffing_stage": (8, {"material": "steel"}),
    "misalignment": (0.05, {"material": "steel"}),
    "viscosity": (320, {"material": "steel"}),
    "pin_error": (0.01, LOADED),
    "floating": (True, LOADED | {"pin_error": 0.01}),
    "edition": (2006, {"material": "steel"}),
    "accuracy": (5, {}),
    "flank_roughness": (2, {"material": "steel"}),
    "root_roughness": (8, {"material": "steel"}),
    "allowance": ("e26", {}),
    "center_tolerance": (0.1, {}),
    "ball": (2, {}),
    "name": ("x", {}),
    "travel": ([-90, 90], {}),
    "rotor_inertia": (1e-5, {}),
    "gap": (3, {"stages": 2}),
    "optimize": ("sliding", {}),
    "tolerance": (0.002, {}),
    "hardware": (True, {}),
    "sun": (21, {}),
    "planet": (21, {}),
    "ring": (55, {}),
    "sun_shift": (0.1, {}),
    "planet_shift": (0.1, {}),
    "ring_shift": (0.1, {}),
    "planets": (4, {}),
    "angles": ([0, 100, 240], {}),
    "equal_spacing": (True, {"sun": 19}),
    "center_distance": (18.2, {}),
    "stages": (2, {}),
    "tip_relief": (0.02, {}),
    "tip_relief_start": (21, {"tip_relief": 0.02}),
    "crowning": (0.02, {}),
    "herringbone_gap": (1, {"helix": 20, "herringbone": True}),
    "nut_trap": (True, {"bore": 4, "set_screw": "M3"}),
    "web": (2, {"sun": 36}),
    "spokes": (4, {"sun": 36}),
    "lightening_holes": (4, {"sun": 36}),
    "engrave": (True, {}),
}
HARDWARE = {
    "pins": "printed",
    "pin_diameter": 4,
    "plates": 1,
    "plate_thickness": 6,
    "axial_gap": 1,
    "output_style": "flange",
    "output_bearing": "688",
    "output_length": 20,
    "housing": "square",
    "bolt": "M4",
    "bolts": 3,
    "motor": "nema14",
    "motor_pattern": 30,
    "motor_screw": "M4",
    "motor_pilot": 20,
    "motor_shaft": 6,
    "motor_flat": 4,
    "motor_shaft_length": 30,
    "motor_flange": 3,
    "motor_pilot_height": 4,
    "through_bore": 3,
}
OUTRUNNER = {
    "motor_diameter": 70,
    "motor_length": 30,
    "stator_circle": 32,
    "rotor_circle": 30,
    "rotor_screw": "M3",
    "motor_holes": 3,
    "encoder_magnet": False,
    "encoder_pattern": 20,
}
HOLLOW = {"drive_teeth": [20, 50], "drive_module": 1.25}


def outcome(**keys):
    from epicycle.assemblies.analysis.analyze import analyze
    from epicycle.assemblies.checks.formulas.teeth import formula_findings
    from epicycle.assemblies.parts.plates import plates
    from epicycle.assemblies.parts.triangles import triangles

    train = ep.planetary(**keys)
    shapes = [
        (
            triangles(part.body, train.tolerance).vertices.tobytes(),
            train.shafts[part.shaft].position,
        )
        for part in parts(train)
    ]
    return (
        shapes,
        analyze(model_of(train)),
        [finding for finding in formula_findings(train) if finding.severity != "note"],
        len(plates(train, parts(train))),
    )


@pytest.mark.parametrize("key", KINDS["planetary"].parameters())
def test_every_parameter_changes_the_result(key):
    value, setting = CHANGES[key]
    if key in ("travel", "rotor_inertia"):  # they change no part, but a simulator's model
        plain, given = (model_of(ep.planetary(**BASE, **k)) for k in ({}, {key: value}))
        assert mjcf(plain) != mjcf(given)
        return
    if key == "size_error":  # it changes no part, only what is said of them
        plain, erring = (
            ep.pair(teeth=[20, 20], width=4, **setting, **k) for k in ({}, {key: value})
        )
        assert ep.check(plain).findings != ep.check(erring).findings
        return
    assert outcome(**BASE | setting) != outcome(**BASE | setting | {key: value})


@pytest.mark.thorough
@pytest.mark.parametrize("key", ep.Hardware.parameters())
def test_every_hardware_parameter_changes_the_parts(key):
    if key == "housing_material":  # it changes no shape
        plain, steel = (ep.planetary(hardware=keys, **BASE) for keys in ({}, {key: "steel"}))
        assert ep.analyze(steel).datasheet.mass > 2 * ep.analyze(plain).datasheet.mass
        return
    before = {"motor": "outrunner"} if key in OUTRUNNER else {}
    before |= {"through_bore": 3} if key in HOLLOW else {}
    after = before | {key: (HARDWARE | OUTRUNNER | HOLLOW)[key]}
    assert outcome(hardware=before, **BASE)[0] != outcome(hardware=after, **BASE)[0]


def test_build_writes_the_documented_files(command, tmp_path):
    status, out, _ = command(
        "build --sun 20 --planet 22 --planets 3 --module 1 --width 10 --json --out", tmp_path
    )
    assert (status, json.loads(out)["ratio"]) == (0, 4.2)
    assert {"assembly.step", "sun.stl", "planet_3.stl", "ring.stl", "report.html"} <= {
        path.name for path in tmp_path.rglob("*")
    }


def test_a_refused_build_writes_its_report_and_no_part(command, tmp_path):
    status, out, _ = command("build --sun 12 --planet 30 --planets 6 --out", tmp_path)
    assert (status, [path.name for path in tmp_path.iterdir()]) == (1, ["report.html"])
    assert "[crowded]" in out


@pytest.mark.thorough
def test_a_refusal_spares_an_earlier_build_and_the_next_one_clears_its_report(command, tmp_path):
    def built(planets):
        command(f"build --sun 12 --planet 18 --planets {planets} --formats html --out", tmp_path)
        return {path.name: path.read_bytes() for path in tmp_path.glob("*.html")}

    first, second, third = built(3), built(9), built(3)
    assert (second.keys(), second["report.html"]) == (
        {"report.html", "refused.html"},
        first["report.html"],
    )
    assert third.keys() == {"report.html"}


def test_json_has_the_promised_fields(command):
    checked = json.loads(
        command("check --kind pair --teeth 12 24 --module 3 --shift 0.6,0.36 --json")[1]
    )
    assert {"ok", "ratio", "findings"} <= checked.keys()
    assert {"teeth", "shift", "tip_diameter", "root_diameter"} <= checked["gears"]["first"].keys()
    assert {
        "gears",
        "center_distance",
        "working_pressure_angle",
        "contact_ratio",
        "backlash",
    } <= checked["meshes"][0].keys()
    state = json.loads(command("analyze --sun 15 --planet 21 --hold sun --json")[1])["states"][
        "default"
    ]
    assert state["ratio_exact"] == "24/19"
    assert {
        "ratio",
        "speeds",
        "torques",
        "efficiency",
        "back_efficiency",
        "self_locking",
    } <= state.keys()


def test_flags_override_the_file(command):
    data = json.loads(
        command(
            "check", EXAMPLES / "planetary.toml", "--diametral-pitch 12.7 --helix 0 --sun 23 --json"
        )[1]
    )
    assert data["gears"]["sun"]["tip_diameter"] == pytest.approx(50)


def test_search_echoes_its_reading_and_saves_a_file_that_checks(command, tmp_path):
    status, out, _ = command(
        "search --ratio 1:4 --kind planetary --count 2 --pick 2 --save", tmp_path / "chosen.toml"
    )
    assert status == 0
    assert "the output turns 4 times" in out
    assert ep.load(tmp_path / "chosen.toml").ratio == pytest.approx(0.25, rel=0.01)


def test_a_gearbox_prints_as_one_table_of_states(command):
    lines = command("analyze", EXAMPLES / "wilson.toml")[1].partition("States")[2].splitlines()
    assert [line.split()[0] for line in lines if "%" in line] == list("1234R")


@pytest.mark.parametrize(
    "arguments",
    [
        "check",
        "check --sun x --planet 3",
        "check --sunn 3",
        "check missing.toml",
        "build --sun 18 --planet 18",
        "search --ratio 0",
        "build --sun 18 --planet 18 --out . --formats stpe",
    ],
)
def test_bad_input_is_one_line_and_status_2(arguments, command):
    status, out, error = command(arguments)
    assert (status, out, error.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], "cadquery trimesh"),
        (["analyze", "--sun", "18", "--planet", "18"], "cadquery trimesh"),
        (
            ["build", "--sun", "18", "--planet", "18", "--formats", "stl", "--out", "out"],
            "cadquery OCP",
        ),
    ],
)
def test_heavy_libraries_load_only_when_needed(arguments, absent, tmp_path):
    script = (
        f"import sys; from epicycle.command.main import run; assert not run({arguments}); assert "
        f"not set({absent.split()}) & set(sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-X", "utf8", "-c", script], cwd=tmp_path).returncode == 0
    )


@pytest.mark.thorough
def test_the_plugin_registers_when_cadquery_is_imported_later():
    script = (
        "import epicycle; import cadquery; assert "
        "cadquery.Workplane().involuteGear(teeth=20).solids().size() == 1"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
