import re
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from playwright.sync_api import expect

import jigsaw
from jigsaw.apps._analysis.outputs import render_report
from jigsaw.apps._report.folders import without_folders
from jigsaw.apps.simulation import day
from tests.io.samples import table, write
from tests.measures.wrists import NOON, wrist
from tests.systems import IS_WINE, link

from .months import month

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
WIDE = {"viewport": {"width": 1600, "height": 900}}
TITLE = "<b>Mine</b>"
MORNING_MIN = 47


@pytest.fixture(scope="module")
def morning(tmp_path_factory):
    """The demo's analysis, and its report."""
    folder = tmp_path_factory.mktemp("morning")
    files = day.record(folder / "in")
    files[0] = files[0].rename(folder / "&lt;b&gt;'.csv")
    analysis = jigsaw.analyze(files, folder / "out", title=TITLE, places={"<img src=x>": (52.09, 5.11)})
    return analysis, folder / "out" / "report.html"


def spot(page, share):
    """The point on the chart at `share` of its width."""
    box = page.locator(".overlay:visible").bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def minutes_in_view(page):
    return MORNING_MIN * page.locator(".lanes").first.evaluate("svg => svg.viewBox.baseVal.width") / 86_400


def boxes(page, selector):
    """Rows of left, top, right and bottom."""
    script = "all => all.map(one => one.getBoundingClientRect()).map(box => [box.left, box.top, box.right, box.bottom])"
    return np.array(page.locator(selector).evaluate_all(script))


