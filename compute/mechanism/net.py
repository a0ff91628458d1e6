"""The equal-area net: a half of the focal sphere, seen from some side."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Floats


class Net(NamedTuple):
    """The rows of `axes` point right, up, and to the middle of the half that is drawn."""

    axes: Floats

    @classmethod
    def of_hemisphere(cls, hemisphere: str) -> "Net":
        return cls(np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1 if hemisphere == "upper" else 1]], float))

    @classmethod
    def of_section(cls, azimuth_deg: float) -> "Net":
        """The far half, for one who has this azimuth to their right."""
        north, east = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
        return cls(np.array([[north, east, 0], [0, 0, -1], [east, -north, 0]]))

    def points(self, directions: Floats) -> tuple[Floats, Floats]:
        """At radius √2 sin(i/2). A direction in the other half is drawn at its opposite, which radiates
        alike.
        """
        right, up, inward = np.moveaxis(directions @ self.axes.T, -1, 0)
        scale = np.where(inward < -1e-9, -1, 1) / np.sqrt(1 + np.abs(inward))
        return right * scale, up * scale

    def arc(self, normal: Floats, count: int = 61) -> tuple[Floats, Floats]:
        """Of the plane with this normal."""
        level = np.cross(self.axes[2], normal)
        if (size := np.linalg.norm(level)) < 1e-6:
            around = np.linspace(0, 2 * np.pi, count)
            return np.sin(around), np.cos(around)
        steepest = np.cross(normal, level / size)
        steepest *= np.sign(steepest @ self.axes[2])
        turn = np.linspace(0, np.pi, count)[:, None]
        return self.points(np.cos(turn) * level / size + np.sin(turn) * steepest)

    def seen(self, tensors: Floats) -> Floats:
        """Each one's xx, yy, zz, xy, xz and yz in these axes, scaled to unit size."""
        turned = self.axes @ tensors @ self.axes.T
        turned /= np.abs(turned).max(axis=(-2, -1), keepdims=True)
        return turned[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
