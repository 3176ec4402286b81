"""The search on fixed axes against nested loops, and its results against their own geometry."""

from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, permutations, product
from math import dist, gcd, pi, prod

import numpy as np
import pytest
from helpers import slow

import epicycle as ep
from epicycle.assemblies.search.enumeration.fixed_axes import fixed_batches
from epicycle.assemblies.search.request.query import Query

LATHE = [20, 20, 25, 30, 35, 40, 45, 50, 55, 63, 80]


def gears_of(keys):
    """The driving gears and the driven, from the input on."""
    if keys["kind"] == "pair":
        driving, driven = keys["teeth"][:: -1 if "input" in keys else 1]
        return (driving,), (driven,)
    teeth = [gear["teeth"] for gear in keys["gears"]]
    return tuple(teeth[::2]), tuple(teeth[1::2])


def enumerated(**keys):
    """The designs that meet every limit of their tooth counts."""
    query = Query(**keys)
    return [
        batch.keys(index)
        for batch in fixed_batches(query, query.ratio_tolerance / 100)
        for index in range(len(batch.ratio))
        if all(miss[index] <= 0 for miss in batch.limits.values())
    ]


def unordered(driving, driven):
    return tuple(sorted(driving)), tuple(sorted(driven))


def is_near(driving, driven, ratio, percent=1):
    return abs(Fraction(prod(driven), prod(driving)) / Fraction(ratio) - 1) * 100 <= percent


def clears_the_shafts(driving, driven):
    """Tip radius and three modules of shaft are within the center distance of the other mesh."""
    stages = list(zip(driving, driven, strict=True))
    return all(
        (b + 2) / 2 + 3 <= (c + d) / 2 and (c + 2) / 2 + 3 <= (a + b) / 2
        for (a, b), (c, d) in pairwise(stages)
    )


def distance(train, first, second):
    return dist(train.shafts[first].position, train.shafts[second].position)


@pytest.mark.thorough
@pytest.mark.parametrize(("stages", "most"), [(1, 90), (2, 34), (3, 24), (4, 20)])
@pytest.mark.parametrize("ratio", ["1.7", "0.53", "2.236"])
def test_trains_agree_with_nested_loops(stages, most, ratio):
    sets = list(combinations_with_replacement(range(14, most + 1), stages))
    expected = [pair for pair in product(sets, sets) if is_near(*pair, ratio)]
    found = enumerated(ratio=ratio, kind="fixed_axes", stages=stages, min_teeth=14, max_teeth=most)
    assert sorted(unordered(*gears_of(keys)) for keys in found) == expected
    assert all(clears_the_shafts(*gears_of(keys)) for keys in found)
    assert len(expected) > 20


@pytest.mark.parametrize(
    ("limit", "holds"),
    [
        ({"reverted": True}, lambda a, c, b, d: abs(a + b - c - d) <= 2),
        ({"hunting": True}, lambda a, c, b, d: gcd(a, b) == gcd(c, d) == 1),
        (
            {"center_distance": 41, "module": 1},
            lambda a, c, b, d: abs(a + b - c - d) / 2 + 1 <= 41 <= (a + b + c + d) / 2 - 1,
        ),
    ],
)
def test_two_stages_with_a_limit_agree_with_nested_loops_over_every_order(limit, holds):
    expected = {
        unordered(z[:2], z[2:])
        for z in product(range(12, 33), repeat=4)
        if abs(z[2] * z[3] / (z[0] * z[1]) - 3.1) < 0.04
        and is_near(z[:2], z[2:], "3.1")
        and clears_the_shafts(z[:2], z[2:])
        and holds(*z)
    }
    found = [gears_of(keys) for keys in enumerated(ratio=3.1, stages=2, max_teeth=32, **limit)]
    assert sorted(unordered(*gears) for gears in found) == sorted(expected)
    assert all(holds(*driving, *driven) for driving, driven in found)
    assert len(expected) > 10


@pytest.mark.parametrize("internal", [False, True])
def test_pairs_at_a_distance_agree_with_nested_loops(internal):
    modules, sign = (0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4), -1 if internal else 1
    expected = [
        ([a, b], module)
        for a, b, module in product(range(12, 151), range(12, 151), modules)
        if -0.5 <= 30.7 / module - (b + sign * a) / 2 <= 1 and is_near([a], [b], "2.6", 4)
    ]
    found = enumerated(
        ratio=2.6, ratio_tolerance=4, kind="pair", center_distance=30.7, internal=internal
    )
    assert sorted((keys["teeth"], keys["module"]) for keys in found) == expected
    assert len(expected) > 10


def test_mates_agree_with_nested_loops():
    found = enumerated(ratio=2.5, ratio_tolerance=5, mate=50, module=1)
    pairs = (pair for other in range(12, 151) for pair in ([50, other], [other, 50]))
    expected = sorted(pair for pair in pairs if is_near(pair[:1], pair[1:], "2.5", 5))
    assert sorted(keys["teeth"] for keys in found) == expected


