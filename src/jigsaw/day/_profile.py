"""Who was recorded, and the factors for their calories and carbon. docs/guides/calories.md has the sources."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from .._base.checks import naming, number
from .._base.storage import StrPath
from .._base.storage.toml import read_toml
from ..errors import InputError

# Grams of CO2 equivalent for one traveller and kilometre: the UK government's factors for 2022.
VEHICLES = {
    "petrol": 170.0,
    "diesel": 171.0,
    "plug-in-hybrid": 68.0,
    "electric": 47.0,
    "motorbike": 114.0,
    "bus": 97.0,
    "coach": 27.0,
    "tram": 29.0,
    "train": 35.0,
}
# The same for each detail of a ride. A taxi counts as a petrol car, a cable car as a tram, and a boat as a ferry.
_DETAIL_GRAMS = {
    "car": VEHICLES["petrol"],
    "taxi": VEHICLES["petrol"],
    "motorbike": VEHICLES["motorbike"],
    "bus": VEHICLES["bus"],
    "tram": VEHICLES["tram"],
    "cable_car": VEHICLES["tram"],
    "train": VEHICLES["train"],
    "metro": 28.0,
    "boat": 19.0,
    "flight": 151.0,
}
_DETAIL_OF_VEHICLE = {"diesel": "car", "plug-in-hybrid": "car", "electric": "car", "coach": "bus"}
# From the 2024 Adult Compendium of Physical Activities, with its codes.
_DETAIL_METS = {
    "hiking": 5.3,  # 17082
    "e_bike": 6.0,  # 01084
    "swimming": 6.0,  # 18300
    "paddling": 5.0,  # 18100
    "rowing": 5.8,  # 18050
    "sailing": 3.0,  # 18120
    "surfing": 3.0,  # 18220
    "skiing": 4.3,  # 19150, the lightest, since a track includes the lifts
    "snowboarding": 4.3,  # 19150
    "cross_country_skiing": 8.5,  # 19090
    "skating": 7.0,  # 19030
    "horse_riding": 5.5,  # 15370
    "gliding": 1.8,  # 15503
    "wheelchair": 1.0,  # none: its METs do not hold for wheelchair users
}
_SEX_KCAL = {"female": -161.0, "male": 5.0}
_BODY = ("sex", "weight_kg", "height_cm", "age")
_LIMITS = {
    "weight_kg": (20, 400),
    "height_cm": (100, 250),
    "age": (10, 120),
    "resting_kcal_per_day": (300, 6000),
    "co2_g_per_km": (0, 5000),
    "vehicle_kmh": (1, 1000),
    "running_met": (1, 30),
    "cycling_met": (1, 30),
}

Curve = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A description of the person, from which `analyze` estimates calories and carbon.

    Calories need `sex`, `weight_kg`, `height_cm` and `age`. Carbon needs `vehicle` or `co2_g_per_km`. The other
    parameters override published figures.

    Parameters
    ----------
    sex : {"female", "male"}, optional
        Used for the energy at rest.
    weight_kg, height_cm, age : float, optional
        In kilograms, centimetres and years.
    vehicle : str, optional
        "petrol", "diesel", "plug-in-hybrid", "electric", "motorbike", "bus", "coach", "tram" or "train". It
        counts for every ride that is not known to be in another kind of vehicle.
    resting_kcal_per_day : float, optional
        The energy used at rest, in kcal per day.
    co2_g_per_km : float, optional
        The emissions of every ride, in grams of CO2e per km.
    vehicle_kmh : float
        The assumed speed of a vehicle where there is no GPS, in km/h.
    running_met, cycling_met : float
        The METs of running, and of cycling where there is no GPS.
    walking_mets : sequence of pairs
        Pairs of steps per minute and METs, which are interpolated.
    cycling_mets : sequence of pairs
        Pairs of the speed in km/h at which a band starts, and its METs.
    detail_mets, detail_g_per_km : mapping, optional
        METs and grams of CO2e per km for the legs with a given `detail`, such as ``{"flight": 246}``.

    Examples
    --------
    >>> profile = jigsaw.apps.Profile(sex="male", weight_kg=80, height_cm=180, age=40, vehicle="bus")
    >>> profile.resting_kcal
    1730.0
    """

    sex: str | None = None
    weight_kg: float | None = None
    height_cm: float | None = None
    age: float | None = None
    vehicle: str | None = None
    resting_kcal_per_day: float | None = None
    co2_g_per_km: float | None = None
    vehicle_kmh: float = 30.0
    running_met: float = 7.5
    cycling_met: float = 7.0
    walking_mets: Curve = ((0, 1.0), (100, 3.0), (130, 6.0))
    cycling_mets: Curve = ((0, 4.0), (16.1, 6.8), (19.3, 8.0), (22.5, 10.0), (25.7, 12.0), (32.2, 16.8))
    detail_mets: Mapping[str, float] | None = field(default=None, hash=False)
    detail_g_per_km: Mapping[str, float] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        for key in fields(self):
            value = getattr(self, key.name)
            if key.name in _LIMITS and (value is not None or key.default is not None):
                object.__setattr__(self, key.name, number(key.name, value, *_LIMITS[key.name]))
        for name, details, limits in (
            ("detail_mets", _DETAIL_METS, (1, 30)),
            ("detail_g_per_km", _DETAIL_GRAMS, (0, 5000)),
        ):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _by_detail(name, getattr(self, name), details, limits))
        for name in ("walking_mets", "cycling_mets"):
            object.__setattr__(self, name, _curve(name, getattr(self, name)))
        for name, allowed in (("sex", tuple(_SEX_KCAL)), ("vehicle", tuple(VEHICLES))):
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"{name} must be one of {', '.join(allowed)}, got {getattr(self, name)!r}")
        needed = _BODY if self.resting_kcal_per_day is None else ("weight_kg",)
        missing = [name for name in needed if getattr(self, name) is None]
        if missing and any(getattr(self, name) is not None for name in (*_BODY, "resting_kcal_per_day")):
            raise InputError(f"calories also need {', '.join(missing)}")
        if missing and self.grams_per_km is None:
            raise InputError(f"a profile needs {', '.join(_BODY)} for calories, or vehicle for carbon")

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a profile from the TOML file at `path`, whose keys are the parameters."""
        given = read_toml(path, "the profile", 'sex = "female"')
        with naming(path):
            return cls(**_known_keys(given))

    @property
    def resting_kcal(self) -> float | None:
        """The energy used at rest, in kcal per day. Unless it was given, it comes from the Mifflin-St Jeor equation."""
        if self.resting_kcal_per_day or not (self.sex and self.weight_kg and self.height_cm and self.age):
            return self.resting_kcal_per_day
        return 10 * self.weight_kg + 6.25 * self.height_cm - 5 * self.age + _SEX_KCAL[self.sex]

    @property
    def grams_per_km(self) -> float | None:
        """The vehicle's emissions, in grams of CO2e per km."""
        return VEHICLES.get(self.vehicle or "") if self.co2_g_per_km is None else self.co2_g_per_km


