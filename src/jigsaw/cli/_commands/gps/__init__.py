"""`jigsaw gps plan` and `jigsaw gps replay`."""

import os
from collections.abc import Iterable, Iterator
from datetime import UTC
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
import typer

from ...._base.checks import naming, number
from ...._base.storage.atomic import atomic_write, together
from ...._base.units import HOUR_S
from ....errors import InputError
from ....io import AccelStream, ReadOptions, read
from ....io.internal import Log, listing
from ....location import GpsHabits, GpsPower, GpsScheduler
from ....location.internal import MOBILITY, Comparison, Track, compare, interval_name
from ....timeline import Timeline
from ..._files import outputs_beside
from ..._flags import with_flags
from ..._flags.analysis import OutFlag
from ..._flags.reading import with_reading_flags
from ..._terminal.describing import counted, duration, one_line, print_lines, remark_lines
from ..._terminal.progress import progress_bar, warnings_in_result

command = typer.Typer(no_args_is_help=True, help="Plan when to take position fixes, and try plans on a track.")

_JOULES_PER_MAH = 3.7 * 3.6  # at a lithium cell's 3.7 V
_MAX_HOURS = 31 * 24

_Habits = Annotated[
    list[str] | None, typer.Option("--habits", metavar="PATH", help="Acceleration to learn habits from. Repeatable.")
]


class _Budget(NamedTuple):
    joules: float
    duration_s: float
    power: GpsPower


def _budget(
    percent: Annotated[float, typer.Option("--budget", metavar="PERCENT", help="Share of the battery to spend.")] = 25,
    battery: Annotated[float, typer.Option(metavar="MAH", help="Capacity of the battery, at 3.7 V.")] = 950,
    hours: Annotated[float, typer.Option("--hours", metavar="HOURS", help="How long the budget must last.")] = 10,
    watts: Annotated[float, typer.Option("--watts", metavar="WATTS", help="The receiver's power while on.")] = 0.35,
    lock: Annotated[float, typer.Option(metavar="SECONDS", help="Time to a fix from cold.")] = 15,
    lag: Annotated[float, typer.Option(metavar="SECONDS", help="Time that it stays on after a fix.")] = 30,
) -> _Budget:
    joules = number("--budget", percent, 0, 100) / 100 * number("--battery", battery, 0, 1e9) * _JOULES_PER_MAH
    return _Budget(joules, HOUR_S * number("--hours", hours, 0.05, _MAX_HOURS), GpsPower(watts, lock, lag))


@command.command()
@with_reading_flags
@with_flags("budget", _budget)
def plan(
    *,
    out: OutFlag = "jigsaw-gps",
    budget: _Budget,
    weekend: Annotated[bool, typer.Option("--weekend", help="Plan for a weekend day.")] = False,
    model: Annotated[str, typer.Option("--model", metavar="MODEL", help="default or paper.")] = "default",
    recordings: _Habits = None,
    reading: ReadOptions,
) -> None:
    """Solve a sampling policy, and write it as a file to load, a plain table and a picture."""
    from .figures import draw_policy

    budget_j, duration_s, power = budget
    saved, table, picture = _outputs(out, ("policy.jigsaw", "policy.csv", "policy.png"), recordings or [])
    habits, remarks = GpsHabits(), list[str]()
    for path in recordings or []:
        habits = _learn(habits, path, weekend, reading, remarks)
    scheduler = GpsScheduler(budget_j, duration_s, power=power, weekend=weekend, habits=habits, model=model)
    moving_share = 1 - habits.shares(weekend)["stationary"]
    with together():
        scheduler.save(saved)
        scheduler.policy.to_csv(table)
        draw_policy(scheduler, moving_share, picture)
    print_lines(
        [
            f"{budget_j:,.0f} J over {duration(duration_s)}, for a day that is {moving_share:.0%} movement",
            *_opening_lines(scheduler, moving_share, power.watts * power.cycle_s),
            *remarks,
            one_line(f"Wrote {saved.name}, {table.name} and {picture.name} to {out}"),
        ]
    )


