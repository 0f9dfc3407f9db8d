"""Builds the C library, and each folder of src/_native/python as the module jigsaw._native.<folder> on top of it."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

NATIVE = Path("src/_native")
BINDINGS = NATIVE / "python"
LIBRARY_FOLDERS = ("common", "simd", "model", "motion", "sound", "gps")
INCLUDED = [path.as_posix() for path in (NATIVE / "include", NATIVE, BINDINGS)]
# Cython's own support code, which would otherwise be most of every module.
SUPPORT = "jigsaw._native._cython"


def compiler_flags() -> list[str]:
    """Ours come after CFLAGS, so JIGSAW_CFLAGS is the way to override them."""
    added = os.environ.get("JIGSAW_CFLAGS", "").split()
    if sys.platform == "win32":
        return ["/O2", "/std:c11", "/experimental:c11atomics", "/W3", *added]
    # Contraction is off so that only the kernels' own fused operations fuse, whatever the chunking.
    return ["-O3", "-g0", "-std=c11", "-Wall", "-Wextra", "-ffp-contract=off", "-fno-math-errno", *added]


def files(folder: Path, *patterns: str) -> list[str]:
    return sorted(path.as_posix() for pattern in patterns for path in folder.glob(pattern))


def library() -> tuple[str, dict[str, object]]:
    """It is static, so each module takes only the parts that it calls."""
    hidden = [] if sys.platform == "win32" else ["-fvisibility=hidden"]
    return "jigsaw", {
        "sources": library_files("*.c"),
        "obj_deps": {"": library_files("*.h") + files(NATIVE, "include/*.h")},
        "include_dirs": INCLUDED,
        "cflags": hidden + compiler_flags(),
    }


def library_files(pattern: str) -> list[str]:
    return files(NATIVE, *(f"{folder}/{pattern}" for folder in LIBRARY_FOLDERS))


def extension(binding: Path) -> Extension:
    return Extension(
        f"jigsaw._native.{binding.parent.name}",
        sources=[binding.as_posix(), *files(binding.parent, "*.c")],
        depends=files(NATIVE, "**/*.h", "**/*.pxi") + library_files("*.c"),
        include_dirs=INCLUDED,
        extra_link_args=[] if sys.platform == "win32" else ["-lm"],  # it must come after the library
        extra_compile_args=compiler_flags(),
    )


setup(
    libraries=[library()],
    ext_modules=cythonize(
        [
            Extension(SUPPORT, ["_cython.c"], extra_compile_args=compiler_flags()),
            *map(extension, sorted(BINDINGS.glob("*/*.pyx"))),
        ],
        shared_utility_qualified_name=SUPPORT,
        build_dir="build/cython",
        include_path=[BINDINGS.as_posix()],
        compiler_directives={"language_level": 3, "boundscheck": False, "wraparound": False, "auto_pickle": False},
    ),
)
