"""Jedi, which completes in CQ-editor, knows every keyword and the fields of the results."""

import inspect
import runpy
import shutil
import sys

import jedi
import pytest
from helpers import ROOT

import epicycle as ep
from epicycle.assemblies.designs.kinds import KINDS
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.search.request.query import Query


@pytest.fixture(scope="module")
def completions(tmp_path_factory):
    """Jedi reads source, so it gets the three folders as a wheel lays them out."""
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "plugin", folder / "epicycle")
    for layer in ("profiles", "assemblies"):
        shutil.copytree(ROOT / layer, folder / "epicycle" / layer)
    options = {"project": jedi.Project(folder), "environment": jedi.InterpreterEnvironment()}

    def complete(text):
        script = jedi.Script(f"import epicycle as ep\n{text}", **options)
        with pytest.MonkeyPatch.context() as patch:  # or an editable install would answer
            finders = [each for each in sys.meta_path if "editable" not in each.__module__]
            patch.setattr(sys, "meta_path", finders)
            return {each.name.rstrip("=") for each in script.complete()}

    return complete


def test_the_stub_is_current():
    stubs = runpy.run_path(str(ROOT / "docs/stubs.py"))
    assert stubs["STUB"].read_text(encoding="utf-8") == stubs["stub"](), "run docs/stubs.py"


@pytest.mark.thorough
def test_every_keyword_is_completed(completions):
    for name, table in (KINDS | {"search": Query, "inspect": InspectionRequest}).items():
        assert table.parameters().keys() <= completions(f"ep.{name}("), name
    assert KINDS["gear"].parameters().keys() <= completions('ep.Workplane("XY").involuteGear(')
    assert {"train", "angle"} <= completions("ep.Workplane().center(1, 2).gearTrain(")


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("call", "field"),
    [
        ("ep.gear(teeth=20)", "ratio"),
        ("ep.check(train)", "least_gap"),
        ("ep.analyze(train).datasheet", "peak_torque"),
        ("ep.search(ratio=5)", "results"),
        ("ep.inspect('a.stl')", "gears"),
    ],
)
def test_the_fields_of_a_result_are_completed(call, field, completions):
    assert field in completions(f"{call}.")


def test_tooth_counts_come_first():
    assert list(inspect.signature(ep.planetary).parameters)[:3] == ["sun", "planet", "ring"]
    assert ep.pair.__doc__.split("\n\n")[-1].startswith("teeth: ")


def test_the_types_of_the_results_are_public():
    train = ep.gear(teeth=20, width=2)
    assert isinstance(ep.check(train), ep.Verdict)
    assert isinstance(ep.analyze(train), ep.Analysis)
    assert isinstance(ep.inspect(teeth=20, tip_diameter=22), ep.Inspection)
    assert isinstance(ep.search(ratio=2, kind="pair", count=1), ep.Search)
