import http.client
from dataclasses import dataclass

import panel as pn
import pytest

from lama_app.server.guard import Guard
from lama_app.server.running import Server
from lama_app.server.services import Services, Site
from lama_app.server.uploads import Uploads


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes


class Running:
    """Our server in this process, with a plain page in place of the explorer."""

    def __init__(self, port=0, limit=2**20, build_page=None, **guard):
        self.site = Site(Guard(**guard), Uploads(limit=limit))
        self.tabs = []
        self.server = Server(self.site, build_page or self.build_page, port=port)
        self.services = Services(self.site)
        self.token = self.site.guard.token

    def build_page(self, services, initial):
        self.tabs.append((services, initial))
        return pn.pane.Str("A page")

    def connect(self):
        return http.client.HTTPConnection(self.site.guard.address, self.server.port, timeout=60)

    def ask(self, url, method="GET", body=None, **headers):
        connection = self.connect()
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, url, body, named)
        response = connection.getresponse()
        answer = Answer(response.status, response.headers, response.read())
        connection.close()
        return answer


@pytest.fixture
def serve():
    started = []

    def start(**settings):
        started.append(Running(**settings))
        return started[-1]

    yield start
    for running in started:
        running.server.stop()


@pytest.fixture
def running(serve):
    return serve()
