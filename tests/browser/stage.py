"""The players alone on a page, served from this process, so that a test can set their session."""

from concurrent.futures import Future

import panel as pn

from lama_app.server.running import Server
from lama_app.server.services import Site
from lama_app.state.session import Session
from lama_app.views.page import poster
from lama_app.views.player.motion_player import MotionPlayer
from lama_app.views.player.player import Player
from lama_app.views.theme import css_variables
from tests.browser.driving import PATIENCE


class Stage:
    def __init__(self, page):
        self.page = page
        self.server = Server(Site(), self._build_page)
        page.goto(self.server.url)
        page.locator(".transport").wait_for(state="attached")

    def do(self, action):
        """Run `action(session)` on the tab's own thread, and return what it returns."""
        outcome = Future()
        self._session.jobs.post(lambda: outcome.set_result(action(self._session)))
        return outcome.result(PATIENCE)

    def show(self, recording, motif=None):
        self.do(lambda session: session.change(recording=recording, motif=motif, rank=0))
        # Any gesture lets the browser play sound.
        self.page.get_by_role("button", name="Stop").click()

    def _build_page(self, services, initial):
        self._session = Session(poster(pn.state.curdoc))
        views = Player(self._session, services), MotionPlayer(self._session, services)
        return pn.Column(*views, width=720, height=500, styles=css_variables(False))
