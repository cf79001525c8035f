"""When two spellings are one name."""

import re
import unicodedata


def word_of(text: str) -> str:
    """Letters and digits alone, in lower case: `P_min`, `p.min` and `Pmin` are one word."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())
