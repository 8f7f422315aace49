"""A motif's section of the report: its overlays, and every occurrence."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape

from lama.errors import LamaError
from lama.exports import pictures
from lama.exports.clips import preview_url
from lama.exports.listing import Listing, file_count
from lama.exports.pictures import Entry, Span
from lama.exports.report import drawings
from lama.exports.report.markup import Markup, heading, moment, table
from lama.recording import Recording
from lama.results import Motif

# Bounds on the size of the file, which all motifs share.
_SOUND_SECONDS, _PLAYERS = 300, 240
_MOST_OVERLAYS = 12
# The rows of a long table stand in blocks of at most this many, side by side.
_BLOCK = 20


@dataclass
class _Allowance:
    seconds: float
    players: int
    spent: bool = False

    def player(self, recording: Recording, span: Span) -> str:
        self.seconds, self.players = self.seconds - (span[1] - span[0]), self.players - 1
        self.spent = self.seconds < 0 or self.players < 0
        if self.spent or recording.sound is None:
            return ""
        try:
            url = preview_url(recording.sound, *span)
        except LamaError:
            return "The sound could not be read."
        label = f"Play from {recording.format_time(span[0])}"
        return Markup(
            f'<audio controls preload="metadata" aria-label="{label}" src="{url}"></audio>'
        )


def motif_section(listing: Listing, entry: Entry, motifs: int) -> str:
    """`motifs` is how many the report has."""
    recording, motif = listing.recording, entry.motif
    facts = [
        size_text(listing, motif),
        f"in {file_count(motif)} of {len(listing.recordings)} files" * listing.together,
        f"{motif.f} of {len(recording.channels)} channels",
        f"extent {motif.extent:,.5g}",
        "" if motif.convincing else "may be chance",
    ]
    shares = list(pictures.motif_rows(recording, motif).items())
    overlays = "".join(
        f"<figure><figcaption><b>{escape(recording.channels[row])}</b>"
        f"{'' if share is None else f' {share:.0%}'}</figcaption>"
        f"{drawings.overlay(listing, entry, row)}</figure>"
        for row, share in shares[:_MOST_OVERLAYS]
    )
    others = ", ".join(recording.channels[row] for row, _ in shares[_MOST_OVERLAYS:])
    return (
        heading(entry.name, " · ".join(filter(None, facts)), entry.colour)
        + f'<div class="overlays">{overlays}</div>'
        + (others and f"<p><small>Also in {escape(others)}</small></p>")
        + _occurrences(listing, motif, _Allowance(_SOUND_SECONDS / motifs, _PLAYERS // motifs))
    )


def size_text(listing: Listing, motif: Motif) -> str:
    """Such as "6 × 2.5 s"."""
    return f"{motif.k:,} × {listing.recording.format_duration(listing.duration(motif))}"


def _occurrences(listing: Listing, motif: Motif, allowance: _Allowance) -> str:
    audible = listing.recording.sound is not None
    rows = []
    for number, it in enumerate(motif.occurrences, 1):
        recording, span = listing.recordings[it.recording], listing.span(it)
        likeness = "" if it.likeness is None else f"{it.likeness:.2f}"
        times = (moment(recording.format_time(time)) for time in span)
        player = allowance.player(recording, span) if audible else ""
        rows.append([number, listing.files[it.recording], *times, likeness, player])
    wide = listing.together or audible or listing.recording.origin is not None
    abreast = 2 if wide else 3
    size = max(-(-len(rows) // (abreast * -(-len(rows) // (abreast * _BLOCK)))), 3)
    blocks = (rows[first : first + size] for first in range(0, len(rows), size))
    heads = ["#", "File" * listing.together, "Start", "End", "Likeness"]
    tables = "".join(table([*heads, "Listen" * bool(block[0][-1])], block) for block in blocks)
    remark = "<p><small>To keep this file small, it holds the sound of the first only.</small></p>"
    return f'<div class="blocks{" wide" * wide}">{tables}</div>{remark * allowance.spent}'
