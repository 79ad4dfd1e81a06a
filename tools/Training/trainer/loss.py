"""What a listener would mind, from the gains and from the inner products that Recording.cs describes."""

import math

import numpy as np
import torch
from scipy.ndimage import maximum_filter1d
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from .bands import BARKS, CENTRES_HZ, WIDTHS, bands
from .disturbance import disturbance
from .network import POSITIONS
from .signals import Samples

# The products of the beam, the rest, the late part in the beam and outside it, and the speech.
BB, RB, RR, LB, LR, LL, OB, OR, OL, OO, SB, SR, SL, SO, SS = range(15)

# A scene's loss is Σ weight·log(term + least), so easy scenes count as much as hard ones, and no one scene swamps a batch.
TERMS = {
    "squared": (8.0, 0.002), "evened": (1.0, 0.001), "compressed": (0.5, 0.002), "loudness": (1.0, 0.001), "residue": (1.0, 0.02),
    "envelope": (3.0, 0.01), "disturbance": (8.0, 0.6), "lost": (0.3, 0.002),
}  # fmt: skip
MASK_WEIGHT, LISTENER_WEIGHT = 6.0, 3.0

# The default Reduction.
FLOOR_GAIN = 0.063

# Least squares shrinks whatever is uncertain, which makes a new or quiet talker quieter. So the beam aims this much higher,
# and the backward network, whose parts all hold the speech, half as much.
HEADROOM = 0.08

# Zwicker's exponent from power to loudness, and powers against the speech's mean.
LOUDNESS_EXPONENT, INAUDIBLE_POWER, FAINT_POWER = 0.23, 2e-5, 1.5e-4
ENVELOPE_FRAMES = 40

# A syllable is due this much of the gain that would leave its own power. One that is 25 dB under the speech's mean counts half.
SYLLABLE_FRAMES, DUE_SHARE, WEAK_POWER = 20, 0.72, 0.003

HALF_BARKS = bands(2 * BARKS - 2, 41) / 3
THIRD_OCTAVES = bands(3 * np.log2(CENTRES_HZ / 150) + 0.5, 15)
OCTAVES = bands(np.log2(CENTRES_HZ / 125) - 0.01, 6)
GUARDED = torch.tensor(WIDTHS * ((CENTRES_HZ > 250) & (CENTRES_HZ < 2500)))
SHARES = torch.tensor(WIDTHS / WIDTHS.sum())


def level(products: Samples) -> Samples:
    """Scales a scene so that its speech has a mean power of 1, and returns weights that half even its spectrum out.

    A quiet talker's phrases are raised toward a loud one's, or losing them would cost next to nothing.
    """
    energy = products[SS] @ SHARES.numpy()
    peaks = maximum_filter1d(energy, 61)
    usual = peaks[peaks >= 0.01 * peaks.mean()].mean() + 1e-20
    boosts = np.where(peaks > 0.01 * usual, (usual / (peaks + 1e-20)).clip(1, 8), 1)
    products *= (boosts / (energy[peaks >= 0.01 * usual].mean() + 1e-20)).astype(np.float32)[:, None]
    return np.asarray(SHARES.numpy() / np.sqrt(products[SS].mean(0) + 0.003))


def output_terms(gains: Tensor, products: Tensor, evening: Tensor, is_backward: bool) -> dict[str, Tensor]:
    """A value for each scene. The gains and the products are those of the same frames."""
    beam, rest, late = (gains * (1 - FLOOR_GAIN)).unbind()
    beam, outside, p = beam + FLOOR_GAIN, late * gains[1], products.unbind()
    power = beam * (beam * p[BB] + 2 * (rest * p[RB] + late * p[LB])) + rest * (rest * p[RR] + 2 * late * p[LR]) + late * late * p[LL]
    power = power + outside * (outside * p[OO] + 2 * (beam * p[OB] + rest * p[OR] + late * p[OL]))
    power, cross, wanted = power.clamp(min=0), beam * p[SB] + rest * p[SR] + late * p[SL] + outside * p[SO], p[SS]
    shortfall = (wanted - cross) / 2 if is_backward else (1 - beam) * p[SB]
    squared = (power - 2 * cross + wanted + 2 * HEADROOM * shortfall).mean(0)
    return {
        "squared": (squared @ SHARES).clamp(min=0),
        "evened": (squared * evening).sum(1).clamp(min=0),
        "compressed": _compressed(power + INAUDIBLE_POWER, cross, wanted + INAUDIBLE_POWER),
        **_loudness(power @ HALF_BARKS, wanted @ HALF_BARKS),
        "envelope": _envelope(power @ THIRD_OCTAVES, wanted @ THIRD_OCTAVES),
        "disturbance": disturbance(power, wanted),
        "lost": _lost(cross, wanted, _unwanted(products)),
    }


