"""Runs the firmware that scripts/ports/cortex-m built, and checks its results and its needs."""

import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from jigsaw import MotionPipeline, SoundPipeline
from jigsaw.motion import StepCounter
from recipes import corpus
from tests.signals import moving, sounding

QEMU = [
    *("qemu-system-arm", "-machine", "mps2-an386", "-nodefaults", "-display", "none", "-icount", "shift=0"),
    *("-chardev", "stdio,id=out", "-semihosting-config", "enable=on,chardev=out", "-kernel", "firmware"),
]
MOST_INSTRUCTIONS = {"motion": 400_000, "sound": 6_000_000}  # for a second of signal
RATES_HZ = {"motion": 50, "sound": 8000}


def spread(items, count):
    return items[:: max(len(items) // count, 1)][:count]


def acceleration(folder, count):
    parts = [moving(("stationary", 30), ("walking", 40), ("running", 60), ("cycling", 30), ("vehicle", 60))[0]]
    for one in spread(list(corpus.recordings(Path(folder), "dev")), count) if folder else []:
        t = one.t[0] + np.arange(0, min(one.t[-1] - one.t[0], 90), 1 / 50)
        parts.append(np.column_stack([np.interp(t, one.t, axis) for axis in one.xyz.T]))
    return np.concatenate(parts).astype("<f4")


def sound(folder, count):
    parts = [sounding(("voice", 5), ("silence", 5), ("shower", 5))]
    if folder:
        parts += [clip.samples[:40_000] for clip in spread(list(corpus.clips(Path(folder), "dev")), count)]
    return np.clip(np.concatenate(parts) * 32768, -32768, 32767).astype("<i2")


def run(folder, readings):
    """The firmware's lines, by their first field."""
    readings.tofile(folder / "readings")
    ran = subprocess.run(QEMU, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=900)
    assert ran.returncode == 0, f"The firmware failed, or used up its stack:\n{ran.stdout[-500:]}{ran.stderr}"
    lines = defaultdict(list)
    for line in ran.stdout.splitlines():
        kind, *fields = line.split(",")
        lines[kind].append(fields)
    return lines


def check_rows(lines, expected):
    """Rounding differs from Python's, so one row in 200 may tip the other way."""
    start, label, confidence = np.array(lines["row"]).T
    np.testing.assert_allclose(start.astype(float), expected.start, atol=0.006)
    same = label == np.array(expected.label)
    error = np.abs(confidence.astype(float) - expected.confidence)
    print(f"  {same.sum()} of {len(same)} labels are Python's; confidences differ by at most {error.max():.4f}")
    assert len(set(label)) >= 3
    assert np.mean(same & (error < 0.01)) >= 0.995


def check_steps(lines, expected):
    times = np.array(lines["step"], float).ravel()
    print(f"  {len(times)} steps, and Python counts {len(expected)}")
    assert abs(len(times) - len(expected)) <= 0.002 * len(expected)
    assert np.mean(np.abs(times - expected[:, None]).min(axis=1) < 0.01) >= 0.995


def check_needs(folder, lines, samples):
    """The linker has already held flash and RAM to their limits."""
    sizes = subprocess.check_output(["arm-none-eabi-size", folder / "firmware"], text=True)
    code, data, zeroed = map(int, sizes.splitlines()[1].split()[:3])
    stack = int(lines["stack"][0][0])
    instructions = float(lines["instructions"][0][0]) * RATES_HZ[folder.name] / samples
    print(f"  RAM {(data + zeroed + stack) / 1024:.1f} KiB, of which {stack / 1024:.1f} are stack")
    print(f"  flash {(code + data) / 1024:.1f} KiB; {instructions:,.0f} instructions for a second of signal")
    assert 0 < instructions <= MOST_INSTRUCTIONS[folder.name]
    symbols = subprocess.check_output(["arm-none-eabi-nm", folder / "firmware"], text=True).split()
    assert not {"malloc", "sbrk"} & set(symbols), "The firmware uses a heap"


def main(built, count=12):
    real = os.environ.get("JIGSAW_CORPUS")
    print("Motion")
    xyz = acceleration(real, int(count))
    lines = run(Path(built, "motion"), xyz)
    check_needs(Path(built, "motion"), lines, len(xyz))
    check_rows(lines, MotionPipeline(rate=50).process(xyz))
    check_steps(lines, StepCounter(rate=50).process(xyz).t)

    print("Sound")
    samples = sound(real, int(count))
    lines = run(Path(built, "sound"), samples)
    check_needs(Path(built, "sound"), lines, len(samples))
    check_rows(lines, SoundPipeline(rate=8000, model="open").process(samples))


if __name__ == "__main__":
    main(*sys.argv[1:])
