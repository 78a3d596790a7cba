import errno
import json
import os
import signal
from contextlib import asynccontextmanager, contextmanager

import mido
import pytest

from melos_live.cli.main import run
from melos_live.errors import InputError
from melos_live.formats.plan_json import read_plan
from melos_live.live import events
from melos_live.music.notes import NoteForm
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.takes import growing_plan, recorder
from melos_live.ports.takes.process import TakeWriter
from melos_live.ports.takes.recorder import TakeRecorder
from tests.support.engines import virtual_engine
from tests.support.held import held_open
from tests.support.jack import held_and_bent
from tests.support.waiting import until, wait_for


class WriterInProcess:
    """Stands in for the recorder's process, so that the files keep pace with the virtual clock."""

    running = True

    def __init__(self, name, module, folder, report, on_ready, on_message, **_):
        self.news, self._on_message = [], on_message
        self._writer = TakeWriter(folder, self.news.append)
        self.send = self._writer.obey

    def answer(self):
        while self.news:
            self._on_message(self.news.pop(0))

    async def start(self):
        pass

    async def close(self):
        self._writer.close()


@pytest.fixture
def recording(tmp_path, monkeypatch):
    """An engine that can record, what it has told its ports, and a function that lets time pass."""
    monkeypatch.setattr(recorder, "Supervised", WriterInProcess)

    @asynccontextmanager
    async def start(sound=None, folder=tmp_path, form=None, **controls):
        async with (
            virtual_engine(**controls) as (engine, heard),
            TakeRecorder(engine, folder, MidiStream(engine, form or NoteForm()), sound) as port,
        ):

            def wait(seconds):
                port._process.answer()
                engine.clock.advance(seconds)
                port._process.answer()

            yield engine, heard, wait

    return start


def plans(folder):
    return [read_plan(path) for path in sorted(folder.glob("[!.]*.json"))]


def midi(folder):
    (path,) = folder.glob("[!.]*.mid")
    return mido.MidiFile(path, charset="utf-8")


def onsets(file):
    time, found = 0.0, []
    for message in file:
        time += message.time
        found += [round(time, 2)] * (message.type == "note_on")
    return found


async def test_a_take_has_a_track_and_a_plan_for_each_voice(recording, tmp_path):
    sounds = []
    async with recording(lambda *call: sounds.append(call)) as (engine, _, wait):
        wait(3)
        engine.send("main", "record", 1)
        wait(1)
        name = engine.take
        engine.say('Bonjour, "cœur"')
        wait(0.1)
        engine.say("Oui", "alto")
        wait(3)
        engine.send("main", "record", 0)
    assert sounds == [(tmp_path / f"{name}.wav", 3), (None, 7.1)] and engine.take is None
    assert [track.name for track in midi(tmp_path).tracks] == ["main", "alto"]
    assert onsets(midi(tmp_path)) == [1, 1.1, 1.25, 2]
    main, alto = plans(tmp_path)
    assert [(it.text, it.start, it.pause) for it in main.syllables][:2] == [
        ("Bon", 1, 0),
        ("jour", 1.25, 0.5),
    ]
    assert [phrase.text.strip('",') for phrase in main.phrases] == ["Bonjour", "cœur"]
    assert (alto.text, alto.language) == ("Oui", "fr")
    assert json.loads((tmp_path / f"{name}.voice-2.json").read_text("utf-8"))["voice"] == "alto"


async def test_a_take_may_begin_and_end_in_the_middle_of_a_note(recording, tmp_path):
    async with recording() as (engine, _, wait):
        engine.say("chocolat chaud")
        wait(0.1)
        engine.send("main", "record", 1)
        wait(0.5)
    kinds = [it.type for it in midi(tmp_path) if it.type.startswith("note")]
    assert kinds == ["note_on", "note_off"] * 2 and held_and_bent(midi(tmp_path)) == (set(), set())
    assert [it.duration for it in plans(tmp_path)[0].syllables] == pytest.approx([0.25, 0.1])