@command.command()
@with_reading_flags
@with_flags("budget", _budget)
def replay(
    paths: Annotated[list[str], typer.Argument(metavar="TRACK", help="A dense track, with acceleration if any.")],
    *,
    out: OutFlag = "jigsaw-gps",
    budget: _Budget,
    reading: ReadOptions,
) -> None:
    """Compare sampling schemes on a recorded track, by their error and power."""
    from .figures import draw_comparison

    budget_j, duration_s, power = budget
    budget_w, name, log = budget_j / duration_s, listing(paths), Log()
    with warnings_in_result(), progress_bar("Reading") as progress:
        recording = read(paths, **reading)
        gps, accel = recording.gps, recording.accel
        if gps is None:
            raise InputError(f"{name} holds no positions; give a GPS track")
        table, picture = _outputs(out, ("replay.csv", "replay.png"), recording.paths)
        fixes = gps.arrays(progress)
        motion = _motion(accel, log) if accel and accel.clock.kind == gps.clock.kind else None
        found = recording.describe()
    with naming(name):
        track = Track(np.column_stack([fixes.lat, fixes.lon]), t=fixes.t, accuracy_m=fixes.accuracy_m, motion=motion)
    log.note(f"Activities come from {'the accelerometer' if motion else 'the track, so real use will be worse'}")
    if track.dropped:
        log.note(f"Left out as inaccurate, repeated or spikes: {track.dropped:,} of the fixes")
    if track.gaps:
        log.note(
            f"{counted(track.gaps, 'gap')} of over {track.gap_s:g} s, each read as a wait and then a walk or a ride"
        )
    if track.is_sparse:
        log.warn("The track is too sparse to serve as the truth; record a fix every few seconds")

    def make(start: float, seconds: float, model: str) -> GpsScheduler:
        day = gps.clock.to_datetime(start)
        weekend = day is not None and day.strftime("%w") in "06"
        return GpsScheduler(budget_w * seconds, seconds, power=power, weekend=weekend, model=model)

    comparison = compare(track.sessions(duration_s), budget_w, power, make)
    rows = (f'"{n}",{s.error_m:.2f},{s.watts:.6g},{s.fixes},{s.overspent}\n' for n, s in comparison.scores.items())
    with together():
        with atomic_write(table) as file:
            file.write(("scheme,error_m,watts,fixes,overspent_sessions\n" + "".join(rows)).encode())
        draw_comparison(comparison, picture)
    remarks = remark_lines({"notes": found["notes"] + log.notes, "warnings": found["warnings"] + log.warnings})
    print_lines([*_score_lines(comparison), *remarks, one_line(f"Wrote {table.name} and {picture.name} to {out}")])


def _outputs(out: str, names: Iterable[str], inputs: Iterable[str | os.PathLike[str]]) -> list[Path]:
    if not out:
        raise InputError("-o is empty; name a folder for the results")
    return outputs_beside(filter(os.path.isfile, inputs), *(Path(out, name) for name in names))


def _motion(stream: AccelStream, log: Log) -> Timeline:
    from ....apps.internal import label_motion

    return label_motion(stream, "default", None, log, None).segments


def _learn(habits: GpsHabits, path: str, weekend: bool, reading: ReadOptions, remarks: list[str]) -> GpsHabits:
    """A recording with no dates counts as the kind of day that is being planned."""
    log = Log()
    with warnings_in_result():
        recording = read(path, **reading)
        if recording.accel is None:
            raise InputError(f"{path} holds no acceleration, which is what --habits learns from")
        motion, clock = _motion(recording.accel, log), recording.accel.clock
        remarks += [*remark_lines(recording.describe()), *remark_lines({"notes": log.notes, "warnings": log.warnings})]
    return habits.learn(motion, weekend=weekend if clock.kind == "elapsed" else None, tz=clock.zone or UTC)


def _opening_lines(scheduler: GpsScheduler, moving_share: float, fix_j: float) -> Iterator[str]:

    if scheduler.budget_j <= fix_j:
        yield f"Warning: one fix costs {fix_j:.3g} J, so none will be taken; raise --budget"
        return
    policy = scheduler.policy
    share = policy.moving_share.searchsorted(moving_share, "right") - 1
    energy = policy.left_j.searchsorted(scheduler.budget_j, "right") - 1
    yield "Time between fixes at the start:"
    for level, seconds in zip(MOBILITY, policy.interval_s[0, share, energy].tolist(), strict=True):
        yield f"  {level:12}{interval_name(seconds)}"


def _score_lines(comparison: Comparison) -> Iterator[str]:
    yield f"{counted(comparison.sessions, 'session')}, with a budget of {1000 * comparison.budget_w:.1f} mW"
    yield f"  {'scheme':22}{'error (m)':>10}{'power (mW)':>12}{'fixes':>9}"
    for name, score in comparison.scores.items():
        over = f"  over budget in {counted(score.overspent, 'session')}" if score.overspent else ""
        yield f"  {name:22}{score.error_m:10.1f}{1000 * score.watts:12.1f}{score.fixes:9,}{over}"
