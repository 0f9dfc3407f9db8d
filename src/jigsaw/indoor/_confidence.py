"""The chance that the likeliest room is the right one, when the phone may be in a room that nobody has bound."""

import math
from operator import mul

UNKNOWN_BELOW = 0.2
CONFIDENT_FROM = 0.9
# Logistic regressions on `cues`, from `python -m bench.accuracy.score_indoor --fit`.
# Crowding is a reason to doubt which room it is, and none to call the place unknown, so that is decided without it.
CROWDING_CUES = 2
WEIGHTS = (1.947, 0.398, 0.812, 0.191, -0.2, 1.178, -0.48, 0.19, -2.232, -0.598)
WEIGHTS_BUT_CROWDING = (0.771, 0.3, 0.569, 0.165, -0.193, 1.313, -0.687, 0.189)
_FULL_SURVEY_SCANS = 60
_MOST_INDEPENDENT_SCANS = 3
_CLEAR_LEAD = 2.0


def cues(evidence: tuple[float, float, float], lead: float, bound: int, crowd: int, scans: int) -> tuple[float, ...]:
    """From the best room's `jg_evidence`, its lead a reading over the next, and counts of scans and rooms.

    A poor fit says more the more scans the room has `bound`. A good one says less the larger the `crowd` of rooms that
    share its loudest access point.
    """
    fit, misfit, foreign = evidence
    survey = math.log1p(min(bound, _FULL_SURVEY_SCANS))
    return (
        1.0,
        survey,
        fit,
        fit * survey,
        math.log(misfit + 0.1) * survey,
        math.log1p(4 * min(lead, _CLEAR_LEAD)),
        math.sqrt(foreign),
        math.log(min(scans, _MOST_INDEPENDENT_SCANS)),
        math.log(crowd),
        math.log(crowd) * fit,
    )


def chance(given: tuple[float, ...], weights: tuple[float, ...] = WEIGHTS) -> float:
    log_odds: float = sum(map(mul, weights, given))
    return (1 + math.tanh(log_odds / 2)) / 2
