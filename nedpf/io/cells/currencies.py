"""The ways in which headers and cells name a currency."""

import re
import unicodedata
from typing import NamedTuple

from nedpf.model.currency import DOLLAR


class Currency(NamedTuple):
    """`codes` are the ISO currencies that it may be: ¥ is the yen or the yuan."""

    label: str
    codes: frozenset[str]


_CODES = (
    "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK DZD EGP ETB EUR GBP GHS HKD HUF IDR ILS "
    "INR IQD IRR JPY KES KRW KZT LKR MAD MXN MYR NGN NOK NPR NZD PHP PKR PLN RON RUB SAR SEK SGD "
    "THB TND TRY TWD UAH VND ZAR"
)
# A label, the codes that it may stand for, and its other spellings.
_SIGNS = (
    (DOLLAR, "USD ARS AUD BRL CAD CLP COP HKD MXN NZD SGD TWD", "dollar dollars"),
    ("€", "EUR", "euro euros"),
    ("£", "GBP EGP", ""),
    ("¥", "JPY CNY", ""),
    ("₹", "INR", ""),
    ("₩", "KRW", ""),
    ("₦", "NGN", ""),
    ("₱", "PHP", ""),
    ("₺", "TRY", ""),
    ("₽", "RUB", ""),
    ("A$", "AUD", "au$"),
    ("C$", "CAD", "ca$"),
    ("HK$", "HKD", ""),
    ("NT$", "TWD", ""),
    ("NZ$", "NZD", ""),
    ("R$", "BRL", ""),
    ("S$", "SGD", ""),
    ("DA", "DZD", ""),
    ("kr", "DKK NOK SEK", ""),
    ("R", "ZAR", ""),
    ("RM", "MYR", ""),
    ("RMB", "CNY", "yuan"),
    ("Rp", "IDR", ""),
    ("Rs", "INR LKR NPR PKR", ""),
    ("Tk", "BDT", ""),
    ("TL", "TRY", ""),
    ("zł", "PLN", ""),
)
# These mean other things too (DA is day-ahead), so they are money only if they are per something.
WORDLIKE = frozenset(("cop", "da", "irr", "kr", "mad", "r", "rm", "tk", "tl", "try"))
SYMBOLS = "".join(label for label, _, _ in _SIGNS if len(label) == 1 and not label.isalpha())


def _by_spelling() -> dict[str, Currency]:
    found = {code.lower(): Currency(code, frozenset([code])) for code in _CODES.split()}
    for label, codes, others in _SIGNS:
        for spelling in (label.lower(), *others.split()):
            found[spelling] = Currency(label, frozenset(codes.split()))
    return found | dict.fromkeys(("usd", "us$"), Currency(DOLLAR, frozenset(["USD"])))


SPELLINGS = _by_spelling()
_LETTER = r"[^\W\d_]"
_WORD = re.compile(rf"{_LETTER}*\$|{_LETTER}+|[{SYMBOLS}]")
_PER = re.compile(r"\.?[\s_]*(/|per(?![a-z]))")
_LATEX = re.compile(r"(?<![\w\\])\$([^$/()]+)\$")


def currencies_in(text: str) -> list[Currency]:
    text = _LATEX.sub(r"\1", unicodedata.normalize("NFKC", text[:200]).lower())
    found = []
    for match in _WORD.finditer(text):
        word = match[0]
        rest = text[match.end() :]
        if word.endswith(DOLLAR) and not _is_one_sign(text[: match.start()], word, rest):
            word = DOLLAR
        if word in SPELLINGS and (word not in WORDLIKE or _PER.match(rest)):
            found.append(SPELLINGS[word])
    return found


def _is_one_sign(before: str, word: str, after: str) -> bool:
    """`A$/MWh` is Australian, but `a$/MW2h` and `c$/h` are cost terms in dollars."""
    if word in ("a$", "c$"):
        return before.endswith(("(", "[")) or bool(re.match(r"[\W_]*(per.)?([mk]wh\b|gj)", after))
    return word in SPELLINGS
