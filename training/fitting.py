"""Fits a network by Adam with weight decay, in NumPy alone.

A beat may have several right labels, which scikit-learn's perceptron cannot be told, and PyTorch is too large a
dependency for two small layers.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tachoscope.beats.arrays import Array
from tachoscope.beats.network import Network, standardised
from tachoscope.recording import Label
from training.training_sets import TrainingSet

MEMBERS = 4
HIDDEN_SIZES = (32, 16)
STEPS = 3000
BATCH = 512
LEARNING_RATE = 0.01
WARM_UP_STEPS = 100
WEIGHT_DECAY = 0.3
MOMENTUM_RATE, POWER_RATE = 0.1, 0.01
"""One less each of Adam's two betas."""
INPUT_NOISE = 0.15
"""In standard deviations. With the strong decay, it keeps the network from learning single records by heart."""


def fit(names: list[str], sets: Sequence[TrainingSet], random: np.random.Generator) -> Network:
    rows = np.concatenate([each.rows for each in sets])
    answers = np.concatenate([each.answers for each in sets])
    importance = np.concatenate([each.weights for each in sets])
    importance = (importance / importance.mean() / BATCH).astype(np.float32)
    means, spreads = rows.mean(axis=0), rows.std(axis=0) + 1e-3
    rows = standardised(rows, means, spreads)

    sizes = (len(names), *HIDDEN_SIZES, len(Label))
    weights = [random.standard_normal((MEMBERS, *shape), np.float32) / shape[0] ** 0.5 for shape in pairwise(sizes)]
    biases = [np.zeros((MEMBERS, 1, size), np.float32) for size in sizes[1:]]
    parameters, decays = weights + biases, [WEIGHT_DECAY] * len(weights) + [0.0] * len(biases)
    momenta, powers = ([np.zeros_like(values) for values in parameters] for _ in range(2))
    noise = INPUT_NOISE * random.standard_normal((50 * BATCH, len(names)), np.float32)
    for step in range(1, STEPS + 1):
        batch = random.integers(len(rows), size=(MEMBERS, BATCH))
        inputs = rows[batch] + noise[random.integers(len(noise) - BATCH) :][:BATCH]
        gradients = _gradients(weights, biases, inputs, answers[batch], importance[batch])
        rate = LEARNING_RATE * min(step / WARM_UP_STEPS, 1) * (1 - step / STEPS)
        for values, gradient, momentum, power, decay in zip(
            parameters, gradients, momenta, powers, decays, strict=True
        ):
            momentum += MOMENTUM_RATE * (gradient - momentum)
            power += POWER_RATE * (gradient**2 - power)
            values -= rate * (momentum / (np.sqrt(power) + 1e-7) + decay * values)
    return Network(names, means, spreads, weights, biases)


def _gradients(weights: list[Array], biases: list[Array], inputs: Array, answers: Array, scale: Array) -> list[Array]:
    """Of the negative log probability of the right answers, for the weights and then the biases."""
    layers = [inputs]
    for layer_weights, layer_biases in zip(weights[:-1], biases[:-1], strict=True):
        layers.append(np.maximum(layers[-1] @ layer_weights + layer_biases, 0))
    logits = layers[-1] @ weights[-1] + biases[-1]
    odds = np.exp(np.maximum(logits - logits.max(axis=-1, keepdims=True), -25))
    right = odds * answers
    errors = (odds / odds.sum(axis=-1, keepdims=True) - right / right.sum(axis=-1, keepdims=True)) * scale[..., None]
    for_weights: list[Array] = []
    for_biases: list[Array] = []
    for layer, layer_weights in zip(reversed(layers), reversed(weights), strict=True):
        for_weights.insert(0, layer.mT @ errors)
        for_biases.insert(0, errors.sum(axis=1, keepdims=True))
        if layer is not inputs:
            errors = (errors @ layer_weights.mT) * (layer > 0)
    return for_weights + for_biases
