from datetime import UTC, date, datetime

import pytest

from jigsaw import InputError, JigsawWarning
from jigsaw.io.internal import TypedTable
from tests.io.samples import write_xlsx

COLUMNS = {"participant": ("id",), "start": (), "end": (), "place": ()}
PI_DAY = date(2025, 3, 14)


@pytest.fixture
def table(tmp_path):
    def read(content, encoding="utf-8", required=("start",), **options):
        (tmp_path / "typed.csv").write_bytes(content.encode(encoding))
        return TypedTable(tmp_path / "typed.csv", COLUMNS, required, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "start,end,place\n1.5,90,Café\n",
        'Start (s),End (s),Place\r\n"1,5",90,Café\r\n\r\n,,\r\n',
        "sep=;\nMy start and end, 2025\n\nSTART_TIME;STOP;place name\n1,5;1:30;Café\n# checked\n",
        "place\tfrom\tto\tnotes\nCafé \t 1.5 s\t1 min 30 s\twindy\n",
        "startTime [ms]|endTime [min]|place\n1500|1.5|Café\nstartTime [ms]|endTime [min]|place\n",
        "start,end,place\ns,(min),\n1.5,1.5,Café\xa0\n",
        "STARTTIME ENDTIME PLACE\r0:01.5 0:01:30 Café\r",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_dialect_gives_the_same_row(table, content, encoding):
    (row,) = table(content, encoding).rows
    assert (row.seconds("start"), row.seconds("end"), row.text("place")) == (1.5, 90, "Café")


def test_a_code_page_is_read_and_called_a_guess(table):
    with pytest.warns(JigsawWarning, match="'Café' and its like are a guess"):
        assert table("start,place\n1,Café\n", "cp1252").rows[0].text("place") == "Café"


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *(
            (cell, (None, 22.5 * 3600, None))
            for cell in ("22:30", "22.30", "2230", "22h30", "10:30 PM", "10.30pm", "0.9375")
        ),
        *((cell, (None, 7 * 3600, None)) for cell in ("7", "7am", "7 a.m.", "07:00:00", "700", "7 Uhr")),
        *((cell, (PI_DAY, None, None)) for cell in ("2025-03-14", "14/3/25", "3/14/2025", "14th March 2025", "45730")),
        *(
            (cell, (PI_DAY, 12 * 3600, None))
            for cell in ("2025-03-14T12:00", "14.03.2025 12.00", "Fri 14 Mar 2025 at noon", "45730,5", "3/14/25 12 pm")
        ),
        ("2025-03-14 12:00+01:00", (PI_DAY, 12 * 3600, 3600)),
        ("1741953600", (PI_DAY, 12 * 3600, 0)),
        ("24:00", (None, 24 * 3600, None)),
        ("n/a", None),
    ],
)
def test_dates_and_times_of_day(table, cell, expected):
    """Each is a date, the seconds since midnight, and an offset from UTC."""
    assert table(f"start;end\n{cell};1\n").rows[0].when("start") == expected


@pytest.mark.parametrize("cell", ["25:10", "22.3", "soon", "31/02/2025", "14 March", "99"])
def test_what_is_no_time_is_refused(table, cell):
    with pytest.raises(InputError, match=f"row 2: '{cell}' under 'start' is not a date or time"):
        table(f"start;end\n{cell};1\n").rows[0].when("start")


def test_a_date_and_a_time_in_two_columns_are_one_moment(table):
    (row,) = table("Subject ID,Start time,Start date,End (UTC)\n007,9:15,14/03/2025,10:00\n").rows
    assert row.text("participant") == "007"
    assert row.when("start").moment(None) == datetime(2025, 3, 14, 9, 15)
    assert row.when("end").moment(None, PI_DAY) == datetime(2025, 3, 14, 10, tzinfo=UTC)


def test_the_order_of_day_and_month_is_never_guessed(table):
    def first_day(*args, **options):
        return table(*args, **options).rows[0].when("start").day

    with pytest.raises(InputError, match="'03/04/2025' could have the day or the month first"):
        table("start\n03/04/2025\n").parse_rows(lambda row: row.when("start"))
    assert first_day("start,end\n03/04/2025,03/14/2025\n") == date(2025, 3, 4)
    assert first_day("start (dd/mm/yyyy)\n03/04/2025\n") == date(2025, 4, 3)
    assert first_day("start\n03/04/2025\n", date_order="mdy") == date(2025, 3, 4)
    assert first_day("start\n03.04.2025\n") == date(2025, 4, 3)


def test_rows_that_are_not_understood_are_named(table):
    with pytest.warns(JigsawWarning, match="left out 2 of 3 rows: row 3: 'soon' .* row 5: it has more cells"):
        found = table("Title\nstart,end\nsoon,2\n1,2\n1,5,2,5\n").parse_rows(lambda row: row.number("start"))
    assert found == [1]
    with pytest.raises(InputError, match="row 2: 'soon'"):
        table("start,end\nsoon,2\n").parse_rows(lambda row: row.number("start"))


@pytest.mark.parametrize(
    ("content", "message"), [("when,where\n1,2\n", "its headings are 'when', 'where'"), ("", "it is empty")]
)
def test_a_missing_column_is_named(table, content, message):
    with pytest.raises(InputError, match=f"no column named start; {message}"):
        table(content)


def test_the_sheet_that_holds_the_table_is_read(tmp_path):
    sheets = {"About": [["Our study"]], "Dates": [["Spring"], ["ID", "First day"], [7, 45730]]}
    (row,) = TypedTable(write_xlsx(tmp_path / "typed.xlsx", sheets), COLUMNS, ["start"]).rows
    assert (row.text("participant"), row.when("start").day) == ("7", PI_DAY)


def test_headings_with_spaces_are_not_cut_at_them(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Subject ID,Start date,End date\np01,2025-06-02,2025-06-09\n")
    table = TypedTable(path, {"participant": ("subject",), "start": (), "end": (), "date": ()})
    assert [table.rows[0].text(name) for name in ("participant", "end")] == ["p01", "2025-06-09"]
