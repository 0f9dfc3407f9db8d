"""The page, through Chromium's own overrides of the accelerometer, the microphone and the position."""

import csv
import io
import time
import zipfile

import numpy as np
from playwright.sync_api import expect

import jigsaw
from tests.service.phones import DAY, TEN_PAST, result
from tests.service.running import Server, certificate
from tests.signals import moving

G = 9.80665
SENSORS = ["accelerometer", "gyroscope"]
IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 Version/17.5 Safari/604.1"
# Playwright keeps every page visible, so this stands in for the browser.
SET_HIDDEN = """(value) => {
    Object.defineProperty(document, "hidden", {value, configurable: true});
    document.dispatchEvent(new Event("visibilitychange"));
}"""


class Accelerometer:
    def __init__(self, page):
        self._tools = page.context.new_cdp_session(page)
        self._tools.send("Emulation.setSensorOverrideEnabled", {"enabled": True, "type": "accelerometer"})
        self.set(0, 0, 1)

    def set(self, *g):
        reading = {"xyz": {axis: G * float(value) for axis, value in zip("xyz", g, strict=True)}}
        self._tools.send("Emulation.setSensorOverrideReadings", {"type": "accelerometer", "reading": reading})

    def play(self, xyz, t):
        """In real time, at whatever uneven rate the browser allows."""
        began = time.monotonic() - t[0]
        while (now := time.monotonic() - began) < t[-1]:
            self.set(*xyz[t.searchsorted(now)])
            time.sleep(0.025)


def download(page, path):
    with page.expect_download() as started:
        page.click("#download")
    started.value.save_as(path)
    with zipfile.ZipFile(path) as archive:
        return {name: list(csv.DictReader(io.StringIO(archive.read(name).decode()))) for name in archive.namelist()}


def test_a_walk_is_shown_queued_offline_sent_and_downloaded(open_page, site, tmp_path):
    cert, key = certificate(tmp_path / "tls")
    options = "--cert", cert, "--key", key, "--allow-origin", site
    with Server(tmp_path / "server", *options, token="correct-horse-battery") as server:
        page = open_page(
            f"#server={server.url}&token={server.token}&device=p01",
            permissions=[*SENSORS, "microphone", "geolocation"],
            geolocation={"latitude": 38.72, "longitude": -9.14, "accuracy": 12},
            ignore_https_errors=True,
        )
        sent = []
        page.on("request", lambda request: sent.append(request.post_data_json) if request.post_data else None)
        accelerometer = Accelerometer(page)
        expect(page.locator("[name=device]")).to_have_value("p01")
        expect(page.locator("#disconnect")).to_be_hidden()  # a link alone sends nothing
        assert server.token not in page.url
        page.tap("#connect")
        page.check("#use-sound")
        page.check("#use-position")
        page.tap("#start")
        expect(page.locator("#position")).to_have_text("± 12 m")
        expect(page.locator("#sound")).to_have_text("voice")

        page.context.set_offline(True)
        page.context.set_geolocation({"latitude": 38.7201, "longitude": -9.14, "accuracy": 8})
        accelerometer.play(*moving(("walking", 17)))
        expect(page.locator("#activity")).to_have_text("walking")
        page.tap("#start")
        expect(page.locator("#problems")).to_contain_text("offline")
        steps = int(page.text_content("#steps"))
        assert 20 <= steps <= 40
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.screenshot(path=tmp_path / "page.png", full_page=True)

        page.goto("about:blank")  # the queue outlives the page
        page.context.set_offline(False)
        page.goto(site)
        expect(page.locator("#sending")).to_have_text("Nothing is waiting to be sent.")
        days = [server.get("history", device="p01", day=day) for day in server.get("days", device="p01")["days"]]
    assert sum(day["steps"] or 0 for day in days) == steps
    assert {"walking", "voice"} <= {name for day in days for one in day["sensors"].values() for name in one["totals_s"]}
    assert {field for batch in sent for field in batch} == {"device", "results", "steps", "location"}
    assert [38.7201, -9.14] in [pair for batch in sent for pair in batch["location"]["latlon"]]

    tables = download(page, tmp_path / "walk.zip")
    assert set(tables) == {"acceleration.csv", "location.csv", "labels.csv", "steps.csv"}
    assert len(tables["steps.csv"]) == steps
    recording = jigsaw.read(tmp_path / "walk.zip")
    t, xyz = recording.accel.arrays()
    assert abs(t[-1] - time.time()) < 300
    shown = [row["label"] for row in tables["labels.csv"] if row["sensor"] == "motion"]
    assert list(jigsaw.MotionPipeline().process(xyz, t).label) == shown
    summary = jigsaw.analyze(tmp_path / "walk.zip").summary
    assert summary["motion"]["steps"] == steps
    heard = {row["label"] for row in tables["labels.csv"] if row["sensor"] == "sound"}
    assert set(summary["sound"]["seconds"]) == heard >= {"voice"}
    assert summary["input"]["gps"]["first_lat"] == 38.72

    page.on("dialog", lambda dialog: dialog.accept())
    page.tap("#delete")
    expect(page.locator("#recording")).to_be_hidden()
    assert page.evaluate("import('./jigsaw.js').then(({Recording}) => new Recording().isEmpty())")


