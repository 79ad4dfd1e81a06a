"""Batches for the networks that judge channels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from .network import State
from .truth import FRAMES

BATCH_CHANNELS, STRETCH_FRAMES = 60, 416

# They are also woken in mid-take, and must not be upset by what they have heard for hours. That takes some frames to get over.
WOKEN_SHARE, CARRIED_SHARE, CARRIED_FRAMES = 0.3, 0.15, 90


@dataclass(frozen=True)
class Example:
    cues: Tensor
    truth: Tensor


def next_stretches(rng: np.random.Generator, rooms: Sequence[list[Example]], kind: int, state: State) -> tuple[Example, Tensor]:
    """From that track of some rooms; and which frames of each count. The state is cleared where it does not carry over."""
    channels = rooms[0][kind].truth.shape[1]
    count = BATCH_CHANNELS // channels
    examples = [rooms[index][kind] for index in rng.integers(len(rooms), size=count)]
    starts = rng.integers(FRAMES - STRETCH_FRAMES, size=count) * (rng.random(count) < WOKEN_SHARE)
    parts = [(example, slice(start, start + STRETCH_FRAMES)) for example, start in zip(examples, starts, strict=True)]
    cues, truth = torch.stack([e.cues[part] for e, part in parts], 1), torch.stack([e.truth[part] for e, part in parts], 1)
    is_carried = torch.from_numpy(rng.random(count) < CARRIED_SHARE)
    for rows in state.values():
        rows *= is_carried.repeat_interleave(channels)[:, None]
    return Example(cues, truth), ~is_carried | (torch.arange(STRETCH_FRAMES) >= CARRIED_FRAMES)[:, None]


def surprises(logits: Tensor, truth: Tensor) -> Tensor:
    """By frame, track and figure: the cross-entropies less their least, so that 0 is the truth."""
    least = torch.special.entr(truth) + torch.special.entr(1 - truth)
    return torch.as_tensor(binary_cross_entropy_with_logits(logits, truth, reduction="none") - least).mean(2)
