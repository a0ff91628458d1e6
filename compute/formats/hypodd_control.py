"""The control files `ph2dt.inp` and `hypoDD.inp` (versions 1 and 2), as parameters of a relocation."""

from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from compute.earth.model import VelocityModel
from compute.formats.hypodd_events import event_id
from compute.formats.text import Source, are_numbers, split_fields, to_number
from compute.messages import InputError, Message
from compute.parameters import Parameters
from compute.relocation.parameters import RelocationParameters
from compute.relocation.schedule import IterationSet
from compute.sequence.tables import Sequence

_FILE_NAME_LINES = 9
_PAIRING = {
    "MINWGHT": "min_pick_weight",
    "MAXDIST": "max_station_km",
    "MAXSEP": "max_separation_km",
    "MAXNGH": "max_neighbours",
    "MINLNK": "min_neighbour_links",
    "MINOBS": "min_pair_delays",
    "MAXOBS": "max_pair_delays",
}


class _Deck:
    """The lines that are not comments, taken in turn. A blank line counts only as an absent file name."""

    def __init__(self, source: Source, lines: list[str] | None = None) -> None:
        self.source = source
        self.line = 0
        self.waiting = [
            (number, text.strip())
            for number, text in enumerate(source.lines[:5000] if lines is None else lines, start=1)
            if not text.lstrip().startswith("*")
        ]
        filled = next((index for index, (_, text) in enumerate(self.waiting) if text), 0)
        self.version = 2 if self.waiting and self.waiting[filled][1].lower().startswith("hypodd_2") else 1
        if self.version == 2:
            del self.waiting[: filled + 1]

    def file_names(self) -> list[str]:
        names = []
        while self.waiting and not _is_numeric(self.waiting[0][1]):
            names.append(self.waiting.pop(0)[1])
        return names

    def fields(self) -> list[str]:
        while self.waiting:
            self.line, text = self.waiting.pop(0)
            if text:
                return split_fields(text)
        return []

    def numbers(self, layout: str) -> list[float]:
        fields = self.fields()
        if not fields:
            raise self.source.error(Message("the file ends before the line with {layout}", layout=layout))
        self.source.need(fields, self.line, layout)
        return [
            self.source.number(field, self.line, name)
            for name, field in zip(layout.split(), fields, strict=False)
        ]

    def series(self, name: str, count: int | None) -> list[float]:
        """One value for each layer: `count` of them, or all on the line up to a closing −9."""
        if count is not None:
            return self.numbers(" ".join([name] * count))
        values = [self.source.number(field, self.line, name) for field in self.fields()]
        if not values:
            raise self.source.error(Message("the file ends before the line with {layout}", layout=name))
        return values[:-1] if values[-1] == -9 else values

    def choice(self, value: float, name: str, meanings: Mapping[int, Any]) -> Any:
        if value not in meanings:
            names = ", ".join(map(str, meanings))
            raise self.error(
                Message(
                    "{name} is {value:g}; the values supported are {names}",
                    name=name,
                    value=value,
                    names=names,
                )
            )
        return meanings[int(value)]

    def checked(self, model: type[Parameters], **values: Any) -> dict[str, Any]:
        try:
            return model.checked(values).model_dump(mode="json", include=set(values))
        except InputError as error:
            raise self.error(error.message) from None

    def error(self, cause: Message) -> InputError:
        return self.source.error(cause, self.line)


def _is_numeric(text: str) -> bool:
    fields = split_fields(text)
    return len(fields) >= 2 and are_numbers(fields[:2])


def _unless_off(value: float) -> float | None:
    return value if value > 0 else None


def detect_pairing(source: Source) -> bool:
    rows = source.head
    return (
        len(rows) == 3
        and all(len(row) <= 3 for row in rows[:2])
        and len(rows[2]) > 4
        and not any(are_numbers(row[-1:]) for row in rows[:2])
        and _is_numeric(" ".join(rows[2]))
    )


def read_pairing(source: Source) -> Sequence:
    deck = _Deck(source)
    deck.file_names()
    values = dict(zip(_PAIRING.values(), deck.numbers(" ".join(_PAIRING)), strict=True))
    settings = deck.checked(RelocationParameters, **values)
    return Sequence(settings={"relocate": settings})


