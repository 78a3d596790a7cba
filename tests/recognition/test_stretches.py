"""A recording is cut into stretches, and their words are fitted to it. The recogniser here is a list."""

from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.formats.recording import analyze_file
from melos_live.hearing.stretches import Said, sounds_of, stretches
from melos_live.text.written.plain import plain_words
from melos_live.text.written.scanning import scan
from tests.support.speech import RATE, recording, spoken

ONE, TWO = "Good morning, how are you?", "Le chat dort dans la maison."


@given(st.lists(st.tuples(st.sampled_from([0, 0, 0, 0, 0.2, 0.6, 3]), st.floats(0.05, 2)), max_size=200))
def test_each_syllable_lies_in_one_stretch_that_whisper_can_take(lengths):
    edges = list(accumulate(time for pair in lengths for time in pair))
    syllables = list(zip(edges[::2], edges[1::2], strict=True))
    spans = stretches(syllables)
    assert all(0 <= start < end < start + 23 for start, end in spans)
    assert all(one[1] <= two[0] + 0.011 for one, two in pairwise(spans))
    assert all(sum(a - 0.01 <= start and end <= b + 0.01 for a, b in spans) == 1 for start, end in syllables)


def test_long_speech_is_cut_at_a_breath():
    syllables = [(at / 5, (at + 1) / 5) for at in range(150) if at not in (80, 81)]
    assert stretches(syllables) == [(0.0, 16.2), (16.2, 30.3)]


def test_sounds_are_cut_across_blocks():
    sound = np.arange(3.0 * RATE)
    cut = list(sounds_of(np.array_split(sound, 7), [(0.5, 1.5), (1.25, 4)]))
    assert np.array_equal(cut[0], sound[8000:24000]) and np.array_equal(cut[1], sound[20000:])


PIECES = [
    "{anger}",
    "{joy=2",
    "*",
    "_",
    "/",
    "//",
    "NEVER",
    "go",
    " ",
    " ",
    "\n",
    "# ",
    "[Am]",
    "<b>",
    "\x1b",
    "|",
]


@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_what_is_said_is_only_ever_text(said):
    text = plain_words(said)
    assert text.isprintable()
    assert not any(it.accent or it.focus or it.mood or it.boundary != "none" for it in scan(text, False))


@pytest.mark.parametrize(
    "text", ["¿Qué tal? ¡Bien!", "It's 3.50 € - or 20%.", "Что-то ещё, да.", "'s Avonds."]
)
def test_ordinary_writing_is_kept(text):
    assert plain_words(text) == text


@pytest.fixture(scope="module")
def two_sentences(tmp_path_factory):
    path = tmp_path_factory.mktemp("speech") / "two.wav"
    return recording(path, 0.5, spoken(ONE), 2, spoken(TWO, "fr"), 0.5)


def analysed(path, *said):
    return analyze_file(path, live_tracker=True, recognise=lambda sounds, _: said[: len(list(sounds))]).plan


@pytest.mark.slow
def test_each_stretch_gets_its_words_in_its_own_language(two_sentences):
    plan = analysed(two_sentences, Said(ONE, "en"), Said(TWO, "fr"))
    assert plan.text == f"{ONE} {TWO}"
    assert all(it.text and it.text in plan.text[slice(*it.span)] for it in plan.syllables)
    chat = next(it for it in plan.syllables if it.text == "chat")
    assert chat.phonemes == "ʃa"
    assert chat.start == pytest.approx(2.7 + len(spoken(ONE)) / RATE, abs=0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "invented", ["", "Thank you for watching, and see you in the next video, everybody."]
)
def test_a_stretch_without_words_that_fit_keeps_its_syllables(two_sentences, invented):
    plan = analysed(two_sentences, Said(invented * 2, "en"), Said(TWO, "fr"))
    assert (plan.text, plan.language) == (TWO, "fr")
    assert 4 <= sum(not it.text for it in plan.syllables) <= 8
    assert plan.text[slice(*plan.syllables[-1].span)] == "maison"
