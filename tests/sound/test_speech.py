from dataclasses import replace

import numpy as np
import pytest

import melos_live
from melos_live.contour.units import to_pitch
from melos_live.hearing.alignment.aligner import align
from melos_live.hearing.pitch_track import track_pitch
from melos_live.hearing.world import has_world
from melos_live.sound.offline import sound_blocks
from melos_live.sound.speech.phones import languages_of, utter
from melos_live.sound.speech.voice import SpeakingVoice
from melos_live.text.phonetics.phones import CLASSES
from melos_live.text.reading import read_sentences
from tests.peers import missing
from tests.support.plans import plan_of, syllable

RATE = 22_050


@pytest.fixture(autouse=True)
def world():
    if not has_world():
        missing("pyworld is not installed")


def spoken(plan):
    return np.concatenate(list(sound_blocks(plan, RATE, "speech")))


def test_a_plan_sounds_the_same_whatever_was_said_before():
    plan = melos_live.plan("She sells sea shells.", seed=1)
    first = spoken(plan)
    spoken(melos_live.plan(", ".join(map(str, range(20))), seed=1, tempo=4))  # More than the cache holds.
    assert np.array_equal(spoken(plan), first)


def level(samples, start, end):
    return samples[round(start * RATE) : round(end * RATE)].std()


def heard_in(track, it):
    """The times since its start, and the pitches, of a syllable's voiced frames."""
    inside = (track.times >= it.start) & (track.times < it.end) & (track.hertz > 0)
    return track.times[inside] - it.start, to_pitch(track.hertz[inside])


@pytest.mark.parametrize(
    "text", ["Le vent se lève, et nous partons demain.", "The wind rises, and we leave."]
)
def test_analysed_again_it_follows_its_plan(text):
    plan = melos_live.plan(text, seed=1, key=55)
    samples = spoken(plan)
    track = track_pitch(samples, RATE)
    misses = [
        abs(pitch - it.pitch_at(time))
        for it in plan.syllables
        for time, pitch in zip(*heard_in(track, it), strict=True)
    ]
    assert len(misses) > 5 * len(plan.syllables) and np.median(misses) < 0.5
    starts = np.array(align(samples, RATE, list(read_sentences(text))))[:, 0]
    assert np.median(np.abs(starts - [it.start for it in plan.syllables])) < 0.02


def test_with_a_scale_it_sings():
    plan = melos_live.plan("La lune luit sur le village.", seed=1, key=60, scale="C 0 4 7", tempo=0.5)
    track = track_pitch(spoken(plan), RATE)
    notes = np.array([np.median(heard_in(track, it)[1]) for it in plan.syllables])
    assert np.abs(notes - notes.round()).max() < 0.25 and set(notes.round() % 12) <= {0, 4, 7}


def test_consonants_are_heard():
    def hiss(phonemes):
        power = np.abs(np.fft.rfft(spoken(plan_of(syllable(0, 0.3, 50, phonemes=phonemes)))[:1500])) ** 2
        return power[len(power) // 3 :].sum() / power.sum()

    assert hiss("sa") > 0.5 > 0.05 > hiss("ma")


def test_it_is_the_vowel_that_stretches():
    utterance = utter(None, syllable(phonemes="sɛk"), None, "fr")
    first, vowel, last = np.diff(utterance.planned_edges(2.0))
    assert first + vowel + last == pytest.approx(2.0) and vowel > 1.5


def test_a_pause_is_silent_and_velocity_is_loudness():
    samples = spoken(plan_of(syllable(0, pause=0.75, velocity=0.2), syllable(1, velocity=0.9)))
    assert level(samples, 0.27, 0.99) == 0 and level(samples, 1, 1.25) > 1.5 * level(samples, 0, 0.25) > 0


@pytest.mark.parametrize("pitch", [47.0, 55.3, 62.6, 69.0])
def test_two_vowels_join_without_a_dip(pitch):
    samples = spoken(plan_of(*(syllable(at / 4, pitch=pitch, phonemes="a") for at in range(3))))
    assert level(samples, 0.246, 0.262) > 0.6 * min(level(samples, 0.22, 0.24), level(samples, 0.27, 0.29))


@pytest.mark.parametrize(
    "odd",
    [
        {"duration": 0.0001},
        {"pitch": 0},
        {"pitch": 127},
        {"phonemes": ""},
        {"phonemes": "]] <b>"},
        {"phonemes": "st" * 99},
    ],
)
def test_any_syllable_makes_sound_within_bounds(odd):
    samples = spoken(plan_of(syllable(**odd)))
    assert np.isfinite(samples).all() and 0 < np.abs(samples).max() < 1


@pytest.mark.parametrize("language", ["fr", "en"])
def test_every_phone_can_be_said_in_either_language(language):
    speaker = SpeakingVoice(RATE)
    syllables = [syllable(duration=0.1, pause=0.1, phonemes=phone + "a") for phone in CLASSES]
    speaker.expect(syllables, [language] * len(syllables))
    for it in syllables:
        assert 0.01 < np.abs(speaker.sing(it)).max() < 1, it.phonemes


def test_each_phrase_is_said_in_its_own_language():
    phrases = [replace(syllable(phonemes=it), phrase=at) for at, it in enumerate(["bɔ̃", "θɹuː", "ti", "ʁy"])]
    assert list(languages_of(plan_of(*phrases))) == ["fr", "en", "en", "fr"]
