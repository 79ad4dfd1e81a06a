"""What may happen to one channel. Each kind is drawn widely, so that the appraiser learns none by its looks."""

import numpy as np
from numpy.random import Generator
from scipy import fft

from . import noises
from .corpus import Corpus
from .signals import LENGTH, RATE_HZ, Samples, between, colour, filtered, frequencies_hz, gain, unit, wander, weighted, white

SIGNAL_ODDS = {
    "white": 0.13, "band": 0.13, "hiss": 0.06, "grains": 0.08, "rustle": 0.04, "wind": 0.05, "hum": 0.06, "buzz": 0.12, "tone": 0.04,
    "sweeps": 0.05, "data": 0.04, "ticks": 0.03, "music": 0.1, "tune": 0.08,
    "clatter": 0.02, "events": 0.03, "ambience": 0.02, "nearby": 0.02,
}  # fmt: skip

TROUBLE_ODDS = {
    "noise": 0.4, "replaced": 0.14, "lost": 0.16, "sunk": 0.03, "ridden": 0.1, "distorted": 0.1, "muffled": 0.04,
    "echo": 0.02, "stutter": 0.01, "garbled": 0.05,
}  # fmt: skip

SAMPLES = np.arange(LENGTH)
NEVER = np.zeros(LENGTH, bool)


def signal(rng: Generator, corpus: Corpus) -> Samples:
    """A sound that is no voice, as a channel may have of its own."""
    match kind := weighted(rng, SIGNAL_ODDS):
        case "white":
            return white(rng, LENGTH)
        case "band":
            return filtered(white(rng, LENGTH), band(rng))
        case "grains":
            return rough(rng)
        case "wind":
            return np.asarray(noises.wind(rng, 1)[0])
        case "buzz" | "tone":
            pitch_hz = weighted(rng, {50.0: 1, 60.0: 1, between(rng, 40, 250): 2}) if kind == "buzz" else between(rng, 60, 6000)
            wave = np.sin(2 * np.pi * (SAMPLES * (round(pitch_hz * LENGTH / RATE_HZ) / LENGTH) % 1).astype(np.float32))
            bent = np.tanh(between(rng, 1, weighted(rng, {10: 1, 100: 1})) * (wave + rng.uniform(0, 0.9))) if kind == "buzz" else wave
            return unit(unit(bent - bent.mean()) + white(rng, LENGTH) * between(rng, 1e-5, 0.05))
        case "sweeps":
            progress = SAMPLES / (between(rng, 0.03, 2) * RATE_HZ) % 1
            octaves = rng.normal(0, 0.7) * progress if rng.random() < 0.6 else wander(rng, LENGTH, between(rng, 0.02, 0.5)) * rng.random()
            turns = np.cumsum(2**octaves) / RATE_HZ
            partials = [np.sin(2 * np.pi * (turns * between(rng, 150, 4000) % 1).astype(np.float32)) for _ in range(rng.integers(1, 6))]
            return unit(np.sum(partials, 0))
        case "data":
            flips = (SAMPLES % (2 * (cell := int(between(rng, 2, 12)))) == 0) | (
                (SAMPLES % cell == 0) & (rng.random(LENGTH) < rng.random())
            )
            return filtered((np.cumsum(flips) % 2 - 0.5).astype(np.float32), _low_pass(between(rng, 2000, 20_000), 2))
        case "ticks":
            since = (SAMPLES + rng.integers(LENGTH)) % int(between(rng, 0.05, 1) * RATE_HZ)
            wave = np.sin(since * between(rng, 0.05, 2)) if rng.random() < 0.6 else white(rng, LENGTH)
            return unit(wave * np.exp(-(since / between(rng, 10, 800)).clip(0, 40)))
        case _:
            return noises.noise(rng, corpus, kind)


def rough(rng: Generator) -> Samples:
    """From a hiss to a crunch."""
    roughness = np.exp(rng.uniform(0.3, 2) * wander(rng, LENGTH, between(rng, 0.0005, 0.03)))
    return filtered(white(rng, LENGTH) * roughness, band(rng))


def band(rng: Generator) -> Samples:
    """A low cut, a high cut, both, or just another tone."""
    order, kind = weighted(rng, {1: 2, 2: 2, 4: 1}), rng.integers(4)
    response = colour(rng, LENGTH, 5 if kind == 0 else 1)
    if kind & 1:
        response *= np.sqrt((1 - _low_pass(between(rng, 80, 2000 if kind == 1 else 600), order) ** 2).clip(0))
    if kind & 2:
        response *= _low_pass(between(rng, 300 if kind == 2 else 1000, 6000), order)
    return response


def replaced(rng: Generator, samples: Samples, sound: Samples) -> tuple[Samples, np.ndarray]:
    """The channel with another sound in its place for some time, and when that is."""
    when = _when(rng, lasting_odds=0, later_odds=7)
    return samples * (1 - when) + sound * when * np.float32(samples.std() * between(rng, 0.003, 8)), when > 0.9


