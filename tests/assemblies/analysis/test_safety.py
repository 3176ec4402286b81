"""Safety factors of metal teeth against the KISSsoft 03/2017 reports on the NREL 5 MW gearbox
(Nejad et al. 2016) and example 1 of ISO/TR 6336-30:2022, and what happens outside the method."""

import numpy as np
import pytest
from helpers import NOMINAL, NREL_STAGE_1, NREL_STAGE_3, codes, printed

import epicycle as ep
from epicycle.assemblies.analysis.rating.sharing import pin_forces
from epicycle.assemblies.analysis.standards import dynamics, endurance
from epicycle.assemblies.analysis.standards.materials import MATERIALS
from epicycle.profiles.root_form import RootForm, root_form

HARD, ALLOY = MATERIALS["hardened_steel"], MATERIALS["alloy_steel"]
NREL_DUTY = {"life": 175_200, "viscosity": 220, "accuracy": 6, "edition": 2006}
STAGE_1 = NREL_STAGE_1 | NREL_DUTY
STAGE_1 |= {
    "material": ["hardened_steel", "hardened_steel", "alloy_steel"],
    "rim": 158.3,
    "dynamic_factor": {"sun/planet": 1.01, "ring/planet": 1.05},
    "face_load_factor": 1.15,
}
STAGE_3 = NREL_STAGE_3 | NREL_DUTY
STAGE_3 |= {
    "material": "hardened_steel",
    "torque": 40953,
    "speed": 1165.9,
    "face_load_factor": 1.15,
}


def teeth_of(train):
    return ep.analyze(train).strength["default"].teeth


def column(teeth, key):
    return [getattr(each, key) for each in teeth]


@pytest.mark.parametrize(
    "drive",
    [
        {"input": "carrier", "output": "sun", "speed": 12.1, "torque": 3945990.3},
        {"speed": 12.1 * 75 / 19, "torque": 999650.9},
    ],
)
def test_safety_factors_of_nrel_stage_1(drive):
    teeth = teeth_of(ep.planetary(**STAGE_1, **drive))
    assert column(teeth, "root_safety")[:3] == pytest.approx([3.33, 2.48, 2.71], rel=0.02)
    assert column(teeth, "contact_safety") == pytest.approx([1.37, 1.41, 1.80, 0.96], rel=0.02)
    assert column(teeth, "root_limit")[:3] == pytest.approx([586.11, 419.35, 419.35], rel=0.002)
    limits = [1368.61, 1410.69, 1368.95, 727.36]
    assert column(teeth, "contact_limit") == pytest.approx(limits, rel=0.002)
    cycles = [1124.7e6, 419.0e6, 419.0e6, 381.6e6]
    assert column(teeth, "cycles") == pytest.approx(cycles, rel=0.001)
    assert [each.factors.transverse for each in teeth] == [1] * 4


def test_safety_factors_of_nrel_stage_3():
    """The report's wheel is a rim on a web, and ours is solid, which makes the mesh stiffer."""
    teeth = teeth_of(ep.pair(bore=[179.1, 1193.32], **STAGE_3))
    assert column(teeth, "root_safety") == pytest.approx([3.26, 3.09], rel=0.02)
    assert column(teeth, "contact_safety") == pytest.approx([1.81, 1.88], rel=0.02)
    assert column(teeth, "root_limit") == pytest.approx([637.15, 654.72], rel=0.002)
    assert column(teeth, "contact_limit") == pytest.approx([1338.3, 1387.31], rel=0.002)


def test_safety_factors_of_example_1_of_iso_tr_6336_30():
    """Its teeth are thinned by sinking the tool, to the generating shifts 0.1178 and -0.0275.
    The copy at hand does not give the roughness of its roots."""
    sunk = 0.0275
    train = ep.pair(
        teeth=[17, 103],
        module=8,
        helix=15.8,
        width=100,
        center_distance=500,
        shift={"second": 0},
        tip_diameter=[159.66, 872.35],
        dedendum=1.4 + sunk,
        root_radius=0.39,
        thinning=2 * 8 * sunk * np.tan(np.radians(20)) / np.cos(np.radians(15.8)),
        materials={"hard_core": {"base": "hardened_steel", "root_limit": 500}},
        material="hard_core",
        torque=9000,
        speed=360,
        life=50_000,
        viscosity=320,
        flank_roughness=6,
        **NOMINAL | {"dynamic_factor": 1.003, "face_load_factor": 1.16},
    )
    teeth = teeth_of(train)
    assert column(teeth, "root_safety") == pytest.approx([2.09, 2.25], rel=0.02)
    assert column(teeth, "contact_safety") == pytest.approx([1.03, 1.09], rel=0.01)
    assert column(teeth, "root_limit") == pytest.approx([824, 860], rel=0.01)


