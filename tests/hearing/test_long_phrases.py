from dataclasses import replace
from itertools import groupby

from melos_live.hearing.analysis import analyze
from melos_live.hearing.long_phrases import LONGEST_PHRASE, divided
from melos_live.score import Syllable
from tests.hearing.voices import babble

PLAIN = Syllable("", "", (0, 0), 0, False, "none", 0.0, 0.2, 0.0, 50.0, (50.0,) * 5, 0.5)


def lengths(syllables):
    return [(phrase, len(list(own))) for phrase, own in groupby(it.phrase for it in syllables)]


def test_only_a_phrase_that_is_too_long_is_cut_and_at_its_longest_late_pause():
    pauses = {10: 0.14, 40: 0.07, 49: 0.1, 89: 0.05}
    long = [replace(PLAIN, pause=pauses.get(at, 0.0)) for at in range(130)]
    found = list(divided([*long, *[replace(PLAIN, phrase=1)] * LONGEST_PHRASE]))
    assert lengths(found) == [(0, 50), (1, 40), (2, 40), (3, LONGEST_PHRASE)]
    assert [at for at, it in enumerate(found) if it.boundary == "major"] == [49, 89]


def test_a_word_is_not_cut():
    words = [
        replace(PLAIN, text="la", span=(at // 5, at // 5 + 1), pause=0.1 * (at == 41)) for at in range(80)
    ]
    assert lengths(divided(words)) == [(0, 35), (1, 45)]


def test_a_recording_with_no_pause_has_phrases():
    plan = analyze(babble(16_000, phrases=(80,))[0], 16_000).plan
    assert len(plan.syllables) > LONGEST_PHRASE >= max(len(it.syllables) for it in plan.phrases)
