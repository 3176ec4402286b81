"""Every way to ask whether a design works gives the check's answer."""

import json
import random

import pytest
from helpers import codes, judge, seeds, slow

import epicycle as ep
from epicycle.assemblies.checks.formulas.findings import formulas_suffice, unmeasured_findings
from epicycle.assemblies.model import model_of
from epicycle.designer import answers
from epicycle.designer.fields import design_texts
from epicycle.designer.page_design import PageDesign

SET = {"kind": "planetary", "sun": 18, "planet": 18, "width": 3, "material": "steel"}
REFUSED = {
    "crowded": SET | {"planets": 8},
    "assembly": SET | {"helix": 30, "herringbone": True, "print": "fdm", "split_ring": False},
    # Formulas see nothing wrong with this one.
    "collision": SET
    | {"sun": 30, "planet": 16, "planets": 1, "backlash": 0.005, "dedendum": 1.049},
    "locked": SET | {"hold": ["ring", "carrier"], "output": "planet"},
    "least_gap": SET | {"print_in_place": True, "backlash": 0.1},
    "misfit": SET | {"bore": {"sun": 8}, "hardware": {"motor_shaft": 5}},
}


def train_of(keys):
    return getattr(ep, keys["kind"])(**keys)


@pytest.mark.parametrize("code", [*list(REFUSED)[:4], *map(slow, list(REFUSED)[4:])])
def test_what_the_check_refuses_is_refused_everywhere_and_not_rated(code, tmp_path):
    verdict = ep.check(train_of(keys := REFUSED[code]))
    assert (bool(verdict), verdict[0].code) == (False, code)
    analysis = ep.analyze(train_of(keys))
    assert (bool(analysis), analysis.ok, analysis.findings[0]) == (False, False, verdict[0])
    assert (analysis.datasheet.torque, analysis.datasheet.peak_torque) == (None, None)
    assert analysis.strength == {}
    for make in (ep.assembly, lambda train: ep.solid(train, "sun")):
        with pytest.raises(ep.DesignError, match=code):
            make(train_of(keys))
    assert "Rated torque" not in ep.report(verdict.train, tmp_path / "r.html").read_text("utf-8")
    told = {}
    answers.measure(told.update, PageDesign(design_texts(keys)))
    assert (told["verdict"]["mood"], "Rated torque" in told["datasheet"]) == ("refused", False)


def test_analyze_tells_the_error_first_and_fails(command):
    arguments = "analyze --sun 18 --planet 18 --planets 8 --material steel"
    status, said, _ = command(arguments)
    assert (status, "Rated" in said) == (1, False)
    assert said.index("error [crowded]") < said.index("Ratio")
    assert json.loads(command(arguments, "--json")[1])["ok"] is False


def test_a_result_is_true_if_it_works_or_found_something():
    flawless = ep.check(ep.gear(teeth=20, module=1, width=3))
    assert (len(flawless), bool(flawless)) == (0, True)
    assert ep.analyze(train_of(SET))
    assert ep.search(ratio=2, kind="pair", count=1)
    assert not ep.search(ratio=5, kind="planetary", count=1, max_diameter=10)


@pytest.mark.thorough
def test_an_inspection_is_true_if_the_parts_turn(tmp_path):
    for planets in (3, 8):
        *_, step = ep.export(train_of(SET | {"planets": planets}), tmp_path, "step", force=True)
        assert bool(ep.inspect(step)) == (planets == 3)


def test_the_check_warns_of_an_output_that_nothing_decides():
    train = train_of(SET | {"hold": "frame"})
    assert codes(ep.check(train), "warning") == codes(ep.analyze(train).findings) == {"underdriven"}


def test_a_train_too_large_to_measure_is_analyzed_with_a_warning():
    analysis = ep.analyze(train_of(SET | {"helix": 45, "width": 500, "dedendum": 1.3}))
    assert (analysis.ok, "not_measured" in codes(analysis.findings, "warning")) == (True, True)


def plain_design(draw):
    first, second = draw.randint(7, 30), draw.randint(7, 25)
    shift = draw.choice([None, 0, round(draw.uniform(-0.5, 0.7), 2)])
    keys = {"kind": "planetary", "sun": first, "planet": second, "planets": draw.randint(1, 7)}
    keys |= {"ring": first + 2 * second + draw.randint(-2, 2), "planet_shift": shift}
    if draw.random() < 0.5:
        form = draw.choice([{}, {"internal": True}, {"rack": True}])
        keys = {
            "kind": "pair",
            "teeth": [first, first + second],
            "shift": {"first": shift or 0},
        } | form
    return keys | {
        "width": 2,
        "helix": draw.choice([None, None, draw.randint(-40, 40)]),
        "pressure_angle": draw.choice([None, 14.5, 25, 30]),
        "backlash": draw.choice([None, 0.04, 0.3]),
        "print": draw.choice([None, None, "fdm", "sls"]),
    }


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_where_formulas_are_taken_to_suffice_measuring_finds_no_more(seed):
    draw = random.Random(seed)
    trains = [train_of(plain_design(draw)) for _ in range(12)]
    passing = [
        t for t in trains if formulas_suffice(t) and not codes(unmeasured_findings(model_of(t)))
    ]
    assert len(passing) >= 4
    assert [train.given_keys for train in passing if not judge(train)] == []


def test_only_an_unusual_tolerance_has_a_plain_set_measured():
    trains = (train_of(SET | {"tolerance": size}) for size in (0.005, 0.04))
    assert list(map(formulas_suffice, trains)) == [True, False]