async def test_a_muted_voice_is_left_out_and_a_level_is_kept(recording, tmp_path):
    async with recording(level=0.5) as (engine, _, wait):
        engine.send("main", "record", 1)
        engine.set("alto", mute=1)
        engine.send("*", "say", "Oui")
        wait(2)
    assert [[it.velocity for it in plan.syllables] for plan in plans(tmp_path)] == [[0.25]]
    assert [track.name for track in midi(tmp_path).tracks] == ["main"]
    assert any(it.is_cc(7) and it.value == 64 for it in midi(tmp_path))


async def test_on_a_grid_the_bar_lines_of_the_file_are_the_engines(recording, tmp_path):
    async with recording(grid=1, launch="bar") as (engine, _, wait):
        wait(2.7)
        engine.send("main", "record", 1)
        wait(0.2)
        engine.say("Oui")
        wait(4)
    assert onsets(midi(tmp_path)) == [2]


async def test_the_files_are_whole_at_every_moment(recording, tmp_path):
    async with recording(loop=True) as (engine, heard, wait):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        wait(1.5)
        for _ in range(8):
            wait(0.7)
            sure = sum(it.start < engine.clock.now() - 1.1 for it in heard.syllables)
            assert len(plans(tmp_path)[0].syllables) >= sure <= len(onsets(midi(tmp_path)))
            assert held_and_bent(midi(tmp_path)) == (set(), set())


async def test_a_full_disk_ends_the_take_and_is_reported(recording, tmp_path, monkeypatch):
    def write_a_little(file, data):
        file.write(data[:7])
        raise OSError(errno.ENOSPC, "No space left on device")

    async with recording(loop=True) as (engine, heard, wait):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        wait(5)
        with monkeypatch.context() as patch:
            patch.setattr(growing_plan, "_write", write_a_little)
            wait(5)
        (error,) = heard.errors
        assert "No space left" in error and "make room" in error and engine.take is None
        assert plans(tmp_path)[0].duration > 3.9 and midi(tmp_path).length > 3.9
        assert heard.syllables[-1].start > 9
        engine.send("main", "record", 1)
        wait(2)
    assert len(list(tmp_path.glob("[!.]*.mid"))) == 2


async def test_a_program_that_holds_the_midi_file_for_a_while_costs_no_note(recording, tmp_path):
    async with recording(loop=True) as (engine, heard, wait):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        wait(2)
        with held_open(tmp_path / f"{engine.take}.mid"):
            wait(8)
            assert mido.MidiFile(tmp_path / f"{engine.take}-2.mid").length > 6.9
        wait(4)
    assert len(onsets(midi(tmp_path))) == len(heard.syllables) and not heard.errors


async def test_a_take_that_ends_while_its_midi_file_is_held_is_whole_beside_it(recording, tmp_path):
    async with recording(loop=True) as (engine, heard, wait):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        wait(2)
        name = engine.take
        with held_open(tmp_path / f"{name}.mid"):
            wait(4)
            with held_open(tmp_path / f"{name}-2.mid"):
                wait(4)
                engine.send("main", "record", 0)
                sung = len(heard.syllables)
                wait(1)
    assert len(onsets(mido.MidiFile(tmp_path / f"{name}-3.mid"))) == sung
    assert [f"{name}-3.mid" in error for error in heard.errors] == [True]


async def test_a_very_long_take_goes_on_in_the_next(recording, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "LONGEST_TAKE", 3.1)
    async with recording(loop=True) as (engine, heard, wait):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        wait(8)
    assert len(plans(tmp_path)) == 3
    assert sum(len(plan.syllables) for plan in plans(tmp_path)) == len(heard.syllables)


