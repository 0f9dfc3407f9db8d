"""Plain NumPy versions of the location kernels. They see the whole input at once."""

from itertools import groupby

import numpy as np

from .days import EARTH_M


def apart(a, b):
    return np.linalg.norm(a[..., 1:4] - b[..., 1:4], axis=-1)


def paper_mdp_values(transition, drain, reward, ticks, penalty, discount, levels=20):
    """Q[tick, energy, mobility, action] of section 3.3, from the full transition matrix of each action."""
    lose = np.eye(levels, k=-1)
    lose[0, 0] = 1
    step = np.array([np.kron((1 - p) * np.eye(levels) + p * lose, transition) for p in drain])
    value, found = np.zeros(levels * len(transition)), []
    for tick in reversed(range(ticks)):
        paid = np.tile(reward, (levels, 1))
        if tick < ticks - 1:
            paid[: len(transition)] = -penalty
        q = paid + discount * (step @ value).T
        value = q.max(1)
        found.append(q.reshape(levels, len(transition), -1))
    return np.array(found[::-1])


def pacing(transition, share, energy, speed, *, ticks, tick_s, prior_s, cycle_s, stay_on_s, still_duty):
    pace = np.full((len(share), len(speed), len(energy)), 2 / (stay_on_s * np.sqrt(speed[1:].min())))
    pace[..., 0] = 1e-9
    found = []
    for tick in reversed(range(ticks)):
        earlier = np.empty_like(pace)
        for s, m in np.ndindex(pace.shape[:2]):
            estimate = share[s] + ((m > 0) - share[s]) * tick_s / (prior_s + (tick + 1) * tick_s)
            weights = [np.interp(estimate, share, corner) for corner in np.eye(len(share))]
            expected = (transition[s, m] @ np.tensordot(weights, pace, 1) ** -2) ** -0.5
            rate = expected * np.sqrt(speed[m])
            duty = np.where(rate * stay_on_s >= 1, 1, rate * cycle_s) if m else still_duty
            earlier[s, m] = np.interp(energy, energy + duty * tick_s, expected)
        found.append(pace := earlier)
    return np.array(found[::-1])


def screen(t, latlon, accuracy, max_accuracy_m):
    accuracy = np.nan_to_num(accuracy)
    usable = (abs(latlon) <= [90, 180]).all(1) & latlon.any(1) & (accuracy >= 0) & (accuracy <= max_accuracy_m)
    lat, lon = np.radians(latlon[usable]).T
    xyz = EARTH_M * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    first, *rest = np.column_stack([t[usable], *xyz, accuracy[usable]])
    kept = [first]
    for fix in rest:
        follows_a_fine_one = kept[-1][4] <= 100 and fix[0] - kept[-1][0] < 90
        is_news = fix[4] <= 100 or (apart(fix, kept[-1]) >= 3 * fix[4] and not follows_a_fine_one)
        if is_news and fix[0] > kept[-1][0]:
            kept.append(fix)
    return np.array(kept)


def leaps(a, b, speed=420):
    return apart(a, b) > max(50, speed * (b[0] - a[0]))


def without_spikes(fixes):
    kept, rest = [], fixes
    while len(rest):
        length = spike_length(kept[-1], rest) if kept and leaps(kept[-1], rest[0], 25) else 0
        if not length and len(rest) > 2 and leaps(*rest[:2]) and not leaps(*rest[1:3]):
            length = int(not (kept and leaps(kept[-1], rest[1])))
        if not length:
            kept.append(rest[0])
        rest = rest[max(length, 1) :]
    return np.array(kept)


def spike_length(last, rest):
    impossible, metres = leaps(last, rest[0]), apart(last, rest[0])
    soon = rest[rest[:, 0] - rest[0, 0] <= (3600 + metres / 420 if impossible else 300)]
    back = np.flatnonzero(apart(soon, last) < metres / 2)
    if len(back) and (apart(soon[3 : back[0]], rest[0]) <= metres / 2).all():
        return back[0] * (leaps(*rest[back[0] - 1 : back[0] + 1], 25) or (impossible and back[0] <= 3))
    return int(len(rest) == 1 and impossible)


