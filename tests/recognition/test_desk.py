"""The recogniser's process takes its work in the right order. The recogniser here is a function."""

import numpy as np
import pytest

from melos_live.errors import InputError, MelosError
from melos_live.hearing.stretches import MARGIN, Said
from melos_live.ports.recognition.messages import Found, Request
from melos_live.ports.recognition.process import Desk
from tests.support.speech import RATE, spoken


def worked(*rounds, words=lambda sound, _: Said(f"{len(sound)} s", "en"), steps=1):
    """Gives what was sent, and how many sounds were read. The desk works after each round of requests."""
    sent, read = [], []
    desk = Desk(words, sent.append, lambda it: read.append(it) or np.zeros(round(it.end)))
    for requests in rounds:
        for number, end in requests:
            desk.take(Request(number, "tape", 0.0, end, 4, "auto"))
        for _ in range(steps):
            desk.work()
    return sent, len(read)


def test_a_turn_that_ends_where_it_paused_is_answered_without_more_work():
    assert worked([(None, 2)], [(0, 2)]) == ([Found(0, "2 s", "en")], 1)


def test_a_turn_that_went_on_is_recognised_whole():
    assert worked([(None, 2)], [(None, 3), (0, 4)]) == ([Found(0, "4 s", "en")], 2)


def test_a_recogniser_that_falls_behind_passes_over_the_oldest_turns():
    sent, _ = worked([(number, number + 1) for number in range(5)], steps=3)
    assert [it.text for it in sent] == ["", "", "3 s", "4 s", "5 s"]


@pytest.mark.parametrize(
    ("error", "told"), [(MelosError("lost"), ""), (InputError("no Klingon"), "no Klingon")]
)
def test_a_turn_that_fails_is_still_answered(error, told):
    def fail(*_):
        raise error

    assert worked([(None, 2)], [(0, 2)], words=fail)[0] == [Found(0, problem=told)]


@pytest.mark.slow
def test_the_words_come_first_and_then_their_syllables_on_the_tape():
    sound, sent = np.pad(spoken("Good morning to you."), round(MARGIN * RATE)), []
    desk = Desk(lambda *_: Said("Good morning to you.", "en"), sent.append, lambda _: sound)
    desk.take(Request(7, "tape", 100.0, 101.5, 5, "auto"))
    while desk.is_busy:
        desk.work()
    found, aligned = sent
    assert found == Found(7, "Good morning to you.", "en")
    assert "".join(it.text for it in aligned.syllables) == "Goodmorningtoyou"
    assert aligned.syllables[0].source.heard.start == pytest.approx(100.0, abs=0.15)
