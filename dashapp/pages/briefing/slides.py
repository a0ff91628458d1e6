"""A section as a slide."""

import base64
from collections.abc import Mapping
from typing import Any

from dash import html

from dashapp.briefing.document import Briefing, Section
from dashapp.components.tables import plain_table


def image(content: bytes, **more: Any) -> html.Img:
    return html.Img(src="data:image/png;base64," + base64.b64encode(content).decode(), **more)


def slide(briefing: Briefing, section: Section, pictures: Mapping[str, bytes], place: str) -> list[Any]:
    is_first = section.key == "headline"
    lines = [html.Li(line) if section.key == "do" else html.P(line) for line in section.lines]
    words = [
        html.Ul(lines) if section.key == "do" else html.Div(lines),
        plain_table(list(section.table[0]), [list(row) for row in section.table[1:]])
        if section.table
        else None,
        *(
            html.P(line, className="small-print")
            for line in (briefing.stamp if is_first else [section.small_print])
            if line
        ),
    ]
    body = [html.Div(words, className="words")]
    return [
        html.Header(
            [
                html.H1(briefing.title if is_first else section.title),
                image(pictures[briefing.logo], alt="") if briefing.logo else None,
            ]
        ),
        html.Div(
            [*body, image(pictures[section.picture], alt=section.title)] if section.picture else body,
            className=f"body slide-{section.key.partition('-')[0]}",
        ),
        html.Footer(
            [
                html.Div([html.Strong(" ".join(briefing.banners)), html.Div(briefing.disclaimer)]),
                html.Span(" · ".join(filter(None, [briefing.institution, place]))),
            ]
        ),
    ]
