"""The routes beside Dash's own: the first page, uploads and downloads."""

import shutil
from pathlib import PurePath
from urllib.parse import urlencode

import flask
from werkzeug.wrappers import Response

from compute import formats
from compute.examples import DEFAULT_EXAMPLE
from compute.messages import InputError
from dashapp.i18n import first_known, language, say
from dashapp.pages import PAGES
from dashapp.workspace import EXAMPLE_PREFIX, Workspace
from dashapp.workspace.runs import open_run

LARGEST_UPLOAD_BYTES = 2**30
routes = flask.Blueprint("sismoscopio", __name__)


@routes.before_app_request
def choose_language() -> None:
    request = flask.request
    language.set(first_known([request.cookies.get("language"), *request.accept_languages.values()]))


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


@routes.put("/_uploads/<batch>/<int:number>")
def upload(batch: str, number: int) -> Response:
    """Stream a file to disk. It is kept under a number, so its name can reach no other folder."""
    folder = Workspace.current().uploads(batch)
    folder.mkdir(exist_ok=True)
    with (folder / str(number)).open("wb") as file:
        shutil.copyfileobj(flask.request.stream, file)
    return Response(status=204)


@routes.get("/_downloads/<project_id>/<run_id>/<name>")
def download(project_id: str, run_id: str, name: str) -> Response:
    project = Workspace.current().open(project_id)
    run, write = open_run(project, run_id), formats.writer_for(name)
    sequence = project.sequence_with(run.record["inputs"])
    text = write(run.analysis.for_export(sequence, run.parameters, run.result, PurePath(name).suffix.lower()))
    response = Response(text, mimetype="text/plain")
    # hypoDD's formats have no room for a remark, so the name carries it.
    response.headers.set(
        "Content-Disposition", "attachment", filename="synthetic-" * sequence.synthetic + name
    )
    return response


@routes.errorhandler(InputError)
def refuse(error: InputError) -> Response:
    return Response(say(error.message), status=400, mimetype="text/plain")


@routes.after_app_request
def keep_text_as_text(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
