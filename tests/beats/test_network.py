import numpy as np

from tachoscope.beats.labelling import label_beats
from tachoscope.beats.measuring import Measurements
from tachoscope.beats.network import Network

NUMBERS = np.arange(200)


def network_of(weights, biases):
    return Network(["shortening"], np.zeros(1), np.ones(1), weights, biases)


def test_a_saved_network_gives_the_mean_of_its_members(tmp_path):
    hidden, output = np.array([[[1.0]], [[-1.0]]]), np.array([[[2.0, 0]], [[0, 4.0]]])
    network_of([hidden, output], [np.zeros((2, 1, 1)), np.ones((2, 1, 2))]).save(tmp_path / "network.npz")
    logits = Network.load(tmp_path / "network.npz").logits({"shortening": np.array([3.0, -1.0])})
    assert logits.tolist() == [[4, 1], [1, 3]]


def test_a_network_that_doubts_every_beat_still_leaves_the_ordinary_ones_normal():
    shortening = np.where(NUMBERS == 50, -0.3, 0.0)
    doubting = network_of([np.array([[[0, -30.0, 0, 0]]])], [np.array([[[0, 3.0, -9, -9]]])])
    features = {"shortening": shortening, "drop_in_variations": shortening}
    beats = label_beats(0.8 * NUMBERS, Measurements(features, NUMBERS != 50, np.zeros(200, int)), doubting)
    assert list(np.flatnonzero(beats.labels)) == [50]
