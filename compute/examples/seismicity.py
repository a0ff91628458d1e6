"""Where and when the synthetic Valle de la Trinidad events truly are, after Martínez González (2023).

The count, the period, the box, the magnitude ranges, the four largest events' times and depths and the
strikes are hers. Every other event, and the exact place of each plane, is invented.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.geodesy import LocalFrame
from compute.examples.studies import study_table
from compute.magnitude.moments import LOG_DYNE_CM_PER_NM
from compute.magnitude.relations import TO_MOMENT
from compute.sequence.tables import after, table

EVENT_COUNT = 1278
CENTRE = LocalFrame(latitude=31.515, longitude=-115.655)
FIRST_DAY, END = pd.Timestamp("2020-01-01", tz="UTC"), pd.Timestamp("2023-01-01", tz="UTC")
# In log M0: what her coefficients' errors imply.
MOMENT_SCATTER = 0.15
_DAY_S = 86400


class Plane(NamedTuple):
    east_km: float
    north_km: float
    strike: float
    dip: float
    length_km: float
    top_km: float
    bottom_km: float

    def at(self, along_km: Floats, depth_km: Floats, off_km: Floats) -> Floats:
        strike = np.radians(self.strike)
        across_km = off_km + (depth_km - (self.top_km + self.bottom_km) / 2) / np.tan(np.radians(self.dip))
        east = self.east_km + along_km * np.sin(strike) + across_km * np.cos(strike)
        north = self.north_km + along_km * np.cos(strike) - across_km * np.sin(strike)
        return np.column_stack([east, north, depth_km])

    def scatter(self, count: int, random: np.random.Generator) -> Floats:
        along_km = self.length_km * (random.beta(1.5, 1.5, count) - 0.5)
        depth_km = self.top_km + (self.bottom_km - self.top_km) * random.beta(1.6, 1.8, count)
        return self.at(along_km, depth_km, random.normal(0, 0.04, count))


MAIN_FAULT = Plane(0, 0, 35, 87, 10, 1.5, 13.5)
SIDE_2020 = Plane(-7.5, 3.0, 30, 85, 2.0, 4.5, 8.0)
SIDE_2022 = Plane(-6.5, 9.5, 286, 80, 2.5, 2.0, 6.0)


def rows_of_the_study(events: pd.DataFrame) -> list[int]:
    """Of the four events whose tensors she gives."""
    times = pd.to_datetime(study_table("trinidad-2020-2022-mechanisms")["time"])
    return [int((events["time"] - time).abs().argmin()) for time in times]


def with_sources(events: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Moments scatter about her two lines. Mechanisms scatter about their plane's, or are her four."""
    usual = {
        "main": (MAIN_FAULT.strike, MAIN_FAULT.dip, 5),
        "side-2020": (SIDE_2020.strike, SIDE_2020.dip, -5),
        "side-2022": (SIDE_2022.strike, SIDE_2022.dip, -165),
        "scattered": (300, 80, 180),
    }
    angles = np.array([usual[group] for group in events["group"]]) + random.normal(
        0, (7, 5, 9), (len(events), 3)
    )
    largest = study_table("trinidad-2020-2022-mechanisms")
    angles[rows_of_the_study(events)] = largest[["strike", "dip", "rake"]]
    # A plane that leans past the vertical is named from its other side.
    angles = np.where(angles[:, 1:2] > 90, angles * [1, -1, -1] + [180, 180, 0], angles)
    log_m0 = TO_MOMENT["martinez"].at(events["magnitude"].to_numpy()) - LOG_DYNE_CM_PER_NM
    return events.assign(
        strike=angles[:, 0] % 360,
        dip=angles[:, 1],
        rake=(angles[:, 2] + 180) % 360 - 180,
        m0_nm=10 ** (log_m0 + random.normal(0, MOMENT_SCATTER, len(events))),
    )


def true_events(random: np.random.Generator) -> pd.DataFrame:
    """In order of time, with `east_km` and `north_km` from the centre, and each one's `group`."""
    largest = study_table("trinidad-2020-2022-mechanisms")
    days = ((pd.to_datetime(largest["time"]) - FIRST_DAY).dt.total_seconds() / _DAY_S).to_numpy()
    foreshock, main_shock, april_2021, november_2022 = days
    last_day = (END - FIRST_DAY).days
    depths = largest["relocated_depth_km"].to_numpy()
    on_main = MAIN_FAULT.at(np.array([-0.8, 0.4, 2.6]), depths[:3], np.zeros(3))
    beside = SIDE_2022.at(np.array([2.2]), depths[3:], np.zeros(1))

    def aftershocks(count: int, start: float, end: float, delay_days: float = 0.05) -> Floats:
        """Omori's law with p = 1."""
        return start + delay_days * ((1 + (end - start) / delay_days) ** random.random(count) - 1)

    def magnitudes(count: int, low: float, high: float) -> Floats:
        """Gutenberg and Richter's law with b = 1, thinned at the low end where the network misses events."""
        drawn = low - np.log10(1 - random.random(40 * count) * (1 - 10 ** (low - high)))
        kept = random.choice(
            drawn, count, replace=False, p=(seen := 1 / (1 + np.exp((1.5 - drawn) / 0.2))) / seen.sum()
        )
        return np.concatenate([[low, high], kept[2:]])[random.permutation(count)]

    main_days = np.concatenate(
        [
            aftershocks(12, foreshock, main_shock, 0.005),
            aftershocks(860, main_shock, last_day, 0.3),
            aftershocks(90, april_2021, last_day),
        ]
    )
    days_2022 = np.concatenate(
        [random.uniform(915, november_2022, 55), aftershocks(105, november_2022, last_day)]
    )
    scattered = EVENT_COUNT - len(days) - len(main_days) - len(days_2022) - 110
    groups = [
        ("main", days[:3], on_main, largest["ml"].to_numpy()[:3]),
        ("scattered", days[3:], beside, largest["ml"].to_numpy()[3:]),
        ("main", main_days, MAIN_FAULT.scatter(len(main_days), random), magnitudes(len(main_days), 0.4, 3.9)),
        (
            "side-2020",
            aftershocks(110, 305, 365, 2),
            SIDE_2020.scatter(110, random),
            magnitudes(110, 1.2, 3.1),
        ),
        ("side-2022", days_2022, SIDE_2022.scatter(160, random), magnitudes(160, 1.0, 4.2)),
        (
            "scattered",
            random.uniform(0, last_day, scattered),
            random.uniform([-18, -12, 2], [16, 12, 14], (scattered, 3)),
            magnitudes(scattered, 0.8, 2.8),
        ),
    ]
    events = pd.concat(
        pd.DataFrame(place, columns=["east_km", "north_km", "depth_km"]).assign(
            group=name, day=day, magnitude=size.round(1)
        )
        for name, day, place, size in groups
    ).sort_values("day", ignore_index=True)
    latitude, longitude = CENTRE.to_degrees(
        east_km=events["east_km"].to_numpy(), north_km=events["north_km"].to_numpy()
    )
    time = after(pd.Series(FIRST_DAY, events.index), events.pop("day").to_numpy() * _DAY_S)
    return table(
        "events",
        events.assign(
            id=events.index + 1, time=time, latitude=latitude, longitude=longitude, magnitude_type="ML"
        ),
    )
