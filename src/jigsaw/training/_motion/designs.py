"""What `train` and `evaluate` can be asked for."""

from dataclasses import dataclass
from typing import TypedDict

from ..._base.checks import integer
from ..._native.models import MAX_WIDTH
from ...errors import InputError
from ...models import Framing
from ...motion.internal import feature_set

METHODS = ("default", "tree", "gaussian", "naive-bayes", "svm", "knn")
SMOOTHERS = ("none", "average", "viterbi", "vote")
# Each paper's own classifier and smoother.
_USUAL = {"yang": ("tree", "viterbi"), "vo": ("svm", "average"), "garakani": ("naive-bayes", "vote")}


class TrainOptions(TypedDict, total=False):
    """The choices for motion besides the method. docs/guides/training.md describes them."""

    features: str | None
    select: bool
    leaves: int | None
    smoother: str | None
    reuse: int | None
    framing: Framing | None


@dataclass(frozen=True)
class Design:
    """A checked method and options, with each default filled in."""

    method: str
    features: str
    names: tuple[str, ...]
    framing: Framing | None
    select: bool
    leaves: int | None
    smoother: str
    components: int = 1  # Gaussians a class
    most_support: int = MAX_WIDTH  # rows that an SVM is fitted to


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, got {method!r}")


def given(options: TrainOptions) -> list[str]:
    if unknown := set(options) - set(TrainOptions.__annotations__):
        raise InputError(f"{min(unknown)} is not an option; there are {', '.join(TrainOptions.__annotations__)}")
    return [name for name, value in options.items() if value is not None and value is not False]


def design(method: str, options: TrainOptions) -> Design:
    """For any motion model but the default kind."""
    features = "paper" if (named := options.get("features")) is None else named
    chosen = feature_set(features)
    framing = _framing(chosen.framing, options)
    usual_method, usual_smoother = _USUAL[framing.family] if framing else ("tree", "average")
    method, smoother = usual_method if method == "default" else method, options.get("smoother") or usual_smoother
    if smoother not in SMOOTHERS:
        raise InputError(f"the smoother must be one of {', '.join(SMOOTHERS)}, got {smoother!r}")
    if (leaves := options.get("leaves")) is not None:
        leaves = integer("leaves", leaves, 2, 100_000)
        if method != "tree":
            raise InputError(f"only a tree has leaves, and the method is {method}")
    return Design(
        method, features, chosen.names, framing, select=bool(options.get("select")), leaves=leaves, smoother=smoother
    )


def _framing(own: Framing | None, options: TrainOptions) -> Framing | None:
    framing, reuse = options.get("framing") or own, options.get("reuse")
    if own is None:
        if framing is not None or reuse is not None:
            raise InputError("reuse and framing need the features of yang, vo or garakani")
        return None
    if not (isinstance(framing, Framing) and framing.family == own.family):
        raise InputError(f"these features need a Framing of the family {own.family!r}")
    return framing if reuse is None else framing.with_reuse(reuse)
