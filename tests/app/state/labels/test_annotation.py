import random
from datetime import datetime
from pathlib import Path

import pytest

from lama.labels import Label, saved_labels, write_labels
from lama.labels.store.store import Store
from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.times import exact_text
from tests.labels.helpers import sound, table, triples


def tab(recording=None, store=None):
    annotation = Annotation(store)
    annotation.open(recording or table())
    return annotation


def add(annotation, *arguments):
    annotation.add(*arguments)
    return annotation.selected


@pytest.fixture
def path(tmp_path):
    (tmp_path / "take.csv").write_bytes(b"a take")
    return tmp_path / "take.csv"


def test_a_drawn_label_lies_on_frames_inside_the_recording_and_is_saved():
    annotation = tab()
    annotation.add(0.81, 0.34)
    annotation.add(19, 25)
    annotation.add(5.001, 5.002, "Label 1")
    expected = [(0.35, 0.8, "Label 1"), (5, 5.05, "Label 1"), (19, 20, "Label 2")]
    assert triples(annotation.labels) == triples(saved_labels(table())) == expected
    assert annotation.colour("Label 1") != annotation.colour("Label 2")


def test_a_label_on_sound_is_not_moved_to_frames(path):
    annotation = tab(sound(path))
    annotation.add(0.351, 0.8)
    assert annotation.spans("Label 1") == [(0.351, 0.8)]


def test_moving_keeps_the_length_and_resizing_keeps_the_other_bound():
    annotation = tab()
    key = add(annotation, 1, 2, "a")
    annotation.set_time(key, "end", "2.013")
    annotation.drag(key, 0.52, None)
    assert triples(annotation.labels) == [(0.5, 2.013, "a")]
    annotation.drag(key, 5, 6.513, "b")
    assert triples(annotation.labels) == [(5, 6.513, "b")]


