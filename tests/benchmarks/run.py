"""Prints the table of docs/speed.md, on Linux. It needs the `benchmarks` extra, and TACHOSCOPE_DATA.

python tests/benchmarks/run.py [NAME...]
"""

import os
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import computing
import window

BENCHMARKS = {
    each.__name__: each
    for each in (
        computing.whole_day,
        computing.ten_days,
        computing.detection,
        computing.indices,
        computing.sample_entropy,
        window.edits,
        window.panning,
        window.stalls,
        window.start,
    )
}


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(BENCHMARKS)}")
    print("| Work | Tachoscope | Beside | Ratio | Target |\n|---|---|---|---|---|")
    all_hold = True
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(
            os.environ.get("TACHOSCOPE_BENCHMARK_FOLDER", scratch)
        )  # keeps the joined recordings between runs
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = scratch
        for name in names or BENCHMARKS:
            for line in BENCHMARKS[name](folder):
                print(line, flush=True)
                all_hold &= line.holds
    return int(not all_hold)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
