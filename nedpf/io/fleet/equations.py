"""A polynomial typed as text. It is parsed, never evaluated."""

import re
import unicodedata

from nedpf.io.cells.currencies import SYMBOLS

_TERM = re.compile(
    r"(?P<sign>\+?-|\+|^)(?P<factor>(?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d+)?)?"
    r"(?P<powers>(?:\*?(?:p_?(?:gi|g|i)?|x)(?:\^\d)?)*)",
    re.ASCII,
)
_SPELLINGS = {"²": "^2", "³": "^3", "**": "^", "\u2212": "-", "×": "*", "·": "*"}


def parse_polynomial(text: str) -> list[float]:
    """The constant, linear, quadratic and cubic coefficients. ValueError says what is wrong."""
    text = _without_thousands(_respelled(text))
    coefficients = [0.0] * 4
    position = 0
    while True:
        term = _TERM.match(text, position)
        if not term or not (term["factor"] or term["powers"]):
            raise ValueError("is not a polynomial such as 410 + 18.6 P + 0.0042 P^2")
        powers = re.findall(r"[px][^px^]*(?:\^(\d))?", term["powers"])
        power = sum(int(exponent or 1) for exponent in powers)
        value = float((term["factor"] or "1").replace(",", "."))
        if power > 3 or value >= 1e15:
            raise ValueError("has a power above 3, or a coefficient that is too large")
        coefficients[power] += -value if "-" in term["sign"] else value
        position = term.end()
        if position == len(text):
            return coefficients


def _respelled(text: str) -> str:
    """The right-hand side, with no spaces and one spelling of each sign."""
    for spelling, plain in _SPELLINGS.items():
        text = text.replace(spelling, plain)
    text = unicodedata.normalize("NFKC", text).lower().rpartition("=")[2]
    if re.search(r"\d\s+\d", text):
        raise ValueError("has two numbers with no sign between them")
    text = re.sub(rf"\s|[{SYMBOLS}]/hr?\s*$", "", text)
    text = re.sub(r"(?<=\d)[x*]10\^\(?([+-]?\d+)\)?", r"e\1", text)
    # In P1^2 the 1 is the unit's number. A bare P2 could be a square, so it is not accepted.
    if numbered := re.search(r"p_?g?_?\d+(?=\^)", text):
        text = text.replace(numbered[0], "p")
    return text


def _without_thousands(text: str) -> str:
    """The comma of 1,200 is dropped if some number has a decimal point."""
    if not re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)", text):
        return text
    if "." in text:
        return text.replace(",", "")
    shows_decimal_comma = re.search(r"(?<!\d)0,|,(?:\d\d?|\d{4,})(?!\d)", text)
    if not shows_decimal_comma:
        raise ValueError("has a comma that may be a decimal mark or a thousands separator")
    return text
