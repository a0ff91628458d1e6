"""Calibrated magnitude scales: as JSON, which is read back whole, and as lines for `STATION0.HYP`."""

import json
import math
from typing import Any

from compute.formats.text import Source, decode
from compute.magnitude.scales import DurationScale, LocalScale
from compute.messages import InputError, Message
from compute.result import Result
from compute.sequence.tables import Sequence

_MARK = "sismoscopio_scales"
_SCALES: dict[str, Any] = {"ml": LocalScale, "md": DurationScale}


def detect(source: Source) -> bool:
    start = decode(source.start) if source.opening else ""
    return start.lstrip().startswith("{") and f'"{_MARK}"' in start


def read(source: Source) -> Sequence:
    try:
        stored = json.loads(source.text)
        scales = {kind: scale.checked(stored[kind]) for kind, scale in _SCALES.items() if stored.get(kind)}
    except InputError as error:
        raise source.error(error.message) from None
    except json.JSONDecodeError as error:
        raise source.error(
            Message("the JSON is broken at column {column}", column=error.colno), error.lineno
        ) from None
    except (AttributeError, RecursionError, TypeError, ValueError):
        scales = {}
    if not scales:
        raise source.error(Message("it holds no magnitude scale"))
    own = {f"own_{kind}": scale.model_dump(mode="json") for kind, scale in scales.items()}
    return Sequence(settings={"magnitudes": own}, synthetic=stored.get("synthetic") is True)


def usable_scales(result: Result) -> dict[str, Any]:
    """The summaries of a calibration's scales, by kind."""
    usable = {kind: own for kind in _SCALES if (own := result.summary[kind]) and own["is_usable"]}
    if not usable:
        raise InputError(Message("The calibration gave no scale that is sure enough to save."))
    return usable


def as_json(sequence: Sequence, result: Result) -> str:
    scales = {kind: own["scale"] for kind, own in usable_scales(result).items()}
    return (
        json.dumps({_MARK: 1, "synthetic": sequence.synthetic, **scales}, indent=1, ensure_ascii=False) + "\n"
    )


def for_seisan(sequence: Sequence, result: Result) -> str:
    """The tests of the coda and local magnitudes, and station lines with their corrections."""
    usable, tests, corrections = (
        usable_scales(result),
        dict[int, float](),
        [dict[str, float](), dict[str, float]()],
    )
    if coda := usable.get("md", {}).get("for_seisan"):
        tests |= dict(zip((7, 8, 9), coda["coefficients"], strict=True))
        corrections[0] = coda["corrections"]
    if local := usable.get("ml"):
        tests |= {75: 1.0, 76: local["n"], 77: local["k"], 78: local["constant_for_nm"]}
        corrections[1] = {each["station"]: each["value"] for each in local["scale"]["corrections"]}
    stations = sequence.stations[sequence.stations["code"].isin([*corrections[0], *corrections[1]])]
    if too_long := [code for code in stations["code"] if len(code) > 5]:
        raise InputError(
            Message(
                "SEISAN has room for five letters of a station's code, and “{code}” has more.",
                code=too_long[0],
            )
        )
    lines = [f"RESET TEST({number:02d})={value:.6f}" for number, value in tests.items()]
    lines += ["", *(_station_line(row, corrections) for row in stations.to_dict("records"))]
    return "\n".join(lines) + "\n\n"


def _station_line(row: Any, corrections: list[dict[str, float]]) -> str:
    def angle(degrees: float, width: int, sides: str) -> str:
        whole, thousandths = divmod(round(abs(degrees) * 60_000), 60_000)
        return f"{whole:{width}d}{thousandths:05d}{sides[degrees < 0]}"

    code = row["code"]
    elevation_m, delay_s = (
        0 if math.isnan(value := row.get(name, 0)) else value for name in ("elevation_m", "p_delay_s")
    )
    sign = "-" if elevation_m < -999 else " "
    head = sign + (code if len(code) == 5 else f" {code:<4}")
    place = f"{angle(row['latitude'], 2, 'NS')}{angle(row['longitude'], 3, 'EW')}"
    height = f"{abs(elevation_m) if sign == '-' else elevation_m:4.0f}"
    return f"{head}{place}{height}{delay_s:6.2f}" + "".join(
        f"{each.get(code, 0):5.2f}" for each in corrections
    )
