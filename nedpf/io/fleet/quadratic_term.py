"""Which of a, b and c is the quadratic term: real files call it by any of the three.

Units in the headers decide first. Then every order of the columns is scored by how many powers of
ten it puts the terms outside their usual proportions. Where no order is clearly best, we ask.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.fleet.columns.headers import LETTER_FAMILIES
from nedpf.io.fleet.columns.questions import UnknownColumnsError
from nedpf.io.fleet.field_values import FieldValues
from nedpf.model.schema.fields import CORE, TERMS

_TERM_NAMES = ("constant", "linear", "quadratic", "cubic")
# The quadratic and the constant term at full output, as multiples of the linear term.
_USUAL_QUADRATIC = (1e-3, 30.0)
_USUAL_CONSTANT = (3e-3, 5.0)
# The lead, in powers of ten, that decides. The native header is doubted and overruled only by more.
_CLEAR = 1.0
_DOUBT_NATIVE = 1.5
_OVERRULE_NATIVE = 3.0
_AS_NATIVE = "as in the native format"


class QuadraticUnknownError(InputError):
    """Nothing shows which column is the quadratic term. `choices` are the candidates' headers."""

    def __init__(self, choices: list[str]) -> None:
        self.doubt = (
            f"Neither the headers nor the sizes of the values show which of {listing(choices)} is "
            "the quadratic cost term."
        )
        super().__init__(
            f"{self.doubt} Choose it (--quadratic COLUMN, or quadratic=), or add units to the "
            "headers."
        )
        self.choices = choices


def assign_letters(fields: FieldValues, size_mw: Floats, quadratic: str | None) -> None:
    """Turn the lettered columns into cost terms."""
    letters = _cost_letters(fields)
    if len(letters) == 1 and quadratic is None and _is_beside_a_whole_cost(fields, letters[0]):
        column = fields.columns.pop(letters[0])
        if (term := letters[0].removeprefix("letter:")) in TERMS:
            fields.columns.setdefault(term, replace(column, key=term))
        return
    if letters == ["letter:b"] and "b" in fields and _native_order(fields, ["b"]):
        if quadratic is None and fields.label(letters[0]) == "b":
            doubt = f"The columns b and {fields.label('b')} both seem to be the linear cost."
            guess = {fields.columns[letters[0]].index: None}
            raise UnknownColumnsError(doubt, fields.table, fields.columns, guess)
    _place_d(fields, letters)
    chosen = _chosen(fields, letters, quadratic)
    told = quadratic is not None
    decided = _stated_powers(fields, letters, chosen)
    undecided = [key for key in letters if key not in decided]
    free = _free_powers(fields, letters, decided, told)
    reason = "as chosen" if chosen else "by the units in the headers"
    if undecided:
        order, why = _by_size(fields, size_mw, decided, undecided, free, told)
        decided |= dict(zip(undecided, order, strict=True))
        if why and not chosen:
            reason = why
    native = all(fields.label(key) == TERMS[power] for key, power in decided.items())
    if letters and (not native or reason == _AS_NATIVE):
        terms = (f"{fields.label(key)} is {_TERM_NAMES[decided[key]]}" for key in letters)
        fields.note(f"Cost terms, {reason}: {listing(terms)}.")
    for key, power in decided.items():
        fields.columns[TERMS[power]] = replace(fields.columns.pop(key), key=TERMS[power])


def _is_beside_a_whole_cost(fields: FieldValues, key: str) -> bool:
    """A lone a, b or c is then the native term, and any other letter is something else."""
    has_rate = "heat_rate" in fields or "efficiency" in fields
    return has_rate and "fuel_price" in fields and not fields.measure(key)


def _cost_letters(fields: FieldValues) -> list[str]:
    """The keys of the first family that has units in its headers, or else of the first there is."""
    families = []
    for family in LETTER_FAMILIES:
        keys = [f"letter:{letter}" for letter in family]
        families.append([key for key in keys if key in fields])
    return max(families, key=lambda keys: (any(map(fields.measure, keys)), bool(keys)))


