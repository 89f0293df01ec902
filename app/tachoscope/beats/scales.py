"""The time scales of a heartbeat, on which the detector's filters and windows are built."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TimeScales:
    """Those of a human heart. A faster one is slowed to this speed before it gets here."""

    working_rate_hz: float = 125.0
    high_pass_hz: float = 1.0
    low_pass_hz: float = 38.0
    """Keeps the QRS and stops both mains frequencies."""
    bands_hz: tuple[tuple[float, float], ...] = ((5.0, 15.0), (14.0, 36.0))
    """Wide beats show in the first band; motion and T waves hardly reach the second."""
    qrs_s: float = 0.1
    refractory_s: float = 0.2
    t_wave_s: float = 0.38
    """How long after a beat its T wave may pass for another."""
    block_s: float = 2.0
    """Long enough to hold a beat at any ordinary rate."""

    def samples(self, duration_s: float) -> int:
        """A duration at the working rate."""
        return max(1, round(duration_s * self.working_rate_hz))


HUMAN = TimeScales()
