"""Dense layers `weight0`, `bias0`, `weight1`, ... with ReLU between them and a softmax at the end.

With `centres` and `gamma`, the first layer reads exp(-gamma |x - centre|²) for each centre, which makes a kernel SVM.
"""

import numpy as np

from .._native.models import MAX_LAYERS, MAX_WIDTH, ClassifierKernel
from ._arrays import Arrays, floats, padded, require, whole_vectors
from ._mixtures import set_gaussians


def _layers(arrays: Arrays) -> range:
    return range(sum(name.startswith("weight") for name in arrays))


def check(arrays: Arrays, inputs: int, outputs: int) -> None:
    width = inputs
    if "centres" in arrays:
        width = len(floats(arrays, "centres", None, inputs))
        require(floats(arrays, "gamma", 1)[0] > 0, "gamma is not positive")
    require(0 < len(_layers(arrays)) <= MAX_LAYERS, f"a network must have 1 to {MAX_LAYERS} layers")
    for layer in _layers(arrays):
        require(width <= MAX_WIDTH, f"a layer is over {MAX_WIDTH} wide")
        width = floats(arrays, f"weight{layer}", width, None).shape[1]
        floats(arrays, f"bias{layer}", width)
    require(width == outputs, "the last layer does not match the outputs")


def bind(arrays: Arrays, kernel: ClassifierKernel) -> None:
    if "centres" in arrays:
        centres = arrays["centres"]
        set_gaussians(kernel, np.zeros(len(centres)), centres, np.full(centres.shape, np.sqrt(2 * arrays["gamma"][0])))
    weights = [arrays[f"weight{layer}"] for layer in _layers(arrays)]
    biases = [arrays[f"bias{layer}"] for layer in _layers(arrays)]
    kernel.set_network(
        [padded(weight, *map(whole_vectors, weight.shape)) for weight in weights],
        [padded(bias, whole_vectors(len(bias))) for bias in biases],
    )
