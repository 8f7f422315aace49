import os
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlencode

import numpy as np
import pytest

from lama import Recording
from lama.labels.store.store import Store
from lama_app.server.uploads import Uploads, safe_name

DROP = "0123456789abcdef"


def url(running, name, drop=DROP):
    return f"{running.services.upload_url()}&{urlencode({'drop': drop, 'name': name})}"


def stored(running):
    # Unlike rglob, this passes over a folder that the server removes meanwhile.
    walk = os.walk(running.site.uploads.folder)
    return sorted(Path(folder, name) for folder, _, names in walk for name in names)


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_an_upload_arrives_whole_under_its_name(running):
    body = os.urandom(900_000)
    assert running.ask(url(running, "Zaunkönig #1.wav"), "PUT", body).status == 201
    (path,) = stored(running)
    assert path == running.services.uploaded(DROP, "Zaunkönig #1.wav")
    assert (path.name, path.read_bytes()) == ("Zaunkönig #1.wav", body)


def test_a_name_cannot_choose_the_folder(running, tmp_path):
    names = [
        "../../a.csv",
        f"{tmp_path}/b.csv",
        r"..\..\c.csv",
        "..",
        "C:d.csv",
        "é" * 300 + ".csv",
    ]
    for name in names:
        assert running.ask(url(running, name), "PUT", b"1").status == 201
    assert [path.parent.name for path in stored(running)] == [DROP] * len(names)
    assert list(tmp_path.iterdir()) == []
    assert running.ask(url(running, "a.csv", drop=".."), "PUT", b"1").status == 400


@pytest.mark.parametrize(
    ("name", "safe"),
    [("", "upload"), ("NUL.csv", "_NUL.csv"), ("a\nb\0.csv", "a_b_.csv"), (".C:x. ", "C_x")],
)
def test_names_are_valid_on_every_system(name, safe):
    assert safe_name(name, windows=True) == safe


def test_a_long_name_keeps_its_suffixes():
    name = safe_name("é" * 300 + ".csv.gz")
    assert name.endswith("é.csv.gz")
    assert len(name.encode()) <= 200


def test_an_upload_never_replaces_a_file(running):
    running.ask(url(running, "a.csv"), "PUT", b"first")
    assert running.ask(url(running, "a.csv"), "PUT", b"second").status == 409
    assert [path.read_bytes() for path in stored(running)] == [b"first"]


def test_an_upload_over_the_limit_is_refused_before_it_is_sent(running):
    answer = running.ask(url(running, "a.wav"), "PUT", Content_Length=str(2**20 + 1))
    assert (answer.status, answer.body) == (413, b"It is over the upload limit of 1 MB.")
    assert stored(running) == []


def test_an_upload_that_hides_its_size_is_cut_off(serve):
    running = serve(limit=1000)
    with suppress(ConnectionError):
        assert running.ask(url(running, "a.wav"), "PUT", iter([b"x" * 600] * 2)).status == 400
    eventually(lambda: stored(running) == [])


def test_a_broken_off_upload_leaves_nothing(running):
    connection = running.connect()
    connection.request("PUT", url(running, "a.wav"), b"x" * 10, {"Content-Length": "1000"})
    eventually(lambda: stored(running))
    connection.close()
    eventually(lambda: list(running.site.uploads.folder.iterdir()) == [])


def test_a_full_disk_is_named(running, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=100))
    answer = running.ask(url(running, "a.wav"), "PUT", b"x")
    assert answer.status == 507
    assert b"is full" in answer.body


def test_abandoned_uploads_go_and_needed_ones_stay():
    uploads = Uploads()
    roles = ["abandoned", "fresh", "held", "recent", "skeleton"]
    paths = {role: uploads.path(f"{i:016x}", role) for i, role in enumerate(roles)}
    paths["not ours"] = uploads.folder / "notes" / "mine.txt"
    for role, path in paths.items():
        path.parent.mkdir(parents=True)
        path.write_text(role)
        if role != "fresh":
            for old in (path, path.parent):
                os.utime(old, (0, 0))
    uploads.hold(paths["held"].parent.name)
    options = {"skeleton": str(paths["skeleton"])}
    Store().remember(Recording(np.zeros((1, 9)), ("a",), path=paths["recent"], options=options))
    uploads.sweep()
    assert [role for role, path in paths.items() if not path.exists()] == ["abandoned"]