def test_stiffness_and_resonance_of_nrel_stage_1():
    train, web = ep.planetary(**STAGE_1), 0.862
    pairs = [train.pair(mesh) for mesh in train.distinct_meshes]
    singles = [web * dynamics.single_stiffness(pair, [HARD, ALLOY]) for pair in pairs]
    assert singles == pytest.approx([12.362, 13.289], rel=0.001)
    means = [
        dynamics.mesh_stiffness(c, p.contact_ratio) for c, p in zip(singles, pairs, strict=True)
    ]
    assert means == pytest.approx([13.426, 16.063], rel=0.001)
    sun = dynamics.equivalent_mass(pairs[0].pinion, HARD, 482.33)
    planet = dynamics.equivalent_mass(pairs[0].wheel, HARD, 408.99)
    masses = [1 / (3 / sun + 1 / planet), planet]
    assert masses == pytest.approx([0.6606, 2.4597], rel=0.001)
    frequencies = np.array(list(map(dynamics.resonance, means, masses)))
    assert frequencies * 60 / (19, 17) == pytest.approx([2266, 1435], rel=0.001)
    assert 35.7 - dynamics.deviations_after_running_in(35.7, 40, [HARD, ALLOY]).pitch == printed(
        "5.419"
    )


def test_load_factors_of_nrel_stage_3():
    train = ep.pair(**STAGE_3)
    pair, line_load = train.pair(train.meshes[0]), 1.25 * 240064.4 / 360
    single = 0.898 * dynamics.single_stiffness(pair, [HARD] * 2)
    assert single == pytest.approx(13.832, rel=0.001)
    errors, total = (
        dynamics.deviations_after_running_in(15.9, 22, [HARD] * 2),
        pair.contact_ratio + pair.overlap_ratio(360),
    )
    assert dynamics.dynamic_factor(line_load, single, errors, total, 0.41) == printed("1.092")
    full = line_load * 1.092 * 1.15
    assert dynamics.transverse_factor(full, 18.632, errors, total) == printed("1.069")


def test_a_short_life_runs_up_to_the_static_limits():
    """ISO 6336 gives 2.5 times the root limit at 1,000 cycles, and 1.6 times the flank's at 1e5."""
    keys = {"teeth": [30, 30], "material": "hardened_steel", "speed": 1000 / 60, "torque": 1}
    short, middle, knee = (teeth_of(ep.pair(life=life, **keys))[0] for life in (1, 3000**0.5, 3000))
    train = ep.pair(**keys)
    notch = 0.44 * root_form(train.pair(train.meshes[0]), 0).notch_factor + 0.12
    assert [short.root_limit, short.contact_limit] == pytest.approx([860 * 2.5 * notch, 2400])
    assert middle.root_limit**2 == pytest.approx(short.root_limit * knee.root_limit)


@pytest.mark.parametrize("name", ["steel", "alloy_steel", "hardened_steel"])
def test_the_reference_test_gear_has_factors_of_1(name):
    """Its notch is q_s = 2.5 and Y_S = 2, and its root has an Rz of 10 µm. It runs at 10 m/s
    in oil of 100 mm²/s at 50 °C."""
    form, material = RootForm(5.0, 1.0, 1.0, 1.0, 2.0), MATERIALS[name]
    factors = [
        endurance.notch_sensitivity(material, form),
        endurance.static_notch_sensitivity(material, form),
        endurance.root_surface_factor(material, 10),
        endurance.size_factor(material, 5),
        *endurance.film_factors(material.contact_limit, endurance.Film(165, 10, 10), 3),
    ]
    assert factors == pytest.approx([1] * 7, abs=0.012)


STEEL_SET = {"sun": 20, "planet": 22, "module": 2, "width": 20, "material": "hardened_steel"}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"rim": 0.5}, "rim is 0.50 mm"),
        ({"bore": {"planet": 36}}, "rim is 1.50 mm"),
        ({"speed": 60_000}, "resonance"),
        ({"lubricant": "dry"}, "dry metal"),
        ({"root_roughness": 60}, "Rz is 60"),
        ({"material": "pom", "speed": 3000, "life": 10_000}, "cycles"),
        ({"material": "pla", "temperature": 60}, "55 °C"),
        ({"temperature": 150}, "120 °C"),
        ({"material": "pom", "speed": 50_000}, "m/s"),
    ],
)
def test_outside_a_method_there_is_no_figure_and_a_finding_says_why(keys, cause):
    analysis = ep.analyze(ep.planetary(**STEEL_SET | {"torque": 4} | keys))
    assert (analysis.datasheet.torque, analysis.datasheet.weakest) == (None, None)
    assert any(f.code == "not_rated" and cause in f.message for f in analysis.findings)
    teeth = analysis.strength["default"].teeth
    assert None in column(teeth, "root_safety") + column(teeth, "contact_safety")
    assert analysis.strength["default"].torque_capacity == {"sun": None, "carrier": None}


def test_a_dynamic_factor_of_ones_own_rates_a_fast_mesh():
    analysis = ep.analyze(ep.planetary(speed=60_000, dynamic_factor=1.5, **STEEL_SET))
    assert analysis.datasheet.torque > 0
    assert not codes(analysis.findings, "warning")


def test_rims_and_speed_count():
    def ring(**keys):
        return teeth_of(ep.planetary(torque=40, **STEEL_SET | keys))[-1]

    assert ring(rim=6).root_stress / ring(rim=8).root_stress == pytest.approx(1.174, abs=0.001)
    assert 1 < ring(speed=100).factors.dynamic < 1.01 < ring(speed=6000).factors.dynamic
    assert ring(accuracy=9).factors.dynamic > ring(accuracy=5).factors.dynamic