def _stated_powers(fields: FieldValues, letters: list[str], chosen: str | None) -> dict[str, int]:
    """The power of P for each column that the user or a unit of measure decides."""
    powers = {}
    for key in letters:
        if key == chosen:
            powers[key] = 2
        elif fields.kind(key)[-1].isdigit():
            powers[key] = int(fields.kind(key)[-1])
    return powers


def _free_powers(
    fields: FieldValues, letters: list[str], decided: dict[str, int], told: bool
) -> list[int]:
    """The powers left for the undecided letters. Refuses a term that is given twice."""
    free = [k for k in (2, 1, 0) if TERMS[k] not in fields and k not in decided.values()]
    if told and 2 in free:
        free.remove(2)
    taken = [TERMS[power] for power in decided.values()]
    clash = len(set(taken)) < len(taken) or any(key in fields for key in taken)
    if clash or len(letters) - len(decided) > len(free):
        labels = [fields.label(key) for key in (*letters, *TERMS) if key in fields]
        raise InputError(f"The columns {listing(labels)} give a cost term twice. Remove one.")
    return free


def _place_d(fields: FieldValues, letters: list[str]) -> None:
    """Valve-point papers that have no column f call the ripple's terms d and e."""
    columns = fields.columns
    if "letter:d" not in columns or len(letters) < 3:
        return
    if fields.kind("letter:d")[-1].isdigit() and "e" not in columns:
        letters.append("letter:d")
    elif "e" in columns and "f" not in columns:
        columns["f"] = columns["e"]
        columns["e"] = columns.pop("letter:d")
        fields.note("The columns d and e are read as the valve-point term |d·sin(e·(Pmin − P))|.")
    elif "e" not in columns:
        raise InputError(
            f"Column {fields.label('letter:d')} may be part of the cost. Name the cubic term "
            "cubic and the others c2, c1 and c0, or remove the column."
        )


def _chosen(fields: FieldValues, letters: list[str], quadratic: str | None) -> str | None:
    if quadratic is None or quadratic.lower() == "none":
        return None
    candidates = list(letters)
    if "a" in fields:
        candidates.append("a")
    for key in candidates:
        label = fields.label(key)
        if word_of(quadratic) in (word_of(label), splits(label)[0][0], key.partition(":")[2]):
            if fields.kind(key) != "-" and not fields.kind(key).endswith("2"):
                raise InputError(f"Column {label} cannot be quadratic: its unit says otherwise.")
            return key
    choices = listing(fields.label(key) for key in candidates) or "none"
    raise InputError(f"{quadratic} cannot be the quadratic column. The candidates are: {choices}.")


def _by_size(
    fields: FieldValues,
    size_mw: Floats,
    decided: dict[str, int],
    undecided: list[str],
    free: list[int],
    told: bool,
) -> tuple[tuple[int, ...], str]:
    """The power of P for each undecided column, and why."""
    known = decided | {key: power for power, key in enumerate(TERMS[:3]) if key in fields}
    values = {key: np.abs(fields.numbers(key)) for key in (*known, *undecided)}
    # Beside limits in kW, a term with no unit of its own is per kW.
    limits = fields.measure("p_max")
    limit_mw = min(limits.factor, 1.0) if limits else 1.0
    for key, power in known.items():
        if fields.measure(key):
            values[key] = values[key] * limit_mw**power
    size = size_mw / limit_mw
    letters = sorted((key for key in values if key.startswith("letter")), key=_alphabet)
    scores: dict[tuple[int, ...], float] = {}
    # In either order b is the middle term, and with no a it is likely that none is quadratic.
    lacks_a = undecided == ["letter:b", "letter:c"] and len(free) == 3
    for order in [(1, 0), (1, 2)] if lacks_a else permutations(free, len(undecided)):
        powers = known | dict(zip(undecided, order, strict=True))
        terms = {power: values[key] for key, power in powers.items()}
        scores[order] = oddness(terms, size) + _rarity([powers[key] for key in letters])
    best = min(scores, key=lambda order: scores[order])
    if len(scores) == 1:
        return best, "" if decided else "by the other headers"
    leads = _leads(scores, best, [values[key] for key in undecided])
    labels = [fields.label(key) for key in undecided]
    native = (1, 0) if lacks_a else _native_order(fields, labels)
    is_settled = told or min(leads.values()) >= _CLEAR
    if native not in leads or _OVERRULE_NATIVE <= leads[native] < math.inf:
        if is_settled:
            return best, "by the sizes of their values"
    elif leads[native] == math.inf:
        return native, "" if is_settled else _AS_NATIVE
    elif told:
        return native, ""
    elif leads[native] < _DOUBT_NATIVE:
        return native, _AS_NATIVE
    in_capitals = _native_order(fields, labels, str.upper)
    if leads.get(in_capitals, math.inf) < _DOUBT_NATIVE:
        return in_capitals, _AS_NATIVE
    raise QuadraticUnknownError(labels)


