"""Finding and correcting things in the report of many days."""

import csv
import re
from datetime import date, datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect

import jigsaw

from .commutes import DAYS, PLACES, SHOP, ZONE, commutes, moment

PHONE = {"viewport": {"width": 360, "height": 740}, "timezone_id": "Asia/Tokyo"}
LAST = date(2024, 3, 11)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("commutes")
    jigsaw.analyze(commutes(folder / "gps.csv"), folder / "out", tz=ZONE, places=PLACES)
    return folder


@pytest.fixture
def page(folder, opened):
    return opened(folder / "out" / "report.html", **PHONE)


def shown_day(page):
    return page.inner_text(".day:not([hidden]) h2")


def choose(page, words, nth=0):
    page.locator(".diary li > button:visible", has_text=words).nth(nth).click()


def download(page, path):
    with page.expect_download() as started:
        page.click("#changes .download")
    started.value.save_as(path)
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def assert_spans(row, day, first_h, last_h):
    for column, hours in ("start", first_h), ("end", last_h):
        written, meant = datetime.fromisoformat(row[column]), moment(day, hours)
        assert written.utcoffset() == meant.utcoffset()
        assert written.timestamp() == pytest.approx(meant.timestamp(), abs=90)


def test_it_opens_on_the_latest_day_and_tab_passes_the_others(page):
    assert shown_day(page) == "Monday 11 March 2024"
    page.focus("#query")
    for key in "Tab", "ArrowUp", "ArrowUp", "Enter":
        page.keyboard.press(key)
    assert shown_day(page) == "Saturday 9 March 2024"
    page.keyboard.press("Tab")
    expect(page.locator("[data-does=zoom-in]:visible")).to_be_focused()


