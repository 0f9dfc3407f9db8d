"""The options of each participant's analysis, checked before any work starts."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ..._base.checks import naming
from ..._base.storage import StrPath
from ..._base.storage.toml import read_toml
from ..._base.version import __version__
from ...day.internal import KnownPlaces, MeasureOptions, Profile, profile_from_keys
from ...errors import InputError, ModelError
from ...io import ReadOptions
from ...io.internal import checked
from ...location.internal import StayRules
from .._analysis.protocol import Protocol
from .._analysis.settings import diary_rules

if TYPE_CHECKING:
    from ...motion import Calibration

Overrides = Mapping[str, Mapping[str, Any]]

# The options of `analyze` that a participant may have their own of, and those that are the same for everyone.
_OWN = ("motion_model", "sound_model", "calibration", "profile", "places", "corrections", "cut_points")
_SHARED = ("stay_radius_m", "min_stay_s", "epoch_s", "valid_hours", "day_parts", "coordinates")
_KEYS = (*_OWN, *ReadOptions.__annotations__)
_NO_PROTOCOL = Protocol()
_MODEL_SUFFIXES = (".model", ".weights")


@dataclass(frozen=True)
class Settings:
    """A model is a shipped one's name or an absolute path, so that a worker finds it from any folder."""

    motion_model: str
    sound_model: str
    calibration: "Calibration | None"
    profile: Profile | None
    places: dict[str, Any] | None
    stays: StayRules
    measures: MeasureOptions
    coordinates: bool
    reading: ReadOptions
    corrections: Path | None = None  # a participant's own table, whose rows go into `protocol`
    protocol: Protocol = _NO_PROTOCOL

    @property
    def day_parts(self) -> dict[str, tuple[float, float]] | None:
        return {name: (start_h, end_h) for name, start_h, end_h in self.measures.day_parts} or None

    def digest(self) -> str:
        """Changes with anything but the input that could change the results, as this process sees it."""
        reading = checked(self.reading)
        values = [
            __version__,
            shipped_digests(),
            [self.motion_model, self.sound_model, self.model_digests()],
            self.calibration and asdict(self.calibration),
            self.profile and asdict(self.profile),
            [self.places, self.stays, asdict(self.measures), self.coordinates, self.protocol],
            {**vars(reading), "zone": str(reading.zone), "columns": sorted(reading.columns.items())},
        ]
        return hashlib.sha256(ascii(values).encode()).hexdigest()

    def model_digests(self) -> dict[str, str]:
        """Of the user's own models, by path."""
        return {path: _digest(path) for path in (self.motion_model, self.sound_model) if os.path.isabs(path)}

    def as_options(self) -> dict[str, Any]:
        """Plain values, under the names that `batch` and its overrides take."""
        places = self.places if self.coordinates or not self.places else dict.fromkeys(self.places, "left out")
        return {
            "motion_model": self.motion_model,
            "sound_model": self.sound_model,
            "calibration": self.calibration and asdict(self.calibration),
            "profile": self.profile and asdict(self.profile),
            "places": places,
            "stay_radius_m": self.stays.radius_m,
            "min_stay_s": self.stays.min_stay_s,
            **asdict(self.measures),
            "day_parts": self.day_parts,
            **{option: rows for option, rows in self.protocol._asdict().items() if rows},
            "coordinates": self.coordinates,
            **{key: value for key, value in self.reading.items() if value is not None},
        }


def settle(common: Mapping[str, Any], overrides: Overrides | StrPath | None) -> tuple[Settings, dict[str, Settings]]:
    """The settings of most participants, and of each one that `overrides` names."""
    usual = _settings(common, Path())
    # What has been read or made absolute stays so, since an override's paths count from its own file.
    common = {**common, **{key: getattr(usual, key) for key in ("motion_model", "sound_model", "profile", "places")}}
    base = Path()
    where = "overrides"
    if isinstance(overrides, str | os.PathLike):
        base = Path(overrides).parent
        where = os.fspath(overrides)
        overrides = read_toml(overrides, "the overrides", 'p01.tz = "Europe/Paris"')
    if not isinstance(overrides, Mapping | None):
        raise InputError(f"overrides must be a mapping or a TOML file, got {overrides!r}")
    own = {}
    for name, given in (overrides or {}).items():
        with naming(f"{where}: {name}"):
            if not isinstance(given, Mapping):
                raise InputError('a participant\'s name must lead to options, as in p01.tz = "Europe/Paris"')
            if unknown := [key for key in given if key not in _KEYS]:
                raise InputError(f"{unknown[0]!r} is not an option of one participant; they are {', '.join(_KEYS)}")
            own[str(name)] = _settings({**common, **given}, base)
    return usual, own


def _settings(given: Mapping[str, Any], base: Path) -> Settings:
    from ...motion.internal import resolve_calibration

    reading = cast(ReadOptions, {key: value for key, value in given.items() if key not in (*_OWN, *_SHARED)})
    checked(reading)
    calibration, profile, places, corrections = (
        base / value if isinstance(value := given.get(key), str | os.PathLike) else value
        for key in ("calibration", "profile", "places", "corrections")
    )
    if not isinstance(corrections, Path | None):
        raise InputError(f"corrections must be a file, got {corrections!r}")
    return Settings(
        motion_model=_model(given["motion_model"], ("motion", "linear-motion"), base),
        sound_model=_model(given["sound_model"], ("sound",), base),
        calibration=None if calibration is None else resolve_calibration(calibration),
        profile=_profile(profile),
        places=None if places is None else KnownPlaces.read(places).given_as_mapping(),
        stays=diary_rules(given["stay_radius_m"], given["min_stay_s"]),
        measures=MeasureOptions.checked(
            given["epoch_s"], given["cut_points"], given["valid_hours"], given["day_parts"]
        ),
        coordinates=bool(given["coordinates"]),
        reading=reading,
        corrections=corrections,
    )


def _profile(given: Any) -> Profile | None:
    if isinstance(given, Path):
        return Profile.load(given)
    if isinstance(given, Mapping):
        return profile_from_keys(given)
    if not isinstance(given, Profile | None):
        raise InputError(f"profile must be a Profile or its TOML file, got {given!r}")
    return given


def _model(given: Any, sensors: tuple[str, ...], base: Path) -> str:
    from ...models import Model
    from ...models.internal import shipped_names

    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a model must be a name or a file, got {given!r}")
    if given in shipped_names(sensors[0]):
        return str(given)
    path = os.path.abspath(base / given)
    if not os.path.exists(path):
        raise ModelError(f"{given} is neither a model file nor one of {', '.join(shipped_names(sensors[0]))}")
    if (sensor := Model.load(path).sensor) not in sensors:
        raise ModelError(f"{given} is a {sensor} model, and a {sensors[0]} model is needed")
    return path


@cache
def shipped_digests() -> dict[str, str]:
    from ...models.internal import SHIPPED

    return {path.name: _digest(path) for path in sorted(Path(SHIPPED).iterdir()) if path.suffix in _MODEL_SUFFIXES}


def _digest(path: StrPath) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise ModelError(f"cannot read the model {path}: {error.strerror or error}") from error
