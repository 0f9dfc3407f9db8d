"""What a column's name says: its sensor, axis and unit."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from .. import _limits as limits


class Sensor(Enum):
    ACCEL = auto()
    UNCALIBRATED = auto()
    LINEAR = auto()
    GRAVITY = auto()
    POSITION = auto()
    OTHER = auto()


ACCELERATIONS = (Sensor.ACCEL, Sensor.UNCALIBRATED, Sensor.LINEAR, Sensor.GRAVITY)


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^ ])(?:{pattern})(?![^ ])")


_ACCEL = _words(
    r"(?:total|raw|lin|linear|user|body)?(?:acc|acce|accl|acl|ac?cel+|acceleromet\w*|ac?celerat?[cz]?i?on\w*)"
    r"|acceleromet\w*|acelerometro|aceleracao|g ?force|g f|g ?sensor|\w*beschleunigung\w*|versnelling|ускорение"
    r"|акселерометр|\w*加速度\w*|\w*가속도\w*"
)
_LINEAR = _words(
    r"lin|linear\w*|lineaire?|lineal|linacc\w*|user ?acc\w*|body ?acc\w*|free ?acc\w*|dynamic|линейное|线性\w*"
    r"|(?:without|no|ohne|sans|sin|excluding) (?:g|gravity)"
)
_WITH_GRAVITY = _words(r"(?:with|including|incl|plus|and|mit|avec) (?:g|gravity)")
_GRAVITY = _words(r"grav|gravity|gravitation|gravite|gravedad|schwerkraft|重力\w*")
_POSITION = _words(r"gps|gnss|location|locations|fix")
_OTHER = _words(
    r"gyr\w*|giro\w*|mag|magn|magnet\w*|compass|rot|rotation\w*|angular|angle|angles|orient\w*|ori|attitude|euler"
    r"|quat\w*|heading|tilt|baro\w*|pressure|altimeter|pedometer|battery|light|proximity|temp|temperature|touch|gaze"
    r"|pos|position|velocity|vel|displacement|jerk|bias|offset|std|var|fft|mean|陀螺\w*|磁\w*|角\w*"
)
_OTHER_FILES = _words(
    r"gyr\w*|giro\w*|mag|magn|magnet\w*|compass|rotation\w*|orientation|attitude|quat\w*|陀螺\w*|磁\w*"
)
_STREAM_FOLDER = re.compile(r"(?:linear )?acc(?:el\w*)?|gravity|gyro(?:scope)?|magnetometer|device ?motion|omniring")
_ACCEL_LETTERS = ("a", "gf", "la")
_OTHER_LETTERS = {"w", "b", "m", "q", "r", "v", "p"}  # wx, Bx, mx, qx, ...
_OTHER_UNITS = re.compile(r"rad|deg|dps|°|^[umn]t$|gauss|^m$|^m/s$|^px$")
_TIME = _words(
    r"t|ts|tst|time\w*|\w*time|\w*timestamps?|date|datum|stamp|epoch|unix|utc|gmt|elapsed|clock|millis\w*|micros\w*"
    r"|nanos\w*|[mnu]?secs?|seconds?|ms|(?:created|recorded|logged|measured) at|zeit\w*|uhrzeit|temps|heure"
    r"|tiempo|fecha|hora|tempo|tijd|tid|czas|cas|aika|время|дата|\w*时间\w*|\w*時間\w*|時刻|日時|시간|yyyy"
)
_NOT_TIME = _words(r"timezone|zone|offset|delta|dt|diff|interval|duration|previous|lapse|end|accuracy|to|ttff|birth")
_LATITUDE = _words(r"lat|latitud\w*|breite\w*|широта|纬度|緯度|위도")
_LONGITUDE = _words(r"lon|lng|long|longitud\w*|lange|laenge|langengrad|долгота|经度|経度|경도")
_ACCURACY = _words(r"accuracy|hacc|acc|precision|genauigkeit|eph")
_SPEED = _words(r"speed|velocity|vel|spd|geschwindigkeit|vitesse|velocidad")
_NOT_HORIZONTAL = _words(r"vertical|vertikale|v|altitude|bearing|course|heading|direction|magnetic|max|avg|[xyz]")
_DEVICE = re.compile(r"(?:\w+ )?(?:device|subject|participant|user|phone)(?: ?(?:id|uuid|name|tag|serial))?|imei")
_SENSOR_KEY = re.compile(r"(?:sensor|event|data|stream|measurement)? ?(?:type|name|kind|id)?|tag|source|channel")
_LOUDNESS = _words(r"d ?b ?(?:fs|a|spl)|decibels?|loudness|(?:sound|noise) (?:pressure )?level|spl|^d ?b$")
_GLUED_AXIS = re.compile(
    r"(a|g|f|gf|la|[wbmqrvp]|\w*acc\w*|acl|gyro?|mag|grav\w*|lin|axis)([xyz])|([xyz])(acc\w*|axis)"
)
# Words that a change of letter case can leave run together, as in LOCATIONLATITUDE.
_RUN_TOGETHER = re.compile(
    r"((?:location|latitude|longitude|altitude|accuracy|horizontal|vertical|speed|course|heading|timestamp|motion|user"
    r"|acceleration|accelerometer|gravity|rotation|magnetometer|magnetic|quaternion|orientation|pedometer)(?:s$)?)"
)
_UNITS = {
    "m/s2": r"m ?/? ?s(?:ec)? ?[-/]? ?(?:2|s)|m ?ps ?2|м/\u04412",
    "cm/s2": r"cm ?/? ?s ?2|gal",
    "ft/s2": r"ft ?/? ?s ?2",
    "mg": r"m ?g|milli ?-?g",
    "g": r"g|g'?s",
    "counts": r"counts?|lsb|adc",
    "ms": r"ms|msecs?|millis|milli ?sec(?:ond)?s?",
    "us": r"us|usecs?|micros|micro ?sec(?:ond)?s?",
    "ns": r"ns|nsecs?|nanos|nano ?sec(?:ond)?s?",
    "s": r"s|secs?|seconds?",
    "min": r"mins?|minutes",
    "km/h": r"km ?/? ?hr?|kph",
    "mph": r"mph",
    "kn": r"kn|kts?|knots?",
    "ft": r"ft|feet",
}
_UNIT_PATTERNS = {unit: _words(pattern) for unit, pattern in _UNITS.items()}


def words(text: str) -> str:
    """Lower-case words without accents, split at punctuation, case changes and digits."""
    plain = "".join(
        char for char in unicodedata.normalize("NFKD", text[: limits.CELL_CHARS]) if not "\u0300" <= char <= "\u036f"
    )
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\D)(?=\d)|(?<=\d)(?=\D)", " ", plain)
    found = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", spaced).lower().replace("μ", "u"))
    return " ".join(
        part for word in found for part in (_RUN_TOGETHER.split(word) if len(word) > 11 else [word]) if part
    )


def sensor_of(text: str) -> Sensor | None:
    """The sensor that `words` of a column, file, sheet or record name point to."""
    accel = _ACCEL.search(text)
    if _WITH_GRAVITY.search(text):
        return Sensor.ACCEL
    if _OTHER.search(text):
        return Sensor.OTHER
    if _LINEAR.search(text):
        return Sensor.LINEAR
    if _GRAVITY.search(text):
        return Sensor.GRAVITY
    if accel or "accelerometer" in text:
        return Sensor.UNCALIBRATED if "uncal" in text else Sensor.ACCEL
    return Sensor.POSITION if _POSITION.search(text) else None


def says_acceleration(text: str) -> bool:
    return bool(_ACCEL.search(text))


def says_total(text: str) -> bool:
    """Whether these `words` say outright that gravity is included."""
    return bool(_WITH_GRAVITY.search(text)) or "total acc" in text or "totalacc" in text


def sensor_of_file(text: str) -> Sensor | None:
    """As `sensor_of`, but temp.csv says nothing, and a file called acc_gyro may well hold acceleration."""
    found = sensor_of(_OTHER.sub("", text))
    return Sensor.OTHER if found in (None, Sensor.POSITION) and _OTHER_FILES.search(text) else found


def is_stream_folder(text: str) -> bool:
    """Whether this is a folder that holds one sensor's files, beside the folders of the others."""
    return bool(_STREAM_FOLDER.fullmatch(text))


