"""A pipeline's classifiers, labels and smoothing, and the file that holds them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from .._base import backends
from .._base.checks import number
from .._base.storage import StrPath, container
from .._base.storage.atomic import atomic_write
from .._native.models import FORMAT_VERSION, MAX_STAGES, ModelKernel, check_smoothing
from ..errors import InputError, ModelError
from ._classifier import Classifier, require
from ._file import KIND, fields_and_arrays, file_bytes
from ._framing import Framing
from ._smoothing import Smoothing

SHIPPED = os.path.join(os.path.dirname(__file__), "shipped")
_RATES_HZ = {"motion": 32, "linear-motion": 32, "sound": 8000}
_UNSCORED = {"motion": "extraneous", "linear-motion": "extraneous", "sound": "silence"}
_KERNELS: "WeakKeyDictionary[Model, dict[str, ModelKernel]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Model:
    """A trained model, as a pipeline runs it.

    Parameters
    ----------
    sensor : {"motion", "linear-motion", "sound"}
        The input that it is for. "linear-motion" is acceleration without gravity.
    labels : sequence of str
        The labels that it gives.
    stages : sequence of Classifier
        A motion model has one, unless it has a `framing` and further stages to switch to. A sound model tries each in
        turn until one accepts the window, and labels the window "other" if none does.
    smoothing : Smoothing
        How its scores are smoothed over time.
    settings : mapping of str to float
        Its defaults for the pipeline's options, such as `max_turn_g`. Motion slower than `min_rate_hz` (6 if absent)
        gets no activity, but down to `rest_rate_hz` is still "stationary" or "extraneous". Sound with `quick_filter`
        is resampled in less time, by a filter that is flat within 0.2 dB up to 3.5 kHz and 5 dB down at 3.7 kHz.
    description : str
        Free text about the model.
    framing : Framing, optional
        Its own windows, if it does not use the standard frames.

    Examples
    --------
    >>> model = jigsaw.models.Model.shipped("motion")
    >>> sorted(model.labels)
    ['cycling', 'running', 'stationary', 'vehicle', 'walking']
    >>> model.save("copy.model")
    """

    sensor: str
    labels: Sequence[str]
    stages: Sequence[Classifier]
    smoothing: Smoothing = field(default_factory=Smoothing)
    settings: Mapping[str, float] = field(default_factory=dict)
    description: str = ""
    framing: Framing | None = None

    def __post_init__(self) -> None:
        require(self.sensor in _RATES_HZ, f"the sensor {self.sensor!r} is not one of {list(_RATES_HZ)}")
        labels, stages = tuple(self.labels), tuple(self.stages)
        require(all(isinstance(name, str) and name for name in labels), "labels must be names")
        require(len(set(labels)) == len(labels), "a label is listed twice")
        require(_UNSCORED[self.sensor] not in labels, f"the label {_UNSCORED[self.sensor]!r} is the pipeline's own")
        require(0 < len(stages) <= MAX_STAGES, f"a model must have 1 to {MAX_STAGES} stages")
        require(all(set(stage.labels) <= set(labels) for stage in stages), "a stage gives a label that is not listed")
        require(isinstance(self.description, str), "the description must be text")
        if self.framing is not None:
            require(isinstance(self.framing, Framing), "the framing must be a Framing")
            require(self.sensor == "motion", "only a motion model, with gravity, can have a framing")
        elif self.sensor == "sound":
            require("other" in labels, "a sound model's labels must include 'other'")
        else:
            require(len(stages) == 1, "a motion model must have one stage")
        check_smoothing(self.smoothing, len(labels), self.sensor != "sound")
        settings = {str(name): number(str(name), value, 0) for name, value in dict(self.settings).items()}
        for name, value in (("labels", labels), ("stages", stages), ("settings", settings)):
            object.__setattr__(self, name, value)

    def save(self, path: StrPath) -> None:
        """Write the model to the file `path`, which the C library can load too."""
        with atomic_write(path) as file:
            file.write(file_bytes(self, model_rate_hz(self)))

    @staticmethod
    def load(path: StrPath) -> "Model":
        """Read and validate the model file at `path`. A damaged file raises `ModelError`."""
        contents = container.load(path, KIND, FORMAT_VERSION)
        try:
            return _assemble(*fields_and_arrays(contents))
        except (ValueError, TypeError, KeyError, OverflowError) as error:
            fault = f"{error} is missing" if isinstance(error, KeyError) else error
            raise ModelError(f"{os.fspath(path)} is not a usable model: {fault}") from error

    @staticmethod
    def shipped(sensor: str, name: str = "default") -> "Model":
        """Return a model that comes with Jigsaw.

        Parameters
        ----------
        sensor : {"motion", "linear-motion", "sound"}
            The input that it is for.
        name : str
            "default", "paper", or another name from the manual's page on models.
        """
        if name not in shipped_names(sensor):
            raise ModelError(
                f"no {sensor} model named {name!r} is shipped; there are {', '.join(shipped_names(sensor))}"
            )
        return _load_shipped(f"{sensor}-{name}.model")


def native_model(model: Model) -> ModelKernel:
    """The model as the C library has loaded it. Pipelines share it."""
    made = _KERNELS.setdefault(model, {})
    path = backends.simd_path()
    if path not in made:
        made[path] = ModelKernel(file_bytes(model, model_rate_hz(model)), path)
    return made[path]


def row_labels(model: Model) -> tuple[str, ...]:
    """The model's labels, then the one for a row that it does not classify."""
    return (*model.labels, _UNSCORED[model.sensor])


