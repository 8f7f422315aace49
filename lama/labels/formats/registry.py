"""Every label format, in the order of the menus and of recognition."""

from collections.abc import Mapping
from types import MappingProxyType

from lama.labels.formats.documents import (
    boris,
    elan,
    jams,
    label_studio,
    plain_json,
    subtitles,
    svl,
    textgrid,
)
from lama.labels.formats.format import LabelFormat
from lama.labels.formats.tables import audacity, lab, plain_csv, raven, time_lists, truth

_FORMATS = (
    audacity.FORMAT,
    raven.FORMAT,
    jams.FORMAT,
    lab.FORMAT,
    plain_csv.FORMAT,
    textgrid.FORMAT,
    elan.FORMAT,
    svl.FORMAT,
    label_studio.FORMAT,
    boris.FORMAT,
    subtitles.WEBVTT,
    subtitles.SRT,
    plain_json.FORMAT,
    truth.FORMAT,
    time_lists.SONIC_VISUALISER,
    time_lists.INSTANTS,
    time_lists.BOUNDARIES,
)

FORMATS: Mapping[str, LabelFormat] = MappingProxyType({each.key: each for each in _FORMATS})