def is_sensor_folder(name: str) -> bool:
    """Whether this is a folder in which a study app keeps only acceleration or only fixes."""
    return words(name) in ("accelerometer", "gps", "locations")


@dataclass(frozen=True)
class Name:
    words: str  # without a unit in brackets
    unit: str | None
    axis: int | None
    family: str  # what the three axes of one sensor have in common
    sensor: Sensor | None

    @property
    def names_sensor(self) -> bool:
        """Whether the words name the sensor, and not just the unit, where G may also be gauss."""
        return self.family in _ACCEL_LETTERS or sensor_of(self.family) is not None

    @property
    def is_time(self) -> bool:
        return bool(_TIME.search(self.words)) and self.axis is None and not self.is_not_time

    @property
    def is_not_time(self) -> bool:
        return bool(_NOT_TIME.search(self.words))

    @property
    def is_device(self) -> bool:
        return bool(_DEVICE.fullmatch(self.words))

    @property
    def is_sensor_key(self) -> bool:
        return bool(_SENSOR_KEY.fullmatch(self.words))

    @property
    def is_loudness(self) -> bool:
        return any(_LOUDNESS.search(text) for text in (self.words, self.unit or ""))

    @property
    def position_role(self) -> str | None:
        if self.unit in ("g", "m/s2") or self.is_time:
            return None
        speed, accuracy = _SPEED.search(self.words), _ACCURACY.search(self.words)
        if speed or accuracy:
            return (
                None if (speed and accuracy) or _NOT_HORIZONTAL.search(self.words) else "speed" if speed else "accuracy"
            )
        if _ACCEL.search(self.words):
            return None
        return "lat" if _LATITUDE.search(self.words) else "lon" if _LONGITUDE.search(self.words) else None


