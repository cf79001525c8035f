"""The kind of source that a fuel's name stands for."""

import re
from functools import lru_cache

RENEWABLE = ("hydro", "wind", "solar", "geothermal")
STORAGE = "storage"
# By a part of the name. The first that is found counts, so biogas is not gas.
_PARTS = {
    "bio": "bio",
    "brown": "lignite",
    "coal": "coal",
    "lignite": "lignite",
    "gas": "gas",
    "oil": "oil",
    "diesel": "oil",
    "nuclear": "nuclear",
    "hydrogen": "gas",
    "hydro": "hydro",
    "river": "hydro",
    "wind": "wind",
    "solar": "solar",
    "photovolt": "solar",
    "geotherm": "geothermal",
    "batter": STORAGE,
    "storage": STORAGE,
}
# EIA's energy source codes and other usual abbreviations, which count only as whole words.
_WORDS = {
    "bio": "ab blq lfg obg obl obs wdl wds",
    "coal": "ant bit col rc sub wc",
    "lignite": "lig",
    "gas": "bfg cc ccgt ct gt lng ng ngcc ngct ocgt og",
    "oil": "dfo hfo jf ker lfo rfo wo",
    "nuclear": "nuc",
    "hydro": "hyd ror wat water",
    "wind": "wnd",
    "solar": "csp pv rtpv sun",
    "geothermal": "geo",
    STORAGE: "bess ess mwh",
}


@lru_cache(maxsize=4096)
def kind_of(fuel: str) -> str:
    """Empty where the name does not tell."""
    fuel = fuel.lower()
    kinds = [kind for part, kind in _PARTS.items() if part in fuel]
    for word in re.findall(r"[^\W\d_]+", fuel):
        kinds += [kind for kind, words in _WORDS.items() if word in words.split()]
    return kinds[0] if kinds else ""
