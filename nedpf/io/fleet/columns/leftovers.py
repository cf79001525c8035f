"""Left-over columns that we ask about, rather than only name in `not_kept`.

Either the header or the size says what one is, or what was read is plainly not whole without it.
"""

import re
from collections import Counter

import numpy as np

from nedpf.base.arrays import Floats, Records
from nedpf.base.words import listing
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.cells.no_bearing import glance, words_of
from nedpf.io.fleet.columns.headers import LETTER_FAMILIES
from nedpf.io.fleet.columns.questions import UnknownColumnsError, unique_labels
from nedpf.io.fleet.field_values import FieldValues
from nedpf.io.fleet.unapplied import is_a_limit
from nedpf.model.schema.fields import FIELDS, TERMS

# The words in such a header, its likeliest field, and the fields that make it needless.
_SIGNS = (
    (r"ramp.*(down|dn|dw)|down.*ramp", "ramp_down", "ramp_down ramp"),
    (r"ramp.*up|up.*ramp", "ramp_up", "ramp_up ramp"),
    (r"ramp|gradient", "ramp", "ramp_up ramp"),
    (
        r"prev|prior|last(hour|period|out)|^(p|pg|output)t?0|^ini.*(mw|out|gen|pow)",
        "p_prev",
        "p_prev",
    ),
    (r"^cf|cf$|(cap|capacity|load)fact|avail|derat|disponib|verfüg", "p_max_pu", "p_max_pu"),
    (r"^p?m[ií]n(?!e|ut)|min(imum)?$", "p_min", "p_min p_min_pu"),
    (r"quad|squared", "a", "a"),
    (r"noload|idle", "c", "c"),
    (r"cost|kosten|co[uû]t|custo|vom|adder", "vom", ""),
)
# The same by whole words, for a header that shares a stem with a field on switching.
_TIME = r"(?=.*(min|time|dur|hour|\bhr?s?\b))"
_STEMS = (
    (r"\b(ramp|res|reg|year|date|soc|charge|energy|level|storage|black|fast|quick|fips)", "", ""),
    (r"(start|stop|shut) ?(up|down)? ?(time|dur)", "", ""),
    (r"(?=.*start).*(heat|fuel)", "start_fuel", "start_heat"),
    (r"heat|fuel", "", ""),
    (r"start|\b(turn|switch) ?on|^(ci? ?)?su$", "start_cost", "start_fuel start_heat"),
    (r"stop|shut|\b(turn|switch) ?off|^(ci? ?)?sd$", "stop_cost", ""),
    (r"\bstat(e|us)\b|(time|hours) ?(before|t ?0)", "initial_state", "initial_hours"),
    (rf"{_TIME}.*(\b|min)(up|on(?=line| time)|run)(line|time)?\b|^(t ?up|ut)$", "min_up", ""),
    (rf"{_TIME}.*(\b|min)(down|dn|off(?=line| time))(line|time)?\b|^(t ?down|dt)$", "min_down", ""),
    (r"\b(count|qty|quantity|units)\b", "count", ""),
)
_SHORT_WORD = 3
_LARGEST_QUADRATIC = 0.5


def ask_about_leftovers(
    fields: FieldValues, ranges: Records, left_over: list[int], is_stepped: bool
) -> None:
    table = fields.table
    labels = unique_labels(table)
    emissions = _spare_polynomial(fields)
    left_over = [k for k in left_over if k < len(labels) and k not in emissions]
    if not is_stepped and _is_vom_alone(fields):
        costs = (k for k in left_over if not is_a_limit(labels[k]))
        if suspects := sorted({*costs, *_unused_workings(fields)}):
            doubt = (
                f"The only cost that was recognised is {fields.label('vom')}, which leaves out the "
                f"fuel, and {listing(labels[k] for k in suspects)} may hold the rest. Name the "
                "whole price as b and ignore the O&M, or give a heat rate and a fuel price."
            )
            raise UnknownColumnsError(doubt, table, fields.columns, dict.fromkeys(suspects))
    guesses: dict[int, str | None] = {}
    doubts = []
    for k in left_over:
        label = table.labels[k]
        values = glance(table, k)
        key = _by_stem(fields, label)
        if key is None:
            key = _by_words(fields, label, values) or _by_size(fields, label, values, ranges)
        if key:
            meaning = FIELDS[key].help.split(";")[0].split(",")[0].lower()
            doubts.append(f"Column {labels[k]} is not recognised, but may matter ({meaning}).")
            guesses[k] = key if _is_a_safe_guess(label, key) else None
    # Of two columns with one guess, one at least is something else.
    counts = Counter(guesses.values())
    guesses = {k: key if counts[key] == 1 else None for k, key in guesses.items()}
    if left_over and not guesses and _lacks_its_ramps(fields):
        names = listing(labels[k] for k in left_over)
        doubts.append(f"There is a previous output but no ramp, which {names} may hold.")
        guesses = dict.fromkeys(left_over)
    if guesses:
        raise UnknownColumnsError(" ".join(doubts), table, fields.columns, guesses)


