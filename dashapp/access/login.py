"""The page that asks for the password. It stands alone, since everything else is behind it."""

import flask
from werkzeug.wrappers import Response

from dashapp.i18n import _, language

_PAGE = """<!DOCTYPE html>
<html lang="{{ language }}"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Sismoscopio</title><link rel="icon" href="data:,">
<style>
  body { display: grid; place-content: center; height: 90vh; font: 15px system-ui, sans-serif; }
  form, label { display: grid; gap: 10px; width: 280px; }
  input, button { padding: 8px; border: 1px solid #b4bec5; border-radius: 4px; font: inherit; }
  button { border: 0; background: #0b6a8a; color: white; font-weight: 600; cursor: pointer; }
  p { margin: 0; color: #a84308; }
</style>
<form method="post" action="/_login">
  <h1>Sismoscopio</h1>
  <label>{{ label }}<input name="password" type="password" autocomplete="current-password" autofocus></label>
  <input name="next" type="hidden" value="{{ onward }}">
  <button>{{ enter }}</button>
  <p role="alert">{{ problem }}</p>
</form></html>"""


def login_page(onward: str, problem: str = "", status: int = 401) -> Response:
    words = {"language": language.get(), "label": _("Password"), "enter": _("Enter")}
    return Response(
        flask.render_template_string(_PAGE, onward=onward, problem=problem, **words),
        status,
        mimetype="text/html",
    )
