"""What is one syllable and what is none, both live and in a whole recording."""

import pytest

from melos_live.hearing.analysis import analyze
from melos_live.hearing.listener import Listener
from melos_live.score import Syllable
from tests.hearing.voices import babble, rumble, sung


def listened(sound):
    listener = Listener(16000)
    return [each for each in listener.push(sound) + listener.finish() if isinstance(each, Syllable)]


def analyzed(sound):
    return analyze(sound, 16000).plan.syllables


both_ways = pytest.mark.parametrize("syllables_of", [listened, analyzed])


@both_ways
@pytest.mark.parametrize("vibrato", [0, 0.5, 1])
@pytest.mark.parametrize(("hertz", "vowel"), [(110, 0), (247, 1), (440, 2)])
def test_a_sung_vowel_is_one_syllable(syllables_of, hertz, vowel, vibrato):
    (syllable,) = syllables_of(sung(hertz, vibrato, vowel, seconds=2))
    assert (syllable.start, syllable.duration) == pytest.approx((0.5, 2), abs=0.15)


@both_ways
@pytest.mark.parametrize("top", [50, 90, 160])
def test_rumble_before_a_voice_gives_no_notes(syllables_of, top):
    voice, starts, _ = babble(lead=3.0)
    syllables = syllables_of(voice + rumble(len(voice), top))
    assert [syllable.start for syllable in syllables[: len(starts)]] == pytest.approx(starts, abs=0.1)