def _leads(
    scores: dict[tuple[int, ...], float], best: tuple[int, ...], columns: list[Floats]
) -> dict[tuple[int, ...], float]:
    """The best order's lead over each. Infinite if they differ only in columns of zeros."""
    leads = {}
    for order, score in scores.items():
        differing = [column for column, x, y in zip(columns, best, order, strict=True) if x != y]
        matters = any(np.nan_to_num(column).any() for column in differing)
        leads[order] = score - scores[best] if matters else math.inf
    return leads


def _native_order(
    fields: FieldValues, labels: list[str], spelled: Callable[[str], str] = str
) -> tuple[int, ...]:
    """The powers that the native format gives these labels. Empty if the header is not native."""
    has_native_core = all(fields.label(key) == spelled(key) for key in CORE[:3] if key in fields)
    terms = [spelled(term) for term in TERMS]
    if has_native_core and all(label in terms for label in labels):
        return tuple(terms.index(label) for label in labels)
    return ()


def native_is_clear(terms: list[Floats], size_mw: Floats) -> bool:
    """Whether columns a, b and c, given by their power of P, would be read back as they are."""
    scores = [
        oddness(dict(zip(order, terms[::-1], strict=True)), size_mw) + _rarity(list(order))
        for order in permutations((2, 1, 0))
    ]
    return scores[0] - min(scores) < _DOUBT_NATIVE


def _alphabet(key: str) -> int:
    """A letter's place in its family. The letter d comes last."""
    letter = key.removeprefix("letter:")
    for family in LETTER_FAMILIES:
        if letter in family:
            return family.index(letter)
    return 3


def _rarity(powers: list[int]) -> float:
    """Files list the terms in rising or falling order far more often than in any other."""
    if powers in (sorted(powers), sorted(powers, reverse=True)):
        return 0.7 if len(powers) == 2 and 2 not in powers else 0.0
    return 0.7 if powers == [1, 2, 0] else 1.5


def oddness(terms: dict[int, Floats], size_mw: Floats) -> float:
    """By how many powers of ten the terms, keyed by power of P, miss their usual proportions."""
    with np.errstate(all="ignore"):
        constant, linear, quadratic = (terms.get(k, np.zeros(1)) * size_mw**k for k in range(3))
        if not np.nan_to_num(linear).any():
            return 1.2 + _outside(quadratic / constant, (1e-3, 1e3))
        quadratic_miss = _outside(quadratic / linear, _USUAL_QUADRATIC)
        constant_miss = _outside(constant / linear, _USUAL_CONSTANT)
        return quadratic_miss + constant_miss


def _outside(ratios: Floats, usual: tuple[float, float]) -> float:
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    if not ratios.size:
        return 0.0
    middle = float(np.median(np.log10(ratios)))
    return max(math.log10(usual[0]) - middle, middle - math.log10(usual[1]), 0.0)
