"""ELAN's annotation files (EAF)."""

from functools import partial

from lama.labels.formats.documents.elan.reading import read_eaf
from lama.labels.formats.documents.elan.writing import ROOT, eaf_text
from lama.labels.formats.documents.parsing import is_xml
from lama.labels.formats.format import LabelFormat

FORMAT = LabelFormat(
    "elan",
    "ELAN",
    ".eaf",
    read=read_eaf,
    write=eaf_text,
    recognises=partial(is_xml, root=ROOT),
    own_suffix=True,
)
