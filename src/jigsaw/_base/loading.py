"""Imports that wait until they are needed, and what to say when a dependency is missing."""

import gc
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..errors import JigsawError

# The modules of the base install that the pipelines and the engine do without.
_DEPENDENCIES = frozenset(
    (
        "filelock",
        "fitdecode",
        "ijson",
        "jinja2",
        "matplotlib",
        "pyarrow",
        "python_calamine",
        "rich",
        "soundfile",
        "soxr",
        "typer",
    )
)


def lazy_names(module: str, homes: Mapping[str, Sequence[str]]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` for `module`. `homes` maps relative module names to the names that they hold."""
    home_of = {name: home for home, names in homes.items() for name in names}
    namespace = vars(sys.modules[module])

    def fetch(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        namespace[name] = getattr(import_module(home_of[name], namespace["__package__"]), name)
        return namespace[name]

    return fetch, lambda: sorted({*namespace, *home_of})


def install_command(extra: str) -> str:
    # Double quotes are the ones that every shell, cmd.exe included, takes off.
    return f'pip install "jigsaw-sensing[{extra}]"'


def require(extra: str, purpose: str, *modules: str) -> None:
    """Raise, with the command that installs `extra`, unless all of the top-level `modules` can be found."""
    missing = [module for module in modules if not sys.modules.get(module) and find_spec(module) is None]
    if missing:
        raise JigsawError(f"{purpose} needs {' and '.join(missing)}: {install_command(extra)}")


@contextmanager
def naming_missing_packages() -> Iterator[None]:
    """Turn the absence of a dependency, as in an install with NumPy alone, into an error that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        module = (error.name or "").partition(".")[0]
        if module not in _DEPENDENCIES:
            raise
        package = module.replace("_", "-")
        raise JigsawError(f"this needs {package}, which is not installed: pip install {package}") from error


@contextmanager
def without_collections() -> Iterator[None]:
    """For a command's imports, whose many objects all stay. Later collections pass over them too."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
