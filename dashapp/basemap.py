"""The offline base map: the part of the world's coasts, borders, relief and towns that a window shows."""

import io
import math
import threading
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from PIL import Image, ImageDraw

from compute.arrays import Booleans, Floats, Integers, starts_of
from compute.earth.geodesy import wrap_longitude
from compute.earth.towns import every_town
from dashapp.paths import ASSETS

_FOLDER = ASSETS / "basemap"
_STEPS_PER_DEGREE = 1000
_TILE_DEGREES, _RELIEF_PER_DEGREE, _FLAT = 30, 30, 128
# The coarse lines are good to about 0.05°.
_FINE_BELOW_DEGREES_PER_PIXEL = 0.025
_loading = threading.Lock()


@dataclass(frozen=True)
class Window:
    """Longitudes may run past ±180°."""

    west: float
    east: float
    south: float
    north: float
    width_px: float
    height_px: float

    def widened(self, share: float) -> "Window":
        """By this share of its size on each side, as far as the Earth goes."""
        half = min((self.east - self.west) * (0.5 + share), 270)
        middle, margin = (self.west + self.east) / 2, (self.north - self.south) * share
        south, north = min(max(self.south - margin, -90), 89.9), max(min(self.north + margin, 90), -89.9)
        return Window(
            middle - half,
            middle + half,
            south,
            north,
            min(self.width_px * 2 * half / (self.east - self.west), 4000),
            min(self.height_px * (north - south) / (self.north - self.south), 4000),
        )

    def to_pixels(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """From the top left."""
        x = (longitude - self.west) / (self.east - self.west) * self.width_px
        return x, (self.north - latitude) / (self.north - self.south) * self.height_px


@dataclass(frozen=True)
class _Lines:
    vertices: Floats
    starts: Integers
    lowest: Floats
    highest: Floats
    water: Booleans


def load() -> None:
    """Ahead of the first map: unpacking the fine coasts takes a second."""
    _lines("coasts", "fine")
    every_town()


def outlines(kind: str, window: Window) -> tuple[Floats, Floats]:
    """Longitudes and latitudes of "coasts", "countries" or "states", with NaN between lines."""
    parts = [np.empty((2, 0))]
    for vertices, _water in _in_window(kind, window):
        # Land is cut at the date line and the pole, where there is no coast.
        cut = (np.abs(wrap_longitude(vertices[0])) > 179.9995) | (vertices[1] < -89.9)
        parts += [
            np.insert(vertices, np.flatnonzero(cut[1:] & cut[:-1]) + 1, np.nan, axis=1),
            np.full((2, 1), np.nan),
        ]
    longitude, latitude = np.concatenate(parts, axis=1)
    return longitude, latitude


def land(window: Window) -> Booleans:
    """A picture of the window, true on land."""
    picture = Image.new("1", _size(window))
    draw = ImageDraw.Draw(picture)
    for vertices, water in _in_window("coasts", window):
        if vertices.shape[1] > 2:
            draw.polygon(np.column_stack(window.to_pixels(*vertices)).ravel().tolist(), fill=int(not water))
    return np.asarray(picture)


def shading(window: Window) -> Floats:
    """A picture of the window, from −1 in shadow to 1 in light."""
    rows = range(
        math.floor((90 - window.north) / _TILE_DEGREES), math.ceil((90 - window.south) / _TILE_DEGREES)
    )
    columns = range(
        math.floor((window.west + 180) / _TILE_DEGREES), math.ceil((window.east + 180) / _TILE_DEGREES)
    )
    mosaic = np.block([[_tile(row, column % (360 // _TILE_DEGREES)) for column in columns] for row in rows])
    left, top = columns[0] * _TILE_DEGREES - 180, 90 - rows[0] * _TILE_DEGREES
    box = (
        np.array([window.west - left, top - window.north, window.east - left, top - window.south])
        * _RELIEF_PER_DEGREE
    )
    picture = Image.fromarray(mosaic).resize(_size(window), Image.Resampling.BICUBIC, tuple(box))
    return np.asarray(picture, np.float32) / _FLAT - 1


def towns(window: Window) -> pd.DataFrame:
    """The largest first."""
    every = every_town()
    longitude = wrap_longitude(every["longitude"].astype(float), (window.west + window.east) / 2)
    seen = longitude.between(window.west, window.east) & every["latitude"].between(window.south, window.north)
    return every[seen].assign(longitude=longitude[seen])


def _size(window: Window) -> tuple[int, int]:
    return max(round(window.width_px), 1), max(round(window.height_px), 1)


def _in_window(kind: str, window: Window) -> Iterator[tuple[Floats, bool]]:
    """Each line that shows, with about a vertex a pixel, and whether it bounds water."""
    pixel = (window.north - window.south) / window.height_px
    lines = _lines(kind, "fine" if pixel < _FINE_BELOW_DEGREES_PER_PIXEL else "coarse")
    visible = (lines.highest - lines.lowest).max(axis=0) > 2 * pixel
    for turn in range(math.floor((window.west + 180) / 360), math.ceil((window.east + 180) / 360)):
        turned = replace(window, west=window.west - 360 * turn, east=window.east - 360 * turn)
        low, high = np.array([[turned.west], [turned.south]]), np.array([[turned.east], [turned.north]])
        for line in np.flatnonzero(
            visible & (lines.highest >= low).all(axis=0) & (lines.lowest <= high).all(axis=0)
        ):
            vertices = _simplified(
                lines.vertices[:, lines.starts[line] : lines.starts[line + 1]], low, high, pixel
            )
            yield vertices + np.array([[360 * turn], [0]]), bool(lines.water[line])


def _simplified(vertices: Floats, low: Floats, high: Floats, pixel: float) -> Floats:
    """A run of vertices beyond one side of the window matters only at its ends, for lines and fills alike."""
    side = (vertices > high).astype(np.int8) - (vertices < low)
    cell = np.where(side.any(axis=0), side * 1e9, np.floor(vertices / pixel))
    moves = (np.diff(cell, axis=1) != 0).any(axis=0)
    leaves_outside = np.append(moves, True) & side.any(axis=0)
    kept = np.append(True, moves) | leaves_outside
    kept[-1] = True
    return vertices[:, kept].astype(float)


def _lines(kind: str, detail: str) -> _Lines:
    with _loading:
        return _read_lines(f"{kind}-{detail}.npz")


@cache
def _read_lines(name: str) -> _Lines:
    with np.load(_FOLDER / name) as stored:
        vertices = (np.cumsum(stored["steps"], axis=1) / _STEPS_PER_DEGREE).astype(np.float32)
        starts = starts_of(stored["sizes"])
        lowest, highest = (
            bound.reduceat(vertices, starts[:-1], axis=1) for bound in (np.minimum, np.maximum)
        )
        return _Lines(vertices, starts, lowest, highest, stored["water"])


@lru_cache(maxsize=16)
def _tile(row: int, column: int) -> np.ndarray:
    with zipfile.ZipFile(_FOLDER / "relief.zip") as archive:
        return np.asarray(Image.open(io.BytesIO(archive.read(f"{row}-{column}.jpg"))))