def test_the_report_on_a_phone(morning, opened):
    page = opened(morning[1], **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.inner_text("h1") == TITLE
    assert "&lt;b&gt;'.csv" in page.inner_text("#about")
    assert all(sensor in page.inner_text("#savings") for sensor in ("GPS", "Accelerometer"))
    assert page.locator("#pins .pin").all_inner_texts() == ["2", "<img src=x>", "3"]
    page.tap("#pins .pin:text-is('3')")
    assert "conversation" in page.inner_text("#popup")
    page.tap("#closer")
    assert not page.asked
    page.tap("#streets")
    page.get_by_text("could not be loaded").wait_for(timeout=20_000)
    assert {url.split("/")[2] for url in page.asked} == {"tile.openstreetmap.org"}


def test_a_finger_points_and_two_zoom(morning, opened):
    page = opened(morning[1], **PHONE)
    page.touchscreen.tap(*spot(page, 12 / MORNING_MIN))
    expect(page.locator(".readout")).to_contain_text("Motion: cycling")
    expect(page.locator(".diary [aria-current]")).to_contain_text("cycled")
    touch = page.context.new_cdp_session(page)
    x, y = spot(page, 0.5)
    for kind, reach in ("touchStart", 20), ("touchMove", 50), ("touchMove", 80):
        fingers = [{"x": x - reach, "y": y}, {"x": x + reach, "y": y}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert minutes_in_view(page) == pytest.approx(MORNING_MIN / 4, rel=0.05)


def test_a_mouse_points_zooms_and_drags(morning, opened):
    page = opened(morning[1], **WIDE)
    page.mouse.move(*spot(page, 30.5 / MORNING_MIN))
    readout = page.locator(".readout")
    expect(readout).to_contain_text(re.compile("08:30:.*Motion: vehicle.*Sound: street.*Travel: vehicle.*rode"))
    page.mouse.dblclick(*spot(page, 30.5 / MORNING_MIN))
    assert minutes_in_view(page) == pytest.approx(MORNING_MIN / 3, rel=0.01)
    page.mouse.down()
    page.mouse.move(*spot(page, 0.2))
    page.mouse.up()
    expect(readout).to_contain_text("08:30:")
    page.mouse.move(*spot(page, 0.6))
    expect(readout).to_contain_text(re.compile("08:36:.*Motion: running"))


def test_the_keyboard_points_zooms_and_chooses(morning, opened):
    page = opened(morning[1], **WIDE)
    chart = page.get_by_role("slider")
    for key in "Shift+ArrowRight", "ArrowRight", "+", "Enter":
        chart.press(key)
    expect(chart).to_have_attribute("aria-valuetext", re.compile("08:05:10.*Sound: silence"))
    assert minutes_in_view(page) == pytest.approx(MORNING_MIN / 2, rel=0.01)
    chart.press("ArrowDown")
    expect(page.locator(".diary [aria-current]")).to_contain_text("cycled")
    chart.press("Escape")
    assert minutes_in_view(page) == MORNING_MIN


def test_an_episode_is_shown_on_the_chart_and_the_map(morning, opened):
    page = opened(morning[1], **WIDE)
    page.click(".diary button:has-text('cycled')")
    ((band_left, _, band_right, _),) = boxes(page, ".band")
    ((left, _, right, chart_bottom),) = boxes(page, ".overlay")
    assert [band_left, band_right] == pytest.approx(np.linspace(left, right, 4)[1:3], abs=2)
    assert minutes_in_view(page) == pytest.approx(24, abs=1)
    modes = page.locator("#chosen path").evaluate_all("paths => paths.map(path => path.classList[2])")
    assert modes == ["walking", "cycling"]
    assert page.locator("#pins [aria-current]").all_inner_texts() == ["2", "<img src=x>"]
    ((map_left, map_top, map_right, _),) = boxes(page, "#map")
    assert right < map_left < 1500 < map_right
    assert map_top < chart_bottom
    assert (boxes(page, ".level svg")[:, 1] >= boxes(page, ".lanes")[:2, 3]).all()


def test_the_report_can_be_read_in_the_dark_and_without_scripts(morning, opened):
    page = opened(morning[1], color_scheme="dark", java_script_enabled=False, **PHONE)
    expect(page.locator("body")).to_have_css("background-color", "rgb(18, 22, 27)")
    expect(page.locator(".diary li:visible")).to_have_count(5)
    expect(page.locator("#shown path:visible")).to_have_count(4)
    expect(page.locator(".buttons:visible")).to_have_count(0)


def test_markers_do_not_hide_each_other(tmp_path, opened):
    """Six stays 500 m apart, and one 30 km away."""
    t = np.arange(0, 4 * 3600, 20.0)
    arrivals = 1500 * np.arange(6)
    knots = [*np.column_stack([arrivals, arrivals + 1140]).ravel(), 11_000]
    north_m = np.interp(t, knots, [*np.repeat(500 * np.arange(6), 2), 30_000])
    text = table("time,lat,lon", NOON + t, 52 + north_m / 111_195, np.full(len(t), 5.0))
    jigsaw.analyze(write(tmp_path / "gps.csv", text), tmp_path / "out")
    page = opened(tmp_path / "out" / "report.html", **PHONE)
    left, top, right, bottom = boxes(page, "#pins .pin").T
    overlaps = (left[:, None] < right) & (right[:, None] > left) & (top[:, None] < bottom) & (bottom[:, None] > top)
    assert np.array_equal(overlaps, np.eye(7))
    assert "sound" not in page.inner_text("#places")


def test_the_chart_keeps_to_the_clock_on_the_day_that_it_changes(tmp_path, opened):
    midnight = datetime(2024, 3, 31, tzinfo=ZoneInfo("Europe/Zurich")).timestamp()
    t = midnight + np.arange(0, 4 * 3600 + 1, 30.0)
    text = table("time,lat,lon", t, np.full(len(t), 47.0), np.full(len(t), 8.0))
    jigsaw.analyze(write(tmp_path / "gps.csv", text), tmp_path / "out", tz="Europe/Zurich")
    page = opened(tmp_path / "out" / "report.html", **WIDE)
    hours = [tick for tick in page.locator(".chart .axis span").all_inner_texts() if tick.endswith(":00")]
    assert hours == ["00:00", "01:00", "03:00", "04:00", "05:00"]


def test_a_restless_month_of_all_sensors_is_small_and_has_weeks(tmp_path, opened):
    analysis = month(tmp_path, mean_run_s=40)  # about as many runs as are drawn one by one
    text = "".join(render_report(analysis._diaries, analysis.summary)).encode()
    assert len(text) < 5e6
    assert b"kcal" not in text
    (tmp_path / "report.html").write_bytes(text)
    page = opened(tmp_path / "report.html", **PHONE)
    assert (page.locator(".week").count(), page.locator("a.weekday").count()) == (5, 31)
    assert "no record" in page.text_content("a.weekday[href='#day-11']")
    page.click("a.weekday[href='#day-20']")
    page.click("#day-20 [data-does=next]")
    assert page.locator(".stream h3:visible").all_inner_texts() == ["Motion", "Sound", "Travel"]
    assert page.is_visible("#day-21 .chart")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    lines = "paths => paths.map(path => path.getAttribute('d')).join('').split('M').length - 1"
    legs_a_day = page.locator("#shown path").evaluate_all(lines)
    page.click("#all-days")
    assert page.locator("#shown path").evaluate_all(lines) == 30 * legs_a_day > 0


def test_a_wrist_s_night_and_the_time_it_was_not_worn():
    xyz, t = wrist(("off", 120), ("desk", 60), ("asleep", 300), ("chores", 60), start=NOON + 8 * 3600)
    analysis = jigsaw.analyze(np.column_stack([t, xyz]), tz="UTC", position="wrist")
    html = "".join(render_report(analysis._diaries, analysis.summary))
    assert {"asleep", "awake", "not worn"} <= set(re.findall(r'<span title="(.*?)"', html))
    nights = html.partition('id="nights"')[2].partition("</section>")[0]
    (figures,) = [row for row in analysis.summary["days"] if row["sleep_min"]]
    left, width = map(float, re.search(r"margin-left:(.*?)%;width:(.*?)%", nights).groups())
    hours = 24 * np.array([left, left + width]) / 100 - 12
    assert hours == pytest.approx([figures["sleep_onset_h"], figures["sleep_waking_h"]], abs=0.03)
    assert f"<td>{figures['sleep_efficiency']:.0%}</td>" in nights


def test_a_saving_of_nothing_is_not_offered(morning):
    analysis = morning[0]
    savings = {"motion": {"recorded_hz": 10.0, "advised_hz": 9.98}, "sound": {"asleep_share": 0.0, "missed_share": 0.0}}
    assert 'id="savings"' not in "".join(render_report(analysis._diaries, analysis.summary | {"savings": savings}))


@pytest.mark.parametrize("relative", [False, True])
def test_no_folder_of_the_user_s_is_named(tmp_path, monkeypatch, relative):
    monkeypatch.chdir(tmp_path)
    root = tmp_path / "Secret, Dr. secret v1.b (secret)"
    for folder in "secret walk", "other secret", "linked":
        (root / folder).mkdir(parents=True)
    t = np.arange(0, 60, 0.2)
    write(root / "secret walk" / "slow.csv", table("time,x,y,z", t, np.sin(t) / 10, 0 * t, 1 + 0 * t))
    (root / "other secret" / "broken.zip").write_bytes(b"PK\x03\x04 cut off")
    remarks = ["Left out: broken.zip is", "<li>slow.csv comes at"]
    if not IS_WINE:  # which makes no links
        link(root / "secret link", root / "linked")
        remarks.append("is a link to a folder")
    with pytest.warns(jigsaw.JigsawWarning):
        analysis = jigsaw.analyze(root.name if relative else root, tmp_path / "out")
    assert "secret" in " ".join(analysis.summary["warnings"])
    html = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "secret" not in html.lower()
    assert tmp_path.name not in html
    assert all(text in html for text in remarks)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"Left out: C:\Users\Ann Lee\my day\a b.csv is damaged", "Left out: a b.csv is damaged"),
        (r"\\server\Ann Lee\a.csv says m/s^2, but g (--unit)", "a.csv says m/s^2, but g (--unit)"),
        ("Left out: Ann Lee/old/a.csv has no rows", "Left out: a.csv has no rows"),
        ("Left out: cannot read Ann Lee/a.csv: Permission denied", "Left out: cannot read a.csv: Permission denied"),
        ("Left out for holding 2: ../x y/a.csv, ~/b/c.zip/in it/d.csv; so", "Left out for holding 2: a.csv, d.csv; so"),
        ("in my data/p 1/a.csv and my data/p 2/b.csv", "in a.csv and b.csv"),
        ("my data/p 1/log comes at 5 Hz, in m/s^2", "log comes at 5 Hz, in m/s^2"),
        ("for the clock: /home/ann/a long na..., /home/b.csv", "for the clock: ..., b.csv"),
        ("Acc (m/s^2) at 30 km/h in Europe/Zurich, as 01/02/2024; see days.csv", None),
        ("In m/s^2 by the heading of a.csv", None),
        ("Left out: a.csv has x/y and no z", None),
    ],
)
def test_paths_are_cut_down_to_file_names(text, expected):
    assert without_folders([text], ["my data/p 1/log"]) == [expected or text]


