"""How soon the designer page follows a change, in Chromium: python benchmarks/designer.py"""

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping
from statistics import median, quantiles
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright

PAUSE = 500
"""Milliseconds between one verdict and the next change."""
SET = {"kind": "planetary", "sun": 18, "planet": 18}
REDUCER = SET | {"sun": 12, "print": "fdm", "hardware": "true"}
JOBS: dict[str, tuple[Mapping[str, object], str, Iterable[object]]] = {
    "Planetary set, sun from 12 to 31": (SET, "sun", range(12, 32)),
    "... helical, helix from 11° to 30°": (SET, "helix", range(11, 31)),
    "NEMA 17 gearbox, sun from 11 to 30": (REDUCER, "sun", range(11, 31)),
    "... its gears alone": (REDUCER | {"hardware": ""}, "sun", range(11, 31)),
    "The gearbox with its sun of 12, planet from 14 to 33": (REDUCER, "planet", range(14, 34)),
    "Pair, pinion from 11 to 30": (
        {"kind": "pair", "teeth": "18, 36"},
        "teeth",
        [f"{teeth}, 36" for teeth in range(11, 31)],
    ),
    "Cycloidal drive, lobes from 11 to 30": (
        {"kind": "cycloidal", "planet": 9},
        "planet",
        range(11, 31),
    ),
    "Worm, wheel from 31 to 50": (
        {"kind": "worm", "teeth": "1, 30"},
        "teeth",
        [f"1, {teeth}" for teeth in range(31, 51)],
    ),
}

# Milliseconds from the keystroke until the picture, and then the datasheet, are no longer stale.
CHANGE = """async ([name, text]) => {
  const field = document.getElementById(`design-${name}`), start = performance.now();
  const fresh = (id) => new Promise((done) => {
    const element = document.getElementById(id);
    const look = () => element.classList.contains("stale") || done(performance.now() - start);
    new MutationObserver(look).observe(element, { attributes: true });
  });
  field.value = text;
  field.dispatchEvent(new Event("input"));
  const measured = fresh("datasheet");
  await fresh("plans");
  await new Promise(requestAnimationFrame);
  return [performance.now() - start, await measured];
}"""


def main() -> None:
    command = [sys.executable, "-m", "epicycle", "design", "--no-browser", "--port", "0"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        address = re.findall(r"http\S+", server.stdout.readline())[0]
        print(f"The server is ready after {time.perf_counter() - start:.1f} s.\n")
        print("| Change | First answer | 9 in 10 | Verdict and datasheet |\n|---|---|---|---|")
        try:
            measure(address)
        finally:
            server.terminate()


def measure(address: str) -> None:
    flags = [
        "--disable-gpu",
        "--enable-unsafe-swiftshader",
        "--disable-background-networking",
    ]
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        for title, (keys, name, values) in JOBS.items():
            page = browser.new_page(viewport={"width": 1440, "height": 860})
            page.goto(f"{address}#{urlencode(keys)}")
            page.wait_for_selector("#datasheet:not(.stale) > *")
            times = []
            for value in values:
                page.wait_for_timeout(PAUSE)
                times.append(page.evaluate(CHANGE, [name, str(value)]))
            quick, slow = zip(*times, strict=True)
            first, most = median(quick), quantiles(quick, n=10)[-1]
            print(f"| {title} | {first:.0f} ms | {most:.0f} ms | {median(slow) / 1000:.1f} s |")
            page.close()


if __name__ == "__main__":
    main()
