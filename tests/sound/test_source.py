from dataclasses import replace

import numpy as np
import pytest
import soundfile

import melos_live
from melos_live.api.plans import arrange
from melos_live.contour.units import to_pitch
from melos_live.errors import MelosError
from melos_live.formats.audio import read_audio
from melos_live.formats.audio.tape_file import file_tapes, open_file_tape
from melos_live.hearing.pitch_track import track_pitch
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.ports.audio.player import LocalSingers, Player, affects_sound
from melos_live.ports.microphone.memory import MicrophoneMemory, open_microphone_tape
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.render import render
from melos_live.sound.mixer import BLOCK, Mixer
from melos_live.sound.offline import sing_plan
from melos_live.sound.source import library
from melos_live.sound.source.pauses import fitted
from tests.hearing.voices import babble
from tests.live.fakes import FakePlanner
from tests.support.plans import plan_of, syllable

RATE = 44_100


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    """A file, its samples and its plan. The hiss fills the pauses and the highest band."""
    path = tmp_path_factory.mktemp("tape") / "voice.wav"
    sound = babble(RATE, phrases=(3, 3), lead=0.4037)[0]
    soundfile.write(path, sound + np.random.default_rng(0).normal(0, 1e-3, len(sound)), RATE)
    return path, soundfile.read(path)[0], melos_live.load(path)


def saved(plan, folder, **controls):
    plan.save(folder / "out.wav", sound="source", **controls)
    return soundfile.read(folder / "out.wav")[0]


def test_with_no_control_moved_it_is_the_tape_and_loops_as_the_tape_does(recording, tmp_path):
    _, tape, plan = recording
    made = saved(plan, tmp_path, loop=1, seconds=3 * len(tape) / RATE)
    for turn in made[: 2 * len(tape)].reshape(2, -1):
        assert np.abs(turn - tape)[400:-400].max() < 1e-4


def test_beside_a_text_it_keeps_its_opening_silence(recording):
    plan = recording[2]
    rendition = render({"main": plan, "other": "One."}, ShowControls())
    assert rendition.lines[0].plan.syllables[0].start == pytest.approx(plan.syllables[0].onset)


