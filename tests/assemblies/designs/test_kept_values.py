"""A value that is given is used as it is meant, or refused by name. It is never dropped."""

import math
import re
import zipfile

import numpy as np
import pytest
from helpers import codes, example, parts

import epicycle as ep
from epicycle.assemblies.analysis.rating.limits import LoadLimit
from epicycle.assemblies.parts.part import PartKind
from epicycle.assemblies.remedies.trials import first_findings
from epicycle.designer import answers
from epicycle.designer.page_design import PageDesign
from epicycle.files.reading.three_mf import read_three_mf
from epicycle.pictures.plans import plan, planes
from epicycle.reports import tables
from epicycle.reports.viewer import motion_data

thorough = pytest.mark.thorough
DISC = {"kind": "cycloidal", "planet": 19}


def test_a_transverse_module_on_crossed_gears_gives_their_pitch_diameters():
    train = ep.crossed(teeth=[15, 24], transverse_module=2)
    assert [2 * w.toothing.pitch_radius for w in train.gears.values()] == pytest.approx([30, 48])


def test_crossed_gears_get_a_root_that_stays_open():
    assert not codes(first_findings(ep.crossed(teeth=[15, 24], pressure_angle=35)))


def test_a_cycloidal_set_takes_the_sizes_of_its_train():
    disc = ep.train(sets=[DISC], width=8, module=2).distinct_gears[0]
    alone = ep.cycloidal(planet=19, width=8, module=2).distinct_gears[0]
    assert (disc.width, disc.toothing.tip_radius) == (8, alone.toothing.tip_radius)


@thorough
def test_a_resolved_file_keeps_the_optimized_drive_of_a_differential():
    keys = {"side": 18, "planet": 12, "drive_teeth": [14, 60], "optimize": "strength"}
    first = ep.differential(hardware=True, **keys)
    second = ep.differential(**first.resolved_keys)
    shifts = [[gear.toothing.shift for gear in each.distinct_gears] for each in (first, second)]
    assert shifts[1] == pytest.approx(shifts[0])
    assert shifts[0][-1]


def test_identical_planets_in_one_set_leave_the_other_to_be_clocked():
    stepped = {"kind": "stepped", "sun": 18, "planet": [36, 18]}
    other = {"planet": [20, 13], "planets": 4, "identical_planets": False}
    train = ep.train(sets=[stepped | {"identical_planets": True}, stepped | other])
    assert "out_of_phase" not in codes(first_findings(train))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sets": [DISC], "meshes": [["set1_planet", "g"]]}, "own ring"),
        ({"sets": [DISC], "meshes": [["g", "set1_ring"]]}, "own ring"),
        ({"shafts": {"frame": {"direction": 10}}}, "no shaft 'frame'"),
        ({"gears": [{"name": "frame", "teeth": 20}]}, "'frame'"),
    ],
)
def test_what_no_train_can_be_is_refused_by_name(keys, words):
    with pytest.raises(ep.InputError, match=words):
        ep.train(**{"gears": [{"name": "g", "teeth": 12}]} | keys)


def test_a_shaft_is_not_joined_to_itself_under_another_name():
    with pytest.raises(ep.InputError, match="two different shafts"):
        ep.planetary(sun=18, planet=18, join=[["planet", "planet_1"]])


def test_the_efficiency_of_a_mesh_goes_by_its_gears_in_either_order():
    train = ep.planetary(sun=18, planet=18, mesh_efficiency={"ring/planet": 0.9})
    assert [mesh.efficiency for mesh in train.distinct_meshes] == [None, 0.9]


@pytest.mark.parametrize(
    ("kind", "keys"),
    [("worm", {"teeth": [1, 30], "width": [10]}), ("pair", {"teeth": [20, 30], "shift": [0.3]})],
)
def test_a_list_of_one_means_the_same_once_it_is_saved(kind, keys):
    first = getattr(ep, kind)(**keys)
    second = getattr(ep, kind)(**first.given_keys)
    sizes = [[(w.width, w.toothing.shift) for w in each.distinct_gears] for each in (first, second)]
    assert sizes[0] == sizes[1]


