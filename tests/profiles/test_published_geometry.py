"""Gear geometry against published tables.

KHK: Gear Technical Reference. SDP/SI: Elements of Metric Gear Technology.
NREL: KISSsoft reports on the 5 MW gearbox of Nejad et al. 2016.
"""

from dataclasses import replace
from math import degrees, pi

import pytest
from helpers import NREL_STAGE_3, printed

import epicycle as ep
from epicycle.profiles import BasicRack, Gear, Pair, center_distance, shift_sum, tooth_measurement


def meshed(pinion, wheel):
    return Pair(pinion=pinion, wheel=wheel, distance=center_distance(pinion, wheel))


def diameters(train, kind):
    return [2 * getattr(gear.toothing, f"{kind}_radius") for gear in train.distinct_gears]


def all_printed(text):
    return [printed(figure) for figure in text.split()]


def test_shifted_spur_pair_of_khk_table_4_3():
    train = ep.pair(teeth=[12, 24], module=3, shift=[0.6, 0.36], backlash=0)
    pair = train.pair(train.meshes[0])
    assert pair.working_pressure_angle == printed("26.0886")
    assert pair.distance == printed("56.4999")
    assert diameters(train, "base") == all_printed("33.8289 67.6579")
    assert [d * pair.pitch_scale for d in diameters(train, "pitch")] == all_printed("37.667 75.333")
    assert diameters(train, "tip") == all_printed("44.840 79.400")
    assert diameters(train, "root") == all_printed("32.100 66.660")


def test_shifts_follow_from_a_center_distance():
    train = ep.pair(teeth=[12, 24], module=3, shift={"first": 0.6}, center_distance=56.5)
    pair = train.pair(train.meshes[0])
    assert pair.wheel.shift == printed("0.360")
    assert pair.working_pressure_angle == printed("26.0888")
    assert pair.contact_ratio == printed("1.202")


def test_shifted_internal_pair_of_sdp_table_5_1():
    pair = meshed(Gear(teeth=16, module=3), Gear(teeth=24, module=3, shift=0.5, internal=True))
    assert pair.working_pressure_angle == printed("31.0937")
    assert pair.distance == printed("13.1683")
    assert [2 * pair.wheel.tip_radius, 2 * pair.wheel.root_radius] == all_printed("69.000 82.500")
    assert 2 * pair.wheel.pitch_radius * pair.pitch_scale == printed("79.010")


def test_helical_pair_of_khk_table_4_9():
    train = ep.pair(teeth=[12, 60], module=3, helix=30, width=20, shift=[0.09809, 0])
    pair = train.pair(train.meshes[0])
    assert degrees(pair.pinion.transverse_angle) == printed("22.79588")
    assert pair.working_pressure_angle == printed("23.1126")
    assert pair.distance == printed("125.000")
    assert diameters(train, "base") == all_printed("38.322 191.611")
    assert diameters(train, "tip") == all_printed("48.153 213.842")
    assert diameters(train, "root") == all_printed("34.657 200.346")
    assert [pair.contact_ratio, pair.overlap_ratio(20)] == all_printed("1.2939 1.061")


@pytest.mark.parametrize(
    ("keys", "height", "distance", "travel"),
    [
        ({"teeth": [12, 20], "module": 3, "shift": 0.6}, 32, "51.800", 36 * pi),
        ({"teeth": [20, 20], "module": 2.5, "helix": 10.96361111}, 27.5, "52.965", 160),
    ],
)
def test_racks_of_sdp_table_4_6_and_khk_table_4_13(keys, height, distance, travel):
    train = ep.pair(rack=True, speed=60, **keys)
    pair = train.pair(train.meshes[0])
    assert pair.distance - pair.wheel.pitch_radius + height == printed(distance)
    assert abs(ep.analyze(train).states["default"].speeds["second"]) == pytest.approx(
        travel, abs=1e-3
    )


@pytest.mark.parametrize(
    ("gear", "teeth", "span"),
    [
        (Gear(teeth=24, module=3, shift=0.4), 4, "32.8266"),  # KHK table 5.10
        (Gear(teeth=24, module=3, shift=0.4, helix=25), 5, "42.0085"),  # SDP/SI table 10-11
        (Gear(teeth=17, module=8, shift=0.1178, helix=15.8), 2, "38.196"),  # ISO/TR 6336-30
        (Gear(teeth=103, module=8, shift=-0.0275, helix=15.8), 13, "307.943"),
    ],
)
def test_span(gear, teeth, span):
    assert tooth_measurement.span(gear, teeth) == printed(span)


