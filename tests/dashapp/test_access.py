"""The gate, against every route and every callback that the application has."""

import io
import json
import re
from contextvars import copy_context

import pytest

from compute.messages import InputError
from dashapp import app as application
from dashapp.access import passwords
from dashapp.access.gate import CALLBACKS, Gate
from dashapp.cli import main
from dashapp.pages import PAGES
from dashapp.settings import ServerSettings
from dashapp.workspace import VARIABLE, Workspace
from tools.client import call_of

EDITOR, READER, PROJECT = "the editor's words", "the reader's words", "example-oceanside"
# What sets off each callback that a reader may call, beside the buttons that save a copy.
READING = {
    *(
        "view",
        "page-key",
        "shown-in-bar",
        "kernel-clock",
        "window",
        "event-table",
        "job-history",
        "fit-section",
        "plot-click",
    ),
    *(
        "sequences-table",
        "study-table",
        "study-analysis",
        "study-factors",
        "as-of",
        "start-forward",
        "measured-medium",
    ),
}


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(VARIABLE, str(tmp_path_factory.mktemp("shared")))
        patch.setenv(passwords.VARIABLES["reader"], READER)
        patch.setattr(application, "_warm_up", lambda *_: None)
        passwords.keep(Workspace.current(), "editor", EDITOR)
        Workspace.current().open(PROJECT)
        settings = ServerSettings(names="sismos.example")
        yield application.create_app(Gate(Workspace.current(), settings, is_shared=True), settings).server


class Visitor:
    """Each request has a context of its own, as under the real server."""

    def __init__(self, app, password=None, address="10.0.0.1"):
        self.client, self.address = app.test_client(), address
        if password:
            assert self.log_in(password).status_code == 303

    def ask(self, method, path, **more):
        return copy_context().run(
            self.client.open, path, method=method, environ_base={"REMOTE_ADDR": self.address}, **more
        )

    def log_in(self, password, onward="/"):
        return self.ask("POST", "/_login", data={"password": password, "next": onward})

    def call(self, callback, values):
        return self.ask("POST", CALLBACKS, json=call_of(callback, values))


@pytest.fixture(scope="module")
def callbacks(app):
    listed = Visitor(app, EDITOR).ask("GET", "/_dash-dependencies").json
    return [each for each in listed if not each["clientside_function"]]


def requests_of(app):
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<[^>]*>", "1", rule.rule.replace("<any(pdf, txt):ending>", "pdf"))
        yield from ((method, path) for method in rule.methods)


def trigger_of(callback):
    name = callback["inputs"][0]["id"]
    parts = json.loads(name) if name.startswith("{") else {}
    return parts.get("action") or parts.get("part") or name


def stored():
    return {path: path.read_bytes() for path in Workspace.current().folder.rglob("*") if path.is_file()}


def test_without_the_password_every_route_and_callback_is_refused(app, callbacks):
    stranger = Visitor(app)
    assert len(callbacks) > 90
    assert {stranger.call(each, {}).status_code for each in callbacks} == {401}
    answers = {
        (method, path): stranger.ask(method, path) for method, path in requests_of(app) if path != "/_login"
    }
    assert len(answers) > 40
    assert {path for (_method, path), reply in answers.items() if reply.status_code != 401} == {"/_health"}
    assert answers["GET", "/_health"].json == {"status": "starting", "failing": []}


def test_a_reader_is_refused_every_change(app, callbacks):
    reader, before = Visitor(app, READER), stored()
    changing = [
        each
        for each in callbacks
        if trigger_of(each) not in READING and not trigger_of(each).startswith("save-")
    ]
    assert len(changing) > 60
    replies = {
        trigger_of(each): reader.call(each, {each["inputs"][0]["id"]: 1}).status_code for each in changing
    }
    assert {name: status for name, status in replies.items() if status != 403} == {}
    others = [
        (method, path)
        for method, path in requests_of(app)
        if method not in ("GET", "HEAD") and path not in ("/_login", "/_logout", "/_health")
    ]
    assert {reader.ask(*each).status_code for each in others} == {403}
    (clicks,) = (each for each in callbacks if trigger_of(each) == "plot-click")
    pick = {
        "plane": "records",
        "x": 1,
        "y": 0,
        "stations": ["A"],
        "zeros_s": [0],
        "origin": "2020-01-01",
        "event": "1",
    }
    body = call_of(clicks, {"plot-click": pick, "view": {"project": PROJECT}})
    body["state"][1] = [{"id": {"click-tool": "records"}, "property": "value", "value": "P"}]
    assert "read-only" in reader.ask("POST", CALLBACKS, json=body).text
    assert stored() == before


