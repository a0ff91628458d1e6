"""Styles of faulting, and the words for mechanisms."""

from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.messages import N_, Message

# In the order of the axis that stands upright in each: T, B and P.
STYLES = {"reverse": N_("Reverse"), "strike-slip": N_("Strike-slip"), "normal": N_("Normal")}
SENSES = {
    "left-lateral": N_("left-lateral"),
    "reverse": N_("reverse"),
    "right-lateral": N_("right-lateral"),
    "normal": N_("normal"),
    "left-lateral reverse": N_("oblique, left-lateral and reverse"),
    "right-lateral reverse": N_("oblique, right-lateral and reverse"),
    "left-lateral normal": N_("oblique, left-lateral and normal"),
    "right-lateral normal": N_("oblique, right-lateral and normal"),
}
GRADES = {"A": N_("good"), "B": N_("moderate"), "C": N_("moderate"), "D": N_("poor")}
MOTION_VERDICTS = {
    "right": N_("right"),
    "reversed": N_("reversed"),
    "changed": N_("reversed at times"),
    "turned": N_("turned, or one horizontal reversed"),
    "unknown": N_("too few records"),
}
_TRENDS = (N_("N–S"), N_("NE–SW"), N_("E–W"), N_("NW–SE"))


def style_shares(frames: Floats) -> Floats:
    """The squared sines of the three plunges, which add up to one (Frohlich 1992)."""
    return frames[..., 2] ** 2


def styles_of(frames: Floats) -> Any:
    return np.array(list(STYLES))[style_shares(frames).argmax(axis=-1)]


def sense_of(rake: float) -> str:
    """Oblique if the rake is over 30° from pure."""
    along, up = np.cos(np.radians(rake)), np.sin(np.radians(rake))
    parts = [
        ("left-lateral" if along > 0 else "right-lateral", along),
        ("reverse" if up > 0 else "normal", up),
    ]
    return " ".join(name for name, share in parts if abs(share) > 0.5 + 1e-9)


def trend_in_words(strike: float) -> Message:
    return Message(_TRENDS[round(strike / 45) % 4])


def plane_in_words(plane: Any) -> str:
    return f"{round(plane['strike']) % 360}°/{round(plane['dip'])}°/{round(plane['rake'])}°".replace("-", "−")