def test_a_notebook_shows_the_working_report(morning, opened):
    page = opened(morning[1], **WIDE)
    page.goto("about:blank")
    page.set_content(morning[0]._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("#pins .pin:text-is('3')").click()
    assert "conversation" in frame.locator("#popup").inner_text()
    assert not page.asked


@pytest.mark.parametrize("stream", ["motion", "sound"])
def test_a_plot_has_the_report_s_lanes_colours_level_and_times(morning, stream):
    ax = getattr(morning[0], stream).plot(Figure().add_subplot())
    html = morning[1].read_text(encoding="utf-8")
    lanes, level, *_ = html.partition(f"<h3>{stream.capitalize()}")[2].split("</svg>")
    labels = [tick.get_text() for tick in ax.get_yticklabels()]
    plotted = zip(labels, [to_hex(lane.get_facecolor()[0]) for lane in ax.collections[1:]], strict=True)
    drawn = zip(re.findall(r'<span title="(.*?)"', lanes), re.findall(r'--c:(#.*?)"', lanes), strict=True)
    assert list(plotted) == list(drawn)
    assert [tick.get_text() for tick in ax.get_xticklabels()] == re.findall(r'style="left:[\d.]+%">(.*?)<', html)
    depths, widths = np.array(re.findall(r"V(\d+)h(\d+)", level), int).T
    assert np.corrcoef(ax.patches[0].get_data().values, np.repeat(depths, widths))[0, 1] > 0.995
