"""The ways in which one table gets written all read as the clean file does."""

import bz2
import gzip
import io
import lzma
import re
import zipfile

import numpy as np
import pytest

from tests.readers.makers import ROWS, VALUES, doubts, rows

HEAD = "time,a,b,c\n"
BODY = rows("{t},{a},{b},{c}")
CLEAN = HEAD + BODY
LINES = CLEAN.splitlines(keepends=True)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SWAP = str.maketrans(",.", ".,")


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return stream.getvalue()


def inserted(line, at=20):
    return "".join([*LINES[:at], line, *LINES[at:]])


FORMS = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "zeros after a power cut": CLEAN + "\0" * 300,
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(**{"Raw Data.csv": CLEAN, "meta/device.csv": "a,b"}),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "space after commas": CLEAN.replace(",", ", "),
    "aligned right": "    time         a         b         c\n" + rows("{t:8}{a:10}{b:10}{c:10}"),
    "aligned left": "time    a         b         c\n" + rows("{t:<8}{a:<10}{b:<10}{c:<10}"),
    "padded with tabs": "time\ta\tb\tc\n" + rows("{t}\t\t{a}\t{b}\t{c}").replace("\t\t-", "\t-"),
    "tabs and spaces": "time\ta\tb\tc\n" + rows("{t}\t{a} {b}\t{c}"),
    "markdown": "| time | a | b | c |\n|---|---|---|---|\n" + rows("| {t} | {a} | {b} | {c} |"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "all quoted": '"time","a","b","c"\n' + rows('"{t}","{a}","{b}","{c}"'),
    "whole lines quoted": '"time,a,b,c"\n' + rows('"{t},{a},{b},{c}"'),
    "separator hint": "sep=;\n" + GERMAN,
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the data only": HEAD + BODY.replace("\n", ",\n"),
    "terminators": CLEAN.replace("\n", ";\n"),
    "leading empty column": ",time,a,b,c\n" + rows(",{t},{a},{b},{c}"),
    "empty column": "time,a,,b,c\n" + rows("{t},{a},,{b},{c}"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": HEAD
    + rows('"{t}";"{a}";"{b}";"{c}"').translate(SWAP).replace(";", ","),
    "thousands commas": HEAD + rows('{t},{a},"{b:,}",{c}'),
    "thousands points": "time;a;b;c\n" + rows("{t};{a};{b:,};{c}").translate(SWAP),
    "thousands spaces": "time;a;b;c\n"
    + rows("{t};{a};{b:_};{c}").translate(SWAP).replace("_", "\u202f"),
    "thousands apostrophes": "time;a;b;c\n" + rows("{t};{a};{b:_};{c}").replace("_", "’"),
    "currency and per cent": HEAD + rows("{t},${a},{b} €,{c}%"),
    "units in cells": HEAD + rows("{t},{a} °C,{b} hPa,{c} mph"),
    "accounting": HEAD + re.sub(r"-([\d.]+)", r" $ (\1)", BODY),
    "trailing minus": HEAD + re.sub(r"-([\d.]+)", r"\1-", BODY),
    "dashes for units": HEAD + "-,-,-,-\n" + BODY,
    "minus signs": CLEAN.replace("-", "−"),
    "fortran exponents": HEAD + rows("{t},{a:.8E},{b:.8E},{c:.8E}").replace("E", "D"),
    "title": "Pendulum, second run\n\n" + CLEAN,
    "padded title": "Run 2,,,\n,,,\n" + CLEAN,
    "settings": "Device,ABC-1\nSerial,12345\nDate,2024-01-05\nGain,2.5\n" + CLEAN,
    "padded settings": "Device,ABC-1,,\nSerial,12345,,\nGain,2.5,,\n" + CLEAN,
    "long settings": "".join(f"key {i},{i}\n" for i in range(90)) + CLEAN,
    "wide settings": "Version,1.2,Take,3,Frames,40,Units,m,Gain,2\n" + CLEAN,
    "comments": "# made by a logger, version 2\n# 1,2,3,4\n" + CLEAN,
    "header in a comment": "# time,a,b,c\n" + BODY,
    "header in a comment, spaces": ("# notes on the run\n# time a b c\n" + BODY).replace(",", " "),
    "header with another separator": "% time a b c\n" + BODY,
    "comment under the header": HEAD + "# started by hand\n" + BODY,
    "empty line under the header": HEAD + "\n" + BODY,
    "rule under the header": HEAD + "----,--,--,--\n" + BODY,
    "units row": HEAD + "s,m/s,°C,furlong\n" + BODY,
    "bracketed units row": HEAD + "[s],[V],[V],[V]\n" + BODY,
    "group row": ",Sensor,,\n" + CLEAN,
    "pandas index": ",time,a,b,c\n" + rows("{i},{t},{a},{b},{c}"),
    "pandas index, saved twice": ",Unnamed: 0,time,a,b,c\n" + rows("{i},{i},{t},{a},{b},{c}"),
    "pandas index, filtered": ",time,a,b,c\n" + rows("{i}7,{t},{a},{b},{c}"),
    "r row names": '"time" "a" "b" "c"\n' + rows('"{i}" {t} {a} {b} {c}'),
    "frame column": "Frame,time,a,b,c\n" + rows("{i},{t},{a},{b},{c}"),
    "time last": "a,b,c,time\n" + rows("{a},{b},{c},{t}"),
    "text columns": "who,time,a,note,b,c\n" + rows('Ann,{t},{a},"fine, 2 of 3; ok",{b},{c}'),
    "cells of two lines": "time,a,b,c,note\n" + rows('{t},{a},{b},{c},"one\n2,3"'),
    "remark on one row": CLEAN.replace(LINES[9], LINES[9].replace("\n", ",door opened\n")),
    "empty lines": CLEAN.replace("\n", "\n\n"),
    "empty row": inserted(",,,\n"),
    "comment among the rows": inserted("# 1,2,3,4\n"),
    "message among the rows": inserted("Sensor reset, please wait\n"),
    "header again": inserted(HEAD),
    "title and header again": "Run,1\n" + inserted("\nRun,2\n" + HEAD),
    "subtotal": inserted("Subtotal,1,2,3\n"),
    "totals": CLEAN + "Total,1,2,3\nMean,4,5,6\n",
    "footer": CLEAN + "\nRows,40\nDownloaded from a broker, 2024\n",
    "last line cut short": CLEAN + "0.4,1.2",
    "newest first": HEAD + "".join(LINES[:0:-1]),
    "shuffled": HEAD + "".join(np.random.default_rng(0).permutation(LINES[1:])),
    "channels in rows": "\n".join(
        map(",".join, zip(*(line.strip().split(",") for line in LINES), strict=True))
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_as_the_clean_file(load, form):
    recording = load(FORMS[form])
    assert recording.channels == ("a", "b", "c")
    np.testing.assert_array_equal(recording.values, VALUES)
    assert (recording.rate, recording.times, doubts(recording)) == (100, None, [])


@pytest.mark.parametrize("form", FORMS)
def test_giving_each_guess_as_an_option_changes_nothing(load, form):
    guessed = load(FORMS[form])
    given = load(FORMS[form], **{guess.option: guess.value for guess in guessed.guesses})
    assert (given.channels, given.frames, given.rate) == (guessed.channels, ROWS, 100)
    np.testing.assert_array_equal(given.values, VALUES)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Température (°C)", "Größe", "µ")),
        ("cp1251", ("Температура воздуха", "Давление", "Влажность")),
        ("shift_jis", ("気温の平均", "こうすいりょう", "風速データ")),
        ("gbk", ("平均温度", "相对湿度", "风速和风向")),
    ],
)
def test_names_survive_a_legacy_code_page(load, encoding, names):
    recording = load(("time," + ",".join(names) + "\n" + BODY).encode(encoding))
    assert recording.channels == names
    assert "not UTF-8" in recording.notes[0]


def test_an_encoding_can_be_given(load):
    text = CLEAN.replace("a,b", "čas,řeka").encode("iso8859-2")
    assert load(text, encoding="iso8859-2").channels == ("čas", "řeka", "c")
