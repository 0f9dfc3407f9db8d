"""Repeats the experiments of Vo et al. on sampling rates, and scores the default model's rate advice.

Run `python -m bench.accuracy.reproduce_vo CORPUS [--only PART...]`.

Lower rates are simulated by picking samples from 50 Hz recordings, without a filter. Power is that of the paper's
Table I, interpolated for other rates. The plan `vo` gives each activity the cheapest setting that loses little of its
F1. Walking downstairs would then need 50 Hz, so it gets the best of the cheap settings instead.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

import numpy as np

from bench.accuracy import scoring
from bench.accuracy.scoring import print_row
from jigsaw.models import Model
from jigsaw.motion import RateAdvisor, RatePlan, RateReplay, Sampling, replay_rates
from jigsaw.motion._feature_sets import VO, columns_of
from jigsaw.motion._rate_replay import power
from jigsaw.training._classifiers import fitting
from jigsaw.training._motion.classic import slowed
from jigsaw.training._motion.table import MOTION_LABELS, Recording, tabulate
from recipes.corpus import recordings
from recipes.motion import default as motion_default
from recipes.motion import vo as motion_vo
from recipes.motion.vo import LABELS

FULL = Sampling(50, "vo")
SPELL_S = 300
TOLERATED_LOSS = 0.05  # of an activity's F1; by recall alone, a setting that always gives one label would win it


@cache
def blind(corpus):
    """A model for each group of subjects, trained on the others, and that group's recordings."""
    return [(motion_vo.fit(rest), held) for rest, held in scoring.subject_folds(motion_vo.data(corpus))]


def scenarios(found):
    """Each subject's own activities, up to five minutes of each, joined end to end in a random order."""
    rng, spells = np.random.default_rng(0), defaultdict(lambda: defaultdict(list))
    for one in found:
        for code in set(one.codes.tolist()) - {-1}:
            own = one.codes == code
            spells[one.subject][code].append((np.diff(one.t[own], prepend=-np.inf).clip(max=0.1), one.xyz[own]))
    for subject, own in spells.items():
        parts = []
        for code in rng.permutation(sorted(own)):
            steps, xyz = map(np.concatenate, zip(*own[code], strict=True))
            kept = steps.cumsum() < SPELL_S
            parts.append((steps[kept], xyz[kept], np.full(kept.sum(), code, np.int8)))
        steps, xyz, codes = map(np.concatenate, zip(*parts, strict=True))
        yield Recording(steps.cumsum(), xyz, codes, subject=subject)


def replayed(pairs, plan):
    """The confusion by second, in which no answer is a wrong one, and all the replays' time together."""
    counts, seconds = 0, Counter()
    for model, day in pairs:
        replay, second = replay_rates(day.xyz, day.t, plan=plan, model=model), np.arange(day.t[0], day.t[-1] - 8)
        said = scoring.code_at(replay.timeline, second + 0.5)
        counts += scoring.confusion_of(day.codes_of(second, second + 1), said, model.labels)
        seconds.update(replay.seconds)
    return counts, RateReplay(replay.timeline, seconds)


def print_replay(name, pairs, plan):
    counts, replay = replayed(pairs, plan)
    print_row(
        name, counts.trace() / counts.sum(), scoring.recalls_of(counts).mean(), replay.saving, replay.mean_rate_hz
    )


def rates(corpus):
    """Table I, by window with whole subjects held out, and the table that follows from it."""
    recalls, f1 = {}, {}
    for rate in (50, 17, 5):
        tables = [tabulate((slowed(one, rate) for one in held), framing=VO).labelled() for _, held in blind(corpus)]
        for stage, features in enumerate(("vo", "vo-time", "vo-fft")):
            said = [
                fitting.best_codes(model.stages[stage], table.features, columns_of(VO), LABELS)
                for (model, _), table in zip(blind(corpus), tables, strict=True)
            ]
            counts = scoring.confusion_of(np.concatenate([one.code for one in tables]), np.concatenate(said), LABELS)
            recalls[Sampling(rate, features)] = scoring.recalls_of(counts)
            f1[Sampling(rate, features)] = 2 * counts.diagonal() / (counts.sum(0)[:-1] + counts.sum(1))
    print_row("Hz", "features", "power", "macro", *LABELS)
    for one, own in recalls.items():
        print_row(f"{one.rate_hz:g}", one.features, power(one), own.mean(), *own)
    shipped = RateAdvisor("vo").plan.steady
    for code, label in enumerate(LABELS):
        good = [one for one, own in f1.items() if own[code] >= f1[FULL][code] - TOLERATED_LOSS]
        print(f"{label}: derived {min(good, key=power)}, shipped {shipped[label][0]}")


def controller(corpus):
    """Section V, closed loop."""
    derived = RateAdvisor("vo").plan
    plans = {
        "always 50 Hz, all features": RatePlan(FULL, {}),
        "always 17 Hz, FFT": RatePlan(Sampling(17, "vo-fft"), {}),
        "vo-paper": "vo-paper",
        "vo, with the paper's 15 and 3 rows": replace(derived, rows=15, confirm=3, min_confidence=0),
        "vo": derived,
    }
    for split, pairs in (
        ("subjects held out", blind(corpus)),
        ("dev", [(Model.shipped("motion", "vo"), motion_vo.data(corpus, "dev"))]),
    ):
        days = [(model, day) for model, found in pairs for day in scenarios(found)]
        print_row(f"{split}: {len(days)} subjects", "accuracy", "macro recall", "saving", "mean Hz")
        for name, plan in plans.items():
            print_replay(name, days, plan)


def at_50_hz(found):
    return [one for one in found if len(one.t) > 45 * max(one.t[-1] - one.t[0], 20)]


def print_default_advice(name, days):
    print_row(name, "accuracy", "macro recall", "saving", "mean Hz")
    for rate in (50, 25, 10):
        print_replay(f"always {rate} Hz", days, RatePlan(Sampling(rate), {}))
    print_replay("default", days, "default")


def default_model(corpus):
    """The default model's advice, on dev recordings of 50 Hz: whole, and as pieces joined in a made-up order."""
    dev, model = at_50_hz(recordings(corpus, "dev")), Model.shipped("motion")
    print_default_advice("whole", [(model, one) for one in dev])
    day = scoring.stitched(dev, by_way_of=MOTION_LABELS.index("walking"))
    print_default_advice("a change every two minutes", [(model, day)])


def default_model_held_out(corpus):
    """The same on train, by models that never saw the source. It takes some minutes."""
    train = list(recordings(corpus))
    blind_to = zip(motion_default.fit(train, gravity=True)[1], motion_default.FOLDS, strict=True)
    fast = at_50_hz(train)
    print_default_advice("whole", [(model, one) for model, fold in blind_to for one in fast if one.source in fold])


if __name__ == "__main__":
    scoring.run_parts(__doc__, rates, controller, default_model, default_model_held_out)
