"""One trained classifier: which features it reads, how it scales them, and what it says."""

import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import backends
from .._base.arrays import for_kernel, real_array
from .._native.models import ClassifierKernel, check_classifier
from ..errors import InputError, ModelError
from ._records import Padded, Texts, Value, encode_records, encode_text

_KINDS = ("tree", "mixtures", "network", "neighbours")
_LAYER = re.compile(r"(weight|bias)\d+")
_FLOATS = re.compile(
    rf"{_LAYER.pattern}|offset|scale|threshold|share|log_weight|mean|whitener|cutoff|centres|gamma|examples"
)
_KERNELS: "WeakKeyDictionary[Classifier, dict[object, ClassifierKernel]]" = WeakKeyDictionary()


def require(holds: object, fault: str) -> None:
    if not holds:
        raise ModelError(fault)


def _frozen(name: str, values: ArrayLike) -> NDArray[Any]:
    array = real_array(name, values)
    holds_floats = array.dtype.kind == "f" or _FLOATS.fullmatch(str(name))
    with np.errstate(over="ignore", invalid="ignore"):
        copy = np.array(array, np.float32 if holds_floats else np.int32, order="C")
    copy.flags.writeable = False
    return copy


class Classifier:
    """A trained classifier over named features. It is immutable, so threads may share it.

    Parameters
    ----------
    kind : {"tree", "mixtures", "network", "neighbours"}
        The type of classifier.
    inputs : sequence of str
        The names of its features.
    outputs : sequence of str or None
        The label of each output. Outputs with the same label are merged, and None means none of the labels.
    arrays : mapping of str to array_like
        The weights, as the notes list them.

    Attributes
    ----------
    labels : tuple of str
        The distinct labels among the outputs.

    Notes
    -----
    Each input first becomes `(x - offset) * scale`, after taking its logarithm where `logged` is 1. Those three arrays
    are optional. The others depend on the kind:

    - "tree": `input`, `threshold`, `left`, `right` and `share`. A row goes left if its input is at most the threshold.
      A leaf has input -1, and `share` holds its probabilities.
    - "mixtures": `components`, `log_weight`, `mean`, `whitener` and `cutoff`. Each output but the last has a Gaussian
      mixture, and the last takes the rows below the likeliest mixture's cut-off. A whitener holds the inverse standard
      deviations, or the upper Cholesky factor of the precision matrix.
    - "network": `weight0`, `bias0`, `weight1` and so on are dense layers with ReLU between them, and then a softmax.
      `centres` and `gamma` put an RBF layer first, which makes a kernel SVM. For sound, `everyday_basis`,
      `everyday_centres`, `everyday_spread` and `everyday_share` summarise everyday sound for `add_sound`.
    - "neighbours": the `k` of the `examples` that are nearest to a row vote for their `output`.

    Examples
    --------
    >>> weights = {"weight0": [[-1.0, 1.0]], "bias0": [0.0, 0.0]}
    >>> classifier = jigsaw.models.Classifier("network", ["energy"], ["low", "high"], weights)
    >>> classifier.scores([[0.0]]).tolist()
    [[0.5, 0.5]]
    """

    def __init__(
        self, kind: str, inputs: Sequence[str], outputs: Sequence[str | None], arrays: Mapping[str, ArrayLike]
    ) -> None:
        require(isinstance(kind, str) and kind in _KINDS, f"the classifier kind {kind!r} is not one of {list(_KINDS)}")
        self.kind, self.inputs, self.outputs = kind, tuple(inputs), tuple(outputs)
        count = len(self.inputs)
        require(all(isinstance(name, str) for name in self.inputs), "inputs must be names")
        require(all(name is None or isinstance(name, str) for name in self.outputs), "outputs must be names or None")
        self.labels = tuple(dict.fromkeys(name for name in self.outputs if name is not None))
        unscaled: dict[str, ArrayLike] = {
            "logged": np.zeros(count, np.int32),
            "offset": np.zeros(count),
            "scale": np.ones(count),
        }
        self.arrays: Mapping[str, NDArray[Any]] = MappingProxyType(
            {name: _frozen(name, values) for name, values in {**unscaled, **arrays}.items()}
        )
        check_classifier(encode_records(stage_records(self, 0, self.labels)), len(self.labels))

    def __reduce__(self) -> tuple[Any, ...]:
        return Classifier, (self.kind, self.inputs, self.outputs, dict(self.arrays))

    def __repr__(self) -> str:
        return f"<Classifier: {self.kind} from {len(self.inputs)} features to {', '.join(self.labels)}>"

    def _run(self, rows: ArrayLike, features: Sequence[str] | None, log_likelihood: bool) -> NDArray[np.float32]:
        names = self.inputs if features is None else tuple(features)
        array = real_array("rows", rows)
        if array.ndim != 2 or array.shape[1] != len(names):
            raise InputError(f"rows must have shape (n, {len(names)}), a column a feature, got {array.shape}")
        array = for_kernel(array, np.float32)
        if not np.isfinite(array).all():
            raise InputError("rows hold NaN or infinity; leave out the frames that were not admitted")
        return _native_classifier(self, names, self.labels).run(array, log_likelihood)

    def scores(self, rows: ArrayLike, features: Sequence[str] | None = None) -> NDArray[np.float32]:
        """Return each row's probability of each of `labels`. Any remainder up to 1 is the probability of none of them.

        Parameters
        ----------
        rows : array_like, shape (n, columns)
            One row of features per frame.
        features : sequence of str, optional
            The names of the columns. By default they are `inputs`.
        """
        return self._run(rows, features, False)[:, :-1]

    def log_likelihood(self, rows: ArrayLike, features: Sequence[str] | None = None) -> NDArray[np.float32]:
        """Return the log likelihood of each scaled row under each mixture. The arguments are those of `scores`."""
        require(self.kind == "mixtures", f"a {self.kind} has no likelihood")
        return self._run(rows, features, True)


def _native_classifier(classifier: Classifier, features: tuple[str, ...], labels: tuple[str, ...]) -> ClassifierKernel:
    """The form that reads rows of `features` and scores `labels`."""
    made = _KERNELS.setdefault(classifier, {})
    key = backends.simd_path(), features, labels
    if key not in made:
        made[key] = _bind(classifier, features, labels)
    return made[key]


def _bind(classifier: Classifier, features: tuple[str, ...], labels: tuple[str, ...]) -> ClassifierKernel:
    records = encode_records(stage_records(classifier, 0, labels))
    return ClassifierKernel(backends.kernels(), records, len(labels), [encode_text(str(name)) for name in features])


def stage_records(stage: Classifier, number: int, labels: Sequence[str]) -> dict[str, Value]:
    """Its part of a model file. An output is the code of its label, or the next code for none."""
    codes = [len(labels) if name is None else labels.index(name) for name in stage.outputs]
    records: dict[str, Value] = {
        f"stage{number}.kind": Texts([stage.kind]),
        f"stage{number}.inputs": Texts(stage.inputs),
        f"stage{number}.outputs": np.array(codes, np.int32),
    }
    for name, array in stage.arrays.items():
        is_layer = stage.kind == "network" and array.ndim <= 2 and _LAYER.fullmatch(str(name))
        records[f"{number}.{name}"] = Padded(array) if is_layer else array
    return records
