"""As much of WebDriver BiDi as one test needs. Playwright only drives a Firefox of its own."""

import asyncio
import json
import os
import re
import shutil
import subprocess
from contextlib import asynccontextmanager
from itertools import count

from tornado.websocket import websocket_connect

from tests.browser.driving import PATIENCE

NAMES = (os.environ.get("LAMA_FIREFOX", "firefox"), "firefox-esr")
FIREFOX = next(filter(None, map(shutil.which, NAMES)), None)
# With no names to look up, it reaches nothing but our server.
PREFERENCES = 'user_pref("network.dns.disabled", true);\n'
FIND = """(selector, text) => {
    const within = (root) => [...root.querySelectorAll("*")]
        .flatMap((each) => [each, ...each.shadowRoot ? within(each.shadowRoot) : []])
    return within(document)
        .filter((each) => each.matches(selector) && new RegExp(text).test(each.textContent))
}"""


class Firefox:
    def __init__(self, socket):
        self._socket, self._ids = socket, count()
        self.context, self.errors = None, []

    async def send(self, method, **parameters):
        number = next(self._ids)
        message = {"id": number, "method": method, "params": parameters}
        await self._socket.write_message(json.dumps(message))
        while (answer := json.loads(await self._socket.read_message())).get("id") != number:
            if answer.get("params", {}).get("level") == "error":
                self.errors.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    async def find(self, selector, text="", *, times=None):
        """Wait for elements whose text matches, in any shadow root, and return the first."""
        while True:
            found = await self.send(
                "script.callFunction",
                functionDeclaration=FIND,
                arguments=[{"type": "string", "value": value} for value in (selector, text)],
                target={"context": self.context},
                awaitPromise=False,
            )
            elements = found["result"]["value"]
            if elements and times in (None, len(elements)):
                return {"sharedId": elements[0]["sharedId"]}
            await asyncio.sleep(0.3)

    async def click(self, selector, text=""):
        origin = {"type": "element", "element": await self.find(selector, text)}
        move = {"type": "pointerMove", "x": 0, "y": 0, "origin": origin}
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        await self._perform("pointer", [move, *presses])

    async def press(self, key):
        await self._perform("key", [{"type": kind, "value": key} for kind in ("keyDown", "keyUp")])

    async def _perform(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        await self.send("input.performActions", context=self.context, actions=[source])


@asynccontextmanager
async def launch_firefox(profile):
    profile.mkdir()
    (profile / "user.js").write_text(PREFERENCES)
    flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    log = profile / "log.txt"
    with log.open("w") as file:
        process = subprocess.Popen([FIREFOX, *flags], stdout=file, stderr=file)
    try:
        async with asyncio.timeout(PATIENCE):
            while not (address := re.search(r"(ws://\S+)\n", log.read_text())):
                assert process.poll() is None, log.read_text()
                await asyncio.sleep(0.1)
            firefox = Firefox(await websocket_connect(f"{address[1]}/session"))
            await firefox.send("session.new", capabilities={})
            await firefox.send("session.subscribe", events=["log.entryAdded"])
            firefox.context = (await firefox.send("browsingContext.create", type="tab"))["context"]
            yield firefox
    finally:
        process.terminate()
        process.wait()
