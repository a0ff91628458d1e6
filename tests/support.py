import io
import zipfile
from pathlib import Path

import pandas as pd

from compute import formats
from compute.analyses import ANALYSES
from compute.formats.options import ReadOptions
from compute.formats.text import Source
from compute.relocation.parameters import RelocationParameters
from compute.relocation.relocate import relocate
from compute.sequence.tables import COLUMNS, seconds_between

SAMPLES = Path(__file__).parent / "data"


def sample(name):
    return Source(name, (SAMPLES / name).read_bytes())


def edited(name, old, new):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    assert old in text
    return Source(name, text.replace(old, new, 1).encode())


def read(*sources):
    return formats.read(
        [sample(source) if isinstance(source, str) else source for source in sources]
    ).sequence


def typed(text, name="table.csv", **options):
    return read(Source(name, text.encode(), ReadOptions.checked(options)))


def said(sequence):
    return "\n".join(map(str, formats.remarks(sequence)))


def analysed(name, sequence, **values):
    return ANALYSES[name].run(sequence, ANALYSES[name].parameters_for(sequence, values))


def warned(result):
    return "\n".join(map(str, result.warnings))


def rows(table, *columns):
    """As lists, with None for what is unknown."""
    chosen = table[list(columns)]
    return chosen.astype(object).where(chosen.notna(), None).to_numpy().tolist()


def utc(text):
    return pd.Timestamp(text, tz="UTC")


def zipped(files, name="files.zip"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in files.items():
            archive.writestr(member, content)
    return Source(name, packed.getvalue())


def assert_same(one, other):
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name))
    assert (one.model, one.settings) == (other.model, other.settings)


def relocated(sequence, **values):
    return relocate(
        sequence, RelocationParameters.checked({**sequence.settings.get("relocate", {}), **values})
    )


def write_hypodd(sequence, folder):
    """A phase file and a station file; returns their paths."""
    lines = []
    for event in sequence.events.itertuples():
        picks = sequence.picks[sequence.picks["event_id"] == event.id]
        times = seconds_between(picks["time"], picks.assign(time=event.time)["time"])
        place = f"{event.latitude:.6f} {event.longitude:.6f} {event.depth_km:.4f}"
        lines.append(f"# {event.time:%Y %m %d %H %M %S.%f} {place} 2.0 0 0 0 {event.id}")
        lines += [
            f"{station} {time:.5f} 1 {phase}"
            for station, time, phase in zip(picks["station"], times, picks["phase"], strict=True)
        ]
    folder.mkdir(exist_ok=True)
    (folder / "cloud.pha").write_text("\n".join(lines) + "\n")
    sequence.stations.to_csv(folder / "station.dat", sep=" ", header=False, index=False)
    return [folder / "cloud.pha", folder / "station.dat"]
