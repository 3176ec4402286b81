"""One timed job in a process of its own: jobs.py TOOL JOB STYLE FOLDER. Prints seconds and MB.

Libraries are imported before the clock starts, except in the job "process".
Nothing has been built before it, so every cache is cold.
"""

import gc
import importlib
import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

HELIX = {"spur": 0, "helical": 20, "herringbone": 30}
WIDTH, TOLERANCE = 10, 0.005


def epicycle(job: str, style: str, teeth: int, folder: Path) -> None:
    import epicycle as ep

    train = ep.planetary(
        sun=teeth,
        planet=teeth,
        planets=3,
        module=1,
        width=WIDTH,
        helix=HELIX[style],
        herringbone=style == "herringbone",
        tolerance=TOLERANCE,
    )
    if job == "assembly":
        ep.assembly(train)
    else:
        ep.export(train, folder, "stl" if job == "process" else "step,stl")


def cq_gears(job: str, style: str, teeth: int, folder: Path) -> None:
    import cadquery as cq
    from cq_gears import HerringbonePlanetaryGearset, PlanetaryGearset

    kind = HerringbonePlanetaryGearset if style == "herringbone" else PlanetaryGearset
    assembly = kind(
        module=1,
        sun_teeth_number=teeth,
        planet_teeth_number=teeth,
        width=WIDTH,
        rim_width=3,
        n_planets=3,
        helix_angle=HELIX[style],
    ).assemble()
    if job == "export":
        assembly.export(str(folder / "assembly.step"))
    for index, solid in enumerate(assembly.toCompound().Solids() if job != "assembly" else ()):
        cq.Shape.exportStl(solid, str(folder / f"{index}.stl"), TOLERANCE, 0.5, relative=False)


def py_gearworks(job: str, style: str, teeth: int, folder: Path) -> None:
    import math

    import build123d
    import py_gearworks as works

    def made(count: int, hand: int, ring: bool) -> Any:
        if style == "spur":
            return (works.SpurRingGear if ring else works.SpurGear)(
                number_of_teeth=count, height=WIDTH
            ).build_part()
        kind = works.HelicalRingGear if ring else works.HelicalGear
        return kind(
            number_of_teeth=count,
            height=WIDTH,
            helix_angle=hand * math.radians(HELIX[style]),
            herringbone=style == "herringbone",
        ).build_part()

    sun, planet, ring = made(teeth, 1, False), made(teeth, -1, False), made(3 * teeth, -1, True)
    solids = [
        sun,
        ring,
        *(planet.moved(build123d.Rot(Z=angle) * build123d.Pos(teeth)) for angle in (0, 120, 240)),
    ]
    if job == "export":
        build123d.export_step(build123d.Compound(solids), folder / "assembly.step")
    for index, solid in enumerate(solids if job != "assembly" else ()):
        build123d.export_stl(solid, folder / f"{index}.stl", TOLERANCE, 0.5)


TOOLS: dict[str, tuple[Callable[[str, str, int, Path], None], tuple[str, ...]]] = {
    "epicycle": (
        epicycle,
        ("cadquery", "epicycle.files.export", "epicycle.files.step", "epicycle.solids.assembly"),
    ),
    "cq_gears": (cq_gears, ("cadquery", "cq_gears")),
    "py_gearworks": (py_gearworks, ("py_gearworks",)),
}

if __name__ == "__main__":
    tool, job, style, teeth, folder = sys.argv[1:]
    work, libraries = TOOLS[tool]
    for library in libraries if job != "process" else ():
        importlib.import_module(library)
    gc.collect()  # what the imports left would be charged to whichever job came upon it
    start = time.perf_counter()
    work(job, style, int(teeth), Path(folder))
    seconds, step = time.perf_counter() - start, Path(folder) / "assembly.step"
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        json.dumps(
            {
                "seconds": seconds,
                "memory": memory,
                "step": step.stat().st_size / 1e6 if step.exists() else 0,
            }
        )
    )
