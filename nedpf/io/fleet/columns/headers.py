"""The field of a fleet that a header names, by its spelling or its words, and its unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from nedpf.io.cells.fuel_units import fuel_point
from nedpf.io.cells.measures import Measure, splits
from nedpf.io.cells.numbers import plain
from nedpf.io.fleet.columns import over_time
from nedpf.io.fleet.columns.words import meanings, usual_spelling
from nedpf.model.schema.fields import EMISSION_TERMS, FIELDS, FUEL_TERMS, NATIVE, TERMS, TEXT_FIELDS

# Letters that name a cost term without saying which. Unless units say otherwise, the first
# family that a table has is its cost; the other is most often its emissions.
LETTER_FAMILIES = (("a", "b", "c"), ("alpha", "beta", "gamma"))
_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma"}
_FILLER = re.compile(r"coefficients?|coeffs?|coefs?|term|costs?")
# Anything else that is per MWh and names no numerator is a price.
_EMISSIONS_PER_MWH = re.compile(r"^(co2|emissions)[ _]?(per|/)[ _]?mwh$", re.IGNORECASE)
_OTHER_COSTS = re.compile(r"res|reg|start|stop|shut|ramp|penal|curtail|shed|emis|carbon|valve")
_BLOCK = re.compile(r"block|blk|segment|seg|offer|step|tier|band|bid|tranche")
_BLOCK_SIZES = ("mw", "q", "qty", "quantity", "size", "width", "capacity", "volume", "avail")
_HEAT_CURVE = {"outputpct": "point_share", "hravg": "point_heat", "hrincr": "point_heat"}
_BY_KEY_ALONE = {field.key for field in NATIVE if not (field.aliases or field.words)}
# A column that the user mapped outranks every alias, and a bare measure ranks below them all.
_MAPPED_RANK = -1
_WORDS_RANK = 100
_BARE_MEASURE_RANK = 999
# What a maximum output adds to the score of a header row.
HAS_CAPACITY = 10
SHARE = Measure("share", 1.0)


def _fields_by_alias() -> dict[str, list[tuple[str, int]]]:
    """The key of each field that has the alias, with the alias's rank in that field."""
    found: dict[str, list[tuple[str, int]]] = {}
    for field in FIELDS.values():
        for rank, alias in enumerate(field.aliases.split()):
            found.setdefault(alias, []).append((field.key, rank))
    return found


_ALIASES = _fields_by_alias()


@dataclass(frozen=True)
class Column:
    """`key` is a field, `letter:a`, or one of a numbered series such as `block_price:2`."""

    key: str
    measure: Measure | None = None
    rank: int = 0
    index: int = -1

    @property
    def kind(self) -> str:
        return self.measure.kind if self.measure else "-"

    @property
    def is_mapped(self) -> bool:
        """Whether the user said what the column holds."""
        return self.rank == _MAPPED_RANK

    @property
    def by_words(self) -> bool:
        return self.rank >= _WORDS_RANK


def header_score(labels: list[str]) -> int:
    keys = {column.key for column in map(recognise, labels) if column}
    if len(keys) < 2:
        return 0
    bonus = HAS_CAPACITY if "p_max" in keys else 0
    return len(keys) + bonus


@lru_cache(maxsize=4096)
def recognise(label: str) -> Column | None:
    if plain(label) is not None:
        return None
    if label in _BY_KEY_ALONE:
        return Column(label)
    if point := fuel_point(label):
        share = point.share
        return Column(FUEL_TERMS[1] if share is None else f"point_fuel:{round(1000 * share)}")
    if found := over_time.field_of(_without_latex(label)):
        key, measure = found
        return Column(key, measure, rank=0 if label == key else 1)
    label = _EMISSIONS_PER_MWH.sub(r"\1", label)
    readings = [(word, _per_what(measure)) for word, measure in splits(_without_latex(label))]
    for word, measure in readings:
        column = _series(word, measure) or _field_of(word, measure)
        if column:
            return column
        if measure and word in _ALIASES:
            return None  # A known word in a measure that does not suit it is something else.
    for word, measure in readings:
        if spelling := usual_spelling(word):
            is_share = "share" in (meanings(word) or ()) and spelling != "co2"
            column = _field_of(spelling, measure or (SHARE if is_share else None))
            return replace(column, rank=column.rank + _WORDS_RANK) if column else None
    return _term_by_measure(*readings[0])


