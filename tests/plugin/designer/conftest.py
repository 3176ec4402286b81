from urllib.parse import urlencode

import pytest
from helpers import designer
from on_the_page import SET, verdict


@pytest.fixture(scope="module")
def address():
    with designer() as server:
        yield server.address


@pytest.fixture
def opened(address, browse):
    def open_design(keys=SET, **more):
        page = browse(f"{address}#{urlencode(keys)}", **more)
        verdict(page)
        return page

    return open_design