def test_a_reader_sees_every_page_and_saves_copies_and_that_changes_nothing(app, callbacks):
    reader, before = Visitor(app, READER), stored()
    for page in PAGES:
        for callback in (each for each in callbacks if trigger_of(each) in ("view", "page-key")):
            reply = reader.call(callback, {"page-key": 1, "view": {"project": PROJECT, "page": page}})
            assert reply.status_code in (200, 204)
            assert "sideUpdate" not in reply.text
    assert reader.ask("GET", f"/_briefings/briefing.pdf?project={PROJECT}").data.startswith(b"%PDF")
    assert stored() == before
    reader.ask("POST", "/_logout")
    assert reader.ask("GET", "/_dash-layout").status_code == 401


@pytest.mark.parametrize(
    ("method", "path", "headers", "status"),
    [
        ("GET", "/_dash-layout", {"Host": "attacker.example"}, 400),
        ("POST", "/_login", {"Origin": "http://attacker.example"}, 403),
        ("POST", CALLBACKS, {"Origin": "null"}, 403),
        ("PUT", f"/_uploads/{'0' * 32}/0", {"Origin": "http://localhost:9999"}, 403),
        (
            "GET",
            f"/_exports/a.csv?project={PROJECT}",
            {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"},
            403,
        ),
        (
            "GET",
            f"/data?project={PROJECT}",
            {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
            403,
        ),
        (
            "GET",
            f"/data?project={PROJECT}",
            {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"},
            200,
        ),
        ("GET", "/_health", {"Host": "sismos.example:8050"}, 200),
        ("GET", "/_exports/a.csv?project=../.server", {}, 400),
        ("GET", "/_repeat/.server/secret.sismo", {}, 400),
        ("GET", f"/_briefings/briefing.pdf?project={PROJECT}&issued=../..", {}, 400),
    ],
)
def test_other_sites_names_and_paths(app, method, path, headers, status):
    reply = Visitor(app, EDITOR).ask(method, path, headers=headers)
    assert reply.status_code == status
    assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]


def test_guessing_is_limited_and_a_login_leads_nowhere_else(app):
    guesser = Visitor(app, address="10.0.0.9")
    tries = [*["wrong"] * (passwords.TRIES - 1), READER, "wrong", EDITOR]
    assert [guesser.log_in(each).status_code for each in tries] == [401] * (passwords.TRIES - 1) + [
        303,
        401,
        429,
    ]
    onward = [
        Visitor(app).log_in(EDITOR, each).location
        for each in ("//attacker.example", "/\\attacker.example", "/data?project=a")
    ]
    assert onward == ["/", "/", "/data?project=a"]
    assert not any(text.encode() in content for content in stored().values() for text in (EDITOR, READER))


def test_loopback_needs_no_password_but_answers_only_to_its_own_names(workspace):
    gate = Gate(workspace, ServerSettings(), is_shared=False)
    hosts = ["localhost:8050", "127.0.0.1", "[::1]:8050", "192.168.1.4", "localhost.attacker.example"]
    assert list(map(gate.is_our_name, hosts)) == [True, True, True, False, False]


@pytest.mark.parametrize(
    "options", [["--host", "0.0.0.0"], ["--names", "sismos.example"], ["--proxy", "127.0.0.1"]]
)
def test_a_shared_server_does_not_start_without_a_password(workspace, capsys, options):
    assert main(["serve", "--no-browser", *options]) == 2
    assert "needs a password" in capsys.readouterr().err


def test_a_new_password_ends_the_visits_of_the_old(workspace, monkeypatch):
    marks = []
    for text in (EDITOR, "short", READER):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{text}\n"))
        assert main(["password"]) == 2 * (text == "short")
        marks.append(Gate(workspace, ServerSettings(), is_shared=True).passwords.marks["editor"])
    assert marks[0] == marks[1] != marks[2]
    with pytest.raises(InputError, match="different passwords"):
        passwords.keep(workspace, "reader", READER)


def test_one_person_cannot_undo_what_another_did_meanwhile(workspace):
    mine = workspace.open(PROJECT).revised("model", lambda sequence: sequence)
    theirs = workspace.open(PROJECT).revised("settings", lambda sequence: sequence)
    with pytest.raises(InputError, match="has changed since"):
        mine.undone(mine.last_change)
    assert theirs.undone(theirs.last_change).last_change == mine.last_change
