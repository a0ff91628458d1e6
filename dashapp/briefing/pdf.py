"""A briefing on two pages: the first for everyone, the second with the tables and the annex. Pins follow."""

import io
import threading
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus, rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from dashapp.briefing.document import Briefing, Section
from dashapp.figures.style import ACCENT, INK, MUTED, WARM

_MARGIN, _MAP_PT = 40, 236
_WIDTH = letter[0] - 2 * _MARGIN
# A page that is a little too full is set smaller; beyond this, it runs on.
_MOST_SHRINKING = 1.25
_LOOKS = {
    "title": (15, INK, True),
    "headline": (13, INK, True),
    "heading": (11, ACCENT, True),
    "body": (9, INK, False),
    "strong": (9, INK, True),
    "cell": (8, INK, False),
    "column": (8, MUTED, True),
    "small": (7.5, MUTED, False),
    "banner": (8.5, WARM, True),
    "annex": (7, INK, False),
}
_writing = threading.Lock()
# Spelling the pictures in ASCII would take most of the time.
rl_config.useA85 = 0


@cache
def _style(look: str) -> ParagraphStyle:
    size, colour, is_bold = _LOOKS[look]
    font = "DejaVuSans-Bold" if is_bold else "DejaVuSans"
    if font not in pdfmetrics.getRegisteredFontNames():
        pdfmetrics.registerFont(TTFont(font, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf")))
    spacing = {"spaceBefore": 8 * (look == "heading"), "spaceAfter": 2.5}
    return ParagraphStyle(
        look, fontName=font, fontSize=size, leading=1.28 * size, textColor=HexColor(colour), **spacing
    )


def _text(text: str, look: str = "body") -> platypus.Paragraph:
    """A paragraph is markup, so whatever it is given is escaped."""
    return platypus.Paragraph(escape(text), _style(look))


def _picture(content: bytes, width: float, height: float) -> platypus.Image:
    return platypus.Image(io.BytesIO(content), width, height, kind="proportional", mask="auto")


def _grid(rows: list[list[Any]], widths: Iterable[float], *more: Any) -> platypus.Table:
    tight = [
        (f"{side}PADDING", (0, 0), (-1, -1), size)
        for side, size in (("LEFT", 0), ("RIGHT", 5), ("TOP", 1.5), ("BOTTOM", 1.5))
    ]
    return platypus.Table(
        rows,
        list(widths),
        style=[("VALIGN", (0, 0), (-1, -1), "TOP"), *tight, *more],
        splitInRow=1,
        hAlign="LEFT",
    )


def _table(section: Section, width: float) -> platypus.Table:
    head, *body = section.table
    needs = [
        max(max(len(cell) for cell in column[1:]), *map(len, column[0].split()), 10) + 3
        for column in zip(*section.table, strict=True)
    ]
    looks = ["body", "strong", "body", "body"] if section.key == "come" else ["cell"] * len(head)
    rows = [[_text(cell, "column") for cell in head], *(list(map(_text, row, looks)) for row in body)]
    rules = ("LINEBELOW", (0, 0), (-1, -1), 0.3, HexColor("#c9d1d6")), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")
    return _grid(rows, (width * need / sum(needs) for need in needs), *rules)


def _section(
    section: Section | None, width: float = _WIDTH, *, lines: bool = True, table: bool = True
) -> list[Any]:
    if section is None or not (section.lines or section.table or section.picture):
        return []
    parts = [
        _text(section.title, "heading"),
        *(_text("• " * (section.key == "do") + line) for line in section.lines if lines),
    ]
    if section.table and table:
        parts += [_table(section, width), platypus.Spacer(0, 2)]
    return [*parts, *[_text(section.small_print, "small")] * bool(section.small_print)]


def _first_page(briefing: Briefing, pictures: Mapping[str, bytes]) -> list[Any]:
    find, beside = briefing.section, _WIDTH - _MAP_PT - 10
    names = [
        _text(briefing.title, "title"),
        *[_text(briefing.institution, "strong")] * bool(briefing.institution),
        *(_text(line, "small") for line in briefing.stamp),
    ]
    header = (
        _grid([[names, _picture(pictures[briefing.logo], 80, 50)]], [_WIDTH - 85, 85])
        if briefing.logo
        else _grid([[names]], [_WIDTH])
    )
    story = [*_section(find("what")), *_section(find("where")), *_section(find("shook"), table=False)]
    headline, located = (
        briefing.sections[0],
        next(each.picture for each in briefing.sections if each.key == "where"),
    )
    assert located
    return [
        header,
        platypus.HRFlowable("100%", 1.2, color=HexColor(ACCENT), spaceBefore=2, spaceAfter=6),
        *(_text(line, "banner") for line in briefing.banners),
        *(_text(line, "headline") for line in headline.lines),
        *_section(find("note")),
        *_section(find("changed")),
        platypus.Spacer(0, 6),
        _grid([[story, _picture(pictures[located], _MAP_PT, 2 * _MAP_PT)]], [beside + 5, _MAP_PT + 5]),
        *_section(find("come")),
        *_section(find("do")),
    ]


def _second_page(briefing: Briefing, pictures: Mapping[str, bytes]) -> list[Any]:
    find, shook, side = briefing.section, briefing.section("shook"), 0.74 * _MAP_PT
    parts: list[Any] = [_text(line, "banner") for line in briefing.banners]
    story = [*_section(find("fault")), *_section(shook, _WIDTH - side - 25, lines=False)]
    parts += (
        [_grid([[story, _picture(pictures[shook.picture], side, 2 * side)]], [_WIDTH - side - 5, side + 5])]
        if shook and shook.picture
        else story
    )
    parts += [each for key in ("shaking", "chances", "counts") for each in _section(find(key))]
    annex = [[_text(name, "small"), _text(text, "annex")] for name, text in briefing.annex]
    return [*parts, _text(briefing.annex_title, "heading"), _grid(annex, [72, _WIDTH - 72])]


def as_pdf(briefing: Briefing, pictures: Mapping[str, bytes]) -> bytes:
    def footer(canvas: Any, document: Any) -> None:
        canvas.setFont(_style("strong").fontName, 8.5)
        canvas.drawString(_MARGIN, 26, briefing.disclaimer)
        canvas.drawRightString(_MARGIN + _WIDTH, 26, str(document.page))

    height = letter[1] - 2 * _MARGIN + 8
    frame = platypus.Frame(_MARGIN, _MARGIN + 2, _WIDTH, height, 0, 0, 0, 0)
    about = {
        "title": briefing.title,
        "author": briefing.institution,
        "subject": "",
        "creator": "Sismoscopio",
        "lang": briefing.language,
    }
    document = platypus.BaseDocTemplate(
        file := io.BytesIO(),
        pagesize=letter,
        pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=footer)],
        **about,
    )
    with _writing:
        story: list[Any] = []
        for page in (_first_page, _second_page):
            needed = sum(
                each.wrap(_WIDTH, height)[1] + each.getSpaceBefore() + each.getSpaceAfter()
                for each in page(briefing, pictures)
            )
            parts = page(briefing, pictures)
            story += (
                [platypus.KeepInFrame(_WIDTH, height, parts, mode="shrink")]
                if needed < _MOST_SHRINKING * height
                else parts
            )
            story.append(platypus.PageBreak())
        for pin in (section for section in briefing.sections if section.key.startswith("pin")):
            shown = [_picture(pictures[pin.picture], _WIDTH, 280)] if pin.picture else []
            story.append(platypus.KeepTogether([*_section(pin), *shown]))
        document.build(story[:-1] if isinstance(story[-1], platypus.PageBreak) else story)
    return file.getvalue()
