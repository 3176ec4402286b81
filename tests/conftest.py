import logging
import os

import pytest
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
    "long", settings.get_profile("quick"), max_examples=200, derandomize=False
)
settings.load_profile("quick")
logging.getLogger("epicycle").addHandler(logging.NullHandler())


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
