"""The headers of the fields for switching and storage, which come in hours, $ and MWh."""

import re

from nedpf.io.cells.currencies import SYMBOLS, WORDLIKE
from nedpf.io.cells.measures import Measure, splits, time_measure, word_of
from nedpf.io.fleet.fields import FIELDS

_START = "(start(up|ing)?|su|(turn|switch)on)"
_STOP = "(stop(ping)?|shut(down|off)|sd|(turn|switch)off)"
_HOURS = "(times?|duration|period)?(h|hrs?|hours?)?"
_LEAST = "min(imum)?"
_EFFICIENCY = "eff(iciency)?"
_FIRST = "(ini|init|initial|start|starting)"
_LAST = "(end|final|terminal)"
_LEVEL = "(energy|storage|stored|storedenergy|level|storagelevel|energylevel)"
_CHARGE = "(soc|stateofcharge|charge)"
_PER_START = re.compile(rf"(?<=[{SYMBOLS}\w]) ?(/|\bper\b) ?(start(-?up)?|stop)(?=\W*$)")
# In `start cost (DA)` it can only be money.
_WORDLIKE_CURRENCY = re.compile(rf"(?<=[ _(\[])({'|'.join(sorted(WORDLIKE))})(?=[)\]]?$)")


def _start_cost(heat: str) -> str:
    return f"{heat}{_START}(costs?)?|{_START}{heat}(costs?)?|{_START}costs?{heat}|{heat}cost"


def _least_time(state: str) -> str:
    return f"{_LEAST}(time)?{state}{_HOURS}|({state}time|time{state}|t{state}){_LEAST}|tmin{state}"


# A field, the words for it, and the words that mean it only beside a unit of measure.
_WORDS = (
    ("must_run", "(is)?mustrun(status|flag|unit)?", ""),
    ("min_up", f"mut|{_least_time('(up|on(line)?|run(ning)?|operati(on|ng))')}", ""),
    ("min_down", f"mdt|{_least_time('(down|dn|off(line)?)')}", ""),
    (
        "start_cost",
        f"{_START}costs?|startup|c(osts?(of|per)?)?{_START}|suc|hsc|{_start_cost('hot')}",
        "start",
    ),
    ("warm_start_cost", _start_cost("warm"), ""),
    ("cold_start_cost", f"csc|{_start_cost('cold')}", ""),
    ("stop_cost", f"{_STOP}costs?|c(osts?(of|per)?)?{_STOP}|shutdown|sdc", "stop"),
    (
        "count",
        "(n|nb|num|number|no|count)(of)?(identical)?(units|gen(erator|set)?s)|(unit)?count|anzahl",
        "",
    ),
    ("warm_after", f"warm{_START}?after", ""),
    ("cold_after", f"cold{_START}?after", ""),
    (
        "cold_start_hours",
        f"cold{_START}?(time|h|hrs?|hours?)|tcold|cs(h|t|hours?)",
        f"cold{_START}",
    ),
    ("initial_hours", "ini(t|tial)?(hours|hrs)", ""),
    ("initial_state", "ini(t|tial)?(status|state)", ""),
    ("ramp_start", f"ramp{_START}(limit)?|{_START}ramp(limit)?", f"{_START}(limit|capability)"),
    (
        "ramp_stop",
        f"ramp{_STOP}(limit)?|{_STOP}ramp(limit)?",
        "shutdown(limit|capability)",
    ),
    (
        "energy_mwh",
        "energymwh|energy(capacity|cap|rating)|storageenergy",
        "(storage|battery|reservoir)(capacity|cap|size|volume)?|capacity",
    ),
    ("standing_loss", "standingloss(es)?", ""),
    ("cyclic", "(is)?cyclic", ""),
    ("energy_budget_mwh", "esummax|max(imum)?energy|energy(max|budget|limit)", ""),
    ("charge_efficiency", f"charg(e|ing){_EFFICIENCY}|({_EFFICIENCY}|eta)charg(e|ing)", ""),
    (
        "discharge_efficiency",
        f"discharg(e|ing){_EFFICIENCY}|({_EFFICIENCY}|eta)discharg(e|ing)",
        "",
    ),
    (
        "round_trip_efficiency",
        f"(storage)?roundtrip({_EFFICIENCY})?|{_EFFICIENCY}roundtrip|rte",
        "",
    ),
    (
        "energy_start_mwh",
        f"energystartmwh|{_FIRST}{_LEVEL}|{_LEVEL}{_FIRST}",
        f"{_FIRST}{_CHARGE}|{_CHARGE}({_FIRST}|0)",
    ),
    (
        "energy_end_mwh",
        f"energyendmwh|{_LAST}{_LEVEL}|{_LEVEL}{_LAST}",
        f"{_LAST}{_CHARGE}|{_CHARGE}{_LAST}",
    ),
)
KEYS = frozenset(key for key, _, _ in _WORDS)


def field_of(label: str) -> tuple[str, Measure | None] | None:
    """None too for a header whose unit or remark is not understood."""
    for word, measure in readings(label):
        kind = measure.kind if measure else "-"
        for key, words, with_measure in _WORDS:
            if kind not in FIELDS[key].kinds.split():
                continue
            is_native = word == word_of(key)
            is_measured = measure and with_measure and re.fullmatch(with_measure, word)
            if is_native or is_measured or re.fullmatch(words, word):
                return key, measure
    return None


def readings(label: str) -> list[tuple[str, Measure | None]]:
    """As `splits`, with units of time, and without passing over a remark in brackets."""
    label = _PER_START.sub("", label[:200].lower())
    label = _WORDLIKE_CURRENCY.sub("$", label)
    found: list[tuple[str, Measure | None]] = []
    parts = re.fullmatch(r"(.*?)([\s_,/(\[{]+)(?:in )?([a-z]+)\.?[)\]}]?", label)
    if parts and (measure := time_measure(parts[3])):
        word = word_of(parts[1])
        # In `up_time_min` the last word is the minimum, not minutes.
        means_minimum = parts[3] == "min" and not parts[2].strip(" _") and not word.startswith("m")
        if not means_minimum:
            found.append((word, measure))
    for word, measure in splits(label):
        is_per_energy = measure and measure.kind == "cost1" and re.search("wh", label)
        if (measure or word == word_of(label)) and not is_per_energy:
            found.append((word, measure))
    return found