def test_span_teeth_are_those_of_the_tables():
    assert tooth_measurement.span_teeth(Gear(teeth=24, module=3, shift=0.4)) == 4
    assert tooth_measurement.span_teeth(Gear(teeth=24, module=3, shift=0.4, helix=25)) == 5
    assert tooth_measurement.span_teeth(Gear(teeth=56, module=45, shift=0.5013, internal=True)) == 8


@pytest.mark.parametrize(
    ("gear", "pin", "size"),
    [
        (Gear(teeth=20), 1.7, "22.2941"),  # MESYS calculator
        (Gear(teeth=30, shift=-0.0412), 1.7, "32.238"),
        (Gear(teeth=30, shift=-0.0824), 1.7, "32.1641"),
        (Gear(teeth=40, internal=True), 1.7, "37.5951"),  # SDP/SI section 10.3
        (Gear(teeth=20, helix=15, shift=0.4), 2, "24.5696"),
    ],
)
def test_over_pins(gear, pin, size):
    assert tooth_measurement.over_pins(gear, pin) == printed(size)


def test_chordal_sizes_of_sdp_table_10_1():
    gear = Gear(teeth=12, module=10, shift=0.3)
    assert gear.thickness(gear.pitch_radius) == printed("17.8918")
    assert list(tooth_measurement.chordal(gear)) == all_printed("17.8256 13.6657")


@pytest.mark.parametrize(
    ("teeth", "shift", "angle", "distance", "contact"),
    [
        (49, 1.0, "61.0605", "0.971", "1.105"),
        (48, 0.6, "46.0324", "1.354", "1.512"),
        (47, 0.4, "37.4155", "1.775", "1.726"),
        (46, 0.3, "32.4521", "2.227", "1.835"),
        (45, 0.2, "28.2019", "2.666", "1.933"),
        (44, 0.11, "24.5356", "3.099", "2.014"),
        (43, 0.06, "22.3755", "3.557", "2.053"),
        (42, 0.01, "20.3854", "4.010", "2.088"),
    ],
)
def test_small_tooth_differences_of_sdp_table_5_4(teeth, shift, angle, distance, contact):
    # The table counts contact out to the tips, so the roots are deep and sharp here.
    deep = BasicRack(dedendum=1.5, root_radius=0)
    pair = meshed(
        Gear(teeth=teeth, rack=deep), Gear(teeth=50, shift=shift, internal=True, rack=deep)
    )
    assert [pair.working_pressure_angle, pair.distance, pair.contact_ratio] == all_printed(
        f"{angle} {distance} {contact}"
    )
    assert pair.involute_margin > 0
    assert pair.trochoid_margin() > 0
    assert pair.trimming_margin < 0


def test_trimming_limits_of_sdp_table_5_3a():
    cutters = [
        15,
        16,
        17,
        18,
        19,
        20,
        21,
        22,
        24,
        25,
        27,
        28,
        30,
        31,
        32,
        33,
        34,
        35,
        38,
        40,
        42,
        44,
        48,
        50,
        56,
        60,
        64,
        66,
        80,
        96,
        100,
    ]

    def least_ring(teeth):
        cutter = Gear(teeth=teeth, rack=BasicRack(addendum=1.25))
        return next(
            z
            for z in range(max(34, teeth + 1), 200)
            if meshed(cutter, Gear(teeth=z, internal=True)).trimming_margin >= 0
        )

    assert [least_ring(teeth) for teeth in cutters] == [
        34,
        34,
        *(teeth + 18 for teeth in cutters[2:]),
    ]


@pytest.mark.parametrize("ring", [34, 40, 60, 100, 200])
def test_ten_teeth_of_difference_are_clear_of_trochoid_interference_and_five_are_not(ring):
    margins = [
        meshed(Gear(teeth=ring - fewer), Gear(teeth=ring, internal=True)).trochoid_margin()
        for fewer in (10, 5)
    ]
    assert margins[0] > 0 > margins[1]


