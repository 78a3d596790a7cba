from dataclasses import replace

import numpy as np
import pytest

from melos_live.contour.units import to_pitch
from melos_live.live import events
from melos_live.ports.audio.player import LocalSingers, Player, affects_sound
from melos_live.sound.mixer import Mixer
from melos_live.sound.offline import mix_voices, sing_plan, sound_blocks
from melos_live.sound.synth.intonation import sung_pitches
from melos_live.sound.synth.singer import Singer
from melos_live.text.phonetics.phones import CLASSES
from tests.support.plans import plan_of, syllable

RATE = 48000


def rendered(plan, rate):
    return np.concatenate(list(sound_blocks(plan, rate, "synth")))


def spectrum(samples, rate=RATE):
    return np.fft.rfftfreq(1 << 17, 1 / rate), np.abs(
        np.fft.rfft(samples * np.hanning(len(samples)), 1 << 17)
    )


def click(samples):
    """The peak of what lies above 16 kHz, where a vowel has next to nothing."""
    lines = np.fft.rfft(samples)
    lines[np.fft.rfftfreq(len(samples), 1 / RATE) < 16_000] = 0
    return np.abs(np.fft.irfft(lines)).max()


@pytest.mark.parametrize("phonemes", ["a", "si", "kaɪ", "lɔ̃", ""])
@pytest.mark.parametrize("pitch", [40.0, 52.4, 81.0])
def test_the_strongest_partial_is_the_planned_pitch(phonemes, pitch):
    hertz, level = spectrum(rendered(plan_of(syllable(0, 0.5, pitch, phonemes=phonemes)), RATE))
    assert to_pitch(hertz[level.argmax()]) == pytest.approx(pitch, abs=0.05)


def test_vowels_differ():
    def open_over_front(vowel):
        hertz, level = spectrum(Singer(RATE).sing(syllable(pitch=48, phonemes=vowel)))
        return level[(hertz > 600) & (hertz < 900)].max() / level[(hertz > 1900) & (hertz < 2400)].max()

    assert open_over_front("a") > 4 * open_over_front("i")


def test_leaps_and_pauses_do_not_click():
    plan = plan_of(syllable(0, 0.2, 50, 5), syllable(0.2, 0.02, 70), syllable(0.22, 0.2, 55, pause=0.5))
    samples = rendered(plan, RATE)
    assert len(samples) == pytest.approx(0.92 * RATE, abs=1)
    assert click(samples) < 1e-3 < 0.1 < np.abs(samples).max()
    assert not samples[round(0.47 * RATE) :].any()


def test_joined_syllables_do_not_cancel():
    for duration in np.linspace(0.2, 0.2 + 1 / 261.6, 6):
        samples = rendered(plan_of(syllable(0, duration), syllable(duration, 0.2)), RATE)
        power = np.convolve(
            samples[round(0.19 * RATE) : round(0.26 * RATE)] ** 2, np.ones(367) / 367, "valid"
        )
        assert np.sqrt(power.min()) > 0.045


def test_a_high_note_does_not_alias():
    hertz, level = spectrum(rendered(plan_of(syllable(0, 0.5, 93.0, phonemes="i")), 8000), 8000)
    assert level[hertz < 1650].max() < level.max() / 1000


def test_a_choir_never_clips():
    mixer = Mixer(RATE, 2)
    for voice in range(64):
        mixer.add(str(voice), 0, 0.5, Singer(RATE).sing(syllable(0, 0.5, 48 + voice % 24, velocity=1)))
    samples = np.concatenate([mixer.read(256) for _ in range(100)])
    assert 0.5 < np.abs(samples).max() < 1


def test_a_cut_fades_one_voice_and_drops_what_it_had_not_begun():
    mixer, tone = Mixer(RATE, 2), Singer(RATE).sing(syllable(0, 0.2))
    for voice, start in [("a", 0), ("a", 6000), ("b", 12000)]:
        mixer.add(voice, start / RATE, 0.2, tone)
    mixer.cut("a", 0.1)
    samples = mixer.read(RATE)[:, 0]
    assert samples[:4800].any() and not samples[5600:12000].any() and click(samples) < 1e-3
    assert np.array_equal(samples[12000 : 12000 + len(tone)], tone)


