"""XML, read piece by piece. Nothing that it names is fetched, and no entity is expanded."""

import codecs
import io
import re
from collections.abc import Container, Iterator
from functools import lru_cache
from typing import Any

from lxml import etree

from compute.formats.text import Source, encoding_of, tidied
from compute.messages import Message

# libxml2's own limit, which stops the parsing at once.
DEEPEST = 256
LARGE_BYTES = 30 * 2**20
_SAFELY = {"encoding": "utf-8", "resolve_entities": False, "no_network": True}
_SAFELY |= dict.fromkeys(["remove_comments", "remove_pis", "remove_blank_text"], True)
_CHUNK_CHARACTERS = 1 << 18
_PROLOG = re.compile(
    r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>\s*)*+<(?:[\w.-]+:)?([\w.-]+)", re.S
)
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=['\"]([\w.-]+)")


def root_name(source: Source) -> str:
    found = _PROLOG.match("\n".join(source.opening))
    return found[1] if found else ""


def elements(source: Source, name: str) -> Iterator[Any]:
    """Those of this name, in any namespace. Each may be emptied once the next is asked for."""
    if "<!DOCTYPE" in "\n".join(source.opening):
        raise source.error(
            Message("it has a DOCTYPE, which these formats do not use and which is not safe to follow")
        )
    tag = f"{{*}}{name}"
    # Reporting elements as they end spares memory, but takes three times as long.
    is_large = source.size > LARGE_BYTES
    parser = etree.XMLPullParser(tag=tag, **_SAFELY) if is_large else etree.XMLParser(**_SAFELY)
    try:
        with io.TextIOWrapper(source.open(), *_encoding(source)) as text:
            chunk = text.read(_CHUNK_CHARACTERS).lstrip()
            while chunk:
                parser.feed(tidied(chunk).rstrip("\x1a").encode())
                for _end, element in parser.read_events() if is_large else ():
                    yield element
                    element.clear()
                chunk = text.read(_CHUNK_CHARACTERS)
        root = parser.close()
        yield from () if is_large else root.iter(tag)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            cause = Message("the XML is nested more than {limit} deep", limit=DEEPEST)
        else:
            cause = Message(
                "the XML is broken, or cut short ({reason})", reason=error.msg.split(", line")[0].strip()
            )
        raise source.error(cause, error.lineno or None) from None


@lru_cache(maxsize=1024)
def local(tag: Any) -> str:
    """A name without its namespace."""
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def leaves(
    element: Any, left_out: Container[str] = (), prefix: str = "", found: dict[str, Any] | None = None
) -> dict[str, Any]:
    """The text of what an element holds, by path, as in `time/value`. Of repeats, the first counts.

    A `waveformID` gives its attributes.
    """
    found = {} if found is None else found
    for child in element[:]:
        name = local(child.tag)
        if name in left_out:
            continue
        if len(child):
            leaves(child, left_out, f"{prefix}{name}/", found)
        elif name == "waveformID":
            found.setdefault(prefix + name, dict(child.items()))
        elif (text := child.text) and not text.isspace():
            found.setdefault(prefix + name, text.strip())
    return found


def _encoding(source: Source) -> tuple[str, str]:
    """An editor leaves the declaration as it was when it re-saves, so Latin-1 and UTF are not believed."""
    declared = _DECLARED.match(source.start)
    try:
        codec = codecs.lookup(declared[1].decode()) if declared else None
    except LookupError:
        codec = None
    if (
        codec
        and re.fullmatch(r"cp12\d\d|iso8859-\d+|koi8-.|gb.*|shift_jis|big5", codec.name)
        and codec.name not in ("cp1252", "iso8859-1")
    ):
        return codec.name, "replace"
    return encoding_of(source.start)
