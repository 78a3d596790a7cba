"""This module turns syllables into MIDI notes with pitch bend, for a live port and a file alike."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

Message = tuple[int, ...]

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, PRESSURE, BEND = 0x80, 0x90, 0xB0, 0xC0, 0xD0, 0xE0
VOLUME, PAN, SUSTAIN, TIMBRE, ALL_SOUND_OFF, ALL_NOTES_OFF = 7, 10, 64, 74, 120, 123
_CENTRE, _HIGHEST_BEND = 8192, 16383
_UNMIXED = {VOLUME: 127, PAN: 64}
_DARK_TO_BRIGHT = ("uʊ", "oɔɒ", "ɑʌɤɯ", "aɐəɜɚɝ", "œøæɨʉ", "ɛyʏ", "eɪ", "i")
_BRIGHTNESS = {vowel: 16 + 14 * rank for rank, vowels in enumerate(_DARK_TO_BRIGHT) for vowel in vowels}
_MPE_MEMBERS = range(1, 16)


@dataclass(frozen=True, slots=True)
class NoteForm:
    """A note form says how syllables are written as MIDI.

    `legato` starts a note before it ends the one that it follows without a pause. Without `bends` each note
    is the nearest key and no more, as a piano needs.
    """

    mpe: bool = False
    bend_range: int | None = None
    legato: bool = False
    bends: bool = True

    @property
    def semitones(self) -> int:
        return self.bend_range or (48 if self.mpe else 12)


@dataclass(slots=True)
class _Note:
    """This holds a sounding note, and the bend that was last sent for it."""

    channel: int
    number: int
    velocity: int
    phonemes: str
    bend: int | None = None


class Notes:
    """This tracks what each voice is sounding, so that every note-on gets its note-off.

    Channels count from 0.
    """

    def __init__(self, form: NoteForm) -> None:
        self._form = form
        self._sounding: dict[str, _Note] = {}
        self._chords: dict[str, list[str]] = {}  # The names under which a voice's further notes sound.
        self._announced: set[int] = set()
        self._last_voice: dict[int, str] = {}  # Of each channel that may still be bent.
        self._mixes: dict[str, dict[int, int]] = {}  # Each voice's volume and pan.
        self._sent: dict[tuple[int, int], int] = {}  # The same by channel, where they were ever changed.
        self._members = list(_MPE_MEMBERS)  # least recently used first

    def set_up(self) -> list[Message]:
        """What a device must hear first, and again if it was unplugged."""
        self._announced = set(_MPE_MEMBERS if self._form.mpe else ())
        return self.state()

    def state(self) -> list[Message]:
        """What brings a newcomer to where the others are: the zone, bend ranges, volumes and pans."""
        # Declaring the zone resets its members' bend range, so theirs comes after.
        messages = _parameter(0, 6, len(_MPE_MEMBERS)) if self._form.mpe else []
        for channel in sorted(self._announced) if self._form.bends else ():
            messages += _parameter(channel, 0, self._form.semitones)
        return messages + [(CONTROL | channel, cc, value) for (channel, cc), value in self._sent.items()]

    @property
    def sounding(self) -> bool:
        return bool(self._sounding)

    def begin(
        self, voice: str, channel: int, pitch: float, first: float, velocity: float, phonemes: str = ""
    ) -> list[Message]:
        """Ends the voice's last note and starts the one nearest `pitch`, already bent to `first`.

        With MPE, its pressure is its velocity, and its timbre the brightness of the vowel in `phonemes`.
        """
        held = self._sounding.get(voice)
        channel = self._member() if self._form.mpe else channel
        note = _Note(channel, _byte(pitch), max(_byte(velocity * 127), 1), phonemes)
        # A channel cannot sound one number twice, and an MPE member sounds one note.
        in_the_way = [
            name
            for name, other in self._sounding.items()
            if other.channel == note.channel and (self._form.mpe or other.number == note.number)
        ]
        before = [message for name in in_the_way for message in self.end(name)]
        overlap = self._form.legato and held is not None and voice not in self._chords
        ending = self.end(voice)
        self._sounding[voice] = note
        self._last_voice[note.channel] = voice
        start = self._announce(note.channel) + self._mix_channel(voice, note.channel)
        if self._form.mpe:
            brightness = next((_BRIGHTNESS[phone] for phone in phonemes if phone in _BRIGHTNESS), 64)
            start += [(CONTROL | note.channel, TIMBRE, brightness), self._pressure(voice, note)]
        start += [*self.bend(voice, first), (NOTE_ON | note.channel, note.number, note.velocity)]
        return before + (start + ending if overlap else ending + start)

    def add_chord(self, voice: str, pitches: Sequence[float]) -> list[Message]:
        """Sounds these with the note that the voice has just begun, until that ends."""
        messages: list[Message] = []
        for index, pitch in enumerate(pitches if (first := self._sounding.get(voice)) else ()):
            assert first
            name, channel = f"{voice} {index}", self._member() if self._form.mpe else first.channel
            note = _Note(channel, _byte(pitch), first.velocity, "")
            if any((it.channel, it.number) == (channel, note.number) for it in self._sounding.values()):
                continue
            self._sounding[name], self._last_voice[channel] = note, voice
            self._chords.setdefault(voice, []).append(name)
            if self._form.mpe:
                messages += [*self._mix_channel(voice, channel), self._pressure(voice, note)]
                messages += self.bend(name, pitch)
            messages.append((NOTE_ON | channel, note.number, note.velocity))
        return messages

    def go_on(self, voice: str, pitch: float, first: float) -> list[Message]:
        """Moves the sounding syllable on to its next note. On the same key it is only bent."""
        note = self._sounding.get(voice)
        if note is None or note.number == _byte(pitch):
            return self.bend(voice, first)
        return self.begin(voice, note.channel, pitch, first, note.velocity / 127, note.phonemes)

    def bend(self, voice: str, pitch: float) -> list[Message]:
        channel, bends = self.slide(voice, [(0.0, pitch)])
        return [(BEND | channel, bend & 127, bend >> 7) for _, bend in bends]

    def slide(self, voice: str, points: Iterable[tuple[float, float]]) -> tuple[int, list[tuple[float, int]]]:
        """Follows times and pitches. Gives the channel, and each time at which its 14-bit bend changes."""
        note = self._sounding.get(voice)
        if note is None or not self._form.bends:
            return 0, []
        number, semitones, last, bends = note.number, self._form.semitones, note.bend, []
        for time, pitch in points:
            bend = _CENTRE + round((pitch - number) / semitones * _CENTRE)
            if not 0 <= bend <= _HIGHEST_BEND:
                bend = min(max(bend, 0), _HIGHEST_BEND)
            if bend != last:
                bends.append((time, last := bend))
        note.bend = last
        return note.channel, bends

    def mix(self, voice: str, channel: int, gain: float, pan: float) -> list[Message]:
        """CC 7 and CC 10. Until the mixer has moved none is sent, so an instrument keeps its own."""
        self._mixes[voice] = {VOLUME: _byte(gain * 127), PAN: _byte(64 + pan * (64 if pan < 0 else 63))}
        note = self._sounding.get(voice)
        if self._form.mpe:
            messages = self._mix_channel(voice, note.channel) if note else []
            messages += [self._pressure(voice, note)] if note and messages else []
        else:
            messages = self._mix_channel(voice, note.channel if note else channel)
        if self._mixes[voice] == _UNMIXED:
            del self._mixes[voice]
        return messages

    def keep_mixes_of(self, voices: Collection[str]) -> None:
        self._mixes = {voice: mix for voice, mix in self._mixes.items() if voice in voices}

    def end(self, voice: str) -> list[Message]:
        notes = (self._sounding.pop(name, None) for name in (voice, *self._chords.pop(voice, ())))
        return [(NOTE_OFF | note.channel, note.number, 64) for note in notes if note]

    def end_all(self) -> list[Message]:
        """Note by note, since some synthesizers ignore "all notes off"."""
        return [message for voice in list(self._sounding) for message in self.end(voice)] + self.centre()

    def centre(self, voice: str | None = None) -> list[Message]:
        """Leaves the quiet channels that this voice played last, or all of them, in tune for what follows."""
        busy = {note.channel for note in self._sounding.values()}
        messages: list[Message] = []
        for channel, last in sorted(self._last_voice.items()):
            if channel not in busy and voice in (None, last):
                del self._last_voice[channel]
                messages += [centred(channel)] * self._form.bends + [(PRESSURE | channel, 0)] * self._form.mpe
        return messages

    def _mix_channel(self, voice: str, channel: int) -> list[Message]:
        messages: list[Message] = []
        for controller, value in self._mixes.get(voice, _UNMIXED).items():
            if value != self._sent.get((channel, controller), _UNMIXED[controller]):
                self._sent[channel, controller] = value
                messages.append((CONTROL | channel, controller, value))
        return messages

    def _pressure(self, voice: str, note: _Note) -> Message:
        """It carries the level too, since most MPE instruments ignore CC 7 on a member channel."""
        return PRESSURE | note.channel, round(note.velocity * self._mixes.get(voice, _UNMIXED)[VOLUME] / 127)

    def _member(self) -> int:
        """The channel that has been quiet longest, so that a bend does not drag another note's release."""
        busy = {note.channel for note in self._sounding.values()}
        member = next((member for member in self._members if member not in busy), self._members[0])
        self._members.remove(member)
        self._members.append(member)
        return member

    def _announce(self, channel: int) -> list[Message]:
        if channel in self._announced or not self._form.bends:
            return []
        self._announced.add(channel)
        return _parameter(channel, 0, self._form.semitones)


def centred(channel: int) -> Message:
    return BEND | channel, _CENTRE & 127, _CENTRE >> 7


def _byte(value: float) -> int:
    return min(max(round(value), 0), 127)


def _parameter(channel: int, number: int, value: int) -> list[Message]:
    """Sets a registered parameter, then deselects it so that a stray data entry cannot change it."""
    changes = ((101, 0), (100, number), (6, value), (38, 0), (101, 127), (100, 127))
    return [(CONTROL | channel, controller, amount) for controller, amount in changes]
