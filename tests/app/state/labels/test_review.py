import numpy as np

import lama
from lama import Motif, Recording, Result
from lama.labels import Label, read_labels, score
from lama.labels.store.work import Edit
from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.find_more import Finder
from lama_app.state.labels.review import Review
from lama_app.state.search.scales import motif_lists
from lama_app.state.session import Session

STARTS = (100, 400, 700, 1000, 1300)
SPANS = [(start / 20, start / 20 + 2) for start in STARTS]
MOTIF = Motif(40, STARTS, ("a", "b"), 1.0)


def planted():
    values = np.random.default_rng(0).normal(0, 0.2, (4, 1500))
    phase = np.linspace(0, 1, 40)
    for start in STARTS:
        values[:2, start : start + 40] += 3 * np.sin([9 * phase**2, 14 * phase])
    return Recording(values, ("a", "b", "c", "d"), 20.0)


def tab(recording=None):
    session, annotation = Session(), Annotation()
    session.adopt(recording or planted(), search=False)
    annotation.open(session.recording)
    annotation.show_occurrences(SPANS, "Motif 1")
    return session, annotation, Review(session, annotation)


def offered(review):
    review.session.jobs.wait()
    return [(candidate.start, candidate.end) for candidate in review.queue]


def test_a_motif_is_accepted_in_one_step_and_only_once():
    session, annotation, review = tab()
    review.accept_motif()
    assert review.unnamed == "A"
    assert (annotation.spans("A"), annotation.colour("A")) == (SPANS, session.colour)
    annotation.rename("A", "call")
    review.accept_motif()
    assert "already labelled “call”" in session.notice.text
    annotation.undo()
    annotation.undo()
    assert annotation.labels == ()


def test_occurrences_of_different_lengths_are_played_reviewed_and_scored_at_their_own():
    session, annotation, review = tab()
    session.change(motif=Motif(40, STARTS[:3], ("a",), 1.0, lengths=(20, 40, 90)), rank=0)
    spans = [(5, 6), (20, 22), (35, 39.5)]
    session.select_occurrence(2)
    assert (session.play_request.spans, session.occurrence_at(39)) == ((spans[2],), 2)
    annotation.show_occurrences(session.spans())
    review.review_motif()
    assert offered(review) == spans
    review.accept_rest()
    assert (annotation.spans(annotation.active), annotation.scores.coverage) == (spans, 1)


def test_another_motif_of_the_same_rank_gets_another_name():
    _, annotation, review = tab()
    review.accept_motif()
    annotation.show_occurrences([(10, 11.5), (25, 26.5)], "Motif 1")
    review.accept_motif()
    assert annotation.names == ("A", "B")


def test_each_verdict_plays_the_next_occurrence():
    session, annotation, review = tab()
    review.review_motif()
    for span, judge in zip(SPANS, [review.accept, review.reject] * 3, strict=False):
        assert session.play_request.spans == (span,)
        judge()
    assert (review.queue, annotation.spans("A")) == ((), SPANS[::2])
    assert session.notice.text == "Labelled 3 places as “A”, rejected 2."


def test_undo_goes_back_to_the_place_and_a_verdict_can_be_changed():
    session, annotation, review = tab()
    review.review_motif()
    review.accept()
    review.reject()
    annotation.undo()
    assert (review.index, session.play_request.spans) == (1, (SPANS[1],))
    review.go(0)
    review.reject()
    assert (review.index, annotation.labels) == (1, ())
    review.accept_rest()
    assert annotation.spans("A") == SPANS[1:]


def test_a_review_follows_a_new_name():
    _, annotation, review = tab()
    review.review_motif()
    review.accept()
    annotation.rename("A", "call")
    review.accept()
    assert annotation.spans("call") == SPANS[:2]


def test_a_review_asks_for_a_name_unless_it_was_given_one():
    _, annotation, review = tab()
    review.review_motif()
    review.accept()
    review.stop()
    assert review.unnamed == "A"
    annotation.undo()
    review.unnamed = None
    review.review_motif()
    review.reject()
    review.rename("call")
    review.accept_rest()
    assert (review.unnamed, annotation.spans("call")) == (None, SPANS[1:])
    assert [place.name for place in annotation.work.rejected.values()] == ["call"]


def test_what_a_stopped_review_left_is_not_false_even_after_a_fresh_start():
    _, annotation, review = tab()
    review.review_motif()
    review.accept()
    review.reject()
    review.stop()
    annotation.rename("A", "call")
    for each in (annotation, tab()[1]):
        assert (each.scores.false_hits, each.undecided) == ((1,), (2, 3, 4))
        assert each.scores.precision == 0.5


def test_all_motifs_are_accepted_in_one_step():
    session, annotation, review = tab()
    result = Result((MOTIF, Motif(20, (200, 500), ("c",), 1.0)))
    session.change(lists=motif_lists(session.loaded, result), scale=0)
    review.accept_scale()
    assert (annotation.spans("A"), annotation.spans("B")) == (SPANS, [(10, 11), (25, 26)])
    assert annotation.colour("A") != annotation.colour("B")
    review.accept_scale()
    assert len(annotation.labels) == 7
    annotation.undo()
    assert annotation.labels == ()


