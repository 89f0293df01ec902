"""Filters as matrix products in single precision.

They take about half the time of those of `scipy.signal`, which also takes a second to import.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tachoscope.beats.arrays import Array, product
from tachoscope.recording import Samples

BLOCK = 32
"""About how many samples one row of a product gives."""
FORGOTTEN = 1e-9
"""The share below which a block's effect on a later one is lost in rounding."""


@dataclass(frozen=True, eq=False)
class Resampler:
    """A symmetric filter and a change of rate in one, as in `resample_poly`."""

    matrix: Samples
    """Turns `step` samples, with `reach` more on both sides, into samples at the new rate."""
    step: int
    reach: int

    @classmethod
    def of(cls, taps: Array, up: int, down: int) -> "Resampler":
        """The taps are at `up` times the old rate, and add up to 1."""
        repeats = max(1, min(BLOCK // up, 2 * BLOCK // down))
        step, reach = repeats * down, len(taps) // 2 // up + 1
        places = np.arange(repeats * up) * down - np.arange(-reach, step + reach)[:, None] * up + len(taps) // 2
        matrix = up * taps.take(places, mode="clip") * ((places >= 0) & (places < len(taps)))
        return cls(matrix.astype(np.float32), step, reach)

    def __call__(self, samples: Samples) -> Samples:
        """The first and the last sample are taken to go on."""
        width, outputs = self.matrix.shape
        padded = np.concatenate([samples[:1].repeat(self.reach), samples, samples[-1:].repeat(self.reach + self.step)])
        rows = np.ascontiguousarray(sliding_window_view(padded, width)[:: self.step])
        return product(rows, self.matrix).ravel()[: -(-len(samples) * outputs // self.step)]


def low_pass_taps(half_length: int, cutoff_hz: float, rate_hz: float) -> Array:
    """A sinc under Kaiser's window."""
    taps = np.sinc(2 * cutoff_hz / rate_hz * np.arange(-half_length, half_length + 1))
    taps *= np.kaiser(len(taps), 5.0)
    return taps / taps.sum()


def zero_phase(samples: Array, low_hz: float, high_hz: float | None, rate_hz: float) -> Samples:
    """Butterworth's second-order band-pass, or high-pass without `high_hz`, forwards and back. It moves no peak.

    The response to an impulse is a sum of decaying waves, one for each pair of poles. So all that lies to one side of
    a block acts on it through one complex state for each pair, and no loop over the samples is needed.
    """
    poles, within, to_states, from_states = _block_form(low_hz, high_hz, rate_hz)
    padding = min(len(samples) - 1, round(rate_hz / low_hz))
    first, last = samples[padding], samples[-padding - 1]
    filling = np.full(-(len(samples) + 2 * padding) % BLOCK, last)
    mirrored = [samples[padding:0:-1], samples, samples[-2 : -padding - 2 : -1], filling]
    blocks = np.concatenate(mirrored, dtype=np.float32).reshape(-1, BLOCK)

    # As (side, pole, block), with the blocks of the later side in reverse, so that both sides add up alike.
    given = product(blocks, to_states).view(np.complex64).T.reshape(2, len(poles), -1)
    states = np.empty(given.shape, np.complex64)
    states[..., 0] = np.array([[first], [last]]) / (1 - poles)
    states[0, :, 1:], states[1, :, 1:] = given[0, :, :-1], given[1, :, :0:-1]
    distance = 1
    while distance < len(blocks) and np.abs(decay := poles ** (BLOCK * distance)).max() > FORGOTTEN:
        states[..., distance:] += decay.astype(np.complex64)[:, None] * states[..., :-distance]
        distance *= 2
    filtered = product(blocks, within)
    filtered += product(np.stack([*states[0], *states[1, :, ::-1]], axis=1).view(np.float32), from_states)
    return filtered.ravel()[padding : padding + len(samples)]


@lru_cache(maxsize=16)
def _block_form(low_hz: float, high_hz: float | None, rate_hz: float) -> tuple[Array, Samples, Samples, Samples]:
    """One pole of each pair, and the matrices from a block to itself, from it to the states, and from those to it."""
    poles, residues, direct = _partial_fractions(low_hz, high_hz, rate_hz)
    places = np.arange(BLOCK)
    powers = poles ** np.arange(BLOCK + 1)[:, None]
    response = 2 * (powers @ residues).real
    response[0] += direct
    to_states = np.hstack([powers[BLOCK - 1 :: -1], powers[:BLOCK]])
    from_states = np.hstack([2 * residues * powers[1:], 2 * residues * powers[:0:-1]]).conj()
    return (
        poles,
        response[np.abs(places[:, None] - places)].astype(np.float32),
        to_states.astype(np.complex64).view(np.float32),
        from_states.astype(np.complex64).view(np.float32).T.copy(),
    )


def _partial_fractions(low_hz: float, high_hz: float | None, rate_hz: float) -> tuple[Array, Array, float]:
    """The response at a lag n is twice the real part of Σ residue · pole^|n|, plus the last value if n is 0."""
    prototype, low = np.exp(0.75j * np.pi), np.tan(np.pi * low_hz / rate_hz)
    if high_hz is None:
        analogue, zeros, gain = np.array([low / prototype]), np.array([1, 1]), 1.0
    else:
        high = np.tan(np.pi * high_hz / rate_hz)
        middle = prototype * (high - low) / 2
        analogue = middle + np.array([1, -1]) * np.sqrt(middle**2 - low * high)
        zeros, gain = np.array([1, 1, -1, -1]), (high - low) ** 2
    gain /= np.prod(np.abs(1 - analogue) ** 2)
    poles = (1 + analogue) / (1 - analogue)
    every = np.concatenate([poles, poles.conj()])
    residues = [
        gain**2
        * np.prod((1 - zeros / pole) * (1 - zeros * pole))
        / (np.prod(1 - np.delete(every, k) / pole) * np.prod(1 - every * pole))
        for k, pole in enumerate(poles)
    ]
    return poles, np.array(residues), float(gain**2 / np.prod(every).real)
