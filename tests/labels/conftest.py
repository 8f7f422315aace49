import pytest

from lama.labels import read_label_file


@pytest.fixture
def read(tmp_path):
    def read(content, name="labels.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_label_file(path, **options)

    return read
