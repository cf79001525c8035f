"""How each column of a table is headed and rounded for people."""

import math
import re
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import LEAST_MONEY, money
from nedpf.model.currency import DOLLAR, in_currency
from nedpf.model.profile_result import ProfileResult
from nedpf.reports.catalogue import AnyResult, figures_for_people
from nedpf.reports.catalogue.declaration import Subject
from nedpf.reports.catalogue.of_a_dispatch import DISPATCH
from nedpf.reports.catalogue.of_a_profile import PROFILE
from nedpf.reports.display import Display

# Less than this is a solver's rounding.
_LEAST_SHOWN = 1e-5
# For the tables of studies. Key: heading, and decimals for a number.
_OF_STUDIES: dict[str, tuple[str, int | None]] = {
    "added_emissions": ("Added CO2 (t/h)", 2),
    "formula": ("Cost in $/h, with P in MW", None),
    "eligible_mw": ("Their capacity (MW)", 1),
    "overload_mw": ("Overload (MW)", 2),
    "build_mw": ("To add (MW)", 3),
    "build_mwh": ("To add (MWh)", 3),
    "annual_cost": ("Annual cost ($)", 2),
    "capital_cost": ("Capital ($)", 0),
    "annual_capital": ("Annuity and fixed O&M ($/year)", 0),
    "added_annual_cost": ("Added cost with capital ($/year)", 0),
    "added_annual_profit": ("Added profit after capital ($/year)", 0),
    "optimum_cost": ("Cost in the best run ($)", 2),
    "balance_error_mw": ("Balance error (MW)", 4),
    "load_short_mw": ("Load short (MW)", 2),
    "surplus_mwh": ("Surplus dumped (MWh)", 1),
    "reserve_short_mwh": ("Reserve short (MWh)", 1),
    "lost_load_cost": ("Cost of unserved energy ($)", 2),
    "units_on": ("Units on", 0),
    "stored_mwh": ("Stored (MWh)", 1),
    "added_total_cost": ("Added cost ($)", 2),
    "total_profit": ("Profit ($)", 2),
    "added_profit": ("Added profit ($)", 2),
    "renewable_percent": ("Renewable share (%)", 1),
    "gap_percent": ("Gap (%)", 4),
    "lost_mw": ("Output lost (MW)", 2),
    "added_cost": ("Added cost ($/h)", 2),
    "carbon_price": ("Carbon price ($/t)", 1),
    "cost_before_carbon": ("Cost before carbon ($/h)", 2),
    "lower_bound": ("Lower bound ($/h)", 2),
    "start_angle": ("First θ (rad)", 4),
    "final_angle": ("Final θ (rad)", 4),
    "start_mw": ("Start (MW)", 3),
    "optimum_mw": ("Optimum (MW)", 3),
    "difference_mw": ("Difference (MW)", 3),
    "best_cost": ("Best ($/h)", 4),
    "mean_cost": ("Mean ($/h)", 4),
    "worst_cost": ("Worst ($/h)", 4),
    "cost_deviation": ("Std. dev. ($/h)", 4),
    "mean_gap_percent": ("Mean gap (%)", 4),
    "time_s": ("Time (s)", 4),
}
_SUBJECTS: list[Subject[Any]] = [*DISPATCH.subjects, *PROFILE.subjects]
_COLUMNS = _OF_STUDIES | {
    quantity.key: (quantity.label, quantity.decimals)
    for subject in _SUBJECTS
    for quantity in subject.quantities
}


def heading(key: str, currency: str = DOLLAR) -> str:
    """A key that is not ours is a heading already."""
    if key in _COLUMNS:
        return in_currency(_COLUMNS[key][0], currency)
    if key.isidentifier() and key.islower():
        return key.replace("_", " ").capitalize()
    return key


def decimals(key: str, values: Floats) -> int:
    """More than usual where a small system's figures would be lost: MW then show their kW."""
    title, usual = _COLUMNS.get(key, (key, None))
    places = 3 if usual is None else usual
    if title.startswith("Fuel burned"):
        places = 1
    if not re.search(r"\((MWh?|MVAr|t|t/h)\)|^Fuel burned", title):
        return places
    sizes = np.abs(values[np.isfinite(values)])
    sizes = sizes[sizes >= _LEAST_SHOWN]
    if not sizes.size:
        return places
    for_the_largest = 2 - math.floor(math.log10(sizes.max()))
    for_the_smallest = min(-math.floor(math.log10(sizes.min())), 3)
    return max(places, for_the_largest, for_the_smallest)


def number_format(key: str, values: Floats) -> tuple[Floats, str]:
    """The values with no -0.00 among them, and how `format` is to write each."""
    largest = np.abs(np.nan_to_num(values)).max(initial=0.0)
    if "cost" in key and LEAST_MONEY <= largest < 0.01:
        return values, ".3e"
    places = decimals(key, values)
    rounds_to_zero = np.abs(values) < 0.5 * 10.0**-places
    return np.where(rounds_to_zero & (values <= 0), 0.0, values), f",.{places}f"


def shown_column(key: str, values: Any, currency: str, display: Display) -> tuple[str, Any, str]:
    """Its heading, its values, and for floats how `format` is to write each."""
    title = heading(key, currency)
    if not (isinstance(values, np.ndarray) and values.dtype.kind == "f"):
        if display.in_kw and len(values) and isinstance(values[0], str | None):
            values = [text and display.text(text) for text in values]
        return title, values, ""
    places = display.places(title)
    if not places:
        return title, *number_format(key, values)
    if places > 0:
        # Where MW show their kW, one decimal of a kW is enough.
        digits = max(decimals(key, values) - places, 0 if "MWh" in title else 1)
    else:
        digits = max(decimals(key, values), 4)
    shown = display.values(title, values)
    return display.heading(title), np.where(shown.round(digits) == 0, 0.0, shown), f",.{digits}f"


def figure_texts(result: AnyResult) -> dict[str, str]:
    """By label, each with its unit of measure."""
    texts: dict[str, str] = {}
    for figure, value in figures_for_people(result):
        label, _, unit = figure.label.removesuffix(")").partition(" (")
        if (
            isinstance(result, ProfileResult)
            and figure.key in ("total_cost", "profit")
            and not result.met.all()
        ):
            label = "Sum over the periods met"
        if value is None:
            text = "none"
        elif isinstance(value, float) and unit in ("$", "$/h"):
            text = f"{money(value)} {unit}"
        elif isinstance(value, float) and unit.startswith("MW") and result.case.shown_in_kw:
            text = f"{value:z,.{(figure.decimals or 0) + 3}f} {unit}"
        elif isinstance(value, float):
            text = f"{value:z,.{figure.decimals}f} {unit}".rstrip()
        else:
            text = f"{value:,}" if isinstance(value, int) else value
        text = in_currency(text, result.case.currency)
        texts[label] = f"{texts[label]} in {text}" if label in texts else text
    return texts
