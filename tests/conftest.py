import gc
import logging
import os
import re
import signal

import pytest
from browsers import BROWSERS, launched
from helpers import EXAMPLES
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "quick",
    max_examples=8 if os.environ.get("CI") else 3,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],  # shrinking would build hundreds more gearboxes,
)
settings.register_profile(
    "long", settings.get_profile("quick"), max_examples=175, derandomize=False
)
settings.load_profile("quick")
logging.getLogger("epicycle").addHandler(logging.NullHandler())
# A shell starts background jobs deaf to Ctrl+C, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


# Workers inherit this. Each has one core, on which more threads would only spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# With a core each, the threads that libraries start do not wait for each other.
if (worker := os.environ.get("PYTEST_XDIST_WORKER")) and hasattr(os, "sched_setaffinity"):
    cores, count = sorted(os.sched_getaffinity(0)), int(os.environ["PYTEST_XDIST_WORKER_COUNT"])
    os.sched_setaffinity(0, cores[int(worker[2:]) % len(cores) :: count])


def pytest_collection_finish():
    """Spares the collector all that was imported, which it would look through again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run the long tests, as CI does")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--thorough") and not os.environ.get("CI"):
        items[:] = [item for item in items if not item.get_closest_marker("thorough")]


@pytest.fixture
def command(capfd):
    """Runs the command line, and returns its status, standard output and standard error."""
    from epicycle.command.main import run

    def call(*arguments):
        status = run(
            [
                str(word)
                for argument in arguments
                for word in (argument.split() if isinstance(argument, str) else [argument])
            ]
        )
        return status, *capfd.readouterr()

    return call


@pytest.fixture
def built(command, tmp_path_factory):
    """Gives the folder of an example, which is analyzed and built once for all workers."""
    from epicycle.files.lock import locked

    own = tmp_path_factory.getbasetemp()
    shared = own.parent if os.environ.get("PYTEST_XDIST_WORKER") else own

    def folder_of(name):
        (folder := shared / "examples" / name).mkdir(parents=True, exist_ok=True)
        with locked(folder):
            if not (folder / "out").exists():
                assert command("analyze", EXAMPLES / f"{name}.toml", "--show-working")[0] == 0
                assert command("build", EXAMPLES / f"{name}.toml", "--out", folder / "out")[0] == 0
        return folder / "out"

    return folder_of


@pytest.fixture(scope="module", params=BROWSERS)
def browser(request, tmp_path_factory):
    with launched(request.param, tmp_path_factory.mktemp("downloads")) as running:
        yield running


@pytest.fixture
def browse(browser):
    """Opens an address. Any console error, or a request for anything outside, fails."""
    faults, contexts = [], []

    def open_page(address, width=1400, height=800, script="", beside=None):
        """In a browser of its own, or in another tab `beside` a page."""
        own = (root := re.split("[?#]", address)[0], f"blob:{root}", "data:")
        if not beside:
            contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        page = (beside.context if beside else contexts[-1]).new_page()
        page.set_default_timeout(120_000)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.add_init_script(script)
        page.goto(address)
        return page

    open_page.faults = faults
    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
