"""The designer's forms and answers, without a server: nothing is lost between a design's forms."""

import json
import os
import re
import shlex
import tomllib
from contextlib import suppress
from pathlib import Path
from random import Random

import numpy as np
import pytest
from helpers import ROOT, codes, example, seeds, slow
from written_designs import AWKWARD, FILES

import epicycle as ep
from epicycle.assemblies.building import train_of
from epicycle.assemblies.designs.families.simple import GearPair
from epicycle.assemblies.designs.kinds import KINDS, read_design
from epicycle.assemblies.designs.parameters import of_layout, parameter_table
from epicycle.assemblies.designs.readers import number
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.search.request.query import Query
from epicycle.command import main
from epicycle.command.options import given_keys
from epicycle.designer import answers, starts, views
from epicycle.designer.fields import design_keys, design_texts, form_of, forms, sample_texts
from epicycle.designer.key_figures import key_figures
from epicycle.designer.page_design import DroppedPart, PageDesign
from epicycle.designer.renditions import renditions
from epicycle.designer.worker import message
from epicycle.reports import viewer

SET = {"kind": "planetary", "sun": "18", "planet": "18", "width": "3"}


def told(job, texts, *arguments):
    """All that the page would hear, the later over the earlier."""
    heard = {}
    job(
        lambda **content: heard.update(json.loads(message(**content))),
        PageDesign(texts),
        *arguments,
    )
    return heard


@pytest.mark.parametrize("name", [*map(slow, FILES), *AWKWARD])
def test_form_file_command_and_script_all_say_the_same(name, monkeypatch):
    keys = tomllib.loads((FILES | AWKWARD)[name])
    design, texts = read_design(keys), design_texts(keys)
    assert read_design(design_keys(texts)) == design
    assert design_texts(design_keys(texts)) == texts or name == "spelled"
    shown = renditions(design_keys(texts))
    assert read_design(tomllib.loads(shown["file"])) == design

    program, command, *arguments = shlex.split(shown["command"])
    flags = main.build.make_context(command, arguments).params
    file = flags.pop("file")
    for key in ("out", "formats", "force", "overwrite", "all_notes", "as_json"):
        del flags[key]
    needs_file = keys.keys() & {"sets", "gears", "states", "materials"} or name == "clutch"
    if os.name == "nt" and name in ("name", "quoted_name"):
        needs_file = True  # no quoting suits both of its shells
    assert (program, command, bool(file)) == ("epicycle", "build", bool(needs_file))
    assert file or read_design(given_keys(flags)) == design

    seen = []
    monkeypatch.setattr(ep, "check", lambda train: "")
    monkeypatch.setattr(ep, "assembly", lambda train: train)
    exec(shown["script"], {"show_object": lambda train, name: seen.append(train.given_keys)})
    assert seen == [design.file_keys()]


def test_every_parameter_has_a_field():
    for table in (*KINDS.values(), Query, InspectionRequest):
        form = form_of(table)
        names = [field["name"] for field in form["fields"]]
        wanted = {*table.parameters(), *(f"hardware.{name}" for name in ep.Hardware.parameters())}
        if table in (InspectionRequest, KINDS["bevel_pair"], KINDS["crossed"], KINDS["face"]):
            wanted = {name for name in wanted if not name.startswith("hardware")}
        assert sorted(names) == sorted(wanted)
        assert set(form["main"]) <= set(names)
        assert 2 <= len(form["main"]) <= 16


@parameter_table
class Leaning(GearPair):
    """A kind that the page has never heard of. It leans."""

    kind = "leaning"
    lean: float = of_layout("How far.", number(0, 9).usually(0, 5), 2.0)


def test_a_new_kind_with_a_new_parameter_needs_no_page_code(monkeypatch):
    monkeypatch.setitem(KINDS, "leaning", Leaning)
    (field,) = (each for each in forms()["leaning"]["fields"] if each["name"] == "lean")
    assert (field["section"], field["usual"], field["default"]) == ("Layout", (0, 5, 1), "2")
    start = starts.kinds()["leaning"]
    assert start.about == "A kind that the page has never heard of."
    assert "--lean 3" in told(answers.glance, start.texts | {"lean": "3"})["renditions"]["command"]


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_starts_from_a_design_that_works(kind):
    texts = sample_texts(KINDS[kind])
    assert "<svg" in told(answers.glance, texts)["figures"]
    heard = told(answers.measure, texts)
    assert heard["verdict"] == {"mood": "passed", "text": "Goes together and turns"}
    assert heard["solids"]["model"]["parts"]
    assert "<dl" in heard["datasheet"]


