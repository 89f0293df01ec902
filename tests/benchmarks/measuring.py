"""Timing, and one line of the results."""

import subprocess
import sys
import time
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Line:
    work: str
    ours: float
    other: float
    other_name: str
    most_ratio: float
    """The target: ours divided by the other."""
    unit: str = "s"

    @property
    def holds(self):
        return self.ours <= self.most_ratio * self.other

    def __str__(self):
        ours, other = (
            f"{value:.3g} {self.unit}" if value < 1000 else f"{value:,.0f} {self.unit}"
            for value in (self.ours, self.other)
        )
        verdict = f"{self.most_ratio:.3g}" + ("" if self.holds else ", **missed**")
        return f"| {self.work} | {ours} | {other}, {self.other_name} | {self.ours / self.other:.2g} | {verdict} |"


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(*works, repeats=5):
    """The median seconds of each, after one run to warm up. They take turns, so that a busy machine slows all alike."""
    rounds = [[seconds(work) for work in works] for _ in range(repeats + 1)]
    return [median(times) for times in zip(*rounds[1:], strict=True)]


def whole_process(program, *arguments):
    """Seconds and peak megabytes of a new Python process. Its own count is read: a child inherits its parent's peak."""
    report = (
        "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0], flush=True)\nimport os; os._exit(0)"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", program + report, *map(str, arguments)], capture_output=True, check=False
    )
    if done.returncode:
        sys.exit(done.stderr.decode()[-2000:])
    return time.perf_counter() - start, int(done.stdout.split()[-1]) / 1024
