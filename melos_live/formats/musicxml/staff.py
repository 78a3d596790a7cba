"""This module writes one voice of a score, bar by bar."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence

from melos_live.formats.musicxml import marks
from melos_live.formats.musicxml.pitches import clef_for, signature, spelled
from melos_live.formats.musicxml.rhythm import WrittenNote, written_bars
from melos_live.formats.musicxml.timing import stepped
from melos_live.formats.rendition.values import Rendition, VoiceLine
from melos_live.music.harmony.symbols import Chord
from melos_live.music.keys import Key
from melos_live.music.melisma import notes_under_contour
from melos_live.music.vowels import from_vowels
from melos_live.score import Syllable

_TYPES = ("whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_ACCIDENTALS = {-1: "flat", 0: "natural", 1: "sharp"}
_LOWEST = 12  # C0: MusicXML has no octave below it.
_OFF_ITS_NOTES, _SLIDING = 0.6, 0.25  # A syllable slides if it is so many semitones off for such a share.


class Staff:
    """A staff holds a voice's notes, from the quarter note `first` to `last` of the rendition."""

    def __init__(self, line: VoiceLine, rendition: Rendition) -> None:
        self.line, self._meter = line, rendition.meter
        self._syllables = from_vowels(line.plan.syllables)
        self._timing = stepped(line, self._syllables, rendition.tempos, rendition.meter)
        self.steps, self._notes = self._timing.steps, self._timing.notes
        self.first, self.last = self._notes[0].start / self.steps, self._notes[-1].end / self.steps
        self.pitches = [round(note.pitch) for note in self._notes]
        # A singer's dynamics stand above, clear of the words.
        has_words = any(syllable.text for syllable in self._syllables)
        self._dynamics = marks.dynamics(self._syllables, "above" if has_words else "below")

    def bars(
        self,
        key: Key,
        span: tuple[float, float],
        tempos: Mapping[int, float],
        chords: Sequence[tuple[float, Chord | None]],
    ) -> Iterator[str]:
        """`span` and `chords` count in quarter notes, and `tempos` in bars. A pickup is bar 0."""
        first, last = (round(edge * self.steps) for edge in span)
        symbols = deque((round(place * self.steps), chord) for place, chord in chords)
        for number, notes in enumerate(written_bars(self._timing, self._meter, first, last)):
            implicit = ' implicit="yes"' * bool(first and not number)
            yield f'<measure number="{number + (not first)}"{implicit}>'
            if not number:
                yield self._attributes(key)
            if number in tempos:
                yield marks.tempo_mark(tempos[number], self._meter)
            if self.line.swung and self.line.steps and not number:
                yield marks.direction("<words>Swing</words>")
            length = notes[-1].start + notes[-1].length - notes[0].start
            if length == self.steps * self._meter.quarters and all(note.index is None for note in notes):
                yield from _symbols_over(notes[0].start, length, symbols)
                yield f'<note><rest measure="yes"/><duration>{length}</duration></note>'
            else:
                altered = dict[tuple[str, int], int]()
                for note in notes:
                    yield from _symbols_over(note.start, note.length, symbols)
                    yield from self._note(note, key, altered)
            if notes[0].start + length == last:
                yield '<barline location="right"><bar-style>light-heavy</bar-style></barline>'
            yield "</measure>"

    def _attributes(self, key: Key) -> str:
        line, meter = self.line, self._meter
        above = [pitch for syllable in self._syllables for pitch in syllable.chord]
        clef = clef_for([*self.pitches, *above], (line.compass and line.compass.name) or line.role)
        octave = f"<clef-octave-change>{clef.octave_change}</clef-octave-change>" * bool(clef.octave_change)
        return (
            f"<attributes><divisions>{self.steps}</divisions>"
            f"<key><fifths>{key.fifths}</fifths>{'<mode>minor</mode>' * key.is_minor}</key>"
            f"<time><beats>{meter.count}</beats><beat-type>{meter.unit}</beat-type></time>"
            f"<clef><sign>{clef.sign}</sign><line>{clef.line}</line>{octave}</clef></attributes>"
        )

    def _note(self, note: WrittenNote, key: Key, altered: dict[tuple[str, int], int]) -> Iterator[str]:
        """`altered` holds the accidentals that the bar has had so far."""
        length, value = f"<duration>{note.length}</duration>", _value(note)
        if note.index is None:
            yield f"<note><rest/>{length}{value}{_tuplet(note)}{_notations(self._brackets(note))}</note>"
            return
        own = self._notes[note.index]
        syllable, opens = self._syllables[own.syllable], own.is_first and not note.tied_back
        if opens and own.syllable in self._dynamics:
            yield self._dynamics[own.syllable]
        ties = ["stop"] * note.tied_back + ["start"] * note.tied_on
        for rank, pitch in enumerate((own.pitch, *syllable.chord)):
            step, alter, octave = spelled(max(round(pitch), _LOWEST), *key)
            shift, accidental = f"<alter>{alter}</alter>" * bool(alter), ""
            if not note.tied_back:
                if alter != altered.get((step, octave), signature(key.fifths)[step]):
                    accidental = f"<accidental>{_ACCIDENTALS[alter]}</accidental>"
                altered[step, octave] = alter
            signs, beams, words = [f'<tied type="{tie}"/>' for tie in ties], [], ""
            if not rank:
                signs += [*self._brackets(note), *self._signs(note, note.index)]
                beams = [f'<beam number="{level}">{it}</beam>' for level, it in enumerate(note.beams, 1)]
                words = marks.lyric(self._syllables, own.syllable, not own.is_last) if opens else ""
            yield "".join(
                (
                    f"<note>{'<chord/>' * bool(rank)}",
                    f"<pitch><step>{step}</step>{shift}<octave>{octave}</octave></pitch>{length}",
                    *(f'<tie type="{tie}"/>' for tie in ties),
                    *(value, accidental, _tuplet(note), *beams, _notations(signs), words, "</note>"),
                )
            )

    def _brackets(self, note: WrittenNote) -> list[str]:
        edges = {"start": note.start, "stop": note.start + note.length} if note.tuplet else {}
        return [f'<tuplet type="{kind}"/>' for kind, edge in edges.items() if edge % self.steps == 0]

    def _signs(self, note: WrittenNote, index: int) -> Iterator[str]:
        """Gives the slur over a melisma, the glissandi of a glide, and the accents of speech."""
        own, starts, ends = self._notes[index], not note.tied_back, not note.tied_on
        syllable = self._syllables[own.syllable]
        if own.is_first != own.is_last and (starts if own.is_first else ends):
            yield f'<slur type="{"start" if own.is_first else "stop"}"/>'
        if syllable.notes and _slides(syllable):
            if starts and not own.is_first and self.pitches[index - 1] != self.pitches[index]:
                yield '<glissando type="stop"/>'
            if ends and not own.is_last and self.pitches[index + 1] != self.pitches[index]:
                yield '<glissando type="start" line-type="solid"/>'
        is_spoken = not (self.line.role or syllable.sung or (syllable.placed and syllable.placed.beat))
        if starts and own.is_first and syllable.accent and is_spoken:
            yield "<articulations><accent/></articulations>"


