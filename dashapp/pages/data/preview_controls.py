"""The preview's controls. Each knows its file, its option and the value that it was drawn with."""

from collections.abc import Mapping
from typing import Any

from dash import ALL, dcc, html

from compute.formats.options import Doubt, ReadOptions
from compute.formats.table.headings import MAGNITUDE_COLUMNS, ROLES
from compute.formats.table.layout import OTHER, ROLES_OF, Layout
from compute.formats.text import Source
from compute.formats.vocabulary import magnitude_type_of
from dashapp.components.controls import advanced, dropdown, field, options
from dashapp.components.tables import plain_table
from dashapp.i18n import _

ANY = {"file": ALL, "option": ALL, "shown": ALL}
_AUTOMATIC, _ON = "automatic", "on"
_MOST_COLUMNS = 40


def _id(source: Source, option: str, shown: str) -> dict[str, str]:
    return {"file": source.name, "option": option, "shown": shown}


def as_text(value: Any) -> str:
    return "".join(value) if isinstance(value, list) else str(value or "").strip()


def chosen(option: str, value: str, earlier: Mapping[str, Any]) -> dict[str, Any]:
    """The options that a control's new value stands for. A column's control has its number for its option."""
    if option.isdecimal():
        # A role has one column.
        kept = [
            item
            for item in earlier.get("columns", [])
            if not item.endswith(f"={option}") and (value == OTHER or not item.startswith(f"{value}="))
        ]
        return {"columns": [*kept, f"{value}={option}"]}
    option = option.removeprefix("typed ")
    return {
        option: value == _ON
        if ReadOptions.declarations().get(option) and ReadOptions.value_type(option) is bool
        else None
        if value in ("", _AUTOMATIC)
        else value
    }


def answer(source: Source, doubt: Doubt) -> Any:
    if doubt.option == "skip_bad_rows":
        return _switch(source, "skip_bad_rows")
    if not doubt.choices:
        return None
    labels = {choice: _(label) for choice, label in doubt.choices.items()}
    shown = doubt.assumed or ""
    choices = dcc.RadioItems(
        options(labels), shown or None, id=_id(source, doubt.option, shown), className="segments", inline=True
    )
    if doubt.option != "time_zone":
        return choices
    return html.Div([choices, _zone(source, _("another, such as UTC-5"))], className="row")


def other_options(source: Source, asked: set[str]) -> html.Details:
    """Those that no question asks. An answered question moves here, so it unfolds once one is set."""
    fields: list[Any] = []
    for name, declared in ReadOptions.declarations().items():
        if declared.choices and name not in asked:
            shown = getattr(source.options, name) or _AUTOMATIC
            choices = {_AUTOMATIC: _("automatic")} | {
                key: _(label) for key, label in declared.choices.items()
            }
            fields.append(
                field(_(declared.label), dropdown(_id(source, name, shown), choices, shown), _(declared.help))
            )
    if "time_zone" not in asked:
        fields.append(field(_("Time zone"), _zone(source, _("automatic"))))
    if source.options.which_model and "which_model" not in asked:
        box = dcc.Input(
            source.options.which_model,
            id=_id(source, "which_model", source.options.which_model),
            debounce=True,
        )
        fields.append(field(_("Velocity model"), box))
    if "skip_bad_rows" not in asked:
        fields.append(_switch(source, "skip_bad_rows"))
    fields.append(_switch(source, "measures"))
    answered = source.options.model_dump(exclude_defaults=True, exclude={"columns"})
    return advanced(html.Div(fields, className="option-grid"), unfolded=bool(answered))


def columns(source: Source, layout: Layout, rows: int) -> html.Table:
    """The first rows under their headings, and over each heading the role that it has."""
    role_of = {column: role for role, column in layout.roles.items()}
    labels = {role: _(about.label) for role, about in ROLES.items() if about.label}
    labels |= {scale: str(magnitude_type_of(scale)) for scale in MAGNITUDE_COLUMNS}
    offered = {
        role: label
        for role, label in labels.items()
        if not layout.kind or role in ROLES_OF[layout.kind] or role in ("station", "elevation_m")
    }
    names = {"local_date": _("Local date"), "local_time": _("Local time")}
    choosers = []
    for column, text in enumerate(layout.headings[:_MOST_COLUMNS]):
        role = role_of.get(column, OTHER)
        choices = (
            {OTHER: _("other")}
            | offered
            | {role: (labels | names).get(role, _("other") if role == OTHER else _("recognised"))}
        )
        chooser = dropdown(
            _id(source, str(column + 1), role), choices, role, className="unused" * (role == OTHER)
        )
        choosers.append(
            html.Label([chooser, html.Span(text or "–")], style={"minWidth": f"{len(choices[role]) + 7}ch"})
        )
    return plain_table(
        choosers, [[cell[:40] for cell in row[:_MOST_COLUMNS]] for row in layout.sample[:rows]]
    )


def _zone(source: Source, placeholder: str) -> dcc.Input:
    shown = source.options.time_zone or ""
    return dcc.Input(
        shown,
        id=_id(source, "typed time_zone", shown),
        placeholder=placeholder,
        debounce=True,
        autoComplete="off",
    )


def _switch(source: Source, option: str) -> dcc.Checklist:
    shown = _ON * getattr(source.options, option)
    return dcc.Checklist(
        options({_ON: _(ReadOptions.declarations()[option].label)}),
        [shown] if shown else [],
        id=_id(source, option, shown),
        className="switch",
    )