def mask_term(logits: Tensor, products: Tensor) -> Tensor:
    p = products.unbind()
    other = (p[BB] + 2 * (p[RB] - p[SB] - p[SR]) + p[RR] + p[SS]).clamp(min=0)
    return _divergence(logits, p[SS] / (p[SS] + other + 1e-7)).mean((0, 2))


def listener_term(logits: Tensor, products: Tensor) -> Tensor:
    guarded = products @ GUARDED
    return _divergence(logits, guarded[SS] / (guarded[SS] + _unwanted(guarded) + 1e-5 * POSITIONS)).mean(0)


def total(terms: dict[str, Tensor], usual: Tensor) -> Tensor:
    """Has the slope of the scenes' mean loss. `usual` holds each term of each whole scene, of which these are stretches."""
    return torch.stack(
        [weight * (terms[name] / (usual[:, i] + least)).mean() for i, (name, (weight, least)) in enumerate(TERMS.items())]
    ).sum()


def of_scene(usual: Tensor) -> float:
    return sum(weight * math.log(term + least) for term, (weight, least) in zip(usual.tolist(), TERMS.values(), strict=True))


def _unwanted(products: Tensor) -> Tensor:
    """The power of the parts' sum less the speech."""
    p = products.unbind()
    among_parts, with_speech = p[RB] + p[LB] + p[LR] + p[OB] + p[OR] + p[OL], p[SB] + p[SR] + p[SL] + p[SO]
    return (p[BB] + p[RR] + p[LL] + p[OO] + p[SS] + 2 * (among_parts - with_speech)).clamp(min=0)


def _lost(cross: Tensor, wanted: Tensor, unwanted: Tensor) -> Tensor:
    """How far each octave of each syllable falls short. A mean over a scene would hardly feel a first word, or its treble."""
    kept, speech, other = (
        torch.unflatten(powers @ OCTAVES, 0, (-1, SYLLABLE_FRAMES)).mean(1) / OCTAVES.sum(0) for powers in (cross, wanted, unwanted)
    )
    share = speech / (speech + other + WEAK_POWER)
    shortfall = (DUE_SHARE * share.sqrt() - kept / (speech + INAUDIBLE_POWER)).clamp(0, 1)
    return (shortfall.square() * share.sqrt()).mean((0, 2))


def _divergence(logits: Tensor, shares: Tensor) -> Tensor:
    entropy = torch.special.entr(shares) + torch.special.entr(1 - shares)
    return torch.as_tensor(binary_cross_entropy_with_logits(logits, shares, reduction="none") - entropy)


def _compressed(power: Tensor, cross: Tensor, wanted: Tensor) -> Tensor:
    """The error of magnitudes and of complex values, both raised to 0.3. Lost speech counts twice."""
    ours, theirs = (power.log() * 0.15).exp(), (wanted.log() * 0.15).exp()
    error = ours - theirs
    out_of_phase = ours * theirs * (1 - (cross + INAUDIBLE_POWER) * (power * wanted).rsqrt())
    return (error * error * (1 + (error < 0)) + 0.4 * out_of_phase).mean((0, 2))


def _loudness(power: Tensor, wanted: Tensor) -> dict[str, Tensor]:
    """Wrong loudness, and its part where the speech has far less: that is heard as noise."""
    ours, theirs = (((bands + INAUDIBLE_POWER).log() * LOUDNESS_EXPONENT).exp() for bands in (power, wanted))
    error = ours - theirs
    intrusion = ((power.detach() + FAINT_POWER) / (wanted + FAINT_POWER) - 1.5).clamp(0, 10)
    return {"loudness": error.square().mean((0, 2)), "residue": (error * intrusion).mean((0, 2))}


def correlation(ours: Tensor, theirs: Tensor, faint_energy: float) -> Tensor:
    """Pearson's, along the second axis."""
    ours, theirs = ours - ours.mean(1, keepdim=True), theirs - theirs.mean(1, keepdim=True)
    return (ours * theirs).sum(1) * ((ours.square().sum(1) + faint_energy) * (theirs.square().sum(1) + faint_energy)).rsqrt()


def _envelope(power: Tensor, wanted: Tensor) -> Tensor:
    """One less the correlation of each third octave's envelope over a third of a second, where someone speaks."""
    ours, theirs = (torch.unflatten((bands + INAUDIBLE_POWER).sqrt(), 0, (-1, ENVELOPE_FRAMES)) for bands in (power, wanted))
    speaks = (theirs.square().mean((1, 3)) / 2).clamp(max=1)
    return ((1 - correlation(ours, theirs, 1e-4)).mean(2) * speaks).mean(0)
