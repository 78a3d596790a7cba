"""A beat, a key and the song-like phrases are found in heard syllables, and the engine follows them."""

import random
from dataclasses import replace
from itertools import combinations

import mido
import numpy as np
import pytest

from melos_live.api.plans import arrange
from melos_live.errors import InputError
from melos_live.live.clock import VirtualClock
from melos_live.live.controls.settings import Settings
from melos_live.live.engine import Engine
from melos_live.music.fitting.beat import fit_clip, nearest_steps
from melos_live.music.fitting.phrases import song_like_phrases
from melos_live.music.scale import parse_scale
from melos_live.score import Plan, Syllable
from tests.live.fakes import FakePlanner, Recorder


def heard(onsets, pitches, accents=(), ends=(), glide=0.0):
    """Gives a plan with a phrase up to each of `ends`."""
    syllables, phrase = [], 0
    for at, (start, pitch) in enumerate(zip(onsets, pitches, strict=True)):
        is_last = at + 1 == len(onsets)
        interval, closes = 0.4 if is_last else onsets[at + 1] - start, is_last or at in ends
        duration = min(interval, 0.25) if closes else interval
        contour = tuple(pitch + glide * it for it in (-1, -0.5, 0, 0.5, 1))
        syllables.append(
            Syllable("", "", (0, 0), phrase, at in accents, "major" if closes else "none", start, duration,
                     interval - duration, pitch, contour, 0.7, measured=True)
        )  # fmt: skip
        phrase += closes
    return Plan("", "en", {}, 0, tuple(syllables))


def tune(bpm=96, transpose=0.0):
    """Two pickups and then an accent, in D minor, after three sixteenths of silence."""
    steps, pitches = (3, 5, 7, 10, 11, 15, 17, 18, 23), (57, 61.9, 62, 65, 64, 69, 70, 65, 62)
    return heard([it * 15 / bpm for it in steps], [it + transpose for it in pitches], accents=(2, 4, 5, 8))


def chatter(count, seed=0):
    chance = random.Random(seed)
    ends = {at for at in range(count) if chance.random() < 0.1}
    gaps = [chance.uniform(0.06, 0.3) + 0.4 * (at - 1 in ends) for at in range(count)]
    pitches = [chance.gauss(55, 3) for _ in gaps]
    return heard(np.cumsum(gaps).tolist(), pitches, range(1, count, 3), ends, glide=2)


@pytest.mark.parametrize("seed", range(20))
def test_the_steps_are_those_that_brute_force_finds(seed):
    places = np.sort(np.random.default_rng(seed).uniform(2, 7, 5))
    best = min(combinations(range(-1, 11), 5), key=lambda steps: ((places - steps) ** 2).sum())
    assert nearest_steps(places.tolist()) == list(best)


@pytest.mark.parametrize("bpm", [84, 96, 133])
def test_a_steady_beat_is_found_with_its_pickup_and_key(bpm):
    fit = fit_clip(tune(bpm).syllables)
    assert (fit.bpm, fit.downbeat, fit.scale.name) == (bpm, pytest.approx(7 * 15 / bpm), "D minor")
    assert fit_clip(tune(bpm, transpose=1).syllables).scale.name == "Eb minor"


def test_errors_do_not_add_up_and_every_note_is_on_a_step():
    plan = chatter(1200)
    starts = np.array([it.start for it in arrange(plan, bpm="auto", grid=4).syllables])
    errors = np.abs(starts - [it.start for it in plan.syllables])
    steps = starts * fit_clip(plan.syllables).bpm / 15
    assert np.median(errors[-200:]) < 0.04 and errors.max() < 0.25
    assert steps == pytest.approx(steps.round(), abs=1e-3)


