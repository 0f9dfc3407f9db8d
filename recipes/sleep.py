"""Trains the sleep model again from the train split of a corpus, or scores that recipe."""

import argparse
import csv
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.parquet as pq
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from jigsaw.models import Classifier
from jigsaw.models.internal import SHIPPED
from jigsaw.motion._sleep import SLEEP_LABELS, SLEEP_MODEL_FILE, save_sleep_model, summarise_whole, wrist_state
from jigsaw.motion._sleep_features import SLEEP_EPOCH_S, SLEEP_FEATURES, sleep_features
from jigsaw.training._classifiers.export import network_arrays

_NIGHTS_SOURCE = "ichi14"
_DAYTIME_SOURCE = "bangle"  # the only wrists that were recorded awake for long
_SHORTEST_S = 900
_UNKNOWN = -1
_AWAKE = 0
_ASLEEP = 1
_NETWORKS = 8
_EVERY_NTH_NIGHT_EPOCH = 3  # neighbours are nearly alike
_SLEEP_FROM = 0.55  # the probability at which held-out totals were least wrong
_FOLDS = 5


class Example(NamedTuple):
    """One recording, with a row of `features` and a `truth` for each epoch."""

    is_night: bool
    blocks: NDArray[np.void]
    start: NDArray[np.float64]
    features: NDArray[np.float32]
    truth: NDArray[np.int8]


def examples(corpus: Path, split: str = "train") -> Iterator[Example]:
    with open(corpus / "accel-more/recordings.csv", newline="", encoding="utf-8") as file:
        index = [row for row in csv.DictReader(file) if row["split"] == split]
    for source in (_NIGHTS_SOURCE, _DAYTIME_SOURCE):
        table = pq.read_table(corpus / f"accel-more/{source}.parquet", read_dictionary=["recording", "activity"])
        names = table["recording"].combine_chunks()
        activities = table["activity"].combine_chunks()
        codes = {"unlabelled": _UNKNOWN, "asleep": _ASLEEP}
        known = np.array([codes.get(name, _AWAKE) for name in activities.dictionary.to_pylist()], np.int8)
        truth = known[activities.indices.to_numpy()]
        times = table["t"].to_numpy()
        xyz = np.column_stack([table[axis].to_numpy() for axis in "xyz"])
        for name in (row["recording"] for row in index if row["source"] == source):
            own = np.flatnonzero(names.indices.to_numpy() == names.dictionary.to_pylist().index(name))
            t = times[own]
            if t[-1] - t[0] >= _SHORTEST_S and truth[own].max() > _UNKNOWN:
                blocks = summarise_whole(xyz[own], t)
                start, features = sleep_features(blocks)
                middle = own[np.minimum(t.searchsorted(start + SLEEP_EPOCH_S / 2), len(t) - 1)]
                yield Example(source == _NIGHTS_SOURCE, blocks, start, features, truth[middle])


def fit(train: Sequence[Example]) -> Classifier:
    """A logistic regression, which holds up on new people, averaged with small networks, which know the daytime."""
    rows = []
    truths = []
    for example in train:
        kept = np.flatnonzero(example.truth != _UNKNOWN)[:: _EVERY_NTH_NIGHT_EPOCH if example.is_night else 1]
        rows.append(example.features[kept])
        truths.append(example.truth[kept])
    features = np.vstack(rows, dtype=np.float64)
    truth = np.concatenate(truths)
    mean = features.mean(axis=0)
    spread = features.std(axis=0)
    scaled = (features - mean) / spread
    regression = LogisticRegression(C=0.003, max_iter=300).fit(scaled, truth)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # they are stopped early on purpose
        networks = [
            MLPClassifier((16,), alpha=2, max_iter=12, learning_rate_init=0.003, random_state=seed).fit(scaled, truth)
            for seed in range(_NETWORKS)
        ]
    weights, biases = _averaged(regression, networks)
    weights[0] = weights[0] / spread[:, None]
    biases[0] = biases[0] - mean @ weights[0]
    return Classifier("network", SLEEP_FEATURES, SLEEP_LABELS, network_arrays(weights, biases))


def _averaged(regression: Any, networks: Sequence[Any]) -> tuple[list[NDArray[Any]], list[NDArray[Any]]]:
    """One network with half its log odds from each kind. Two neurons carry the regression: x is relu(x) - relu(-x)."""
    share = 0.5 / len(networks)
    hidden = np.hstack([regression.coef_.T, -regression.coef_.T, *(network.coefs_[0] for network in networks)])
    hidden_bias = np.concatenate(
        [regression.intercept_, -regression.intercept_, *(network.intercepts_[0] for network in networks)]
    )
    output = np.vstack([[[0.5], [-0.5]], *(share * network.coefs_[1] for network in networks)])
    output_bias = share * np.sum([network.intercepts_[1] for network in networks], axis=0)
    return [hidden, output], [hidden_bias, output_bias - np.log(_SLEEP_FROM / (1 - _SLEEP_FROM))]


def _report_folds(train: Sequence[Example]) -> None:
    kappas = []
    errors_min = []
    daytime = []
    for fold in range(_FOLDS):
        model = fit([example for number, example in enumerate(train) if number % _FOLDS != fold])
        for example in train[fold::_FOLDS]:
            sleep = wrist_state(example.blocks, model).sleep
            scored = example.truth != _UNKNOWN
            said = np.isin(example.start, sleep.start[sleep.codes == _ASLEEP])[scored]
            truth = example.truth[scored] == _ASLEEP
            if not example.is_night:
                daytime.append(said)
                continue
            chance = truth.mean() * said.mean() + (1 - truth.mean()) * (1 - said.mean())
            kappas.append(((truth == said).mean() - chance) / (1 - chance))
            errors_min.append((said.sum() - truth.sum()) * SLEEP_EPOCH_S / 60)
    print(f"{len(kappas)} nights left out: kappa {np.mean(kappas):.3f}, total sleep off by", end=" ")
    print(f"{np.mean(np.abs(errors_min)):.0f} min, with a bias of {np.mean(errors_min):+.0f} min")
    print(f"{len(daytime)} daytime recordings left out: {np.concatenate(daytime).mean():.1%} taken for sleep")


def main() -> None:
    parser = argparse.ArgumentParser(prog=f"python -m {__package__}.sleep", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds accel-more/")
    parser.add_argument("--folds", action="store_true", help="score people who are left out, and write nothing")
    parser.add_argument("-o", "--out", type=Path, default=Path(SHIPPED), help="default: the package's own folder")
    args = parser.parse_args()
    train = list(examples(args.corpus))
    if args.folds:
        _report_folds(train)
    else:
        save_sleep_model(fit(train), args.out / SLEEP_MODEL_FILE)
        print(f"wrote {args.out / SLEEP_MODEL_FILE}")


if __name__ == "__main__":
    main()