def detect_relocation(source: Source) -> bool:
    deck = _Deck(source, source.opening)
    if deck.version == 2:
        return True
    names = deck.file_names()
    if not _FILE_NAME_LINES <= len(names) <= 2 * _FILE_NAME_LINES or any(
        len(name.split()) > 3 for name in names
    ):
        return False
    fields = deck.fields()
    return len(fields) >= 3 and fields[0] in "0123" and fields[1] in "123"


def version(source: Source) -> int:
    return _Deck(source).version


def named_files(source: Source) -> set[str]:
    """The input files that a `hypoDD.inp` asks for, without their folders."""
    return {PureWindowsPath(name).name for name in _Deck(source).file_names()[:4] if name}


def read_relocation(source: Source) -> Sequence:
    deck = _Deck(source)
    deck.file_names()
    data, phases, distance = deck.numbers("IDAT IPHA DIST")
    settings = deck.checked(
        RelocationParameters,
        data=deck.choice(data, "IDAT", {1: "correlation", 2: "catalogue", 3: "both"}),
        phases=deck.choice(phases, "IPHA", {1: "P", 2: "S", 3: "both"}),
        max_cluster_station_km=_unless_off(distance),
        picked_stations_only="station.sel" in named_files(source),
    )

    linking = deck.numbers("OBSCC OBSCT MINDS MAXDS MAXGAP" if deck.version == 2 else "OBSCC OBSCT")
    correlated, catalogued, nearest, farthest, gap = [*linking, -9, -9, -9][:5]
    settings |= deck.checked(
        RelocationParameters,
        min_cluster_links=max(correlated, 0) * (data != 2) + max(catalogued, 0) * (data != 1),
        min_pair_station_km=_unless_off(nearest),
        max_pair_station_km=_unless_off(farthest),
        max_gap_deg=_unless_off(gap),
    )

    solving = deck.numbers("ISTART ISOLV IAQ NSET" if deck.version == 2 else "ISTART ISOLV NSET")
    settings["start"] = deck.choice(solving[0], "ISTART", {1: "centroid", 2: "catalogue"})
    settings["solver"] = deck.choice(solving[1], "ISOLV", {1: "undamped", 2: "damped"})
    settings["above_ground"] = deck.choice(
        solving[2] if deck.version == 2 else 1, "IAQ", {0: "hold", 1: "remove"}
    )
    set_count = source.whole(f"{solving[-1]:g}", deck.line, "NSET", 1, 100)
    settings["schedule"] = [_iteration_set(deck) for _ in range(set_count)]

    model_kind = deck.numbers("IMOD")[0] if deck.version == 2 else 0
    model = _model(deck, deck.choice(model_kind, "IMOD", {0: "one ratio", 1: "ratios", 5: "uniform"}))
    settings |= {"guard_steps": False, "restarts": 0, "ground_km": 0.0, "buried_stations": model_kind == 5}
    settings |= deck.checked(RelocationParameters, cluster=_unless_off(deck.numbers("CID")[0]))
    ids = [event_id(field) for fields in iter(deck.fields, []) for field in fields if to_number(field) != 0]
    return Sequence(model=model, settings={"relocate": settings | {"event_ids": ids or None}})


def _iteration_set(deck: _Deck) -> dict[str, Any]:
    numbers = deck.numbers("NITER WTCCP WTCCS WRCC WDCC WTCTP WTCTS WRCT WDCT DAMP")
    values: dict[str, float | None] = {}
    for name, value in zip(IterationSet.model_fields, numbers, strict=True):
        if name == "iterations":
            values[name] = abs(value)
        elif name.endswith(("_p", "_s", "damping")):
            values[name] = max(value, 0)
        else:
            values[name] = _unless_off(value)
    return deck.checked(IterationSet, **values)


def _model(deck: _Deck, kind: str) -> VelocityModel:
    count, ratio = None, 0.0
    if kind == "one ratio":
        layers, ratio = deck.numbers("NLAY RATIO")
        count = deck.source.whole(f"{layers:g}", deck.line, "NLAY", 1, 1000)
    tops = deck.series("TOP", count)
    tops_line = deck.line
    tops = tops[:1] if kind == "uniform" else tops
    speeds = deck.series("VEL", len(tops))
    ratios = [ratio] * len(tops) if count else deck.series("RATIO", len(tops))
    try:
        return VelocityModel.from_rows(zip(tops, speeds, ratios, strict=True))
    except InputError as error:
        raise deck.source.error(error.message, tops_line) from None
