"""Scores `add_sound` on kinds of sound that its summary of everyday sound never met. `score_sound` calls it."""

import numpy as np

from jigsaw.training import Labelled, add_sound
from jigsaw.training._sound.default import outcomes
from jigsaw.training._sound.rows import Take
from recipes.sound import default as sound_default

KINDS = {
    "snoring": ("snoring",),
    "cough": ("cough", "coughing"),
    "cooking": ("cooking", "frying-pan", "boiling-water"),
    "music": ("music",),
}
CLIPS = 5
UNHEARD_FOLD = 2


def claimed_share(model, takes):
    return outcomes(model, [Take("new", "", take.samples) for take in takes])[0].mean()


def print_added_sounds(pool, blind_model, draws=3, kinds=KINDS):
    """`blind_model` never heard the fold whose sounds it must not claim. The same goes for its summary."""
    left_out = np.isin(pool.kind, np.concatenate(list(kinds.values())))
    used = (pool.fold != UNHEARD_FOLD) & ~left_out
    model = sound_default.ready_to_extend(blind_model, pool, sound_default.DESIGNS["default"], used)
    rng = np.random.default_rng(0)
    means = []
    for name, details in kinds.items():
        is_own = np.isin(pool.kind, details)
        own = [pool.takes[index] for index in np.flatnonzero(is_own)]
        others = [pool.takes[index] for index in np.flatnonzero(~is_own & (pool.fold == UNHEARD_FOLD))]
        shares = []
        for _ in range(draws):
            groups = rng.permutation(sorted({take.group for take in own}))[:CLIPS]
            taught = [next(take for take in own if take.group == group) for group in groups]
            extended = add_sound(model, [Labelled("new", take.samples) for take in taught])
            tests = (
                [take for take in own if take.group not in groups],
                others,
                [t for t in others if t.label != "voice"],
            )
            shares.append([claimed_share(extended, takes) for takes in tests])
        means.append(np.mean(shares, 0))
        print(f"| {name} | " + " | ".join(f"{share:.3f}" for share in means[-1]) + " |")
    print("| mean: found, claimed of all else, and of all else but speech |", np.mean(means, 0).round(3))
