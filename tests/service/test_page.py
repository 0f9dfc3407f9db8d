import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from jigsaw._base.drawing.palette import lane_rank
from tests.service.phones import DAY, TEN_PAST, outing, result, sensor_logger
from tests.service.running import Server

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
expect.set_options(timeout=20_000)
NAME = "<img src=x onerror=alert(1)> & " + "w" * 60


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        only_loopback = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=only_loopback)


def test_the_page_follows_a_phone(browser, tmp_path):
    messages, asked, errors = sensor_logger(NAME, *outing(), size=250), [], []
    page = browser.new_page(viewport={"width": 360, "height": 740}, timezone_id="Asia/Tokyo")
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    with Server(tmp_path, token="correct-horse-battery") as server:
        page.goto(server.url)
        for token, shown in ("not the token", "#wrong"), (server.token, "#empty"):
            page.fill("#token", token)
            page.click("button")
            expect(page.locator(shown)).to_be_visible()

        server.send("/data", *messages[:18])
        server.send("/v1/batch", {"device": NAME, "results": [result(TEN_PAST - 86400, "<b>rowing</b>")]})
        page.evaluate("sessionStorage.clear()")
        with page.expect_response(lambda response: "/v1/history" in response.url):
            page.goto(f"{server.url}/#token={server.token}")
        expect(page.locator("#activity")).to_have_text("walking")
        assert server.token not in page.url
        walking = page.locator(".lane", has_text="walking").locator("i")
        expect(walking).to_have_css("background-color", "rgb(0, 158, 115)")
        assert "10:10 to 10:11" in walking.get_attribute("title")  # in Lisbon
        expect(page.locator("#device")).to_have_text(NAME)
        expect(page.locator("#day")).to_have_value(DAY)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360

        page.route("**/v1/devices*", lambda route: route.abort())  # so that only an event can bring the news
        server.send("/data", *messages[18:])
        expect(page.locator("#activity")).to_have_text("running")
        page.unroute("**/v1/devices*")

        server.stop()
        server.start()
        expect(page.locator("#activity")).to_have_text("Not sending")
        expect(page.locator(".lane > :first-child")).to_have_text(["stationary", "walking", "running"])
        page.select_option("#day", "2024-06-09")
        expect(page.locator("#charts")).to_contain_text("<b>rowing</b>")
    page.close()
    assert all(url.startswith(server.url) for url in asked)
    assert not errors


def test_lanes_are_in_the_report_s_order(browser, server):
    labels = ["rowing", "vehicle", "archery", "walking", "stationary"]
    results = [result(TEN_PAST + 10 * number, label) for number, label in enumerate(labels)]
    server.send("/v1/batch", {"device": "phone", "results": results})
    page = browser.new_page()
    page.goto(server.url)
    expect(page.locator(".lane > :first-child")).to_have_text(sorted(labels, key=lane_rank))
    page.close()


def test_another_site_in_the_browser_can_neither_read_nor_post(browser, server, locked):
    page = browser.new_context(bypass_csp=True).new_page()
    page.goto(f"{locked.url}/v1/devices")  # another origin, whose page has no policy to hold it back
    script = """async ([url, body]) => {
        const post = {method: "POST", body, headers: {"Content-Type": "application/json"}};
        const tries = [fetch(url + "/v1/devices"), fetch(url + "/v1/batch", post),
                       fetch(url + "/v1/batch", {...post, mode: "no-cors"})];
        return (await Promise.allSettled(tries)).map((one) => Boolean(one.value?.ok));
    }"""
    arguments = [server.url, f'{{"device": "intruder", "interactions": [[{TEN_PAST}, {TEN_PAST}]]}}']
    assert page.evaluate(script, arguments) == [False] * 3
    assert server.ask("/v1/days?device=intruder").status == 404
    page.goto(f"{server.url}/v1/devices")
    assert page.evaluate(script, arguments) == [True, True, False]
