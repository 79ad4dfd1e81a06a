"""Plays scenes through the product's own engine, in a process of its own (Program.cs)."""

import json
import struct
import subprocess
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import appraiser, refiner, spotter
from .network import FEATURES, GAINS, POSITIONS
from .scenes import HOPS, Scene
from .signals import Samples
from .truth import FRAMES

PRODUCTS = 15


class Learner(IntEnum):
    """Learner.cs's values."""

    LIVE = 0
    REFINER = 1
    BACKWARD = 2
    APPRAISER = 3
    SPOTTER = 4


@dataclass(frozen=True)
class Recording:
    """As Recording.cs writes it, and zero after the last frame. Features lie by frame and position; the others in rows of those."""

    frames: int
    features: NDArray[np.int8]
    products: Samples
    gains: Samples


class Engine:
    """A request is the length of a JSON header, that header, perhaps a model, and the samples. A length of 0 ends the process."""

    def __init__(self, assembly: Path, learner: Learner) -> None:
        self._learner, self.is_backward = learner, learner == Learner.BACKWARD
        self._process = subprocess.Popen(["dotnet", str(assembly)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, pipesize=1 << 20)
        self._unsent_model = b""

    def use(self, model: bytes) -> None:
        self._unsent_model = model

    def play(self, scene: Scene) -> Recording:
        self._request(scene.settings, scene.microphones, scene.target)
        frames = int(self._receive(np.int32, 1)[0])
        features = self._receive(np.int8, HOPS, POSITIONS, FEATURES)
        products, gains = (self._receive(np.float32, rows, HOPS, POSITIONS) for rows in (PRODUCTS, GAINS))
        return Recording(frames, features, products, gains)

    def play_for_refiner(self, scene: Scene) -> Samples:
        """As RefinerRecording.cs writes it, but by row, frame and bin."""
        self._request(scene.settings, scene.microphones, scene.target)
        return self._receive(np.float32, HOPS, refiner.REFINED + 2, refiner.BINS).transpose(1, 0, 2)

    def play_for_appraiser(self, channels: Samples, judges: bool = False) -> tuple[NDArray[np.int8], Samples]:
        """As JudgedTrack.cs writes them: the cues, and if asked for the figures."""
        self._request({"Judges": judges}, channels)
        count = len(channels)
        cues = self._receive(np.int8, FRAMES, count * appraiser.OWN_CUES + count * (count - 1) // 2 * (appraiser.PAIR_CUES + 1))
        return cues, self._receive(np.float32, FRAMES, count, appraiser.FIGURES) if judges else np.empty(0, np.float32)

    def play_for_spotter(self, channels: Samples, judges: bool = False) -> tuple[NDArray[np.int8], Samples]:
        """The same."""
        self._request({"Judges": judges}, channels)
        cues = self._receive(np.int8, FRAMES, len(channels), spotter.CUES + 1)
        return cues, self._receive(np.float32, FRAMES, len(channels), spotter.FIGURES) if judges else np.empty(0, np.float32)

    def close(self) -> None:
        self._process.communicate(struct.pack("<i", 0))

    def _request(self, settings: dict[str, object], microphones: Samples, target: Samples | None = None) -> None:
        count, samples = microphones.shape
        sizes = {"ModelBytes": len(self._unsent_model), "Microphones": count, "Samples": samples}
        header = json.dumps({**settings, **sizes, "Learner": self._learner}).encode()
        sound = microphones.tobytes(), b"" if target is None else target.tobytes()
        self._send(struct.pack("<i", len(header)), header, self._unsent_model, *sound)
        self._unsent_model = b""

    def _send(self, *parts: bytes) -> None:
        assert self._process.stdin
        self._process.stdin.writelines(parts)
        self._process.stdin.flush()

    def _receive(self, kind: type[np.generic], *shape: int) -> np.ndarray:
        assert self._process.stdout
        values = np.empty(shape, kind)
        if self._process.stdout.readinto(values.data.cast("B")) != values.nbytes:  # type: ignore[attr-defined]
            raise RuntimeError("the engine has ended")
        return values
