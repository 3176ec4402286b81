"""Takes the manual's picture of the designer page, in Chromium: python docs/screenshot.py"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

PICTURE = Path(__file__).parent / "images" / "designer.png"
SETTLED = "#datasheet:not(.stale) > *"


def take(address: str) -> None:
    flags = ["--disable-gpu", "--enable-unsafe-swiftshader", "--disable-background-networking"]
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1360, "height": 800}, reduced_motion="reduce")
        page.goto(address)
        page.wait_for_selector(SETTLED)
        page.fill("#design-width", "12")
        page.wait_for_selector(SETTLED)
        page.select_option("#picker", "planet_1")
        page.wait_for_timeout(2000)  # until the model is drawn
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    command = [sys.executable, "-m", "epicycle", "design", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            take(re.findall(r"http\S+", server.stdout.readline())[0])
        finally:
            server.terminate()
