"""The network of plugin/Dsp/Channels/Appraiser.cs. Tensors lie by frame, track, channel and cue."""

import torch
from torch import Tensor

from .network import STEPS_PER_UNIT, RecurrentStack, Stacks, State

# As ChannelCues.cs and AppraiserModel.cs have them.
OWN_CUES, PAIR_CUES, COHERENCES, MESSAGE, COMPARED, FIGURES = 96, 32, 16, 32, 64, 6
COHERENCE_WEIGHT, LIKENESS_WEIGHT, DOUBT, COMPARED_SCALE = 8, 4, 2, 2


class Appraiser(Stacks):
    def __init__(self) -> None:
        super().__init__()
        self.alone = RecurrentStack("alone", OWN_CUES, 32, 1, MESSAGE, dropped_share=0)
        self.among = RecurrentStack("among", OWN_CUES + 2 * MESSAGE + COMPARED + PAIR_CUES, 64, 1, 32, dropped_share=0)

    def forward(self, recorded: Tensor, channels: int, state: State) -> tuple[Tensor, Tensor]:
        """From the cues as JudgedTrack.cs writes them: the logits of the figures, and of each channel's trust."""
        own, pairs = _unpacked(recorded, channels)
        told = self.alone(own.flatten(1, 2), state).unflatten(1, (-1, channels))
        trusts, messages = told[..., 0], told.tanh()
        kinship = COHERENCE_WEIGHT * pairs[..., :COHERENCES].mean(4) + LIKENESS_WEIGHT * pairs[..., -1] - DOUBT
        says = (trusts[:, :, None] + kinship).clamp(max=60).exp() * (1 - torch.eye(channels))
        shares = says / (1 + says.sum(3, keepdim=True))
        compared = COMPARED_SCALE * ((shares - torch.diag_embed(shares.sum(3))) @ own[..., :COMPARED])
        shared = (shares[..., None] * pairs).sum(3)
        parts = [own, messages, shared[..., -1:], shares @ messages[..., 1:], compared, shared[..., :-1]]
        figures = self.among(torch.cat(parts, 3).flatten(1, 2), state)[..., :FIGURES]
        return figures.unflatten(1, (-1, channels)), trusts


def _unpacked(recorded: Tensor, channels: int) -> tuple[Tensor, Tensor]:
    """Each channel's cues, and each one's with each other."""
    own = torch.unflatten(recorded[..., : channels * OWN_CUES], 2, (channels, OWN_CUES))
    triangle = torch.unflatten(recorded[..., channels * OWN_CUES :], 2, (-1, PAIR_CUES + 1))
    places = [max(a, b) * (max(a, b) - 1) // 2 + min(a, b) if a != b else 0 for a in range(channels) for b in range(channels)]
    pairs = torch.unflatten(triangle.index_select(2, torch.tensor(places)), 2, (channels, channels))
    return own.float().div_(STEPS_PER_UNIT), pairs.float().div_(STEPS_PER_UNIT)
