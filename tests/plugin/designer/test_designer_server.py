"""The designer's server, as the command starts it: whom it answers, and what it touches."""

import http.client
import io
import json
import os
import re
import signal
import socket
import sys
import time
import zipfile
from base64 import b64decode
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from helpers import designer

import epicycle as ep
from epicycle.designer.uploads import MOST_FILES, MOST_UPLOADED

SET = {"kind": "planetary", "sun": "18", "planet": "18", "width": "3"}
thorough = pytest.mark.thorough


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("scratch")
    with designer(TMPDIR=str(scratch)) as running:
        running.scratch = scratch
        yield running


def sent(server, route, body=b"{}", method="POST", **headers):
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc, timeout=300)
    connection.request(
        method, route, body, {key.replace("_", "-"): headers[key] for key in headers}
    )
    return connection


def response(*arguments, **more):
    with closing(sent(*arguments, **more)) as connection:
        answer = connection.getresponse()
        answer.text = answer.read().decode()
    return answer


def asked(server, route, body=None, **more):
    """Its messages, the later over the earlier."""
    answer = response(server, route, json.dumps(body) if isinstance(body, dict) else body, **more)
    assert answer.status == 200
    return {k: v for line in answer.text.splitlines() for k, v in json.loads(line).items()}


def uploaded(server, *files, route="/inspect"):
    head = '--edge\r\nContent-Disposition: form-data; name="file"; filename="{}"\r\n\r\n'
    body = b"".join(head.format(name).encode() + data + b"\r\n" for name, data in files)
    kind = "multipart/form-data; boundary=edge"
    return asked(server, route, body + b"--edge--\r\n", Content_Type=kind)


def eventually(holds):
    for _ in range(600):
        if holds():
            return True
        time.sleep(0.1)
    return False


@thorough
def test_it_listens_on_loopback_alone(server):
    port = urlsplit(server.address).port
    assert urlsplit(server.address).hostname == "127.0.0.1"
    if sys.platform == "linux":
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        listening = [row[1] for row in rows if row[1].endswith(f":{port:04X}") and row[3] == "0A"]
        assert listening == [f"0100007F:{port:04X}"]


