"""Fits the travel model to the train split of a corpus, and prints its recall on sources that were left out."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from jigsaw._base.arrays import Floats
from jigsaw.location._journey.model import FILE_NAME, TravelModel
from jigsaw.location._journey.states import NAMES
from jigsaw.models.internal import SHIPPED

from . import held_out, journeys, tables
from .network import fit_network

_MODE_SECONDS = (30, 45, 60, 90)
_UNCALIBRATED = np.array([0.0, 1.0, 0.0])


def fit(corpus: Path) -> TravelModel:
    tracks = journeys.tracks(corpus)
    counted = tables.durations_and_speeds(tracks) | tables.label_errors(corpus) | {"detour": tables.detour(tracks)}
    model = TravelModel(fit_network(tracks), **counted, mode_s=np.ones(1), calibration=_UNCALIBRATED)
    real: dict[int, list[held_out.Outcome]] = {mode_s: [] for mode_s in _MODE_SECONDS}
    composed: dict[int, list[held_out.Outcome]] = {mode_s: [] for mode_s in _MODE_SECONDS}
    for sources in held_out.folds(tracks):
        network = fit_network([track for track in tracks if track.source not in sources])
        unseen = [track for track in tracks if track.source in sources]
        for mode_s in _MODE_SECONDS:
            trial = replace(model, network=network, mode_s=np.array([float(mode_s)]))
            real[mode_s] += held_out.real_outcomes(trial, unseen)
            composed[mode_s] += held_out.composed_outcomes(trial, unseen)
    scores = {}
    for mode_s in _MODE_SECONDS:
        recalls = held_out.recall(real[mode_s]), held_out.recall(composed[mode_s])
        print(f"{mode_s} s an observation: real {_in_words(recalls[0])}; composed days {_in_words(recalls[1])}")
        scores[mode_s] = recalls[1].mean()  # few real recordings change mode, so they would favour never changing
    best = max(scores, key=scores.__getitem__)
    print(f"chose {best} s")
    return replace(model, mode_s=np.array([float(best)]), calibration=held_out.calibration(real[best] + composed[best]))


def _in_words(recall: Floats) -> str:
    return ", ".join(f"{name} {value:.3f}" for name, value in zip(NAMES, recall, strict=False))


def main() -> None:
    parser = argparse.ArgumentParser(prog=f"python -m {__package__}", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds journeys/, accel/ and accel-more/")
    parser.add_argument("-o", "--out", type=Path, default=Path(SHIPPED), help="default: the package's own folder")
    args = parser.parse_args()
    fit(args.corpus).save(args.out / FILE_NAME)
    print(f"wrote {args.out / FILE_NAME}")


if __name__ == "__main__":
    main()
