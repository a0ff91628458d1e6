"""Source spectra, cross-correlation beside ObsPy's, and memory against the number of records."""

import contextlib
import statistics
import time
import tracemalloc
import warnings
from itertools import combinations

import numpy as np
import obspy
from obspy.signal.cross_correlation import xcorr_pick_correction

from benchmarks.targets import Targets
from compute import formats
from compute.analyses import ANALYSES
from compute.examples import trinidad
from compute.sequence.tables import Sequence
from compute.waveforms.archive import Archive
from compute.waveforms.correlate import Window, window_of
from compute.waveforms.correlation import best_shifts
from compute.waveforms.parameters import CorrelationParameters
from tools.scoring import SHARED_DATA


def seconds_of(name: str, sequence: Sequence, **values: object) -> float:
    return float(
        ANALYSES[name].run(sequence, ANALYSES[name].parameters_for(sequence, values)).summary["seconds"]
    )


def correlation_laps_s(sequence: Sequence, ids: list[str]) -> tuple[int, float, float]:
    """Every pair on one channel, from records in memory. We filter and cut them; ObsPy is handed them
    filtered.
    """
    archive, parameters = Archive(sequence), CorrelationParameters()
    gathers = (archive.gather(archive.row_of(each)) for each in ids)
    own = [each for gather in gathers for each in gather.channels() if each[1].stream == "XX.SYN1..HHZ"]
    first, second = np.array(list(combinations(range(len(own)), 2))).T
    laps_s = []
    for _turn in range(5):
        began = time.perf_counter()
        windows = [window_of(sensor, channel, parameters) for sensor, channel in own]
        best_shifts(np.array([each.data for each in windows if isinstance(each, Window)]), first, second, 20)
        laps_s.append(time.perf_counter() - began)
    traces = [
        obspy.Trace(channel.spectrum.filtered((2, 15)), {"sampling_rate": channel.rate_hz})
        for _sensor, channel in own
    ]
    picks = [obspy.UTCDateTime(sensor.picked_s[0] - channel.start_s) for sensor, channel in own]
    began = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for one, other in zip(first, second, strict=True):
            with contextlib.suppress(Exception):  # it refuses a peak that is too narrow
                xcorr_pick_correction(picks[one], traces[one], picks[other], traces[other], 0.2, 0.8, 0.2)
    return len(first), statistics.median(laps_s), time.perf_counter() - began


def peak_mb(name: str, sequence: Sequence, ids: list[str]) -> float:
    tracemalloc.start()
    seconds_of(name, sequence, event_ids=ids)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    targets, (sequence, truth) = Targets(), trinidad.generate()
    corinth = formats.read_paths(
        SHARED_DATA / "spectra" / name for name in ("waveforms.mseed", "stations.xml", "event.xml")
    )
    ANALYSES["spectra"].warm_up()
    targets.check(
        "Corinth's spectra",
        statistics.median(seconds_of("spectra", corinth.sequence) for _ in range(7)),
        " s",
        most=1,
    )
    ids = truth.query("group == 'main'")["id"].tolist()
    pairs, ours_s, theirs_s = correlation_laps_s(sequence, ids[100:200])
    print(f"Correlating {pairs:,} pairs: ours {1000 * ours_s:.0f} ms, ObsPy's {theirs_s:.1f} s")
    targets.check("faster by", theirs_s / ours_s, "×", least=50)
    for name in ("spectra", "correlate"):
        few, many = (peak_mb(name, sequence, ids[100 : 100 + count]) for count in (25, 200))
        print(f"Peak memory of {name}: {few:.0f} MB for 25 events, {many:.0f} MB for 200")
        targets.check("growth", many / few, "×", most=1.5)
    targets.exit()


if __name__ == "__main__":
    main()
