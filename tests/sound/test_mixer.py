"""Files and sound cards share one mixer, and each voice has its own sound."""

import numpy as np
import pytest
import soundfile

from melos_live.cli.show import show_of
from melos_live.formats.audio.sound_file import RATE
from melos_live.formats.export import Export, write_export
from melos_live.formats.rendition.values import MixPoint, Rendition, VoiceLine
from melos_live.live import events
from melos_live.ports.audio.player import Player, affects_sound
from melos_live.sound.mixer import BLOCK, Mixer
from melos_live.sound.offline import mix_voices, sing_plan
from tests.sound.offline import OfflineSound
from tests.support.engines import virtual_engine
from tests.support.plans import plan_of, syllable


def written(path, *lines):
    write_export(Export(Rendition(lines, stereo=True)), path)
    return soundfile.read(path)[0]


@pytest.mark.parametrize("channels", [1, 2, 8])
async def test_a_file_holds_the_samples_that_the_card_gets(channels, tmp_path):
    """With faders that move in mid-note, and enough voices for the limiter to work."""
    names, blocks = [f"v{number}" for number in range(8)], []
    async with virtual_engine() as (engine, heard):
        engine.attach(card := OfflineSound("synth", RATE, blocks.append, channels))
        for number, name in enumerate(names):
            engine.set(name, key=48 + 3 * number, pan=number / 16, room=number / 20, tempo=1 + number / 9)
            engine.say("la lo li, la lo.", name)
        engine.clock.advance(0.31)
        engine.set("v0", level=0.2, pan=-1)
        engine.send("v1", "pan", -0.7, 0.5)
        engine.send("v2", "place", 1, 0.5)
        engine.clock.advance(5)
        card.finish(engine.clock.now())
    lines = [
        VoiceLine(
            name,
            plan_of(*(it.syllable for it in heard.of(events.SyllableEvent) if it.voice == name)),
            mix=[
                MixPoint(it.time, it.gain, it.pan, it.place, it.room)
                for it in heard.of(events.MixEvent)
                if it.voice == name
            ],
        )
        for name in names
    ]
    live = np.concatenate(blocks)
    voices = {line.name: (sing_plan(line.plan, RATE, "synth"), line.mix) for line in lines}
    offline = np.concatenate(list(mix_voices(Mixer(RATE, channels), voices, 0)))
    assert offline.shape[1] == channels and np.abs(live).max() > 0.69
    assert np.abs(live[: len(offline)] - offline).max() < 1e-9 and not live[len(offline) :].any()
    if channels == 2:
        file = written(tmp_path / "mix.wav", *lines)
        assert np.abs(file[: len(offline)] - live[: len(offline)]).max() < 2**-14


def test_joined_notes_stay_joined_while_the_cards_clock_is_corrected():
    mixer = Mixer(8000, 1)
    for number in range(4):
        mixer.offset = 3 * number
        mixer.add("a", number / 10, 0.1, np.full(800, 0.5))
    assert (mixer.read(3200) == 0.5).all()


def test_a_note_that_is_let_go_before_it_is_made_does_not_stick():
    class LateSingers:
        def sing(self, note, deliver):
            self.deliver = deliver

    player = Player(singers := LateSingers(), mixer := Mixer(8000, 1))
    player.play(events.SyllableEvent("a", 0.0, syllable(0, 20.0), spoken=0.2))
    player.play(events.ReleaseEvent("a", 0.1, cut=True))
    singers.deliver(np.full(160_000, 0.25), np.full(400, 0.125))
    samples = mixer.read(16 * BLOCK)[:, 0]
    assert (samples[:800] == 0.25).all() and (samples[950:1200] == 0.125).all() and not samples[1200:].any()


def test_each_voice_of_a_file_has_its_own_sound(tmp_path):
    def sides(left, right):
        lines = (
            VoiceLine(name, plan_of(syllable(0, 0.3)), mix=[MixPoint(0, 0.5, pan)], sound=sound)
            for name, pan, sound in [("left", -1, left), ("right", 1, right)]
        )
        return written(tmp_path / "two.wav", *lines)[: RATE // 4].T

    (synth, speech), (same_synth, off) = sides("synth", "speech"), sides("synth", "off")
    assert np.array_equal(synth, same_synth) and not off.any()
    assert speech.any() and np.abs(synth - speech).max() > 0.05


def test_a_voice_that_is_off_sends_the_card_nothing():
    assert affects_sound(events.SyllableEvent("a", 0.0, syllable()))
    assert not affects_sound(events.SyllableEvent("a", 0.0, syllable(), sound="off"))


def test_the_option_and_the_audio_table_give_only_the_default(tmp_path):
    (path := tmp_path / "show.toml").write_text('[audio]\nsound = "speech"\n[voices.a]\nsound = "synth"\n')
    show, told = show_of({"config": path}), show_of({"config": path, "sound": "natural"})
    assert (show.controls["sound"], show.sounds, show.audio.enabled) == ("speech", {"speech", "synth"}, None)
    assert (told.controls["sound"], told.sounds, told.audio.enabled) == (
        "natural",
        {"natural", "synth"},
        True,
    )
    assert told.voices["a"].controls == {"sound": "synth"}
    assert not show_of({"sound": "off"}).audio.enabled
