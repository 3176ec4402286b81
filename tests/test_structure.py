"""What the code promises those who build on it: plain values, data on things, and one interface."""

import gc
import pickle
import weakref
from dataclasses import dataclass, replace
from math import pi

import pytest
from helpers import codes, example, parts, shared_volume
from manifold3d import Manifold

import epicycle as ep
from epicycle.assemblies.analysis.analyze import analyze
from epicycle.assemblies.checks import verdict
from epicycle.assemblies.designs.families.simple import GearPair
from epicycle.assemblies.designs.kinds import all_parameters
from epicycle.assemblies.forms import FORMS
from epicycle.assemblies.forms.cylindrical import Cylindrical, Parallel
from epicycle.assemblies.graph import Ends
from epicycle.assemblies.graph.limits import Limit
from epicycle.assemblies.model import Model, model_of
from epicycle.assemblies.parts.body import Body, cylinder
from epicycle.assemblies.parts.part import Part
from epicycle.assemblies.parts.wall_body import WallBody
from epicycle.assemblies.parts.wall_triangles import triangles_of
from epicycle.assemblies.search.request.query import Query
from epicycle.reports.data import bill_of_materials, check_data

SET = {"sun": 18, "planet": 18, "width": 2}
TWO = [{"name": "a", "teeth": 20}, {"name": "b", "teeth": 30}]
TRAIN = {"gears": TWO, "meshes": [["a", "b"]]}
EVERY_PARAMETER = all_parameters() | ep.Hardware.parameters()


@pytest.mark.parametrize("name", ["nema17_5to1", "simpson", "car_differential"])
def test_a_train_holds_nothing_of_the_layers_above_it(name):
    train = example(name, material="pla")
    data = pickle.dumps(train)
    assert b"assemblies.graph" in data
    assert b"assemblies.designs" not in data
    assert ep.analyze(pickle.loads(data)) == ep.analyze(train)


@pytest.mark.parametrize(
    ("kind", "keys", "key"),
    [
        ("planetary", SET | {"modul": 1}, ("modul",)),
        ("planetary", SET | {"width": {"sun": -1}}, ("width",)),
        ("planetary", SET | {"bore": {"son": 3}}, ("bore",)),
        ("planetary", {"sun": 18, "ring": 20}, ("planet",)),
        ("planetary", SET | {"herringbone": True}, ("herringbone",)),
        ("planetary", SET | {"hold": "rink"}, ("hold",)),
        ("planetary", SET | {"hardware": {"motor": "nema18"}}, ("hardware", "motor")),
        ("planetary", SET | {"hardware": {"motor_flat": 1}}, ("hardware", "motor_flat")),
        ("planetary", SET | {"states": {"low": {"hold": "x"}}}, ("states", "low", "hold")),
        ("planetary", SET | {"states": {"low": {"speed": [1, 2]}}}, ("states", "low", "speed")),
        ("hypocycloid", {"planet": 30, "ring": 28}, ("ring",)),
        ("bevel_pair", {"teeth": [12, 20], "width": 50}, ("width",)),
        ("train", {"gears": [TWO[0], {"name": "b", "teeth": 0}]}, ("gears", 1, "teeth")),
        ("train", {"gears": [TWO[0], {"name": "b", "teeth": 2}]}, ("gears", 1, "teeth")),
        ("train", {"gears": [TWO[0] | {"far_side": True}]}, ("gears", 0, "far_side")),
        ("train", TRAIN | {"meshes": [["a", "b"], ["b", "c"]]}, ("meshes", 1)),
        ("train", TRAIN | {"shafts": {"b": {"tilt": 45}}}, ("meshes", 0)),
        ("train", TRAIN | {"shafts": {"b": {"coaxial": "c"}}}, ("shafts", "b", "coaxial")),
        ("train", {"sets": [SET, SET | {"sun_shift": [0, 1]}]}, ("sets", 1, "sun_shift")),
        ("train", {"sets": [SET | {"print": "fdm"}]}, ("sets", 0, "print")),
        ("train", {"sets": [SET, SET | {"herringbone": True}]}, ("sets", 1, "herringbone")),
        ("train", TRAIN | {"herringbone": True}, ("herringbone",)),
        (
            "train",
            TRAIN | {"gears": [g | {"module": g["teeth"]} for g in TWO]},
            ("gears", 1, "module"),
        ),
        ("train", {"gears": [TWO[0], TWO[1] | {"bore": 4, "flat": 3}]}, ("gears", 1, "flat")),
        ("search", {"ratio": 0}, ("ratio",)),
    ],
)
def test_an_input_error_carries_its_key(kind, keys, key):
    with pytest.raises(ep.InputError) as caught:
        ep.check(getattr(ep, kind)(**keys))
    assert caught.value.key == key
    assert pickle.loads(pickle.dumps(caught.value)).key == key