def test_planets_with_no_mesh_yet_can_be_shown():
    texts = {"kind": "train", "gears": '[{name="p", teeth=20, carrier="c"}]'}
    heard = {}
    answers.glance(heard.update, PageDesign(texts | {"shafts": "p = { planets = 3 }"}))
    assert heard["chosen"]["module"] == "1"


@thorough
def test_coarser_teeth_are_tried_in_the_measure_that_the_design_uses():
    from epicycle.assemblies.designs.kinds import read_design
    from epicycle.assemblies.remedies.changes import within_gears

    train = ep.gear(teeth=12, diametral_pitch=32, bore=8)
    changes = within_gears(train, read_design(train.given_keys).draft(), ep.check(train)[0])
    assert {"kind": "gear", "teeth": 12, "diametral_pitch": 16, "bore": 8} in [
        change.keys for change in changes
    ]


def test_the_equation_of_a_helical_rack_holds_for_its_speeds():
    train = example("rack_and_pinion")
    analysis, (pinion, rack) = ep.analyze(train, show_working=True), train.gears.values()
    (state,), (working,) = analysis.states.values(), analysis.working.values()
    text = re.sub(r"[wv]\[(\w+)\]", lambda at: f"({state.speeds[at[1]]})", working.equations[0])
    module = rack.toothing.module / math.cos(math.radians(pinion.toothing.helix))
    text = text.replace("(π m_t)", str(math.pi * module)).replace(" (", " * (")
    assert abs(eval(text.replace("/ *", "/").removesuffix("= 0"))) < 1e-6


def test_the_states_of_a_rack_are_headed_with_its_own_units():
    train = example("rack_and_pinion", material="steel", states={"a": {}, "b": {"speed": 5}})
    heads = tables.state_table(train, ep.analyze(train)).heads
    assert {"Rated N", "At rpm", "Lost motion mm"} <= set(heads)


def test_teeth_have_no_capacity_while_a_worm_among_them_is_not_rated():
    gears = [
        {"name": "worm", "teeth": 1, "form": "worm"},
        {"name": "wheel", "teeth": 30, "shaft": "middle"},
        {"name": "pinion", "teeth": 18, "shaft": "middle"},
        {"name": "last", "teeth": 36},
    ]
    train = ep.train(gears=gears, meshes=[["worm", "wheel"], ["pinion", "last"]], material="steel")
    assert not any(ep.analyze(train).strength["default"].torque_capacity.values())


def test_the_unit_of_a_3mf_is_that_of_the_model_that_is_built(tmp_path):
    corners = '<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/>'
    mesh = f'<object id="1">{corners}<triangle v1="0" v2="1" v3="2"/></object>'
    with zipfile.ZipFile(path := tmp_path / "a.3mf", "w") as archive:
        archive.writestr("a.model", f'<model unit="inch">{mesh}<item objectid="1"/></model>')
        archive.writestr("b.model", "<model/>")
    (shape,), _ = read_three_mf(path, "a")
    assert shape.vertices.max() == 25.4


FRAMED = {"teeth": [20, 40], "module": 2, "width": 10, "hardware": True}


@thorough
def test_a_frame_keeps_the_shape_of_a_bore_whose_size_it_chooses():
    train = ep.pair(bore_shape="hex", **FRAMED)
    assert {gear.mounting.bore_shape for gear in train.gears.values()} == {"hex"}
    assert ep.check(train).ok


@thorough
def test_a_frame_has_use_for_its_material():
    train = ep.pair(**FRAMED | {"hardware": {"housing_material": "petg"}})
    assert not [finding for finding in ep.check(train) if "no use" in finding.message]


