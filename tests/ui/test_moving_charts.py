"""Charts follow the demand in place, and never show another demand's dispatch."""

import json

import pytest
from playwright.sync_api import expect

from tests import browser as drive
from tests.ui.in_browser import visit
from tests.ui.test_pages import start
from tests.ui.test_redraw import with_demand

LOSSES_MW = 9.04
# The bars' heights in the first chart, and the dots' places in the second, each added up.
SHOWS = """generation_mw => {
  const [bars, curves] = document.querySelectorAll('.js-plotly-plot');
  const heights = bars?.calcdata?.[1].map(bar => bar.s);
  const places = curves?.calcdata?.at(-1).map(dot => dot.x);
  const addsUp = p => p && Math.abs(p.reduce((a, b) => a + b) - generation_mw) < 1e-4;
  return addsUp(heights) && addsUp(places);
}"""


def wait_for_charts(page, demand_mw):
    page.wait_for_function(SHOWS, arg=demand_mw + LOSSES_MW, timeout=60_000)


def moved(page, demand_mw):
    drive.type_demand(page, demand_mw)
    wait_for_charts(page, demand_mw)
    drive.settle(page)


def shows(page, demand_mw):
    drive.settle(page)
    return page.evaluate(SHOWS, demand_mw + LOSSES_MW)


@pytest.fixture
def page(browser, address):
    opened = visit(browser, address)
    wait_for_charts(opened, 283.4)
    return opened


def test_a_move_keeps_the_chart_and_its_zoom(page):
    chart = page.locator(".js-plotly-plot").last.element_handle()
    chart.hover()
    chart.query_selector("[data-title='Zoom in']").click()
    zoomed = chart.evaluate("chart => chart.layout.xaxis.range")
    for demand_mw in (300, 283.4):
        moved(page, demand_mw)
        assert chart.evaluate("chart => chart.isConnected")
        assert chart.evaluate("chart => chart.layout.xaxis.range") == zoomed


def test_a_moved_chart_stays_current_when_streamlit_draws_it_again(page):
    chart = page.locator(".js-plotly-plot").first
    width = "document.querySelector('.js-plotly-plot')?.layout?.width"
    label = chart.locator(".ytick text").first
    moved(page, 400)

    wide = page.evaluate(width)
    page.set_viewport_size({"width": 1000, "height": 1400})
    page.wait_for_function(f"{width} < {wide}")
    assert shows(page, 400)

    light = label.evaluate("text => getComputedStyle(text).fill")
    page.emulate_media(color_scheme="dark")
    expect(label).not_to_have_css("fill", light)
    assert shows(page, 400)

    chart.hover()
    chart.locator("[data-title=Fullscreen]").click()
    page.wait_for_function(f"{width} > {wide}")
    assert shows(page, 400)


def test_a_whole_run_undoes_a_move(page):
    moved(page, 400)
    page.get_by_role("button", name="Options").click()
    page.get_by_test_id("stPopoverBody").get_by_role("button", name="Reset").click()
    expect(drive.total_cost(page)).to_have_text("636.94 $/h")
    wait_for_charts(page, 283.4)
    assert shows(page, 283.4)


def test_a_move_made_before_plotly_has_loaded_is_drawn(browser, address):
    page = browser.of_another_user().new_page()
    held = []
    page.route("**/PlotlyChart*.js", lambda route: held.append(route))
    page.goto(address)
    expect(drive.total_cost(page)).to_have_text("636.94 $/h")
    drive.type_demand(page, 420)
    expect(drive.total_cost(page)).to_have_text("1,119.57 $/h")
    held[0].continue_()
    wait_for_charts(page, 420)
    assert shows(page, 420)


def test_without_streamlits_plotly_the_charts_are_built_anew(page):
    chart = page.locator(".js-plotly-plot").first.element_handle()
    page.evaluate("delete window.Plotly")
    moved(page, 300)
    assert not chart.evaluate("chart => chart.isConnected")
    moved(page, 320)


def test_a_client_that_runs_no_script_gets_the_new_figure():
    bars = with_demand(start(), 420.0).get("plotly_chart")[0]
    names = [trace["name"] for trace in json.loads(bars.proto.spec)["data"]]
    assert "At 283.4 MW" in names