def troubled(rng: Generator, samples: Samples, sound: Samples) -> tuple[Samples, np.ndarray]:
    """The channel with one trouble, and where it holds no voice at all. `sound` is what may come into it."""
    level = np.float32(samples.std())
    match weighted(rng, TROUBLE_ODDS):
        case "noise":
            when = _when(rng, lasting_odds=3)
            return samples + sound * when * (level * np.float32(gain(rng.uniform(-30 if when.mean() > 0.6 else -12, 16)))), NEVER
        case "replaced":
            return replaced(rng, samples, sound)
        case "lost":
            when, hiss = _when(rng, lasting_odds=0), filtered(white(rng, LENGTH), band(rng)) * np.float32(rng.random() < 0.65)
            return samples * (1 - when) + hiss * when * (level * np.float32(between(rng, 3e-4, 0.05))), when > 0.9
        case "sunk":
            return samples * (1 - _when(rng, lasting_odds=0, later_odds=0) * np.float32(1 - between(rng, 0.01, 0.3))), NEVER
        case "ridden":
            return samples * _ride(rng, samples), NEVER
        case "distorted":
            return distorted(rng, samples), NEVER
        case "muffled":
            dull = filtered(samples, _low_pass(between(rng, 250, 1500), int(rng.integers(2, 5))))
            return (dull + white(rng, LENGTH) * between(rng, 0.003, 0.2)) * level, NEVER
        case "garbled":
            return samples + _when(rng, lasting_odds=3) * (_garbled(rng, samples) - samples), NEVER
        case "echo":
            return samples + np.roll(samples, int(between(rng, 0.06, 0.6) * RATE_HZ)) * np.float32(between(rng, 0.1, 0.9)), NEVER
        case _:
            packet = int(between(rng, 0.002, 0.06) * RATE_HZ)
            is_lost = (rng.random(LENGTH // packet + 1) < between(rng, 0.03, 0.5))[SAMPLES // packet] & (_when(rng, lasting_odds=4) > 0.5)
            return np.where(is_lost, np.roll(samples, packet * int(rng.integers(1, 4))), samples), NEVER


def _low_pass(hertz: float, order: int) -> Samples:
    return np.asarray(1 / np.sqrt(1 + (frequencies_hz(LENGTH) / np.float32(hertz)) ** (2 * order)))


def _when(rng: Generator, lasting_odds: float, later_odds: float = 1) -> Samples:
    """How far a trouble is there in each sample, from 0 to 1."""
    moment = rng.uniform(0.03, 0.7) * LENGTH
    match weighted(
        rng, {"always": lasting_odds, "later": later_odds, "growing": lasting_odds / 10, "until": 0.7, "once": 0.6, "often": 4.5}
    ):
        case "always":
            return np.ones(LENGTH, np.float32)
        case "later":
            return (moment <= SAMPLES).astype(np.float32)
        case "until":
            return (moment * 0.6 > SAMPLES).astype(np.float32)
        case "growing":
            return np.exp((SAMPLES.astype(np.float32) / np.float32(moment + LENGTH / 4) - 1).clip(-1, 0) * np.float32(rng.uniform(2, 6)))
        case "once":
            return np.asarray(np.abs(SAMPLES - moment) < between(rng, 0.02, 1.5) * RATE_HZ, dtype=np.float32)
    seconds = between(rng, 0.001, 0.05) if rng.random() < 0.35 else between(rng, 0.05, 1.5)
    share = between(rng, 0.004, 0.2) if seconds < 0.05 else between(rng, 0.08, 0.45)
    count = int(LENGTH / RATE_HZ / seconds) + 2
    is_on, places = rng.random(count) < share, (SAMPLES / (seconds * RATE_HZ) + rng.random()).astype(np.float32)
    is_on[rng.integers(max(count * 2 // 3, 1))] = True
    return np.asarray(np.interp(places, np.arange(count), is_on) if rng.random() < 0.3 else is_on[places.astype(int)], dtype=np.float32)


def _ride(rng: Generator, samples: Samples) -> Samples:
    """The gain of a gate, of an automatic level, or of a transmitter that mutes when it is overloaded."""
    peaks, keep = np.abs(samples).reshape(-1, 64).mean(1) / samples.std(), np.exp(-0.004 / between(rng, 0.02, 0.8))
    for index in range(1, len(peaks)):
        peaks[index] = max(peaks[index], keep * peaks[index - 1])
    match rng.integers(3):
        case 0:
            gains = ((peaks / between(rng, 0.4, 1.5)) ** between(rng, 2, 30)).clip(between(rng, 1e-4, 0.1), 1)
        case 1:
            gains = ((peaks + 1e-6) / np.quantile(peaks, 0.85)).clip(between(rng, 0.03, 0.4)) ** -rng.uniform(0.5, 1)
        case _:
            gains = np.where(peaks > np.quantile(peaks, rng.uniform(0.7, 0.97)), between(rng, 0.003, 0.2), 1)
    return np.asarray(np.interp(SAMPLES / 64 - 0.5, np.arange(len(gains)), gains), dtype=np.float32)


def _garbled(rng: Generator, samples: Samples) -> Samples:
    """Troubles that come and go with the voice itself."""
    match rng.integers(3):
        case 0:
            return np.asarray(samples * np.cos(SAMPLES * between(rng, 0.02, 1) + 5 * wander(rng, LENGTH, 0.02)), dtype=np.float32)
        case 1:
            return samples * (1 + filtered(white(rng, LENGTH), band(rng)) * np.float32(between(rng, 0.1, 1.5)))
    part = fft.irfft(fft.rfft(samples) * _low_pass(between(rng, 300, 3000), 2) ** 2)
    gates = [(wander(rng, LENGTH, between(rng, 0.01, 0.1)) * 4 + rng.uniform(1, 5)).clip(0.05, 1) for _ in range(2)]
    return np.asarray(part * gates[0] + (samples - part) * gates[1], dtype=np.float32)


def distorted(rng: Generator, samples: Samples) -> Samples:
    rail = np.float32(samples.std() * between(rng, 0.2, 3))
    shapes = {"hard": 3, "soft": 1, "one side": 0.5, "coarse": 0.5}
    match weighted(rng, shapes):
        case "hard":
            return samples.clip(-rail, rail)
        case "soft":
            return np.asarray(rail * np.tanh(samples / rail))
        case "one side":
            return samples.clip(-rail / 3)
    return np.asarray(np.round(samples / rail * 2) * rail / 2)
