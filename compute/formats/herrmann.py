"""Velocity models in the `model96` layout of Herrmann's Computer Programs in Seismology."""

from compute.earth.model import VelocityModel
from compute.formats.text import Source, split_fields
from compute.messages import InputError, Message
from compute.sequence.tables import Sequence

_HEADER_LINES, _LAYOUT = 12, "H VP VS RHO QP QS"
_NEEDED = {3: "ISOTROPIC", 4: "KGS", 6: "1-D", 7: "CONSTANT"}


def detect(source: Source) -> bool:
    return (
        len(source.opening) > 2
        and source.opening[0].strip().upper() in ("MODEL.01", "MODEL")
        and "ISOTROPIC" in source.opening[2].upper()
    )


def read(source: Source) -> Sequence:
    for line, word in _NEEDED.items():
        if not "".join(source.lines[line - 1 : line]).strip().upper().startswith(word):
            raise source.error(Message("only models marked {word} here are read", word=word), line)
    rows, top_km, model = list[tuple[float | None, ...]](), 0.0, None
    for line, text in enumerate(source.lines[_HEADER_LINES:], start=_HEADER_LINES + 1):
        if not (fields := split_fields(text)):
            continue
        source.need(fields, line, _LAYOUT)
        thickness_km, vp, vs, density, *quality = (
            source.number(field, line, name) for field, name in zip(fields, _LAYOUT.split(), strict=False)
        )
        if vs <= 0:
            raise source.error(Message("a layer of water cannot be used"), line)
        # Below one, it is 1/Q. A negative thickness lies above the ground.
        qp, qs = (None if value <= 0 else max(value, 1 / value) for value in quality)
        top_km += min(thickness_km, 0) * (not rows)
        rows.append((round(top_km, 6), vp, round(vp / vs, 6), None, density or None, qp, qs))
        top_km += abs(thickness_km)
        try:
            model = VelocityModel.from_rows(rows)
        except InputError as error:
            raise source.error(error.message, line) from None
    if model is None:
        raise source.error(Message("the model needs at least one layer"))
    flat = [source.note(Message("its Earth is taken as flat"), 5)] * ("FLAT" not in source.lines[4].upper())
    return Sequence(model=model, notes=(*flat, *source.unfinished()))
