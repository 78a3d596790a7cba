"""This module builds a MIDI file with a named track a voice, as the music goes by, in constant memory."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from melos_live.formats.atomic import replacing
from melos_live.formats.midi.track import KEY_SIGNATURE, MARKER, TEMPO, TIME_SIGNATURE, MidiTrack, meta_event
from melos_live.formats.rendition.values import continues_word
from melos_live.music.harmony.progression import NO_CHORD
from melos_live.music.harmony.symbols import Chord
from melos_live.music.keys import Key
from melos_live.music.meter import Meter
from melos_live.music.notes import BEND, NOTE_OFF, NOTE_ON, Message
from melos_live.score import Syllable

TICKS_PER_BEAT = 960
_CENTRED = (0, 64)


class MidiWriter:
    """The writer takes messages in order of time, in seconds from the start. Use it with `with`.

    The first track also holds the tempo and the time signature. Tracks grow in nameless files in `folder`.
    """

    def __init__(self, bpm: float = 120.0, meter: Meter = Meter(), folder: Path | None = None) -> None:
        self._folder = folder
        self._first = MidiTrack(folder)
        self._tracks: dict[str, MidiTrack] = {}
        self._last_sung: dict[str, Syllable] = {}
        self._sounding: dict[tuple[int, int], MidiTrack] = {}
        self._bent: dict[int, MidiTrack] = {}
        self._changed_at, self._changed_tick, self._bpm = 0.0, 0.0, bpm
        self.set_tempo(0.0, bpm)
        self.set_meter(0.0, meter)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for track in (self._first, *self._tracks.values()):
            with suppress(OSError):  # A full disk has been reported already.
                track.close()

    def set_tempo(self, seconds: float, bpm: float) -> None:
        """Moves the bar lines from here on. No note's time in seconds changes."""
        self._changed_at, self._changed_tick, self._bpm = seconds, self._exact_tick(seconds), bpm
        self._first.add(self._tick(seconds), meta_event(TEMPO, round(60e6 / bpm).to_bytes(3)))

    def set_meter(self, seconds: float, meter: Meter) -> None:
        click = round(24 * meter.beat_lengths[0])  # In MIDI clocks.
        data = bytes((meter.count, meter.unit.bit_length() - 1, click, 8))
        self._first.add(self._tick(seconds), meta_event(TIME_SIGNATURE, data))

    def set_chord(self, seconds: float, chord: Chord | None) -> None:
        """MIDI has no event for a chord symbol, so it becomes a marker, which a DAW shows over the bars."""
        symbol = chord.symbol if chord else NO_CHORD
        self._first.add(self._tick(seconds), meta_event(MARKER, symbol.encode()))

    def set_key(self, key: Key) -> None:
        self._first.add(0, meta_event(KEY_SIGNATURE, bytes((key.fifths % 256, key.is_minor))))

    def track(self, voice: str) -> MidiTrack:
        """The voice's track. Tracks stand in the order in which they were first asked for."""
        if voice not in self._tracks:
            self._tracks[voice] = MidiTrack(self._folder) if self._tracks else self._first
        return self._tracks[voice]

    def send(self, voice: str, seconds: float, messages: Iterable[Message]) -> None:
        """Channel messages, as a port would get them. A note-off joins the track that has its note-on."""
        tick, own = self._tick(seconds), self.track(voice)
        for message in messages:
            kind, channel, track = message[0] & 0xF0, message[0] & 15, own
            if kind == BEND:
                self._note_bend(channel, own, message[1:])
            elif kind == NOTE_ON:
                self._sounding[channel, message[1]] = own
            elif kind == NOTE_OFF:
                track = self._sounding.pop((channel, message[1]), own)
            elif kind == 0xF0:  # Clock and transport have no place in a file.
                continue
            track.add(tick, bytes(message))

    def slide(self, voice: str, channel: int, bends: Sequence[tuple[float, int]]) -> None:
        """Writes a run of times and 14-bit bends. Nearly all of a file is these, so they go in together."""
        if bends:
            changed_at, changed_tick, bpm = self._changed_at, self._changed_tick, self._bpm
            ticks = [
                round(changed_tick + (time - changed_at) * bpm / 60 * TICKS_PER_BEAT) for time, _ in bends
            ]
            self.track(voice).add_bends(ticks, BEND | channel, [bend for _, bend in bends])
            self._note_bend(channel, self.track(voice), divmod(bends[-1][1], 128)[::-1])

    def add_lyric(self, voice: str, seconds: float, syllable: Syllable) -> None:
        """The syllable's text as a UTF-8 lyric: "Long-", "temps "."""
        if syllable.text.strip("- "):
            before, self._last_sung[voice] = self._last_sung.get(voice), syllable
            self.track(voice).add_lyric(self._tick(seconds), syllable.text, continues_word(before, syllable))

    def save(self, path: Path, seconds: float) -> None:
        """Writes a whole file that ends at `seconds`, with no note held and every bend centred.

        It can be called at any time, and again: the writer goes on as if it had not been.
        """
        tracks = self._tracks or {"": self._first}
        with replacing(path) as draft, draft.open("wb") as file:
            header = (int(len(tracks) > 1), len(tracks), TICKS_PER_BEAT)
            file.write(b"MThd\0\0\0\6" + b"".join(number.to_bytes(2) for number in header))
            for name, track in tracks.items():
                track.copy_to(file, name, self._closing(track), self._tick(seconds))

    def _note_bend(self, channel: int, track: MidiTrack, bend: tuple[int, ...]) -> None:
        self._bent[channel] = track
        if bend == _CENTRED:
            del self._bent[channel]

    def _closing(self, track: MidiTrack) -> list[bytes]:
        held = (note for note, owner in self._sounding.items() if owner is track)
        return [
            *(bytes((NOTE_OFF | channel, number, 64)) for channel, number in held),
            *(bytes((BEND | channel, *_CENTRED)) for channel, owner in self._bent.items() if owner is track),
        ]

    def _exact_tick(self, seconds: float) -> float:
        return self._changed_tick + (seconds - self._changed_at) * self._bpm / 60 * TICKS_PER_BEAT

    def _tick(self, seconds: float) -> int:
        return round(self._exact_tick(seconds))