def grams_by_detail(profile: Profile) -> dict[str, float]:
    """For the details of a ride that do not count at `profile.grams_per_km`."""
    own = _DETAIL_OF_VEHICLE.get(profile.vehicle or "")
    published = {detail: grams for detail, grams in _DETAIL_GRAMS.items() if detail != own}
    return {**(published if profile.co2_g_per_km is None else {}), **(profile.detail_g_per_km or {})}


def mets_by_detail(profile: Profile) -> dict[str, float]:
    """A curve of the user's own holds for every walk, or every bicycle."""
    published = dict(_DETAIL_METS)
    if profile.walking_mets != Profile.walking_mets:
        del published["hiking"]
    if profile.cycling_mets != Profile.cycling_mets:
        del published["e_bike"]
    return {**published, **(profile.detail_mets or {})}


def profile_from_keys(given: Mapping[str, Any]) -> Profile:
    return Profile(**_known_keys(given))


def _known_keys(given: Mapping[str, Any]) -> Mapping[str, Any]:
    known = [key.name for key in fields(Profile)]
    if unknown := [key for key in given if key not in known]:
        raise InputError(f"{unknown[0]!r} is not a key of a profile; they are {', '.join(known)}")
    return given


def _by_detail(name: str, given: Any, details: Mapping[str, float], limits: tuple[int, int]) -> dict[str, float]:
    if not isinstance(given, Mapping) or not given.keys() <= details.keys():
        raise InputError(f"{name} must give numbers for some of {', '.join(details)}, got {given!r}")
    return {detail: number(f"{name}.{detail}", value, *limits) for detail, value in given.items()}


def _curve(name: str, given: Any) -> Curve:
    try:
        pairs = tuple((number(name, x, 0, 1000), number(name, met, 1, 30)) for x, met in given)
    except (TypeError, ValueError):
        pairs = ()
    if not pairs or [x for x, _ in pairs] != sorted({x for x, _ in pairs}):
        raise InputError(f"{name} must be rising pairs with METs from 1 to 30, like [[0, 1], [100, 3]], got {given!r}")
    return pairs
