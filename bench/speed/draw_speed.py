"""Draws the speed chart from a saved run: `python -m bench.speed.draw_speed RUN.json docs/images/speed.png`."""

import argparse
import json
from pathlib import Path

from matplotlib.figure import Figure

# Each race's name in the run, and what to call it.
RACES = {
    "analyze of a 48 kHz WAV / Silero": "48 kHz WAV file to labels, against Silero VAD",
    "a second in 10 ms pushes at 48000 Hz / webrtcvad": "10 ms pushes at 48 kHz, against webrtcvad",
    "a second in 10 ms pushes at 16000 Hz / webrtcvad": "10 ms pushes at 16 kHz, against webrtcvad",
    "sound at 48000 Hz / soxr alone": "48 kHz sound to labels, against soxr's resampling alone",
    "sound at 44100 Hz / soxr alone": "44.1 kHz sound to labels, against soxr's resampling alone",
    "CSV row, polars": "Reading a 100 Hz CSV file, against polars",
    ".gt3x sample, actfast": "Reading ActiGraph .gt3x, against actfast",
    ".bin sample, actfast": "Reading GENEActiv .bin, against actfast",
    ".cwa sample, actfast": "Reading Axivity .cwa, against actfast",
    "day of Records.json, json.load": "Reading Google's Records.json, against json.loads",
    "day of Timeline.json, json.load": "Reading Google's Timeline.json, against json.loads",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    results = [benchmark["extra_info"] for benchmark in json.loads(args.run.read_text())["benchmarks"]]
    races = {result["race"]: result for result in results if result}
    gains = {label: races[name]["theirs_us"] / races[name]["ours_us"] for name, label in RACES.items()}
    labels = sorted(gains, key=gains.get)
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot()
    colours = ["#0072b2" if gains[label] >= 1 else "#d55e00" for label in labels]
    bars = axes.barh(labels, [gains[label] - 1 for label in labels], left=1, color=colours)
    axes.bar_label(bars, [f"{gains[label]:.1f}" for label in labels], padding=3)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlim=(0.12, 200), xlabel="How many times as fast Jigsaw is")
    axes.set_xticks([0.5, 1, 2, 5, 10, 20, 50, 100], ["0.5", "1", "2", "5", "10", "20", "50", "100"])
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(args.out, dpi=110)


if __name__ == "__main__":
    main()
