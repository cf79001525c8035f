"""The dashboard in Chromium: its response, its start, and ten users at once."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.timing import duration, figure, row
from tests import browser as drive
from tests.support import MATPOWER, ROOT

PLAIN_PAGE = str(ROOT / "benchmarks" / "plain_page.py")
# Every page here opens on six bars and a slider.
CHART_IS_DRAWN = """document.querySelectorAll('.js-plotly-plot .bars .point').length >= 6
  && document.querySelector('[data-testid=stSlider]')"""
# From the key press until the script has finished and the bars have been redrawn and painted.
RESPONSE = """() => {
  const bars = () =>
    JSON.stringify(document.querySelector('.js-plotly-plot')?.data?.map(t => t.y));
  const app = document.querySelector('[data-testid=stApp]'), before = bars();
  window.response = new Promise(done => document.addEventListener('keydown', event => {
    const look = () => bars() && bars() !== before && app.dataset.testScriptState === 'notRunning'
      ? requestAnimationFrame(() => done(performance.now() - event.timeStamp))
      : setTimeout(look, 2);
    look();
    setTimeout(() => done(null), 20000);
  }, {once: true, capture: true}));
}"""


def opened(browser, url):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(url)
    drive.settle(page)
    return page


def response_s(page):
    page.bring_to_front()
    page.get_by_role("slider").focus()
    page.evaluate(RESPONSE)
    page.keyboard.press("PageDown" if page.evaluate("window.flip = !window.flip") else "PageUp")
    seconds = page.evaluate("window.response") / 1000
    page.wait_for_timeout(400)
    return seconds


def response():
    with (
        drive.serving(cwd=ROOT) as url,
        drive.serving(PLAIN_PAGE, cwd=ROOT) as plain_url,
        drive.chromium() as browser,
    ):
        pages = [opened(browser, each) for each in (plain_url, url, url)]
        drive.upload(pages[-1], MATPOWER / "case_ACTIVSg10k.m")
        for page in pages:
            page.locator(".js-plotly-plot").first.wait_for(timeout=120_000)
        runs = [[response_s(page) for page in pages] for _ in range(23)][3:]
    plain_s, small_s, large_s = map(statistics.median, zip(*runs, strict=True))
    row("Slider to updated page, `ieee-30`", "The plain page", small_s, plain_s)
    row("Slider to updated page, 1,937 units", "The plain page", large_s, plain_s)


def start_s(browser, cache, script=None):
    """From the command until the chart is drawn. Ours must show the right answer too."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.perf_counter()
    with drive.serving(script, cwd=ROOT, env={"NUMBA_CACHE_DIR": str(cache)}) as url:
        page.goto(url)
        page.wait_for_function(CHART_IS_DRAWN, polling=10, timeout=300_000)
        if script is None:
            expect(drive.total_cost(page)).to_have_text("636.94 $/h")
        seconds = time.perf_counter() - began
        page.close()
    return seconds


def start_up():
    with tempfile.TemporaryDirectory() as folder, drive.chromium() as browser:
        full = Path(folder) / "full"
        precompile = [sys.executable, "-m", "nedpf.studies.precompile"]
        subprocess.run(precompile, env=os.environ | {"NUMBA_CACHE_DIR": str(full)}, check=True)
        runs = [
            (
                start_s(browser, full, PLAIN_PAGE),
                start_s(browser, Path(folder) / f"empty{k}"),
                start_s(browser, full),
            )
            for k in range(8)
        ]
    plain_s, first_s, later_s = map(statistics.median, zip(*runs[1:], strict=True))
    row("First start, to the answer", "The plain page", first_s, plain_s)
    row("Later starts", "The plain page", later_s, plain_s)


def first_hard_case():
    """Chosen as soon as a first start has answered, so it waits for the kernels."""
    with (
        tempfile.TemporaryDirectory() as empty,
        drive.serving(cwd=ROOT, env={"NUMBA_CACHE_DIR": empty}) as url,
        drive.chromium() as browser,
    ):
        page = opened(browser, url)
        page.wait_for_function(CHART_IS_DRAWN)
        page.get_by_role("combobox", name="Case").fill("valve-40")
        page.get_by_role("option", name="valve-40:").click()
        began = time.perf_counter()
        expect(page.get_by_text("Compiling the solver.")).to_be_visible(timeout=60_000)
        expect(drive.total_cost(page)).to_have_text("121,412.54 $/h", timeout=300_000)
        seconds = time.perf_counter() - began
    figure("`valve-40`, chosen at once on a first start", duration(seconds))


def ten_users():
    with (
        tempfile.TemporaryDirectory() as folder,
        drive.serving(cwd=ROOT) as url,
        drive.chromium() as browser,
    ):
        pages = [opened(browser, f"{url}/fleet") for _ in range(10)]
        for k, page in enumerate(pages):
            path = Path(folder) / f"user{k}.csv"
            path.write_text(f"name,p_max,price\nCheap,100,{k + 1}\nDear,100,50\n")
            drive.upload(page, path)
            drive.go_to(page, "Dispatch")
        began = time.perf_counter()
        for k, page in enumerate(pages):
            drive.type_demand(page, 110 + k)
        for k, page in enumerate(pages):
            cost = 100 * (k + 1) + 50 * (10 + k)
            expect(drive.total_cost(page)).to_have_text(f"{cost:,.2f} $/h", timeout=60_000)
        took = duration(time.perf_counter() - began)
    figure(
        "Ten sessions, each with its own upload, all change demand",
        f"{took}; all ten answers right",
    )
