"""The Dash application. Callbacks register as their modules are imported, so a process holds one."""

import logging
import threading
from typing import Any

import dash

from compute.analyses import ANALYSES
from compute.messages import InputError
from dashapp import basemap, shell
from dashapp.access.gate import Gate
from dashapp.components.notices import announce
from dashapp.i18n import UNEXPECTED, explanation, language, say
from dashapp.jobs.manager import JobManager
from dashapp.paths import ASSETS
from dashapp.routes import routes
from dashapp.settings import ServerSettings

_log = logging.getLogger("sismoscopio")


class _App(dash.Dash):
    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        page = super().interpolate_index(*arguments, **parts)
        icon = '<link rel="icon" href="/assets/icons/logo.svg">'
        return page.replace("<html>", f'<html lang="{language.get()}">').replace(parts["favicon"], icon)


def create_app(gate: Gate, settings: ServerSettings, first_project: str | None = None) -> dash.Dash:
    """`first_project` opens at `/`; without it, the last one changed does."""
    jobs, ready = JobManager(settings), threading.Event()
    app = _App(
        __name__,
        title="Sismoscopio",
        update_title="",
        assets_folder=str(ASSETS),
        background_callback_manager=jobs,
        suppress_callback_exceptions=True,
        on_error=_explain,
    )
    gate.guard(app)
    app.server.config.update(FIRST_PROJECT=first_project, KERNELS_READY=ready, JOBS=jobs)
    app.server.register_blueprint(routes)
    app.layout = shell.layout
    threading.Thread(target=basemap.load, daemon=True).start()
    threading.Thread(target=_warm_up, args=(jobs, ready), daemon=True).start()
    return app


def _warm_up(jobs: JobManager, ready: threading.Event) -> None:
    """One event is worked on in the server itself, with the kernels that the jobs' process has compiled."""
    jobs.backend.wait_for_kernels()
    ready.set()
    for name in ("locate", "spectra", "mechanisms", "tensor", "hazard", "simulate"):
        ANALYSES[name].warm_up()


def _explain(error: Exception) -> None:
    """No callback fails in silence, and none shows a traceback."""
    if isinstance(error, InputError | OSError):
        message = explanation(error)
    else:
        _log.error("A callback failed", exc_info=error)
        message = UNEXPECTED
    announce(say(message), kind="error")
