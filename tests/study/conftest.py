import json

import pytest

from tachoscope.__main__ import main


@pytest.fixture
def run(capsys):
    """The JSON of `tachoscope study`, with its exit status."""

    def run(table, *options):
        status = main(["study", str(table), "--format", "json", "--jobs", "1", *options])
        return json.loads(capsys.readouterr().out) | {"status": status}

    return run
