"""Reads the labelled GPS days for the location scripts. Needs only NumPy and pyarrow."""

import argparse
import csv
import os
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow.parquet as pq


class Day(NamedTuple):
    name: str
    grade: str
    weekend: bool
    t: np.ndarray
    latlon: np.ndarray
    mode: np.ndarray


def load_days(corpus, split, grades="ABCS"):
    with open(Path(corpus) / "gps/days.csv", newline="", encoding="utf-8") as file:
        wanted = {row["day"]: row for row in csv.DictReader(file) if row["split"] == split and row["grade"] in grades}
    table = pq.read_table(Path(corpus) / "gps/days.parquet", filters=[("day", "in", list(wanted))])
    names, mode = table["day"].to_numpy(), table["mode"].to_numpy()
    t = table["time"].to_numpy().astype("datetime64[s]").astype(np.float64)
    latlon = np.column_stack([table["lat"].to_numpy(), table["lon"].to_numpy()])
    days = []
    for a, b in pairwise([0, *np.flatnonzero(names[1:] != names[:-1]) + 1, len(names)]):
        row = wanted[names[a]]
        days.append(Day(row["day"], row["grade"], row["weekend"] == "True", t[a:b], latlon[a:b], mode[a:b]))
    return days


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    corpus = os.environ.get("JIGSAW_CORPUS")
    parser.add_argument("--corpus", default=corpus, required=not corpus, help="default: $JIGSAW_CORPUS")
    parser.add_argument("--split", choices=("train", "dev"), default="train")
    return parser.parse_args()


def days_from_arguments(description, grades="ABCS"):
    args = arguments(description)
    return load_days(args.corpus, args.split, grades)


def haversine(a, b):
    """Metres between points given as latitude and longitude."""
    (lat_a, lon_a), (lat_b, lon_b) = np.radians(a).T, np.radians(b).T
    half = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return 2 * 6371000 * np.arcsin(np.sqrt(half))
