"""Counts of what a reader could not use, or had to interpret."""

from compute.formats.text import Source
from compute.messages import N_, Message, in_file


class Tally:
    """One note for each kind, which names the place of the first."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, int | None, str]] = {}
        self._counts: dict[str, int] = {}

    def add(self, template: str, source: Source, line: int | None = None, example: str = "") -> None:
        """The template may have `count` and `example`."""
        if template not in self._first:
            self._first[template] = source.name, line, example.strip()[:40]
        self._counts[template] = self._counts.get(template, 0) + 1

    def strange(self, source: Source, line: int, text: str) -> None:
        self.add(N_("lines not understood, such as “{example}”: {count:,}"), source, line, text)

    def unfinished(self, source: Source) -> None:
        template = N_("the file stops without a line end. Check that its last value is whole")
        self.add(template, source, len(source.lines))

    def notes(self) -> tuple[Message, ...]:
        return tuple(
            in_file(name, Message(template, count=self._counts[template], example=example), line)
            for template, (name, line, example) in self._first.items()
        )