def _term_by_measure(word: str, measure: Measure | None) -> Column | None:
    """A coefficient's unit says which term it is, whatever else the header calls it."""
    if measure is None or not re.fullmatch("cost[0-3]", measure.kind):
        return None
    if not re.search("coef", word) or _OTHER_COSTS.search(word):
        return None
    return Column(TERMS[int(measure.kind[-1])], measure, _WORDS_RANK)


def _without_latex(label: str) -> str:
    """`P_{i}^{max}` as `P max`."""
    label = re.sub(r"_\{[gij]\}", "", label[:200])
    label = label.replace("^{+}", " plus").replace("^{-}", " minus").replace("^{\u2212}", " minus")
    return re.sub(r"[_^]\{([^{}]*)\}", r" \1", label)


def _per_what(measure: Measure | None) -> Measure | None:
    """A bare $ does not say what it is per."""
    if measure and measure.kind == "money":
        return None if measure.factor == 1 else Measure("cost0", measure.factor)
    return measure


def _field_of(word: str, measure: Measure | None) -> Column | None:
    kind = measure.kind if measure else "-"
    bare = _FILLER.sub("", word)
    letter = re.sub("^(fuel|gens?)|i$", "", bare)
    letter = _GREEK.get(letter, letter)
    if letter == "d" or any(letter in family for family in LETTER_FAMILIES):
        if kind.startswith("mass"):
            return Column(EMISSION_TERMS[int(kind[-1])], measure) if kind[-1] in "012" else None
        return Column(f"letter:{letter}", measure)
    matches = _matches(word, bare, kind)
    for key, rank in matches:
        if key == "c" and len(word) > 2 and kind[-1] in "123":
            continue  # A fixed cost for each kW is an investment, not a price.
        if key == "vom" and kind == "cost0":
            return Column("c", measure, rank)
        if kind in FIELDS[key].kinds.split():
            if key in TERMS and measure is not None:
                key = TERMS[int(kind[-1])]  # The measure shows the power of P.
            return Column(key, measure, rank)
    if matches and kind == "unknown":
        key, rank = matches[0]
        if key not in ("c", "co2", *TEXT_FIELDS):
            return Column(key, measure, rank)
    return None


def _matches(word: str, bare: str, kind: str) -> list[tuple[str, int]]:
    """The fields that a word may name, with ranks. `bare` is the word less `cost` and the like."""
    if not word and kind == "power":
        return [("p_max", _BARE_MEASURE_RANK)]
    if not word and kind == "cost1":
        return [("b", _BARE_MEASURE_RANK)]
    matches = list(_ALIASES.get(word, []))
    if bare != word:
        for key, rank in _ALIASES.get(bare, []):
            if key in (*TERMS, "e", "f", "vom"):
                matches.append((key, rank))
    return matches


def _series(word: str, measure: Measure | None) -> Column | None:
    parts = re.fullmatch(r"([a-z]*)([0-9]{1,3})([a-z]*)", word)
    if not parts:
        return None
    place = int(parts[2])
    kind = measure.kind if measure else "-"
    words = parts[1] + parts[3]
    if words in _HEAT_CURVE:
        return Column(f"{_HEAT_CURVE[words]}:{place}", measure)
    rest = _BLOCK.sub("", words)
    says_block = rest != words
    size_by_word = rest in _BLOCK_SIZES and kind in ("-", "power")
    size_by_measure = says_block and not rest and kind == "power"
    if size_by_word or size_by_measure:
        return Column(f"block_mw:{place}", measure)
    price_by_word = (rest == "price" or (rest == "cost" and says_block)) and kind in ("-", "cost1")
    price_by_measure = bool(words) and rest in ("", "p") and kind == "cost1"
    if price_by_word or price_by_measure:
        return Column(f"block_price:{place}", measure)
    return None


def mapped(label: str, key: str) -> Column | None:
    """The column that the user says holds `key`, with the header's measure if that suits it."""
    if not key:
        return None
    kinds = FIELDS[key].kinds.split()
    if key in TERMS:
        kinds = [f"cost{TERMS.index(key)}", f"heat{TERMS.index(key)}"]
    readings = over_time.readings(label) if key in over_time.KEYS else splits(label)
    measure = next((m for _, m in readings if m and m.kind in kinds), None)
    if key.startswith("ramp") and key.endswith("_pu"):
        return Column(key.removesuffix("_pu"), measure or SHARE, rank=_MAPPED_RANK)
    return Column(key, measure, rank=_MAPPED_RANK)
