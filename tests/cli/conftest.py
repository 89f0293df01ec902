import pytest

from tachoscope.__main__ import main


@pytest.fixture
def run(capsysbinary):
    """Calls the command, and gives its exit status, stdout and stderr."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsysbinary.readouterr()
        return status, out.decode(), err.decode()

    return run
