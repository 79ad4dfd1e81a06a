"""The network of plugin/Dsp/Network/NetworkModel.cs. Tensors lie by frame, scene, position and channel."""

from typing import Any

import safetensors.torch
import torch
from torch import Tensor, nn

POSITIONS, POSITIONS_PER_BAND, BANDS = 128, 8, 16
GAINS, LOOK_AHEAD_HOPS, FRAMES_PER_STEP = 3, 3, 2

# The order of Feature.cs.
FEATURES, BEAM, ABOVE_FLOOR, PRINCIPAL, WIDE_SNR, ALONE, HASTE = 33, 0, 16, 17, 18, 30, 32
STEPS_PER_UNIT = 32

# HindsightFeature.cs: the live beam's gain, and all whose place is taken.
LIVE_GAIN, REPLACED = 21, [21, 22, 23, 24, 27, 30, 31, 32]

FINE, COARSE, CONTEXT, LOCAL, PAST, NOW, VERDICT, LOGITS = 4, 8, 3, 32, 16, 32, 16, 1 + GAINS

BAND, BAND_PAST = 32, 32

# The full band could learn its scenes by heart, and would then be sure of itself where it is wrong.
DROPPED_SHARE = 0.2

# How many of the first features a position also reads from each of its neighbours.
NEIGHBOURS = {-1: 3, 1: 3, -2: 1, 2: 1}

# What carries over from one stretch of frames to the next. The scene is each tensor's second index.
State = dict[str, Tensor]


class RecurrentStack(nn.Module):
    def __init__(self, name: str, inputs: int, width: int, layers: int, outputs: int, dropped_share: float = DROPPED_SHARE) -> None:
        super().__init__()
        self.name, self.width, self.dropped_share = name, width, dropped_share
        self.entry = nn.Linear(inputs, width)
        self.layers = nn.ModuleList(nn.LSTM(width, width) for _ in range(layers))
        self.exit = nn.Linear(width, outputs)
        with torch.no_grad():
            self.exit.weight *= 0.3
            for layer in self.layers:
                layer.get_parameter("bias_hh_l0")[width : 2 * width] = torch.linspace(0, 3, width)

    def forward(self, x: Tensor, state: State) -> Tensor:
        x = torch.tanh(self.entry(self._thinned(x))).float()
        for index, layer in enumerate(self.layers):
            key = f"{self.name}{index}"
            before = state.get(key, torch.zeros(2, x.shape[1], self.width))
            with torch.autocast("cpu", enabled=False):
                remembered, after = layer(x, (before[:1], before[1:]))
            x, state[key] = x + remembered, torch.cat(after).detach()
        return torch.as_tensor(self.exit(self._thinned(x)))

    def _thinned(self, x: Tensor) -> Tensor:
        return x * nn.functional.dropout(torch.ones_like(x[0]), self.dropped_share, self.training) if self.dropped_share else x

    def tensors(self) -> dict[str, Tensor]:
        ends = {"entry": self.entry, "exit": self.exit}
        matrices: dict[str, tuple[Tensor, Tensor]] = {name: (layer.weight, layer.bias) for name, layer in ends.items()}
        for index, layer in enumerate(self.layers):
            own = dict(layer.named_parameters())
            matrices[f"layer{index}"] = (torch.cat([own["weight_ih_l0"], own["weight_hh_l0"]], 1), own["bias_ih_l0"] + own["bias_hh_l0"])
        tensors: dict[str, Tensor] = {}
        for name, (weight, bias) in matrices.items():
            scale = weight.abs().amax(1).clamp(min=1e-9) / 127
            rounded = (weight / scale[:, None]).round().to(torch.int8)
            tensors |= {f"{self.name}.{name}.weight": rounded, f"{self.name}.{name}.scale": scale, f"{self.name}.{name}.bias": bias}
        return tensors

    def adopt(self, tensors: dict[str, Tensor]) -> None:
        def matrix(name: str) -> tuple[Tensor, Tensor]:
            weight, scale, bias = (tensors[f"{self.name}.{name}.{part}"] for part in ("weight", "scale", "bias"))
            return weight * scale[:, None], bias

        for name in ("entry", "exit"):
            self.get_submodule(name).load_state_dict(dict(zip(("weight", "bias"), matrix(name), strict=True)))
        for index, layer in enumerate(self.layers):
            weight, bias = matrix(f"layer{index}")
            of_input, of_state = torch.chunk(weight, 2, 1)
            layer.load_state_dict({"weight_ih_l0": of_input, "weight_hh_l0": of_state, "bias_ih_l0": bias, "bias_hh_l0": 0 * bias})


class Stacks(nn.Module):
    """A network that has no weights but those of its stacks, and looks no hop ahead."""

    def export(self) -> bytes:
        with torch.no_grad():
            tensors = {name: tensor.detach().contiguous() for stack in self._stacks() for name, tensor in stack.tensors().items()}
            return safetensors.torch.save(tensors, {"look_ahead_hops": "0"})

    def adopt(self, model: bytes) -> None:
        for stack in self._stacks():
            stack.adopt(safetensors.torch.load(model))

    def _stacks(self) -> list[RecurrentStack]:
        return [child for child in self.children() if isinstance(child, RecurrentStack)]


