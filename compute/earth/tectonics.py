"""A first guess at an earthquake's tectonic setting, from its depth and its distance to a trench.

The trenches are our own rough lines, good to some 50 km.
"""

from functools import cache
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from compute.arrays import Floats
from compute.earth.geodesy import surface_point_km
from compute.messages import N_

Setting = Literal["crustal", "interface", "inslab"]
SETTINGS = {"crustal": N_("Crust"), "interface": N_("Plate interface"), "inslab": N_("Inside the slab")}
# Longitudes and latitudes, in turn.
_TRENCHES = {
    "Mesoamerica": "-106.3 20.5 -105.3 18.8 -103 17.5 -99.5 16 -96 15 -94.5 14.5 -91 12.9 -87 10.5 -84 8.4",
    "Andes": "-78.2 5.5 -81.2 0 -82 -5 -79 -11.5 -75.5 -16.2 -71.4 -19.8 -71.4 -25 -72.6 -32 -76 -46",
    "Cascadia": "-125 41.8 -125.3 45 -126.3 48 -128 50",
    "Alaska": "-145 59 -153 55.6 -163 53.2 -173 50.8 -181 50.3 -190 52.8",
    "Japan": "164 55 159.5 50 152 44.7 144.7 41 143.8 37.5 142 34 143.3 28 147.5 20 147 14 143 11.3",
    "Nankai and Ryukyu": "138.5 34.2 133 31.3 129 26 123 23",
    "Philippines": "125 15 126.8 10 127.8 4",
    "Sunda": "92 13 92.8 5 98 -1 102 -6.8 108 -9.8 119 -11.3",
    "Solomons and Vanuatu": "149 -7.2 153 -5.8 158 -9.5 165 -11 167 -17 170 -22.5",
    "Tonga to Hikurangi": "187.5 -15.5 185 -23.5 183.5 -30 179.5 -38 176 -42",
    "Antilles": "-69 19.9 -62 19.3 -59 16.5 -58.3 12",
    "Hellenic": "20.3 37.3 23 34.7 26 34 28.5 35.5",
    "Makran": "57.5 24.5 66 24.2",
}
_INTERFACE_KM, _SLAB_KM = 150.0, 600.0
_SLAB_BELOW_KM, _ALWAYS_SLAB_BELOW_KM = 40.0, 70.0


@cache
def _trenches() -> Any:
    from scipy.spatial import KDTree  # slow to import

    lines = [np.array(text.split(), float).reshape(-1, 2) for text in _TRENCHES.values()]
    longitude, latitude = np.concatenate(
        [np.linspace(*ends, 50) for line in lines for ends in pairwise(line)]
    ).T
    return KDTree(surface_point_km(latitude=latitude, longitude=longitude))


def to_trench_km(latitude: Any, longitude: Any) -> Floats:
    return _trenches().query(surface_point_km(latitude=latitude, longitude=longitude))[0]


def setting_at(latitude: Any, longitude: Any, depth_km: Any) -> Any:
    """An unknown depth is shallow."""
    away_km = to_trench_km(latitude, longitude)
    in_slab = np.asarray(depth_km) > np.where(away_km < _SLAB_KM, _SLAB_BELOW_KM, _ALWAYS_SLAB_BELOW_KM)
    return np.where(in_slab, "inslab", np.where(away_km < _INTERFACE_KM, "interface", "crustal"))