def test_an_error_in_a_file_keeps_its_key_and_finds_its_line_by_it(tmp_path):
    (path := tmp_path / "a.toml").write_text(
        "sun = 18\nplanet = 18\nmodule = 1\ncircular_pitch = 3"
    )
    with pytest.raises(ep.InputError, match="line 4: Give module or circular_pitch") as caught:
        ep.load(path)
    assert caught.value.key == ("circular_pitch",)


def test_a_parameter_with_choices_takes_each_of_them_and_no_other_word():
    declared = [*EVERY_PARAMETER.items(), *Query.parameters().items()]
    chosen = [(name, entry) for name, entry in declared if entry.choices]
    assert {"material", "bolt", "bore_shape", "kind"} <= {name for name, _ in chosen}
    for name, entry in chosen:
        for word in entry.choices:
            assert entry.reader(word.upper(), name) in (word, (word,))
        if entry.reader.takes.count("or one of materials"):
            continue  # a design may define more, so only it can refuse one
        with pytest.raises(ep.InputError, match="is unknown"):
            entry.reader("other", name)


def test_help_lists_choices_and_nothing_else_as_such(command):
    text = " ".join(command("build --help-all")[1].split())
    assert "One of: M2, M2.5, M3" in text
    assert "One of: one shift" not in text


def test_every_code_names_parameters_that_exist():
    for code in ep.Code:
        assert code.parameters, code
        assert set(code.parameters) <= EVERY_PARAMETER.keys(), code


@pytest.mark.parametrize(
    ("kind", "keys", "code", "parameters"),
    [
        (
            "planetary",
            {"sun": 9, "planet": 18, "sun_shift": 0},
            "undercut",
            "sun sun_shift pressure_angle",
        ),
        ("pair", {"teeth": [9, 18], "shift": 0}, "undercut", "teeth shift pressure_angle"),
        ("planetary", {"sun": 12, "planet": 30, "planets": 6}, "crowded", "planets sun planet"),
        ("planetary", {"sun": 19, "ring": 55}, "unequal_spacing", "sun ring planets equal_spacing"),
        (
            "train",
            {"gears": [TWO[0] | {"teeth": 9, "shift": 0}]},
            "undercut",
            "teeth shift pressure_angle",
        ),
        (
            "train",
            {"sets": [{"sun": 19, "ring": 55}]},
            "unequal_spacing",
            "sun ring planets equal_spacing",
        ),
        (
            "gear",
            {"teeth": 20, "diametral_pitch": 24, "bore": 17.5},
            "thin_wall",
            "bore bearing rim diametral_pitch",
        ),
        ("gear", {"teeth": 20}, "size_chosen", "module"),
        ("planetary", SET | {"module": 1, "hardware": True}, "size_chosen", "pin_diameter"),
    ],
)
def test_a_finding_names_its_parameters_as_its_design_does(kind, keys, code, parameters):
    found = ep.check(getattr(ep, kind)(**{"width": 2} | keys))
    assert next(f for f in found if f.code == code).parameters == tuple(parameters.split())


