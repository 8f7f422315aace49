"""Every format that can be read. A new one is a module with `read(reading)`, and an entry here."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Literal

from lama.readers.options import Option

Kind = Literal["audio", "motion", "table"]


@dataclass(frozen=True)
class Format:
    """A kind of recording file. `module` lies below lama.readers, and is imported on first use.

    `takes` names the groups of options that apply. A file is told by `magic`, a pattern for its
    first bytes, by `member`, one for a name inside a zip, or by `text`, one for its first lines;
    failing all of these, by one of `suffixes`, if `by_name`. A `packable` file may be compressed.
    `apart` reads it in a process of its own, for a library that can crash on a damaged file.
    `has_companions` tells that the module also has `companions(path)`.
    """

    key: str
    title: str
    kind: Kind
    module: str
    suffixes: str
    takes: str
    magic: bytes = b""
    member: str = ""
    text: str = ""
    by_name: bool = False
    packable: bool = True
    apart: bool = False
    has_companions: bool = False

    def accepts(self, option: Option) -> bool:
        """Whether an option applies to this format."""
        return option.group in self.takes.split()


_SOUND_SUFFIXES = (
    ".wav .flac .mp3 .ogg .oga .opus .m4a .aac .aif .aiff .caf .au .w64 .wma .amr .ac3 .wv .mka "
    ".webm .mp4 .mov .mkv .avi .m4v .3gp .wmv .mpg .mts"
)
_SOUND_MAGIC = (
    rb"RIF[FX]....(WAVE|AVI )|RF64|BW64|riff\x2e\x91|fLaC[\x00\x80]|OggS\x00|ID3[\x02-\x04]"
    rb"|FORM....AIF|caff\x00|\.snd\x00|\x1a\x45\xdf\xa3|\x00...(ftyp|moov|mdat|wide)"
    rb"|\x30\x26\xb2\x75|#!AMR|wvpk|\xff[\xe2\xe3\xf0-\xfd]|FLV\x01|\x00\x00\x01\xba"
    rb"|(?=.{0,400}\x00)((G.{187}){4}|(....G.{187}){4})"
)
# Each line of "[1.5, 2]", "[1.6, 3]" is a row of text, and so is a title in brackets.
_JSON = (
    r"\A(\s|(//|#|```).*)*+"
    r'(\{\s*"|\[\s*[\[{"]|\[\s*(-?[\d.]+(e[-+]?\d+)?|null|NaN)\s*,[^\]]*(\]\s*)?\Z)'
)
_MOTION = "motion values"
_SIGNALS = "channels values"
_TABLE = "table channels values"

# The first that fits a file wins, and plain text takes what is left.
# fmt: off
FORMATS: Mapping[str, Format] = MappingProxyType({form.key: form for form in (
    Format("audio", "audio or video", "audio", "audio.sound", _SOUND_SUFFIXES, "audio",
           magic=_SOUND_MAGIC, by_name=True, packable=False),
    Format("bvh", "BVH", "motion", "motion.bvh", ".bvh", f"{_MOTION} text", by_name=True,
           text=r"\A\s*(HIERARCHY\s+)ROOT\s|^\s*HIERARCHY\s*$"),
    Format("trc", "TRC", "motion", "motion.trc", ".trc", f"{_MOTION} text", by_name=True,
           text=r"\A\s*\"?PathFileType"),
    Format("asf", "", "motion", "motion.asf", ".asf", "", by_name=True,
           text=r"^\s*:(bonedata|root)\s*$"),
    Format("amc", "AMC with its ASF", "motion", "motion.amc", ".amc", f"{_MOTION} text amc",
           text=r"^\s*:FULLY-SPECIFIED|^\s*\d+\s*\n\s*root[ \t]", by_name=True),
    Format("c3d", "C3D", "motion", "motion.c3d", ".c3d", f"{_MOTION} c3d", by_name=True,
           magic=rb"[\x01-\x1f]\x50.{0,508}?\x00\x00"),
    Format("text", "CSV", "table", "tables.sources.delimited", ".csv .tsv .txt",
           f"{_TABLE} text delimited cells parts"),
    Format("workbook", "Excel", "table", "tables.sources.workbook", ".xlsx .xlsb .xls .ods",
           f"{_TABLE} cells parts", magic=rb"\xd0\xcf\x11\xe0", member=r"xl/.*|content\.xml",
           packable=False, apart=True),
    Format("parquet", "Parquet", "table", "tables.sources.parquet", ".parquet", _TABLE,
           magic=rb"PAR1.*\x00", packable=False),
    Format("feather", "Feather", "table", "tables.sources.feather", ".feather .arrow", _TABLE,
           magic=rb"ARROW1\x00", packable=False, apart=True),
    Format("json", "JSON", "table", "arrays.json_tables", ".json .jsonl .ndjson",
           f"{_TABLE} text parts", text=_JSON),
    Format("numpy", "NumPy", "table", "arrays.numpy_files", ".npy .npz", f"{_TABLE} parts",
           magic=rb"\x93NUMPY", member=r".*\.npy"),
    Format("matlab", "MATLAB", "table", "arrays.matlab", ".mat", f"{_TABLE} parts", apart=True,
           magic=rb"MATLAB [57]\.\d MAT|.{124}(\x00\x01IM|\x01\x00MI)"
                 rb"|[\x00\x0a\x14\x1e\x28\x32\x01\x33]\x00{3}.{8}[\x00\x01]\x00{3}"
                 rb"[\x02-\x40]\x00{3}[A-Za-z]\w*\x00"
                 rb"|\x00\x00[\x03\x04].{9}\x00{3}[\x00\x01]\x00{3}[\x02-\x40][A-Za-z]\w*\x00",
           packable=False),
    Format("hdf5", "HDF5", "table", "arrays.hdf5", ".h5 .hdf5 .slp .nwb .nc", f"{_TABLE} parts",
           magic=rb"(.{512}|.{1024}|.{2048}|.{4096})?\x89HDF\r\n", packable=False, apart=True),
    Format("edf", "EDF", "table", "signals.edf", ".edf .bdf", _SIGNALS, has_companions=True,
           magic=rb"(0 {7}|\xffBIOSEMI)[^\n]{228}[-\d \x00]{8}[^\n]{8}[\d ]{4}[^\n]{16}"),
    Format("wfdb", "WFDB", "table", "signals.wfdb_record", ".hea", _SIGNALS, by_name=True,
           packable=False, has_companions=True,
           text=r"\A(#.*\n|\s)*+[-\w]+ \d+( .*)?\n(#.*\n|\s)*+[-\w]+\.(dat|mat) +\d"),
    Format("ts", "sktime .ts", "table", "signals.ts_cases", ".ts", f"{_SIGNALS} text",
           text=r"^@(problemName|univariate|timeStamps|classLabel)\s"),
    Format("awd", "Actiwatch", "table", "signals.actiwatch", ".awd", f"{_SIGNALS} text",
           text=r"\A.*\n+ *\d\d?-[^\W\d]{3,4}\.?-\d{2,4} *\n+ *\d\d?:\d\d *\n+ *[\dC]{1,2} *\n"),
)})
# fmt: on


def kinds_of(option: Option) -> tuple[Kind, ...]:
    """The kinds of recording that an option applies to."""
    return tuple(dict.fromkeys(form.kind for form in FORMATS.values() if form.accepts(option)))


def formats_text() -> str:
    """What can be opened, as a sentence for people."""

    def titles(kind: Kind) -> str:
        return ", ".join(f.title for f in FORMATS.values() if f.kind == kind and f.title)

    return (
        f"{titles('audio').capitalize()}, motion capture ({titles('motion')}), "
        f"or tables and signals ({titles('table')})"
    )
