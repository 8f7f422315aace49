"""TextGrids and ELAN files, checked against praatio and pympi."""

import pytest
from praatio import textgrid
from pympi import Elan

from lama import ReadError
from lama.labels import Label, is_label_file, read_label_file, write_labels
from tests.labels.helpers import sound, triples

LABELS = (
    Label(0.35, 0.8, 'say "hi"'),
    Label(0.5, 2, "Zaunkönig <&>"),
    Label(2, 2, "click"),
    Label(3, 4.5, "two\nlines"),
)
SHORT = """File type = "ooTextFile"
Object class = "TextGrid"

0 3 <exists> 1 ! one tier, "calls"
"IntervalTier" "calls" 0 3 3
0 1 ""
1 2 "call"
2 3 ""
"""
EAF = """<?xml version="1.0" encoding="ISO-8859-1"?>
<ANNOTATION_DOCUMENT><HEADER>
<MEDIA_DESCRIPTOR MEDIA_URL="file:///x/a.wav" TIME_ORIGIN="500"/></HEADER>
<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="1" TIME_VALUE="1000"/><TIME_SLOT TIME_SLOT_ID="2"/>
<TIME_SLOT TIME_SLOT_ID="3" TIME_VALUE="3000"/></TIME_ORDER>
<TIER TIER_ID="parts" PARENT_REF="words">{}{}</TIER><TIER TIER_ID="words">{}{}</TIER>
</ANNOTATION_DOCUMENT>""".format(
    *(
        f'<ANNOTATION><{tag} ANNOTATION_ID="{id}" {place}><ANNOTATION_VALUE>{id}</ANNOTATION_VALUE>'
        f"</{tag}></ANNOTATION>"
        for tag, id, place in (
            ("REF_ANNOTATION", "sch", 'ANNOTATION_REF="schön"'),
            ("REF_ANNOTATION", "ön", 'ANNOTATION_REF="schön" PREVIOUS_ANNOTATION="sch"'),
            ("ALIGNABLE_ANNOTATION", "sehr", 'TIME_SLOT_REF1="1" TIME_SLOT_REF2="2"'),
            ("ALIGNABLE_ANNOTATION", "schön", 'TIME_SLOT_REF1="2" TIME_SLOT_REF2="3"'),
        )
    )
)


def test_praatio_opens_our_textgrid(tmp_path):
    write_labels(LABELS, tmp_path / "a.TextGrid", recording=sound(tmp_path / "a.wav"))
    grid = textgrid.openTextgrid(str(tmp_path / "a.TextGrid"), False, reportingMode="error")
    assert (grid.tierNames, grid.maxTimestamp) == (("labels", "labels (2)", "points"), 20)
    entries = sorted(tuple(entry) for tier in grid.tiers for entry in tier.entries)
    assert entries == [row if row[0] < row[1] else row[1:] for row in triples(LABELS)]


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
def test_we_open_praatios_textgrid_and_keep_its_tiers(tmp_path, form):
    grid, path = textgrid.Textgrid(), tmp_path / "a.TextGrid"
    grid.addTier(textgrid.IntervalTier("words", [(1, 2, 'a "b"'), (2, 3, "IntervalTier")], 0, 5))
    grid.addTier(textgrid.PointTier("tones", [(1.5, "H*")], 0, 5))
    grid.save(str(path), form, True)
    labels = read_label_file(path).labels
    assert triples(labels) == [(1, 2, 'a "b"'), (2, 3, "IntervalTier"), (1.5, 1.5, "H*")]
    assert read_label_file(path, column="Tones").labels == (Label(1.5, 1.5, "H*"),)
    write_labels(labels, path)
    assert textgrid.openTextgrid(str(path), False).tiers == tuple(
        tier.new(maxTimestamp=3) for tier in grid.tiers
    )


@pytest.mark.parametrize(
    "content",
    [
        SHORT,
        SHORT.encode("utf-16"),
        SHORT.replace("0 3 3", "0 3 2"),
        '"Praat chronological TextGrid text file"\n0 3\n1\n"IntervalTier" "a" 0 3\n1 1 2\n"call"',
    ],
)
def test_the_forms_of_a_textgrid(read, tmp_path, content):
    assert read(content).labels == (Label(1, 2, "call"),)
    assert is_label_file(tmp_path / "labels.txt")


def test_pympi_opens_our_eaf(tmp_path):
    noted = Label(5, 6, "call", note="faint", columns={"Call type": "alarm"})
    write_labels((*LABELS, noted), tmp_path / "a.eaf", recording=sound(tmp_path / "a.wav"))
    eaf = Elan.Eaf(tmp_path / "a.eaf")
    rows = [
        it
        for tier in ("labels", "labels (2)", "points")
        for it in eaf.get_annotation_data_for_tier(tier)
    ]
    expected = [(a * 1000, b * 1000 + (a == b), name) for a, b, name in triples((*LABELS, noted))]
    assert sorted(rows) == expected
    assert eaf.get_ref_annotation_data_for_tier("notes@labels") == [(5000, 6000, "faint", "call")]


def test_we_open_pympis_eaf(tmp_path):
    eaf = Elan.Eaf()
    eaf.add_linguistic_type("gloss", "Symbolic_Association", False)
    eaf.add_tier("hand")
    eaf.add_tier("meaning", "gloss", "hand")
    eaf.add_annotation("hand", 1000, 2500, "wave")
    eaf.add_annotation("hand", 4000, 5000, "")
    eaf.add_ref_annotation("meaning", "hand", 1500, "hello")
    eaf.to_file(tmp_path / "a.eaf")
    labels = read_label_file(tmp_path / "a.eaf").labels
    assert triples(labels) == [(1, 2.5, "wave"), (4, 5, "hand"), (1, 2.5, "hello")]
    assert labels[2].columns == {"Tier": "meaning"}


def test_annotations_without_times_share_their_parents_and_follow_the_medias_offset(read, tmp_path):
    expected = [(2, 2.5, "sch"), (2.5, 3, "ön"), (1, 2, "sehr"), (2, 3, "schön")]
    assert triples(read(EAF.encode("latin-1")).labels) == expected
    assert read(EAF, recording=sound(tmp_path / "a.wav")).labels[0].start == 2.5


def test_xml_cannot_bring_in_another_file(read, tmp_path):
    (tmp_path / "other.txt").write_text("private")
    (tmp_path / "other.dtd").write_text('<!ENTITY e "private">')
    for doctype in (
        f'[<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]',
        f'SYSTEM "{(tmp_path / "other.dtd").as_uri()}"',
    ):
        content = EAF.replace("?>", f"?><!DOCTYPE x {doctype}>").replace(">sehr<", ">&e;<")
        with pytest.raises(ReadError, match="entit"):
            read(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SHORT[:-12], "line 7: "),
        (SHORT[:-7], "cut short"),
        (SHORT.replace("1 2 ", "1 0.5 "), "line 7: the interval ends before"),
        (SHORT.replace("TextGrid", "Pitch 1"), "not a TextGrid"),
        (b"ooBinaryFile\x08TextGrid\0\0\0", "Save as text file"),
        (EAF.replace('REF="schön"', 'REF="x"'), "annotation sch on the tier 'parts' has no time"),
        (EAF[:-30], "not valid XML"),
        ('<?xml version="1.0"?><a/>', "neither an ELAN file"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(read, content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)
