"""What the Check, Network and Convergence pages claim and write, in a real browser."""

import csv
import re
from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

import nedpf
from nedpf.model.profile import Profile
from nedpf.studies.study import Study
from nedpf.studies.study_file import study_json
from tests import browser as drive
from tests.support import case_of, with_branch
from tests.ui.in_browser import download, visit
from tests.ui.test_back import pick

NINE = replace(nedpf.load_case("ieee-9"), name="mine")
PAIR = replace(case_of(name=["Coal", "Gas"], p_max=[100, 50], b=[10, 30]), name="mine")


def as_a_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def opened(browser, address, study):
    page = visit(browser, address)
    drive.upload(page, as_a_file("study.json", study_json(study)))
    return page


def rows_of(file):
    return list(csv.DictReader(file.path().read_text(encoding="utf-8-sig").splitlines()))


def test_neither_page_passes_a_dispatch_whose_unit_is_cut_off(browser, address):
    cut = replace(NINE, network=with_branch(NINE.network, 6, rating_mw=250.0, in_service=False))
    page = opened(browser, address, Study.of(cut))
    for title in ("Dispatch", "Network"):
        drive.go_to(page, title)
        expect(page.get_by_text("in islands, and cannot carry this dispatch")).to_be_visible()
        expect(page.get_by_text(re.compile("power flow.* keeps every"))).to_have_count(0)
    expect(page.get_by_text("The island of bus 2 takes 0 MW")).to_be_visible()


def test_a_period_keeps_its_number_names_its_file_and_stays_with_its_case(browser, address):
    hours = Profile(np.array([200.0, 250, 300, 315]), times=("0", "1", "2", "3"))
    study = Study.of(replace(NINE, profile=hours)).with_profile_choice(periods=(3, 4))
    page = opened(browser, address, study)
    drive.go_to(page, "Network")
    page.get_by_text("Show a period of the time series").click()
    expect(page.get_by_text("Period 2, with a demand of 300")).to_be_visible()
    drive.settle(page)
    expect(page.get_by_role("spinbutton", name="Period")).to_have_value("2")
    file = download(page, "Lines CSV")
    assert file.suggested_filename == "mine-period-2-lines.csv"
    assert {row["period"] for row in rows_of(file)} == {"2"}

    pick(page, "ieee-30")
    expect(page.get_by_role("combobox", name="Case")).to_have_value(re.compile("^ieee-30"))
    expect(page.get_by_role("spinbutton", name="Period")).to_have_count(0)


def test_a_schedule_gets_its_excess_and_every_fault_can_be_downloaded(browser, address):
    page = opened(browser, address, Study.of(replace(PAIR, profile=Profile(np.full(60, 120.0)))))
    drive.go_to(page, "Check")
    page.get_by_text("A whole schedule").click()
    drive.settle(page)

    def check(coal_mw):
        rows = "".join(f"{hour};{120 - coal_mw},0;{coal_mw},0\n" for hour in range(60, 0, -1))
        box = page.get_by_test_id("stFileUploader").filter(has_text="Outputs in MW")
        box.locator("input[type=file]").set_input_files(
            as_a_file("day.csv", f"hour;Gas;Coal\n{rows}")
        )

    check(90)
    excess = page.get_by_test_id("stMetric").filter(has_text="Excess over the optimum")
    expect(excess).to_contain_text("+12,000.00 $")
    expect(page.get_by_text("It meets the demand within every limit.")).to_be_visible()
    check(110)
    expect(page.get_by_text("And 48 more")).to_be_visible()
    drive.settle(page)
    faults = rows_of(download(page, "Violations CSV"))
    assert [row["period"] for row in faults] == [str(hour) for hour in range(1, 61)]
    assert faults[-1]["fault"] == "Coal is at 110 MW, outside 0 to 100 MW"


def test_shed_load_is_in_the_csv_and_off_the_scale_of_the_costs(browser, address):
    page = opened(browser, address, Study.of(replace(PAIR, demand_mw=160.0, lost_load=10_000.0)))
    expect(drive.total_cost(page)).to_have_text("102,500.00 $/h")
    chart = page.locator(".js-plotly-plot").filter(has_text="10,000.00 $/MWh, off the scale")
    assert chart.evaluate("plot => plot._fullLayout.yaxis.range[1]") < 50
    assert sum(float(row["cost"] or 0) for row in rows_of(download(page, "CSV"))) == 102_500


def test_where_the_search_left_the_paper_is_named_clear_of_its_marks(browser, address):
    page = visit(browser, f"{address}/convergence?case=gaing-15")
    expect(page.locator(".legendtext", has_text="Leaves the paper's steps")).to_have_count(3)
    expect(page.locator(".shape-label-text", has_text="Leaves the paper's steps")).to_have_count(0)
