"""Dry voices: recorded speech at other speeds, and whispers, song and laughter that a vocoder makes of it."""

import numpy as np
from numpy.random import Generator
from scipy import fft

from .corpus import Corpus
from .signals import (
    LENGTH,
    RATE_HZ,
    Samples,
    add_at,
    between,
    colour,
    filtered,
    gain,
    source_length,
    stretched,
    unit,
    wander,
    weighted,
    white,
)

FRAME, HOP = 512, 256
FRAMES = LENGTH // HOP
WINDOW = np.sin(np.pi * (np.arange(FRAME) + 0.5) / FRAME).astype(np.float32)

# Cepstral coefficients up to 1.6 ms hold the formants and none of the pitch.
FORMANT_COEFFICIENTS = 26

# The corpus's phones and headsets have less bass than a dialogue microphone.
TILT_DB_PER_OCTAVE = -0.4


def voice(rng: Generator, corpus: Corpus) -> Samples:
    speed = weighted(rng, {1.0: 3, between(rng, 0.85, 1.18): 6, between(rng, 1.15, 1.5): 1, between(rng, 0.7, 0.87): 1.3})
    spoken = stretched(speech(rng, corpus, source_length(speed), longest_pause_seconds=weighted(rng, {0.5: 3, 2.0: 2})))
    style = weighted(rng, {"speech": 0.835, "laughter": 0.1, "whisper": 0.025, "song": 0.02, "shout": 0.02})
    if style == "laughter":
        spoken = _with_laughter(rng, spoken)
    elif style == "whisper":
        spoken = filtered(_vocode(_formants(spoken), white(rng, LENGTH)), colour(rng, LENGTH, 1, 4))
    elif style == "song":
        spoken = _song(rng, spoken)
    elif style == "shout":
        spoken = np.tanh(filtered(spoken, colour(rng, LENGTH, 2, 3)) * between(rng, 0.2, 0.8))
    return filtered(spoken, colour(rng, LENGTH, 2.5, rng.normal(TILT_DB_PER_OCTAVE, 1)))


def speech(rng: Generator, corpus: Corpus, length: int, longest_pause_seconds: float) -> Samples:
    talker, samples = corpus.talker(rng), np.zeros(length, np.float32)
    start = 0
    while start < length:
        utterance = unit(corpus.utterance(rng, talker))
        first = int(rng.integers(max(len(utterance) - 6 * RATE_HZ, 1)))
        part = utterance[first : first + 8 * RATE_HZ] * gain(rng.normal(0, 2.5))
        part[:160] *= np.linspace(0, 1, 160)
        part[-160:] *= np.linspace(1, 0, 160)
        add_at(samples, start, part)
        start += len(part) + int(between(rng, 0.02, 1) * longest_pause_seconds * RATE_HZ)
    return samples


def spectra(samples: Samples) -> np.ndarray:
    halves = samples.reshape(FRAMES, HOP)
    return np.asarray(fft.rfft(np.concatenate([halves, np.roll(halves, -1, axis=0)], axis=1) * WINDOW))


def waveform(bins: np.ndarray) -> Samples:
    """The inverse of `spectra`."""
    frames = fft.irfft(bins) * WINDOW
    return np.asarray((frames[:, :HOP] + np.roll(frames[:, HOP:], 1, axis=0)).ravel(), dtype=np.float32)


def _formants(samples: Samples) -> Samples:
    cepstra = fft.irfft(np.log(np.abs(spectra(samples)) + 1e-3))
    cepstra[:, FORMANT_COEFFICIENTS : 1 - FORMANT_COEFFICIENTS] = 0
    return np.asarray(np.exp(fft.rfft(cepstra).real), dtype=np.float32)


def _vocode(formants: Samples, excitation: Samples) -> Samples:
    return unit(waveform(spectra(excitation) * formants))


def _pulses(pitch_hz: np.ndarray) -> Samples:
    """All harmonics below 7.6 kHz at one level, by the Dirichlet kernel."""
    half_phase = np.pi * (np.cumsum(pitch_hz / RATE_HZ) % 1) + 1e-6
    harmonics = np.floor(7600 / pitch_hz)
    return unit((np.sin((2 * harmonics + 1) * half_phase) / np.sin(half_phase) - 1) / np.sqrt(harmonics))


