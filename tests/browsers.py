"""The system's own Chromium and Firefox, driven by Playwright."""

import os
import shutil
import subprocess
import zipfile
from contextlib import contextmanager

from helpers import need

BROWSERS = "chromium", "firefox"
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
]


@contextmanager
def screen():
    """Gives a virtual display. Firefox has no WebGL without one."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1600x1200x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@contextmanager
def launched(name, downloads):
    firefox = shutil.which("firefox-esr") or "firefox"
    need("playwright", *(["chromium"] if name == "chromium" else [firefox, "Xvfb"]))
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        if name == "chromium":
            path = shutil.which("chromium")
            with driver.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS) as browser:
                yield browser
            return
        with (
            screen() as display,
            driver.firefox.launch(
                channel="moz-firefox",
                executable_path=shutil.which(firefox),
                headless=False,
                downloads_path=downloads,
                env=os.environ | {"DISPLAY": display},
                firefox_user_prefs={"webgl.force-enabled": True},
            ) as browser,
        ):
            browser.downloads = downloads
            yield browser


def downloaded(page, start):
    """Calls `start`, and gives the name and the content of the zip that then arrives."""
    if not (folder := getattr(page.context.browser, "downloads", None)):
        with page.expect_download() as download:
            start()
        return download.value.suggested_filename, zipfile.ZipFile(download.value.path())
    # Playwright hears nothing of Firefox's downloads, so they are looked for where they land.
    before = set(folder.iterdir())
    start()
    for _ in range(1200):
        page.wait_for_timeout(100)
        for path in set(folder.glob("*.zip")) - before:
            if zipfile.is_zipfile(path):
                return path.name, zipfile.ZipFile(path)
    raise TimeoutError("nothing was downloaded")
