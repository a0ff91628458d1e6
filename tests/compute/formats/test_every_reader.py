"""What every reader must do."""

import contextlib
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compute import formats
from compute.formats.text import Source
from compute.messages import InputError
from tests.support import SAMPLES, assert_same, read, sample

FORMAT_OF = {
    "hypoDD.inp": "hypodd-control",
    "version1.inp": "hypodd-control",
    "ph2dt.inp": "ph2dt-control",
    "phase.pha": "hypodd-phases",
    "event.dat": "hypodd-events",
    "hypoDD.reloc": "hypodd-reloc",
    "station.dat": "hypodd-stations",
    "dt.cc": "hypodd-correlation",
    "dt.ct": "hypodd-catalogue",
    "map.geojson": "geojson",
    "sources.geojson": "geojson",
    "comcat.geojson": "geojson",
    "select.out": "nordic",
    "17-1530-33L.S202008": "nordic",
    "STATION0.HYP": "seisan-stations",
    "events.xml": "quakeml",
    "stations.xml": "stationxml",
    "deck.inp": "hypo71-deck",
    "cards.phs": "hypo71-cards",
    "archive.arc": "hypoinverse",
    "older.arc": "hypoinverse",
    "stations.hinv": "hypoinverse-stations",
    "model.crh": "hypoinverse-layers",
    "located.hyp": "nonlinloc",
    "zmap.dat": "zmap",
    "ssn.csv": "ssn",
    "comcat.csv": "comcat-csv",
    "fdsn-events.txt": "fdsn-events",
    "fdsn-stations.txt": "fdsn-stations",
    "events.csv": "events-table",
    "estaciones.csv": "stations-table",
    "picks.csv": "picks-table",
    "amplitudes.csv": "amplitudes-table",
    "capas.tsv": "layers-table",
    "places.csv": "places-table",
    "medidas.csv": "measures-table",
    "scales.json": "magnitude-scales",
    "first-motions.phase": "hypoinverse",
    "polarities.hash": "hash-phases",
    "ratios.amp": "hash-amplitudes",
    "ratios.statcor": "hash-corrections",
    "network.stations": "hash-stations",
    "network.reverse": "reversals",
    "vz.ranges": "hash-model",
    "rays.csv": "polarities-table",
    "tensors.ndk": "ndk",
    "crust.mod": "herrmann-model",
    "record.gse": "waveforms",
    "response.pz": "responses",
}
RESAVED = {
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "dos": lambda text: text.replace("\n", "\r\n").encode("cp850") + b"\x1a",
    "accents apart": lambda text: unicodedata.normalize("NFD", text).encode(),
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode("mac_roman"),
    "blank end": lambda text: (text + "\n \n").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
}
each_sample = pytest.mark.parametrize("name", FORMAT_OF)


def test_every_format_has_a_sample():
    assert set(FORMAT_OF.values()) == set(formats.FORMATS) - {"project", "synthetic-mark"}
    assert set(FORMAT_OF) == {path.name for path in SAMPLES.iterdir()}


@each_sample
def test_a_file_is_claimed_by_its_own_format_alone(name):
    source = Source("nameless", sample(name).content)
    assert [key for key, format_ in formats.FORMATS.items() if format_.detect(source)] == [FORMAT_OF[name]]


@each_sample
@pytest.mark.parametrize("way", RESAVED)
def test_a_resaved_file_reads_the_same(name, way):
    assert_same(read(Source(name, RESAVED[way](sample(name).text))), read(name))


@each_sample
@settings(max_examples=25)
@given(data=st.data())
def test_damage_is_read_or_refused_by_name_and_never_crashes(name, data):
    content = sample(name).content
    start = data.draw(st.integers(0, len(content)))
    end = data.draw(st.sampled_from([start, start + 1, start + 9, len(content)]))
    insert = data.draw(
        st.sampled_from([b"", b"x", b"\n", b"#", b" nan ", b"-", b"9" * 30, b" 1e999 ", b"\xff", b","])
    )
    refusal = None
    try:
        formats.remarks(read(Source(name, content[:start] + insert + content[end:])))
    except InputError as error:
        refusal = str(error)
    assert refusal is None or refusal.startswith(name)


@pytest.mark.parametrize(
    "name",
    [
        "phase.pha",
        "event.dat",
        "station.dat",
        "dt.cc",
        "dt.ct",
        "map.geojson",
        "zmap.dat",
        "events.csv",
        "capas.tsv",
        "model.crh",
        "events.xml",
        "stations.xml",
        "comcat.geojson",
    ],
)
def test_a_cut_inside_the_last_line_is_never_silent(name):
    content = sample(name).content.rstrip()
    last_line = content.rindex(b"\n") + 1
    silent = []
    for end in range(len(content) - len(content[last_line:].lstrip()) + 1, len(content)):
        with contextlib.suppress(InputError):
            if not any("line" in str(note) for note in read(Source(name, content[:end])).notes):
                silent.append(content[last_line:end])
    assert not silent


@settings(max_examples=10)
@given(
    st.permutations(
        ["phase.pha", "station.dat", "event.dat", "dt.cc", "hypoDD.inp", "ph2dt.inp", "select.out", "ssn.csv"]
    )
)
def test_files_may_come_in_any_order(names):
    assert_same(read(*names), read(*sorted(names)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\x89PNG\0\0\0", "not recognised"),
        (b"Dear colleague,\nhere it is.\n", "not recognised"),
    ],
)
def test_other_files_are_refused(content, cause):
    with pytest.raises(InputError, match=f"^letter.txt: .*{cause}"):
        read(Source("letter.txt", content))


def test_a_folder_stands_for_its_files_and_strangers_are_named(tmp_path):
    (tmp_path / "phase.pha").write_bytes((SAMPLES / "phase.pha").read_bytes())
    (tmp_path / "notes.txt").write_text("Dear colleague")
    sequence = formats.read_paths([tmp_path]).sequence
    assert len(sequence.events) == 2
    assert "notes.txt" in str(sequence.notes[0])
