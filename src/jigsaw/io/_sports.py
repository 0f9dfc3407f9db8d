"""What apps' words for sports and ways of travel mean, and which of their titles name one."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 100


class Way(NamedTuple):
    """A mode, and a finer one if that is known. Travel that is none of the four modes is "unknown"."""

    mode: str
    detail: str = ""


# The first that fits wins, since a motorcycle is no bicycle, and a wheelchair's "push walk" is no walk.
_SPELLINGS = {
    None: r"exiting|transition|drone",
    Way("unknown", "wheelchair"): r"wheelchair",
    Way("unknown", "horse_riding"): r"horse\w*",
    Way("unknown", "gliding"): r"\w*glid(e|er|ing)|sky ?diving|wingsuit|canopy",
    Way("unknown", "surfing"): r"\w*surf(ing)?|wakeboard\w*|water ?ski(ing)?",
    Way("unknown", "cross_country_skiing"): r"(cross ?country|back ?country|nordic|roller|skate|xc) ?ski(ing)?",
    Way("unknown", "skiing"): r"ski(ing)?",
    Way("unknown", "snowboarding"): r"snowboard(ing)?",
    Way("unknown", "skating"): r"skat(e|ing)|skateboard(ing)?",
    Way("unknown", "swimming"): r"swim(ming)?",
    Way("unknown", "paddling"): r"paddl\w+|kayak(ing)?|canoe(ing)?|rafting",
    Way("unknown", "rowing"): r"row(ing)?",
    Way("unknown", "sailing"): r"sail(ing)?",
    Way("unknown"): r"sledding",
    Way("vehicle", "flight"): r"flying|flight|(air)?plane",
    Way("vehicle", "boat"): r"ferry|\w*boat(ing)?",
    Way("vehicle", "cable_car"): r"cable ?car|gondola|funicular",
    Way("vehicle", "metro"): r"subway|metro",
    Way("vehicle", "tram"): r"tram",
    Way("vehicle", "train"): r"train",
    Way("vehicle", "bus"): r"bus",
    Way("vehicle", "taxi"): r"taxi",
    Way("vehicle", "motorbike"): r"motor ?(cycl|bik)\w+",
    Way("vehicle", "car"): r"car|driv(e|ing)|passenger vehicle",
    Way("vehicle"): r"motor\w*|vehicle|automotive|snowmobil\w+",
    Way("cycling", "e_bike"): r"e ?(mountain )?bik(e|ing)\w*",
    Way("cycling"): r"\w*cycl\w*|\w*bik(e|ing)\w*|ride|mtb|velomobile",
    Way("running"): r"\w*run(ning)?|jog(ging)?",
    Way("walking", "hiking"): r"hik(e|ing)|mountaineering|snow ?shoe(ing)?",
    Way("walking"): r"walk(ing)?|foot",
}
DETAILS = tuple(way.detail for way in _SPELLINGS if way and way.detail)
_VIRTUAL = r"virtual\w*|indoor\w*|treadmill|spin(ning)?|fitness equipment"

# The titles that apps give unasked, in lower case, without accents or emoji. Each group is the sport.
_TITLES = (
    r"(.+) \d+/\d+/\d+(?: \d+:\d+(?: [ap]m)?)?",  # Runkeeper
    r"(zwift) - .+",
    # Strava, in English, German, French, Dutch, Spanish, Italian and Portuguese
    r"(?:morning|lunch|afternoon|evening|night) (.+)",
    r"(.+) (?:am (?:morgen|mittag|nachmittag|abend)|in der nacht)",
    r"(.+) (?:le matin|le midi|dans l'apres-midi|en soiree|de nuit)",
    r"(?:ochtend|lunch|middag|namiddag|avond|nacht)(\w+)",
    r"(.+) (?:(?:de|por la) (?:manana|tarde|noche)|a la hora del almuerzo)",
    r"(.+) (?:mattutina|pomeridiana|serale|notturna)",
    r"(.+) (?:matinal|da tarde|ao entardecer|noturna)",
)
_TITLE_SPORTS = {
    "run": r"(trail )?run|running|lauf|course a pied|trail|loop|carrera|corsa|corrida",
    "ride": r"(mountain bike |gravel )?ride|cycling|mountain biking|radfahrt|sortie velo|vtt|rit"
    r"|bicicleta|ciclismo|pedalata|pedalada",
    "e-bike": r"e-(mountain )?bike ride|sortie en velo electrique",
    "walk": r"walk|walking|spaziergang|marche|wandeling|caminata|camminata|caminhada",
    "hike": r"hike|hiking|wanderung|randonnee",
    "swim": r"swim|swimming|natation|natacao",
    "ski": r"alpine ski|downhill skiing",
    "nordic ski": r"(nordic|backcountry) ski|cross-country skiing",
    "virtual": r"virtual (ride|run)|zwift",
}


@lru_cache(maxsize=256)
def way_of(sport: str) -> Way | None:
    """The way of travel that a field such as IN_BUS, trail_running or EBikeRide states. It is not for free text."""
    if is_virtual(sport):
        return None
    return next((way for way, spelt in _SPELLINGS.items() if _has(spelt, sport)), None)


@lru_cache(maxsize=256)
def is_virtual(sport: str) -> bool:
    """Whether it is done on the spot, so that any positions are a game's."""
    return _has(_VIRTUAL, sport)


def sport_in_title(title: str) -> str:
    """The sport, if the whole title is one that an app gives. A user's own, such as "School run", names none."""
    letters = unicodedata.normalize("NFKD", title[:_LONGEST].lower().replace("\N{RIGHT SINGLE QUOTATION MARK}", "'"))
    plain = "".join(sign for sign in letters if unicodedata.category(sign) not in ("Mn", "So")).strip()
    nouns = [found[1] for form in _TITLES if (found := re.fullmatch(form, plain))]
    return next((sport for sport, spelt in _TITLE_SPORTS.items() for noun in nouns if re.fullmatch(spelt, noun)), "")


def _has(spelt: str, sport: str) -> bool:
    words = " ".join(re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", sport[:_LONGEST])).lower()
    return bool(re.search(rf"\b(?:{spelt})\b", words))
