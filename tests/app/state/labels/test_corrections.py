import numpy as np
import pytest

from lama import Motif, Recording, Result
from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.corrections import Corrections
from lama_app.state.search.scales import motif_lists
from lama_app.state.session import Session

RISING, WAVING = (100, 400, 700), (1000, 1200, 1400)


def motif(starts):
    return Motif(40, starts, ("a",), 1.0, channel_indices=(0,))


def show(session, *motifs):
    session.change(lists=motif_lists(session.loaded, Result(motifs)), scale=0)
    session.select_motif(0)


def starts(session):
    return [each.starts for each in session.listed.motifs]


@pytest.fixture
def tab():
    values, phase = np.random.default_rng(0).normal(0, 0.05, (1, 1500)), np.linspace(0, 1, 40)
    for places, shape in ((RISING, np.sin(9 * phase**2)), (WAVING, np.sin(30 * phase))):
        for start in places:
            values[0, start : start + 40] += 3 * shape
    session, annotation = Session(), Annotation()
    session.attach(annotation, lambda: annotation.open(session.recording))
    session.adopt(Recording(values, ("a",), 20.0), search=False)
    show(session, motif(RISING), motif(WAVING))
    corrections = Corrections(session, annotation)

    def correct(action, *arguments):
        getattr(corrections, action)(*arguments)
        session.jobs.wait(until=lambda: not corrections.busy)

    yield session, annotation, correct
    session.close()


def test_corrections_and_label_edits_are_undone_in_their_order(tab):
    session, annotation, correct = tab
    correct("recut", 0, 5.5, 7)
    assert session.motif.starts == pytest.approx(np.add(RISING, 10), abs=1)
    annotation.add(1, 2, "call")
    correct("drop", [1])
    assert (session.motif.k, annotation.history[0]) == (2, "dropping 1 occurrence of Motif 1")
    annotation.undo()
    assert (session.motif.k, len(annotation.labels)) == (3, 1)
    annotation.undo()
    annotation.undo()
    assert (starts(session), annotation.labels) == ([RISING, WAVING], ())
    annotation.redo()
    assert session.motif.starts[0] == 110


def test_merging_and_splitting(tab):
    session, annotation, correct = tab
    session.select_motif(1)
    correct("merge", 0)
    assert (session.rank, [each.k for each in session.listed.motifs]) == (0, [6])
    correct("split")
    assert np.array(sorted(starts(session))) == pytest.approx(np.array([RISING, WAVING]), abs=20)
    annotation.undo()
    annotation.undo()
    assert (starts(session), session.rank) == ([RISING, WAVING], 1)


def test_a_picked_motif_is_corrected_beside_the_list(tab):
    session, annotation, correct = tab
    session.show_motif(motif(RISING[:2] + WAVING[:1]), "the EF")
    correct("drop", [2])
    assert (session.motif.starts, session.rank, starts(session)) == (
        RISING[:2],
        None,
        [RISING, WAVING],
    )
    annotation.undo()
    assert (session.motif.k, session.origin) == (3, "the EF")


def test_what_is_impossible_is_said_and_a_new_search_ends_the_history(tab):
    session, annotation, correct = tab
    correct("drop", [0, 1, 2])
    assert (session.notice.level, annotation.history[0]) == ("warning", "")
    correct("drop", [0])
    show(session, motif(WAVING))
    assert annotation.history == ("", "")