@thorough
@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:{port}", "Origin": "http://localhost:{port}"}, 200),
        ({"Origin": "http://127.0.0.1:{port}"}, 200),
        ({"Host": "gears.example:{port}"}, 403),
        ({"Host": "gears.example:{port}", "Origin": "http://gears.example:{port}"}, 403),
        ({"Host": "127.0.0.1.example:{port}"}, 403),
        ({"Host": "127.0.0.1:1"}, 403),
        ({"Origin": "http://gears.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_it_answers_only_its_own_host_and_origin(server, headers, status):
    headers = {
        key: text.format(port=urlsplit(server.address).port) for key, text in headers.items()
    }
    for method, route in (("GET", "/"), ("GET", "/assets/main.js"), ("POST", "/glance")):
        assert response(server, route, method=method, **headers).status == status


@thorough
def test_the_page_may_load_nothing_from_elsewhere_and_be_framed_nowhere(server):
    policy = response(server, "/", method="GET").headers["Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        policy.split("; ")
    )


@thorough
@pytest.mark.parametrize(
    "route",
    ["/assets/../routes.py", "/assets/..%2Froutes.py", "/assets/page.html", "/pyproject.toml"],
)
def test_it_serves_only_its_own_assets(server, route):
    assert response(server, route, method="GET").status == 404


@thorough
def test_without_a_file_there_is_nothing_to_read_or_save(server, tmp_path):
    body = json.dumps({"texts": SET, "path": str(tmp_path / "a.toml")})
    assert [response(server, route, body).status for route in ("/save", "/follow")] == [404, 404]


@thorough
@pytest.mark.skipif(sys.platform != "linux", reason="its browser is a shell script")
def test_the_file_is_only_for_a_browser_that_was_given_the_secret(tmp_path):
    (path := tmp_path / "private.toml").write_text(text := "sun = 18\nplanet = 18\n")
    (browser := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    browser.chmod(0o755)
    with designer(path, BROWSER=str(browser), HOME=str(tmp_path)) as own:
        secret = urlsplit(own.address).query.removeprefix("secret=")
        stamp = asked(own, "/follow", {}, X_Secret=secret)["stamp"]
        body = json.dumps({"texts": SET, "stamp": stamp})
        for headers in ({}, {"X_Secret": ""}, {"X_Secret": secret[:-1]}, {"X_Secret": "é"}):
            for route in ("/follow", "/save"):
                assert response(own, route, body, **headers).status == 403
        page = response(own, "/", method="GET").text
        assert (secret in page, "private.toml" in page, path.read_text()) == (False, False, text)

        # Other users can see a browser's arguments.
        assert eventually(lambda: any(each.read_text() for each in tmp_path.glob("opened")))
        (start,) = tmp_path.glob("epicycle-*.html")
        assert (tmp_path / "opened").read_text() == f"{start.as_uri()}\n"
        assert (own.address in start.read_text(), start.stat().st_mode & 0o077) == (True, 0)
    assert not start.exists()


@thorough
@pytest.mark.parametrize(
    "body",
    [
        "",
        "[]",
        '{"texts": []}',
        '{"texts": {"sun": 1}}',
        '{"names": [1]}',
        '{"parts": [{"name": "arm"}]}',
        '{"kept": {"texts": {"sun": 1}}}',
        '{"texts": {"name": "\\ud800"}}',
    ],
)
def test_a_request_of_the_wrong_shape_is_refused(server, body):
    assert response(server, "/glance", body).status == 400


@thorough
def test_uploads_and_requests_are_limited(server):
    assert response(server, "/glance", b" " * 5_000_000).status == 413
    assert "2,000,000 bytes" in asked(server, "/open?name=a.toml", b"#" * 2_000_001)["error"]
    assert "200 MB" in uploaded(server, ("a.stl", bytes(MOST_UPLOADED + 1)))["error"]
    assert "200 files" in uploaded(server, *[("a.stl", b"x")] * (MOST_FILES + 1))["error"]
    assert "only STL" in uploaded(server, ("a.exe", b"x"))["error"]
    assert eventually(lambda: not list(server.scratch.glob("epicycle-*")))


@thorough
def test_an_upload_is_read_whatever_path_it_names(server, tmp_path):
    (path,) = ep.export(ep.gear(teeth=23, width=3), tmp_path / "out", "stl")
    heard = uploaded(server, (f"{tmp_path}/../<b>mine.STL", path.read_bytes()))
    assert heard["designs"][0]["teeth"] == "23"
    assert "<b>mine" not in heard["html"]
    assert sorted(each.name for each in tmp_path.iterdir()) == ["out"]
    assert uploaded(server, (str(path), b""))["error"] == "gear.stl: it is empty."


@thorough
def test_a_step_file_cannot_name_another_to_read(server, tmp_path):
    from cadquery.occ_impl.assembly import toCAF
    from OCP.IFSelect import IFSelect_ReturnStatus
    from OCP.STEPCAFControl import STEPCAFControl_Writer
    from OCP.STEPControl import STEPControl_AsIs

    _, document = toCAF(ep.assembly(ep.pair(teeth=[18, 23], width=3)), True)
    writer, path = STEPCAFControl_Writer(), tmp_path / "whole.step"
    assert writer.Transfer(document, STEPControl_AsIs, "part_")  # a file for each part
    assert writer.Write(str(path)) == IFSelect_ReturnStatus.IFSelect_RetDone
    text = path.read_text().replace("'part_", f"'{tmp_path}/part_")
    (moved := tmp_path / "elsewhere" / "whole.step").parent.mkdir()
    moved.write_text(text)
    assert len(ep.inspect(moved).gears) == 2
    assert "refers to other files" in uploaded(server, ("whole.step", text.encode()))["error"]
    heard = uploaded(server, ("whole.step", text.encode()), route="/part")
    assert ("whole.step: it refers to other files" in heard["error"], "token" in heard) == (
        True,
        False,
    )


@thorough
def test_a_part_is_named_by_its_token_and_never_by_a_path(server, tmp_path):
    (path,) = ep.export(ep.gear(teeth=23, width=3), tmp_path, "stl")
    part = {"name": "arm", "token": str(path), "shaft": "frame", "material": ""}
    assert "drop it again" in asked(server, "/measure", {"texts": SET, "parts": [part]})["error"]


@thorough
def test_a_refused_design_gives_no_files_and_formats_can_be_chosen(server):
    crowded = SET | {"planets": "7"}
    assert "No parts were written" in asked(server, "/export", {"texts": crowded})["error"]
    heard = asked(server, "/export", {"texts": SET | {"name": "../a b"}, "names": ["toml", "glb"]})
    names = zipfile.ZipFile(io.BytesIO(b64decode(heard["data"]))).namelist()
    assert re.fullmatch(r"a_b_[0-9a-f]{6}\.zip", heard["name"])
    assert names == ["assembly.glb", "resolved.toml"]


def family(process):
    """Those that it started, and theirs."""
    tasks = Path(f"/proc/{process}/task")
    children = [int(each) for task in tasks.glob("*/children") for each in task.read_text().split()]
    return {*children, *(other for child in children for other in family(child))}


def is_running(process):
    with suppress(OSError):
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@thorough
@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_work_that_nobody_waits_for_is_ended_and_holds_up_no_glance(server):
    heavy = {"kind": "planetary", "sun": "300", "planet": "300", "helix": "30", "width": "40"}
    before = family(server.pid)
    with (
        closing(sent(server, "/measure", json.dumps({"texts": heavy}))) as slow,
        slow.getresponse(),
    ):
        assert asked(server, "/glance", {"texts": SET})["states"][0]["ratio"] == "4 : 1"
    assert eventually(lambda: before - family(server.pid))
    assert asked(server, "/measure", {"texts": SET})["verdict"]["mood"] == "passed"


@thorough
@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
@pytest.mark.parametrize(("number", "status"), [("SIGINT", 0), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_it_ends_and_leaves_no_process(number, status):
    with designer() as own:
        assert asked(own, "/glance", {"texts": SET})["name"] == "planetary"
        others = family(own.pid)
        own.send_signal(getattr(signal, number))
        assert (own.wait(60), len(others) >= 2) == (status, True)
    assert eventually(lambda: not any(map(is_running, others)))


@thorough
@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_workers_also_start_without_forking_and_one_that_dies_is_told_of_and_replaced():
    script = "import epicycle.designer.worker as w; w._FORKS = False; "
    script += "from epicycle.__main__ import main; main()"
    heavy = SET | {"sun": "300", "planet": "300", "helix": "30", "width": "40"}
    with designer(start=("-c", script)) as own:
        assert asked(own, "/glance", {"texts": SET})["name"] == "planetary"
        with closing(sent(own, "/measure", json.dumps({"texts": heavy}))) as connection:
            answer = connection.getresponse()
            assert "solids" in json.loads(answer.readline())
            for process in family(own.pid):
                if b"spawn_main" in Path(f"/proc/{process}/cmdline").read_bytes():
                    os.kill(process, signal.SIGKILL)
            assert "ended early" in json.loads(answer.readlines()[-1])["error"]
        assert asked(own, "/measure", {"texts": SET})["verdict"]["mood"] == "passed"
        assert asked(own, "/glance", {"texts": SET})["name"] == "planetary"


@thorough
@pytest.mark.skipif(sys.platform == "win32", reason="its browser is a shell script")
def test_it_opens_the_browser_on_its_page(tmp_path):
    (browser := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    browser.chmod(0o755)
    with designer(BROWSER=str(browser)) as own:
        assert eventually(
            lambda: [each.read_text() for each in tmp_path.glob("opened")] == [f"{own.address}\n"]
        )


def test_a_port_that_is_taken_and_a_file_that_is_none_are_bad_input(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, said = command("design --no-browser --port", taken.getsockname()[1])
    assert (status, "cannot listen on" in said) == (2, True)
    (tmp_path / "a.toml").write_text("sun = \n")
    (tmp_path / "a.stl").write_bytes(b"\xff" * 90)
    for name, cause in (("a.toml", "line 1"), ("b.toml", "cannot read"), ("a.stl", "drop it")):
        status, _, said = command("design --no-browser", tmp_path / name)
        assert (status, cause in said) == (2, True)
