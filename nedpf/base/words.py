"""Numbers and lists as messages spell them."""

from collections.abc import Iterable

# Less money than this is rounding.
LEAST_MONEY = 1e-9


def number(value: float) -> str:
    """Thousands separators, up to three decimals, and more where a small value needs them."""
    if value != 0 and not 0.1 <= abs(value) < 1e15:
        return f"{value:.3g}"
    return f"{value + 0.0:,.3f}".rstrip("0").rstrip(".")


def power(mw: float) -> str:
    """In kW below 1 MW."""
    return f"{number(1e3 * mw)} kW" if 0 < abs(mw) < 1 else f"{number(mw)} MW"


def energy(mwh: float) -> str:
    """Three significant digits or more, and in kWh below 1 MWh."""
    if 0 < abs(mwh) < 1:
        return f"{rounded(1e3 * mwh)} kWh"
    return f"{rounded(mwh)} MWh"


def rounded(value: float) -> str:
    """Whole, or to three significant digits if that is more."""
    return f"{value:,.0f}" if abs(value) >= 100 else number(float(f"{value:.3g}"))


def money(value: float) -> str:
    """Two decimals, or four significant digits below 1."""
    if abs(value) < LEAST_MONEY:
        return "0.00"
    return f"{value:.4g}" if abs(value) < 1 else f"{value:,.2f}"


def capital(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the names in the text as they are."""
    return text[:1].upper() + text[1:]


def listing(items: Iterable[object], most: int = 8) -> str:
    """`A, B and C`, cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    if not words:
        return ""
    head = ", ".join(words[:-1])
    last = words[-1]
    if head and last:
        return f"{head} and {last}"
    return head or last


def count(amount: int, noun: str, plural: str = "") -> str:
    """`1 unit`, `2,000 units`."""
    if amount != 1:
        noun = plural or f"{noun}s"
    return f"{amount:,} {noun}"
