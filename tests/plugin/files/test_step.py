"""A STEP file is the same whatever else the process has done, and keeps to ISO 10303-21."""

import re
import subprocess
import sys

import cadquery as cq
import pytest
from OCP.Interface import Interface_Static
from OCP.Message import Message
from steputils import p21

import epicycle as ep

MEDDLING = """
import sys, threading
import cadquery as cq
from OCP.Interface import Interface_Static as settings
from OCP.STEPCAFControl import STEPCAFControl_Controller
import epicycle as ep

if sys.argv[1] == "in this process":  # one with other threads is not forked
    threading.Thread(target=threading.Event().wait, daemon=True).start()
STEPCAFControl_Controller.Init_s()
cq.Workplane().box(1, 1, 1).val().exportStep("box.step", unit="M", outputUnit="INCH")
ep.export(ep.pair(teeth=[14, 15], width=1), "earlier", "step")
cq.importers.importStep("box.step", unit="INCH")
changed = {
    "xstep.cascade.unit": "INCH",
    "write.step.unit": "FT",
    "write.step.schema": "AP242DIS",
    "write.step.assembly": "Off",
    "write.step.nonmanifold": "On",
    "write.step.tessellated": "On",
    "write.step.product.name": "mine",
    "write.stepcaf.subshapes.name": "On",
    "write.surfacecurve.mode": "On",
    "write.precision.mode": "User",
}
assert all(settings.SetCVal_s(*entry) for entry in changed.items())
train = ep.gear(teeth=20, width=2)
ep.solid(train).tessellate(0.1)
ep.export(train, "out", "step")
assert {key: settings.CVal_s(key) for key in changed} == changed
inches = cq.importers.importStep("box.step", unit="INCH").val().BoundingBox().xlen
assert abs(inches - 1000 / 25.4) < 1e-6
"""


@pytest.mark.thorough
@pytest.mark.parametrize("where", ["in a fork", "in this process"])
def test_the_file_is_the_same_after_other_code_and_leaves_that_its_settings(where, tmp_path):
    assert subprocess.run([sys.executable, "-c", MEDDLING, where], cwd=tmp_path).returncode == 0
    (plain,) = ep.export(ep.gear(teeth=20, width=2), tmp_path / "plain", "step")
    meddled = tmp_path / "out/assembly.step"
    assert cq.importers.importStep(str(meddled)).val().BoundingBox().xlen == pytest.approx(
        22, abs=1e-3
    )
    undated = [re.sub(r"FILE_NAME.*", "", path.read_text()) for path in (plain, meddled)]
    assert undated[0].splitlines() == undated[1].splitlines()


def test_an_export_leaves_the_kernel_as_talkative_as_it_was(tmp_path):
    def state():
        levels = [printer.GetTraceLevel() for printer in Message.DefaultMessenger_s().Printers()]
        return levels, Interface_Static.IVal_s("write.surfacecurve.mode")

    cq.exporters.export(cq.Workplane().box(1, 1, 1), str(tmp_path / "box.step"))
    before = state()
    ep.export(ep.gear(teeth=12, width=1), tmp_path, "step")
    assert state() == before


# The grammar of a string, from ISO 10303-21.
STRING = r"'(?:[ -&(-\[\]-~]|''|\\\\|\\X2\\(?:[0-9A-F]{4})+\\X0\\|\\X4\\(?:[0-9A-F]{8})+\\X0\\)*'"


@pytest.mark.thorough
@pytest.mark.parametrize(
    "name",
    [
        "Ø" * 45,
        "遊星歯車 \N{GEAR}\N{NUT AND BOLT}é",
        "it's " * 15 + "long",
        "a\\X2\\00D8\\X0\\ \\ b",
        "name 1",
        "('', #12 = 1.1234567890);",
    ],
    ids=["long", "wide", "quotes", "backslashes", "stand-in", "syntax"],
)
def test_any_name_is_plain_ascii_and_reads_back_whole(name, tmp_path):
    gears = [{"name": f"{name[:70]} {teeth}", "teeth": teeth} for teeth in (14, 15)]
    names = [gear["name"] for gear in gears]
    (path,) = ep.export(ep.train(name=name, gears=gears, meshes=[names], width=1), tmp_path, "step")
    text = path.read_text("ascii")
    assert re.fullmatch(r"[\w\s#=(),;.$*+-]*", re.sub(STRING, "", text))
    products = [
        each.entity.params[0]
        for each in p21.readfile(str(path))
        if p21.is_simple_entity_instance(each) and each.entity.name == "PRODUCT"
    ]
    read = cq.Assembly.load(str(path))
    assert [read.name, *(child.name for child in read.children)] == [name, *names]
    assert len(products) == 3
    assert "\\" in name or products == [name, *names]  # that reader unescapes twice
