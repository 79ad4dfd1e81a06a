"""The loop: the engine plays new scenes with the newest model, the network learns from recent ones, and validation picks the best."""

import copy
import math
import time
from abc import ABC, abstractmethod
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np
import torch
from torch import Tensor

from .appraiser import Appraiser
from .corpus import Corpus
from .engine import Engine
from .network import Network
from .optimiser import Optimiser
from .refiner import Refiner
from .spotter import Spotter

WARM_UP_STEPS, STEPS_PER_MODEL, STEPS_PER_REPORT = 100, 20, 100

# A late channel cuts the look-ahead short.
HASTY_SHARE = 0.05

# A third faster where the CPU has it, and far slower where it does not.
STEP_TYPE = torch.bfloat16 if torch.cpu.get_capabilities().get("avx512_bf16") else torch.float32

Model = TypeVar("Model", Network, Refiner, Appraiser, Spotter)
Drawn = TypeVar("Drawn")
Played = TypeVar("Played")


@dataclass(frozen=True)
class Plan:
    steps: int
    seed: int
    scenes_kept: int
    validation_scenes: int
    steps_per_validation: int
    first_model: Path | None = None
    rate_share: float = 1


class Loop(ABC, Generic[Model, Drawn, Played]):
    # A scene is played for every so many steps.
    steps_per_scene: int

    # The share of the optimiser's rates that suits the network.
    rate_share: float = 1

    def __init__(self, plan: Plan, corpus: Path, engine: Engine, checkpoint: Path) -> None:
        torch.manual_seed(plan.seed)
        self._plan, self._engine, self._checkpoint = plan, engine, checkpoint
        self._corpus, self._held_out = Corpus(corpus, validates=False), Corpus(corpus, validates=True)
        self._network: Model = self._new_network()
        if plan.first_model:
            self._network.adopt(plan.first_model.read_bytes())
        self._average: Model = copy.deepcopy(self._network).eval()
        self._optimiser = Optimiser(self._network.parameters())
        self._step, self._best_loss = 0, math.inf
        self._usual: dict[str, float] = {}
        if checkpoint.exists():
            saved = torch.load(checkpoint)
            self._network.load_state_dict(saved["network"])
            self._average.load_state_dict(saved["average"])
            self._optimiser.load_state_dict(saved["optimiser"])
            self._step, self._best_loss, self._usual = saved["step"], saved["best_loss"], saved["usual"]
        self._rng = np.random.default_rng([plan.seed, self._step])
        self._examples: deque[Played] = deque(maxlen=plan.scenes_kept)

    def run(self, model: Path) -> None:
        """Goes on from the checkpoint, and writes the model whenever it validates better than any before."""
        if self._step >= self._plan.steps:
            return
        self._engine.use(self._average.export())
        while len(self._examples) < max(self._plan.scenes_kept // 10, 1):
            self._examples.append(self._new_example(self._seed()))
        while self._step < self._plan.steps:
            # The next scene is played meanwhile, on another core if there is one.
            with ThreadPoolExecutor(1) as player:
                playing = player.submit(self._new_example, self._seed())
                for _ in range(self.steps_per_scene):
                    self._learn(self._next_terms())
                    self._step += 1
            self._examples.append(playing.result())
            is_last = self._step >= self._plan.steps
            if self._is_due(STEPS_PER_MODEL):
                self._engine.use(self._average.export())
            if self._is_due(self._plan.steps_per_validation) or is_last:
                self._validate(model)
            if self._is_due(STEPS_PER_REPORT) or is_last:
                self._report("training", self._usual)
                self._save()

    @abstractmethod
    def _new_network(self) -> Model: ...

    @abstractmethod
    def _draw(self, rng: np.random.Generator, corpus: Corpus) -> Drawn: ...

    @abstractmethod
    def _play(self, played: Drawn) -> Played: ...

    @abstractmethod
    def _next_terms(self) -> dict[str, Tensor]:
        """The loss of the next batch, in parts."""

    @abstractmethod
    def _score(self, played: Drawn, checks_agreement: bool) -> dict[str, float]:
        """The loss and its terms, of what the engine itself gives. Its network is written a second time, and is checked against ours."""

    def _is_due(self, period_steps: int) -> bool:
        return self._step % period_steps < self.steps_per_scene

    def _seed(self) -> int:
        return int(self._rng.integers(2**62))

    def _new_example(self, seed: int) -> Played:
        return self._play(self._draw(np.random.default_rng(seed), self._corpus))

    def _learn(self, terms: dict[str, Tensor]) -> None:
        for name, term in terms.items():
            self._usual[name] = 0.99 * self._usual.get(name, term.item()) + 0.01 * term.item()
        torch.stack(list(terms.values())).sum().backward()  # type: ignore[no-untyped-call]
        norm = torch.nn.utils.get_total_norm([p.grad for p in self._network.parameters() if p.grad is not None], error_if_nonfinite=True)
        usual_norm = self._usual.get("slope", norm.item())
        torch.nn.utils.clip_grads_with_norm_(self._network.parameters(), 1.5 * usual_norm, norm)
        self._usual["slope"] = usual_norm + 0.03 * (min(norm.item(), 2 * usual_norm) - usual_norm)
        schedule = min((self._step + 1) / WARM_UP_STEPS, 1, 1.4 * max(1 - self._step / self._plan.steps, 0) + 0.01)
        self._optimiser.step(schedule * self.rate_share * self._plan.rate_share)
        with torch.no_grad():
            for average, newest in zip(self._average.parameters(), self._network.parameters(), strict=True):
                average.lerp_(newest, max(0.01 * self._plan.rate_share, min(1, 10 / (self._step + 1))))

    def _validate(self, model: Path) -> None:
        exported = self._average.export()
        self._engine.use(exported)
        rows = [self._score(self._draw(np.random.default_rng(i), self._held_out), i == 0) for i in range(self._plan.validation_scenes)]
        means = {name: sum(row[name] for row in rows) / len(rows) for name in rows[0]}
        self._report("validation", means)
        if means["loss"] < self._best_loss:
            self._best_loss = means["loss"]
            model.write_bytes(exported)

    def _report(self, title: str, figures: dict[str, float]) -> None:
        print(time.strftime("%X"), f"step {self._step}, {title}:", ", ".join(f"{name} {x:.4g}" for name, x in figures.items()), flush=True)

    def _save(self) -> None:
        parts = {"network": self._network.state_dict(), "average": self._average.state_dict(), "optimiser": self._optimiser.state_dict()}
        unfinished = self._checkpoint.with_suffix(".part")
        torch.save({**parts, "step": self._step, "best_loss": self._best_loss, "usual": self._usual}, unfinished)
        unfinished.replace(self._checkpoint)