@pytest.mark.parametrize(
    ("texts", "chosen"),
    [
        # By hand: 18 + 2 * 18 teeth, half of 36 mm, and the defaults of the manual.
        (SET, {"ring": "54", "center_distance": "18", "angles": "0, 120, 240", "backlash": "0.05"}),
        (SET | {"module": "2"}, {"rim": "6", "diametral_pitch": "12.7", "hold": "ring"}),
        (SET | {"print": "resin"}, {"backlash": "0.1", "material": "resin", "nozzle": "0.15"}),
        ({"kind": "stepped", "sun": "18", "planet": "36, 18"}, {"ring": "72", "gap": "1"}),
        ({"kind": "cycloidal", "planet": "39"}, {"ring": "40", "pin_circle": "80"}),
        # tan γ = 2 starts * 3 mm / 30 mm.
        ({"kind": "worm", "teeth": "2, 30", "axial_module": "3"}, {"lead_angle": "11.31"}),
        # A NEMA 17 has screws 31 mm apart, and a shaft of 5 mm.
        (SET | {"hardware": "true"}, {"hardware.motor_pattern": "31", "hardware.motor_shaft": "5"}),
    ],
)
def test_an_open_value_shows_what_was_chosen(texts, chosen):
    assert chosen.items() <= told(answers.glance, texts)["chosen"].items()


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["nema17_5to1", "worm_reducer", "printed_differential"])
def test_the_hardware_that_was_chosen_is_on_the_bill(name):
    heard = told(answers.measure, design_texts(tomllib.loads(FILES[name])))
    bolt, bearing = (heard["chosen"][f"hardware.{key}"] for key in ("bolt", "output_bearing"))
    assert re.search(rf"<td>[^<]*{bolt}[^<]*screw|<td>[^<]*screw[^<]*{bolt}", heard["datasheet"])
    assert re.search(rf"<td>[^<]*{bearing}", heard["datasheet"])


@pytest.mark.thorough
@pytest.mark.parametrize(
    "name",
    [
        "nema17_5to1",
        "stepped",
        "wolfrom",
        "double_planet",
        "pair",
        "worm",
        "cycloidal",
        "bevel_pair",
        "rack_and_pinion",
        "hypocycloid",
        "crossed",
    ],
)
def test_typing_in_a_chosen_value_changes_nothing(name):
    def sizes(texts):
        gears = train_of(design_keys(texts)).distinct_gears
        return [
            (w.teeth, w.toothing.module, w.toothing.shift, w.width, w.mounting.bore) for w in gears
        ]

    texts = design_texts(tomllib.loads(FILES[name]))
    before, chosen, refused = np.array(sizes(texts)), told(answers.glance, texts)["chosen"], {}
    # Open shifts would be chosen anew around each value that is given.
    texts = {field: text for field, text in chosen.items() if "shift" in field} | texts
    for field, text in chosen.items():
        try:
            after = sizes({field: text} | texts)
        except ep.InputError as error:
            refused[field] = str(error)
        else:
            assert np.array(after) == pytest.approx(before, abs=2e-3), field
    # Some only say again what another key says.
    assert {key: why for key, why in refused.items() if "not both" not in why} == {}
    assert len(chosen) - len(refused) > 15


def test_a_glance_refuses_what_formulas_are_sure_of_and_marks_where():
    glance = told(answers.glance, SET | {"sun": "12", "planet": "30", "planets": "6"})
    crowded = glance["findings"][0]
    assert (glance["is_refused"], crowded["code"]) == (True, "crowded")
    assert (crowded["fields"], crowded["gears"]) == (
        ["planets", "sun", "planet"],
        ["planet_1", "planet_2"],
    )
    # On the tip circle of the first planet, toward the second, which is 60° further on.
    spot = 21 + 16 * np.exp(1j * np.radians(120))
    assert complex(*crowded["spots"][0][:2]) == pytest.approx(spot, abs=0.6)


@pytest.mark.parametrize(
    ("texts", "spot"),
    [
        # On the pinion's root circle, 4.5 - 1.25 mm out, toward its mate.
        ({"kind": "pair", "teeth": "9, 30", "shift": "0, 0"}, (3.25, 0)),
        ({"kind": "pair", "teeth": "9, 30", "shift": "0, 0", "rack": "true"}, (0, -3.25)),
    ],
)
def test_undercut_is_marked_at_the_root(texts, spot):
    (finding,) = (f for f in told(answers.glance, texts)["findings"] if f["code"] == "undercut")
    assert finding["spots"][0][:2] == pytest.approx(spot, abs=1e-6)


