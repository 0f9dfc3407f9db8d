"""The flags of the commands that learn from labelled recordings."""

from typing import Annotated, Any

import typer

from . import with_flags

Data = Annotated[
    str, typer.Argument(metavar="DATA", help="A folder with a folder a label, an interval file, or a labelled CSV.")
]
Method = Annotated[
    str, typer.Option("--method", metavar="NAME", help="default, tree, gaussian, naive-bayes, svm or knn.")
]
_MOTION = "Options for motion"
_Features = Annotated[
    str | None,
    typer.Option(
        metavar="SET", help="paper, yang, vo, garakani, or a subset such as vo-time.", rich_help_panel=_MOTION
    ),
]
_Select = Annotated[
    bool, typer.Option("--select", help="Keep only the features that correlation selects.", rich_help_panel=_MOTION)
]
_Leaves = Annotated[
    int | None, typer.Option(metavar="N", help="Prune the tree to so many leaves.", rich_help_panel=_MOTION)
]
_Smoother = Annotated[
    str | None, typer.Option(metavar="NAME", help="none, average, viterbi or vote.", rich_help_panel=_MOTION)
]
Reuse = Annotated[
    int | None, typer.Option(metavar="N", help="How many windows each sample is in.", rich_help_panel=_MOTION)
]


def _design(
    features: _Features = None,
    select: _Select = False,
    leaves: _Leaves = None,
    smoother: _Smoother = None,
    reuse: Reuse = None,
) -> dict[str, Any]:
    """Each is named as the keyword of `train` and `evaluate`."""
    return locals()


with_design_flags = with_flags("design", _design)
