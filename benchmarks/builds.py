"""Whole builds from a cold start, and how an export grows: python benchmarks/builds.py"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from importlib.resources import files
from statistics import median

import jobs
from peers import timed
from processes import peak_memory, seconds

SET = "--sun 20 --planet 22 --planets 3 --module 1 --width 10"
JOB = "--motor nema17 --motor-torque 0.4 --torque 5 --print fdm"
STEP = "--kind gear --formats step --teeth"
FORMS = {
    "Herringbone set, 18/18/54": "--sun 18 --planet 18 --width 10 --helix 30 --herringbone",
    "Worm, 2/30": "--kind worm --teeth 2 30",
    "Cycloidal, 19 lobes, two discs": "--kind cycloidal --planet 19 --discs 2",
    "... with rollers": "--kind cycloidal --planet 19 --discs 2 --rollers",
    "Spiral bevel, 20/40": "--kind bevel_pair --teeth 20 40 --spiral-angle 35",
    "Zerol bevel, 20/40": "--kind bevel_pair --teeth 20 40 --spiral-angle 0",
    "Crossed helical, 20/40": "--kind crossed --teeth 20 40",
}
GROWN = {
    "Herringbone set, 18/18/54": "herringbone",
    "... ten times the teeth": "teeth",
    "... ten times the width": "width",
    "... ten stages": "stages",
}


def table(
    commands: Mapping[str, list[str]], timers: Mapping[str, Callable[[], float]], runs: int
) -> None:
    """The jobs take turns, so that a busy moment of the machine hits them alike."""
    rounds = [{title: timer() for title, timer in timers.items()} for _ in range(runs)]
    first = next(iter(timers))
    print("| Job | Time | Against the first | Peak memory |\n|---|---|---|---|")
    for title, command in commands.items():
        time = median(each[title] for each in rounds)
        ratio = median(each[title] / each[first] for each in rounds)
        print(f"| {title} | {time:.2f} s | {ratio:.2f} | {peak_memory(command):.0f} MB |")
    print(flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7)
    runs, python = parser.parse_args().runs, sys.executable
    reducer = str(files("epicycle.examples") / "nema17_5to1.toml")
    with tempfile.TemporaryDirectory() as folder:
        command = [python, "-m", "epicycle"]
        build = [*command, "build", "--out", folder]
        cold = {
            '`python -c "import cadquery"`': [python, "-c", "import cadquery"],
            "`epicycle build` of a simple set, 20/22/64": [*build, *SET.split()],
            "... of the NEMA 17 gearbox": [*build, reducer],
            "`epicycle check` of that gearbox": [*command, "check", reducer],
            "`epicycle search` for three printed gearboxes": [*command, "search", *JOB.split()],
        }
        cold |= {
            f"STEP of a gear of {teeth} teeth": [*build, *STEP.split(), str(teeth)]
            for teeth in (500, 1000, 2000)
        }
        forms = {title: [*build, *flags.split()] for title, flags in FORMS.items()}
        for whole in (cold, forms):
            table(whole, {title: partial(seconds, each) for title, each in whole.items()}, runs)
        exports = {title: (python, "epicycle", "export", GROWN[title]) for title in GROWN}
        commands = {title: jobs.command(*job, folder) for title, job in exports.items()}
        table(commands, {title: partial(timed, *job) for title, job in exports.items()}, runs)


if __name__ == "__main__":
    main()
