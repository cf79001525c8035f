import os

import pytest
from playwright.sync_api import expect

from tests import browser as drive
from tests.support import ROOT
from tests.ui.tabs import Tabs

expect.set_options(timeout=60_000)
# A test's page lives for seconds, too few to repay optimising its scripts or collecting garbage.
SHORT_LIVED_PAGES = (
    "--js-flags=--no-maglev --no-turbofan --no-flush-bytecode --min-semi-space-size=64 "
    "--initial-old-space-size=1000"
)


@pytest.fixture(scope="session")
def chromium():
    if drive.chromium_path() is None:
        reason = "Chromium was not found: put it on PATH, or set CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with drive.chromium(SHORT_LIVED_PAGES) as started:
        yield started


@pytest.fixture(scope="session")
def tabs(chromium, address):
    return Tabs(chromium, address)


@pytest.fixture
def browser(tabs):
    yield tabs
    tabs.forget()


@pytest.fixture(scope="session")
def address(chromium):
    with drive.serving(cwd=ROOT) as url:
        yield url
