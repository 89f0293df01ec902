"""The time scales of a human heartbeat, on which the detector's filters and windows are built.

A faster heart is slowed to this speed before it gets here.
"""

WORKING_RATE_HZ = 125.0
HIGH_PASS_HZ = 1.0
LOW_PASS_HZ = 38.0
"""Keeps the QRS and stops both mains frequencies."""
BANDS_HZ = ((5.0, 15.0), (14.0, 36.0))
"""Wide beats show in the first band; motion and T waves hardly reach the second."""
QRS_S = 0.1
REFRACTORY_S = 0.2
T_WAVE_S = 0.38
"""How long after a beat its T wave may pass for another."""
BLOCK_S = 2.0
"""Long enough to hold a beat at any ordinary rate."""
SHORTEST_SIGNAL_S = 4 * QRS_S


def samples_of(duration_s: float) -> int:
    """A duration at the working rate."""
    return max(1, round(duration_s * WORKING_RATE_HZ))
