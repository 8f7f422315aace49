import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import lama
from benchmarks.propose import by_name, write_song
from benchmarks.similar import event_f1
from lama import Labelled
from lama.labels import Label


def f1(truth, result):
    assert result.error is None
    return event_f1(by_name(truth), result.labels)


def known(labels):
    return [label for label in labels if label.name in "ab"]


def test_a_labelled_song_teaches_others_of_any_sample_rate(songs):
    like = Labelled(songs[0].path, songs[0].labels)
    results = lama.propose([song.path for song in songs], like)
    assert results[0].proposals == ()
    for song, result in zip(songs[1:], results[1:], strict=True):
        # The unlabelled syllable of the songs is left out, or this would be far lower.
        assert f1(song.labels, result) == 1
        assert (result.name, result.unit) == (song.path.name, "seconds")
        assert all(0.5 <= it.confidence == it.label.confidence <= 1 for it in result.proposals)
        assert [it.start for it in result.labels] == pytest.approx(
            [it.start for it in song.labels], abs=0.015
        )


@pytest.mark.parametrize("count", [1, 3])
def test_a_few_labels_give_the_rest_of_their_recording(songs, count):
    shown = [it for name in ("rise", "fall", "high") for it in songs[0].named(name)[:count]]
    teacher = Labelled(lama.load(songs[0].path), shown)
    (result,) = lama.propose(teacher, teacher)
    assert f1([it for it in songs[0].labels if it not in shown], result) > 0.9


def test_tables_at_another_rate_and_offset_and_with_nothing_to_find(gestures):
    teacher, labels = gestures("abcabdab")
    slow, truth = gestures("bdacbaa", seed=1, rate=40)
    raised = replace(slow, values=slow.values + 5)
    none, _ = gestures("cdcd", seed=2)
    results = lama.propose([slow, raised, none], Labelled(teacher, known(labels)))
    assert f1(known(truth), results[0]) == f1(known(truth), results[1]) == 1
    assert results[2].proposals == ()


def test_names_may_come_from_different_recordings(gestures):
    (one, first), (two, second) = gestures("aaca"), gestures("bdbb", seed=1)
    target, truth = gestures("abcba", seed=2)
    (result,) = lama.propose([target], [Labelled(one, known(first)), Labelled(two, known(second))])
    assert f1(known(truth), result) == 1


@pytest.mark.parametrize("how", ["rejected", "done"])
def test_a_look_alike_is_left_out_once_it_is_known_to_be_unwanted(gestures, how):
    def take(seed):
        recording, labels = gestures("a" * 8, seed=seed)
        for label in labels[1::2]:
            recording.values[2, slice(*recording.frame_span(label.start, label.end))] *= 0.6
        return recording, labels[::2], labels[1::2]

    (teacher, good, bad), (target, truth, _) = take(0), take(1)
    (unsure,) = lama.propose([target], Labelled(teacher, good))
    assert len(unsure.proposals) == 8
    sureness = [it.confidence for it in unsure.proposals]
    assert max(sureness[1::2]) < min(sureness[::2])
    like = (
        Labelled(teacher, good, rejected=bad)
        if how == "rejected"
        else Labelled(teacher, good, done=True)
    )
    assert f1(truth, lama.propose([target], like)[0]) == 1


def test_labels_that_lie_within_others_are_proposed_too(gestures):
    def nested(labels):
        return labels + [Label(it.start, (it.start + it.end) / 2, "start") for it in labels]

    (teacher, labels), (target, truth) = gestures("aaaa"), gestures("aaa", seed=1)
    assert f1(nested(truth), lama.propose([target], Labelled(teacher, nested(labels)))[0]) == 1


def test_boxes_are_proposed_with_their_band(songs):
    bands = {"rise": (1800, 3600), "high": (4800, 6000)}
    boxes = [
        replace(it, low_hz=bands[n][0], high_hz=bands[n][1])
        for n in bands
        for it in songs[0].named(n)
    ]
    (result,) = lama.propose([songs[1].path], Labelled(songs[0].path, boxes))
    assert f1([it for name in bands for it in songs[1].named(name)], result) > 0.95
    assert {(it.name, (it.low_hz, it.high_hz)) for it in result.labels} == set(bands.items())


def test_files_that_cannot_be_used_are_named_and_the_others_carry_on(songs, tmp_path):
    (tmp_path / "broken.wav").write_bytes(b"RIFF and no more")
    (tmp_path / "table.csv").write_text("a,b\n" + "1,2\n3,5\n" * 50)
    soundfile.write(tmp_path / "silent.wav", np.zeros(8000), 22050)
    soundfile.write(tmp_path / "tick.wav", np.ones(20), 22050)
    dull = write_song(tmp_path / "dull.wav", 1, 4, 8000, ("rise", "fall"))
    names = ["broken.wav", "gone.wav", "table.csv", "silent.wav", "tick.wav", "dull.wav"]
    ended = []
    results = lama.propose(
        [tmp_path / name for name in names],
        [Labelled(songs[0].path, songs[0].labels), Labelled(tmp_path / "lost.wav", dull)],
        on_file=lambda index, result: ended.append((index, result)),
    )
    assert dict(ended) == dict(enumerate(results))
    assert all(name in it.error for name, it in zip(names[:3], results, strict=False))
    assert [(it.error, it.proposals) for it in results[3:5]] == [(None, ())] * 2
    assert f1(dull, results[5]) > 0.9
    assert "lost.wav" in results[5].notes[0]
    assert "“high” lies above 4,000 Hz" in results[5].notes[1]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([], "no label"),
        ([Label(1, 1, "beat")], "“beat”"),
        ([Label(900, 901, "late")], "outside"),
        ([(1, 2)], "Label"),
    ],
)
def test_nothing_to_learn_from_is_an_error(gestures, labels, message):
    recording, _ = gestures("ab")
    with pytest.raises(lama.ParameterError, match=message):
        lama.propose([recording], Labelled(recording, labels))


def test_progress_rises_and_cancel_stops_between_files(gestures):
    teacher, labels = gestures("abab")
    like, files = Labelled(teacher, labels), [gestures("ab", seed=1)[0]] * 6
    reports, ended, cancel = [], [], threading.Event()
    lama.propose(files, like, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert (fractions, fractions[-1]) == (sorted(fractions), 1)
    with pytest.raises(lama.Cancelled):
        lama.propose(
            files, like, cancel=cancel, on_file=lambda *it: (ended.append(it), cancel.set())
        )
    assert len(ended) == 1


def test_an_executor_and_a_cluster_give_the_same(songs, tmp_path):
    distributed = pytest.importorskip("distributed")
    like, files = (
        Labelled(songs[0].path, songs[0].named("rise")),
        [songs[1].path, tmp_path / "gone.wav"],
    )
    expected = lama.propose(files, like)
    with ThreadPoolExecutor(1) as executor:
        assert lama.propose(files, like, executor=executor) == expected
    settings = {"n_workers": 1, "processes": False, "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(host="127.0.0.1", protocol="tcp://", **settings) as cluster:
        with distributed.Client(cluster) as client:
            assert lama.propose(files, like, executor=client) == expected
        assert cluster.scheduler.n_tasks == len(files)
