"""Tracks for the spotter: people with a microphone each, on a call, or round an array, through any effects and troubles."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from scipy import fft
from scipy.ndimage import maximum_filter1d

from . import effects, noises, troubles
from .corpus import Corpus
from .rooms import Array, omnis, random_array, random_ways
from .signals import LENGTH, RATE_HZ, Samples, between, colour, filtered, frequencies_hz, gain, one_of, unit, wander, weighted, white
from .takes import Take
from .tracks import Track
from .truth import HOP, bins_of
from .voices import voice

# A room costs as much to make as all of its tracks.
MICROPHONES, CHANNEL_COUNTS, SIGNALS = 6, (2, 2, 2, 3, 3, 4, 6), 3

# A talker is a microphone's own if it hears them within the first figure of the best one, and not at all beyond the second.
OWN_DB, OTHERS_DB = 3, 7

# A microphone is a close one within the first distance, and not at all beyond the second.
CLOSE_METRES, FAR_METRES = 0.4, 0.6

# A phrase lasts while the voice is within this share of its loud syllables' power, and for so many frames more.
PHRASE_POWER, PHRASE_FRAMES = 3e-3, 13


@dataclass(frozen=True)
class _Channel:
    samples: Samples
    # By talker: how well they are heard, how far the microphone is a close one for them, and their share of each frame's power.
    hearing_db: np.ndarray
    nearness: np.ndarray
    shares: Samples
    # The level that its effects are set for.
    voice_level: float
    # By frame: the share of the power that is not in the air, and whether nothing is.
    stray: Samples
    is_foreign: np.ndarray
    late_frames: int = 0


def tables(rng: Generator, corpus: Corpus) -> list[Track]:
    """One track for each of CHANNEL_COUNTS, all from one room."""
    kind = weighted(rng, {"table": 0.57, "film": 0.1, "call": 0.08, "compact": 0.13, "spaced": 0.12})
    people = weighted(rng, {1: 0.6, 2: 4, 3: 3, 4: 2} if kind in ("table", "call") else {1: 1, 2: 1})
    room, speaking = _Meeting(rng, corpus, kind, people).microphones()
    signals = [troubles.signal(rng, corpus) for _ in range(SIGNALS)]
    desk = _Desk(rng, speaking, signals, late_share=0.3 if kind in ("table", "call") else 0.6)
    order = [np.argsort(np.arange(MICROPHONES) // people + rng.random(MICROPHONES) * 1.4) for _ in CHANNEL_COUNTS]
    return [desk.track([room[m] for m in chosen[:count]]) for count, chosen in zip(CHANNEL_COUNTS, order, strict=True)]


def _bins(samples: Samples) -> np.ndarray:
    """From 125 Hz to 4 kHz, with real and imaginary parts side by side."""
    return bins_of(samples)[:, 4:128].copy().view(np.float32)


def _dot(one: np.ndarray, other: np.ndarray) -> Samples:
    return np.asarray(np.einsum("fb,fb->f", one, other) + np.float32(1e-18))


def _powers(samples: Samples) -> Samples:
    bins = _bins(samples)
    return _dot(bins, bins)


def _layout(rng: Generator, kind: str, people: int) -> tuple[Array, np.ndarray]:
    """The microphones, and the mouths. The first microphones are the talkers' own."""
    if kind in ("compact", "spaced"):
        spaced = omnis(rng.uniform(-1, 1, (MICROPHONES, 3)) * between(rng, 0.12, 0.9) * [1, 1, 0.15])
        mouths = random_ways(rng, people) * rng.uniform(0.8, 3, (people, 1))
        return random_array(rng, MICROPHONES) if kind == "compact" else spaced, mouths
    angles = rng.permutation(MICROPHONES) * 2 * np.pi / MICROPHONES + rng.normal(0, 0.1, MICROPHONES)
    seats = between(rng, 0.5, 1.8) * np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1)
    usual_metres = between(rng, 0.1, 0.35)
    positions = seats + random_ways(rng, MICROPHONES) * (usual_metres * np.exp(rng.normal(0, 0.25, (MICROPHONES, 1))))
    if kind == "film":
        positions[people:] = seats[rng.integers(people)] + random_ways(rng, MICROPHONES - people) * between(rng, 0.15, 1.5)
    return omnis(positions), seats[:people]