def proposed():
    session, annotation, review = tab()
    kinds = zip(SPANS, "xyxyx", (0.9, 0.2, 0.6, 0.95, 0.4), strict=True)
    places = {f"p{sure}": Label(*span, name, confidence=sure) for span, name, sure in kinds}
    annotation.apply(Edit(proposals=places), "proposing")
    return session, annotation, review


def test_proposals_are_reviewed_least_certain_first_each_under_its_name():
    _, annotation, review = proposed()
    finished = []
    review.on_finished = lambda: finished.append(True)
    review.review_proposals()
    assert offered(review) == [SPANS[i] for i in (1, 4, 2, 0, 3)]
    review.reject()
    review.rename("z")
    review.accept_rest()
    assert [label.name for label in annotation.labels] == list("xxyz")
    assert (annotation.work.proposals, review.queue, finished) == ({}, (), [True])


def test_the_sure_proposals_are_accepted_in_one_step_but_not_over_a_label():
    _, annotation, review = proposed()
    annotation.add(*SPANS[0], "mine")
    review.accept_proposals(0.6)
    assert [label.name for label in annotation.labels] == ["mine", "x", "y"]
    annotation.undo()
    assert (len(annotation.labels), len(annotation.work.proposals)) == (1, 5)


def test_a_review_resumes_in_a_fresh_start_without_what_was_rejected():
    _, _, review = tab()
    review.review_motif()
    review.reject()
    review.accept()
    _, annotation, review = tab()
    review.review_motif()
    assert offered(review) == SPANS[2:]
    annotation.forget_rejected("A")
    review.review_motif()
    assert offered(review) == [SPANS[0], *SPANS[2:]]


def test_find_more_offers_the_other_repeats_first_and_never_a_rejected_one():
    _, annotation, review = tab()
    annotation.add(*SPANS[0], "call")
    Finder(review).find()
    first = offered(review)
    assert score(first[:4], SPANS[1:]).recall == 1
    assert {"a", "b"} <= set(review.compared)
    review.reject()
    review.accept()
    annotation.rename("call", "song")

    _, annotation, review = tab()
    Finder(review).find()
    assert score(offered(review), [SPANS[0], *first[:2]]).recall == 0
    assert score(offered(review)[:2], first[2:4]).recall == 1


def test_rejecting_a_look_alike_puts_its_kind_last():
    rng, phase = np.random.default_rng(1), np.linspace(0, 1, 40)
    values = rng.normal(0, 0.05, (1, 3000))
    starts = np.arange(100, 2900, 200)
    # All rise alike. The example is halfway between two kinds, which end differently.
    endings = [0, *[1, -1] * 6, 1]
    for start, ending in zip(starts, endings, strict=True):
        values[0, start : start + 40] += 3 * np.sin(9 * phase**2) + ending * np.sin(25 * phase)
    _, annotation, review = tab(Recording(values, ("a",), 20.0))
    annotation.add(5, 7, "call")
    Finder(review).find()

    def kinds():
        return [endings[np.abs(starts - 20 * start).argmin()] for start, _ in offered(review)]

    refused = kinds()[0]
    review.reject()
    assert (review.index, kinds()[1:7]) == (1, [-refused] * 6)
    review.stop()
    Finder(review).find()
    assert kinds()[:6] == [-refused] * 6


def test_find_more_on_picked_channels():
    _, annotation, review = tab()
    annotation.add(*SPANS[0], "call")
    Finder(review).pick_channels(["d", "nowhere"])
    Finder(review).find()
    assert offered(review)
    assert review.compared == Finder(tab()[2]).picked == ("d",)


def test_find_more_from_a_stretch_labels_the_stretch():
    session, annotation, review = tab()
    session.select_stretch(SPANS[0])
    Finder(review).find()
    assert score(offered(review)[:4], SPANS[1:]).recall == 1
    assert annotation.spans(review.label_name) == SPANS[:1]


def test_find_more_says_why_it_cannot():
    session, annotation, review = tab()
    Finder(review).find()
    assert "Draw an example" in session.notice.text
    annotation.add(1, 1.05, "blip")
    (finder := Finder(review)).find()
    assert (offered(review), finder.searching, session.notice.level) == ([], False, "error")


def test_another_recording_ends_the_review():
    session, _, review = tab()
    review.review_motif()
    session.close_recording()
    assert review.queue == ()


def test_one_drawn_call_finds_the_others(shared):
    recording = lama.load(shared / "corpus/audio/spinetail.wav")
    labels = read_labels(shared / "corpus/labels/spinetail.txt")
    calls = [(label.start, label.end) for label in labels if label.name == "SP"]
    _, annotation, review = tab(recording)
    found = []
    for call in calls:
        annotation.add(*call, "SP")
        Finder(review).find()
        others = [other for other in calls if other != call]
        found.append(13 - len(score(offered(review)[:15], others).misses))
        annotation.undo()
    assert np.mean(found) >= 12