def test_parts_that_are_copies_share_a_group_whatever_their_names_end_in():
    gears = [
        {"name": "sun_1", "teeth": 18},
        {"name": "idler_1", "teeth": 18, "carrier": "arm"},
        {"name": "ring", "teeth": 54, "internal": True},
    ]
    meshes, shafts = [["sun_1", "idler_1"], ["idler_1", "ring"]], {"idler_1": {"planets": 2}}
    train = ep.train(gears=gears, meshes=meshes, shafts=shafts, width=2)
    assert {part.name: part.group for part in parts(train)} == {
        "sun_1": "sun_1",
        "idler_1_1": "idler_1",
        "idler_1_2": "idler_1",
        "ring": "ring",
    }
    assert [row[:2] for row in bill_of_materials(model_of(train))] == [
        ("sun_1", 1),
        ("idler_1", 2),
        ("ring", 1),
    ]


class Post(Body):
    """A body that has no walls."""

    def triangles(self, tolerance):
        return triangles_of(Manifold.cylinder(4, 1, 1, 64).translate((0, 11, 0)))


@pytest.mark.parametrize("body", [WallBody((cylinder(2, 0, 4, (0, 11)),)), Post()])
def test_a_part_that_is_added_to_a_model_is_checked_weighed_and_listed(body):
    model = Model(ep.pair(teeth=[20, 30], width=4, material="steel"))
    post = Part(name="post", shaft="frame", role="housing", body=body)
    changed = model.with_parts((*model.parts, post))
    assert verdict.judge(model).ok
    (collision,) = (each for each in verdict.judge(changed) if each.severity == "error")
    assert set(collision.subjects) == {"first", "post"}
    before, after = (analyze(each).datasheet.mass for each in (model, changed))
    assert after - before == pytest.approx(pi * 4 * 7.83e-6, rel=0.01)
    assert bill_of_materials(changed)[-1].item == "post"


def test_the_shapes_of_earlier_checks_are_let_go():
    ep.check(train := ep.planetary(**SET))
    bodies = [weakref.ref(part.body) for part in parts(train)]
    for teeth in (20, 21, 22):
        ep.check(ep.gear(teeth=teeth, width=2))
    gc.collect()
    assert [body() for body in bodies] == [None] * 5


@dataclass(frozen=True, kw_only=True)
class Rubbing(Parallel):
    def efficiencies(self, friction):
        return 0.9, 0.8


@dataclass(frozen=True, kw_only=True)
class Barreled(Cylindrical):
    """A form that nothing else has heard of: its teeth shrink by 2% at both ends."""

    def wall(self, fit, ends=None):
        return super().wall(fit, (ends or Ends())._replace(scales=(0.98, 0.98)))

    def limits(self, nozzle):
        width = Limit(ep.Code.WEAK_TOOTH, "width", self.top - self.bottom, 2, 2, " mm")
        return [*super().limits(nozzle), width]

    def mesh_with(self, mate, apart):
        return Rubbing(**vars(super().mesh_with(mate, apart)))

    def sizes(self):
        return super().sizes() | {"barrel": 0.02}


@dataclass(frozen=True, kw_only=True)
class BarreledPair(GearPair):
    kind = "barreled_pair"

    def declare(self):
        draft = super().declare()
        return replace(draft, gears=(replace(draft.gears[0], form="barreled"), draft.gears[1]))


def test_a_new_form_in_a_new_family_is_checked_analyzed_and_exported(monkeypatch, tmp_path):
    form = replace(
        FORMS["cylindrical"], gear_class=Barreled, blank=lambda gear, _: Barreled.of(gear)
    )
    monkeypatch.setitem(FORMS, "barreled", form)
    train = BarreledPair(teeth=[20, 30], width=4).train()
    state, data = ep.analyze(train).states["default"], check_data(ep.check(train))["gears"]
    assert (state.efficiency, state.back_efficiency) == pytest.approx((0.9, 0.8))
    assert (data["first"]["form"], data["first"]["barrel"]) == ("barreled", 0.02)
    faces = sorted(ep.solid(train, "first").Faces(), key=lambda face: face.Center().z)
    reach = max(vertex.Center().Length for vertex in faces[0].Vertices())
    assert reach == pytest.approx(0.98 * 11)
    assert shared_volume(train, 7) == 0
    assert {"assembly.step", "resolved.toml"} <= {path.name for path in ep.export(train, tmp_path)}
    assert codes(ep.check(BarreledPair(teeth=[20, 30], width=1.5).train())) == {"weak_tooth"}