@pytest.mark.parametrize("stages", [1, 2, slow(3)])
def test_change_gears_agree_with_nested_loops(stages):
    trains = ((z[::2], z[1::2]) for z in permutations(LATHE, 2 * stages))
    expected = {
        unordered(*gears)
        for gears in trains
        if is_near(*gears, "1.27", 2) and clears_the_shafts(*gears)
    }
    found = enumerated(ratio=1.27, ratio_tolerance=2, change_gears=LATHE, stages=stages)
    assert sorted(unordered(*gears_of(keys)) for keys in found) == sorted(expected)
    assert expected


@pytest.mark.parametrize(("stages", "most"), [(2, 150), (3, 60)])
def test_the_nearest_ratio_to_pi_is_that_of_all_products(stages, most):
    counts = combinations_with_replacement(range(12, most + 1), stages)
    products = np.unique([prod(teeth) for teeth in counts])
    least = min(np.abs(products / driving / pi - 1).min() for driving in products)
    (result,) = ep.search(ratio=pi, stages=stages, max_teeth=most, rank="error", count=1).results
    assert abs(float(result.train().ratio)) == pytest.approx(pi, abs=1e-5)
    assert result.error == pytest.approx(least, rel=1e-6)


def test_a_pair_stands_at_its_distance_with_a_usual_module():
    results = ep.search(kind="pair", ratio=3, center_distance=40).results
    assert (results[0].design["teeth"], results[0].design["module"]) == ([20, 60], 1)
    for result in results:
        assert distance(result.train(), "first", "second") == pytest.approx(40, abs=1e-9)


def test_fine_modules_are_the_last_resort_at_a_distance():
    results = ep.search(kind="pair", ratio=3, center_distance=10).results
    assert results[0].design["module"] < 1


@pytest.mark.parametrize(
    ("keys", "sign"),
    [
        ({"ratio": 3, "kind": "pair"}, -1),
        ({"ratio": 3, "kind": "pair", "either_sign": False}, 1),
        ({"ratio": "1:3", "internal": True}, 1),
        ({"ratio": -6, "kind": "fixed_axes", "stages": [2, 3], "max_teeth": 30}, -1),
    ],
)
def test_the_sign_on_fixed_axes(keys, sign):
    (result,) = ep.search(count=1, **keys).results
    size = abs(Query(**keys).wanted[0])
    assert float(result.train().ratio) == pytest.approx(sign * float(size), rel=0.01)


@pytest.mark.parametrize(("ratio", "name"), [(2, "first"), (0.5, "second")])
def test_a_given_gear_keeps_its_teeth_and_its_hand(ratio, name):
    teeth = {"diametral_pitch": 16, "helix": 15, "pressure_angle": 14.5}
    found = ep.search(mate=30, ratio=ratio, center_distance=74.5, ratio_tolerance=2, **teeth)
    own = ep.gear(teeth=30, **teeth).gears["gear"].toothing
    assert found.results
    for train in (result.train() for result in found.results):
        gear = train.gears[name].toothing
        assert (gear.teeth, gear.shift, gear.helix) == (30, 0, 15)
        assert (gear.tip_radius, gear.root_radius) == pytest.approx(
            (own.tip_radius, own.root_radius)
        )
        assert distance(train, "first", "second") == pytest.approx(74.5, abs=1e-9)


def test_a_distance_alone_finds_a_mate():
    results = ep.search(mate=24, module=1.5, center_distance=48).results
    assert results[0].design["teeth"] == [24, 40]


def test_change_gears_are_used_once_and_stay_standard():
    results = ep.search(ratio="127/100", change_gears=LATHE, stages=2, rank="error").results
    assert abs(results[0].ratio_exact) == Fraction(80, 63)
    for result in results:
        teeth = [count for side in gears_of(result.design) for count in side]
        assert all(teeth.count(count) <= LATHE.count(count) for count in teeth)
        for gear in result.train().gears.values():
            assert (gear.toothing.shift, 2 * gear.toothing.tip_radius) == (0, gear.teeth + 2)


@pytest.mark.parametrize("stages", [2, 3, 4])
@pytest.mark.parametrize(
    ("keys", "apart"),
    [({"reverted": True}, 0), ({"center_distance": 55}, 55), ({"center_distance": 300}, 300)],
)
@pytest.mark.thorough
def test_input_and_output_stand_as_asked(stages, keys, apart):
    found = ep.search(ratio=9, stages=stages, max_teeth=48, torque=4, count=1, **keys)
    train = found.results[0].train()
    assert distance(train, "in", "out") == pytest.approx(apart, abs=1e-9)
    assert len(train.meshes) == stages
    assert ep.check(train).ok


def test_owned_gears_that_cannot_give_the_ratio_show_the_nearest():
    found = ep.search(ratio=7.77, change_gears=[20, 25, 30, 35, 40, 45])
    assert (found.results, found.removed_by) == ((), "ratio_tolerance")
    assert abs(found.nearest.ratio_exact) == Fraction(35 * 40 * 45, 20 * 25 * 30)
    assert "45.95% off" in found.cause


@pytest.mark.parametrize(("key", "teeth"), [("mate_internal", [30, 70]), ("internal", [70, 110])])
def test_a_given_gear_is_either_the_ring_or_the_pinion(key, teeth):
    results = ep.search(mate=70, module=1, center_distance=20, **{key: True}).results
    assert all(result.design["teeth"].index(70) == teeth.index(70) for result in results)
    assert teeth in [result.design["teeth"] for result in results]
