import numpy as np
import pytest
from scipy.signal import lfilter

from melos_live.contour.units import to_pitch
from melos_live.hearing.heard import Habits, Onset, Pitch, Voiced
from melos_live.hearing.listener import Listener
from melos_live.hearing.speaker import Sounded, SpeakerProfile
from melos_live.hearing.survey import pieces
from melos_live.score import Syllable
from tests.hearing.voices import SYLLABLE, babble, buzz, hiss, rumble


def listen(sound, rate=16000):
    """Everything heard, with how much sound had come in by then."""
    listener, size = Listener(rate), rate // 100
    heard = [
        ((n + 1) * size / rate, item)
        for n, block in enumerate(pieces(sound, size))
        for item in listener.push(block)
    ]
    return heard + [(len(sound) / rate, item) for item in listener.finish()]


def only(kind, heard):
    return [(when, item) for when, item in heard if isinstance(item, kind)]


@pytest.mark.parametrize("rate", [8000, 44100])
def test_each_syllable_gets_an_onset_as_it_starts_and_a_report_as_it_ends(rate):
    sound, starts, _ = babble(rate, phrases=(4, 3))
    heard = listen(sound, rate)
    assert [type(item) for _, item in only(Onset | Syllable, heard)] == [Onset, Syllable] * 7
    assert [when for when, _ in only(Onset, heard)] == pytest.approx(starts + 0.02, abs=0.08)
    syllables = [syllable for _, syllable in only(Syllable, heard)]
    assert [index for index, syllable in enumerate(syllables) if syllable.boundary == "major"] == [3, 6]
    assert [syllable.phrase for syllable in syllables] == [0] * 4 + [1] * 3


def test_the_speakers_key_range_and_rate_are_published():
    sound, starts, tune = babble(key=200, phrases=(6, 6))
    habits, pitches = only(Habits, listen(sound))[-1][1], to_pitch(tune(starts + 0.13))
    assert (habits.key, habits.range) == pytest.approx((np.median(pitches), pitches.std()), abs=0.6)
    assert habits.rate == pytest.approx(1 / SYLLABLE, rel=0.15)


def test_a_new_pitch_is_out_after_40_ms_of_sound():
    times = np.arange(16000) / 16000
    heard = listen(0.1 * (times > 0.2) * buzz(np.where(times < 0.605, 110.0, 130.8), 16000))
    assert (
        0.605 < next(when for when, item in only(Pitch, heard) if when > 0.4 and item.pitch > 46.5) <= 0.645
    )


@pytest.mark.parametrize(
    "room",
    [
        np.zeros(32000),
        np.full(32000, 0.3),
        hiss(32000, 0.001),
        hiss(32000, 0.2),
        0.02 * buzz(np.full(32000, 60.0), 16000) + hiss(32000, 0.001),
        0.002 * buzz(np.full(32000, 120.0), 16000) + hiss(32000, 0.0001),
        lfilter([1], [1, -1.96, 0.9606], hiss(32000, 0.0001)),
        hiss(32000, 0.001) + hiss(32000, 0.3) * np.exp(-((np.arange(32000) + 8000) % 12000) / 500),
    ],
    ids=["zeros", "offset", "hiss", "roar", "hum", "fridge", "rumble", "knocks"],
)
def test_an_empty_room_sends_nothing(room):
    assert listen(room) == []


@pytest.mark.parametrize("hertz", [110, 300, 600])
def test_a_sung_note_is_one_syllable(hertz):
    times = np.arange(3 * 16000) / 16000
    note = 0.1 * (np.abs(times - 1.5) < 1) * buzz(hertz * 2 ** (np.sin(35 * times) / 24), 16000)
    ((_, syllable),) = only(Syllable, listen(note))
    assert (syllable.duration, syllable.pitch) == pytest.approx((2, to_pitch(hertz)), abs=0.3)


def test_a_hum_that_starts_later_is_soon_ignored():
    times = np.arange(8 * 16000) / 16000
    heard = listen(0.05 * (times > 0.5) * buzz(np.full(len(times), 120.0), 16000) + hiss(len(times), 0.001))
    assert all(when < 6.6 for when, _ in heard)


def test_a_syllable_cut_off_by_the_end_is_still_ended():
    assert isinstance(only(Onset | Syllable, listen(babble()[0][:12800]))[-1][1], Syllable)


def judged(duration=0.2, pause=0.0, pitch=50.0, loudness=-20.0, **limits):
    speaker = SpeakerProfile()
    for _ in range(5):
        speaker.judge(Sounded(0, 0.2, 0, 50, (50,) * 5, -20))
    syllable = speaker.judge(Sounded(0, duration, pause, pitch, (pitch,) * 5, loudness), **limits)
    return syllable.accent, syllable.boundary


def test_accents_and_boundaries_come_from_what_stands_out():
    assert judged() == (False, "none")
    assert judged(pitch=54) == judged(loudness=-14) == (True, "none")
    assert judged(duration=0.35, loudness=-23) == judged(pause=0.14) == (False, "minor")
    assert judged(pause=0.15) == (False, "major")
    assert judged(pitch=54, duration=0.35, may_accent=False, ends_word=False) == (False, "none")


def test_a_hum_in_a_clatter_has_a_pitch_but_is_no_voice():
    """A closing door is such a sound."""
    hum = buzz(np.full(16000, 100.0), 16000)
    door = np.pad(0.02 * hum / hum.std() + rumble(16000, 400, 0.03), 16000) + hiss(48000, 3e-4)
    voice = {
        name: (len(only(Pitch, heard)) / 100, sum(it.seconds for _, it in only(Voiced, heard)))
        for name, heard in (("door", listen(door)), ("speech", listen(babble()[0])))
    }
    assert voice["door"][0] > 0.4 > 0.3 > voice["door"][1], voice
    assert voice["speech"][1] > 0.8 * voice["speech"][0] > 0.5
