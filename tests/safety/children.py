"""Runs code in a child process, where it can be starved, capped and interrupted."""

import multiprocessing
import os
import signal
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import psutil
import pytest

import jigsaw
from jigsaw.cli.main import main

if sys.platform != "linux":
    pytest.skip("relies on Linux's resource limits", allow_module_level=True)

import resource

# Children are forked from a process that has done the slow imports once.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "jigsaw.cli._app",
        "jigsaw.apps._report",
        "jigsaw.cli._commands.gps.figures",
        "jigsaw.training",
        "psutil",
        "pytest",
    ]
)
_HARD_CAP_BYTES = 3 << 30  # address space is reserved far more freely than it is used


class Ended(NamedTuple):
    status: int
    errors: str


def command(arguments, prepare=None):
    """Run `jigsaw` after `prepare()`."""
    reader, writer = _CONTEXT.Pipe(duplex=False)
    child = _CONTEXT.Process(target=_run_command, args=(list(map(str, arguments)), prepare, writer))
    with reader:
        with writer:
            child.start()
        child.join(120)
        child.kill()
        return Ended(child.exitcode, os.read(reader.fileno(), 1 << 16).decode())


def _run_command(arguments, prepare, errors):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(errors.fileno(), 2)
    sys.argv, sys.dont_write_bytecode = ["jigsaw", *arguments], True
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    if prepare:
        prepare()
    main()


class Cost(NamedTuple):
    result: object  # or the message of a refusal
    cpu_s: float
    megabytes: float


def capped(function, *arguments, cpu_s=20, megabytes=150):
    """Call `function`. The child is killed after `cpu_s`, and its peak memory may grow by `megabytes`."""
    with ProcessPoolExecutor(1, _CONTEXT) as child:
        cost = child.submit(_run_capped, function, arguments, cpu_s).result()
    print(f"{cost.cpu_s:.2f} s, {cost.megabytes:.0f} MB")
    assert cost.megabytes <= megabytes
    return cost.result


def _run_capped(function, arguments, cpu_s):
    held, started = psutil.Process().memory_info(), time.process_time()
    resource.setrlimit(resource.RLIMIT_DATA, (held.data + _HARD_CAP_BYTES,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (round(started + cpu_s),) * 2)
    warnings.simplefilter("ignore", jigsaw.JigsawWarning)
    try:
        result = function(*arguments)
    except jigsaw.JigsawError as error:
        result = str(error)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    return Cost(result, time.process_time() - started, (peak - held.rss) / 1e6)
