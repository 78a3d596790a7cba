"""`melody` sets words to a clip, in files, from Python and live."""

import mido
import pytest

import melos_live
from melos_live.api import arrange
from melos_live.errors import InputError
from melos_live.formats.models.shipped import load_planner
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from tests.melodies.files import midi_file, notes_of

# New Britain, with a pickup, in 3/4.
LENGTHS = [1, 2, 0.5, 0.5, 2, 1, 2, 1, 2, 1, 2, 0.5, 0.5, 2, 1, 5]
PITCHES = [62, 67, 71, 67, 71, 69, 67, 64, 62, 62, 67, 71, 67, 71, 69, 74]
TUNE = [(2 + sum(LENGTHS[:at]), *note) for at, note in enumerate(zip(LENGTHS, PITCHES, strict=True))]
WORDS = "Amazing grace, how sweet the sound that saved a wretch like me!"
PROSE = "It was the best of times, it was the worst of times. Nobody knew.\n\nThe tide comes in, and goes. "


@pytest.fixture
def tune(tmp_path):
    return midi_file(tmp_path, {"": TUNE}, [(0, mido.MetaMessage("time_signature", numerator=3))])


@pytest.fixture(scope="module")
def planner():
    return load_planner(())


def slurred(plan):
    return [it.text for it in plan.syllables if it.notes]


def test_words_take_the_notes_with_the_hymns_own_melismas(tune):
    sung = melos_live.plan(WORDS, melody=tune)
    assert notes_of(sung, 120) == TUNE and slurred(sung) == ["zing", "a"]


def test_the_tune_goes_round_for_a_further_stanza(tune):
    sung = melos_live.plan(
        f"{WORDS}\n\nBecause I could not stop for Death, he kindly stopped for me.", melody=tune
    )
    assert notes_of(sung, 120) == TUNE + [(start + 24, *note) for start, *note in TUNE]


def test_spare_syllables_repeat_notes_and_a_few_words_take_only_the_opening(tune):
    long = "The evening is falling on the town, and the little boats are coming home."
    notes = notes_of(melos_live.plan(long, melody=tune), 120)
    assert len(notes) > len(TUNE) and notes[-1] == TUNE[-1]
    assert {it[0] for it in notes} >= {it[0] for it in TUNE}
    assert len(notes_of(melos_live.plan("The morning sun,", melody=tune))) < 10


def test_key_transpose_tempo_and_compass_act(tune):
    def sung(**controls):
        return notes_of(melos_live.plan(WORDS, melody=tune, **controls), 120)

    assert sung(key=60, transpose=2, tempo=2) == [(at / 2, length / 2, it - 5) for at, length, it in TUNE]
    assert [it[2] + 12 for it in sung(compass="tenor")] == PITCHES
    assert sung(song=1) == sung(chords="F# Bb") == sung(grid=1) == TUNE


def test_a_bpm_that_is_given_is_followed(tune):
    assert notes_of(melos_live.plan(WORDS, melody=tune, bpm=75), 75) == TUNE


@pytest.mark.parametrize("controls", [{}, {"song": 1}, {"scale": "D dorian", "grid": 4}])
@pytest.mark.parametrize("keeps_lyrics", [True, False])
def test_a_note_that_is_changed_in_a_daw_comes_back_with_the_same_syllables(tmp_path, controls, keeps_lyrics):
    first = melos_live.plan(PROSE, seed=1, **controls)
    first.save(tmp_path / "a.mid")
    file = mido.MidiFile(tmp_path / "a.mid")
    ons = [it for it in file.tracks[0] if it.type == "note_on"]
    offs = [it for it in file.tracks[0] if it.type == "note_off"]
    ons[4].note = offs[4].note = 80
    if not keeps_lyrics:
        track = file.tracks[0]
        track[:] = [mido.MetaMessage("marker", time=it.time) if it.type == "lyrics" else it for it in track]
    file.save(tmp_path / "b.mid")
    again = melos_live.plan(PROSE, seed=2, melody=tmp_path / "b.mid").syllables
    assert [(it.text, it.pitch) for it in again] == [
        (it.text, on.note) for it, on in zip(first.syllables, ons, strict=True)
    ]
    assert [it.start for it in again] == pytest.approx([it.start for it in first.syllables], abs=1e-3)


