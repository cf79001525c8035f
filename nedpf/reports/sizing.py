"""A sizing as words, tables, text, JSON and a workbook."""

import numpy as np

from nedpf.base.words import count, energy, listing, number, power
from nedpf.model.currency import in_currency
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.headlines import Metric, price_text
from nedpf.reports.json_documents import Document, records
from nedpf.reports.noise import without_noise
from nedpf.reports.terminal import table_text
from nedpf.reports.workbooks import results_sheets, workbook
from nedpf.studies.sizing.result import Build, Size, Sizing

# By the JSON's key.
_FIGURES = {
    "status": "Status",
    "annual_cost": "Annual cost ($)",
    "base_annual_cost": "Annual cost with nothing built ($)",
    "capital_cost": "Capital ($)",
    "net_present_cost": "Net present cost ($)",
    "lcoe": "LCOE ($/MWh)",
    "payback_years": "Simple payback (years)",
    "evaluations": "Sizes tried",
}


def _money(sizing: Sizing, amount: float) -> str:
    digits = 0 if abs(amount) >= 1_000 else 2
    return f"{amount:z,.{digits}f} {sizing.result.case.currency}"


def _is_a_trader(sizing: Sizing) -> bool:
    return sizing.result.profile.market_price is not None


def what_to_build(sizing: Sizing) -> str:
    def amounts(build: Build) -> str:
        both = ((build.build_mw, power), (build.build_mwh, energy))
        return " / ".join(words(amount) for amount, words in both if amount)

    return listing(f"{amounts(each)} of {each.name}" for each in sizing.units if amounts(each))


def conclusion(sizing: Sizing) -> str:
    """In two sentences."""
    yearly = _money(sizing, sizing.annual_cost)
    if not what_to_build(sizing):
        if sizing.is_stopped:
            return "The search was stopped before it found a size that pays. There may be one."
        return "Build nothing. None of the sizes that were tried pays for its capital."
    opening = "The best when the search was stopped is to add" if sizing.is_stopped else "Add"
    first = f"{opening} {what_to_build(sizing)}, for {_money(sizing, sizing.capital_cost)}."
    if sizing.annual_saving is None:
        return f"{first} The load can then be met, for {yearly} a year with the capital."
    verb = "raises the profit by" if _is_a_trader(sizing) else "saves"
    saving = _money(sizing, sizing.annual_saving)
    second = f"That {verb} {saving} a year after paying for the capital"
    if sizing.payback_years is not None:
        second += f", and pays back in {sizing.payback_years:,.1f} years"
    return f"{first} {second}."


def verdict(sizing: Sizing) -> str:
    finance = sizing.finance
    return (
        f"The best of {count(sizing.evaluations, 'size')} tried, each with a "
        "verified dispatch of the whole profile; it is not proved optimal. Capital is "
        f"discounted at {number(100 * finance.discount_rate)}%, over {number(finance.years)} years "
        "where a unit has no lifetime."
    )


def metrics(sizing: Sizing) -> list[Metric]:
    is_a_trader = _is_a_trader(sizing)
    found = []
    if sizing.annual_saving is not None:
        label = "Added profit a year" if is_a_trader else "Saving a year"
        about = "After the annuities on the capital, and fixed O&M."
        found.append(Metric(label, _money(sizing, sizing.annual_saving), about))
    found.append(Metric("Capital", _money(sizing, sizing.capital_cost)))
    if sizing.payback_years is not None:
        found.append(Metric("Simple payback", f"{sizing.payback_years:,.1f} years"))
    if is_a_trader:
        return [*found, Metric("Annual profit", _money(sizing, -sizing.annual_cost))]
    about = "The annual cost over the energy served. What stands today is sunk."
    return [
        *found,
        Metric("Annual cost", _money(sizing, sizing.annual_cost)),
        Metric("LCOE", price_text(sizing.lcoe, sizing.result.case.currency), about),
    ]


def terms(sizing: Sizing) -> dict[str, str]:
    """What the annual cost is made of, and what the search could choose from."""
    spent = sizing.investment
    ranges = (
        f"{each.name}, up to {(energy if each.is_energy else power)(each.most)}"
        for each in sizing.sizes
    )
    return {
        "May be added": "; ".join(ranges),
        "Running cost a year": _money(sizing, sizing.annual_cost - spent.yearly),
        "Annuities": _money(sizing, spent.annuity),
        "Fixed O&M": _money(sizing, spent.fixed_om),
        "Net present cost": _money(sizing, sizing.net_present_cost),
    }


def figures(sizing: Sizing) -> dict[str, object]:
    return {key: getattr(sizing, key) for key in _FIGURES}


def unit_table(sizing: Sizing) -> Table:
    names, mw, mwh = zip(*sizing.units, strict=True)
    return {"name": list(names), "build_mw": np.array(mw), "build_mwh": np.array(mwh)}


def size_heading(size: Size) -> str:
    return f"{size.name} ({'MWh' if size.is_energy else 'MW'})"


def history_table(sizing: Sizing) -> Table:
    """A row for each size that was tried. The first is the case as it stands."""
    amounts = zip(sizing.sizes, sizing.history.sizes.T, strict=True)
    return {
        "trial": np.arange(1, sizing.evaluations + 1),
        **{size_heading(size): column for size, column in amounts},
        "annual_cost": sizing.history.annual_cost,
    }


def as_text(sizing: Sizing) -> str:
    case = sizing.result.case
    lines = [f"{case.name}: {sizing.status}", conclusion(sizing), verdict(sizing)]
    lines += [f"Not modelled: {sentence}" for sentence in sizing.not_kept]
    shown = [*metrics(sizing), Metric("Net present cost", _money(sizing, sizing.net_present_cost))]
    parts = [
        table_text(unit_table(sizing), case.currency),
        "\n".join(f"{each.label:<21}{each.value}" for each in shown),
        "\n".join(lines),
    ]
    return "\n\n".join(parts)


def as_document(sizing: Sizing) -> Document:
    return without_noise(
        {
            **figures(sizing),
            "currency": sizing.result.case.currency,
            "units": records(unit_table(sizing)),
            "notes": sizing.notes,
            "not_kept": sizing.not_kept,
        }
    )


def as_workbook(sizing: Sizing) -> bytes:
    case = sizing.result.case
    summary = {
        "Case": case.name,
        "Meaning": f"{conclusion(sizing)} {verdict(sizing)}",
        "Not kept": " ".join(sizing.not_kept) or "nothing",
        **{
            in_currency(_FIGURES[key], case.currency): each for key, each in figures(sizing).items()
        },
    }
    sheets = {"Units": unit_table(sizing), "Trials": history_table(sizing)}
    return workbook(results_sheets(summary, sizing.notes, sheets))
