"""The dashboard in Chromium: its response, its start, and ten users at once."""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.timing import duration, figure, row
from tests import browser as drive
from tests.support import MATPOWER, ROOT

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
    bare_script = str(ROOT / "benchmarks" / "bare_page.py")
    with (
        drive.serving(cwd=ROOT) as url,
        drive.serving(bare_script, cwd=ROOT) as bare_url,
        drive.chromium() as browser,
    ):
        bare, small, large = (
            opened(browser, bare_url),
            opened(browser, url),
            opened(browser, f"{url}/fleet"),
        )
        drive.upload(large, MATPOWER / "case_ACTIVSg10k.m")
        drive.go_to(large, "Dispatch")
        for page in (bare, small, large):
            page.locator(".js-plotly-plot").first.wait_for(timeout=120_000)
        runs = [[response_s(page) for page in (bare, small, large)] for _ in range(23)][3:]
    bare_s, small_s, large_s = map(statistics.median, zip(*runs, strict=True))
    row("Slider to updated page, `ieee-30`", "A bare Streamlit page", small_s, bare_s, 1 / 2)
    row("Slider to updated page, 1,937 units", "A bare Streamlit page", large_s, bare_s, 1 / 3)


def start_up():
    with tempfile.TemporaryDirectory() as cache, drive.chromium() as browser:
        for which in ("First start, compiling the solver", "Second start"):
            page, began = browser.new_page(), time.perf_counter()
            with drive.serving(cwd=ROOT, env={"NUMBA_CACHE_DIR": cache}) as url:
                page.goto(url)
                expect(drive.total_cost(page)).to_have_text("636.94 $/h", timeout=300_000)
                figure(
                    f"{which}: command to answer on the page", duration(time.perf_counter() - began)
                )
            page.close()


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
