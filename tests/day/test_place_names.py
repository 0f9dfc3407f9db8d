import pytest

import jigsaw
from jigsaw import InputError
from jigsaw.day.internal import KnownPlaces

from .scenes import MONDAY, tell, texts


def weekdays(count, leaves_h=8, places=()):
    plan = [("stationary", leaves_h * 3600, 0)]
    for _ in range(count):
        plan += [("cycling", 1800, 4), ("stationary", 8 * 3600, 0), ("cycling", 1800, -4), ("stationary", 15 * 3600, 0)]
    return tell(plan, every_s=600, start=MONDAY + 3600, places=KnownPlaces.read(dict(places)).given)


def test_home_and_work_need_three_days():
    assert weekdays(1).place_names == {}
    observed = weekdays(3)
    assert observed.place_names == {1: "home", 2: "work"}
    assert texts(observed)[1].endswith("from home to work")


def test_a_night_shift_is_not_home():
    assert weekdays(4, leaves_h=22).place_names == {}


def test_the_user_s_names_come_first():
    assert weekdays(3, places={"Mum's": (38.7205, -9.14)}).place_names == {1: "Mum's", 2: "work"}
    assert weekdays(3, places={"Home": (0, 10), "Too far": (38.7205, -9.14, 20)}).place_names == {2: "work"}


@pytest.mark.parametrize("text", ["Gym = 3", "Gym = [91, 0]", "Gym = [1, 2, 0]", "Gym: 1, 2", '"" = [1, 2]', "[Gym]"])
def test_a_bad_file_of_places_is_named(tmp_path, text):
    (tmp_path / "places.toml").write_text(text)
    with pytest.raises(InputError, match=r"places\.toml"):
        jigsaw.analyze(tmp_path, places=tmp_path / "places.toml")


def lodgings(*nights):
    """So many nights at each of the places 0, 1 and so on, which lie 9 km apart, with a daily outing from there."""
    plan, here = [("stationary", 8 * 3600, 0)], 0
    for place, count in nights:
        for _ in range(count):
            plan += [("vehicle", 900, 10j), ("stationary", 3600, 0), ("vehicle", 900, 10 * (place - here) - 10j)]
            plan += [("stationary", 86_400 - 5400, 0)]
            here = place
    observed = tell(plan, every_s=900, start=MONDAY)
    return [observed.names.homes(day.start, day.end) for day in observed.days]


def test_home_changes_with_a_move():
    homes = lodgings((0, 20), (1, 16))
    (old,), (new,) = homes[0], homes[-1]
    assert old != new
    assert homes == [[old]] * 20 + [[old, new]] + [[new]] * 16


def test_a_holiday_is_no_move():
    assert lodgings((0, 20), (1, 21), (0, 16), (1, 7)) == [[1]] * 65


def test_a_home_with_another_name_is_still_home():
    assert weekdays(3, places={"Mum's": (38.7205, -9.14)}).names.homes(MONDAY, MONDAY + 1) == [1]
