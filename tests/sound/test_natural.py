"""The natural voice, with the real model."""

import os
from contextlib import ExitStack

import numpy as np
import pytest

import melos_live
from melos_live.contour.units import to_pitch
from melos_live.errors import MelosError
from melos_live.hearing.alignment.aligner import align
from melos_live.hearing.pitch_track import track_pitch
from melos_live.hub import HubModel
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.mixer import Mixer
from melos_live.sound.natural import files
from melos_live.sound.offline import mix_voices, sing_plan
from melos_live.text.reading import read_sentences
from tests.peers import missing
from tests.support.held import held_open

RATE = 24_000


@pytest.fixture(scope="module")
def natural():
    """Outside CI, the tests download nothing."""
    try:
        files.check_installed()
        if not (os.environ.get("CI") or files.part_file("sound").exists()):
            missing("the natural voice is not fetched: run `melos fetch`")
        SOUNDS["natural"].check()
    except MelosError as error:
        missing(str(error))


def spoken(plan, **options):
    voices = {"main": (sing_plan(plan, RATE, "natural", **options), ())}
    return np.concatenate(list(mix_voices(Mixer(RATE, 1), voices, plan.duration)))[:, 0]


def misses(plan, samples):
    track = track_pitch(samples, RATE)
    return [
        abs(to_pitch(hertz) - it.pitch_at(time - it.start))
        for it in plan.syllables
        for time, hertz in zip(track.times, track.hertz, strict=True)
        if hertz and it.start <= time < it.end
    ]


@pytest.mark.parametrize(
    ("text", "controls"),
    [
        ("Many boats were leaving the harbour.", {}),
        ("La lune luit sur le village.", {"scale": "D dorian", "key": 58, "tempo": 0.7}),
    ],
)
def test_it_says_the_words_at_their_planned_pitch_and_time(natural, text, controls):
    plan = melos_live.plan(text, seed=1, **controls)
    samples = spoken(plan, warn=pytest.fail)
    distances = misses(plan, samples)
    assert len(distances) > 6 * len(plan.syllables) and np.median(distances) < 0.35
    starts = np.array(align(samples, RATE, list(read_sentences(text))))[:, 0]
    assert np.median(np.abs(starts - [it.start for it in plan.syllables])) < 0.03


@pytest.mark.parametrize("text", ["He lay in repose.", "She raised her hands."])
def test_the_last_consonant_is_heard(natural, text):
    plan = melos_live.plan(text, seed=1)
    samples, end = spoken(plan, timbre="af_sarah"), round(plan.syllables[-1].end * RATE)
    ending = samples[end - RATE // 10 : end]
    hiss = np.fft.irfft(np.fft.rfft(ending) * (np.fft.rfftfreq(len(ending), 1 / RATE) > 4000))
    assert hiss.std() > 0.05 * samples.std()


def test_a_high_note_is_clear_and_in_tune(natural):
    plan = melos_live.plan("Far away the morning glows.", seed=1, key=72, range=0, tempo=0.6)
    samples = spoken(plan)
    power = np.abs(np.fft.rfft(samples)) ** 2
    partials = np.fft.rfftfreq(len(samples), 1 / RATE) / 523.25
    between = (np.abs(partials - np.round(partials)) > 0.1) & (partials < 6)
    assert power[between].sum() < 0.02 * power.sum()


def test_the_key_chooses_the_speaker_unless_one_is_named(natural):
    voice = SOUNDS["natural"].load()(RATE)
    low, high = (voice._timbres.nearest("en", key, None) for key in (43, 60))
    assert voice._timbres.own_key(low) < 48 < 52 < voice._timbres.own_key(high)
    plan, told = melos_live.plan("No.", lang="en", seed=1, key=43), []
    assert not np.array_equal(spoken(plan, timbre=high), spoken(plan, timbre="../nobody", warn=told.append))
    assert len(told) == 1 and "no timbre" in told[0]


def test_another_language_is_said_by_the_light_voice_and_it_says_so(natural):
    plan, told = melos_live.plan("Guten Morgen.", lang="de", seed=1), []
    assert spoken(plan, warn=told.append).std() > 0.005
    assert len(told) == 1 and "does not speak German" in told[0]


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    for library in ("onnx", "onnxruntime", "huggingface_hub"):
        pytest.importorskip(library)
    monkeypatch.setattr(HubModel, "folder", lambda _: tmp_path)
    monkeypatch.delenv("MELOS_VOICES", raising=False)
    return tmp_path


def test_without_a_network_there_is_one_line(empty_cache, monkeypatch):
    def refuse(*_, **__):
        raise ConnectionError("no route\nto the host")

    monkeypatch.setattr("huggingface_hub.hf_hub_download", refuse)
    with pytest.raises(MelosError, match=r"^Cannot download .* run `melos fetch`, or use --sound speech\.$"):
        files.fetch(["af_sky"])


@pytest.fixture
def half_downloads(empty_cache, monkeypatch):
    def download(_repository, name, local_dir, revision):
        assert len(revision) == 40  # A commit, which the publisher cannot change.
        (path := local_dir / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"half a file")
        return path

    monkeypatch.setattr("huggingface_hub.hf_hub_download", download)
    return empty_cache


def test_a_damaged_download_is_named_and_not_kept(half_downloads):
    with pytest.raises(MelosError, match=r"tokenizer\.json has the wrong checksum"):
        files.fetch([])
    files.tokens_file().touch(exist_ok=False)
    with pytest.raises(MelosError, match=r"model\.onnx has the wrong checksum"):
        files.fetch([])
    assert not list(half_downloads.rglob("*.onnx"))


def test_the_right_model_is_kept_even_if_it_cannot_be_read(half_downloads, monkeypatch):
    monkeypatch.setattr(files, "_SHA256", {})
    with pytest.raises(MelosError, match="upgrade onnx"):
        files.fetch([])
    assert list(half_downloads.rglob("model.onnx"))


def test_a_download_that_a_virus_scanner_holds_is_waited_for(half_downloads, monkeypatch):
    download = files._download
    with ExitStack() as scanner:

        def scanned(name):
            scanner.enter_context(held_open(path := download(name), on_waiting=scanner.close))
            return path

        monkeypatch.setattr(files, "_download", scanned)
        files._fetch_voices(["af_sky"])
    assert (half_downloads / "voices" / "af_sky.bin").exists()


def test_once_fetched_it_needs_no_network(natural, monkeypatch):
    monkeypatch.setattr("huggingface_hub.hf_hub_download", lambda *_, **__: pytest.fail("it downloaded"))
    SOUNDS["natural"].check()