class Approach(torch.autograd.Function):
    """h ← h + rate·(candidate − h) along the frames. As a loop of ordinary operations it would cost several times as much."""

    @staticmethod
    def forward(ctx: Any, rates: Tensor, candidates: Tensor, first: Tensor) -> Tensor:
        states = torch.empty(len(rates) + 1, *rates.shape[1:])
        states[:1] = first
        rows = states.unbind()
        for before, after, candidate, rate in zip(rows[:-1], rows[1:], candidates.unbind(), rates.unbind(), strict=True):
            torch.lerp(before, candidate, rate, out=after)
        ctx.save_for_backward(rates, candidates, states)
        return states[1:]

    @staticmethod
    def backward(ctx: Any, *slopes: Tensor) -> tuple[Tensor, Tensor, None]:
        rates, candidates, states = ctx.saved_tensors
        total = slopes[0].clone()
        rows, keeps = total.unbind(), (1 - rates).unbind()
        for frame in reversed(range(1, len(rows))):
            rows[frame - 1].addcmul_(rows[frame], keeps[frame])
        return (candidates - states[:-1]).mul_(total), total.mul_(rates), None


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.fine, self.coarse, self.direct = nn.Linear(FEATURES, FINE), nn.Linear(FEATURES, COARSE), nn.Linear(FEATURES, LOGITS)
        inputs, outputs = FINE * POSITIONS + COARSE * BANDS, FRAMES_PER_STEP * CONTEXT * POSITIONS + LOCAL
        self.full_band = RecurrentStack("full_band", inputs, 192, 2, outputs)
        self.listener = RecurrentStack("listener", 2 * POSITIONS, 64, 1, 32)
        self.local = nn.Linear(FEATURES + sum(NEIGHBOURS.values()) + CONTEXT + COARSE, LOCAL)
        self.proposal, self.now = nn.Linear(LOCAL, 2 * PAST), nn.Linear(LOCAL + PAST, NOW)
        self.message, self.verdict, self.gains = nn.Linear(NOW, VERDICT + LOGITS), nn.Linear(NOW, VERDICT), nn.Linear(VERDICT, LOGITS)
        self.band, self.band_proposal = nn.Linear(4 * PAST, BAND), nn.Linear(BAND, 2 * BAND_PAST)
        self.band_context = nn.Linear(BAND + BAND_PAST, NOW)
        with torch.no_grad():
            self.band_context.weight *= 0.1
            self.band_proposal.bias[:BAND_PAST] = torch.linspace(2, -4, BAND_PAST)
            for layer in (self.band, self.band_proposal, self.local, self.now, self.proposal, self.coarse):
                layer.weight *= 2
            # Memories start with time constants from one frame to half a second.
            self.proposal.bias[:PAST] = torch.linspace(2, -4, PAST)
            # It starts as a plain Wiener gain, so that the stages have something to learn from in the first scenes.
            self.direct.weight *= 0.1
            self.direct.weight[:, WIDE_SNR], self.direct.weight[:, ABOVE_FLOOR] = 2, 1.5
            self.direct.bias.copy_(torch.tensor([-1.5, -1, -3, -4]))
            self.fine.weight *= 0.3
            for channel, feature in enumerate([BEAM, 9, PRINCIPAL, 12]):
                self.fine.weight[channel, feature] = 1.5

    def forward(self, features: Tensor, state: State, look_ahead_hops: int) -> tuple[Tensor, Tensor, Tensor]:
        """The logits of the mask, of the gains a look-ahead ago, and of speech in the reference. It brings the state up to date."""
        frames, scenes, _, _ = features.shape
        stepped = features[::FRAMES_PER_STEP].contiguous()
        coarse = self.coarse(stepped).relu().unflatten(2, (BANDS, POSITIONS_PER_BAND)).mean(3)
        summary = torch.cat([rows.transpose(2, 3).flatten(2) for rows in (self.fine(stepped), coarse)], 2)
        context, shifts = self.full_band(summary, state).split([FRAMES_PER_STEP * CONTEXT * POSITIONS, LOCAL], 2)
        context = context.unflatten(2, (FRAMES_PER_STEP, CONTEXT, POSITIONS)).permute(3, 0, 2, 1, 4).flatten(1, 2)
        heard = self.listener(stepped[..., ALONE : ALONE + 2].transpose(2, 3).flatten(2), state)

        now = self._now(features, context, coarse, shifts, state)
        own_verdict, own_logits = _in_parts(self.message, now, VERDICT)
        mask, gains = torch.split(self.direct(features) + own_logits, [1, GAINS], 3)
        verdict = (_delayed(own_verdict, state, "verdict", look_ahead_hops) + self.verdict(now)).relu_()
        gains = _delayed(gains, state, "gains", look_ahead_hops) + self.gains(verdict)[..., 1:]
        mask_context, gain_context, _ = context.unbind()
        heard = heard[..., :FRAMES_PER_STEP].transpose(1, 2).reshape(frames, scenes)
        return mask[..., 0] + mask_context, gains.permute(3, 0, 1, 2).contiguous() + gain_context, heard

    def export(self) -> bytes:
        """The model file: 8 bits for each weight of the recurrent stacks, and floats for the rest."""
        with torch.no_grad():
            tensors = self.full_band.tensors() | self.listener.tensors()
            for name, layer in self.named_children():
                if isinstance(layer, nn.Linear):
                    tensors |= {f"{name}.weight": layer.weight.T, f"{name}.bias": layer.bias}
            packed = {name: tensor.detach().contiguous() for name, tensor in tensors.items()}
            return safetensors.torch.save(packed, {"look_ahead_hops": str(LOOK_AHEAD_HOPS)})

    def adopt(self, model: bytes) -> None:
        """Takes the weights of a model file."""
        tensors = safetensors.torch.load(model)
        for name, layer in self.named_children():
            if isinstance(layer, RecurrentStack):
                layer.adopt(tensors)
            else:
                layer.load_state_dict({"weight": tensors[f"{name}.weight"].T, "bias": tensors[f"{name}.bias"]})

    def turn_backward(self) -> None:
        """Makes a live network the start of a backward one: deaf to the new features, and with half of its say in the Wiener filter."""
        with torch.no_grad():
            for layer in (self.fine, self.coarse, self.direct, self.local):
                layer.weight[:, REPLACED] = 0
            for layer in (self.direct, self.message, self.gains):
                layer.weight[-GAINS:], layer.bias[-GAINS:] = 0.2 * layer.weight[-GAINS], 0.2 * layer.bias[-GAINS]
            self.direct.weight[-GAINS:-1, LIVE_GAIN] = 1.5
            self.direct.bias[-GAINS:] += torch.tensor([-3, -0.5, -0.5])

    def _now(self, features: Tensor, context: Tensor, coarse: Tensor, shifts: Tensor, state: State) -> Tensor:
        padded = nn.functional.pad(features[..., :3], (0, 0, 2, 2))
        neighbours = [padded[:, :, 2 + shift : 2 + shift + POSITIONS, :count] for shift, count in NEIGHBOURS.items()]
        measured = torch.unflatten(torch.cat([features, *neighbours], 3), 2, (BANDS, POSITIONS_PER_BAND))

        # In separate products, so that no slope is worked out for what was measured, and each band's part is found once.
        of_measured, of_context, of_coarse = torch.split(self.local.weight, [measured.shape[4], CONTEXT, COARSE], 1)
        local = (measured.flatten(0, 3) @ of_measured.T).addmm(context.flatten(1).T.contiguous(), of_context.T)
        bias = nn.functional.linear(coarse, of_coarse, self.local.bias) + shifts[:, :, None]
        local = (local.view(*measured.shape[:4], LOCAL) + bias.repeat_interleave(FRAMES_PER_STEP, 0)[:, :, :, None]).relu_().flatten(2, 3)
        past = _remembered(self.proposal, local, state, "past")
        of_local, of_past = torch.split(self.now.weight, [LOCAL, PAST], 1)
        now = (local.flatten(0, 2) @ of_local.T).addmm(past.flatten(0, 2), of_past.T).view(*measured.shape[:4], NOW)
        return (now + (self._across_bands(past, state) + self.now.bias).to(now.dtype)[:, :, :, None]).relu_().flatten(2, 3)

    def _across_bands(self, past: Tensor, state: State) -> Tensor:
        pooled = torch.unflatten(past, 2, (BANDS, POSITIONS_PER_BAND)).sum(3) / POSITIONS_PER_BAND
        padded, overall = nn.functional.pad(pooled, (0, 0, 1, 1)), pooled.mean(2, keepdim=True).expand_as(pooled)
        band = self.band(torch.cat([padded[:, :, :-2], pooled, padded[:, :, 2:], overall], 3)).relu()
        return torch.as_tensor(self.band_context(torch.cat([band, _remembered(self.band_proposal, band, state, "band_past")], 3)))


def _remembered(proposal: nn.Linear, x: Tensor, state: State, key: str) -> Tensor:
    rates, candidates = _in_parts(proposal, x, proposal.out_features // 2)
    rates, candidates = rates.float().sigmoid(), candidates.float()
    past = Approach.apply(rates, candidates, state.get(key, torch.zeros_like(rates[:1])))  # type: ignore[no-untyped-call]
    state[key] = past[-1:].detach().clone()
    return torch.as_tensor(past).to(x.dtype)


def _in_parts(layer: nn.Linear, x: Tensor, first: int) -> tuple[Tensor, Tensor]:
    """The first outputs and the others, each contiguous."""
    weight, bias = layer.weight, layer.bias
    return nn.functional.linear(x, weight[:first], bias[:first]), nn.functional.linear(x, weight[first:], bias[first:])


def _delayed(rows: Tensor, state: State, key: str, hops: int) -> Tensor:
    before = state.get(key, torch.zeros_like(rows[:LOOK_AHEAD_HOPS]))
    state[key] = rows[-LOOK_AHEAD_HOPS:].detach().clone()
    return torch.cat([before[LOOK_AHEAD_HOPS - hops :], rows[: len(rows) - hops]])
