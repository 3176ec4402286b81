"""What the user's own parts add to a check: python benchmarks/own_parts.py [TRIANGLES]"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from manifold3d import Manifold

import epicycle as ep
from epicycle.assemblies.parts.wall_triangles import triangles_of

DESIGN = "sun = 18\nplanet = 18\nwidth = 8\ntravel = [-90, 90]\n"


def parts() -> dict[str, tuple[str, Manifold]]:
    """Return five parts by name, each with its shaft. The arm meets the stop beyond its travel."""
    plate = Manifold.cylinder(4, 60, 60, 200) - Manifold.cylinder(4, 5, 5, 40)
    stop = Manifold.cylinder(14, 3, 3, 40).translate((-25, 43, -0.5))
    arm = Manifold.cube((100, 14, 5)).translate((0, -7, 9))
    return {
        "base": ("frame", plate.translate((0, 0, -4.5))),
        "stop": ("frame", stop),
        "arm": ("carrier", arm),
        "hand": ("carrier", Manifold.sphere(12, 48).translate((112.1, 0, 11.5))),
        "fan": ("sun", Manifold.cube((80, 10, 3), True).translate((0, 0, -8))),
    }


def save(solid: Manifold, count: int, path: Path) -> int:
    """Write the solid with at least `count` triangles, and return how many it has."""
    length = 1.3 * np.sqrt(2 * solid.surface_area() / count)
    while (fine := solid.refine_to_length(length)).num_tri() < count:
        length *= 0.97
    mesh = triangles_of(fine)
    faces = np.zeros(
        len(mesh.faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]
    )
    faces["corners"] = mesh.vertices[mesh.faces]
    path.write_bytes(bytes(80) + len(faces).to_bytes(4, "little") + faces.tobytes())
    return len(faces)


def timed(path: Path) -> tuple[float, float]:
    """Return the seconds to load and check a design, and the process's peak memory so far, MB."""
    start = time.perf_counter()
    verdict = ep.check(ep.load(path))
    assert verdict.ok, verdict
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, text, total = Path(name), DESIGN, 0
        for part, (shaft, solid) in parts().items():
            total += save(solid, count, folder / f"{part}.stl")
            text += f'[parts.{part}]\nfile = "{part}.stl"\nshaft = "{shaft}"\n'
        (folder / "plain.toml").write_text(DESIGN)
        (folder / "own.toml").write_text(text)
        timed(folder / "plain.toml")  # for the imports
        before, after = timed(folder / "plain.toml"), timed(folder / "own.toml")
    seconds, memory = np.subtract(after, before)
    print(f"{total:,} triangles add {seconds:.1f} s and {memory:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50_000)
