"""The instruments follow the notes, ring on, and always end."""

from dataclasses import replace

import mido
import numpy as np
import pytest

from melos_live.contour.units import to_hertz, to_pitch
from melos_live.live import events
from melos_live.music.melisma import with_notes
from melos_live.ports.audio.player import LocalSingers, Player, affects_sound
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.instruments.instrument import BUILDS, Instrument
from melos_live.sound.mixer import Mixer
from melos_live.sound.offline import sound_blocks
from tests.support.plans import plan_of, syllable

RATE = 24000
HERTZ = np.fft.rfftfreq(1 << 16, 1 / RATE)
each_instrument = pytest.mark.parametrize("name", BUILDS)


def lines(samples, start, end):
    part = samples[round(start * RATE) : round(end * RATE)]
    return np.abs(np.fft.rfft(part * np.hanning(len(part)), 1 << 16))


def pitch(samples, start, end):
    return to_pitch(HERTZ[lines(samples, start, end).argmax()])


def level_at(note, samples, start, end):
    return lines(samples, start, end)[np.abs(HERTZ / to_hertz(note) - 1) < 0.01].max()


def played(name, *happenings, seconds=4):
    player = Player(LocalSingers(name, RATE), mixer := Mixer(RATE, 1))
    for event in filter(affects_sound, happenings):
        player.play(event)
    return mixer.read(seconds * RATE)[:, 0]


@each_instrument
def test_it_follows_a_bend(name):
    samples = Instrument(name, RATE).sing(replace(syllable(0, 1.0), contour=(60, 60, 61, 62.5, 62.5)))
    assert (pitch(samples, 0, 0.25), pitch(samples, 0.75, 1.1)) == pytest.approx((60, 62.5), abs=0.1)


@each_instrument
def test_each_note_of_a_melisma_is_struck_as_a_syllable_would_be(name):
    melisma = Instrument(name, RATE).sing(with_notes(syllable(0, 0.6), [(0, 60), (0.5, 65)]))
    plan = plan_of(syllable(0, 0.3, 60), syllable(0.3, 0.3, 65))
    assert melisma == pytest.approx(np.concatenate(list(sound_blocks(plan, RATE, name))))


@pytest.mark.parametrize("name", [*BUILDS, "synth"])
def test_a_chord_has_all_its_notes_and_is_as_loud_as_one(name):
    note = syllable(0, 0.6, 60, phonemes="")
    one, chord = (SOUNDS[name].load()(RATE).sing(it) for it in (note, replace(note, chord=(64, 67))))
    levels = [level_at(it, chord, 0.05, 0.5) for it in (60, 64, 67, 62)]
    assert min(levels[:3]) > 0.5 * max(levels) > 10 * levels[3]
    assert chord.std() == pytest.approx(one.std(), rel=0.2)


@each_instrument
def test_a_harder_note_is_louder_and_brighter(name):
    soft, hard = (lines(Instrument(name, RATE).sing(syllable(velocity=it)), 0, 0.2) ** 2 for it in (0.2, 1))
    assert hard.sum() > 4 * soft.sum()
    assert hard[HERTZ > 1500].sum() / hard.sum() > 2 * soft[HERTZ > 1500].sum() / soft.sum()


@each_instrument
def test_it_rings_on_over_the_next_note(name):
    plan = plan_of(syllable(0, 0.3, 60), syllable(0.3, 0.3, 65))
    samples = np.concatenate(list(sound_blocks(plan, RATE, name)))
    assert level_at(60, samples, 0.35, 0.5) > 0.15 * level_at(65, samples, 0.35, 0.5)
    assert len(samples) == round((0.6 + SOUNDS[name].ring) * RATE) and abs(samples[-1]) < 1e-6


@each_instrument
@pytest.mark.parametrize("note", [0, 12.5, 108, 140])
@pytest.mark.parametrize("seconds", [1e-5, 9.0])
def test_any_note_can_be_played(name, note, seconds):
    assert 0 < np.abs(Instrument(name, 8000).sing(syllable(0, seconds, note, 30, velocity=1))).max() < 1.5


@each_instrument
def test_a_key_rings_out_but_stop_and_panic_are_silent_at_once(name):
    key = events.SyllableEvent("a", 0.0, syllable(0, 20.0), spoken=0.2, sound=name)
    note = events.SyllableEvent("a", 0.0, syllable(0, 1.0), sound=name)
    cut = events.ReleaseEvent("a", 0.5, cut=True)

    def end(*happenings):
        return np.flatnonzero(played(name, *happenings))[-1] / RATE

    assert end(key, cut) == pytest.approx(0.5 + SOUNDS[name].ring, abs=0.01)
    assert end(note, cut) < 0.52 and end(key, cut, events.PanicEvent("", 0.6)) < 0.62


@each_instrument
def test_it_follows_a_living_speaker_and_ends_even_if_that_one_is_lost(name):
    onset = events.OnsetEvent("mic", 0.0, 57, 0.8, sound=name)
    bends = [events.PitchEvent("mic", step / 100, 57 if step < 40 else 60, name) for step in range(1, 100)]
    ending = events.ReleaseEvent("mic", 1.0, heard=True)
    echo = events.SyllableEvent("mic", 1.0, syllable(0, 2.9), heard=True, sound=name)
    samples = played(name, onset, *bends, ending, echo)
    assert (pitch(samples, 0.05, 0.4), pitch(samples, 0.45, 1)) == pytest.approx((57, 60), abs=0.1)
    assert np.flatnonzero(samples)[-1] / RATE == pytest.approx(1 + SOUNDS[name].ring, abs=0.01)
    steady = played(name, onset, *bends[:39])
    assert steady[: RATE // 3] == pytest.approx(played(name, onset)[: RATE // 3]) and not steady[RATE:].any()


@pytest.mark.parametrize(
    ("name", "programs"), [("pluck", [24]), ("bell", [14]), ("pad", [89]), ("synth", [])]
)
def test_a_midi_file_names_the_instrument(name, programs, tmp_path):
    plan_of(syllable()).save(tmp_path / "a.mid", sound=name, channel=3)
    changes = [it for it in mido.MidiFile(tmp_path / "a.mid") if it.type == "program_change"]
    assert [(it.channel, it.program) for it in changes] == [(2, program) for program in programs]
