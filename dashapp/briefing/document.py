"""A briefing as words and tables, in one language. An issued one is stored just so."""

from typing import Any, Self

import pydantic

from compute.formats.project import Digest, digest


class _Frozen(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(frozen=True)


class Section(_Frozen):
    """The presenter may edit the `title` and the `lines`. The first row of the `table` has its headings."""

    key: str
    title: str
    lines: tuple[str, ...] = ()
    table: tuple[tuple[str, ...], ...] = ()
    small_print: str = ""
    picture: Digest | None = None

    @property
    def digest(self) -> str:
        return digest("\n".join([self.title, *self.lines]).encode())


class Edit(_Frozen):
    """It holds only while the words that it replaced, whose digest is `over`, are still the program's."""

    title: str
    lines: tuple[str, ...]
    over: str


class Briefing(_Frozen):
    """`numbers` is the forecast's summary, and `record` what it takes to repeat it."""

    language: str
    title: str
    institution: str
    logo: Digest | None
    issued: str
    # What must be seen on every page: that it is synthetic, or of the past.
    banners: tuple[str, ...]
    stamp: tuple[str, ...]
    disclaimer: str
    sections: tuple[Section, ...]
    annex_title: str
    annex: tuple[tuple[str, str], ...]
    numbers: dict[str, Any]
    record: dict[str, Any]

    def section(self, key: str) -> Section | None:
        return next((section for section in self.sections if section.key == key), None)

    @property
    def pictures(self) -> set[str]:
        return {name for name in (self.logo, *(section.picture for section in self.sections)) if name}

    def edited(self, edits: dict[str, Edit]) -> Self:
        """Words that were written for other numbers would now be wrong, so those edits are passed over."""
        sections = [
            section.model_copy(update={"title": edit.title, "lines": edit.lines})
            if (edit := edits.get(section.key)) and edit.over == section.digest
            else section
            for section in self.sections
        ]
        return self.model_copy(update={"sections": tuple(sections)})

    def as_message(self) -> str:
        """Short, for a messaging app."""
        parts = [" · ".join(filter(None, [self.institution, self.title])), *self.banners]
        shown = {
            "headline": slice(None),
            "note": slice(None),
            "what": slice(1),
            "come": slice(1, None),
            "do": slice(3),
        }
        for key, some in shown.items():
            if section := self.section(key):
                rows = [f"• {row[1]} ({row[2]}). {row[0]}." for row in section.table[1:]]
                lines = ["• " * (key == "do") + line for line in section.lines[some]]
                parts.append("\n".join(filter(None, [section.small_print, *rows, *lines])))
        return "\n\n".join([*filter(None, parts), "\n".join([self.disclaimer, *self.stamp])]) + "\n"