def test_a_spoken_melody_keeps_its_slides_and_a_plan_takes_a_melody(tune):
    spoken = melos_live.plan("The tide comes in at night.", seed=1)
    said = melos_live.plan("A bird will sing for you.", melody=spoken).syllables
    for new, old in zip(said, spoken.syllables, strict=True):
        assert (new.duration, *new.contour) == pytest.approx((old.duration, *old.contour))
    assert notes_of(arrange(melos_live.plan(WORDS, seed=1), melody=tune), 120) == TUNE


class Listener:
    ahead, takes_pitch = 0.0, False

    def __init__(self, engine):
        self.syllables, self.errors = [], []
        engine.attach(self)

    def handle(self, event):
        if isinstance(event, events.SyllableEvent):
            self.syllables.append(event.syllable)
        elif isinstance(event, events.ErrorEvent):
            self.errors.append(event.message)

    @property
    def pitches(self):
        return [pitch for _, _, pitch in notes_of(self)]


@pytest.fixture
async def engine(planner, tune):
    clips = {"hymn": melos_live.load(tune)}
    async with Engine(clock=VirtualClock(), planner=planner, clips=clips, seed=0, lang="en") as engine:
        yield engine


async def test_a_stream_goes_through_the_melody_note_by_note(engine):
    heard = Listener(engine)
    engine.send("main", "melody", "hymn")
    for word in f"{WORDS} {WORDS}".split():
        engine.send("main", "feed", word)
        engine.clock.advance(0.3)
    engine.send("main", "flush")
    engine.clock.advance(60)
    assert len(heard.syllables) == 28 and heard.pitches == PITCHES * 2


async def test_a_melody_comes_and_goes_in_mid_text_and_is_kept_in_a_scene(engine):
    heard = Listener(engine)
    engine.say(PROSE * 3)
    engine.clock.advance(1)
    engine.send("main", "melody", "hymn")
    engine.send("main", "store", "sung")
    count = len(heard.syllables)
    engine.clock.advance(6)
    assert all(it.pitch in PITCHES for it in heard.syllables[count + 1 :])
    engine.send("main", "melody", "off")
    engine.clock.advance(6)
    assert heard.syllables[-1].pitch not in PITCHES
    engine.send("main", "recall", "sung")
    engine.clock.advance(3)
    assert heard.syllables[-1].pitch in PITCHES and engine.settings().atoms("melody") == ("hymn",)


async def test_a_frozen_phrase_repeats_its_own_notes(engine):
    heard = Listener(engine)
    engine.set(melody="hymn", grid=4, meter="3/4")
    engine.say(WORDS)
    engine.clock.advance(11)
    engine.set(freeze=8)
    engine.clock.advance(14)
    assert heard.pitches[:32] == PITCHES * 2


async def test_a_frozen_phrase_is_the_same_from_a_scene_file(planner, tune, tmp_path):
    async def pitches(*steps):
        own = {"clips": {"hymn": melos_live.load(tune)}, "scenes": tmp_path / "scenes.toml", "lang": "en"}
        async with melos_live.Engine(clock=VirtualClock(), planner=planner, seed=0, **own) as engine:
            heard = Listener(engine)
            for message, seconds in steps:
                engine.send("main", *message)
                engine.clock.advance(seconds)
            assert not heard.errors
            return heard.pitches

    sung = await pitches(
        (("melody", "hymn"), 0),
        (("say", WORDS.replace(", how", ". How")), 11),
        (("freeze", 1), 12),
        (("store", "a"), 1),
    )
    recalled = await pitches((("recall", "a"), 12))
    count = recalled.index(PITCHES[-1]) + 1
    assert count < len(PITCHES) and recalled[:count] == PITCHES[-count:] == sung[16 : 16 + count]


async def test_the_network_names_clips_and_never_files(engine, tune):
    heard = Listener(engine)
    assert not engine.send("main", "melody", str(tune)) and not engine.send("main", "melody", "hym")
    engine.clock.advance(0.1)
    assert engine.settings().melody is None and "hymn" in heard.errors[-1]
    with pytest.raises(InputError, match="melody: there is no file"):
        engine.set(melody="missing.mid")