def average_path(fixes, slot_s):
    points, inner = [fixes[0]], fixes[1:-1]
    while len(inner):
        in_slot = inner[:, 0] - inner[0, 0] < slot_s
        points.append(inner[in_slot].mean(0))
        inner = inner[~in_slot]
    return np.array([*points, fixes[-1]])


def path_progress(fixes, least_progress_m):
    found = []
    while len(fixes) > 1:
        chords = apart(fixes, fixes[0])
        end = np.append((chords >= np.maximum(least_progress_m, 2 * fixes[:, 4]))[:-1], True).argmax()
        steps = apart(fixes[1 : end + 1], fixes[:end])
        found.append(steps / steps.sum() * 2 * EARTH_M * np.arcsin(chords[end] / 2 / EARTH_M))
        fixes = fixes[end:]
    return np.concatenate(found)


def link_features(links, i):
    """The features and the shift of one link."""
    seconds, ways = links[:, 0], links[:, 1:]
    metres = np.linalg.norm(ways, axis=1)
    speed, before = metres / seconds, np.maximum(np.arange(len(links)) - 1, 0)
    bands = [0.1, 0.35, 0.8, 1.4, 2.1, 2.9, 3.9, 5.3, 7.5, 11, 17, 30]
    turn = (1 - (ways * ways[before]).sum(1) / (metres * metres[before])) / 2
    change = np.log(0.05 + abs(speed - speed[before]).clip(max=60))
    shares = [np.interp(speed, bands, row) for row in np.eye(12)]
    stats = np.column_stack([*shares, np.log((seconds + 1).clip(max=3600)), change, turn, np.log(0.002 + turn)])

    def log_speed(way, time):
        return np.log(0.1 + min(np.linalg.norm(way) / time, 60))

    def shares_within(side, window_s):
        return ((window_s - np.cumsum(seconds[side]) + seconds[side]) / seconds[side]).clip(0, 1)

    def window(side, window_s):
        covered = shares_within(side, window_s) @ seconds[side] / window_s
        side, share = (side, shares_within(side, window_s)) if len(side) else ([i], np.ones(1))
        way = share @ ways[side]
        means = np.average(stats[side], 0, share * seconds[side].clip(max=60))
        return [
            *means,
            log_speed(way, share @ seconds[side]),
            np.linalg.norm(way) / (share @ metres[side] + 1),
            covered,
        ]

    def alignment(a, b):
        return a @ b / (np.linalg.norm(a) * np.linalg.norm(b) + 1)

    sides = back, on = np.arange(i - 1, -1, -1), np.arange(i + 1, len(links))
    row = [*stats[i], log_speed(ways[i], seconds[i])]
    row += [value for window_s in (30, 80, 200, 900) for value in window(back, window_s)]
    row += [value for window_s in (30, 80, 200) for value in window(on, window_s)]
    for window_s in 30, 80, 200:
        share = np.r_[shares_within(back, window_s)[::-1], 1, shares_within(on, window_s)]
        row.append(log_speed(share @ ways, share @ seconds))
    speeds = np.sort(np.log(0.1 + speed[share > 0].clip(max=60)))
    median, *others = speeds[(np.array([50, 10, 25, 75, 90, 100]) / 100 * (len(speeds) - 1) + 0.5).astype(int)]
    row += [median, *np.log(0.01 + abs(others - median))]
    whole = [side[np.cumsum(seconds[side]) <= 200] for side in sides]
    reached = [np.cumsum(ways[side], axis=0) for side in whole]
    for radius_m in 35, 80:
        row += [
            seconds[side] @ (np.linalg.norm(to, axis=1) < radius_m) / 200
            for side, to in zip(whole, reached, strict=True)
        ]
    behind, ahead = (to.sum(0) / (len(to) + 1) for to in reached)
    shift = behind + ways[i] + ahead
    row += [np.log(5 + min(np.linalg.norm(way), 10_000)) for way in (behind, ahead, shift)]
    row += [alignment(behind, ahead), alignment(shares_within(back, 900) @ ways[back], shift)]
    return row, [np.linalg.norm(shift), ways[i] @ shift / np.linalg.norm(shift)]


