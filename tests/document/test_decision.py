"""What a report's first page tells one who must choose."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.charts import style
from nedpf.charts.mix import mix_chart
from nedpf.cli import main
from nedpf.document.grids import grid
from nedpf.model.notes import GRAVE, Note
from nedpf.reports import scenarios, terminal
from nedpf.reports.catalogue import csv_table
from nedpf.reports.conclusions import conclusion
from nedpf.reports.profile_tables import scenario_table
from nedpf.studies import Scenario, compare, size
from tests.document.test_report import MARKUP, Report, report_on
from tests.support import case_of

SUNNY = case_of(name=["Genset", "Roof"], fuel=["diesel", "solar"], p_max=[100, 10], b=[300, 0])
MORE_SUN = Scenario("More sun", resize={"Roof": 3})
DEAR = Scenario("Dear fuel", fuel_cost_percent={"diesel": 10})
TRADER = case_of(name=["Ash"], p_max=[10], b=[30])
PRICES = pd.DataFrame({"price": [10, 50]})


def first_page(page):
    return Report(page.partition("</header>")[0])


def unproved(outcome, slack):
    run = outcome.result
    bound = None if slack is None else run.total_cost - slack
    found = replace(run, status=("best-found",) * len(run.profile), lower_bound=bound)
    return replace(outcome, result=found)


def test_the_first_page_has_the_title_the_conclusion_and_the_options():
    outcomes = compare(SUNNY, [DEAR, MORE_SUN], profile=[40, 60])
    page = first_page(nedpf.report(outcomes, title=MARKUP))
    assert (page.of("h1"), "img" in page.tags) == ([MARKUP], False)
    assert (
        "Over 2 hours, “More sun” costs least of 3 options: against the base it saves 12,000.00 $. "
        "That is before the capital cost of what it adds, which was not given."
    ) in page.of("p")
    assert page.of("th") == ["Scenario", "Base", "Dear fuel", "More sun"]
    assert "Renewable share (%) 20.0 20.0 60.0" in page.text
    assert list(page.figures) == ["Energy mix"]


def test_every_option_is_charted():
    charted = report_on(compare(SUNNY, [MORE_SUN], profile=[40, 60])).figures
    assert {"Base: generation", "More sun: generation"} <= set(charted)


def test_of_many_scenarios_the_best_are_on_the_first_page():
    many = [Scenario(f"S{k}", demand_mw=-k) for k in range(1, 9)]
    page = nedpf.report(compare(SUNNY, many, profile=[40, 60]))
    assert first_page(page).of("th")[1:] == ["Base", "S8", "S7", "S6", "S5"]
    assert "S1" in Report(page).of("td")


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (
            [],
            "Serving 100 MWh over 2 hours costs 24,000.00 $, or 240.00 $/MWh. Of the energy "
            "generated, 80% comes from diesel and 20% from solar.",
        ),
        (
            [DEAR],
            "Over 2 hours, the base costs least of 2 options: the next, “Dear fuel”, adds "
            "2,400.00 $. Of the energy generated, 80% comes from diesel and 20% from solar.",
        ),
        (
            [Scenario("Trip", out=["Genset"])],
            "Serving 100 MWh over 2 hours costs 24,000.00 $, or "
            "240.00 $/MWh. There is no whole answer for “Trip”.",
        ),
        (
            [Scenario("Less", demand_mw=-25)],
            "Over 2 hours, “Less” costs least of 2 options: against "
            "the base it saves 15,000.00 $. It takes the renewable share from 20% to 40%.",
        ),
    ],
)
def test_the_conclusion(options, text):
    outcomes = compare(SUNNY, options, profile=[40, 60])
    assert conclusion(outcomes[0].result, outcomes) == text


def test_a_saving_that_is_not_proved_has_its_range_from_the_bounds():
    base, sun, dear = compare(SUNNY, [MORE_SUN, DEAR], profile=[40, 60])
    outcomes = [unproved(base, 300), unproved(sun, 50), unproved(dear, 20)]
    assert scenarios.savings(outcomes) == [
        "More sun saves 12,000.00 $ (11,700 to 12,050 $ by the bounds).",
        "Dear fuel adds 2,400.00 $ (2,380 to 2,700 $ by the bounds).",
    ]
    assert "no bound" in scenarios.savings([unproved(base, None), sun])[0]
    doubted = conclusion(base.result, [base, unproved(dear, 2500)])
    assert doubted.endswith("The bounds do not rule out that “Dear fuel” would do as well.")


def test_an_option_pays_for_its_capital():
    """20 MW at 3,504,000 $/MW over one year at 0% is 8,000 $ an hour, and saves 6,000 $."""
    fleet = replace(SUNNY.fleet, capital_cost=np.array([np.nan, 3_504_000]))
    outcomes = compare(
        replace(SUNNY, fleet=fleet), [MORE_SUN], profile=[40, 60], discount_rate=0, years=1
    )
    assert conclusion(outcomes[0].result, outcomes).startswith(
        "Over 2 hours, the base costs least of 2 options: the next, “More sun”, adds 4,000.00 $ "
        "with its capital."
    )
    (line,) = scenarios.savings(outcomes)
    assert line == (
        "More sun adds 4,000.00 $, after 16,000.00 $ for its capital. That is 17,520,000 $ a year."
    )
    table = scenario_table(outcomes)
    assert table["capital_cost"] == approx([0, 70_080_000])
    assert table["added_annual_cost"] == approx([0, 2_000 * 8_760])


def test_a_scenario_is_described_in_words():
    cell = Scenario("S", values={"Cell": {"p_min": -0.4, "energy_mwh": 2.0, "b": 3.0}})
    assert str(cell) == "Cell with intake up to 0.4 MW, storage 2 MWh, linear cost 3 $/MWh"


def test_a_sizing_leads_with_what_to_build_and_claims_no_proof():
    """Each MW of sun saves 300 $ an hour, up to the 30 MW that are always wanted."""
    more = {"build_max_mw": np.array([np.nan, 30]), "capital_cost": np.array([np.nan, 876_000])}
    case = replace(SUNNY, fleet=replace(SUNNY.fleet, **more))
    page = nedpf.report(size(case, [40, 60], discount_rate=0, years=1), title="Plan")
    first = first_page(page)
    assert first.of("h1") == ["Plan"]
    assert (
        "Add 30 MW of Roof, for 26,280,000 $. That saves 52,560,000 $ a year after paying for the "
        "capital, and pays back in 0.3 years."
    ) in first.of("p")
    assert first.of("th")[1:] == ["As it stands", "Best size"]
    assert "-52,560,000" in first.of("td")
    assert "status proved" not in page


def test_a_long_list_of_caveats_leaves_the_first_page_but_for_what_is_grave():
    caveats = [f"Caveat number {k} takes a good many words to state in full." for k in range(7)]
    case = replace(SUNNY, not_kept=(*caveats, Note("It is free.", weight=GRAVE)))
    page = nedpf.report(nedpf.solve(case, 50))
    grave, rest = first_page(page).of("li")
    assert (grave, rest[:14]) == ("It is free.", "7 other things")
    assert set(caveats) <= set(Report(page).of("li"))


def test_a_long_table_prints_its_largest_rows_and_folds_the_whole():
    energy_mwh = np.append(np.arange(39.0), -50)
    cut = grid("Units", {"name": [f"U{k}" for k in range(40)], "energy_mwh": energy_mwh}, "$")
    assert cut.parts[0][0].cells[:3] == ["U39", "U38", "U37"]
    assert cut.caption == "The 12 largest of 40 rows, by energy."
    assert len(cut.folded[0][0].cells) == 40


def test_the_appendix_has_the_series_that_were_used():
    hours = pd.DataFrame({"demand": [40, 60], "Roof": [2, 8]})
    text = report_on(nedpf.solve_profile(SUNNY, hours)).text.partition("Appendix: inputs")[2]
    assert "Demand (MW) 40.000 50.000 60.000 Roof, available (MW) 2.000 5.000 8.000" in text


def test_the_mix_has_a_scenarios_new_unit_and_the_customary_colours():
    new = Scenario("Mast", values={"Mast": {"p_max": 5.0, "b": 0.0, "fuel": "wind"}})
    outcomes = compare(SUNNY, [new], profile=[40, 60])
    bars = mix_chart({each.name: each.result for each in outcomes}).data
    assert {bar.name: list(bar.x) for bar in bars} == {
        "diesel": approx([80, 70]),
        "solar": approx([20, 20]),
        "wind": approx([0, 10]),
    }
    assert [bar.marker.color for bar in bars] == ["#882255", "#F0C828", "#56B4E9"]


def test_a_small_fleets_units_have_their_fuels_colours_and_no_two_alike():
    fleet = case_of(name=[*"ABCD", "Solar"], fuel=[*["diesel"] * 4, ""], p_max=[9] * 5, b=1).fleet
    colours = style.colours(fleet, np.arange(5))
    assert (colours[0], colours[4], len(set(colours))) == ("#882255", "#F0C828", 5)


def test_the_command_line_takes_a_title(tmp_path):
    path = tmp_path / "report.html"
    assert main(["solve", "ieee-9", "--out", str(path), "--title", "Winter peak"]) == 0
    assert Report(path.read_text(encoding="utf-8")).of("h1") == ["Winter peak"]


def test_a_price_takers_outputs_speak_of_profit_and_its_files_keep_the_cost():
    outcomes = compare(TRADER, [Scenario("Twice", resize={"Ash": 2})], profile=PRICES)
    run = outcomes[0].result
    report = report_on(outcomes)
    assert "Twice earns 200.00 $ more." in report.of("li")
    assert "Profit against the base" in report.figures
    for text in (report.text, terminal.profile_text(run)):
        assert "Profit 200.00 $" in text
        assert [word for word in ("-200", "-500", "save", "Total cost") if word in text] == []
    assert csv_table(run)["period_cost"] == approx([0, -200])
