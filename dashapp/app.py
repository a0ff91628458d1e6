"""The Dash application. Callbacks register as their modules are imported, so a process holds one."""

import logging
import secrets
import threading
from typing import Any

import dash

from compute.analyses import ANALYSES
from compute.messages import InputError, Message
from dashapp import basemap, shell
from dashapp.components.notices import announce, explanation
from dashapp.i18n import language, say
from dashapp.jobs import JobManager
from dashapp.paths import ASSETS
from dashapp.routes import routes

_log = logging.getLogger("sismoscopio")


class _App(dash.Dash):
    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        page = super().interpolate_index(*arguments, **parts)
        icon = '<link rel="icon" href="/assets/icons/logo.svg">'
        return page.replace("<html>", f'<html lang="{language.get()}">').replace(parts["favicon"], icon)


def create_app(first_project: str | None = None) -> dash.Dash:
    """`first_project` opens at `/`; without it, the last one changed does."""
    jobs = JobManager()
    app = _App(
        __name__,
        title="Sismoscopio",
        update_title="",
        assets_folder=str(ASSETS),
        background_callback_manager=jobs,
        suppress_callback_exceptions=True,
        on_error=_explain,
    )
    app.server.secret_key = secrets.token_bytes(32)
    app.server.config.update(FIRST_PROJECT=first_project, KERNELS_READY=jobs.ready)
    app.server.register_blueprint(routes)
    app.layout = shell.layout
    jobs.warm_up()
    threading.Thread(target=_warm_up, args=(jobs.ready,), daemon=True).start()
    return app


def _warm_up(compiled: threading.Event) -> None:
    """One event is worked on in the server itself, with the kernels that the jobs' process has compiled."""
    basemap.load()
    compiled.wait()
    for name in ("locate", "spectra", "mechanisms", "tensor", "hazard", "simulate"):
        ANALYSES[name].warm_up()


def _explain(error: Exception) -> None:
    """No callback fails in silence, and none shows a traceback."""
    if isinstance(error, InputError | OSError):
        message = explanation(error)
    else:
        _log.error("A callback failed", exc_info=error)
        message = Message(
            "Something went wrong in Sismoscopio. Reload the page; the server's log has the details."
        )
    announce(say(message), kind="error")
