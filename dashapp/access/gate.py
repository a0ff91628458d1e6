"""What every request passes: its Host and Origin, the password, and the role."""

import hmac
import ipaddress
import logging
import re
import socket
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import dash
import flask
from werkzeug.wrappers import Response

from compute.messages import InputError, Message
from dashapp.access import READ_ONLY, is_reader
from dashapp.access.login import login_page
from dashapp.access.passwords import EDITOR, READER, WITHIN_S, Passwords, secret_of
from dashapp.i18n import _, first_known, language, say
from dashapp.settings import ServerSettings
from dashapp.workspace import Workspace

CALLBACKS = "/_dash-update-component"
_LARGEST_FORM, _LARGEST_CALL = 20_000, 64_000_000
_POLICY = (
    "default-src 'self'; script-src 'self' {scripts}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_log = logging.getLogger("sismoscopio.access")


def _refusal(text: str, status: int) -> Response:
    request = flask.request
    _log.warning("%d for %s %r from %s", status, request.method, request.path[:100], request.remote_addr)
    return Response(text, status, mimetype="text/plain")


class Gate:
    def __init__(self, workspace: Workspace, settings: ServerSettings, *, is_shared: bool) -> None:
        self.secret = secret_of(workspace)
        self.passwords, self.is_shared = Passwords(workspace, self.secret), is_shared
        if EDITOR not in self.passwords.hashes and (is_shared or self.passwords.hashes):
            raise InputError(
                Message(
                    "A server that others can reach needs a password. Run “sismoscopio password”, or set "
                    "SISMOSCOPIO_PASSWORD."
                )
            )
        own = [socket.gethostname(), f"{socket.gethostname()}.local"] * is_shared
        self.names = {
            name.strip().lower().partition(":")[0]
            for name in ("localhost", *own, *(settings.names or "").split(","))
            if name.strip()
        }

    def guard(self, app: dash.Dash) -> None:
        server, self._app = app.server, app
        server.secret_key, server.session_interface = self.secret, _Sessions()
        server.config.update(
            SESSION_COOKIE_NAME=f"sismoscopio-{hmac.new(self.secret, b'name', 'sha256').hexdigest()[:8]}",
            SESSION_COOKIE_SAMESITE="Lax",
            SESSION_REFRESH_EACH_REQUEST=False,
            PERMANENT_SESSION_LIFETIME=timedelta(days=7),
            HAS_PASSWORD=bool(self.passwords.hashes),
        )
        server.before_request_funcs.setdefault(None, []).insert(0, self._admit)
        server.after_request(self._with_headers)
        server.add_url_rule("/_login", "login", self._login, methods=["POST"])
        server.add_url_rule("/_logout", "logout", self._logout, methods=["POST"])

    def _admit(self) -> Response | None:
        request = flask.request
        language.set(first_known([request.cookies.get("language"), *request.accept_languages.values()]))
        is_reader.set(True)
        if not self.is_our_name(request.host):
            return _refusal(
                _("This server does not go by that name. Its operator can add it with --names."), 400
            )
        if _comes_from_elsewhere(request):
            return _refusal(_("Another site's page may not use this server."), 403)
        if not request.path.startswith("/_uploads/"):
            request.max_content_length = _LARGEST_CALL if request.path == CALLBACKS else _LARGEST_FORM
        if request.endpoint in ("login", "sismoscopio.health"):
            return None
        role = self._role()
        if role is None:
            is_page = request.method == "GET" and not request.path.startswith(("/_dash", "/assets/"))
            return (
                login_page(request.full_path)
                if is_page
                else _refusal(_("Your visit has ended. Reload the page, and give the password."), 401)
            )
        is_reader.set(role == READER)
        return self._refuse_change(request) if role == READER else None

    def is_our_name(self, host: str) -> bool:
        """Another site can point its own name at this address, but it cannot make an address its name."""
        name = re.sub(r":\d*$", "", host.lower()).strip("[]")
        try:
            return ipaddress.ip_address(name).is_loopback or self.is_shared
        except ValueError:
            return name in self.names

    def _role(self) -> str | None:
        if not self.passwords.hashes:
            return EDITOR
        role, mark = flask.session.get("role"), flask.session.get("mark", "")
        return (
            role
            if role in self.passwords.marks and hmac.compare_digest(mark, self.passwords.marks[role])
            else None
        )

    def _refuse_change(self, request: flask.Request) -> Response | None:
        if request.method in ("GET", "HEAD") or request.endpoint == "logout":
            return None
        call = request.get_json(silent=True) if request.path == CALLBACKS else None
        if isinstance(call, dict):
            function = self._app.callback_map.get(str(call.get("output")), {}).get("callback")
            if getattr(function, "for_readers", False):
                return None
            if _asks_nothing(call):
                return Response(status=204)
        return _refusal(say(READ_ONLY), 403)

    def _login(self) -> Response:
        request, address = flask.request, str(flask.request.remote_addr)
        onward = request.form.get("next", "")
        onward = onward if re.fullmatch(r"/(\w[^\\\x00-\x1f]*|\?[^\\\x00-\x1f]*)?", onward) else "/"
        if not self.passwords.may_try(address):
            _log.warning("Too many passwords from %s", address)
            return login_page(
                onward, _("Too many tries. Wait {minutes} minutes.").format(minutes=WITHIN_S // 60), 429
            )
        if (role := self.passwords.role_of(request.form.get("password", ""), address)) is None:
            _log.warning("Wrong password from %s", address)
            return login_page(onward, _("That is not the password."))
        _log.info("%s came in as %s", address, role)
        flask.session.clear()
        flask.session.update(role=role, mark=self.passwords.marks[role])
        flask.session.permanent = True
        return flask.redirect(onward, 303)

    def _logout(self) -> Response:
        flask.session.clear()
        return flask.redirect("/", 303)

    def _with_headers(self, response: Response) -> Response:
        response.headers.update(
            {
                "Content-Security-Policy": _POLICY.format(scripts=" ".join(self._app.csp_hashes())),
                "X-Content-Type-Options": "nosniff",
                "Referrer-Policy": "same-origin",
                "Cross-Origin-Resource-Policy": "same-origin",
            }
        )
        if not flask.request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.headers["Cache-Control"] = "no-store"
        return response


class _Sessions(flask.sessions.SecureCookieSessionInterface):
    def get_cookie_secure(self, app: flask.Flask) -> bool:
        return flask.request.is_secure


def _comes_from_elsewhere(request: flask.Request) -> bool:
    """A link from another site may open a page, and nothing more."""
    origin, site = request.headers.get("Origin"), request.headers.get("Sec-Fetch-Site", "none")
    if origin is not None and _without_usual_port(origin.partition("://")[2]) != _without_usual_port(
        request.host
    ):
        return True
    is_link = (
        request.method == "GET"
        and request.headers.get("Sec-Fetch-Dest") == "document"
        and not request.path.startswith("/_")
    )
    return site not in ("same-origin", "none") and not is_link


def _without_usual_port(host: str) -> str:
    return re.sub(":(80|443)$", "", host.lower())


def _asks_nothing(call: Mapping[str, Any]) -> bool:
    """Controls report as they appear: all at once, or with no value. A reader need not hear of those."""
    inputs = call.get("inputs") if isinstance(call.get("inputs"), list) else []
    each = [
        one
        for group in inputs or ()
        for one in (group if isinstance(group, list) else [group])
        if isinstance(one, dict)
    ]
    changed = call.get("changedPropIds")
    return isinstance(changed, list) and (len(changed) != 1 or not any(one.get("value") for one in each))
