"""The options of a case. The command line, study files, Reset and workbooks follow from these."""

from dataclasses import dataclass, field, fields
from typing import Any, Final

from nedpf.model.currency import in_currency

LARGEST: Final = "largest"
LARGEST_RUNNING: Final = "largest-running"
PRODUCTS: Final = "products"


@dataclass(frozen=True)
class Option:
    """`label` is for a page and `help` for the command line. A switch has no `metavar`.

    One that `takes_words` may be more than a number. If a case's files may state it, it `is_own`,
    and Reset goes back to what they state.
    """

    default: Any
    flag: str
    label: str
    help: str
    metavar: str = ""
    takes_words: bool = False
    is_own: bool = False
    over_time: bool = True

    def label_in(self, currency: str) -> str:
        return in_currency(self.label, currency)


def _option(default: Any, *told: Any, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, *told, **more)})


@dataclass(frozen=True, eq=False, kw_only=True)
class CaseOptions:
    """Each name is also a keyword of `solve` and, if it applies `over_time`, of `solve_profile`."""

    ac: bool = _option(
        False,
        "--ac",
        "AC OPF",
        "AC optimal power flow: keep voltage, reactive and line limits",
        over_time=False,
    )
    allow_off: bool = _option(
        False,
        "--allow-off",
        "Unit commitment",
        "unit commitment: units may switch off; default: as in the case",
        is_own=True,
    )
    carbon_price: float = _option(
        0.0, "--carbon-price", "Carbon price ($/t)", "for each tonne, in the case's currency", "X"
    )
    line_limits: bool = _option(
        False, "--line-limits", "DC OPF", "DC OPF: keep line flows within their ratings"
    )
    secure: bool = _option(
        False,
        "--secure",
        "Security-constrained (N-1)",
        "N-1: keep the emergency ratings after any one line outage; implies --line-limits",
    )
    reserve_mw: float | str = _option(
        0.0,
        "--reserve",
        "Spinning reserve (MW)",
        f"spinning reserve, or {PRODUCTS} for the case's table of reserves; default: the "
        "profile's, or the case's",
        f"MW|N%|{LARGEST}|{LARGEST_RUNNING}|{PRODUCTS}",
        takes_words=True,
        is_own=True,
    )
    lost_load: float | None = _option(
        None,
        "--lost-load",
        "VOLL ($/MWh)",
        "value of lost load (VOLL), for each MWh shed or dumped",
        "PRICE",
        is_own=True,
    )
    lost_reserve: float | None = _option(
        None,
        "--lost-reserve",
        "Reserve shortfall penalty ($/MW an hour)",
        "for each MW of reserve short for an hour; default: a tenth of --lost-load",
        "PRICE",
    )


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(CaseOptions)}
DEFAULTS = {key: option.default for key, option in OPTIONS.items()}
OWN_DEFAULTS = {key: option.default for key, option in OPTIONS.items() if option.is_own}


def options_of(case: CaseOptions) -> dict[str, Any]:
    return {key: getattr(case, key) for key in OPTIONS}