def test_on_a_scale_it_sings_the_notes_and_keeps_the_highest_band(recording, tmp_path):
    _, tape, plan = recording
    controls = {"scale": "C major", "key": 57, "tempo": 0.7}
    made = saved(plan, tmp_path, **controls)
    track = track_pitch(made, RATE)
    for note in arrange(plan, **controls).syllables:
        assert to_pitch(track.hertz[round((note.start + 0.08) / track.step)]) == pytest.approx(
            note.pitch, abs=0.2
        )
    high = [np.abs(np.fft.rfft(it)[-len(it) // 8 :]).mean() / len(it) ** 0.5 for it in (made, tape)]
    assert high[0] == pytest.approx(high[1], rel=0.4)


@pytest.mark.parametrize("timing", ["free", "tap"])
def test_any_length_pause_and_pitch_gives_a_sound_that_starts_and_ends_softly(recording, timing):
    chance, notes, start = np.random.default_rng(1), [], 0.0
    for note in arrange(recording[2]).syllables * 4:
        duration, pause = chance.choice([0.001, 0.02, 0.2, 0.9]), chance.choice([0, 0, 0.001, 0.03, 0.7])
        contour = (chance.choice([0.0, 30.0, 60.0, 127.0]),) * 5
        notes.append(replace(note, start=start, duration=duration, pause=pause, contour=contour, notes=()))
        start += duration + pause
    plan = replace(recording[2], syllables=tuple(notes))
    for sounded, samples in sing_plan(plan, RATE, "source", timing=timing, tapes=file_tapes):
        assert sounded.start >= 0
        assert np.abs(samples).max() < 4
        assert np.abs(samples[[0, -1]]).max() < 1e-3


def test_a_choir_measures_each_syllable_once(recording, monkeypatch):
    calls, analyse, tapes = [], library.analyse, file_tapes()
    monkeypatch.setattr(library, "analyse", lambda *arguments: calls.append(1) or analyse(*arguments))
    for step in (3, 7):
        list(sing_plan(arrange(recording[2], transpose=step), RATE, "source", tapes=lambda: tapes))
    assert len(calls) == len(recording[2].syllables)


def test_each_part_of_a_choir_sings_its_own_notes_from_the_one_tape(recording):
    show = ShowControls(controls={"sound": "source", "song": 1, "part": "choir", "seed": 1})
    lines, tapes, heights = render({"main": recording[2]}, show).lines, file_tapes(), []
    assert [(it.name, it.sound) for it in lines] == [
        (it, "source") for it in ("main", "alto", "tenor", "bass")
    ]
    for line in lines:
        plan = replace(line.plan, syllables=tuple(line.plan.syllables)[:2])
        sung = sing_plan(plan, RATE, "source", timing="grid", tapes=lambda: tapes, warn=pytest.fail)
        for note, (sounded, samples) in zip(plan.syllables, sung, strict=True):
            track = track_pitch(samples, RATE)
            hertz = track.hertz[round((note.start - sounded.start + 0.1) / track.step)]
            assert to_pitch(hertz) == pytest.approx(note.pitch_at(0.1), abs=0.2)
        heights.append(sum(it.pitch for it in plan.syllables))
    assert heights == sorted(set(heights), reverse=True)


def test_a_text_or_a_lost_file_is_said_by_the_light_voice_with_one_warning(recording, tmp_path):
    lost = [replace(it, source=replace(it.source, tape="gone.wav")) for it in recording[2].syllables[:2]]
    for syllables, cause in (
        ([replace(it, source=None) for it in lost], "Only a recording"),
        (lost, "gone.wav"),
    ):
        with pytest.warns(UserWarning, match=cause) as told:
            assert saved(replace(recording[2], syllables=tuple(syllables)), tmp_path).std() > 0.01
        assert len(told) == 1


class Card:
    """What a sound card would get, from events that come as early as the audio port asks."""

    ahead = 0.3

    def __init__(self, clock):
        self._clock, self._mixer, self._blocks = clock, Mixer(RATE, 1), []
        self._player, self.timing = Player(LocalSingers("source", RATE, file_tapes), self._mixer), "free"

    def handle(self, event):
        if affects_sound(event):
            self.heard()
            self._player.play(replace(event, timing=self.timing) if hasattr(event, "timing") else event)

    def heard(self):
        while self._mixer.position + BLOCK <= self._clock.now() * RATE:
            self._blocks.append(self._mixer.read()[:, 0])
        return np.concatenate([[], *self._blocks])


@pytest.fixture
async def show(recording):
    clock = VirtualClock()
    async with Engine(
        clock=clock, planner=FakePlanner(), sound="source", clips={"a": recording[2]}
    ) as engine:
        engine.attach(card := Card(clock))
        yield engine, clock, card


async def test_live_a_looped_clip_is_the_tape_until_it_is_stopped_in_a_pause(show, recording):
    (engine, clock, card), (_, tape, plan) = show, recording
    engine.set(loop=1)
    assert engine.send("main", "clip", "a")
    clock.advance(2 * len(tape) / RATE - 0.5)
    engine.send("main", "stop")
    clock.advance(1)
    heard, second = card.heard(), round((card.ahead - plan.syllables[0].onset) * RATE) + len(tape)
    assert np.abs(heard[second : second + len(tape) - RATE // 4] - tape[: -RATE // 4])[400:].max() < 1e-4
    assert not heard[-round(0.65 * RATE) :].any()


async def test_a_held_key_sings_the_speakers_vowel(show):
    engine, clock, card = show
    engine.set(keys="notes")
    card.timing = "tap"
    engine.send("main", "clip", "a")
    clock.advance(0.1)
    engine.send("main", "note", 55, 100)
    clock.advance(2)
    assert to_pitch(np.median(track_pitch(card.heard()[-RATE:], RATE).hertz)) == pytest.approx(55, abs=0.1)


@pytest.mark.parametrize("name", ["a.flac", "a.ogg"])
def test_any_stretch_of_a_file_is_read_at_any_rate(name, tmp_path):
    soundfile.write(tmp_path / name, 0.5 * np.sin(np.arange(40_000) / 7), 16_000)
    tape, whole = open_file_tape(str(tmp_path / name)), read_audio(tmp_path / name, RATE)[0]
    assert np.abs(tape.read(43_001, 50_000, RATE) - whole[43_001:93_001]).max() < 1e-3
    assert not tape.read(-900, 800, 16_000).any()
    assert not tape.read(90_000, 800, 16_000).any()


def test_a_compressed_tape_is_wound_to_where_a_clip_begins(tmp_path):
    soundfile.write(tmp_path / "a.ogg", 0.5 * np.sin(np.arange(80_000) / 7), 8000)
    tapes = library.TapeLibrary(lambda name: open_file_tape(name, patience=0))
    tapes.wind(str(tmp_path / "a.ogg"), 8.2)
    tapes.wind("gone.ogg", 1.0)
    assert tapes.tape(str(tmp_path / "a.ogg")).read(64_000, 8000, 8000).std() > 0.3


@pytest.mark.parametrize("count", [0, 3, 4000, 30_000])
def test_a_pause_keeps_the_breath_at_its_end(count):
    pause = np.random.default_rng(0).normal(0, 1e-3, 8000) * np.repeat([1, 30], [6000, 2000])
    made = fitted(pause, count, 16_000)
    assert len(made) == count
    assert count < 4000 or (made[-1900:] == pause[-1900:]).all()


def test_a_microphone_forgets_all_that_is_old_and_not_kept():
    memory = MicrophoneMemory(100)
    memory.keep({2})
    for block in np.split(np.full(9000, 0.5), 300):
        memory.add(block)
    tape = open_microphone_tape(memory.tape)
    assert [tape.read(100 * second, 100, 100).mean().round(3) for second in (1, 2, 3, 89)] == [0, 0.5, 0, 0.5]
    with pytest.raises(MelosError, match="lost"):
        open_microphone_tape(memory.tape.replace(memory.tape.split()[2], "0" * 32))


@pytest.mark.parametrize(("timing", "late"), [("grid", (-0.02, 0.035)), ("free", (0.06, 0.25))])
def test_on_a_grid_the_vowel_of_a_text_falls_on_its_note(timing, late):
    notes = [
        replace(syllable(), phonemes=phonemes, span=(at, at + 1), start=1 + at / 2, duration=0.5, pause=0.0)
        for at, phonemes in enumerate(["sɑ", "stɑ", "ʃɑ"])
    ]
    sung = list(sing_plan(plan_of(*notes), 16_000, "speech", languages=["en"] * 3, timing=timing))
    for note, (sounded, samples) in zip(notes, sung, strict=True):
        bands = np.abs(np.fft.rfft(samples[: len(samples) // 80 * 80].reshape(-1, 80)))[:, 1:6].sum(axis=1)
        vowel = sounded.start + np.argmax(bands > 0.4 * bands.max()) * 0.005
        assert late[0] < vowel - note.start < late[1]
