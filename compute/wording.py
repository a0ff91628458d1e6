"""Quantities in words, with no more digits than they deserve."""

import math

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


def length(km: float) -> str:
    return f"{km:,.1f} km" if km >= 1 else f"{float(f'{1000 * km:.2g}'):g} m"


def with_error(value: float, error: float) -> str:
    """To two digits of the error."""
    if error <= 1e-7 * abs(value) or error == 0 or not 1e-7 < error < 1e6:
        return f"{value:.5g} ± {error if error > 1e-7 * abs(value) else 0:.2g}".replace("-", "−")
    decimals = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:.{decimals}f} ± {error:.{decimals}f}".replace("-", "−")


def figures(value: float, digits: int = 2) -> str:
    """So many significant digits, with no exponent."""
    if not value:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


def roman(intensity: float) -> str:
    """The nearest degree of Mercalli's scale."""
    return ROMAN[min(max(math.floor(intensity + 0.5), 1), len(ROMAN)) - 1]


def roman_range(low: float, high: float) -> str:
    return "–".join(dict.fromkeys([roman(low), roman(high)]))


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:,.{0 if seconds >= 0.01 else 1}f} ms"


def percent(chance: float) -> str:
    """Never 0 or 100."""
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{100 * chance:.0f}%"


def percents_of_whole(chances: list[float]) -> list[str]:
    """They add up to 100 as they are shown: the largest takes what the rounding of the others leaves."""
    shown, largest = [percent(chance) for chance in chances], chances.index(max(chances))
    rest = sum(int(text[:-1]) for at, text in enumerate(shown) if at != largest and text != "<1%")
    shown[largest] = f"{100 - rest}%" if rest else ">99%" if chances[largest] > 0.99 else "99%"
    return shown


def outward(low: int, high: int) -> tuple[int, int]:
    """To two digits, so that the range only grows."""
    steps = [10 ** max(len(str(count)) - 2, 0) for count in (low, high)]
    return low // steps[0] * steps[0], -(-high // steps[1]) * steps[1]


def count_range(low: int, high: int) -> str:
    return "–".join(dict.fromkeys(f"{count:,}" for count in outward(int(low), int(high))))