class _Meeting(Take):
    def __init__(self, rng: Generator, corpus: Corpus, kind: str, people: int) -> None:
        array, self._mouths = _layout(rng, kind, people)
        super().__init__(rng, corpus, array, is_measured=False)
        self._kind = kind

    def microphones(self) -> tuple[list[_Channel], np.ndarray]:
        """The healthy channels, and the frames in which each talker is in mid-phrase."""
        rng, people = self._rng, len(self._mouths)
        turns, isolation = self._turns(people)[rng.permutation(people)], weighted(rng, {1.0: 2, between(rng, 0.15, 1): 3})
        hertz = frequencies_hz(LENGTH)
        tones = np.stack([colour(rng, LENGTH, 1.5) * hertz**2 / (hertz**2 + between(rng, 5, 130) ** 2) for _ in range(MICROPHONES)])
        heard, hearing_db, speaking = [], [], []
        for person in range(people):
            dry = (
                voice(rng, self._corpus) * np.maximum(turns[person], self._remarks(turns[person - 1])) * np.float32(gain(rng.normal(0, 4)))
            )
            response = self._response(person, isolation)
            heard.append(fft.irfft(fft.rfft(response, LENGTH) * fft.rfft(dry) * tones))
            hearing_db.append(10 * np.log10(np.square(response).sum(1) + 1e-12))
            powers = _powers(dry)
            is_spoken = powers > PHRASE_POWER * np.quantile(powers, 0.98) + 1e-9
            speaking.append(maximum_filter1d(is_spoken, PHRASE_FRAMES, origin=PHRASE_FRAMES // 2))
        sums = np.sum(heard, 0)
        voice_level = float(np.median([effects.syllable_level(sums[m]) for m in range(people)]))
        snr_db = rng.uniform(*weighted(rng, {(8, 25): 1, (22, 45): 3, (40, 65): 1, (60, 140): 4 if self._kind == "call" else 0.1}))
        sums += self._noises(tones) * np.float32(voice_level * gain(-snr_db))
        sums *= np.abs(sums) > voice_level * 1e-5
        nothing, room = np.zeros(len(speaking[0]), np.float32), []
        for m, samples in enumerate(sums):
            shares = (np.stack([_powers(talker[m]) for talker in heard]) / _powers(samples)).clip(0, 1)
            level = max(effects.syllable_level(samples), voice_level * 0.5)
            metres = np.linalg.norm(self._mouths - self._array.positions_metres[m], axis=1)
            nearness = ((FAR_METRES - metres) / (FAR_METRES - CLOSE_METRES)).clip(0, 1) * (self._kind != "spaced")
            room.append(_Channel(samples, np.array(hearing_db)[:, m], nearness, shares, level, nothing, nothing > 0))
        return room, np.stack(speaking)

    def _remarks(self, others_turns: Samples) -> Samples:
        """A word, a laugh or a sentence while another speaks, or from the moment that they begin."""
        rng, heard = self._rng, np.zeros(LENGTH // 320, np.float32)
        beginnings = np.flatnonzero(np.diff(others_turns[::320], prepend=0) > 0)
        for _ in range(rng.poisson(1.1)):
            start = int(rng.choice(beginnings) if len(beginnings) and rng.random() < 0.3 else rng.uniform(0.1, 0.9) * len(heard))
            heard[start : start + int(between(rng, 15, 120))] = min(between(rng, 0.3, 2), 1)
        return np.interp(np.arange(LENGTH) / 320, np.arange(len(heard)), heard).astype(np.float32)

    def _response(self, person: int, isolation: float) -> Samples:
        """A headset or a cardioid hears less of the others, and a mouth that is turned away sends less directly."""
        rng = self._rng
        response, directs = self._room.response(self._mouths[person])
        for m in range(MICROPHONES):
            if self._kind in ("table", "film") and m != person:
                response[m, : directs[m] + 12] *= between(rng, 0.3, 1.1)
                response[m] *= isolation
            elif self._kind == "call" and m != person:
                echo = between(rng, 0.003, 0.1) * (isolation < 0.4)
                response[m] = np.roll(response[m], int(between(rng, 0.005, 0.12) * RATE_HZ)) * echo
        return response

    def _noises(self, tones: Samples) -> Samples:
        rng = self._rng
        kinds = [weighted(rng, {"hiss": 3, "ambience": 1, "traffic": 1, "babble": 1}), weighted(rng, noises.ODDS)]
        steady, other = (unit(fft.irfft(self._noise(kind) * tones)) for kind in kinds)
        sensors = white(rng, MICROPHONES, LENGTH) * between(rng, 0.01, 0.3)
        return np.asarray(steady + other * between(rng, 0.05, 2) + sensors, dtype=np.float32)


@dataclass(frozen=True)
class _Desk:
    """What each input of the recorder is given."""

    rng: Generator
    speaking: np.ndarray
    signals: list[Samples]
    # Of the tracks, those that have channels on a radio or a network.
    late_share: float

    def track(self, microphones: list[_Channel]) -> Track:
        rng = self.rng
        channels = self._processed([self._troubled(channel) for channel in self._patched(microphones)])
        spread_db, is_radio = weighted(rng, {1.0: 2, 4.0: 4, 9.0: 2, 16.0: 1}), rng.random() < self.late_share
        channels = [self._passed(channel, spread_db, is_radio) for channel in channels]
        samples, truth = np.stack([channel.samples for channel in channels]), self._truth(channels)
        if rng.random() < 0.1:
            # A cut to a clip at another level.
            samples[:, int(rng.uniform(0.2, 0.8) * LENGTH) :] *= np.float32(gain(rng.normal(0, 18)))
        if rng.random() < 0.3:
            # Playback starts anywhere, and mostly in the middle of a word.
            frames = int(rng.integers(len(truth)))
            samples, truth = np.roll(samples, -frames * HOP, 1), np.roll(np.vstack([truth, truth[-1:]]), -frames, 0)[:-1]
        return Track(samples * np.float32(0.5 / (np.abs(samples).max() + 1e-9)), truth)

    def _sound(self) -> Samples:
        return unit(np.roll(one_of(self.rng, self.signals), self.rng.integers(LENGTH)))

    def _patched(self, microphones: list[_Channel]) -> list[_Channel]:
        """Perhaps with a copy, a signal or the others' mix in place of the last."""
        *others, last = microphones
        match weighted(self.rng, {"microphone": 10, "copy": 0.8, "signal": 1.2, "mix": 0.3}):
            case "copy":
                last = one_of(self.rng, others)
            case "signal":
                samples = self._sound() * np.float32(last.voice_level * between(self.rng, 0.003, 1.5))
                last = replace(last, samples=samples, shares=0 * last.shares, stray=last.stray + 1, is_foreign=~last.is_foreign)
            case "mix":
                powers = [_powers(other.samples) for other in others]
                shares = np.sum([other.shares * power for other, power in zip(others, powers, strict=True)], 0) / np.sum(powers, 0)
                hearing_db, nearness = np.max([(other.hearing_db, other.nearness) for other in others], 0)
                samples = np.sum([other.samples for other in others], 0)
                last = replace(others[0], samples=samples, hearing_db=hearing_db, nearness=nearness, shares=shares)
        return [*others, last]

    def _troubled(self, channel: _Channel) -> _Channel:
        rng, kind = self.rng, weighted(self.rng, {"none": 6.3, "hiss": 1.5, "trouble": 1.5, "rustle": 0.7})
        if kind == "none" or channel.is_foreign.any() or not channel.samples.any():
            return channel
        hiss = filtered(white(rng, LENGTH), troubles.band(rng)) if rng.random() < 0.5 else white(rng, LENGTH)
        if kind == "hiss":
            samples, is_foreign = channel.samples + hiss * np.float32(channel.voice_level * between(rng, 0.003, 0.5)), troubles.NEVER
        elif kind == "rustle":
            bursts = (troubles.rough(rng) if rng.random() < 0.6 else hiss) * (
                wander(rng, LENGTH, between(rng, 0.1, 0.8)) * 20 - rng.uniform(5, 25)
            ).clip(0, 1)
            samples, is_foreign = channel.samples + bursts * np.float32(channel.voice_level * between(rng, 0.05, 2)), troubles.NEVER
        else:
            samples, is_foreign = troubles.troubled(rng, channel.samples, self._sound())
        healthy, now = _bins(channel.samples), _bins(samples)
        kept = ((dot := _dot(healthy, now)) / _dot(healthy, healthy) * dot / _dot(now, now)).clip(0, 1) * ~is_foreign[HOP::HOP]
        return replace(channel, samples=samples, shares=channel.shares * kept, stray=1 - kept, is_foreign=is_foreign[HOP::HOP])

    def _processed(self, channels: list[_Channel]) -> list[_Channel]:
        """Not at all, all alike, or each its own way."""
        rng, style = self.rng, weighted(self.rng, {"none": 3.5, "alike": 3, "various": 3.5})

        def chain(mean: float) -> list[str]:
            return [weighted(rng, effects.ODDS) for _ in range(min(rng.poisson(mean), 3))]

        preset, outputs = [weighted(rng, effects.ODDS), *chain(0.6)], []
        for channel in channels:
            samples = channel.samples
            for kind in preset if style == "alike" else chain(0.9 * (style == "various")):
                samples = effects.effect(rng, kind, samples, channel.voice_level)
            outputs.append(samples)
        outputs = effects.automixed(rng, outputs) if rng.random() < 0.06 else outputs
        return [replace(channel, samples=samples) for channel, samples in zip(channels, outputs, strict=True)]

    def _passed(self, channel: _Channel, spread_db: float, is_radio: bool) -> _Channel:
        rng = self.rng
        samples = channel.samples * np.float32(gain(rng.normal(0, spread_db)) * rng.choice([-1, 1]))
        if rng.random() < 0.1:
            samples = np.asarray(fft.irfft(fft.rfft(samples) * troubles.band(rng)), dtype=np.float32)
        seconds = weighted(rng, {between(rng, 0.002, 0.03): 3, rng.uniform(0.015, 0.09): 2})
        lag = int(seconds * RATE_HZ) if is_radio and rng.random() < 0.5 else 0
        return replace(channel, samples=np.roll(samples, lag), late_frames=round(lag / HOP))

    def _truth(self, channels: list[_Channel]) -> Samples:
        """By frame, channel and figure. A channel that has lost its sound hears nobody."""
        hearing_db = np.stack([c.hearing_db[:, None] - 200 * c.is_foreign for c in channels])
        owning = ((hearing_db - hearing_db.max(0).clip(-60) + OTHERS_DB) / (OTHERS_DB - OWN_DB)).clip(0, 1)
        rows = []
        for channel, owned in zip(channels, owning, strict=True):
            speaks, own = owned * self.speaking, (owned * channel.shares).sum(0)
            near = (speaks * channel.nearness[:, None]).max(0)
            figures = np.stack([speaks.max(0), own, channel.stray, channel.is_foreign, channel.shares.sum(0), near], 1)
            figures = np.roll(figures, channel.late_frames, 0)
            is_silent = sliding_window_view(np.abs(channel.samples).reshape(-1, HOP).max(1), 2).max(1) == 0
            rows.append(figures * ~is_silent[:, None])
        return np.stack(rows, 1).clip(0, 1).astype(np.float32)
