"""A case's currency. It is a label: no amount is ever converted."""

import unicodedata

DOLLAR = "$"
COMMON_CURRENCIES = (DOLLAR, "€", "£", "¥", "₹", "A$", "C$", "R$", "CHF", "DA")
CURRENCY_RULE = "it must be a symbol or code of up to five letters, such as €, R$ or CHF"
_LONGEST = 5


def is_currency(label: object) -> bool:
    """Letters and one currency sign at most, so that it needs no escaping wherever it is shown."""
    if not (isinstance(label, str) and 0 < len(label) <= _LONGEST):
        return False
    others = [unicodedata.category(character) for character in label if not character.isalpha()]
    return others in ([], ["Sc"])


def in_currency(text: str, currency: str) -> str:
    """One of our own units or headings, such as `$/MWh`. Never a user's text: it may hold a $."""
    return text.replace(DOLLAR, currency)
