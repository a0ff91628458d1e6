import ast
from string import Formatter

import pytest

from dashapp.i18n import first_known
from tools import catalogue


def fields(text):
    return {
        (name, layout) for _literal, name, layout, _conversion in Formatter().parse(text) if name is not None
    }


def test_every_text_has_its_spanish_and_no_other_does():
    known = catalogue.translations()
    assert [text for text in catalogue.source_texts() if not known.get(text)] == []
    assert set(known) - set(catalogue.source_texts()) == set()


def test_translations_keep_their_fields():
    assert [
        text for text, spanish in catalogue.translations().items() if fields(text) != fields(spanish)
    ] == []


def test_no_text_is_put_together_before_it_is_translated():
    built = [
        f"{path.name}:{node.lineno}"
        for package in ("compute", "dashapp")
        for path in (catalogue.ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("_", "N_", "Message")
        and isinstance(node.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp)
    ]
    assert built == []


@pytest.mark.parametrize(
    ("wanted", "chosen"),
    [(["es-MX", "en"], "es"), ([None, "pt-BR", "es"], "es"), (["en-GB", "es"], "en"), (["C"], "en")],
)
def test_the_first_language_that_we_speak_is_chosen(wanted, chosen):
    assert first_known(wanted) == chosen