def test_the_search_knows_places_modes_and_dates(page):
    expected = {
        "CAFE": f"{3 * DAYS} episodes on {DAYS} days",
        SHOP: f"{3 * DAYS} episodes",
        "cycling work february": "6 episodes on 3 days",
        "bike 5 mar": "3 episodes on 1 day",  # and not the trips of 5.6 km
        "place 2 sunday": "6 episodes on 2 days",
        "2024-3-10": "7 episodes on 1 day, 23 h in all",
        "2024-02-29..2024-03 at work": "12 episodes on 12 days",
        "2023..2024-02": "21 episodes on 3 days",
        "running": "Nothing fits",
        "(*": "",
    }
    for query, found in expected.items():
        page.fill("#query", query)
        assert page.inner_text("#found").startswith(found), query
    page.fill("#query", "2024")
    page.click("#results button")
    expect(page.locator("#results a")).to_have_count(7 * DAYS)
    page.fill("#query", "at café 2024-02")
    for key in "Enter", "ArrowDown", "Enter":
        page.keyboard.press(key)
    assert shown_day(page) == "Wednesday 28 February 2024"
    expect(page.locator(".diary button:focus")).to_contain_text(f"at {SHOP}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_place_lists_its_visits_whole(page):
    page.click("#pins .pin:text-is('home')")
    page.click("#popup button")
    assert page.inner_text("#visited") == f"{DAYS + 1} visits to home"
    night = page.locator("#visits a", has_text="Saturday 9 March")
    expect(night).to_contain_text("13 h 5")  # an hour short, as the clocks changed
    night.click()
    assert shown_day(page) == "Saturday 9 March 2024"
    expect(page.locator(".diary [aria-current]")).to_contain_text("to 24:00 at home")


def test_a_month_has_its_totals_and_its_map(page):
    rows = [row.split("\t") for row in page.locator("#periods tbody tr").all_inner_texts()]
    assert rows == [
        ["All days", "14", "3", "156"],
        ["2024", "14", "3", "156"],
        ["March 2024", "11", "3", "122"],
        ["February 2024", "3", "3", "33"],
    ]
    for period, legs in ("February 2024", 9), ("All days", 3 * DAYS):
        page.click(f"#periods button:text-is('{period}')")
        assert page.get_attribute("#shown path", "d").count("M") == legs
    page.click("#all-days")
    assert page.get_attribute("#shown path", "d").count("M") == 3


def test_changes_become_a_table_in_the_recording_s_zone(page, tmp_path):
    choose(page, "from home to work")
    for mode in "running", "bus":  # the second replaces the first
        page.select_option("[name=mode]", mode)
        page.click(".editor button:text-is('Change')")
    expect(page.locator(".pending")).to_have_text("will be: bus")
    choose(page, "at work")
    page.click("[name=previous]")
    page.click("#undo")
    choose(page, "at =Caf")
    page.click("[name=next]")
    page.click("a[href='#day-12']")
    choose(page, "at home", nth=1)
    page.fill("[name=place]", SHOP)
    page.keyboard.press("Enter")
    bus, joined, night = download(page, tmp_path / "corrections.csv")
    assert [(row["mode"], row["place"]) for row in (bus, joined, night)] == [
        ("bus", ""),
        ("cycling", ""),
        ("", f"'{SHOP}"),
    ]
    assert_spans(bus, LAST, 8, 8.33)
    assert_spans(joined, LAST, 16.2, 17.13)
    assert_spans(night, date(2024, 3, 9), 17.13, 24 + 8)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_changes_made_in_the_report_outlast_an_added_week(opened, tmp_path):
    def analyse(**options):
        result = jigsaw.analyze(tmp_path / "history", tmp_path / "out", tz=ZONE, **options)
        return result, opened(tmp_path / "out/report.html")

    (tmp_path / "history").mkdir()
    commutes(tmp_path / "history/first.csv", days=7)
    _, page = analyse()
    choose(page, "from home to work")
    page.select_option("[name=mode]", "bus")
    page.click(".editor button:text-is('Change')")
    choose(page, "at place 3")
    page.fill("[name=place]", SHOP)
    page.keyboard.press("Enter")
    rows = download(page, tmp_path / "corrections.csv")
    commutes(tmp_path / "history/second.csv", days=14)
    result, page = analyse(corrections=tmp_path / "corrections.csv")
    marks = ["learned"] * 6 + ["by you"] + ["learned"] * 7
    assert [episode.corrected for episode in result.diary if "took a bus" in episode.text] == marks
    assert [episode.corrected for episode in result.diary if (episode.place, episode.place_name) == (3, SHOP)] == marks
    expect(page.locator(".diary li > button:visible", has_text="took a bus")).to_contain_text("learned")
    choose(page, "at work")
    page.click("[name=next]")
    assert download(page, tmp_path / "again.csv")[:2] == rows


def test_joins_take_effect_and_keep_a_place_s_name(tmp_path, opened):
    def report():
        jigsaw.analyze(commutes(tmp_path / "gps.csv", 1), tmp_path / "out", tz=ZONE, corrections=table)
        return opened(tmp_path / "out" / "report.html", **PHONE)

    table = tmp_path / "corrections.csv"
    table.write_text("start,end,mode,place\n2024-02-27 16:12,17:00,,Shop\n2019-01-01 08:00,09:00,stay,\n")
    with pytest.warns(jigsaw.JigsawWarning, match="nothing was recorded then"):
        page = report()
    choose(page, "to Shop")
    page.click("[name=next]")
    choose(page, "at place 2")
    page.click("[name=previous]")
    rows = download(page, table)
    assert [row["mode"] or row["place"] for row in rows] == ["Shop", "stay", "stay", "cycling"]
    assert rows[1]["start"] == "2019-01-01T08:00:00-03:30"
    with pytest.warns(jigsaw.JigsawWarning, match="nothing was recorded then"):
        page = report()
    diary = page.locator(".diary li > button").all_text_contents()
    assert re.fullmatch(r"0[78]:.. to 1[56]:.. cycled .* to Shop .* corrected", diary[1])
    assert re.fullmatch(r"1[56]:.. to 1[67]:.. at Shop .* corrected", diary[2])
    page.click("#correction-list button")
    assert download(page, table) == rows[:3]