def test_a_finding_on_bevel_gears_is_marked_where_they_meet():
    texts = {"kind": "bevel_pair", "teeth": "8, 40", "shift": "0, 0", "module": "2", "width": "8"}
    finding = next(
        f for f in told(answers.glance, texts)["findings"] if f["code"] == "contact_ratio"
    )
    mate = train_of(design_keys(texts)).shafts["second"].mount
    spot = np.array(finding["spots"][0])
    from_axes = np.hypot(*spot[:2]), np.hypot(*(np.linalg.inv(mate) @ [*spot, 1])[:2])
    assert from_axes == pytest.approx((8, 40), abs=5)  # within the face, which is 8 mm wide


@pytest.mark.thorough
def test_what_formulas_only_suspect_is_no_verdict():
    texts = {
        "kind": "pair",
        "teeth": "18, 54",
        "internal": "true",
        "tip_diameter": "20, 52",
        "width": "3",
    }
    texts |= {"shift": "0, 0", "dedendum": "1.25", "root_radius": "0.38", "backlash": "0.1"}
    glance = told(answers.glance, texts)
    assert (glance["is_refused"], glance["findings"][0]["severity"]) == (False, "suspected")
    assert told(answers.measure, texts)["verdict"]["mood"] == "passed"


@pytest.mark.thorough
@pytest.mark.parametrize(
    "texts",
    [
        SET | {"sun": "12", "planet": "30", "planets": "6", "width": "1/8 in"},
        SET | {"bore": "17", "width": "1/8 in"},
        SET | {"hardware": "true", "hardware.pin_diameter": "16", "width": "3/8 in"},
    ],
)
def test_each_tried_remedy_is_edits_that_pass_and_leave_the_rest_as_typed(texts):
    changes = told(answers.measure, texts)["findings"][0]["changes"]
    assert changes
    for change in changes:
        assert "width" not in change["edits"]
        assert codes(ep.check(train_of(design_keys(texts | change["edits"])))) == set()


@pytest.mark.parametrize(
    ("edits", "key"),
    [
        ({"sun": "x"}, ("sun",)),
        ({"module": "1,500"}, ("module",)),
        ({"states": "low = {"}, ("states",)),
        ({"sun": "[" * 5000}, ("sun",)),
        ({"kind": "spur"}, ("kind",)),
        ({"hardware": "true", "hardware.motor": "nema18"}, ("hardware", "motor")),
    ],
)
def test_bad_input_names_its_field(edits, key):
    with pytest.raises(ep.InputError) as caught:
        told(answers.glance, SET | edits)
    assert caught.value.key == key


def test_hardware_that_is_switched_off_keeps_its_fields_out_of_the_design():
    assert "hardware" not in design_keys(SET | {"hardware.motor": "nema23"})


def test_a_list_of_whole_shifts_is_no_decimal_comma():
    assert ep.stepped(sun=18, planet="36, 18", planet_shift="0, 0").given_keys["planet_shift"] == [
        0,
        0,
    ]
    assert ep.planetary(sun=18, planet=18, sun_shift="0,25").given_keys["sun_shift"] == 0.25


@pytest.mark.parametrize(
    "meshes", ['[["a", "b"]]', '["a", "b"]', '["a", "b"],', '{ gears = ["a", "b"] }']
)
def test_a_list_of_tables_needs_no_outer_brackets(meshes):
    gears = '{ name = "a", teeth = 20 },\n{ name = "b", teeth = 30 }'
    assert train_of(design_keys({"kind": "train", "gears": gears, "meshes": meshes})).ratio == -1.5


def test_a_rack_shows_its_travel_in_place_of_a_ratio():
    texts = {"kind": "pair", "teeth": "15, 30", "rack": "true", "module": "2"}
    assert told(answers.glance, texts)["states"][0]["ratio"] == "94.248 mm a turn"  # π × 30 mm


@pytest.mark.thorough
def test_a_worm_that_is_too_thin_for_its_bore_keeps_the_bore():
    texts = {"kind": "worm", "module": "1.5", "teeth": "2, 40", "worm_diameter": "8", "bore": "5"}
    finding = told(answers.measure, texts)["findings"][0]
    assert "worm_diameter" in finding["fields"]
    opened, nearest = (change["edits"] for change in finding["changes"])
    assert opened == {"worm_diameter": ""}
    assert list(nearest) == ["worm_diameter"]
    assert float(nearest["worm_diameter"]) == pytest.approx(5 + 2 * 1.25 * 1.5, abs=0.05)


