"""A decision tree.

Node 0 is the root. A row goes to `left[node]` if its input number `input[node]` is at most `threshold[node]`,
else to `right[node]`. At a leaf, whose input is -1, `share[node]` holds the outputs' probabilities.
"""

import numpy as np

from .._native.models import ClassifierKernel
from ._arrays import Arrays, floats, integers, require


def check(arrays: Arrays, inputs: int, outputs: int) -> None:
    tested = integers(arrays, "input", None)
    nodes = len(tested)
    require(((tested >= -1) & (tested < inputs)).all(), "a tree node tests an input that does not exist")
    for side in ("left", "right"):
        child = integers(arrays, side, nodes)
        onward = (child > np.arange(nodes)) & (child < nodes)
        require(onward[tested >= 0].all(), "a tree node's child does not come after it")
    floats(arrays, "threshold", nodes)
    share = floats(arrays, "share", nodes, outputs)
    require((share >= 0).all() and np.allclose(share.sum(1), 1, atol=1e-3), "a tree node's shares do not sum to 1")


def bind(arrays: Arrays, kernel: ClassifierKernel) -> None:
    kernel.set_tree(*(arrays[name] for name in ("input", "left", "right", "threshold", "share")))
