"""The routes beside Dash's own: the first page, uploads and downloads."""

import io
import os
import shutil
import tempfile
from pathlib import PurePath
from typing import Any
from urllib.parse import urlencode

import flask
from werkzeug.wrappers import Response

from compute import formats
from compute.examples import DEFAULT_EXAMPLE
from compute.formats import project as project_format
from compute.formats.writers import table_content
from compute.messages import InputError
from compute.sequence.tables import Sequence
from dashapp.briefing.pdf import as_pdf
from dashapp.i18n import explanation, say
from dashapp.pages import PAGES
from dashapp.pages.briefing.shown import briefing_of
from dashapp.pages.sensitivity.records import repeatable
from dashapp.scene import Scene
from dashapp.workspace import EXAMPLE_PREFIX, Workspace, parcel, slug
from dashapp.workspace.briefings import Briefings
from dashapp.workspace.runs import open_run
from dashapp.workspace.upload import NO_ROOM

routes = flask.Blueprint("sismoscopio", __name__)


@routes.before_app_request
def name_the_project() -> Response | None:
    """Every page's URL names its project, so that a link to it shows the same thing."""
    page = flask.request.path.strip("/") or next(iter(PAGES))
    query = flask.request.args.to_dict()
    if page not in PAGES or (query.get("project") and flask.request.path == f"/{page}"):
        return None
    if not query.get("project"):
        latest = (project.id for project in Workspace.current().projects())
        first = flask.current_app.config["FIRST_PROJECT"]
        query["project"] = first or next(latest, EXAMPLE_PREFIX + DEFAULT_EXAMPLE)
    return flask.redirect(f"/{page}?{urlencode(query)}")


@routes.get("/_health")
def health() -> tuple[dict[str, Any], int]:
    """For a monitor, which has no password: it names nothing that is stored."""
    config = flask.current_app.config
    try:
        workers, broker = config["JOBS"].backend.capacity() > 0, True
    except ConnectionError:
        workers, broker = False, False
    checks = {
        "workspace": os.access(Workspace.current().folder, os.W_OK),
        "broker": broker,
        "workers": workers,
    }
    status = (
        "failing" if not all(checks.values()) else "ok" if config["KERNELS_READY"].is_set() else "starting"
    )
    return {
        "status": status,
        "failing": [name for name, holds in checks.items() if not holds],
    }, 503 if status == "failing" else 200


@routes.put("/_uploads/<batch>/<int:number>")
def upload(batch: str, number: int) -> Response:
    """Stream a file to disk. It is kept under a number, so its name can reach no other folder."""
    folder = Workspace.current().uploads(batch)
    try:
        folder.mkdir(exist_ok=True)
        with (folder / str(number)).open("wb") as file:
            shutil.copyfileobj(flask.request.stream, file)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
        return Response(status=NO_ROOM)
    return Response(status=204)


@routes.get("/_downloads/<project_id>/<run_id>/<name>")
def download(project_id: str, run_id: str, name: str) -> Response:
    project = Workspace.current().open(project_id)
    run = open_run(project, run_id)
    stem = PurePath(name).stem
    if stem != "events" and stem in run.record["tables"]:
        synthetic = project.sequence.synthetic
        return _sent(table_content(run.table(stem), name, synthetic=synthetic), name, synthetic)
    return _as_file(run.for_export(project, PurePath(name).suffix.lower()), name)


@routes.get("/_exports/<name>")
def export(name: str) -> Response:
    """What the view in the query shows; or the whole project."""
    scene = Scene.of(flask.request.args.to_dict())
    if not name.endswith(project_format.ENDING):
        return _as_file(scene.for_export(), name)
    file = tempfile.TemporaryFile(dir=Workspace.current().folder)  # noqa: SIM115  the response closes it
    parcel.pack(scene.project, file)
    file.seek(0)
    return flask.send_file(file, "application/zip", as_attachment=True, download_name=name)


@routes.get("/_briefings/briefing.<any(pdf, txt):ending>")
def briefing(ending: str) -> Response:
    """The one that the view in the query shows."""
    scene = Scene.of(flask.request.args.to_dict())
    made, pictures, unedited = briefing_of(scene)
    if ending == "txt":
        content = made.as_message().encode()
    else:
        content = (
            as_pdf(made, pictures) if unedited else Briefings(scene.project).pdf(scene.view.text("issued"))
        )
    return _sent(
        content,
        f"{slug(made.title)}-{slug(made.issued[:16].replace(':', ''))}z.{ending}",
        scene.sequence.synthetic,
    )


@routes.get("/_repeat/<project_id>/<name>.sismo")
def repeat(project_id: str, name: str) -> Response:
    """The data for the command that repeats a run or a study."""
    return _as_file(
        repeatable(Workspace.current().open(project_id), name).data(), f"{name}.sismo", is_marked=True
    )


def _as_file(sequence: Sequence, name: str, *, is_marked: bool = False) -> Response:
    return _sent(formats.writer_for(name).content(sequence), name, sequence.synthetic and not is_marked)


def _sent(content: bytes, name: str, synthetic: bool) -> Response:
    # hypoDD's formats have no room for a remark, so the name carries it.
    name = "synthetic-" * synthetic + name
    return flask.send_file(
        io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=name
    )


@routes.errorhandler(InputError)
@routes.errorhandler(OSError)
def refuse(error: InputError | OSError) -> Response:
    return Response(say(explanation(error)), status=400, mimetype="text/plain")