def test_nrel_planetary_stage():
    train = ep.planetary(
        sun=19,
        planet=17,
        ring=56,
        module=45,
        width=491,
        center_distance=863,
        sun_shift=0.617,
        backlash=0,
        root_radius={"ring": 0.3},
    )
    gears = [wheel.toothing for wheel in train.distinct_gears]
    pairs = [train.pair(mesh) for mesh in train.distinct_meshes]
    assert [gear.sign * gear.shift for gear in gears] == all_printed("0.6170 0.8021 -0.5013")
    assert [pair.working_pressure_angle for pair in pairs] == all_printed("28.118 17.161")
    assert diameters(train, "tip") == all_printed("978.808 905.470 2475.118")
    assert diameters(train, "root") == all_printed("798.030 724.692 2677.618")
    assert [pair.contact_ratio for pair in pairs] == all_printed("1.115 1.278")
    assert [gear.tip_thickness for gear in gears] == all_printed("32.599 26.588 38.407")
    assert list(map(tooth_measurement.span, gears, (3, 3, 8))) == all_printed(
        "363.082 367.520 1047.070"
    )
    assert list(map(tooth_measurement.over_pins, gears, (95, 110, 80))) == all_printed(
        "1050.690 1008.755 2445.378"
    )
    assert ep.check(train).ok


def test_nrel_helical_stage():
    train = ep.pair(**NREL_STAGE_3)
    pair = train.pair(train.meshes[0])
    gears = [pair.pinion, pair.wheel]
    assert [pair.wheel.shift, pair.working_pressure_angle, pair.contact_ratio] == all_printed(
        "0.6691 22.856 1.463"
    )
    # The shift is printed to four decimals, which leaves 0.0014 mm open in a diameter.
    assert diameters(train, "tip") == pytest.approx([380.747, 1395.376], abs=0.0019)
    assert diameters(train, "root") == pytest.approx([319.623, 1334.252], abs=0.0019)
    assert list(map(tooth_measurement.span, gears, (4, 13))) == all_printed("154.167 542.490")
    assert list(map(tooth_measurement.over_pins, gears, (28, 25))) == all_printed(
        "397.284 1404.574"
    )


def test_rounded_shifts_of_the_dtu_10_mw_stage_give_one_center_distance():
    """Wang, Nejad and Moan 2020. Four decimals of shift are good to 0.003 mm."""
    train = ep.planetary(
        sun=26,
        planet=31,
        ring=89,
        planets=5,
        module=30,
        helix=8,
        width=800,
        sun_shift=0.2702,
        planet_shift=0.2093,
        ring_shift=0.1591,
    )
    assert [train.pair(mesh).distance for mesh in train.distinct_meshes] == pytest.approx(
        [877.033] * 2, abs=0.003
    )
    assert ep.check(train).ok


def test_shift_sum_inverts_center_distance():
    for internal in (False, True):
        pinion, wheel = (
            Gear(teeth=17, helix=25, shift=0.3),
            Gear(teeth=48, helix=25, shift=0.55, internal=internal),
        )
        found = shift_sum(
            replace(pinion, shift=0), replace(wheel, shift=0), center_distance(pinion, wheel)
        )
        assert found == pytest.approx(0.25 if internal else 0.85)


def test_specific_sliding_is_one_less_the_ratio_of_surface_speeds():
    pair = meshed(Gear(teeth=20), Gear(teeth=40))
    # From the radii of curvature at the ends of contact, worked by hand: 0.891 and 9.370; 5.718 and
    # 4.543.
    assert pair.specific_sliding == pytest.approx(
        (1 - 9.3697 / (2 * 0.8909), 1 - 2 * 5.7182 / 4.5424), abs=2e-3
    )


def test_standard_straight_bevel_pair_of_sdp_section_8():
    train = ep.bevel_pair(teeth=[20, 40], module=3, width=22)
    gears = [wheel.cones for wheel in train.gears.values()]
    tips = [gear.meridian(gear.addendum) for gear in gears]
    assert [degrees(gear.cone) for gear in gears] == all_printed("26.56505 63.43495")
    assert gears[0].cone_distance == printed("67.08204")
    assert [degrees(gear.cone_at(gear.addendum)) for gear in gears] == all_printed(
        "29.12569 65.99559"
    )
    assert [degrees(gear.cone_at(-gear.dedendum)) for gear in gears] == all_printed(
        "23.36545 60.23535"
    )
    assert [2 * radius for radius, _ in tips] == all_printed("65.3666 122.6833")
    assert [height for _, height in tips] == all_printed("58.6584 27.3167")
    assert [
        2 * tip[0] * gear.inner_scale for tip, gear in zip(tips, gears, strict=True)
    ] == all_printed("43.9292 82.4485")
