import pytest

from lama import ReadError
from lama.labels import is_label_file
from tests.labels.helpers import triples

SRT = "1\n00:00:01,000 --> 00:00:02,500\n<i>a < b</i>\nagain\n\n"
SRT += "2\n01:00:04,000 --> 01:00:05,5\n1984\n"
VTT = """WEBVTT - a song

STYLE
::cue { color: red }

intro
00:01.000 --> 00:02.500 align:start
<v.loud Ann>a &lt; b</v>
<00:02.000>again

NOTE not a cue

01:00:04.000 --> 01:00:05.500
1984
"""


@pytest.mark.parametrize(
    "content",
    [
        SRT,
        SRT.replace("\n\n", "\n"),
        SRT.replace("\n", "\n\n"),
        SRT.replace(",", ".").replace("\n", "\r\n").encode("utf-8-sig"),
        SRT.replace("<i>", "{\\an8}").replace("02,500", "02,500 X1:0 X2:9"),
        VTT,
    ],
)
def test_each_cue_is_a_label_without_its_markup(read, tmp_path, content):
    assert triples(read(content).labels) == [(1, 2.5, "a < b again"), (3604, 3605.5, "1984")]
    assert is_label_file(tmp_path / "labels.txt")


def test_a_voice_is_a_column(read):
    assert read(VTT).labels[0].columns == {"Speaker": "Ann"}


@pytest.mark.parametrize(
    ("old", "new", "cause"), [("05,5", "0x,5", "damaged"), ("05,5", "03,0", "ends before")]
)
def test_a_bad_cue_is_named_by_its_line(read, old, new, cause):
    with pytest.raises(ReadError, match=f"line 7: .*{cause}"):
        read(SRT.replace(old, new))
