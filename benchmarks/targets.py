"""Print a figure beside its target, and remember a miss."""

import math
import sys


class Targets:
    def __init__(self) -> None:
        self.missed = 0

    def check(
        self, name: str, value: float, unit: str, *, least: float = -math.inf, most: float = math.inf
    ) -> None:
        met = least <= value <= most
        self.missed += not met
        limits = [f"{sign} {limit:g}" for sign, limit in (("≥", least), ("≤", most)) if math.isfinite(limit)]
        print(
            f"  {name}: {value:.3g}{unit} (target {' and '.join(limits)}){'' if met else '  MISSED'}",
            flush=True,
        )

    def exit(self) -> None:
        sys.exit(1 if self.missed else 0)
