"""How the appraiser learns."""

from functools import cached_property

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from .appraiser import Appraiser
from .corpus import Corpus
from .loop import Loop
from .network import State
from .stretches import Example, next_stretches, surprises
from .tracks import CHANNEL_COUNTS, Track, tracks
from .truth import FED, FOREIGN, HARM, SPEECH, SPOILED, WORTH

WEIGHTS = {
    "spoiled": (SPOILED, 1),
    "foreign": (FOREIGN, 1),
    "worth": (WORTH, 2),
    "harm": (HARM, 3),
    "speech": (SPEECH, 0.5),
    "fed": (FED, 1),
}
TRUST_WEIGHT, RANKING_WEIGHT = 0.15, 1.5


class Appraising(Loop[Appraiser, list[Track], list[Example]]):
    steps_per_scene = 2

    @cached_property
    def _state(self) -> State:
        return {}

    def _new_network(self) -> Appraiser:
        return Appraiser()

    def _draw(self, rng: np.random.Generator, corpus: Corpus) -> list[Track]:
        return tracks(rng, corpus)

    def _play(self, played: list[Track]) -> list[Example]:
        return [
            Example(torch.from_numpy(self._engine.play_for_appraiser(track.channels)[0]), torch.tensor(track.truth)) for track in played
        ]

    def _next_terms(self) -> dict[str, Tensor]:
        batch, counts = next_stretches(self._rng, self._examples, self._step % len(CHANNEL_COUNTS), self._state)
        logits, trusts = self._network(batch.cues, batch.truth.shape[2], self._state)
        return {name: (term * counts).mean() for name, term in _terms(logits, trusts, batch.truth).items()}

    def _score(self, played: list[Track], checks_agreement: bool) -> dict[str, float]:
        rows = []
        for track in played:
            cues, theirs = (torch.from_numpy(array)[:, None] for array in self._engine.play_for_appraiser(track.channels, judges=True))
            with torch.no_grad():
                ours, trusts = self._average(cues, len(track.channels), {})
            if checks_agreement and not (difference := (ours.sigmoid() - theirs).abs().mean().item()) < 0.01:
                raise RuntimeError(f"the engine's appraisals differ from the trainer's by {difference:.3f} on average")
            rows.append(_terms(theirs.logit(1e-6), trusts, torch.tensor(track.truth)[:, None]))
        means = {name: sum(row[name].mean().item() for row in rows) / len(rows) for name in rows[0]}
        return {"loss": sum(means.values()), **means}


def _terms(logits: Tensor, trusts: Tensor, truth: Tensor) -> dict[str, Tensor]:
    """By frame and track."""
    errors = surprises(logits, truth)
    terms = {name: weight * errors[..., figure] for name, (figure, weight) in WEIGHTS.items()}
    terms["trust"] = TRUST_WEIGHT * binary_cross_entropy_with_logits(
        trusts, (1 - truth[..., SPOILED]) * (1 - truth[..., FED]), reduction="none"
    ).mean(2)

    # What is said next is as unknown at every microphone, so the errors' differences show better which is worth most.
    error, weight = logits[..., WORTH].sigmoid() - truth[..., WORTH], truth[..., WORTH].square() + 1e-6
    spread = error - (weight * error).sum(2, keepdim=True) / weight.sum(2, keepdim=True)
    return terms | {"ranking": RANKING_WEIGHT * (weight * (spread.square() + 1e-4).sqrt()).mean(2)}
