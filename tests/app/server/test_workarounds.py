"""What lama_app.workarounds relies on. A newer Panel or Bokeh is allowed once these pass on it."""

import threading
import tomllib
from importlib.metadata import version
from pathlib import Path

import panel as pn
import param
import pytest
from bokeh.document import Document
from packaging.requirements import Requirement

from lama_app.workarounds import QuickComponent
from tests.app.server.sockets import Tab, say_drawn, send


def test_a_tab_is_built_changed_and_closed_on_the_servers_one_thread(serve):
    tab, threads = Tab(serve), {}

    def note(what):
        threads[what] = threading.current_thread().name
        tab.text.text = f"{len(threads)} done"

    async def steps(socket):
        tab.text.on_change("name", lambda attr, old, new: note("changed"))
        tab.post(lambda: note("posted"))
        tab.post(lambda: tab.document.add_timeout_callback(lambda: note("timed"), 1))
        await say_drawn(socket)
        event = {"kind": "ModelChanged", "model": tab.text.ref, "attr": "name", "new": "x"}
        await send(socket, "PATCH-DOC", {"events": [event]})
        while "3 done" not in await socket.read_message():
            pass

    tab.run(steps)
    assert tab.closed.wait(30)
    assert {*threads.values(), *tab.threads} == {"lama-server"}
    assert len(tab.threads) == 2


def test_a_quick_component_is_updated_and_tagged_as_panels_own_are():
    class Counter(QuickComponent):
        count = param.Integer()
        _esm = "export function render() {}"

    counter = Counter()
    root = pn.Column(counter).get_root(Document())
    counter.count = 3
    (model,) = root.children
    assert model.data.count == 3
    assert model.data.tags.count(f"__ref:{root.ref['id']}") == 1


@pytest.mark.parametrize("name", ["panel", "bokeh", "av", "numba"])
def test_the_libraries_that_break_us_are_bounded_above(name):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    wanted = [each for each in map(Requirement, project["dependencies"]) if each.name == name]
    assert wanted and all("<" in str(each.specifier) for each in wanted)
    assert any(version(name) in each.specifier for each in wanted)