@pytest.mark.thorough
def test_what_the_datasheet_assumed_can_be_typed_in():
    texts = SET | {"material": "steel"}
    chosen = told(answers.measure, texts)["chosen"]
    typed = {key: chosen[key] for key in ("speed", "life", "friction", "viscosity")}
    assert (typed["life"], typed["friction"]) == ("10000", "0.06")  # as the manual has them
    assert train_of(design_keys(texts | typed)).duty.viscosity == 100


@pytest.mark.thorough
def test_stages_that_differ_in_a_size_show_each():
    keys = tomllib.loads(FILES["two_stage_25to1"]) | {"module": [1, 1.25]}
    chosen = told(answers.measure, design_texts(keys))["chosen"]
    assert chosen["hardware.plate_thickness"] == "4, 5"  # four modules, as the manual has it


def test_the_installed_trimesh_has_all_of_three_js_that_the_viewer_uses():
    script = "".join(path.read_text("utf-8") for path in ROOT.glob("plugin/reports/*.js"))
    used = set(re.findall(r"THREE\.(\w+)", script))
    assert "TrackballControls" in used
    assert [name for name in used if f".{name}=" not in viewer.three_js()] == []


def test_a_trimesh_without_three_js_is_told_of(monkeypatch, caplog):
    class Moved:
        locate_file = Path

    monkeypatch.setattr(viewer, "distribution", lambda _: Moved)
    assert viewer.three_js.__wrapped__() == ""
    assert "no 3D view" in caplog.text


def test_every_example_is_offered_and_the_first_is_a_gearbox():
    assert starts.examples().keys() == FILES.keys()
    assert all(start.about for start in starts.examples().values())
    assert example(starts.FIRST).hardware


@pytest.mark.parametrize("seed", seeds(0, 8))
def test_whatever_is_typed_gets_a_picture_or_a_complaint(seed):
    random, pictured = Random(seed), 0
    every = [*starts.kinds().values(), *starts.examples().values()]
    for start in random.choices(every, k=25):
        texts, fields = dict(start.texts), form_of(KINDS[start.texts["kind"]])
        main = [field for field in fields["fields"] if field["name"] in fields["main"]]
        for field in (*random.sample(main, 2), random.choice(fields["fields"])):
            least, most, step = field["usual"] or (0, 8, 0.5)
            numbers = range(texts.get(field["name"], "").count(",") + 1)
            typed = ", ".join(
                f"{step * random.randint(round(least / step), round(most / step)):g}"
                for _ in numbers
            )
            words = ["true", ""] if field["control"] == "switch" else field["choices"] or [typed]
            texts[field["name"]] = random.choice(words)
        with suppress(ep.InputError):
            glance = told(answers.glance, texts)
            assert not re.search(r"nan|inf", glance["figures"]), texts
            assert all(None not in spot for each in glance["findings"] for spot in each["spots"]), (
                texts
            )
            pictured += 1
    assert pictured > 3


def test_an_unrated_train_has_no_weakest_link_and_says_why():
    html = told(views.analysis, {"kind": "worm", "teeth": "1, 40", "material": "steel"})["html"]
    assert ("<meter" in html, "not known for" in html) == (False, True)


@pytest.mark.thorough
def test_designs_are_compared_in_the_chosen_state():
    heard, geared = {}, design_texts(tomllib.loads(FILES["ravigneaux"]))
    views.compare(heard.update, [PageDesign(SET), PageDesign(geared)], "R")
    assert re.search(r"Ratio</th><td>4;.*<td>-2;", heard["html"])  # 72 teeth over 36


def test_a_size_is_a_diameter_only_around_one_axis():
    for name, count in (("planetary", 2), ("prius", 3)):
        figures = key_figures(train := example(name), ep.analyze(train).datasheet)
        assert len(figures["size"]["values"]) == count


def test_dropped_files_of_one_name_are_told_apart():
    dropped = (DroppedPart(name, Path(name, "a.stl"), "frame", "") for name in ("arm", "foot"))
    tables = PageDesign(SET, tuple(dropped)).dropped_tables
    assert [table["file"] for table in tables.values()] == ["own/arm.stl", "own/foot.stl"]
