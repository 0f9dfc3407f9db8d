import shutil

import pytest
from playwright.sync_api import sync_playwright

import jigsaw
from jigsaw.apps.simulation import day
from tests.io.samples import EPOCH, table, write
from tests.location.days import make_day


def test_a_month_is_small_and_has_week_views(tmp_path):
    one = make_day(every_s=30)
    t = [EPOCH + 86400 * n + t - one.t[0] for n in range(31) for t in one.t]
    track = write(tmp_path / "gps.csv", table("time,latitude,longitude", t, one.latlon[[*range(len(one.t))] * 31]))
    assert jigsaw.analyze(track, tmp_path / "out")._repr_html_().startswith("<iframe")
    page = (tmp_path / "out" / "report.html").read_text()
    assert len(page) < 5e6
    assert page.count('<a class="weekday"') >= 31
    assert "kcal" not in page


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_the_report_in_a_browser(tmp_path):
    files = day.record(tmp_path / "in")
    files[0] = files[0].rename(tmp_path / "<img src=x>.csv")
    jigsaw.analyze(files, tmp_path / "out")
    asked, errors = [], []
    with sync_playwright() as driver:
        no_network = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        page = driver.chromium.launch(executable_path=shutil.which("chromium"), args=no_network).new_page()
        page.route("http*://**/*", lambda route: (asked.append(route.request.url), route.abort()))
        page.on("pageerror", lambda error: errors.append(error))
        page.set_viewport_size({"width": 360, "height": 740})
        page.goto((tmp_path / "out" / "report.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert "<img src=x>.csv" in page.inner_text("#about")
        page.click("a.pin[href='#place-3']")
        assert "conversation" in page.inner_text("#popup")
        page.click("#closer")
        assert not asked
        page.click("#streets")
        page.get_by_text("could not be loaded").wait_for(timeout=5000)
    assert {url.split("/")[2] for url in asked} == {"tile.openstreetmap.org"}
    assert not errors
