"""What a mixer, a radio or a call does to a close microphone on purpose. Each kind is drawn widely."""

import numpy as np
from numpy.random import Generator
from scipy.ndimage import maximum_filter1d
from scipy.signal import lfilter

from .signals import LENGTH, RATE_HZ, Samples, between, gain, weighted
from .voices import spectra, waveform

ODDS = {"gate": 3, "expander": 2, "compressor": 3, "automatic gain": 1, "denoiser": 2, "fader": 0.5}
BLOCK = 64
BLOCK_SECONDS, BLOCKS = BLOCK / RATE_HZ, np.arange(LENGTH // BLOCK)


def effect(rng: Generator, kind: str, samples: Samples, voice_level: float) -> Samples:
    """`voice_level` is the mean magnitude of a loud syllable that the settings were made for."""
    if kind == "denoiser":
        return _denoised(rng, samples)
    if kind == "fader":
        moment, seconds = rng.uniform(0.1, 0.9) * len(BLOCKS), between(rng, 0.005, 2)
        progress = ((BLOCKS - moment) * BLOCK_SECONDS / seconds * rng.choice([-1, 1])).clip(0, 1)
        return _ridden(samples, 1 + progress * (weighted(rng, {0.0: 1, gain(rng.normal(0, 12)): 3}) - 1))
    if kind == "gate":
        is_open = _level(samples, between(rng, 0.002, 0.02)) > voice_level * between(rng, 0.03, 0.35)
        hold = int(between(rng, 0.01, 0.4) / BLOCK_SECONDS) * 2 + 1
        opened = _released(maximum_filter1d(is_open.astype(float), hold, origin=hold // 2, mode="wrap"), between(rng, 0.005, 0.15))
        return _ridden(samples, np.maximum(opened * (opened > 1e-3), weighted(rng, {0.0: 1, between(rng, 0.003, 0.4): 2})))
    if kind == "expander":
        level = _level(samples, between(rng, 0.02, 0.3)) / (voice_level * between(rng, 0.05, 0.5))
        return _ridden(samples, (level ** between(rng, 0.3, 3)).clip(between(rng, 0.005, 0.3), 1))
    if kind == "compressor":
        level, knee = _level(samples, between(rng, 0.03, 0.5)) / voice_level, between(rng, 0.05, 0.7)
        return _ridden(samples, _smoothed(level.clip(knee) ** -rng.uniform(0.4, 0.95), between(rng, 0.002, 0.03)))
    level = _level(samples, between(rng, 0.4, 4)) / voice_level
    return _ridden(samples, _smoothed(1 / level.clip(between(rng, 0.08, 0.5)), between(rng, 0.004, 0.3)))


def automixed(rng: Generator, channels: list[Samples]) -> list[Samples]:
    """Gain sharing, with each channel on its own output."""
    seconds, power = between(rng, 0.02, 0.3), rng.uniform(1, 2)
    levels = np.stack([_level(samples, seconds) for samples in channels]) ** power
    shares = (levels / levels.sum(0)) ** (1 / power)
    return [_ridden(samples, share.clip(between(rng, 0.01, 0.2))) for samples, share in zip(channels, shares, strict=True)]


def syllable_level(samples: Samples) -> float:
    return float(np.quantile(_magnitudes(samples), 0.97)) + 1e-9


def _magnitudes(samples: Samples) -> np.ndarray:
    return np.asarray(np.abs(samples).reshape(-1, BLOCK).mean(1), dtype=float)


def _level(samples: Samples, release_seconds: float) -> np.ndarray:
    return _released(_magnitudes(samples), release_seconds)


def _released(values: np.ndarray, seconds: float) -> np.ndarray:
    """y[n] = max(x[n], k·y[n − 1])"""
    fall = BLOCKS * (BLOCK_SECONDS / seconds)
    return np.asarray(np.exp(np.maximum.accumulate(np.log(values + 1e-12) + fall) - fall))


def _smoothed(values: np.ndarray, seconds: float) -> np.ndarray:
    kept = np.exp(-BLOCK_SECONDS / seconds)
    return np.asarray(lfilter([1 - kept], [1, -kept], values, zi=[kept * values[0]])[0])


def _ridden(samples: Samples, gains: np.ndarray) -> Samples:
    steps = gains.astype(np.float32)
    ramps = steps[:, None] + np.diff(steps, append=steps[-1])[:, None] * (np.arange(BLOCK, dtype=np.float32) / BLOCK)
    return np.asarray(samples * ramps.ravel(), dtype=np.float32)


def _denoised(rng: Generator, samples: Samples) -> Samples:
    bins = spectra(samples)
    powers, kept = np.square(np.abs(bins)), rng.uniform(0, 0.8)
    smooth = lfilter([1 - kept], [1, -kept], powers, axis=0).astype(np.float32) + np.float32(1e-20)
    noise = smooth[np.argsort(smooth.sum(1))[: len(smooth) // 6]].mean(0) * np.float32(between(rng, 2, 20))
    gains = (1 - noise / smooth).clip(between(rng, 0.01, 0.4))
    return waveform(bins * gains)
