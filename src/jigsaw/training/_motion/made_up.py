"""Movement made up from its physics, for what few people have recorded: exercise, games, and some kinds of cycling."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from .augment import band_noise, in_a_hand
from .table import Recording

Signal = NDArray[np.float64]
Movement = Callable[[Signal, np.random.Generator], Signal]
MADE_UP = "(made up)"  # the subject of each such recording
_RATE_HZ = 50
_UP = np.array([0.0, 0.0, 1.0])
_G = 9.80665


def _direction(rng: np.random.Generator) -> Signal:
    vector = rng.normal(size=3)
    return vector / np.linalg.norm(vector)


def _cycles(t: Signal, hz: float, unsteadiness: float, rng: np.random.Generator) -> Signal:
    """How many repetitions have passed at each time."""
    return np.cumsum(hz * np.exp(unsteadiness * band_noise(t, 0.05, 0.5, rng)[:, 0])) / _RATE_HZ


def _on_a_limb(force: Signal, angle: Signal, radius_m: float) -> Signal:
    """The force as a device feels it that swings through `angle`, in radians from hanging down, about a level joint."""
    speed = np.gradient(angle) * _RATE_HZ
    pull = np.column_stack([0 * angle, -np.gradient(speed) * _RATE_HZ, speed**2]) * radius_m / _G
    felt: Signal = Rotation.from_rotvec(np.outer(angle, [1, 0, 0])).apply(force) + pull
    return felt


def _jumping(t: Signal, rng: np.random.Generator) -> Signal:
    """Weightless in flight, and pushed back up in one or two humps on the ground."""
    hz = rng.triangular(0.6, 1.1, 2.2)
    cycles = _cycles(t, hz, 0.05, rng)
    contact = 1 - min(rng.uniform(0.15, 0.38) * hz, 0.6)
    grounded = np.minimum(cycles % 1 / contact, 1)
    dip = rng.uniform(0, 0.8) * max(1.6 - hz, 0)  # a slow jumper lands, waits and then pushes off
    push = np.sin(np.pi * grounded) ** rng.uniform(0.6, 1.5) * (1 - dip * np.sin(np.pi * grounded) ** 2)
    # The toes strike and then the heels, each for a thirtieth of a second, and no two landings are alike.
    for after_s in (0.06, rng.uniform(0.15, 0.25)):
        stiffness = rng.uniform(0, 1.8) * rng.lognormal(0, 0.5, int(cycles[-1]) + 1)[cycles.astype(int)]
        push += stiffness * np.exp(-(((cycles % 1 / hz - after_s) / rng.uniform(0.015, 0.04)) ** 2))
    # The knees bend, and a phone that is loose in a pocket is thrown about.
    rattle = band_noise(t, 6, 24, rng) * (rng.uniform(0.05, 1.1) * np.exp(-6 * grounded))[:, None]
    flapping = band_noise(t, 1, 9, rng) * rng.uniform(0.02, 0.25)
    bend = rng.uniform(0, 1.5) + rng.uniform(0, 0.4) * np.sin(2 * np.pi * cycles + rng.uniform(0, 6))
    return _on_a_limb(np.outer(push / push.mean(), _UP) + rattle + flapping, bend, rng.uniform(0, 0.25))


def _repetitions(t: Signal, rng: np.random.Generator) -> Signal:
    """Curls, presses, squats and sit-ups: slow, large and smooth."""
    phase = 2 * np.pi * _cycles(t, rng.uniform(0.18, 0.42), 0.1, rng)
    stroke = np.sin(phase + rng.uniform(0, 0.6) * np.sin(phase + rng.uniform(0, 6)))
    if rng.random() < 0.5:
        lift, swing = rng.uniform(0.15, 0.5), rng.uniform(0, 0.3)
    else:
        lift, swing = rng.uniform(0, 0.3), rng.uniform(0.4, 1.2)
    return _on_a_limb(
        _UP + lift * np.outer(stroke, _UP + 0.3 * _direction(rng)),
        rng.uniform(0, 2) + swing * stroke,
        rng.uniform(0.05, 0.4),
    )


def _tumbling(t: Signal, rng: np.random.Generator) -> Signal:
    """Games and rummaging: strong, with no rhythm."""
    force = _UP + band_noise(t, 0.3, rng.uniform(1.5, 6), rng) * rng.uniform(0.2, 0.7)
    turn = band_noise(t, 0.05, rng.uniform(0.3, 1), rng) * rng.uniform(0.3, 1)
    felt: Signal = Rotation.from_rotvec(turn).apply(force)
    return felt


def _scrubbing(t: Signal, rng: np.random.Generator) -> Signal:
    """Brushing, stirring and clapping: a hand goes to and fro faster than anyone walks, and may hit something."""
    cycles = _cycles(t, rng.uniform(2.9, 5.5), 0.1, rng)
    stroke = np.outer(np.sin(2 * np.pi * cycles), _direction(rng)) * 10 ** rng.uniform(-1.4, -0.45)
    blow = np.outer(np.exp(-25 * (cycles % 1)), _direction(rng)) * max(rng.uniform(-1, 1), 0)
    vigour = np.exp(0.4 * band_noise(t, 0.05, 0.5, rng)[:, :1].clip(-3, 1))
    felt: Signal = Rotation.from_rotvec(band_noise(t, 0.02, 0.3, rng) * 0.1).apply(_UP + (stroke + blow) * vigour)
    return felt


def _footfalls(t: Signal, hz: float, jolting: float, rng: np.random.Generator) -> tuple[Signal, Signal]:
    """The force on the trunk, and the phase of the stride. The slower the walk, the less it bounces between jolts."""
    steps = _cycles(t, hz, rng.uniform(0.01, 0.04) + 0.03 / hz**2, rng)
    since_s = (steps % 1) / hz
    limp = 1 + rng.uniform(0, 0.3) * (-1) ** steps.astype(int)
    weight = limp * rng.lognormal(0, rng.uniform(0.05, 0.3) / hz, int(steps[-1]) + 1)[steps.astype(int)]
    late_s = since_s - 0.2
    jolt = np.exp(-((late_s / rng.uniform(0.03, 0.11)) ** 2))
    ringing = np.sin(2 * np.pi * rng.uniform(2.5, 6) * late_s) * np.exp(-np.abs(late_s) / 0.25) * (late_s > 0)
    landing = jolting * weight * (jolt * rng.uniform(0.1, 0.3) - ringing * rng.uniform(0, 0.1))
    beat, stride = 2 * np.pi * steps, np.pi * steps
    bounce = np.cos(beat - 2 * np.pi * 0.2 * hz) * rng.uniform(0.005, 0.08) * hz**2
    surge = np.sin(beat + rng.uniform(0, 6)) * rng.uniform(0, 0.07) * hz + landing * rng.uniform(-0.5, 0.5)
    sway = np.sin(stride + rng.uniform(0, 6)) * rng.uniform(0.02, 0.09)
    return _UP + np.column_stack([sway, surge, bounce + landing - landing.mean()]), stride


def _strolling(t: Signal, rng: np.random.Generator) -> Signal:
    """At 40 to 85 steps a minute, as the trunk feels it, or a hand that holds the phone up."""
    force, _ = _footfalls(t, rng.uniform(0.67, 1.42), rng.uniform(0.6, 1), rng)
    force += band_noise(t, 1, 6, rng) * rng.uniform(0.005, 0.03)  # keeping one's balance
    return in_a_hand(force, t, rng.uniform(0, 0.03), rng).astype(np.float64)


def _swinging_a_hand(t: Signal, rng: np.random.Generator) -> Signal:
    """An arm swings once for two steps."""
    hz = rng.uniform(1.2, 2.1)
    force, stride = _footfalls(t, hz, rng.uniform(0, 1) ** 2, rng)  # a loose arm softens the jolts
    swing = np.sin(stride + rng.normal(0, 0.7)) * np.exp(rng.uniform(0, 0.15) * band_noise(t, 0.05, 0.3, rng)[:, 0])
    return _on_a_limb(force, rng.uniform(0, 0.3) + swing * rng.uniform(0.1, 0.55), rng.uniform(0.35, 0.7))


def _road(t: Signal, g: float, rng: np.random.Generator) -> Signal:
    roughness = np.exp(0.4 * band_noise(t, 0.1, 2, rng)[:, :1].clip(-3, 3))
    shaking: Signal = band_noise(t, rng.uniform(1.5, 6), rng.uniform(12, 24), rng) * roughness * g * [0.6, 0.7, 1]
    return shaking


def _pedalling(t: Signal, rng: np.random.Generator) -> Signal:
    """A thigh swings once for each turn of the crank, with no footfall, on a smooth road or a rough one."""
    crank = 2 * np.pi * _cycles(t, rng.uniform(0.45, 1.45), 0.05, rng)
    swing = np.sin(crank) + rng.uniform(0, 0.1) * np.sin(2 * crank + rng.uniform(0, 6))
    thigh = rng.uniform(0.3, 1.2) + rng.uniform(0.08, 0.6) * swing
    # The hips rock, and the pocket tugs at the phone, at the same point of each turn.
    overtones = np.arange(1, 9)
    sizes = rng.normal(0, rng.uniform(0.005, 0.08), (len(overtones), 3)) / np.sqrt(overtones)[:, None]
    tugging = np.sin(np.outer(crank, overtones) + rng.uniform(0, 6, len(overtones))) @ sizes
    road = _road(t, 10 ** rng.uniform(-2.3, -0.7), rng)
    return _on_a_limb(_UP + tugging + road, thigh, rng.uniform(0, 0.22))


def _holding_handlebars(t: Signal, rng: np.random.Generator) -> Signal:
    """A wrist feels the road, and only a little of the pedalling."""
    crank = 2 * np.pi * _cycles(t, rng.uniform(0.8, 1.5), 0.05, rng)
    rocking = np.outer(np.sin(crank), _direction(rng)) * rng.uniform(0.01, 0.1)
    steering = band_noise(t, 0.05, 1, rng) * rng.uniform(0.02, 0.06)
    felt: Signal = _UP + rocking + steering + _road(t, rng.uniform(0.1, 0.4), rng)
    return felt


def _recorded(movement: Movement, position: str, code: int, takes: int, rng: np.random.Generator) -> list[Recording]:
    t = np.arange(60 * _RATE_HZ) / _RATE_HZ
    codes = np.full(len(t), code, np.int8)
    recordings = []
    for _ in range(takes):
        wobble = band_noise(t, 0.5, rng.uniform(4, 14), rng) * 10 ** rng.uniform(-2.2, -1.2)
        xyz = (movement(t, rng) + wobble).astype(np.float32)
        recordings.append(Recording(t, xyz, codes, source=movement.__name__, subject=MADE_UP, position=position))
    return recordings


def other_movement(code: int, takes: int, rng: np.random.Generator) -> list[Recording]:
    """Minutes of each kind that is no way of getting about, so that a model has a place for the unknown."""
    minutes = {_jumping: 4 * takes, _repetitions: takes, _tumbling: takes}
    return [recording for kind, count in minutes.items() for recording in _recorded(kind, "limb", code, count, rng)]


def busy_hands(code: int, takes: int, rng: np.random.Generator) -> list[Recording]:
    return _recorded(_scrubbing, "wrist", code, takes // 2, rng)


def walking(code: int, takes: int, rng: np.random.Generator) -> list[Recording]:
    """Three times so many minutes of slow walks, and as many with a phone in a swinging hand."""
    kinds = _strolling, _swinging_a_hand
    return [recording for kind in kinds for recording in _recorded(kind, "hand", code, 3 * takes, rng)]


def cycling(code: int, takes: int, rng: np.random.Generator) -> list[Recording]:
    """Three times so many minutes as a thigh feels it, and half as many as a wrist does."""
    on_the_thigh = _recorded(_pedalling, "pants_pocket", code, 3 * takes, rng)
    return on_the_thigh + _recorded(_holding_handlebars, "wrist", code, takes // 2, rng)
