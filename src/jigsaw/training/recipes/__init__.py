"""The seeded recipes of the shipped models. Private: `python -m jigsaw.training.recipes CORPUS` runs them."""
