"""A checked export of each form of gear, against that of a herringbone planetary set.

Each runs in a new process, after its imports. Prints a table of medians.
"""

import argparse
import importlib
import statistics
import subprocess
import sys
import tempfile
import time
from typing import Any

PLANETARY = {"sun": 18, "planet": 18, "width": 10, "helix": 30, "herringbone": True}
DESIGNS: dict[str, tuple[str, dict[str, Any]]] = {
    "Herringbone planetary, 18/18/54": ("planetary", PLANETARY),
    "Worm, 2/30": ("worm", {"teeth": [2, 30]}),
    "Cycloidal, 19 lobes, two discs": ("cycloidal", {"planet": 19, "discs": 2}),
    "... with rollers": ("cycloidal", {"planet": 19, "discs": 2, "rollers": True}),
    "Spiral bevel, 20/40": ("bevel_pair", {"teeth": [20, 40], "spiral_angle": 35}),
    "Zerol bevel, 20/40": ("bevel_pair", {"teeth": [20, 40], "spiral_angle": 0}),
    "Crossed helical, 20/40": ("crossed", {"teeth": [20, 40]}),
}


def export_once(name: str) -> float:
    import epicycle as ep

    for library in ("cadquery", "epicycle.files.export", "epicycle.files.step"):
        importlib.import_module(library)
    (kind, keys), start = DESIGNS[name], time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        ep.export(getattr(ep, kind)(**keys), folder)
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--one", choices=DESIGNS, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        print(export_once(arguments.one))
        return
    times: dict[str, list[float]] = {name: [] for name in DESIGNS}
    for name in [*DESIGNS] * arguments.runs:
        times[name].append(
            float(subprocess.check_output([sys.executable, __file__, "--one", name]))
        )
    medians = {name: statistics.median(each) for name, each in times.items()}
    print("| Design | Checked export | Against the first |\n|---|---|---|")
    for name, seconds in medians.items():
        print(f"| {name} | {seconds:.2f} s | {seconds / next(iter(medians.values())):.2f} |")


if __name__ == "__main__":
    main()
