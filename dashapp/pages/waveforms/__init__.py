"""The Waveforms page: the records, and what is measured on them."""

from collections.abc import Mapping
from typing import Any

from dashapp.components.tabbed import tabbed_page
from dashapp.pages.waveforms import amplitudes, coda, delays, fourier, instruments, records, source
from dashapp.scene import Scene

_layout = tabbed_page(
    "waveforms",
    {
        "records": records.TAB,
        "fourier": fourier.TAB,
        "amplitudes": amplitudes.TAB,
        "source": source.TAB,
        "coda": coda.TAB,
        "delays": delays.TAB,
        "instruments": instruments.TAB,
    },
    first=lambda scene: "records" if len(scene.sequence.records) else "instruments",
)


def layout(view: Mapping[str, str]) -> Any:
    return _layout(Scene.of(view))
