"""The network of plugin/Dsp/Filters/Adaptive/Refiner.cs. Tensors lie by row, scene, frame and bin."""

import safetensors.torch
import torch
from torch import Tensor, nn

from .network import LOOK_AHEAD_HOPS

BINS, HIDDEN, HOPS_BACK, HOPS_AHEAD = 64, 48, 6, 3

# The rows of RecentFrames.cs and RefinerRecording.cs. A signal's imaginary part follows its real part.
BEAM, REST, LATE_BEAM, LATE_REST, SPEECH = range(0, 10, 2)
MASK, BEAM_GAIN, REST_GAIN, LATE_GAIN, FLOOR, FIRST_FEATURE = range(10, 16)
FEW_MICROPHONES, TARGET, REFINED = FIRST_FEATURE + 7, 25, 27

# A row, and its distance in hops and in bins.
ALONG = {BEAM: (-4, -2, -1, 1, 2, 3), REST: (-2, -1, 1, 2), LATE_BEAM: (-4, -2, -1, 1, 2, 3), SPEECH: (-6, -4, -2, -1)}
BESIDE = [(BEAM, 0), (BEAM, 2), (REST, 0), (LATE_BEAM, 0), (SPEECH, 0), (SPEECH, -2)]
TAPS = [(row, 0, 0) for row in (BEAM, REST, LATE_BEAM, LATE_REST, SPEECH)]
TAPS += [(row, hops, 0) for row, distances in ALONG.items() for hops in distances]
TAPS += [(row, hops, bins) for row, hops in BESIDE for bins in (-1, 1)]
SHARES = [(BEAM_GAIN, 0, 0), (REST_GAIN, 0, 0), (LATE_GAIN, 0, 0), (BEAM_GAIN, -3, 0), (MASK, 0, 0), (MASK, 2, 0), (MASK, 3, 0)]
INPUTS, WEIGHTS = 3 * len(TAPS) + len(SHARES) + 1 + TARGET - FIRST_FEATURE, (2 * len(TAPS) + 3) // 4 * 4

LEAST_ROOT_GAIN, HALF_DOUBT_SHARE, FAINT_TAP, FAINT_FLOOR, LOUD_FLOOR = 0.12, 0.01, 1e-3, 1e-5, 20
TILE_BINS, LEAST_MEAN_PRESENCE, LEAST_FEWNESS = 32, 0.2, 2 / 4.5 - 0.5
UNITS_PER_OCTAVE, WEIGHT_PER_UNIT, TINY = 0.35, 0.3, 1e-20

ADVANCES = torch.tensor([[1j ** (hops * (k + 1) % 4) for k in range(BINS)] for hops in range(4)], dtype=torch.complex64)


def signal(rows: Tensor, row: int) -> Tensor:
    return torch.complex(rows[row], rows[row + 1])


