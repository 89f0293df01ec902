import pytest

from support.tables import reader


@pytest.fixture
def read_table(tmp_path):
    """Saves text or bytes, and reads that file."""
    return reader(tmp_path)
