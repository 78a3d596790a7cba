"""What a listener must hear of the shipped models, in each trained language and a borrowed one."""

import numpy as np
import pytest

from melos_live.formats.models.shipped import load_planner
from melos_live.prosody.manner import Manner
from melos_live.text.reading import read_sentence

BEST = Manner(variation=0.0)
# Each is a statement, or with a question mark a yes/no question; then words that could carry it on.
SENTENCES = {
    "fr": ("Ton frère vient demain matin", "avec les enfants"),
    "en": ("Your brother comes tomorrow morning", "with all the children"),
    "de": ("Dein Bruder kommt am frühen Morgen", "mit allen Kindern"),
    "es": ("Tu hermano viene esta mañana", "con todos los niños"),
    "it": ("Tuo fratello arriva domani mattina", "con tutti i bambini"),
    "nl": ("Je broer komt morgen met de kinderen", "naar onze nieuwe woning"),
    "ru": ("Твой брат приедет завтра утром", "со всеми детьми"),
    "pl": ("Twój brat przyjedzie jutro rano", "ze wszystkimi dziećmi"),
}
LANGUAGES = pytest.mark.parametrize("language", SENTENCES)


@pytest.fixture(scope="module")
def planner():
    return load_planner()


def said(planner, text, language, played=(), **how):
    sentence = read_sentence(text, language=language, **how)
    return [syllable for phrase in planner.phrases(sentence, BEST, 0, played) for syllable in phrase]


def pitches(syllables):
    return np.array([syllable.pitch for syllable in syllables])


@LANGUAGES
def test_a_question_ends_well_above_the_statement(planner, language):
    stated, asked = (said(planner, SENTENCES[language][0] + mark, language) for mark in ".?")
    assert (pitches(asked) - pitches(stated))[-2:].max() > 3


@LANGUAGES
def test_an_open_sentence_neither_falls_nor_slows_at_its_last_word(planner, language):
    text = SENTENCES[language][0]
    stated, opened = said(planner, f"{text}.", language), said(planner, text, language, unfinished=True)
    assert (opened[-1].boundary, opened[-1].pause) == ("none", 0)
    assert opened[-1].contour[-1] > stated[-1].contour[-1] + 1.5
    assert opened[-1].duration < stated[-1].duration


@LANGUAGES
def test_the_end_still_falls_when_the_full_stop_comes_late(planner, language):
    text = " ".join(SENTENCES[language])
    played = said(planner, text.rpartition(" ")[0], language, unfinished=True)
    rest = said(planner, f"{text}.", language, played)
    assert rest[-1].contour[-1] < np.median(pitches(played)) - 2


@pytest.mark.parametrize(
    ("wh", "polar"), [("Where did you put the money?", "Did you really take the money?")]
)
def test_an_english_wh_question_starts_high_and_does_not_rise(planner, wh, polar):
    falling, rising = (pitches(said(planner, text, "en")) for text in (wh, polar))
    assert falling[:2].max() > falling[-1] + 2
    assert rising[-1] > falling[-1] + 2
