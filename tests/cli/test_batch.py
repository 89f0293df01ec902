import subprocess
import sys

PROGRAM = """
import os, sys, time
from tachoscope.cli.batch import run_batch

def job(file, _progress):
    if file == "fatal":
        os._exit(1)
    if file == "faulty":
        raise KeyError("rate")
    time.sleep(1 if file == "slow" else 0)
    return file.upper()

if __name__ == "__main__":
    for file, outcome in run_batch(job, sys.argv[1:], 2):
        print(outcome)
"""


def outcomes_of(folder, *files):
    """In a program of its own, since a new process must be able to import the job."""
    (folder / "batch.py").write_text(PROGRAM)
    return subprocess.check_output([sys.executable, folder / "batch.py", *files], text=True).splitlines()


def test_outcomes_keep_the_order_given_and_a_fault_costs_one_file(tmp_path):
    slow, faulty, quick = outcomes_of(tmp_path, "slow", "faulty", "quick")
    assert (slow, "KeyError" in faulty, quick) == ("SLOW", True, "QUICK")


def test_a_process_that_dies_is_reported_as_a_failed_file(tmp_path):
    fatal, _ = outcomes_of(tmp_path, "fatal", "quick")
    assert "stopped, perhaps for lack of memory" in fatal