@lru_cache(maxsize=2 * limits.COLUMNS)
def parse(heading: str) -> Name:
    heading = unicodedata.normalize("NFKC", heading[: limits.CELL_CHARS]).replace("Â", "")
    bracketed = [
        text for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading) if not re.fullmatch("[xyzXYZ0-2]", text)
    ]
    for text in bracketed:
        heading = re.sub(rf"[(\[]{re.escape(text)}[)\]]", " ", heading)
    plain = words(heading)
    unit = _unit(bracketed, plain)
    axis, family = _axis(plain)
    sensor = sensor_of(" ".join([family, *(words(text) for text in bracketed if len(text) > 4)]))
    if axis is not None and (family in _OTHER_LETTERS or _OTHER_UNITS.search(unit or "")):
        sensor = Sensor.OTHER
    elif axis is not None and sensor is None:
        measured = unit in ("g", "mg", "m/s2", "cm/s2", "ft/s2")
        sensor = Sensor.LINEAR if family == "la" else Sensor.ACCEL if measured or family in ("a", "gf") else None
    return Name(plain, "g" if family in ("gf", "g f") and not unit else unit, axis, family, sensor)


def _unit(bracketed: list[str], plain: str) -> str | None:
    for text in bracketed:
        spelled = text.lower().replace("^", "").replace("μ", "u").replace("\u2212", "-").replace("*", "").strip()
        for unit, pattern in _UNIT_PATTERNS.items():
            if pattern.fullmatch(spelled):
                return unit
    later = plain.partition(" ")[2]
    for unit, pattern in _UNIT_PATTERNS.items():
        found = pattern.search(later if unit in ("g", "mg", "s") else plain)
        if found and (
            unit not in ("g", "mg") or (later.endswith(found[0]) and _axis(plain.rpartition(" ")[0])[0] is not None)
        ):
            return unit
    if plain.split()[:1] in (["seconds"], ["sec"], ["secs"]):
        return "s"
    return bracketed[-1].lower().replace("μ", "u").strip() if bracketed else None


def _axis(plain: str) -> tuple[int | None, str]:
    tokens = plain.split()
    for place in reversed(range(len(tokens))):
        token, rest = tokens[place], ""
        if (glued := _GLUED_AXIS.fullmatch(token)) and not token.endswith(("accuracy", "gravity", "metry", "max")):
            token, rest = glued[2] or glued[3], glued[1] or glued[4]
        if token in ("x", "y", "z"):
            family = [*tokens[:place], rest, *tokens[place + 1 :]]
            return "xyz".index(token), " ".join(word for word in family if word not in ("", "axis", "value"))
    if listed := re.fullmatch(r"(.*values|.*acc\w*) ([0-2])", plain):
        return int(listed[2]), listed[1]
    return None, plain
