"""The frozen application's first script."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    # A windowed executable has no streams, and libraries and worker processes write to them all the same.
    sys.stdout = sys.stdout or open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115
    multiprocessing.freeze_support()

    from tachoscope.__main__ import main

    sys.exit(main())
