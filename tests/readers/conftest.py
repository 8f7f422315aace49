import pytest

import lama


@pytest.fixture
def load(tmp_path):
    """Write text or bytes to a file, and load that."""

    def load(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return lama.load(path, **options)

    return load
