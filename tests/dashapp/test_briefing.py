import io
import re
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from compute import formats
from compute.analyses import ANALYSES
from compute.examples.aftershocks import drawn_sequence
from compute.formats.text import Source
from compute.sequence.tables import table
from dashapp.briefing import words
from dashapp.briefing.compose import Issuer, compose
from dashapp.briefing.document import Edit
from dashapp.briefing.parameters import BriefingParameters
from dashapp.briefing.pdf import as_pdf
from dashapp.cli import main
from dashapp.i18n import language
from dashapp.workspace import parcel
from dashapp.workspace.briefings import Briefings
from dashapp.workspace.runs import run_once

SEQUENCE = drawn_sequence(
    np.random.default_rng(0), a=-2, main_mw=6.5, p=0.98, c_days=0.018, mc=3, days=10, m_max=5.8
)
MARKUP = '<b>Red</b> & <img src="x"/> $x^{$'
pytestmark = pytest.mark.usefixtures("workspace")


def made(sequence=SEQUENCE, earlier=(), **values):
    return compose(sequence, BriefingParameters(**values), Issuer(), ["events.csv"], earlier)


def pages(content):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(content)]


@pytest.mark.parametrize("code", ["es", "en"])
def test_two_pages_with_no_jargon_on_the_first_and_no_certainty(code):
    language.set(code)
    briefing, pictures = made(start_days=1)
    first, second = pages(as_pdf(briefing, pictures))
    assert not re.search(r"\b(Mw|Mc|PGA|Omori|Poisson|Bayes\w*|hipocentro|hypocentre|strike|rumbo)\b", first)
    assert not re.search(r"(?<![\d.])(0|100)%", first + second)
    wanted = (briefing.disclaimer, briefing.banners[0], "Tijuana", "UTC−8", "05:06 UTC")
    assert [text for text in wanted if text not in first] == []
    assert "Sismoscopio 0." in second
    assert [section.key for section in briefing.sections if section.key in ("fault", "changed")] == []


def test_markup_stays_text_and_a_long_note_runs_on(tmp_path):
    places = table("places", [{"name": MARKUP, "latitude": 31.72, "longitude": -116.28}])
    briefing, pictures = compose(
        replace(SEQUENCE, places=places),
        BriefingParameters(),
        Issuer(MARKUP),
        [MARKUP],
        note=f"{MARKUP}\n" * 80 + "End.",
    )
    text = " ".join(pages(as_pdf(briefing, pictures)))
    assert text.count(MARKUP) >= 84
    assert "End." in text


def test_a_fault_is_told_only_as_far_as_the_data_go(synthetic):
    one = table("mechanisms", [{"event_id": "0", "strike": 10, "dip": 50, "rake": -90}])
    assert "dropped" in made(replace(SEQUENCE, mechanisms=one))[0].section("fault").lines[0]
    told = made(synthetic.sequence, start_days=30)[0].section("fault").lines
    assert ("south-west to north-east" in told[0], "sideways" in told[1]) == (True, True)


def test_an_edit_lapses_when_its_numbers_change():
    early, late = (made(start_days=days)[0] for days in (1, 5))
    edits = {
        key: Edit(title="Mine", lines=("My words.",), over=early.section(key).digest)
        for key in ("what", "do")
    }
    assert [each.edited(edits).section(key).title for each in (early, late) for key in edits] == [
        "Mine",
        "Mine",
        "What happened",
        "Mine",
    ]
    assert "My words." in early.edited(edits).as_message()


def test_an_issued_briefing_stays_travels_and_tells_the_next_what_changed(workspace):
    project = workspace.create(
        formats.Reading(replace(SEQUENCE, settings={"homogenise": {"fit_relations": False}}), ()), "Drawn"
    )
    first, pictures = made(start_days=1)
    name = Briefings(project).issue(first, pictures, content := as_pdf(first, pictures))
    run = run_once(project, ANALYSES["forecast"], ANALYSES["forecast"].parameters())
    parcel.pack(
        project.revised("files", lambda sequence: replace(sequence, events=sequence.events.head(9))),
        file := io.BytesIO(),
    )
    moved = workspace.create(formats.read([Source("moved.sismo", file.getvalue())]))
    assert (Briefings(moved).pdf(name), Briefings(moved).issued[name]) == (content, first)
    assert (moved.folder / "runs" / run.id).is_dir()
    later = made(earlier=[first], start_days=5)[0]
    assert (
        f"from {first.numbers['aftershocks']} to {later.numbers['aftershocks']}."
        in later.section("changed").lines[0]
    )
    assert made(earlier=[later], start_days=1)[0].section("changed") is None


def test_local_time_follows_the_zones_history():
    language.set("es")
    assert words.full_time(datetime(2017, 9, 8, 4, 49, tzinfo=UTC), "America/Mexico_City").startswith(
        "7 de septiembre de 2017, 23:49 h (hora de Ciudad de México, UTC−5; 8 sep"
    )


def test_the_command_needs_no_dash_and_names_a_bad_logo(tmp_path, capsys):
    Image.new("RGB", (30, 20)).save(tmp_path / "logo.jpg")
    arguments = [
        "briefing",
        "--example",
        "oceanside",
        "--language",
        "es",
        "--logo",
        str(tmp_path / "logo.jpg"),
        "-o",
        str(tmp_path / "a.pdf"),
    ]
    script = f"import sys, dashapp.cli as cli; cli.main({arguments!r}); assert 'dash' not in sys.modules"
    assert (
        "no es una predicción"
        in subprocess.run(
            [sys.executable, "-X", "utf8", "-c", script], check=True, stdout=subprocess.PIPE, encoding="utf-8"
        ).stdout
    )
    assert len(pages((tmp_path / "a.pdf").read_bytes())) == 2
    (tmp_path / "logo.jpg").write_text("<svg/>")
    assert main(arguments) == 2
    assert "logo.jpg: Eso no es una imagen" in capsys.readouterr().err


def test_two_networks_reports_of_one_sequence_are_owned_up_to():
    files = [
        Source(
            f"{name}.csv",
            formats.WRITERS[".csv"].content(
                replace(SEQUENCE, events=SEQUENCE.events.assign(id=name + SEQUENCE.events["id"]))
            ),
        )
        for name in "ab"
    ]
    briefing = made(formats.read(files).sequence)[0]
    assert briefing.numbers["duplicates"] == len(SEQUENCE.events)
    assert "reported twice" in " ".join(briefing.section("come").lines)
    assert "reported twice" not in " ".join(made()[0].section("come").lines)
