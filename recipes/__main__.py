"""Trains the shipped models again from the train split of a corpus."""

import argparse
from importlib import import_module
from pathlib import Path

from jigsaw.models.internal import SHIPPED

RECIPES = (
    "motion_default",
    "motion_paper",
    "motion_yang",
    "motion_vo",
    "motion_garakani",
    "sound_default",
    "sound_paper",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m jigsaw.training.recipes", description=__doc__)
    parser.add_argument("corpus", type=Path, help="holds accel/, accel-more/, journeys/, audio/ and audio-more/")
    parser.add_argument("--only", nargs="+", choices=RECIPES, default=RECIPES)
    parser.add_argument("-o", "--out", type=Path, default=Path(SHIPPED), help="default: the package's own folder")
    args = parser.parse_args()
    for recipe in args.only:
        for name, model in import_module(f"recipes.{recipe.replace('_', '.')}").models(args.corpus):
            path = args.out / f"{model.sensor}-{name}.model"
            model.save(path)
            print(f"wrote {path}")


if __name__ == "__main__":
    main()