def test_with_no_torque_there_is_a_capacity_and_no_safety_factor():
    strength = ep.analyze(ep.planetary(**STEEL_SET)).strength["default"]
    assert {*column(strength.teeth, "root_safety"), *column(strength.teeth, "contact_safety")} == {
        None
    }
    teeth = teeth_of(ep.planetary(torque=strength.torque_capacity["sun"], **STEEL_SET))
    reserves = [min(each.root_safety / 1.4, each.contact_safety) for each in teeth]
    assert min(reserves) == pytest.approx(1)


@pytest.mark.parametrize(
    "extra",
    [
        [0, 0, 0],
        [0.25, -0.25, 0.25, -0.25],
        [0.4, -0.3236, 0.1236, 0.1236, -0.3236],
        [0.5, -0.3333, 0, 0.1667, 0, -0.3333],
        [0.5714, -0.321, -0.0793, 0.1146, 0.1146, -0.0793, -0.321],
    ],
)
def test_one_pin_that_leads_loads_a_floating_set_as_the_closed_form_says(extra):
    """Ligata, Kahraman and Singh, J. Mech. Des. 131 (2009) 021007."""
    angles, leads = np.linspace(0, 2 * np.pi, len(extra), endpoint=False), np.eye(len(extra))[0]
    assert pin_forces(angles, leads, floating=True) - 1 == pytest.approx(extra, abs=1e-4)
    assert pin_forces(angles, leads / 2, floating=False) - 1 == pytest.approx(
        (leads - 1 / len(extra)) / 2
    )


def test_planets_let_go_and_never_pull():
    angles, leads = np.arange(4) * np.pi / 2, 100 * np.eye(4)[0]
    assert pin_forces(angles, leads, floating=False) == pytest.approx([4, 0, 0, 0])
    assert pin_forces(angles, leads, floating=True) == pytest.approx([2, 0, 2, 0], abs=1e-9)


@pytest.mark.parametrize(("floating", "others"), [(False, 3), (True, 1)])
def test_a_pin_error_gives_the_planet_load_factor(floating, others):
    keys = STEEL_SET | {"sun": 24, "planet": 24, "planets": 4, "torque": 200, "friction": 0}
    train = ep.planetary(pin_error=0.005, floating=floating, **keys)
    pairs = [train.pair(mesh) for mesh in train.distinct_meshes]
    meshes = [
        1000
        * 20
        * dynamics.mesh_stiffness(dynamics.single_stiffness(p, [HARD] * 2), p.contact_ratio)
        for p in pairs
    ]
    at_pin = 4 * np.cos(np.radians(20)) ** 2 / sum(1 / each for each in meshes)
    expected = 1 + others * at_pin * 0.005 * 48 / 800_000
    assert teeth_of(train)[0].factors.planet == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"material": "steal"}, "'steal' is unknown. Did you mean"),
        ({"materials": {"PLA": {"base": "pla"}}}, "is taken"),
        ({"materials": {"mine": {"modulus": 4000}}}, "base is missing"),
        ({"materials": {"mine": {"base": "pom", "modulos": 1}}}, "modulus"),
        ({"materials": {"my <b>pom": {"base": "pom"}}}, "letters, digits"),
        ({"materials": 3}, "named tables"),
        ({"hardware": {"housing_material": "wood"}}, "housing_material: 'wood' is unknown"),
        ({"face_load_factor": {"sun/ring": 1.3}}, "there is no 'sun/ring'"),
        ({"edition": 2010}, "2019 or 2006"),
        ({"allowance": "cd35"}, "such as cd25"),
        ({"allowance": "cd25", "backlash": 0.1}, "Leave out"),
    ],
)
def test_bad_input_names_its_cause(keys, words):
    with pytest.raises(ep.InputError, match=words):
        ep.planetary(sun=20, planet=22, **keys)


def test_a_material_of_ones_own_is_kept_in_the_resolved_file(tmp_path):
    own = {"peek": {"base": "pom", "modulus": 3700, "root_limit": 60, "hottest": 150}}
    train = ep.pair(teeth=[20, 30], width=4, material=["peek", "steel"], materials=own)
    (path,) = ep.export(train, tmp_path, "toml")
    assert ep.analyze(ep.load(path)).datasheet.limits == ep.analyze(train).datasheet.limits
    assert teeth_of(train)[0].material == "peek"


def test_a_light_load_does_not_make_the_dynamic_factor_run_away():
    """The cautious estimate of DIN 3990-11 has K_1 = 24.5 and K_2 = 0.0193 for grade 8."""
    keys = {"teeth": [20, 40], "module": 2, "width": 20, "material": "steel", "torque": 0.1}
    speed = 20 * (3000 * np.pi * 40 / 60_000) / 100 * np.sqrt(4 / 5)
    cautious = 1 + (24.5 / 100 + 0.0193) * speed
    assert 1 < teeth_of(ep.pair(speed=3000, **keys))[0].factors.dynamic < cautious
