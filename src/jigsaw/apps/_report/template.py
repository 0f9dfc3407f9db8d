"""Loads the report's template. Compiling it takes longer than analysing a short recording, so the code is cached."""

import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from ..._base.version import __version__
from ...day.internal import wording
from ...io.internal import REPAIRS
from .charts import LEVEL_HEIGHT
from .tracks import WORLD

_MOST_EPISODES = 200
_MOST_REMARKS = 100


class _PackageCache(jinja2.FileSystemBytecodeCache):
    """Kept beside the package's own bytecode, and like that only where it may be written."""

    def __init__(self) -> None:
        versions = f"{__version__}-{jinja2.__version__}-{sys.implementation.cache_tag}"
        super().__init__(str(Path(__file__).with_name("__pycache__")), f"report-%s.{versions}.cache")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # a damaged file can fail in any way, and the template is then compiled again
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                super().dump_bytecode(bucket)


def read_source(name: str) -> str:
    return (Path(__file__).with_name("templates") / name).read_text(encoding="utf-8")


@cache
def report_template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(read_source),
        bytecode_cache=_PackageCache(),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {name: getattr(wording, name) for name in ("duration", "distance", "plain", "sound")}
    environment.filters |= {"whole": "{:,.0f}".format, "percent": "{:.0%}".format}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= {
        "LEVEL_HEIGHT": LEVEL_HEIGHT,
        "MOST_EPISODES": _MOST_EPISODES,
        "MOST_REMARKS": _MOST_REMARKS,
        "REPAIRS": REPAIRS,
        "WORLD": WORLD,
    }
    return environment.get_template("report.html")
