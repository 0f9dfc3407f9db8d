import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import recipes


def test_every_recipe_imports():
    names = [module.name for module in pkgutil.walk_packages(recipes.__path__, "recipes.")]
    assert {"recipes.motion.default", "recipes.sound.default", "recipes.sleep"} <= set(names)
    for name in names:
        import_module(name)


def test_the_documented_command_reaches_them():
    command = [sys.executable, "-m", "jigsaw.training.recipes", "--help"]
    done = subprocess.run(command, cwd=Path(recipes.__file__).parents[1], capture_output=True, text=True, check=True)
    assert "motion_paper" in done.stdout