class Refiner(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(INPUTS, 2 * HIDDEN), nn.Linear(HIDDEN, 2 * HIDDEN)
        self.weights = nn.Linear(HIDDEN, WEIGHTS)
        with torch.no_grad():
            self.weights.weight *= 0.02
            self.weights.bias.zero_()

    def forward(self, rows: Tensor, hops_ahead: int = HOPS_AHEAD) -> Tensor:
        """The refined speech of all frames but the first HOPS_BACK and the last HOPS_AHEAD."""
        with torch.no_grad():
            inputs, real, imaginary, scale = _described(rows, hops_ahead)
        hidden = _gated(self.first, inputs)
        weights = _applied(self.weights, hidden + _gated(self.second, hidden)).float()
        of_real, of_imaginary = weights[: 2 * len(TAPS)].view(len(TAPS), 2, *scale.shape).unbind(1)
        added = torch.complex((of_real * real - of_imaginary * imaginary).sum(0), (of_real * imaginary + of_imaginary * real).sum(0))
        added, own = added * scale, rows[:MASK, :, HOPS_BACK:-HOPS_AHEAD]
        limit = own[:SPEECH].square().sum(0) + TINY
        return signal(own, SPEECH) + added * (1 + (added.real.square() + added.imag.square()) / limit).rsqrt()

    def export(self) -> bytes:
        tensors = {name: (tensor.T if tensor.dim() == 2 else tensor).contiguous() for name, tensor in self.state_dict().items()}
        return safetensors.torch.save(tensors, {"look_ahead_hops": str(LOOK_AHEAD_HOPS)})

    def adopt(self, model: bytes) -> None:
        self.load_state_dict({name: tensor.T if tensor.dim() == 2 else tensor for name, tensor in safetensors.torch.load(model).items()})


def _applied(layer: nn.Linear, x: Tensor) -> Tensor:
    return torch.addmm(layer.bias[:, None], layer.weight, x)


def _gated(layer: nn.Linear, x: Tensor) -> Tensor:
    gates, values = _applied(layer, x).chunk(2)
    return gates.relu() * values


def _described(rows: Tensor, hops_ahead: int) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """The inputs, the taps' real and imaginary parts, and what takes the answer back."""
    padded, frames = nn.functional.pad(rows, (1, 1)), rows.shape[2] - HOPS_BACK - HOPS_AHEAD

    def at(row: int, hops: int = 0, bins: int = 0) -> Tensor:
        values = padded[row, :, HOPS_BACK + hops : HOPS_BACK + hops + frames, 1 + bins : 1 + bins + BINS]
        return values if hops <= hops_ahead else torch.zeros_like(values)

    real, imaginary = (torch.stack([at(row + part, hops, bins) for row, hops, bins in TAPS]) for part in (0, 1))
    powers = (real * real).addcmul_(imaginary, imaginary)
    power = powers.mean(0) + TINY
    removed = sum((part[:4].sum(0) - part[4]).square() for part in (real, imaginary))
    phase = torch.complex(real[0], imaginary[0]) * (powers[0] + TINY).rsqrt()
    pivots = phase * power.rsqrt() * ADVANCES[:, None, None]
    of_real, of_imaginary = (part.contiguous()[[hops % 4 for _, hops, _ in TAPS]] for part in (pivots.real, pivots.imag))
    real, imaginary = (real * of_real).addcmul_(imaginary, of_imaginary), (imaginary * of_real).addcmul_(real, of_imaginary, value=-1)

    inputs = torch.empty(INPUTS, *power.shape)
    of_taps, others = inputs[: 3 * len(TAPS)].view(len(TAPS), 3, *power.shape), inputs[3 * len(TAPS) :]
    compression = powers.div_(power).add_(FAINT_TAP).sqrt().rsqrt_()
    torch.mul(real, compression, out=of_taps[:, 0])
    torch.mul(imaginary, compression, out=of_taps[:, 1])
    torch.mul(powers.log2_().add_(1), UNITS_PER_OCTAVE, out=of_taps[:, 2])
    floor = (at(FLOOR) / power).clamp(FAINT_FLOOR, LOUD_FLOOR).log2() * (UNITS_PER_OCTAVE / 2)
    torch.stack([*(2 * at(*share).sqrt() - 1 for share in SHARES), floor, *map(at, range(FIRST_FEATURE, TARGET))], out=others)

    presence, doubt = (at(BEAM_GAIN).sqrt() - LEAST_ROOT_GAIN).relu(), (removed / (removed + HALF_DOUBT_SHARE * power)).sqrt()
    tiles = torch.unflatten(presence, -1, (-1, TILE_BINS))
    presence = (tiles * (tiles.mean(-1, keepdim=True) > LEAST_MEAN_PRESENCE)).flatten(-2)
    presence = presence * ((torch.arange(BINS) < TILE_BINS) | (at(FEW_MICROPHONES) >= LEAST_FEWNESS))
    return inputs.flatten(1), real, imaginary, phase * (power.sqrt() * presence * doubt * WEIGHT_PER_UNIT)