@pytest.mark.parametrize("text", ["1.25", " 1,25 ", "0:01.25", "1.25 s"])
def test_typed_times(text):
    annotation = tab()
    annotation.set_time(add(annotation, 1, 2, "a"), "start", text)
    assert annotation.spans("a") == [(1.25, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [("soon", "not a time"), ("", "not a time"), ("21", "from 0 to 20"), ("0.5", "cannot end")],
)
def test_a_bad_time_is_explained_and_changes_nothing(text, message):
    annotation = tab()
    annotation.set_time(add(annotation, 1, 2, "a"), "end", text)
    assert message in annotation.message.text
    assert annotation.spans("a") == [(1, 2)]


def test_a_start_beyond_the_end_takes_the_end_along():
    annotation = tab()
    annotation.set_time(add(annotation, 1, 2, "a"), "start", "10")
    assert annotation.spans("a") == [(10, 11)]


def test_dates_are_shown_and_typed():
    daily = table(1 / 86400, origin=datetime(2024, 1, 1))
    annotation = tab(daily)
    annotation.set_time(add(annotation, 0, 86400, "a"), "end", "2024-01-10")
    assert exact_text(daily, annotation.labels[0].end) == "2024-01-10"


def test_renaming_keeps_colour_and_lane_and_merges_into_a_name_in_use():
    annotation = tab()
    for arguments in [(1, 2, "a"), (3, 4, "a"), (3, 4, "b")]:
        annotation.add(*arguments)
    colour = annotation.colour("a")
    annotation.rename("a", " z ")
    assert (annotation.names, annotation.colour("z")) == (("z", "b"), colour)
    annotation.rename("z", "b")
    assert triples(annotation.labels) == [(1, 2, "b"), (3, 4, "b")]
    annotation.rename("b", " ")
    assert (annotation.names, annotation.message.text) == (("b",), "A label needs a name.")


@pytest.mark.parametrize("seed", range(4))
def test_every_edit_can_be_undone_and_redone(seed):
    rng, annotation = random.Random(seed), tab()

    def state(work):
        return work.labels, work.rejected, work.lanes

    states = [state(annotation.work)]
    for step in range(40):
        key = rng.choice([*annotation.work.labels, "gone"])
        name, time = rng.choice("abc"), rng.randrange(19)
        edit, *arguments = rng.choice(
            [
                (annotation.add, time, time + 1, name),
                (annotation.add, time, time + 1),
                (annotation.drag, key, time, time + 1, name),
                (annotation.set_time, key, "end", "19.5"),
                (annotation.set_name, key, name),
                (annotation.delete, key),
                (annotation.rename, name, rng.choice("abc")),
                (annotation.recolour, name, f"#0000{step:02}"),
                (annotation.delete_name, name),
                (annotation.import_file, Path("beats.txt"), f"{time}.5\n19.9\n".encode()),
                (annotation.join_instants,),
            ]
        )
        edit(*arguments)
        if state(annotation.work) != states[-1]:
            states.append(state(annotation.work))
    for expected in states[-2::-1]:
        annotation.undo()
        assert state(annotation.work) == state(tab().work) == expected
    assert annotation.history[0] == ""
    for expected in states[1:]:
        annotation.redo()
        assert state(annotation.work) == expected


def test_undo_outlives_a_change_of_rate(path):
    annotation = tab(table(None, path=path))
    annotation.delete(add(annotation, 7, 16, "a"))
    annotation.open(table(20.0, path=path))
    annotation.undo()
    assert annotation.spans("a") == [(0.35, 0.8)]
    annotation.open(table(frames=50))
    assert (annotation.labels, annotation.history) == ((), ("", ""))


def test_two_tabs_add_up_and_see_each_other():
    first, second = tab(), tab()
    key = add(first, 1, 2, "a")
    second.add(3, 4, "b")
    second.set_name(key, "c")
    first.drag(key, 5, 6)
    second.refresh()
    assert triples(first.labels) == triples(second.labels) == [(3, 4, "b"), (5, 6, "c")]


def test_undo_spares_what_another_tab_has_changed():
    first, second = tab(), tab()
    key = add(first, 1, 2, "a")
    first.drag(key, 5, 6)
    second.set_name(key, "b")
    first.undo()
    assert triples(first.labels) == [(1, 2, "b")]
    first.undo()
    assert triples(first.labels) == [(1, 2, "b")]
    assert "another tab" in first.message.text


def test_a_failed_write_stays_on_screen_and_is_saved_later(tmp_path):
    (tmp_path / "blocked").touch()
    store = Store(tmp_path / "blocked")
    annotation = tab(store=store)
    annotation.add(1, 2, "a")
    annotation.add(3, 4, "a")
    annotation.undo()
    assert "Cannot save" in annotation.problem
    assert annotation.spans("a") == tab(store=store).spans("a") == [(1, 2)]

    annotation.open(table(frames=50))
    (tmp_path / "blocked").unlink()
    annotation.refresh()
    assert annotation.problem == ""
    assert saved_labels(table(), store=store) == (Label(1, 2, "a"),)


def test_labels_are_saved_again_when_the_store_is_removed():
    annotation = tab()
    annotation.add(1, 2, "a")
    annotation.store.path.unlink()
    annotation.refresh()
    assert annotation.labels == saved_labels(table()) == (Label(1, 2, "a"),)


def test_ground_truth_loads_once(path):
    truth = path.with_name("take_gt.csv")
    truth.write_text('id,a\n0,"[[0, 20], [40, 60], [80, 100]]"\n')
    annotation = tab(table(path=path))
    assert annotation.history == ("", "")
    first, second, _ = annotation.work.labels
    annotation.delete(first)
    annotation.drag(second, 10, 11)
    assert tab(table(path=path)).spans("a") == [(4, 5), (10, 11)]
    truth.write_text('id,a\n0,"[[0, 20], [40, 60], [80, 100], [300, 320]]"\n')
    assert tab(table(path=path)).spans("a") == [(4, 5), (10, 11), (15, 16)]


def test_an_export_beside_the_recording_adds_nothing(path):
    annotation = tab(sound(path))
    annotation.add(1.001, 2.001, "a")
    write_labels(annotation.labels, path.with_name("take_gt.csv"), recording=sound(path))
    assert tab(sound(path)).labels == annotation.labels


def test_bad_ground_truth_is_reported_and_saved_labels_still_show(path):
    tab(table(path=path)).add(1, 2, "a")
    path.with_name("take_gt.csv").write_text('id,a\n0,"[[9, 2]]"\n')
    annotation = tab(table(path=path))
    assert "take_gt.csv" in annotation.message.text
    assert annotation.spans("a") == [(1, 2)]


def test_importing_adds_only_what_is_new(tmp_path):
    annotation = tab()
    annotation.add(1, 2, "a")
    (tmp_path / "calls.txt").write_text("1\t2\ta\n3\t4\t\n")
    annotation.import_file(tmp_path / "calls.txt")
    assert triples(annotation.labels) == [(1, 2, "a"), (3, 4, "calls")]
    assert annotation.message.text.startswith("Imported 1 label from calls.txt")
    annotation.import_file(Path("bad.txt"), b"5\t6\ta\n7\tx\ta\n")
    assert (annotation.message.level, len(annotation.labels)) == ("error", 2)


def test_an_edit_needs_a_recording():
    annotation = Annotation()
    annotation.import_file(Path("calls.txt"))
    assert annotation.message.text == "Open a recording first."


def test_scores_follow_the_motif_and_the_labels():
    annotation = tab()
    annotation.show_occurrences([(0, 1), (5, 6), (10, 11)])
    annotation.add(0, 1, "call")
    annotation.add(15, 16, "other")
    key = add(annotation, 7, 8, "call")
    scores = annotation.scores
    assert (annotation.target, scores.misses, scores.false_hits) == ("call", (1,), (1, 2))
    annotation.drag(key, 5, 6)
    assert (annotation.scores.recall, annotation.scores.coverage) == (1, pytest.approx(0.8))
    annotation.score_against("other")
    annotation.show_occurrences([(0, 1), (15, 16)])
    assert (annotation.target, annotation.scores.precision) == ("other", 0.5)
    assert tab().target == "other"
    annotation.show_occurrences(())
    assert annotation.scores is None
