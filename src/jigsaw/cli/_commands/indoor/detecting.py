"""The commands of `jigsaw indoor` that run, train and compare the motion detectors."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
import typer

from ...._base.arrays import Floats
from ...._base.checks import naming
from ...._base.storage import StrPath
from ...._base.storage.atomic import atomic_write
from ....errors import InputError
from ....io import ReadOptions
from ....io.internal import listing
from ..._files import acceleration_in, outputs_beside
from ..._flags.analysis import OutFlag
from ..._flags.learning import Data
from ..._flags.reading import Recordings, with_reading_flags
from ..._terminal.describing import counted, one_line, print_lines
from ..._terminal.progress import printed_warnings, progress_bar

if TYPE_CHECKING:
    from ....training import Labelled

Method = Annotated[str, typer.Option(metavar="NAME", help="sum_std, sum_var, std, var, page_hinkley or dft.")]
Threshold = Annotated[float | None, typer.Option(metavar="X", help="From jigsaw indoor train; else the default.")]
_Sample = Annotated[float, typer.Option("--sample", metavar="SECONDS", help="How long each sample lasts.")]
_Still = Annotated[str, typer.Option(metavar="LABELS", help="The labels that mean still. Others mean moving.")]
_Ignore = Annotated[str, typer.Option(metavar="LABELS", help="The labels to leave out.")]
_Spacing = Annotated[str, typer.Option(metavar="HOW", help="Of the 500 steps: quantile, or even as in the paper.")]
_STILL = "still,stationary,sitting,standing,lying"
_IGNORED = "vehicle,car,bus,train,transition,unlabelled"


@with_reading_flags
def detect(
    paths: Recordings,
    out: Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="Where the samples go.")] = "moving.csv",
    method: Method = "sum_std",
    threshold: Threshold = None,
    sample: _Sample = 0.25,
    period: Annotated[float, typer.Option(metavar="SECONDS", help="From one sample to the next.")] = 5.0,
    window: Annotated[int, typer.Option(metavar="N", help="Samples to average the metric over.")] = 1,
    *,
    reading: ReadOptions,
) -> None:
    """Tell moving from still in a recording of acceleration, under a duty cycle."""
    from ....io.internal import write_csv
    from ....motion import MotionDetector

    detector = MotionDetector(method=method, threshold=threshold, sample_s=sample, period_s=period, window=window)
    (table,) = outputs_beside(paths, out)
    with printed_warnings(), progress_bar("Reading"):
        xyz, t, _ = acceleration_in(paths, reading)
    found = detector.process(xyz, t)
    if not len(found.moving):
        raise InputError(f"{listing(paths)} never runs for {sample:g} s without a gap, so there is no sample")
    rows = (
        {"start_s": round(start, 3), "end_s": round(end, 3), "metric": metric, "label": "moving" if moving else "still"}
        for start, end, metric, moving in zip(*found, strict=True)
    )
    write_csv(table, ["start_s", "end_s", "metric", "label"], rows)
    changes = counted(int(np.count_nonzero(np.diff(found.moving))), "change")
    summary = f"{counted(len(found.moving), 'sample')}: {found.moving.mean():.0%} moving, {changes}"
    print_lines([f"{summary} ({method} above {detector.threshold:g})", one_line(f"Wrote {out}")])


@with_reading_flags
def train(
    path: Data,
    method: Method = "sum_std",
    still: _Still = _STILL,
    ignore: _Ignore = _IGNORED,
    sample: _Sample = 0.25,
    spacing: _Spacing = "quantile",
    *,
    reading: ReadOptions,
) -> None:
    """Find a detector's best threshold for your labelled recordings."""
    from ....motion import MotionDetector, train_threshold
    from ....training.internal import detector_samples

    default = MotionDetector(method=method).threshold
    data, still_labels = _labelled(path, still, ignore, reading)
    with naming(path):
        metric, moving = detector_samples(data, method, still_labels, sample)
        best = train_threshold(metric, moving, spacing=spacing)
    ours, theirs = (np.mean((metric > threshold) == moving) for threshold in (best, default))
    print_lines(
        [
            f"Trained on {counted(len(metric), 'sample')}, {moving.mean():.0%} of them moving",
            f"Right on {ours:.1%} of those; the default threshold, {default:g}, on {theirs:.1%}",
            f"Use it with --method {method} --threshold {best:.4g}",
        ]
    )


@with_reading_flags
def study(
    path: Data,
    out: OutFlag = "jigsaw-robustness",
    still: _Still = _STILL,
    ignore: _Ignore = _IGNORED,
    sample: _Sample = 0.25,
    spacing: _Spacing = "quantile",
    *,
    reading: ReadOptions,
) -> None:
    """Train each detector on one person, test it on every other, and draw the distribution."""
    from ....io.internal import write_csv
    from ....training.internal import compare_detectors

    table, picture = outputs_beside([path], Path(out, "cdf.csv"), Path(out, "cdf.png"))
    data, still_labels = _labelled(path, still, ignore, reading)
    with naming(path):
        people, found = compare_detectors(data, still_labels, sample_s=sample, spacing=spacing)
    pairs = len(found["std"])
    rows = ({"share": (at + 1) / pairs} | {name: own[at] for name, own in found.items()} for at in range(pairs))
    write_csv(table, ["share", *found], rows)
    draw_distributions(found, picture)
    lines = [f"{people} of {len({one.subject for one in data})} people have both states: {pairs:,} pairs"]
    lines += ["", "Method           worst  20th percentile  median    mean"]
    for name, own in found.items():
        lines += [f"{name:<14}{own[0]:>8.1%}{np.quantile(own, 0.2):>17.1%}{np.median(own):>8.1%}{own.mean():>8.1%}"]
    print_lines([*lines, "", one_line(f"Wrote cdf.csv, cdf.png to {out}")])


def draw_distributions(accuracies: Mapping[str, Floats], path: StrPath) -> None:
    """The paper's Figure 5."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="Accuracy on another person", ylabel="Share of pairs at or below it")
    for (method, own), style in zip(accuracies.items(), ["-", "--", "-.", ":"] * len(accuracies), strict=False):
        axes.ecdf(own, label=method, linestyle=style)
    axes.set_xlim(right=1.005)
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    with atomic_write(path) as file:
        figure.savefig(file, format="png", dpi=100)


def _labelled(path: str, still: str, ignore: str, reading: ReadOptions) -> tuple[list["Labelled"], set[str]]:
    from ....training import load

    resting, ignored = ({label.strip().casefold() for label in labels.split(",")} for labels in (still, ignore))
    with printed_warnings(), progress_bar("Reading"):
        data = [one for one in load(path, "motion", **reading) if one.label.casefold() not in ignored - resting]
    labels = {one.label for one in data}
    still_labels = {label for label in labels if label.casefold() in resting}
    if not still_labels or still_labels == labels:
        raise InputError(
            f"{path}: both still and moving recordings are needed, and the labels are "
            f"{listing(sorted(labels)) or 'none'}; name the still ones with --still"
        )
    return data, still_labels