def ask_about_a_third_term(fields: FieldValues, left_over: list[int]) -> None:
    """Beside two lettered terms, one of them of a quadratic's size. Before they are told apart."""
    table = fields.table
    labels = unique_labels(table)
    matched = {column.index for column in fields.columns.values()}
    spare = [k for k in left_over if k not in matched and k < len(labels)]
    spare = [k for k in spare if not is_a_limit(labels[k])]
    letters = [column.index for key, column in fields.columns.items() if key.startswith("letter")]
    if len(letters) != 2 or not spare or fields.columns.keys() & set(TERMS):
        return
    small, large = sorted(np.abs(glance(table, k)).max(initial=0.0) for k in letters)
    if 0 < small < _LARGEST_QUADRATIC:
        is_constant = len(spare) == 1 and glance(table, spare[0]).max() > large
        doubt = (
            f"Only two of the cost's three terms were recognised, and "
            f"{listing(labels[k] for k in spare)} may hold the third."
        )
        guesses = dict.fromkeys(spare, "c" if is_constant else None)
        raise UnknownColumnsError(doubt, table, fields.columns, guesses)


def _is_vom_alone(fields: FieldValues) -> bool:
    whole = ("a", "b", "cost_equation", "fuel_price")
    is_guessed = "vom" in fields and not fields.columns["vom"].is_mapped
    return is_guessed and not any(key in fields for key in whole)


def _unused_workings(fields: FieldValues) -> list[int]:
    """An efficiency with no fuel price, and numbers where the name of a fuel belongs."""
    columns = (fields.columns.get(key) for key in ("efficiency", "fuel"))
    return [
        column.index
        for column in columns
        if column and not column.is_mapped and (glance(fields.table, column.index) % 1).any()
    ]


def _lacks_its_ramps(fields: FieldValues) -> bool:
    is_used = any(key.startswith(("ramp", "min_", "start_")) for key in fields.columns)
    return "p_prev" in fields and not fields.columns["p_prev"].is_mapped and not is_used


def _is_a_safe_guess(label: str, key: str) -> bool:
    """Many things are a cost of some sort, and few of those are paid on every MWh."""
    if key in ("start_cost", "stop_cost"):
        return "cost" in label.lower()
    if key in ("min_up", "min_down"):
        return not re.search("week|sec|period", label.lower())
    _, measure = splits(label)[0]
    is_per_mwh = measure is not None and measure.kind == "cost1"
    return key != "vom" or is_per_mwh or bool(re.search("var|vom|adder|mwh", word_of(label)))


def _spare_polynomial(fields: FieldValues) -> list[int]:
    """A second family of letters beside the cost's is the emission curve."""
    for family in LETTER_FAMILIES:
        keys = [f"letter:{letter}" for letter in family]
        if all(key in fields for key in keys):
            return [fields.columns[key].index for key in keys]
    return []


def _by_stem(fields: FieldValues, label: str) -> str | None:
    """Empty if that field is read already, or would cost nothing."""
    words = words_of(label)
    for stem, key, needless in _STEMS:
        if re.search(stem, words):
            is_read = any(other in fields for other in (key, *needless.split()))
            is_moot = key == "start_fuel" and "fuel_price" not in fields
            return "" if is_read or is_moot else key or None
    return None


def _by_words(fields: FieldValues, label: str, values: Floats) -> str | None:
    word, measure = splits(label)[0]
    kind = measure.kind if measure else "-"
    if kind == "cost2" and "a" not in fields:
        return "a"
    if kind == "ramp":
        word += "ramp"
    signs = ((key, needless) for words, key, needless in _SIGNS if re.search(words, word))
    key, needless = next(signs, ("", ""))
    if not key or any(other in fields for other in needless.split()):
        return None
    if key == "p_max_pu" and (kind == "power" or values.max() > 100):
        return "p_max"
    if key.startswith("ramp"):
        fits = "reserve" not in word
    elif key == "p_prev":
        fits = any(other.startswith("ramp") for other in fields.columns)
    elif key == "p_min":
        fits = kind in ("-", "power", "share") and not is_a_limit(label)
    elif key == "vom":
        is_working = "b" in fields and ("heat_rate" in fields or "efficiency" in fields)
        is_other = is_a_limit(label) or re.search("fix|fij|res|rsv|reg|total|av(era)?ge?", word)
        is_large = np.median(values) > 1000
        fits = kind in ("-", "cost1") and not (is_large or is_working or is_other)
    else:
        fits = True
    return key if fits else None


def _by_size(fields: FieldValues, label: str, values: Floats, ranges: Records) -> str | None:
    """The term that the cost polynomial lacks, if the values are of its size."""
    if values.min() < 0 or is_a_limit(label) or any(own for word, own in splits(label) if word):
        return None
    word = word_of(label)
    is_cryptic = len(word) <= _SHORT_WORD or bool(re.search("^column|coef|term|param", word))
    value = np.median(values[values > 0])
    if "a" in fields and "b" not in fields:
        return "b"
    priced = ranges[ranges["b"] > 0]
    if not priced.size:
        return None
    size_mw = np.median(priced["hi"])
    price = np.median(priced["b"])
    if "a" not in fields and not ranges["a"].any() and value < (1 if is_cryptic else 0.1):
        return "a" if 1e-3 < value * size_mw / price < 10 else None
    if "a" in fields and "c" not in fields and (is_cryptic or "const" in word):
        return "c" if 1e-2 * size_mw * price < value < size_mw * price else None
    return None