def share_above(hertz, samples):
    lines, level = spectrum(samples)
    return (level[lines > hertz] ** 2).sum() / (level**2).sum()


def test_a_hiss_a_closure_and_a_breath_are_heard():
    sa, pa, a = (Singer(RATE).sing(syllable(0, 0.4, 50, phonemes=it)) for it in ("sa", "pa", "a"))
    opening, middle = slice(RATE // 50, RATE // 20), slice(RATE // 6, RATE // 3)
    assert share_above(4000, sa[opening]) > 0.7 and share_above(4000, sa[middle]) < 0.01
    assert pa[opening].std() < 0.05 * a[opening].std()
    assert 1e-6 < share_above(8000, a[middle]) < 1e-3


def test_a_louder_note_is_brighter():
    soft, loud = (Singer(RATE).sing(syllable(0, 0.4, 50, phonemes="a", velocity=it)) for it in (0.2, 1))
    assert share_above(2000, loud) > 3 * share_above(2000, soft)


def test_vibrato_grows_and_a_joined_note_glides():
    times = np.arange(1200) / 400
    alone, joined = (
        sung_pitches(syllable(0, 3.0, 60), times, before, np.random.default_rng(0)) for before in (None, 55)
    )
    assert 0 < np.ptp(alone[:100]) < 0.1 and 0.3 < np.ptp(alone[400:]) < 0.5
    assert joined[0] == pytest.approx(55, abs=0.05) and 56 < joined[12] < 59
    assert np.array_equal(joined[30:], alone[30:])


@pytest.mark.parametrize("rate", [8000, 44_100])
def test_any_phone_and_any_length_can_be_sung_and_the_same_way_again(rate):
    notes = [syllable(0, 0.1, phonemes=phones) for it in CLASSES for phones in (it, f"{it}a{it}")]
    notes += [syllable(0, it, pitch, 40, phonemes="stɹɛŋθs") for it in (1e-5, 0.01, 3) for pitch in (0, 140)]
    notes += [replace(syllable(0, 0.1, phonemes="sa"), vowel=it) for it in (0.001, 0.1, 5)]
    first, second = (np.concatenate(list(map(Singer(rate).sing, notes))) for _ in range(2))
    assert np.abs(first).max() < 1 and np.array_equal(first, second)


def on_a_grid(live, *later):
    """The notes "a", "sa", a pause and "sa", whose steps are at 0, 0.5 and 1.5 s."""
    notes = [syllable(0, 0.5, phonemes="a"), syllable(0.5, 0.5, phonemes="sa", pause=0.5)]
    notes.append(replace(syllable(1.5, 0.5, phonemes="sa"), phrase=1))
    mixer = Mixer(RATE, 1)
    if not live:
        voices = {"a": (sing_plan(plan_of(*notes), RATE, "synth", timing="grid"), ())}
        return np.concatenate(list(mix_voices(mixer, voices, 2)))[:, 0]
    happenings = [events.PlannedEvent("a", 0, tuple(notes), ("",) * 3, ("en",) * 3)]
    happenings += [events.SyllableEvent("a", it.start, it, timing="grid") for it in notes[: 3 - len(later)]]
    player = Player(LocalSingers("synth", RATE), mixer)
    for event in filter(affects_sound, [*happenings, *later]):
        player.play(event)
    return mixer.read(2 * RATE)[:, 0]


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("step", [0.5, 1.5])
def test_on_a_grid_the_consonant_comes_before_the_step_and_the_vowel_on_it(live, step):
    samples = on_a_grid(live)
    before, after = (samples[round((step + it) * RATE) :][: RATE // 30] for it in (-0.06, 0.01))
    assert share_above(4000, before) > 0.7 and share_above(4000, after) < 0.02
    assert after.std() > 0.5 * samples[RATE // 5 : RATE // 4].std()


def test_a_voice_that_is_stopped_in_a_pause_does_not_hiss():
    assert not on_a_grid(True, events.DoneEvent("a", 1.2))[round(1.1 * RATE) :].any()
