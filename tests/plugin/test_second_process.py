"""STEP is made in a second process, which no user should be able to tell."""

import os
import subprocess
import sys
import time
from functools import partial

import pytest

from epicycle import second_process as module
from epicycle.second_process import in_second_process

FORKS = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
WAYS = ["spawn", pytest.param("fork", marks=FORKS)]


@pytest.fixture(params=WAYS)
def way(request, monkeypatch):
    monkeypatch.setattr(module, "can_fork", lambda: request.param == "fork")


def own_number():
    return b"%d " % os.getpid() * 100_000  # more than a pipe holds


def crashing(parent):
    if os.getpid() != parent:
        os._exit(1)
    raise ZeroDivisionError


def endless(path):
    for beat in range(100_000):
        path.write_text(str(beat))
        time.sleep(0.01)


@pytest.mark.thorough
def test_the_work_is_done_in_another_process_and_arrives_whole(way):
    with in_second_process(own_number, may_spawn=True) as result:
        numbers = result().split()
    assert len(numbers) == 100_000
    assert int(numbers[-1]) != os.getpid()


@pytest.mark.thorough
def test_work_that_fails_there_shows_its_fault_here(way):
    work = partial(crashing, os.getpid())
    with in_second_process(work, may_spawn=True) as result, pytest.raises(ZeroDivisionError):
        result()


def test_work_that_cannot_be_sent_is_done_here(monkeypatch):
    monkeypatch.setattr(module, "can_fork", lambda: False)
    with in_second_process(lambda: own_number(), may_spawn=True) as result:
        assert result() == own_number()


@pytest.mark.thorough
def test_leaving_ends_the_work(way, tmp_path):
    with in_second_process(partial(endless, path := tmp_path / "beat"), may_spawn=True):
        while not path.exists():
            time.sleep(0.01)
    last = path.read_text()
    time.sleep(0.3)
    assert path.read_text() == last


SCRIPT = """
import sys
import epicycle as ep
from epicycle import second_process

print("started")
second_process.can_fork = lambda: {forks}
ep.export(ep.planetary(sun=12, planet=18, width=3, bore=3, set_screw={{"sun": "M2"}}), "out")
print(*sorted({{"cadquery", "OCP", "trimesh", "scipy", "vtkmodules"}} & sys.modules.keys()))
"""


@pytest.mark.thorough
@pytest.mark.parametrize("forks", [False, sys.platform == "linux"])
def test_a_plain_script_runs_once_and_exports_without_the_slow_imports(forks, tmp_path):
    import cadquery as cq

    (tmp_path / "script.py").write_text(SCRIPT.format(forks=forks))
    ran = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (ran.stdout.split(), ran.stderr) == (["started"], "")
    solids = cq.importers.importStep(str(tmp_path / "out/assembly.step")).solids().vals()
    assert [solid.isValid() for solid in solids] == [True] * 5


@pytest.mark.thorough
def test_step_needs_no_cadquery():
    script = "import sys, epicycle.files.step; sys.exit('cadquery' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


FULL_DISK = """
import resource, signal, epicycle as ep

signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
try:
    ep.export(ep.gear(teeth=12), "out", "step")
except OSError:
    print("refused")
"""


@pytest.mark.thorough
@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits")
def test_a_step_file_that_finds_no_room_is_an_error_and_leaves_nothing(tmp_path):
    command = [sys.executable, "-B", "-c", FULL_DISK]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout, list(tmp_path.iterdir())) == (0, "refused\n", [])


AFTER_THREADS = """
import cadquery as cq, epicycle as ep
from OCP.BOPAlgo import BOPAlgo_Options

BOPAlgo_Options.SetParallelMode_s(True)
cq.Workplane().box(1, 1, 1).cut(cq.Workplane().sphere(0.6)).val().tessellate(0.01)
ep.export(ep.gear(teeth=20, width=3, bore=4, set_screw="M2"), "out", "step")
assert ep.inspect("out/assembly.step").gears[0].teeth == 20
"""


@pytest.mark.thorough
def test_step_is_made_and_read_after_the_kernel_has_started_its_threads(tmp_path):
    subprocess.run([sys.executable, "-c", AFTER_THREADS], cwd=tmp_path, check=True, timeout=600)
