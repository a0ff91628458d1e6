"""Bring `dashapp/locale/es.po` up to date with the source: `python -m tools.catalogue`.

New texts get an empty translation, which fails the tests until it is filled in.
"""

import ast
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parents[1]
SPANISH = ROOT / "dashapp" / "locale" / "es.po"
# The functions that take text for users, and which of their arguments it is.
_MARKERS = {"_": slice(0, 1), "N_": slice(0, 1), "Message": slice(0, 1), "parameter": slice(1, 3)}


def source_texts() -> list[str]:
    texts = []
    for path in sorted([*ROOT.glob("compute/**/*.py"), *ROOT.glob("dashapp/**/*.py")]):
        calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda call: call.lineno):
            if isinstance(call.func, ast.Name) and call.func.id in _MARKERS:
                arguments = call.args[_MARKERS[call.func.id]]
                texts += [str(argument.value) for argument in arguments if isinstance(argument, ast.Constant)]
    return list(dict.fromkeys(texts))


def translations() -> dict[str, str]:
    with SPANISH.open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id}


def write(known: dict[str, str]) -> None:
    catalogue = Catalog()
    for text in source_texts():
        catalogue.add(text, known.get(text, "")).flags.clear()
    with SPANISH.open("wb") as file:
        file.write(
            b'msgid ""\nmsgstr ""\n"Language: es_MX\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'
        )
        write_po(file, catalogue, width=110, omit_header=True)


if __name__ == "__main__":
    write(translations())
