"""A made-up morning for `jigsaw demo`, built from physics and not from any recording. No model is trained on it."""
