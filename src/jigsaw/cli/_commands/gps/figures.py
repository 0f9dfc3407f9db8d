"""Draws policies and replays, after the paper's Figures 12 to 15. Importing this module loads Matplotlib."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ...._base.storage.atomic import atomic_write
from ....location import GpsScheduler
from ....location.internal import ACTIVITIES, MOBILITY, Comparison, interval_name

_MARKS = (("s", "0.2"), ("^", "C2"), ("D", "C1"), ("o", "C0"))  # of the schemes that are more than a fixed interval
_SHORTEST_S, _LONGEST_S = 30.0, 3600.0
_PANEL_TIMES = (0.0, 0.5, 290 / 300)


def draw_policy(scheduler: GpsScheduler, moving_share: float, path: Path) -> None:
    """The interval by mobility and energy left, at the start, in the middle and near the end."""
    policy = scheduler.policy
    share = int(policy.moving_share.searchsorted(moving_share, "right")) - 1
    top_j = max(scheduler.budget_j, 1e-9)
    edges = 100 * np.minimum(np.append(policy.left_j, top_j), top_j) / top_j
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    panels = figure.subplots(1, len(_PANEL_TIMES), sharey=True)
    for axes, fraction in zip(panels, _PANEL_TIMES, strict=True):
        tick = round(fraction * len(policy.elapsed_s))
        seconds = np.clip(policy.interval_s[tick, share].T, _SHORTEST_S, _LONGEST_S)
        rows = np.arange(len(MOBILITY) + 1) - 0.5
        mesh = axes.pcolormesh(edges, rows, seconds, norm=LogNorm(_SHORTEST_S, _LONGEST_S), cmap="viridis_r")
        axes.set(title=f"After {policy.elapsed_s[tick] / 3600:.1f} h", xlabel="Budget left (%)")
        axes.set_yticks(range(len(MOBILITY)), MOBILITY)
    ticks = [60, 120, 300, 600, 1200]
    bar = figure.colorbar(mesh, ax=panels, label="Time between fixes")
    bar.set_ticks([_SHORTEST_S, *ticks, _LONGEST_S], labels=["stay on", *map(interval_name, ticks), "1 h or more"])
    bar.minorticks_off()
    _save(figure, path)


def draw_comparison(comparison: Comparison, path: Path) -> None:
    """Error against power for every scheme, beside the default's fixes and energy through one session."""
    figure = Figure(figsize=(12, 5), layout="constrained")
    axes = figure.subplot_mosaic([["tradeoff", "activity"], ["tradeoff", "energy"]])
    _draw_tradeoff(axes["tradeoff"], comparison)
    _draw_session(axes["activity"], axes["energy"], comparison)
    _save(figure, path)


def _draw_tradeoff(axes: Axes, comparison: Comparison) -> None:
    points = {name: (score.watts, score.error_m) for name, score in comparison.scores.items()}
    fixed = {name: point for name, point in points.items() if name.startswith("every ")}
    others = [name for name in points if name not in fixed]
    axes.plot(*zip(*fixed.values(), strict=True), ".-", color="0.6", label="fixed intervals")
    for name, point in fixed.items():
        axes.annotate(name.removeprefix("every "), point, (4, 4), textcoords="offset points", fontsize=8, color="0.4")
    for name, (marker, colour) in zip(others, _MARKS, strict=True):
        axes.plot(*points[name], marker, color=colour, markersize=8, label=name)
    axes.axvline(comparison.budget_w, color="C3", linestyle=":", label="budget")
    axes.set(title="Error against power", xlabel="Mean receiver power (W)", ylabel="Mean error (m)")
    axes.set_yscale("symlog", linthresh=10)
    axes.set_xlim(left=0)
    axes.set_ylim(-0.5, 1.5 * max(1.0, *(score.error_m for score in comparison.scores.values())))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend()


def _draw_session(activity: Axes, energy: Axes, comparison: Comparison) -> None:
    session, run = comparison.example, comparison.example_run
    hours = session.elapsed_s / 3600
    activity.plot(hours, session.activities, ".", color="0.4", markersize=2)
    activity.plot(hours[run.fixes], np.full(len(run.fixes), -1), "|", color="C0")
    activity.set_yticks(range(-1, len(ACTIVITIES) - 1), ["fixes", *ACTIVITIES[:-1]])
    activity.set(title="The default scheduler on the busiest session")
    energy.sharex(activity)
    energy.plot(hours, comparison.budget_w * session.duration_s - run.spent_j, color="C0")
    energy.set(xlabel="Hours", ylabel="Budget left (J)")
    energy.set_ylim(bottom=0)


def _save(figure: Figure, path: Path) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format="png", dpi=120)
