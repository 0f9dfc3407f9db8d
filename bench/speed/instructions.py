"""Counts the instructions for a second of signal with callgrind, and fails if one has risen. Noise cannot move them.

`scripts/count-instructions` builds what this needs and runs it. Valgrind hides AVX-512, so x86-64 counts are AVX2's.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from tests.signals import moving, sounding

from . import files
from .counted import HISTORY_DAYS

RECORDED = Path(__file__).parents[1] / "baselines" / "instructions.json"
MOST_RISE = 0.05
MOST_LIVE_COST = 2  # over that of a large chunk
SOUND_S = 32
MOTION_S = 960
LARGE_CHUNK_S = 320
# What host.c pushes: the kind, the rate in Hz, and the samples in a live push.
STREAMS = {
    "motion from 50 Hz": ("timed", 50, 10),
    "motion from 100 Hz": ("timed", 100, 10),
    "motion from even 100 Hz": ("even", 100, 10),
    "motion and steps from 100 Hz": ("steps", 100, 10),
    "sound from 16000 Hz": ("sound", 16_000, 160),
    "sound from 48000 Hz": ("sound", 48_000, 480),
}


def make_input(folder: Path) -> None:
    rng = np.random.default_rng(0)
    audio = np.resize(sounding(("voice", 16), ("street", 8), ("typing", 8)), SOUND_S * 8000)
    audio = audio + rng.normal(0, 0.01, len(audio))  # so that no frame is skipped as silence
    for rate in (8000, 16_000, 44_100, 48_000):
        samples = (resample_poly(audio, rate, 8000).clip(-1, 1) * 32767).astype(np.int16)
        np.save(folder / f"sound-{rate}.npy", samples)
    soundfile.write(folder / "sound.wav", samples, rate)
    recorded = np.resize(moving(("walking", 60), ("cycling", 60), ("vehicle", 60))[0], (MOTION_S * 50, 3))
    for rate in (50, 100):
        xyz = np.ascontiguousarray(resample_poly(recorded, rate, 50), np.float32)
        t = np.arange(len(xyz)) / rate + rng.uniform(0, 0.002, len(xyz))
        np.save(folder / f"xyz-{rate}.npy", xyz)
        np.save(folder / f"t-{rate}.npy", t)
    np.savetxt(folder / "motion.csv", np.column_stack([1.7e9 + t, xyz]), "%.3f", ",", header="time,x,y,z", comments="")
    for name, write in files.HISTORIES.items():
        write(folder / name, HISTORY_DAYS)


def under_callgrind(command: list[object], given: bytes = b"") -> tuple[list[int], str]:
    """The instructions between each pair of the command's calls of getppid, and what it printed."""
    steady = {"PYTHONHASHSEED": "0", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        options = ["--quiet", "--tool=callgrind", "--dump-before=getppid", f"--callgrind-out-file={folder}/part"]
        printed = subprocess.check_output(
            ["valgrind", *options, *map(str, command)], input=given, env=os.environ | steady
        )
        parts = sorted(Path(folder).glob("part.*"), key=lambda path: int(path.suffix[1:]))
        counts = [int(re.findall(rb"^summary: (\d+)", part.read_bytes(), re.MULTILINE)[0]) for part in parts]
    return counts[1::2], printed.decode()


def count_python(folder: Path) -> dict[str, float]:
    counts, printed = under_callgrind([sys.executable, "-m", "bench.speed.counted", folder])
    rows = (line.split(" ", 1) for line in printed.splitlines())
    return {name: count / float(seconds) for count, (seconds, name) in zip(counts, rows, strict=True)}


def count_library(host: Path, folder: Path) -> dict[str, float]:
    found = {}
    for name, (kind, rate, live) in STREAMS.items():
        parts, seconds = (["sound"], SOUND_S) if kind == "sound" else (["t", "xyz"], MOTION_S)
        samples = b"".join(np.load(folder / f"{part}-{rate}.npy").tobytes() for part in parts)
        for way, chunk in (("large chunks", LARGE_CHUNK_S * rate), ("live", live)):
            (count,), _ = under_callgrind([host, kind, rate, chunk], samples)
            found[f"C, {name}, {way}"] = count / seconds
    return found


def toolchain() -> str:
    compiler = subprocess.check_output([os.environ.get("CC", "cc"), "-dumpversion"], text=True).strip()
    return f"{platform.machine()}, cc {compiler}, Python {sys.version_info.major}.{sys.version_info.minor}"


def faults(counts: dict[str, float], recorded: dict[str, float]) -> list[str]:
    if counts.keys() != recorded.keys():
        return [f"these rows are not both counted and recorded: {sorted(counts.keys() ^ recorded.keys())}"]
    found = [
        f"{name} rose by over {MOST_RISE:.0%}" for name in counts if counts[name] > (1 + MOST_RISE) * recorded[name]
    ]
    for name in STREAMS:
        ratio = counts[f"C, {name}, live"] / counts[f"C, {name}, large chunks"]
        if ratio > MOST_LIVE_COST:
            found.append(f"{name} costs {ratio:.2f} times as much live as in large chunks")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("host", type=Path, help="host.c, built")
    parser.add_argument("--record", action="store_true", help="make these the counts to compare with")
    args = parser.parse_args()
    by_toolchain = json.loads(RECORDED.read_text())
    if not args.record and toolchain() not in by_toolchain:
        sys.exit(f"No counts are recorded for {toolchain()}. Run this with --record before your change.")
    with tempfile.TemporaryDirectory() as folder:
        make_input(Path(folder))
        counts = count_library(args.host, Path(folder)) | count_python(Path(folder))
    if args.record:
        by_toolchain[toolchain()] = {name: round(count, 1) for name, count in counts.items()}
        RECORDED.write_text(json.dumps(by_toolchain, indent=2) + "\n")
    recorded = by_toolchain[toolchain()]
    for name, count in counts.items():
        print(f"{name:<48}{count:>12,.1f} a second {count / recorded.get(name, np.nan) - 1:>+8.1%}")
    sys.exit("\n".join(faults(counts, recorded)) or None)


if __name__ == "__main__":
    main()