def path_costs(paths, links, cells, change, excess):
    """The cost of each row of states, straight from the definition."""
    numbers = np.arange(len(cells))
    before, after = paths[:, :-1], paths[:, 1:]
    boards = (before != after) & (np.maximum(before, after) >= 3)
    total = cells[numbers, 2 + paths].sum(1) + change[before, after].sum(1) + boards @ cells[1:, 1]
    for link, own in zip(links, np.split(numbers, np.cumsum(links[:-1, 0]).astype(int)), strict=True):
        _, unexplained, share_a_level, surprise, *pace = link
        gains = np.diff(np.floor(0.5 + np.cumsum(np.outer(cells[own, 0], pace), axis=0)), axis=0, prepend=0)
        level = gains[np.arange(len(own)), paths[:, own]].sum(1).clip(max=len(excess) - 1).astype(int)
        total += unexplained * np.maximum(1 - share_a_level * level, 0) ** 2 + surprise * excess[level]
    return total


def runs(values):
    return [np.array(list(rows)) for _, rows in groupby(range(len(values)), values.__getitem__)]


def bends(links):
    seconds, ways = links[:, 0], links[:, 1:]
    metres = np.linalg.norm(ways, axis=1)
    cosine = (ways[1:] * ways[:-1]).sum(axis=1) / np.maximum(metres[1:] * metres[:-1], 1e-9)
    turn = np.arccos(cosine.clip(-1, 1)) * (np.minimum(metres[1:], metres[:-1]) >= 30)
    share = seconds[:-1] / (seconds[:-1] + seconds[1:])
    at_ends = np.append(1 - np.cos(turn * share), 0) + np.append(0, 1 - np.cos(turn * (1 - share)))
    return at_ends * (seconds > 45) * np.minimum(600 / seconds, 1)


def metres_without_jitter(trip):
    seconds = trip["end"] - trip["start"]
    share = (seconds[:-1] / (seconds[:-1] + seconds[1:]))[:, None]
    expected = trip["origin"][:-1] + share * (trip["destination"][1:] - trip["origin"][:-1])
    off_m = np.sort(np.linalg.norm(trip["destination"][:-1] - expected, axis=1))
    scatter_m = off_m[len(off_m) // 4] if len(off_m) else 0
    xyz = np.vstack([trip["origin"][:1], trip["destination"]])
    points = np.column_stack([np.zeros(len(xyz)), xyz, np.append(0, trip["accuracy_m"])])
    progress_m = path_progress(points, max(15, 6 * scatter_m))
    return trip["metres"] * np.minimum(progress_m / apart(points[1:], points[:-1]), 1)


def measure_legs(trip, detour):
    """The cells, mode, metres and mean probability of each leg, and whether its distance is estimated."""
    seconds, metres, modes = trip["end"] - trip["start"], metres_without_jitter(trip), trip["state"].copy()
    link = np.cumsum(trip["at_fix"]) - trip["at_fix"]
    moves = np.column_stack([seconds, trip["destination"] - trip["origin"]])
    for run in runs(trip["state"]):
        links = np.array([moves[run[own]].sum(axis=0) for own in runs(link[run])])
        metres[run] *= 1 + detour * bends(links)[link[run] - link[run[0]]]
        guessed = run[trip["guessed"][run]]
        if len(guessed) == len(run) or seconds[guessed].sum() > 600:
            modes[guessed] = 5
    parts, kept = runs(list(zip(modes, trip["detail"], strict=True))), []
    estimated = np.zeros(len(trip), bool)
    for part in parts:
        way, sensed_m = (modes[part[0]], trip["detail"][part[0]]), trip["sensed_m"][part]
        if metres[part].sum() < (0.55 if way[0] < 3 else 0.15) * sensed_m.sum() and trip["sensed_m"].sum() >= 400:
            metres[part], estimated[part] = sensed_m, True
        is_slight = metres[part].sum() < 30 or (seconds[part].sum() < 20 and len(parts) > 1)
        if not is_slight and (not kept or kept[-1][1] != way):
            kept.append((part[0] if kept else 0, way))
    stops = [*(first for first, _ in kept[1:]), len(trip)]
    cuts = [(slice(first, stop), way) for (first, way), stop in zip(kept, stops, strict=False)]
    return [
        (
            own.start,
            own.stop,
            *way,
            metres[own].sum(),
            np.average(trip["probability"][own], 0, seconds[own]),
            estimated[own].any(),
        )
        for own, way in cuts
    ]
