"""Small neural networks that turn a beat's measurements into the odds of each label. `training/` makes them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from tachoscope.beats.arrays import Array, Features, pieces, product
from tachoscope.resource_files import resource_path

Source = Literal["ecg", "timing"]
GREATEST_INPUT = 6.0
"""In standard deviations. Nothing was learned about values beyond."""
PIECE_BEATS = 2048


@dataclass(frozen=True, eq=False)
class Network:
    """Several perceptrons of one layout, whose outputs are averaged."""

    names: list[str]
    means: Array
    spreads: Array
    weights: list[Array]
    """For each layer, as (member, input, output)."""
    biases: list[Array]
    """For each layer, as (member, 1, output)."""

    def logits(self, features: Features) -> Array:
        """As (beat, label)."""
        results = []
        for start, stop in pieces(len(features[self.names[0]]), PIECE_BEATS):
            rows = np.array([features[name][start:stop] for name in self.names], np.float32).T
            rows = np.ascontiguousarray(standardised(rows, self.means, self.spreads))
            results.append(np.mean([self._outputs(member, rows) for member in range(len(self.weights[0]))], axis=0))
        return np.concatenate(results)

    def _outputs(self, member: int, values: Array) -> Array:
        for weights, biases in zip(self.weights[:-1], self.biases[:-1], strict=True):
            values = np.maximum(product(values, weights[member]) + biases[member], 0)
        return product(values, self.weights[-1][member]) + self.biases[-1][member]

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {"names": self.names, "means": self.means, "spreads": self.spreads}
        for layer, (weights, biases) in enumerate(zip(self.weights, self.biases, strict=True)):
            arrays |= {f"weights{layer}": weights, f"biases{layer}": biases}
        np.savez_compressed(path, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Network":
        with np.load(path, allow_pickle=False) as arrays:
            layers = range(sum(name.startswith("weights") for name in arrays))
            weights, biases = ([arrays[f"{kind}{layer}"] for layer in layers] for kind in ("weights", "biases"))
            return cls(arrays["names"].tolist(), arrays["means"], arrays["spreads"], weights, biases)


def standardised(rows: Array, means: Array, spreads: Array) -> Array:
    return np.clip((rows - means) / spreads, -GREATEST_INPUT, GREATEST_INPUT)


def network_path(source: Source) -> Path:
    return resource_path("beat_networks", f"{source}.npz")


@cache
def shipped_network(source: Source) -> Network:
    return Network.load(network_path(source))