@pytest.mark.slow
async def test_when_the_recorder_is_killed_a_new_take_begins(tmp_path):
    async with (
        virtual_engine(loop=True) as (engine, heard),
        TakeRecorder(engine, tmp_path, MidiStream(engine, NoteForm())) as port,
    ):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        engine.clock.advance(3)
        await until(lambda: engine.take and list(tmp_path.glob("[!.]*.json")))
        port._process._process.kill()
        await until(lambda: len({it.take for it in heard.of(events.RecordingEvent)} - {None}) == 2)
        engine.clock.advance(3)
    assert "The take is kept" in heard.errors[0]
    assert len(read_plan(max(tmp_path.glob("[!.]*.json"), key=os.path.getmtime)).syllables) > 5


@pytest.mark.slow
def test_a_killed_engine_leaves_a_take_that_plays(serve, melos, tmp_path):
    server = serve(
        "--takes", tmp_path / "takes", "--record", "--loop", "--tempo", 2, "It was the best of times"
    )
    count = len(server.osc.wait("/melos/main/syllable", 12))
    server.process.send_signal(signal.SIGKILL)
    wait_for(
        lambda: list(tmp_path.glob("takes/[!.]*.json")) and len(onsets(midi(tmp_path / "takes"))) >= count - 2
    )
    (plan,) = tmp_path.glob("takes/[!.]*.json")
    assert melos("render", plan, "-o", tmp_path / "again.mid").finish() == 0
    assert len(onsets(midi(tmp_path))) >= count - 2


async def test_a_folder_that_cannot_be_made_is_refused_at_the_start(tmp_path):
    (tmp_path / "file").touch()
    async with virtual_engine() as (engine, _):
        with pytest.raises(InputError, match="--takes"):
            TakeRecorder(engine, tmp_path / "file" / "takes", MidiStream(engine, NoteForm()))


def words_and_lyrics(folder):
    (plan,) = plans(folder)
    lyrics = "".join(it.text for it in midi(folder) if it.type == "lyrics")
    return [plan.text[slice(*it.span)] for it in plan.syllables], lyrics


@pytest.mark.parametrize(
    ("muted", "words", "lyrics"),
    [
        ((0.1, 0.6), ["un", "chocolat", "chaud"], "un lat chaud "),
        ((0.3, 0.6), ["un", "chocolat", "chocolat", "chaud"], "un cho-lat chaud "),
        ((0.0, 0.3), ["chocolat", "chocolat", "chaud"], "co-lat chaud "),
    ],
)
async def test_syllables_after_a_mute_belong_to_their_own_word(recording, tmp_path, muted, words, lyrics):
    async with recording() as (engine, _, wait):
        engine.send("main", "record", 1)
        for time, mute in zip(muted, (1, 0), strict=True):
            engine.clock.call_at(time, lambda mute=mute: engine.set(mute=mute))
        wait(0.01)
        engine.say("un chocolat chaud")
        wait(3)
    assert words_and_lyrics(tmp_path) == (words, lyrics)


async def test_a_take_that_begins_inside_a_word_has_the_whole_word(recording, tmp_path):
    async with recording() as (engine, _, wait):
        engine.say("chocolat chaud")
        wait(0.1)
        engine.send("main", "record", 1)
        wait(3)
    assert words_and_lyrics(tmp_path) == (["chocolat", "chocolat", "chaud"], "co-lat chaud ")


async def test_a_mute_from_one_text_into_the_next_joins_no_words(recording, tmp_path):
    async with recording() as (engine, _, wait):
        engine.send("main", "record", 1)
        engine.say("chocolat")
        wait(0.1)
        engine.set(mute=1)
        wait(3)
        engine.say("chocolat")
        wait(0.3)
        engine.set(mute=0)
        wait(3)
    assert words_and_lyrics(tmp_path)[1] == "cho lat " and plans(tmp_path)[0].text == "chocolat\nchocolat"


def pans_and_loudness(path):
    """At each note of the file, the pan of its channel, and its velocity under the channel's volume."""
    controls, pans, loudness = {}, [], []
    for it in mido.MidiFile(path):
        if it.type == "control_change":
            controls[it.channel, it.control] = it.value
        elif it.type == "note_on":
            pans.append(controls.get((it.channel, 10), 64))
            loudness.append(it.velocity * controls.get((it.channel, 7), 127) / 127)
    return pans, loudness


