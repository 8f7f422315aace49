"""One tab: its session, and every view in its place."""

from __future__ import annotations

import asyncio
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from lama import Recording
from lama_app.server.running import Given, Initial
from lama_app.server.services import Services
from lama_app.state.collection.files import Files
from lama_app.state.collection.proposing import Proposer
from lama_app.state.collection.together import Together
from lama_app.state.jobs import Post
from lama_app.state.labels.corrections import Corrections
from lama_app.state.search.settings import Settings
from lama_app.state.session import Session
from lama_app.views.collection.file_list import FileList, FileStepper
from lama_app.views.export.menu import ExportMenu
from lama_app.views.gallery.gallery import Gallery
from lama_app.views.labels.wiring import LabelViews
from lama_app.views.opening.import_preview import ImportPreview
from lama_app.views.opening.start import Start
from lama_app.views.opening.upload import Upload
from lama_app.views.player.motion_player import MotionPlayer
from lama_app.views.player.player import Player
from lama_app.views.search.compare import CompareView
from lama_app.views.search.controls import Controls
from lama_app.views.search.curves import ChannelCard, ExtentCard, LengthCard
from lama_app.views.search.occurrences import OccurrenceList, OverlayCard
from lama_app.views.search.repeat_map import MapView
from lama_app.views.search.results import Results
from lama_app.views.search.scales import ScaleRow
from lama_app.views.search.summary import SummaryView
from lama_app.views.shell import Shell
from lama_app.views.timeline.timeline import Timeline

__all__ = ["build_page", "poster"]

# A redraw gives up the interpreter at every array and socket call. Beside a search, it would wait
# for Python's default of 5 ms each time.
_SWITCH_SECONDS = 0.0005


def build_page(services: Services, initial: Initial = None) -> Shell:
    """The page of the current document. It opens `initial`, unless its address names another."""
    sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_SECONDS))
    session = Session(poster(cast(Document, pn.state.curdoc)))
    _show_errors(session)
    session.settings = Settings(scheduler=services.scheduler or "")
    files = Files(session)
    upload = Upload(files, services)
    shell = _shell(files, services, upload)
    pn.state.on_session_destroyed(lambda _: session.close())

    key, collection = (_argument(name) for name in ("recording", "collection"))
    files.list_recent()
    session.opener.list_recent()
    if isinstance(initial, Recording) and (initial.path is None or not key):
        session.opener.take(initial)
    elif (collection and files.reopen(collection)) or (key and session.opener.reopen(key)):
        pass
    elif isinstance(initial, Given):
        upload.open(initial.paths, initial.options)
    return shell


def _argument(name: str) -> str:
    return pn.state.session_args.get(name, [b""])[0].decode(errors="replace")


def _shell(files: Files, services: Services, upload: Upload) -> Shell:
    session, annotation = files.session, files.annotation
    corrections = Corrections(session, annotation)
    timeline = Timeline(session, corrections)
    timeline.transport = Player(session, services)
    labels = LabelViews(session, annotation, timeline.x_range)
    timeline.add(labels.lanes)
    timeline.footer = labels.bar
    compare = CompareView(session, annotation, timeline)
    summary = SummaryView(session, annotation, timeline)
    export = ExportMenu(files, services, compare.comparison, summary.summarizer)
    return Shell(
        files,
        start=Start(files, upload.area),
        file_list=FileList(files, Proposer(files, labels.review), Together(files)),
        stepper=FileStepper(files),
        sidebar=[
            Controls(session),
            ScaleRow(session),
            Results(session),
        ],
        timeline=timeline,
        side=MotionPlayer(session, services),
        tabs={
            "Motif": _motif_tab(session),
            "Gallery": Gallery(session, corrections),
            "Labels": labels.table,
            "Compare": compare,
            "Summary": summary,
            "Map": MapView(session),
        },
        opener=upload.button,
        tools=[export, labels.shortcuts],
        reading=ImportPreview(session),
    )


def _motif_tab(session: Session) -> pn.Row:
    cards: list[Any] = [LengthCard, ExtentCard, ChannelCard, OverlayCard]
    views = [card(session).card for card in cards]
    return pn.Row(*views, OccurrenceList(session), margin=0, sizing_mode="stretch_both")


def _show_errors(session: Session) -> None:
    """Have the session show whatever escapes from an action or from a job's callback."""
    # Panel keeps this setting for as long as the document, which must not keep the recording.
    report = weakref.WeakMethod(session.report)
    pn.config.exception_handler = lambda error: (alive := report()) and alive(error)


def poster(document: Document) -> Post:
    """Run callbacks from any thread on the document's own, with its lock held."""
    loop = asyncio.get_running_loop()

    def schedule(callback: Callable[[], None]) -> None:
        if document.session_context:
            document.add_next_tick_callback(callback)

    def post(callback: Callable[[], None]) -> None:
        def run() -> None:
            with set_curdoc(document), pn.io.hold():
                pn.state.execute(callback, schedule=False)

        # A document may only be touched on its loop, which is gone once the server has stopped.
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(schedule, run)

    return post