def test_a_midi_file_keeps_the_tapes_times_and_opens_with_a_pickup_bar(tmp_path):
    tune().save(tmp_path / "tune.mid", bpm="auto", grid=4)
    time, seen = 0.0, {}
    for message in mido.MidiFile(tmp_path / "tune.mid"):
        time += message.time
        seen.setdefault(message.type, []).append((round(time * 96 / 15, 2), message))
    assert [mido.tempo2bpm(it.tempo) for _, it in seen["set_tempo"]] == [96]
    assert [(at, it.numerator, it.denominator) for at, it in seen["time_signature"]] == [
        (0, 7, 16),
        (7, 4, 4),
    ]
    assert [at for at, _ in seen["note_on"]][:3] == [3, 5, 7]


def test_a_recordings_score_has_its_tempo_and_key_unasked(tmp_path):
    tune().save(tmp_path / "tune.musicxml")
    score = (tmp_path / "tune.musicxml").read_text(encoding="utf-8")
    assert "<fifths>-1</fifths>" in score and "<per-minute>96</per-minute>" in score


async def test_live_the_beat_and_key_follow_each_clip_until_a_number_is_given():
    clock = VirtualClock()
    async with Engine(clock=clock, planner=FakePlanner(), bpm="auto", scale="auto", grid=4) as engine:
        notes = Recorder(engine)
        engine.perform(tune())
        engine.perform(tune(133, transpose=1))
        clock.advance(2.9)
        assert (engine.beat.bpm, engine.settings().scale.name) == (96, "D minor")
        assert engine.beat.position(notes.syllables[2].start) % 4 == pytest.approx(0)
        clock.advance(10)
        assert (engine.beat.bpm, engine.settings().scale.name) == (133, "Eb minor")
        assert (notes.pitches[1], notes.pitches[10]) == (62, 63)
        assert [engine.state()["main"][it] for it in ("bpm", "scale")] == [("auto",)] * 2
        engine.set(bpm=80)
        engine.perform(tune())
        clock.advance(10)
        assert engine.beat.bpm == 80 and not notes.errors


@pytest.mark.parametrize("repeat", [{"loop": 1}, {"freeze": 1}])
async def test_a_fitted_phrase_goes_round_in_whole_bars(repeat):
    clock = VirtualClock()
    async with Engine(clock=clock, planner=FakePlanner(), bpm="auto", grid=4, **repeat) as engine:
        notes = Recorder(engine)
        engine.perform(tune())
        clock.advance(20)
        starts = np.array([it.start for it in notes.syllables])
        assert starts[9:27] - starts[:18] == pytest.approx(8 * 60 / 96)


def test_a_flat_steady_phrase_outranks_chatter():
    noise = chatter(60).syllables
    later = noise[-1].end + 1
    song = (replace(it, start=it.start + later, phrase=99) for it in tune().syllables)
    best, *others = song_like_phrases(Plan("", "en", {}, 0, (*noise, *song)))
    assert (best.start, best.scale) == (pytest.approx(later + 0.4, abs=0.1), "D minor")
    assert others and all(0 <= it.score < best.score for it in others)


def test_a_musicians_words_for_key_and_tempo_lead_to_the_right_control():
    assert parse_scale(["Dm"]) == parse_scale(["D", "minor"])
    for controls, cure in [({"key": "D minor"}, "--scale 'D minor'"), ({"tempo": 90}, "--bpm 90")]:
        with pytest.raises(InputError, match=cure):
            Settings().updated(controls, ())


async def test_a_scene_brings_auto_back():
    clock = VirtualClock()
    async with Engine(clock=clock, planner=FakePlanner(), bpm="auto", scale="auto") as engine:
        engine.perform(tune())
        clock.advance(5)
        engine.send("main", "store", "found")
        engine.set(bpm=70, scale="C major")
        engine.send("main", "recall", "found", 2)
        clock.advance(3)
        assert [engine.state()["main"][it] for it in ("bpm", "scale")] == [("auto",)] * 2
        assert (engine.beat.bpm, engine.settings().scale.name) == (96, "D minor")
