"""The sound on the timeline, as a spectrogram or a waveform."""

from __future__ import annotations

import panel as pn
import param
from bokeh.models import ColumnDataSource, LinearColorMapper, Range1d
from bokeh.palettes import Magma256
from panel.custom import Child

from lama.recording import Sound
from lama_app.state.session import Session
from lama_app.state.timeline.sound_picture import (
    LEVELS,
    Lens,
    SoundPicture,
    close_picture,
    frame_picture,
    frames_suffice,
)
from lama_app.views.component import Component, script, styles
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import bare_figure

__all__ = ["SoundStrip"]

# The samples are read again once a frame is this many columns wide, if they are few.
_BLOCKY_COLUMNS = 1.5
_FEW_SAMPLES = 6_000_000
_MOST_ROWS = 480
# Above this rate a recording was made for its ultrasound, and is shown whole at first.
_AUDIBLE_RATE = 100_000


class SoundStrip(Component):
    """Drawn from the frames at once, and from the samples in the background when zoomed in.

    The browser owns the lens, and sets `y_range` and `mapper` itself. y runs from 0 to 1 over all
    the frequencies of the file. `window` is the one that the picture was made with, if known.
    """

    plot = Child()
    x_range = param.Parameter()
    y_range = param.Parameter()
    mapper = param.Parameter()
    levels = param.List(list(LEVELS))
    palette = param.List(list(Magma256))
    window = param.Integer(0)

    _esm = script("timeline/sound/strip.js")
    _stylesheets = styles("shared/menus.css", "timeline/sound/strip.css")

    def __init__(self, session: Session, x_range: Range1d) -> None:
        y_range = Range1d(start=0, end=1, syncable=False)
        mapper = LinearColorMapper(
            palette=list(Magma256), low=LEVELS[0], high=LEVELS[1], syncable=False
        )
        plot = bare_figure(x_range, y_range)
        plot.extra_y_ranges = {"wave": Range1d(start=1, end=0)}
        super().__init__(
            {"click": session.click, "look": self._look},
            plot=pn.pane.Bokeh(plot, margin=0, sizing_mode="stretch_both"),
            x_range=x_range,
            y_range=y_range,
            mapper=mapper,
            height=76,
            margin=(0, 0, 4, 0),
        )
        self._session = session
        self._sound: Sound | None = None
        self._lens: Lens | None = None
        self._shown: SoundPicture | None = None
        self._serial = 0
        self._image = ColumnDataSource(_image_columns(None, 1), name="spectrogram")
        self._wave = ColumnDataSource({"x": [], "y": []}, name="waveform")
        plot.image("image", "x", "y", "dw", "dh", source=self._image, color_mapper=mapper)
        self._patch = plot.patch(
            "x", "y", source=self._wave, line_join="bevel", y_range_name="wave"
        ).glyph
        session.on(self._open, "recording")
        session.on(self._draw, "viewport")
        session.on(self._style, "dark")

    def _open(self) -> None:
        recording = self._session.recording
        sound = recording.sound if recording else None
        self.visible = sound is not None
        # Other features of the same sound leave the user's lens as it is.
        if sound != self._sound:
            self._sound, self._serial = sound, self._serial + 1
            self._show(None)
            self.state = {}
            if sound:
                limit, usual = sound.sample_rate / 2, _usual_band(sound)
                self._lens = self._lens and Lens(*usual, self._lens.rows, self._lens.mel)
                self.state = {"serial": self._serial, "limit": limit, "usual": usual}
        self._draw()

    def _look(self, serial: int, lens: dict[str, float] | None) -> None:
        """See the spectrogram through this lens, or with None, the waveform."""
        if serial == self._serial and self._sound:
            self._lens = lens_of(lens, self._sound) if lens else None
            self._draw()

    def _draw(self) -> None:
        session, lens = self._session, self._lens
        recording, view = session.recording, session.viewport
        if recording is None or (sound := recording.sound) is None or sound != self._sound:
            return
        margin = (view.end - view.start) / 2
        start, end = max(view.start - margin, 0), min(view.end + margin, sound.duration)
        columns = max(round(view.columns * (end - start) / (2 * margin)), 1)
        first, stop = recording.frame_span(start, end)
        few = (end - start) * sound.sample_rate <= _FEW_SAMPLES
        blocky = sound.envelope is None or (stop - first) * _BLOCKY_COLUMNS < columns
        close = (blocky and few) or (lens is not None and not frames_suffice(sound, lens))
        # Where the samples come quickly, a coarser picture in between would only flicker.
        if not (close and few and self._shown):
            self._show(frame_picture(recording, start, end, columns, lens))
        if close:
            session.jobs.run(
                "sound",
                lambda job: close_picture(sound, start, end, columns, lens, job.cancel),
                done=self._show,
            )
        else:
            session.jobs.cancel("sound")

    def _show(self, picture: SoundPicture | None) -> None:
        self._shown = picture
        self.window = (picture and picture.window) or 0
        limit = self._sound.sample_rate / 2 if self._sound else 1
        self._image.data = _image_columns(picture, limit)
        self._wave.data = picture.outline() if picture and not picture.lens else {"x": [], "y": []}

    def _style(self) -> None:
        ink = colours(self._session.dark).muted
        self._patch.update(fill_color=ink, line_color=ink)


def lens_of(asked: dict[str, float], sound: Sound) -> Lens:
    """The lens that a script asks for, held to what the sound has and a screen can use."""
    high = min(max(asked["high"], 1), sound.sample_rate / 2)
    low = min(max(asked["low"], 0), high - 1)
    rows = min(max(int(asked["rows"]), 16), _MOST_ROWS)
    return Lens(low, high, rows, bool(asked["mel"]), int(asked["window"]) or None)


def _usual_band(sound: Sound) -> tuple[float, float]:
    """What the features were made from."""
    limit, hertz = sound.sample_rate / 2, sound.frequencies
    if hertz is None or sound.sample_rate > _AUDIBLE_RATE:
        return 0.0, limit
    return round(max(2 * hertz[0] - hertz[1], 0)), min(round(2 * hertz[-1] - hertz[-2], -2), limit)


def _image_columns(picture: SoundPicture | None, limit: float) -> dict[str, list[object]]:
    if picture is None or (lens := picture.lens) is None:
        return {"image": [], "x": [], "y": [], "dw": [], "dh": []}
    low, high = (lens.scaled(hertz) / lens.scaled(limit) for hertz in (lens.low, lens.high))
    return {
        "image": [picture.image()],
        "x": [picture.start],
        "y": [low],
        "dw": [picture.end - picture.start],
        "dh": [high - low],
    }
