"""The table of areas, for one period and for a profile."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.profile_result import ProfileResult as Run
from nedpf.model.result import Result
from nedpf.reports.areas import areas_of, has_areas
from nedpf.reports.catalogue.declaration import Quantity, Series, Subject, if_any
from nedpf.reports.dc_solution import is_under_line_limits

_AMOUNTS = {
    "load_mw": "Load",
    "generation_mw": "Generation",
    "net_export_mw": "Net export",
    "shed_mw": "Load shed",
}


def _of_areas(field: str) -> Callable[[Any], Floats]:
    return lambda result: getattr(areas_of(result), field)


def _needs(field: str) -> Callable[[Any], bool] | None:
    return if_any(field) if field == "shed_mw" else None


def _power(field: str, title: str) -> Quantity[Result]:
    by_period = _of_areas(field)
    return Quantity(field, f"{title} (MW)", 2, lambda r: by_period(r)[0], needs=_needs(field))


def _energy(field: str, title: str) -> Quantity[Run]:
    def total_mwh(run: Run) -> Floats:
        return np.asarray(np.nansum(_of_areas(field)(run), axis=0) * run.profile.step_h)

    return Quantity(f"{field}h", f"{title} (MWh)", 1, total_mwh, needs=_needs(field))


def _series(key: str, field: str, says: str, json_key: str = "") -> Series[Run]:
    return Series(
        key,
        key.replace("_", " ").capitalize(),
        f"area {{}} ({says})",
        _of_areas(field),
        json_key or field,
        needs=has_areas,
        is_in_the_csv=True,
        is_in_the_terminal=field == "price",
    )


def _subject(amounts: list[Quantity[Any]], series: list[Series[Any]]) -> Subject[Any]:
    return Subject(
        "areas",
        "Areas",
        [
            Quantity("area", "Area", None, _of_areas("numbers")),
            *amounts,
            Quantity("price", "Price ($/MWh)", 4, _of_areas("mean_price")),
        ],
        needs=is_under_line_limits,
        matters=has_areas,
        index="area",
        series=series,
        names=_of_areas("numbers"),
    )


OF_A_DISPATCH = _subject([_power(*amount) for amount in _AMOUNTS.items()], [])
OF_A_PROFILE = _subject(
    [_energy(*amount) for amount in _AMOUNTS.items()],
    [
        _series("area_prices", "price", "price, $/MWh", "price_by_period"),
        _series("area_loads", "load_mw", "load, MW"),
        _series("area_generation", "generation_mw", "generation, MW"),
        _series("area_exports", "net_export_mw", "net export, MW"),
    ],
)
