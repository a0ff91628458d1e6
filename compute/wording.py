"""Quantities in words, with no more digits than they deserve."""


def length(km: float) -> str:
    return f"{km:,.1f} km" if km >= 1 else f"{float(f'{1000 * km:.2g}'):g} m"


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:,.{0 if seconds >= 0.01 else 1}f} ms"