def test_an_iphone_s_sign_is_turned_and_a_hidden_page_is_a_gap(open_page, tmp_path):
    page, loaded = open_page(permissions=SENSORS, user_agent=IPHONE), []
    page.on("request", lambda request: loaded.append(request.url.rpartition("/")[2]))
    page.evaluate("""() => {
        window.locks = [];
        navigator.wakeLock.request = async () => {
            locks.push({released: false, release() { this.released = true; }});
            return locks.at(-1);
        };
    }""")
    Accelerometer(page).set(0, 0, -1)  # lying face up
    page.tap("#start")
    expect(page.locator("#activity")).to_have_text("stationary")
    page.evaluate(SET_HIDDEN, True)
    hidden = time.time()
    page.evaluate("locks[0].release()")
    time.sleep(2)
    shown = time.time()
    page.evaluate(SET_HIDDEN, False)
    expect(page.locator("#gaps")).to_contain_text("Not sensed while hidden")
    expect(page.locator("#activity")).to_have_text("stationary")
    assert page.evaluate("locks.map((lock) => lock.released)") == [True, False]
    page.tap("#start")
    assert page.evaluate("locks.map((lock) => lock.released)") == [True, True]

    tables = download(page, tmp_path / "rest.zip")
    np.testing.assert_allclose([float(row["z (g)"]) for row in tables["acceleration.csv"]], 1, atol=0.01)
    rows = tables["labels.csv"]
    assert {(float(row["end"]) < hidden + 0.5, float(row["start"]) > shown - 0.5) for row in rows} == {
        (True, False),
        (False, True),
    }
    assert sorted(name for name in loaded if name.endswith((".wasm", ".model"))) == [
        "jigsaw-simd.wasm",
        "motion-default.model",
    ]


def test_each_refusal_is_explained(open_page):
    page = open_page(permissions=[])
    page.evaluate("""() => {
        DeviceMotionEvent.requestPermission = async () => {
            window.wasAskedInATap = window.event?.type === "click";
            return "denied";
        };
    }""")
    page.check("#use-sound")
    page.check("#use-position")
    page.tap("#start")
    for sensor in "Motion", "Microphone", "Location":
        expect(page.locator("#problems")).to_contain_text(f"{sensor} access was refused")
    assert page.evaluate("wasAskedInATap")

    page.tap("#start")
    page.evaluate("() => { DeviceMotionEvent.requestPermission = undefined; }")
    page.tap("#start")
    expect(page.locator("#problems")).to_contain_text("No motion is arriving")


def test_a_page_without_https_says_so(open_page, built):
    page = open_page()
    page.route("http://plain.test/*", lambda route: route.fulfill(path=built / route.request.url.rpartition("/")[2]))
    page.goto("http://plain.test/index.html")
    page.tap("#start")
    expect(page.locator("#problems")).to_contain_text("served over HTTPS")
    expect(page.locator("#start")).to_have_text("Start")


def test_the_outbox_loses_nothing_and_a_bad_row_holds_up_no_other(open_page, site, tmp_path):
    send = """async ([url, token, results]) => {
        const uploader = new (await import("./jigsaw.js")).Uploader(url, {device: "p02", token});
        await uploader.add(results);
        return uploader.send().finally(() => uploader.close());
    }"""
    results = {
        "rows": [result(TEN_PAST), result(7), result(TEN_PAST + 4)],
        "steps": [{"t": TEN_PAST + i / 2, "cadence": 120} for i in range(1500)],
    }
    page = open_page()
    with Server(tmp_path, "--allow-origin", site, token="correct-horse-battery") as server:
        status = page.evaluate(send, [server.url, "not-the-token", results])
        assert status["waiting"] == 1503
        assert "token is missing or wrong" in status["error"]
        status = page.evaluate(send, [server.url, server.token, {}])
        assert status["waiting"] == 1
        assert "starts at 7" in status["error"]
        history = server.get("history", device="p02", day=DAY)
        assert (history["steps"], history["sensors"]["motion"]["totals_s"]) == (1500, {"walking": 8})
    assert f"--allow-origin {site}" in page.evaluate(send, [server.url, server.token, {}])["error"]

    page.goto("about:blank")
    page.goto(f"{site}/#server={server.url}&device=p02")
    page.on("dialog", lambda dialog: dialog.accept())
    page.tap("#connect")
    expect(page.locator("#sending")).to_have_text("Waiting to be sent: 1")
    page.tap("#disconnect")
    page.tap("#connect")
    expect(page.locator("#sending")).to_have_text("Nothing is waiting to be sent.")
