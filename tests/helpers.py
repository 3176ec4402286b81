"""Second opinions for the tests. But for `measured`, they share no code with the checks."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
import shapely
import shapely.affinity
from manifold3d import Manifold, Mesh64

import epicycle as ep
from epicycle.assemblies.checks import verdict
from epicycle.assemblies.checks.assembly import findings, order
from epicycle.assemblies.checks.assembly.radial_play import RadialPlay
from epicycle.assemblies.checks.measuring.clearance import clearance_findings, measure
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.assemblies.model import model_of
from epicycle.assemblies.parts.triangles import triangles

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
STYLES = {"spur": {}, "helical": {"helix": 20}, "herringbone": {"helix": 30, "herringbone": True}}
NOMINAL = dict.fromkeys(
    ("application_factor", "dynamic_factor", "face_load_factor", "transverse_load_factor"), 1
)

# Of the NREL 5 MW gearbox (Nejad et al. 2016), as in its KISSsoft 03/2017 reports.
NREL_STAGE_1 = {"sun": 19, "planet": 17, "ring": 56, "module": 45, "width": 491, "backlash": 0}
NREL_STAGE_1 |= {"center_distance": 863, "sun_shift": 0.617, "root_radius": {"ring": 0.3}}
NREL_STAGE_3 = {"teeth": [24, 95], "module": 14, "helix": 10, "width": 360, "backlash": 0}
NREL_STAGE_3 |= {"center_distance": 861, "shift": {"first": 0.48}}


def example(name, **overrides):
    return ep.load(EXAMPLES / f"{name}.toml", **overrides)


def gearbox(train):
    return model_of(train).gearbox


def parts(train):
    return model_of(train).parts


def judge(train):
    """The check, without the search for remedies."""
    return verdict.judge(model_of(train))


def assembly_findings(contacts):
    return findings.assembly_findings(contacts, RadialPlay(contacts))


def hardware_order(contacts):
    return order.hardware_order(contacts, RadialPlay(contacts))


def in_a_row(*teeth):
    """The keys of a train in which each gear meshes with the next."""
    names = [f"gear_{number}" for number in range(len(teeth))]
    gears = [{"name": name, "teeth": count} for name, count in zip(names, teeth, strict=True)]
    return {"gears": gears, "meshes": list(map(list, pairwise(names)))}


def printed(text):
    """Equal to a published figure within one unit of its last printed digit."""
    return pytest.approx(float(text), abs=10.0 ** -len(text.partition(".")[2]))


def codes(findings, severity="error"):
    return {str(finding.code) for finding in findings if finding.severity == severity}


def errors_of(train):
    return [finding for finding in ep.check(train) if finding.severity == "error"]


def need(*programs):
    """Skips on a user's machine if an outside program is missing, and fails in CI."""
    missing = [name for name in programs if not (shutil.which(name) or find_spec(name))]
    if missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {', '.join(missing)}")


def with_shaft(train, name, **changes):
    return replace(train, shafts={**train.shafts, name: replace(train.shafts[name], **changes)})


def with_gear(train, name, **changes):
    return replace(train, gears={**train.gears, name: replace(train.gears[name], **changes)})


def mesh_of(body, tolerance):
    """The triangles that are written, for trimesh to judge."""
    import trimesh

    own = triangles(body, tolerance)
    return trimesh.Trimesh(own.vertices, own.faces, process=False)


def posed_solids(train, angle=0.0):
    shafts, solids = placements(train, pose(train, angle)), {}
    for part in parts(train):
        mesh = triangles(part.body, train.tolerance)
        solid = Manifold(Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))
        solids[part.name] = solid.transform((shafts[part.shaft] @ part.location)[:3])
    return solids


def shared_volume(train, angle):
    """The most that any two parts share, by 3D booleans.

    Before version 4, manifold3d leaves rounding errors of 1e-15 where two faces are flush.
    """
    pairs = combinations(posed_solids(train, angle).values(), 2)
    return round(max(((a ^ b).volume() for a, b in pairs), default=0.0), 13)


def section_of(solid, z, tolerance=0.0005):
    """A slice of a CadQuery solid, taken from its faces by OpenCascade, as a shapely polygon."""
    import cadquery as cq

    return polygon_of(solid.intersect(cq.Face.makePlane(1e4, 1e4, (0, 0, z))).Faces()[0], tolerance)


def polygon_of(face, tolerance=0.0005):
    def loop(wire):
        return [point.toTuple()[:2] for point in wire.sample(float(tolerance))[0]]

    return shapely.Polygon(loop(face.outerWire()), [loop(wire) for wire in face.innerWires()])


def free_play(first, center, second, radius, most):
    """Millimeters at `radius` that one outline turns about `center` between hits on the other."""
    play = 0.0
    for side in (1, -1):
        low, high = 0.0, most / radius
        for _ in range(18):
            middle = (low + high) / 2
            turned = shapely.affinity.rotate(first, side * middle, center, use_radians=True)
            low, high = (low, middle) if turned.intersects(second) else (middle, high)
        play += low * radius
    return play


def play_in_space(train, first, second, radius, angle=0.0):
    """Millimeters at `radius` that one part turns about its own axis each way, until it hits the
    other. The train's input stands at `angle`."""
    solids, shafts = posed_solids(train, angle), placements(train, pose(train, angle))
    frame = shafts[next(part.shaft for part in parts(train) if part.name == second)]
    own, other = (solids[name].transform(np.linalg.inv(frame)[:3]) for name in (second, first))
    runs = []
    for side in (1, -1):
        low, high = 0.0, 0.5
        for _ in range(9):
            middle = (low + high) / 2
            turned = own.rotate((0, 0, side * np.degrees(middle / radius)))
            low, high = (middle, high) if (turned ^ other).is_empty() else (low, middle)
        runs.append((low + high) / 2)
    return runs


def measured(train):
    """The codes of the errors that measuring alone finds."""
    return codes(clearance_findings(model_of(train), measure(model_of(train))))


def seeds(quick, thorough):
    """Seeds for a sweep, of which only the first run by default."""
    return [pytest.param(n, marks=[pytest.mark.thorough] * (n >= quick)) for n in range(thorough)]


def slow(value):
    """A case that only the thorough run takes."""
    return pytest.param(value, marks=pytest.mark.thorough)


def slow_row(values):
    """The same, for a test with several parameters."""
    return pytest.param(*values, marks=pytest.mark.thorough)


@contextmanager
def designer(*arguments, start=("-m", "epicycle"), **environment):
    """The command, serving. Gives its process, with the page's `address`."""
    command = [sys.executable, *start, "design", "--port", "0", *map(str, arguments)]
    command += ["--no-browser"] * ("BROWSER" not in environment)
    with tempfile.TemporaryFile("w+") as errors:
        options = {"stdout": subprocess.PIPE, "stderr": errors, "env": os.environ | environment}
        with subprocess.Popen(command, text=True, **options) as server:
            try:
                (server.address,) = re.findall(r"http\S+", server.stdout.readline())
                yield server
            finally:
                server.terminate()
        errors.seek(0)
        assert errors.read() == ""
