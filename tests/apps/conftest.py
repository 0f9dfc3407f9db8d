import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("needs chromium")
    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )


@pytest.fixture
def opened(browser):
    """Opens a report. `page.asked` lists the addresses that it tried to fetch."""
    pages = []
    errors = []

    def open_report(path, **options):
        page = browser.new_page(**options)
        pages.append(page)
        page.asked = []
        page.route("http*://**/*", lambda route: (page.asked.append(route.request.url), route.abort()))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        return page

    yield open_report
    for page in pages:
        page.close()
    assert not errors