def _vowels(formants: Samples) -> np.ndarray:
    """The frames that are loudest from 500 Hz to 1.5 kHz."""
    return np.argsort(formants[:, 16:48].sum(axis=1))[-FRAMES // 8 :]


def _song(rng: Generator, spoken: Samples) -> Samples:
    formants, slowness = _formants(spoken), between(rng, 1.5, 5)
    held = formants[(rng.integers(FRAMES) + np.arange(FRAMES) / slowness).astype(int) % FRAMES]
    notes = np.repeat(np.cumsum(rng.integers(-3, 4, 40)).clip(-7, 9), rng.integers(4100, 14_000, 40))[:LENGTH]
    glide = np.convolve(notes[::64], np.hanning(24) / np.hanning(24).sum(), "same")
    vibrato = rng.uniform(0, 0.6) * np.sin(2 * np.pi * rng.uniform(4.5, 6.5) * np.arange(LENGTH) / RATE_HZ)
    semitones = np.interp(np.arange(LENGTH) / 64, np.arange(len(glide)), glide) + vibrato + 0.12 * wander(rng, LENGTH, 0.04)
    return _vocode(held, _pulses(between(rng, 120, 420) * 2 ** (semitones / 12)) + between(rng, 0.02, 0.2) * white(rng, LENGTH))


def _with_laughter(rng: Generator, spoken: Samples) -> Samples:
    """Bouts of short breathy calls, four to seven a second, that fall in pitch and level, and often end in a gasp."""
    formants, seconds = _formants(spoken), np.arange(LENGTH) / RATE_HZ
    vowels, usual_hz = _vowels(formants), between(rng, 150, 480)
    shapes, pitch_hz = np.zeros_like(formants), np.full(LENGTH, usual_hz)
    voiced, breath, laughing = np.zeros((3, LENGTH), np.float32)
    start = rng.uniform(0, 2)
    while start < 9.5:
        period, calls = rng.uniform(0.13, 0.26), int(rng.integers(2, 11))
        bout = slice(int(start * RATE_HZ), int((start + period * calls + 0.45) * RATE_HZ))
        count = (seconds[bout] - start) / period
        call, within = count.clip(0, calls).astype(int), count % 1 / rng.uniform(0.4, 0.85)
        strength = np.exp(rng.normal(0, 0.3, calls + 1) - rng.uniform(0, 0.2) * np.arange(calls + 1))[call] * (count < calls)
        voiced[bout] = strength * np.sin(np.pi * within.clip(0, 1) ** 0.7) ** 2 * (rng.random() < 0.88)
        gasp = np.sin(np.pi * ((count - calls) * period / 0.45).clip(0, 1)) ** 2 * rng.uniform(0, 0.25)
        breath[bout] = between(rng, 0.08, 0.6) * strength * (0.25 + np.sin(np.pi * (count + 0.2)) ** 2) + gasp
        octaves = rng.normal(0, 0.12, calls + 1)[call] - rng.uniform(-0.02, 0.08) * count + rng.normal(0.15, 0.2)
        pitch_hz[bout] = usual_hz * 2 ** (octaves + rng.uniform(0, 0.35) * np.sin(np.pi * within.clip(0, 1) ** 0.5))
        vowel = formants[rng.choice(vowels)]
        shapes[max(bout.start // HOP - 1, 0) : bout.stop // HOP + 1] = vowel / np.linalg.norm(vowel)
        laughing[bout] = 1
        start += period * calls + 0.45 + between(rng, 0.03, 2.5)
    pulses = _pulses(pitch_hz * (1 + between(rng, 0.004, 0.04) * wander(rng, LENGTH, 0.006)))
    calling = filtered(pulses * voiced, colour(rng, LENGTH, 2, -rng.uniform(0, 4)))
    laughter = _vocode(shapes, calling + white(rng, LENGTH) * unit(breath) * breath.std() / (voiced.std() + breath.std()))
    talking = np.interp(np.arange(LENGTH) / HOP, np.arange(FRAMES), 1 - laughing[::HOP]) * (rng.random() < 0.6)
    return unit(spoken * talking + laughter * between(rng, 0.5, 1.5))
