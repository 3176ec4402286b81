"""The machine around it: pipes, signals, memory, and the environment that the tasks make."""

import os
import re
import signal
import subprocess
import sys

import pytest
from helpers import EXAMPLES, ROOT, parts

import epicycle as ep
from epicycle.profiles.wall import Wall

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and permissions")

# A build that reports when it is among its files, and waits there.
STALLED = """
import sys, time
from epicycle.__main__ import main
from epicycle.files import meshes

def stall(*_):
    print("writing", flush=True)
    time.sleep(100)

meshes.stl = stall
sys.argv[1:] = "build --kind gear --teeth 20 --formats toml,stl --out out".split()
main()
"""


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["check", EXAMPLES / "pair.toml"], 0),
        (["couplings", "--sun", "24,30", "--planet", "18,21", "--json"], 0),
        (["check", "--help"], 0),
        (["check", "--sun", "x"], 2),
    ],
)
@pytest.mark.thorough
def test_a_reader_that_leaves_early_does_not_change_the_status(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "epicycle", *arguments]
    assert subprocess.run(command, stdout=writer, stderr=writer).returncode == status
    os.close(writer)


def stopped(folder, number):
    with subprocess.Popen(
        [sys.executable, "-c", STALLED], cwd=folder, stdout=subprocess.PIPE
    ) as build:
        assert build.stdout.readline().strip() == b"writing"
        build.send_signal(number)
        return build.wait()


@posix
@pytest.mark.thorough
def test_a_terminated_build_clears_up_and_a_killed_one_is_cleared_by_the_next(tmp_path):
    out, gear = tmp_path / "out", ep.gear(teeth=12)
    ep.export(gear, out, "toml")
    before = sorted(out.rglob("*"))
    assert stopped(tmp_path, signal.SIGTERM) == 128 + signal.SIGTERM
    assert sorted(out.rglob("*")) == before
    stopped(tmp_path, signal.SIGKILL)
    assert sorted(out.rglob("*")) != before
    ep.export(gear, out, "toml")
    assert sorted(out.rglob("*")) == before


def test_too_many_triangles_are_refused_before_any_is_made_with_a_tolerance_that_fits(monkeypatch):
    from epicycle.assemblies.parts import triangles

    keys = {"sun": 20, "planet": 22, "helix": 45, "width": 500}
    monkeypatch.setattr(Wall, "tube", None)
    with pytest.raises(ep.InputError, match="triangles") as refusal:
        ep.check(ep.planetary(**keys))
    monkeypatch.undo()
    train = ep.planetary(
        tolerance=re.search(r"tolerance = ([\d.]+)", str(refusal.value))[1], **keys
    )
    triangles.refuse_too_many(train, parts(train))
    bodies = {part.body for part in parts(train)}
    made = sum(len(triangles.triangles.__wrapped__(b, train.tolerance).faces) for b in bodies)
    assert 0.7 < made / triangles.MOST_TRIANGLES < 1.01


@pytest.mark.thorough
@pytest.mark.parametrize("damage", ["no pip", "half of pip", "no python", "python has gone"])
def test_a_half_made_environment_is_repaired(damage, tmp_path, monkeypatch):
    import runpy
    import shutil
    import venv

    folder = tmp_path / "environment"
    venv.create(folder, with_pip=damage == "half of pip")
    monkeypatch.setenv("EPICYCLE_VENV", str(folder))
    tasks = runpy.run_path(str(ROOT / "tasks.py"))
    if damage == "half of pip":
        shutil.rmtree(next(folder.rglob("site-packages/pip")) / "_internal")
    for python in tasks["PROGRAMS"].glob("python*") if "python" in damage else ():
        python.unlink()
        if damage == "python has gone" and os.name != "nt":
            python.symlink_to(tmp_path / "nowhere")
    assert not tasks["has_pip"]()
    tasks["make_environment"]()
    assert tasks["has_pip"]()
    assert (tasks["PROGRAMS"] / "python").is_symlink() == (os.name != "nt")


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["nema17_5to1", "gear_bearing", "worm", "printed_differential"])
def test_a_script_that_only_checks_ends_in_silence(name):
    script = (
        f"import epicycle as ep; assert ep.check(ep.load({str(EXAMPLES / name)!r} + '.toml')).ok"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")


def test_a_folder_named_epicycle_beside_a_script_is_not_taken_for_the_package(tmp_path):
    (tmp_path / "epicycle" / "docs").mkdir(parents=True)
    (tmp_path / "script.py").write_text("import epicycle; print(epicycle.__version__)")
    ran = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (ran.stdout.strip(), ran.stderr) == (ep.__version__, "")