@pytest.mark.parametrize(
    ("form", "channel"), [(NoteForm(), None), (NoteForm(), 3), (NoteForm(mpe=True), None)]
)
async def test_a_rendered_take_keeps_its_pans_and_levels(recording, tmp_path, form, channel):
    async with recording(form=form, channel=channel, bpm=90) as (engine, _, wait):
        engine.set(pan=-1, level=0.5)
        engine.set("alto", pan=0.5)
        engine.send("main", "record", 1)
        wait(1)
        engine.say("un chocolat chaud")
        wait(0.1)
        engine.say("un deux trois", "alto")
        wait(0.3)
        engine.set(pan=0.25, bpm=140)
        wait(3)
    (take,) = tmp_path.glob("[!.]*.mid")
    pans, loudness = pans_and_loudness(take)
    assert set(pans) == {0, 80, 96}
    assert run(["render", str(take), "-o", str(tmp_path / "z.mid")]) == 0
    assert pans_and_loudness(tmp_path / "z.mid") == (pans, pytest.approx(loudness, abs=1))
    assert run(["render", str(take), "--tempo", "2", "-o", str(tmp_path / "z.mid")]) == 0
    assert sorted(pans_and_loudness(tmp_path / "z.mid")[0]) == sorted(pans)
    assert run(["render", str(take), "--pan", "1", "-o", str(tmp_path / "z.mid")]) == 0
    assert set(pans_and_loudness(tmp_path / "z.mid")[0]) == {127}


@pytest.mark.slow
async def test_a_take_is_played_with_its_pans(recording, tmp_path, melos, osc):
    async with recording() as (engine, _, wait):
        engine.set(pan=-1)
        engine.send("main", "record", 1)
        wait(1)
        engine.say("un chocolat chaud")
        wait(3)
    (take,) = tmp_path.glob("[!.]*.mid")
    assert melos("play", take, "--no-audio", "--osc", f"{osc.address},controls").finish() == 0
    assert osc.wait("/melos/main/pan")[0].args[0] == pytest.approx(-1)


@contextmanager
def read_only(folder):
    """Root may write anywhere, so it acts as nobody meanwhile."""
    if not hasattr(os, "geteuid"):
        pytest.skip("Windows has no read-only folders")
    user = os.geteuid()
    folder.chmod(0o555)
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)
        folder.chmod(0o755)


async def test_a_read_only_folder_is_reported_and_the_show_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "Supervised", WriterInProcess)
    async with virtual_engine() as (engine, heard):
        with read_only(tmp_path):
            port = TakeRecorder(engine, tmp_path, MidiStream(engine, NoteForm()))
        async with port:
            with read_only(tmp_path):
                engine.send("main", "record", 1)
            port._process.answer()
            assert len(heard.errors) == 2 and engine.take is None
            assert all("Permission denied" in it and "writable" in it for it in heard.errors)
            engine.send("main", "record", 1)
            engine.say("un deux trois")
            engine.clock.advance(3)
    assert len(plans(tmp_path)[0].syllables) == len(heard.syllables) == 3


@pytest.mark.parametrize("made_again", [False, True])
async def test_a_moved_folder_holds_the_take_and_is_reported(recording, tmp_path, made_again):
    takes, moved = tmp_path / "takes", tmp_path / "moved"
    async with recording(folder=takes, loop=True) as (engine, heard, wait):
        engine.send("main", "record", 1)
        engine.say("un deux trois")
        wait(5)
        try:
            takes.rename(moved)
        except PermissionError:
            pytest.skip("This system does not move a folder with open files")
        if made_again:
            takes.mkdir()
        wait(5)
        (error,) = heard.errors
        assert "moved" in error and "room" not in error and engine.take is None
        assert plans(moved)[0].duration > 3.9 and midi(moved).length > 3.9 and not list(takes.glob("*"))
        assert heard.syllables[-1].start > 9
        engine.send("main", "record", 1)
        wait(2)
    assert plans(takes) and onsets(midi(takes))