def model_rate_hz(model: Model) -> float:
    """The rate that its input is brought to."""
    return model.framing.rate_hz if model.framing else _RATES_HZ[model.sensor]


def _assemble(fields: dict[str, Any], arrays: dict[str, Any]) -> Model:
    require(len(fields["stages"]) <= MAX_STAGES, f"it has over {MAX_STAGES} stages")
    stages = []
    for i, stage in enumerate(fields["stages"]):
        own = {str(name).partition(".")[2]: array for name, array in arrays.items() if str(name).startswith(f"{i}.")}
        stages.append(Classifier(stage["kind"], stage["inputs"], stage["outputs"], own))
    smoothing = Smoothing(**fields["smoothing"])
    framing = Framing(**fields["framing"]) if "framing" in fields else None
    model = Model(
        fields["sensor"],
        fields["labels"],
        stages,
        smoothing=smoothing,
        settings=fields["settings"],
        description=fields["description"],
        framing=framing,
    )
    require(fields["rate_hz"] == model_rate_hz(model), f"it was made for {fields['rate_hz']!r} Hz")
    return model


@cache
def shipped_names(sensor: str) -> list[str]:
    files = [name.removesuffix(".model") for name in sorted(os.listdir(SHIPPED)) if name.endswith(".model")]
    return [name.removeprefix(f"{sensor}-") for name in files if name.startswith(f"{sensor}-")]


@cache
def _load_shipped(file_name: str) -> Model:
    return Model.load(os.path.join(SHIPPED, file_name))


def resolve_model(model: "Model | StrPath", sensor: str) -> Model:
    """The model that a pipeline's `model` option means: itself, a shipped one's name, or a path."""
    if not isinstance(model, Model | str | os.PathLike):
        raise InputError(f"model must be a name, a path or a Model, got {model!r}")
    if not isinstance(model, Model):
        is_name = isinstance(model, str) and (
            model in shipped_names(sensor) or (model.replace("-", "").isalnum() and not os.path.exists(model))
        )
        model = Model.shipped(sensor, str(model)) if is_name else Model.load(model)
    if model.sensor != sensor:
        raise ModelError(f"this is a {model.sensor} model, and the input needs a {sensor} model")
    return model
