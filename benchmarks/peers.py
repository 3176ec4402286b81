"""Times epicycle beside its peers, where they are installed, and prints a Markdown table.

python benchmarks/peers.py [--runs 5] [--py-gearworks PYTHON]

py-gearworks needs another OpenCascade, so it needs the Python of its own environment.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import median

import jobs
from processes import peak_memory, seconds

JOBS = (
    ("CadQuery assembly, spur", "assembly", "spur"),
    ("CadQuery assembly, helical", "assembly", "helical"),
    ("CadQuery assembly, herringbone", "assembly", "herringbone"),
    ("Herringbone to STEP and STL", "export", "herringbone"),
    ("Worm pair to STEP and STL", "export", "worm"),
    ("Spiral bevel pair to STEP and STL", "export", "bevel"),
    ("Whole process to herringbone STL", "stl", "herringbone"),
    ("Whole process, spur, default files", "build", "spur"),
)
LACKING = {("py_gearworks", "worm")}


def timed(python: str, tool: str, job: str, design: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = jobs.command(python, tool, job, design, folder)
        if job in jobs.COLD:
            return seconds(command)
        return float(subprocess.check_output(command).splitlines()[-1])


def sizes(python: str, tool: str, job: str, design: str) -> tuple[float, float]:
    """MB of memory and of STEP."""
    with tempfile.TemporaryDirectory() as folder:
        memory = peak_memory(jobs.command(python, tool, job, design, folder))
        return memory, Path(folder, "assembly.step").stat().st_size / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--py-gearworks", default=sys.executable, metavar="PYTHON")
    options = parser.parse_args()
    wanted = dict.fromkeys(jobs.TOOLS, sys.executable) | {"py_gearworks": options.py_gearworks}
    pythons = {
        tool: python
        for tool, python in wanted.items()
        if not subprocess.run([python, "-c", f"import {tool}"], capture_output=True).returncode
    }

    def row(title: str, values: Mapping[str, float], unit: str) -> None:
        cells = (f"{values[tool]:.3g} {unit}" if tool in values else "" for tool in pythons)
        ours, *peers = values.values()
        lead = f"{min(peers) / ours:.1f}" if peers else ""
        print(f"| {title} | {' | '.join(cells)} | {lead} |", flush=True)

    print(f"| Job | {' | '.join(pythons)} | Best peer / epicycle |\n|{'---|' * (len(pythons) + 2)}")
    for title, job, design in JOBS:
        able = [tool for tool in pythons if (tool, design) not in LACKING]
        # The tools take turns, so that a busy moment of the machine hits them alike.
        rounds = [
            {tool: timed(pythons[tool], tool, job, design) for tool in able}
            for _ in range(options.runs)
        ]
        row(title, {tool: median(each[tool] for each in rounds) for tool in able}, "s")
        if job in ("export", "build"):
            found = {tool: sizes(pythons[tool], tool, job, design) for tool in able}
            row("... peak memory", {tool: found[tool][0] for tool in able}, "MB")
            row("... STEP size", {tool: found[tool][1] for tool in able}, "MB")


if __name__ == "__main__":
    main()
