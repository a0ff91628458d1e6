"""Folders and archives, and the limits that keep a file from doing harm."""

import gzip
import io
import pickle
import tarfile

import pytest

from compute import formats
from compute.formats import archives, markup
from compute.formats.text import Source
from compute.messages import InputError
from tests.support import assert_same, edited, read, said, sample, zipped

PHASES, STATIONS = sample("phase.pha").content, sample("station.dat").content


def tarred(*members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:xz") as archive:
        for name, content in members:
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname, content = tarfile.SYMTYPE, content, b""
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return Source("files.tar.xz", packed.getvalue())


@pytest.mark.parametrize(
    "sources",
    [
        [zipped({"run/phase.pha": PHASES, "run/station.dat": STATIONS, "__MACOSX/._x": b"\0"})],
        [tarred(("phase.pha", PHASES), ("station.dat", STATIONS))],
        [Source("phase.pha.gz", gzip.compress(PHASES)), "station.dat"],
        [zipped({"inner.zip": zipped({"a": PHASES, "b": STATIONS}).content})],
    ],
)
def test_an_archive_stands_for_its_files(sources):
    assert_same(read(*sources), read("phase.pha", "station.dat"))


def test_a_seisan_tree_gives_its_database_and_not_its_copies(tmp_path):
    for name, content in {
        "REA/BAJA_/2020/08/17-1530-33L.S202008": "17-1530-33L.S202008",
        "REA/BAJA_/CAT/202008.CAT": "select.out",
        "WOR/select.out": "select.out",
        "DAT/STATION0.HYP": "STATION0.HYP",
        "WAV/2020-08-17-1530-03S.RES___006": "record.gse",
        "CAL/CHX__HH_Z.GSE": "response.pz",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(sample(content).content)
    reading = formats.read_paths([tmp_path])
    assert [name for _source, name in reading.files] == [
        "nordic",
        "seisan-stations",
        "waveforms",
        "responses",
    ]
    assert len(reading.sequence.events) == 1
    assert "202008.CAT" in said(reading.sequence)


def test_no_name_in_an_archive_leads_out_of_its_folder(tmp_path):
    (secret := tmp_path / "secret").write_bytes(STATIONS)
    target = tmp_path / "escaped"
    for source in (
        zipped({f"../../../../../../..{target}": PHASES}),
        tarred((str(target), PHASES), ("link", str(secret))),
    ):
        sequence = read(source)
        assert (len(sequence.events), len(sequence.stations), target.exists()) == (2, 0, False)


def nested(depth):
    return zipped({"inner": nested(depth - 1).content if depth > 1 else PHASES})


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zipped({"zeros": bytes(30_000_000)}), "200 times its size"),
        (lambda: Source("files.gz", gzip.compress(bytes(30_000_000))), "200 times its size"),
        (lambda: nested(archives.DEEPEST + 1), "only 4 deep"),
        (lambda: zipped(dict.fromkeys("abcdefghijk", PHASES)), "more than 10 files"),
        (lambda: Source("files.zip", nested(1).content[:-30]), "damaged, or cut short"),
        (lambda: Source("files.gz", gzip.compress(PHASES)[:-12]), "damaged, or cut short"),
        (lambda: Source("files.pkl", pickle.dumps(read("phase.pha").events)), "not recognised"),
        (lambda: Source("files.xls", b"\xd0\xcf\x11\xe0" + bytes(600)), "Save it as xlsx or CSV"),
    ],
)
def test_a_file_past_a_limit_is_refused(make, cause, monkeypatch):
    monkeypatch.setattr(archives, "MOST_FILES", 10)
    with pytest.raises(InputError, match=f"^files.*{cause}"):
        read(make())


def test_xml_entities_are_not_resolved(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    declaration = f'<!DOCTYPE q [<!ENTITY x SYSTEM "{secret.as_uri()}">]>\n<q:quakeml'
    text = edited("events.xml", "<q:quakeml", declaration).text.replace("Cañón", "&x;")
    with pytest.raises(InputError, match="DOCTYPE"):
        read(Source("events.xml", text.encode()))
    with pytest.raises(InputError, match="DOCTYPE"):
        read(zipped({"xl/workbook.xml": text}, "book.xlsx"))


@pytest.mark.parametrize("name", ["events.xml", "stations.xml"])
def test_large_xml_is_read_piece_by_piece_to_the_same_result(name, monkeypatch):
    whole = read(name)
    monkeypatch.setattr(markup, "LARGE_BYTES", 0)
    assert_same(read(name), whole)


@pytest.mark.parametrize("large_bytes", [0, markup.LARGE_BYTES])
def test_deep_nesting_is_refused(large_bytes, monkeypatch):
    monkeypatch.setattr(markup, "LARGE_BYTES", large_bytes)
    deep = "<a>" * markup.DEEPEST + "</a>" * markup.DEEPEST
    with pytest.raises(InputError, match="nested more than 256 deep"):
        read(edited("events.xml", "<type>", deep + "<type>"))
    with pytest.raises(InputError, match="nested too deeply"):
        read(Source("map.geojson", b'{"features": ' + b"[" * 100_000))
