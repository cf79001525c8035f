"""A real server and a real Chromium, on loopback. The benchmarks use these too."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def chromium_path():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


@contextmanager
def chromium(*more_flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=[*FLAGS, *more_flags]
        )
        yield browser
        browser.close()


@contextmanager
def serving(script=None, python=sys.executable, port=0, **options):
    """Yields the address of `nedpf dashboard`, or of another Streamlit script."""
    if not port:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
    command = (
        ["streamlit", "run", script, "--server.port"]
        if script
        else ["nedpf", "dashboard", "--port"]
    )
    environment = os.environ | options.pop("env", {})
    environment |= {
        "STREAMLIT_SERVER_HEADLESS": "true",
        "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
        "STREAMLIT_BROWSER_GATHER_USAGE_STATS": "false",
    }
    server = subprocess.Popen(
        [python, "-m", *command, str(port)],
        env=environment,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        **options,
    )
    try:
        _wait_for(server, port)
        yield f"http://127.0.0.1:{port}"
    finally:
        if hasattr(os, "killpg") and server.poll() is None:
            os.killpg(server.pid, signal.SIGKILL)  # With the process that compiles for it.
        server.kill()
        server.wait()


def _wait_for(server, port):
    for _ in range(1200):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        if server.poll() is not None:
            break
        time.sleep(0.05)
    raise RuntimeError("The server did not start.")


# Streamlit's widgets send a change up to 200 ms late. A timer in the page keeps its turn among
# theirs, however busy the machine is.
_SETTLED = """() => new Promise((done, failed) => {
  const app = document.querySelector('[data-testid=stApp]');
  let timer;
  const watch = () => {
    clearTimeout(timer);
    if (app.dataset.testScriptState === 'notRunning') timer = setTimeout(done, 300);
  };
  new MutationObserver(watch).observe(app, { attributeFilter: ['data-test-script-state'] });
  watch();
  setTimeout(() => failed(new Error('The script is still running.')), 180000);
})"""


def settle(page):
    """Wait until the script has finished, and no other run has followed."""
    page.bring_to_front()
    page.get_by_test_id("stApp").wait_for()
    page.evaluate(_SETTLED)


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    settle(page)


def upload(page, path):
    """By the page's first uploader: the bar's, or the Fleet page's own."""
    page.locator("input[type=file]").first.set_input_files(path)
    page.locator("input[value$='(yours)']").wait_for(timeout=180_000)
    settle(page)


def type_demand(page, demand_mw):
    page.bring_to_front()
    field = page.get_by_role("spinbutton", name="Demand (MW)")
    field.fill(str(demand_mw))
    field.press("Enter")


def total_cost(page):
    return page.get_by_test_id("stMetricValue").first
