"""Only its user gets in, and the page can name no file."""

import base64
import json
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from dormant.editor.guards import MOST_BYTES
from tests.support.editor import serving

SECRET = "not_for_the_page"


@pytest.fixture
def send(tmp_path):
    """Sends a request to an editor of the test's own. A path from / goes without the key."""
    with serving("example:valves", tmp_path) as (address, workspace):
        url = urlsplit(address)

        def request(path, body=None, headers=None):
            connection = HTTPConnection(url.hostname, url.port, timeout=60)
            if isinstance(body, dict):
                body = json.dumps(body)
            target = path if path.startswith("/") else url.path + path
            connection.request("GET" if body is None else "POST", target, body, headers or {})
            response = connection.getresponse()
            request.headers, text = response.headers, response.read().decode()
            connection.close()
            return response.status, text

        request.url, request.workspace = url, workspace
        yield request


def change(send, name, **given):
    status, text = send(f"ask/{name}", {"revision": send.workspace.revision, **given})
    return json.loads(text) if status == 200 else status


def test_every_request_needs_the_key(send):
    assert send.url.hostname == "127.0.0.1"
    assert send("")[0] == send("main.js")[0] == send("ask/state", {})[0] == 200
    assert "default-src 'self'" in send.headers["Content-Security-Policy"]
    near = send.url.path[:-2]
    for path in ("/", "/main.js", "/drawing/view.js", "/download/yaml", f"{near}/", f"{near}x/"):
        status, text = send(path)
        assert status == 403 and near[1:] not in text
    assert send("/ask/state", {})[0] == 403


def test_a_foreign_host_or_origin_is_refused(send):
    own = send.url.netloc
    assert send("ask/state", {}, {"Origin": f"http://{own}"})[0] == 200
    for host in ("example.invalid", f"example.invalid:{send.url.port}", "127.0.0.1"):
        assert send("", None, {"Host": host})[0] == 403
    for origin in ("null", "http://example.invalid", "http://127.0.0.1", f"http://{own}.invalid"):
        assert send("ask/state", {}, {"Origin": origin})[0] == 403


def test_a_request_has_a_size_limit(send):
    assert send("ask/edit", "", {"Content-Length": str(MOST_BYTES + 1)})[0] == 413
    assert send("ask/edit", "0\r\n\r\n", {"Transfer-Encoding": "chunked"})[0] == 411


def test_a_malformed_request_changes_nothing(send):
    for body in ("", "[]", "[" * 100_000, '{"revision": 0, "steps": 5, "label": ""}'):
        assert send("ask/edit", body)[0] == 400
    for value in (5, "\ud800", {"pairs": 1}):
        step = {"action": "set_value", "path": ["name"], "value": value}
        assert change(send, "edit", steps=[step], label="") == 400
    assert send("ask/close", {})[0] == send("../server.py")[0] == 404
    assert send.workspace.revision == 0


def test_a_change_to_an_older_revision_is_refused(send):
    step = {"action": "set_value", "path": ["name"], "value": "mine"}
    assert "error" not in change(send, "edit", steps=[step], label="")
    assert "another tab" in send("ask/undo", {"revision": 0})[1]
    assert send.workspace.draft["name"] == "mine"


def test_the_page_cannot_name_a_file(send, tmp_path):
    (parts := tmp_path / "parts.csv").write_text(f"name,probability\n{SECRET},0.1\n")
    (tree := tmp_path / "tree.xml").write_text(
        f'<opsa-mef><define-gate name="{SECRET}"/></opsa-mef>'
    )
    before = sorted(tmp_path.iterdir())

    def upload(name, text):
        return change(send, "upload", files=[[name, base64.b64encode(text.encode()).decode()]])

    replies = [
        upload("a.yaml", f"service_life: 1 y\ncomponents: {parts}"),
        upload("a.json", json.dumps({"service_life": "1 y", "Components": str(parts)})),
        upload("a.yaml", f"service_life: 1 y\n<<: {{components: {parts}}}"),
        upload("a.xml", f'<opsa-mef><include file="{tree}"/></opsa-mef>'),
        change(send, "open", example=str(tree)),
    ]
    for key in ("components", "Components"):
        step = {"action": "set_value", "path": [key], "value": str(parts)}
        replies.append(change(send, "edit", steps=[step], label=""))
    assert all("error" in reply and SECRET not in str(reply) for reply in replies)
    assert change(send, "save", path=str(tmp_path / "other.yaml")) == 400
    assert "error" not in upload(str(tmp_path / "other.yaml"), "service_life: 1 y")
    assert sorted(tmp_path.iterdir()) == before


def test_the_command_refuses_a_bad_file_and_a_port_in_use(cli, send, tmp_path):
    (path := tmp_path / "bad.yaml").write_text("a: [")
    for args, cure in (([path], "not valid YAML"), (["--port", send.url.port], "Choose another")):
        result = cli("edit", "--no-browser", *args)
        assert result.exit_code == 2 and cure in result.stderr
