import pytest

from lama_app.server.uploads import Uploads
from lama_app.state.collection.files import Files
from lama_app.state.collection.proposing import Proposer
from lama_app.state.collection.together import Together
from lama_app.state.dropping import Drops
from lama_app.state.labels.review import Review
from lama_app.state.search.curves import Curves
from lama_app.state.search.searching import Searcher
from lama_app.state.session import Session
from tests.planted import planted, write_table


class Tab:
    """All the state of a page."""

    def __init__(self):
        self.session = Session()
        self.files = Files(self.session)
        self.annotation = self.files.annotation
        self.review = Review(self.session, self.annotation)
        self.proposer, self.together = Proposer(self.files, self.review), Together(self.files)
        self.drops = Drops(self.files, self.annotation.import_file, Uploads().unpack)
        self.notices = []
        self.session.param.watch(lambda event: self.notices.append(event.new.text), "notice")

    def do(self, action, *arguments, **options):
        action(*arguments, **options)
        self.session.jobs.wait()
        return self

    def drop(self, *paths):
        return self.do(self.drops.receive, paths)

    def column(self, name):
        return {it.name: getattr(it, name) for it in self.files.members}


@pytest.fixture
def new_tab(monkeypatch):
    """Tabs that search no single file, which these tests are not about."""

    def start(self, **_):
        if self._session.search_elsewhere:
            self._session.search_elsewhere()

    monkeypatch.setattr(Searcher, "start", start)
    monkeypatch.setattr(Curves, "advance", lambda self: None)
    return Tab


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "takes"
    folder.mkdir()
    for number in (1, 2, 10):
        write_table(folder / f"t{number}.csv", planted(number, starts=(20, 130), frames=300))
    return folder
