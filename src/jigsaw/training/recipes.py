"""Trains the shipped models again. The recipes are in a clone's folder `recipes`, and not in the wheel."""

import runpy
import sys
from pathlib import Path


def main() -> None:
    for root in (Path(__file__).parents[3], Path.cwd()):
        if (root / "recipes" / "corpus.py").is_file():
            sys.path.insert(0, str(root))
            runpy.run_module("recipes", run_name="__main__")
            return
    print("The recipes are not installed with Jigsaw; run this in a clone of its repository.", file=sys.stderr)
    sys.exit(2)


if __name__ == "__main__":
    main()
