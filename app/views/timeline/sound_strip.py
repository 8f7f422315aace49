"""The sound on the timeline, as a spectrogram or a waveform."""

from __future__ import annotations

from bokeh.models import ColumnDataSource, LinearColorMapper, Range1d
from bokeh.palettes import Magma256

from lama_app.state.session import Session
from lama_app.state.timeline.sound_picture import SoundPicture, close_picture, frame_picture
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import REDRAWN_ALONE, Strip, occurrence_bars

__all__ = ["SoundStrip"]

_MODES = ("Spectrogram", "Waveform")
# The samples are read again once a frame is this many columns wide, if the stretch is short.
_BLOCKY_COLUMNS = 3
_CLOSE_SECONDS = 60.0


class SoundStrip:
    """Drawn from the frames at once, and from the samples in the background when zoomed in."""

    def __init__(self, session: Session, x_range: Range1d) -> None:
        self._session = session
        self._mode = _MODES[0]
        self.strip = Strip(
            "sound",
            x_range,
            {"click": lambda time, _row, _pixel: session.click(time), "choose": self._choose},
            height=76,
            margin=(0, 0, 4, 0),
            min_height=56,
            styles={"flex": "0 1 auto"},
        )
        plot = self.strip.figure
        self._image = ColumnDataSource({"image": [], "x": [], "dw": []}, name="spectrogram")
        self._wave = ColumnDataSource({"x": [], "y": []}, name="waveform")
        self._spans = ColumnDataSource(occurrence_bars(session))
        mapper = LinearColorMapper(palette=Magma256, low=0, high=255)
        plot.image("image", "x", 0, "dw", 1, source=self._image, color_mapper=mapper)
        self._patch = plot.patch("x", "y", source=self._wave, line_join="bevel").glyph
        plot.quad(
            top=0.02,
            bottom=0.99,
            source=self._spans,
            color="colour",
            fill_alpha=0.1,
            line_width=1.5,
            level=REDRAWN_ALONE,
        )
        session.on(lambda: self._choose(self._mode), "recording")
        session.on(self._draw, "viewport")
        session.on(lambda: self._spans.update(data=occurrence_bars(session)), "motif", "rank")
        session.on(self._style, "dark")

    def _choose(self, mode: str) -> None:
        self._mode = mode
        sound = self._session.recording.sound if self._session.recording else None
        self.strip.visible = sound is not None
        note = "\N{NO-BREAK SPACE}"
        if sound and sound.frequencies is not None and mode == _MODES[0]:
            low, high = sound.frequencies[[0, -1]] / 1000
            note = f"{round(low, 1):g} to {round(high, 1):g} kHz, mel"
        choices = [{"name": name, "chosen": name == mode} for name in _MODES]
        self.strip.show_rows([{"choices": choices, "note": note}])
        self._draw()

    def _draw(self) -> None:
        session = self._session
        recording, view = session.recording, session.viewport
        if recording is None or (sound := recording.sound) is None:
            self._show(None)
            return
        margin = (view.end - view.start) / 2
        start, end = max(view.start - margin, 0), min(view.end + margin, sound.duration)
        columns = round(view.columns * (end - start) / (2 * margin))
        picture = frame_picture(recording, start, end, columns)
        self._show(picture)
        blocky = picture is None or len(picture.low) * _BLOCKY_COLUMNS < columns
        if blocky and end - start <= _CLOSE_SECONDS:
            session.jobs.run(
                "sound", lambda _: close_picture(sound, start, end, columns), done=self._show
            )
        else:
            session.jobs.cancel("sound")

    def _show(self, picture: SoundPicture | None) -> None:
        spectra = [picture] if picture and self._mode == _MODES[0] else []
        self._image.data = {
            "image": [each.image() for each in spectra],
            "x": [each.start for each in spectra],
            "dw": [each.end - each.start for each in spectra],
        }
        self._wave.data = picture.outline() if picture and not spectra else {"x": [], "y": []}

    def _style(self) -> None:
        ink = colours(self._session.dark).muted
        self._patch.update(fill_color=ink, line_color=ink)