def _slides(syllable: Syllable) -> bool:
    """Tells a spoken glide from notes that are sung. A scale flattens the notes, so the tape is asked."""
    heard = syllable.source.heard if syllable.source and not (syllable.placed or syllable.sung) else syllable
    notes = notes_under_contour(heard)
    off = sum(abs(point - note) > _OFF_ITS_NOTES for point, note in zip(heard.contour, notes, strict=True))
    return bool(heard.notes) and off >= _SLIDING * len(notes)


def _symbols_over(start: int, length: int, symbols: deque[tuple[int, Chord | None]]) -> Iterator[str]:
    while symbols and symbols[0][0] < start + length:
        place, chord = symbols.popleft()
        if not (symbols and symbols[0][0] <= max(place, start)):
            yield marks.chord_symbol(chord, max(place - start, 0))


def _value(note: WrittenNote) -> str:
    return f"<type>{_TYPES[note.flags + 2]}</type>{'<dot/>' * note.dotted}"


def _tuplet(note: WrittenNote) -> str:
    if not note.tuplet:
        return ""
    ratio = f"<actual-notes>{note.tuplet[0]}</actual-notes><normal-notes>{note.tuplet[1]}</normal-notes>"
    unit = _TYPES[note.tuplet[1].bit_length() + 1]
    return f"<time-modification>{ratio}<normal-type>{unit}</normal-type></time-modification>"


def _notations(signs: Sequence[str]) -> str:
    return f"<notations>{''.join(signs)}</notations>" if signs else ""