@thorough
def test_a_frame_still_tells_of_two_bores_in_one_piece():
    gears = [
        {"name": "a", "teeth": 20},
        {"name": "b", "teeth": 40, "shaft": "middle", "bore": 5},
        {"name": "c", "teeth": 20, "shaft": "middle", "bore": 8},
        {"name": "d", "teeth": 40},
    ]
    keys = {"gears": gears, "meshes": [["a", "b"], ["c", "d"]], "width": 5}
    said = [
        {f.message for f in ep.check(ep.train(**keys, **more)) if "one piece" in f.message}
        for more in ({}, {"hardware": True})
    ]
    assert said[0]
    assert said[0] == said[1]


@thorough
def test_no_set_screw_stands_over_a_key():
    keys = {"teeth": [30, 80], "internal": True, "bore": 20, "bore_shape": "keyed"}
    train = ep.pair(**FRAMED | keys)
    screws = [
        part for part in parts(train) if (part.kind, part.shaft) == (PartKind.SET_SCREW, "first")
    ]
    toward = [(part.location @ (0, 0, part.body.levels[-1], 1))[0] for part in screws]
    assert len(screws) > 1
    assert np.all(np.less(toward, 0))  # a keyway lies toward +X
    assert ep.check(train).ok


@thorough
def test_the_spokes_of_a_later_sun_are_known_to_be_there():
    train = ep.planetary(sun=42, planet=18, stages=2, spokes=5, width=6, hardware=True)
    lacking = {f.subjects[0] for f in ep.check(train) if "without spokes" in f.message}
    assert "stage2_sun" not in lacking
    assert "spoke bending" in {limit.mode for limit in ep.analyze(train).datasheet.limits}


@thorough
def test_a_differential_tells_that_its_drive_gear_cannot_keep_its_bore():
    keys = {"side": 18, "planet": 12, "drive_teeth": [14, 60], "bore": {"drive_gear": 6}}
    notes = ep.differential(hardware=True, **keys).notes
    assert [note for note in notes if "drive_gear" in note.subjects and "bore" in note.parameters]


@thorough
def test_a_herringbone_too_slight_to_twist_is_framed_as_a_spur_gear_is():
    assert ep.check(ep.pair(helix=1e-30, herringbone=True, **FRAMED)).ok


def test_a_resolved_file_keeps_the_sizes_of_a_cycloidal_set():
    first = ep.train(sets=[DISC])
    (kept,), alone = first.resolved_keys["sets"], ep.cycloidal(planet=19).resolved_keys
    for key in ("pin_circle", "ring_pin", "eccentricity"):
        assert kept[key] == alone[key]
    assert (
        ep.train(**first.resolved_keys).distinct_gears[0].toothing
        == first.distinct_gears[0].toothing
    )


def test_a_transverse_pressure_angle_on_spiral_bevels_is_turned_into_the_normal_one():
    train = ep.bevel_pair(teeth=[20, 40], spiral_angle=35, transverse_pressure_angle=25)
    for gear in train.gears.values():
        assert math.degrees(gear.virtual.transverse_angle) == pytest.approx(25)


def test_a_peak_of_nothing_is_the_weakest():
    limit = LoadLimit(part="sun", mode="root", torque=2.0, peak=0.0, remedy="")
    assert limit.times(3).torque == 0


def test_the_pin_stands_out_past_long_teeth_and_none_is_given_for_shallow_ones():
    long, shallow = (ep.gear(teeth=30, addendum=each).distinct_gears[0] for each in (1.3, 0.1))
    assert long.sizes()["over_pins"] > long.sizes()["tip_diameter"]
    assert shallow.sizes()["over_pins"] is None


def test_a_plan_draws_a_split_ring_as_wide_as_its_part():
    train = ep.planetary(sun=18, planet=18, planets=3, helix=30, herringbone=True, split_ring=True)
    width = float(re.search(r'viewBox="(\S+ ){2}(\S+)', plan(train, *planes(train)[0]))[2])
    assert width / 1.04 == pytest.approx(ep.solid(train, "ring_lower").BoundingBox().xlen, abs=0.1)


def test_the_viewer_counts_a_driving_rack_in_millimetres():
    keys = example("rack_and_pinion").given_keys | {"input": "second", "output": "first"}
    assert motion_data(ep.pair(**keys))["states"][0]["unit"] == " mm"
