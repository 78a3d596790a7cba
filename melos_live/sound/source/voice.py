"""The source voice says each syllable from its tape: untouched if it is as it was heard, or else bent."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.score import Excerpt, Syllable
from melos_live.sound.catalogue import EARLIEST, NO_SOURCE, Timing
from melos_live.sound.shaping import fade_in
from melos_live.sound.source.bending import Vocoder, spoken_share, stretched
from melos_live.sound.source.library import TapeLibrary
from melos_live.sound.source.pauses import fitted
from melos_live.sound.speech.voice import SpeakingVoice
from melos_live.sound.timing import FOLLOWS, ConsonantsEarly

_OVERLAP, _SPLICE = 0.008, 0.002
_DYING = 0.06  # Seconds of a pause that are bent with its syllable, whose voice dies away in them.
_GLIDE = 0.02  # Seconds around a vowel's start in which the last note's pitch gives way.
# The next consonants follow a note's stretch by this power, up to a limit, and take a share of it at most.
_LEAD_WITH_NOTE, _MOST_LEAD, _MOST_TAKEN = 0.8, 1.5, 0.65
_SAME_TIME, _SAME_PITCH = 0.0025, 0.01
_AHEAD = 4  # Syllables that are measured before they are due.
_LONGEST_BENT, _LONGEST_PAUSE = 30.0, 60.0


@dataclass(frozen=True, slots=True)
class _Layout:
    """A layout gives the seconds of a syllable's consonants, of its body from the vowel on, and of its pause.

    The `following` seconds after these are the next syllable's consonants, which that one sounds itself.
    """

    lead: float
    body: float
    pause: float
    following: float

    @classmethod
    def of(cls, syllable: Syllable, lead: float, following: float) -> "_Layout":
        body = max(syllable.duration - max(following - syllable.pause, 0.0), 0.001)
        return cls(lead, body, max(syllable.pause - following, 0.0), following)

    @classmethod
    def on_tape(cls, source: Excerpt) -> "_Layout":
        """Consonants that are longer than a sound may be early begin with the syllable before."""
        return cls.of(source.heard, min(source.heard.lead, EARLIEST), min(source.following, EARLIEST))


@dataclass(frozen=True, slots=True)
class _Handover:
    """A syllable leaves `lead` seconds for the consonants of the vowel `on_tape`, due at `time`."""

    time: float = -math.inf
    on_tape: float = 0.0
    lead: float = 0.0
    pitch: float | None = None


class SourceVoice:
    """This plays tapes for one voice. Each syllable fades in as the last fades out, so they add up again.

    What has no tape is said by the light voice. `notices` hold what the user has yet to be told of that.
    """

    def __init__(self, rate: int, tapes: TapeLibrary) -> None:
        self._rate, self._tapes, self._vocoder = rate, tapes, Vocoder(rate)
        self._light = ConsonantsEarly(SpeakingVoice(rate), rate)
        self._last, self._coming = _Handover(), deque[Syllable]()
        self._told: set[str] = set()
        self.notices: list[str] = []

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        self._coming = deque(syllables)
        self._light.expect(self._coming, languages)
        self._want(islice(self._coming, _AHEAD))

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None, timing: Timing) -> None:
        """It is quick enough as it goes."""

    def sing(self, syllable: Syllable, language: str, timing: Timing, reach: float) -> tuple[int, Floats]:
        while self._coming and self._coming[0].start < syllable.start + FOLLOWS:
            self._coming.popleft()
        self._want(islice(self._coming, _AHEAD))
        try:
            if syllable.source:
                return self._play(syllable, syllable.source, timing, reach)
            notice = NO_SOURCE
        except MelosError as error:
            notice = f"{error} Meanwhile the light voice (--sound speech) plays in its place."
        if notice not in self._told:
            self._told.add(notice)
            self.notices.append(notice)
        return self._light.sing(syllable, language, timing, reach)

    def _want(self, notes: Iterable[Syllable]) -> None:
        for note in notes:
            if (source := note.source) and not (
                _same_length(note, source.heard) and _same_pitch(note, source.heard)
            ):
                self._tapes.wanted.append(_measured(source))

    def _play(self, note: Syllable, source: Excerpt, timing: Timing, reach: float) -> tuple[int, Floats]:
        heard, rate, last, tape = source.heard, self._rate, self._last, _Layout.on_tape(source)
        follows = timing != "tap" and abs(note.start - last.time) < FOLLOWS
        lead = last.lead if follows and abs(heard.start - last.on_tape) < _SAME_TIME else tape.lead
        early = 0.0 if timing == "tap" else min(lead, reach)
        layout = self._layout(note, source, lead, early, timing)
        overlap, count = round(_OVERLAP * rate), round((layout.lead + layout.body) * rate)
        rest, before = round(min(layout.pause, _LONGEST_PAUSE) * rate), round(early * rate)
        same_pace = max(abs(layout.lead - tape.lead), abs(layout.body - tape.body)) < _SAME_TIME
        # Rounded as the mixer rounds, so that syllables which keep their time meet on the very sample.
        first = (
            round(note.start * rate) - round(round(note.start - heard.start, 7) * rate) - round(lead * rate)
        )
        if timing != "tap":
            end = round((note.end + note.pause) * rate) - round(layout.following * rate)
            count = max(end - round(layout.pause * rate) - round(note.start * rate) + before, 1)
        if same_pace and _same_pitch(note, heard):
            length = count + (rest if abs(layout.pause - tape.pause) < _SAME_TIME else 0)
            sound = self._read(source, first, length + overlap)
        else:
            dying = min(round(_DYING * rate), rest // 2) if tape.pause else min(2 * overlap, rest)
            pitch = last.pitch if follows else None
            sound = self._bent(note, source, layout, lead - early, pitch, count + dying + overlap)
        sound = self._with_pause(sound, count, rest, source)
        if source.opening and timing != "tap":
            silence = note.start - last.time if last.time < note.start + FOLLOWS else math.inf
            room = min(reach, silence, _LONGEST_PAUSE) - early
            if (opening := round(min(source.opening + heard.lead - tape.lead, room) * rate)) > overlap:
                head = self._read(source, first - opening, opening + overlap)
                sound, before = _crossfaded(head, sound, overlap), before + opening
        fade = fade_in(min(overlap, len(sound)))
        sound[: len(fade)] *= fade
        sound[-len(fade) :] *= fade[::-1]
        after, pitch = heard.end + heard.pause, None if layout.pause else note.contour[-1]
        after -= source.splice[0] - source.splice[1] if source.splice else 0.0
        self._last = _Handover(note.end + note.pause, after, layout.following, pitch)
        return before, sound * ((0.3 + 0.7 * note.velocity) / (0.3 + 0.7 * heard.velocity))

    def _layout(self, note: Syllable, source: Excerpt, lead: float, early: float, timing: Timing) -> _Layout:
        """Consonants that cannot come early take their time from the note."""
        heard, tape = source.heard, _Layout.on_tape(source)
        keeps_length = _same_length(note, heard)
        if timing == "tap":
            lead = lead if keeps_length else min(lead, note.duration / 2)
            body = tape.body if keeps_length else note.duration - lead
            return _Layout(lead, body, _DYING if tape.pause else _OVERLAP, 0.0)
        following = tape.following
        if not keeps_length or note.pause < heard.pause - _SAME_TIME:
            following *= min(note.duration / heard.duration, _MOST_LEAD) ** _LEAD_WITH_NOTE
            following = min(following, note.pause + _MOST_TAKEN * note.duration, EARLIEST)
        layout = _Layout.of(note, lead, following)
        late = min(lead - early, layout.body / 2)
        return replace(layout, lead=early + late, body=layout.body - late)

    def _bent(
        self, note: Syllable, source: Excerpt, layout: _Layout, late: float, pitch: float | None, count: int
    ) -> Floats:
        """Its vowel is `late` seconds after the note's start. Its consonants go on from `pitch`, if any."""
        tape = _Layout.on_tape(source)
        frames = self._tapes.frames(*_measured(source))
        in_sound, on_tape = stretched(frames, tape.body, layout.body)
        # Before and after the syllable, the tape runs at its own pace.
        in_sound = np.concatenate(([-layout.lead - 1, -layout.lead], in_sound, [layout.body + 1]))
        on_tape = np.concatenate(([-tape.lead - 1, -tape.lead], on_tape, [tape.body + 1]))
        share = spoken_share(note, source.heard)

        def place(times: Floats) -> tuple[Floats, Floats]:
            times = times - layout.lead
            places = np.interp(times, in_sound, on_tape)
            pitches = np.array([note.pitch_at(time) for time in (times + late).tolist()])
            if pitch is not None:
                held = np.clip(0.5 - times / _GLIDE, 0, 1) * (1 - share)
                pitches += held * (pitch - pitches)
            return places, pitches + share * np.interp(places, frames.times, frames.wobble)

        made = min(count, round(_LONGEST_BENT * self._rate))
        sound = self._vocoder.make(frames, made, layout.lead + layout.body, place)
        if made < count:
            sound[-self._rate // 10 :] *= fade_in(len(sound[-self._rate // 10 :]))[::-1]
        return sound

    def _read(self, source: Excerpt, first: int, count: int) -> Floats:
        rate, tape, blend = self._rate, self._tapes.tape(source.tape), round(_SPLICE * self._rate)
        end, start = (round(it * rate) for it in source.splice) if source.splice else (first + count, 0)
        if not blend <= end - first < count:
            return tape.read(
                first - end + start if source.splice and end - first < blend else first, count, rate
            )
        again = tape.read(start - blend, first + count - end + blend, rate)
        return _crossfaded(tape.read(first, end - first, rate), again, blend)

    def _with_pause(self, sound: Floats, count: int, rest: int, source: Excerpt) -> Floats:
        """Goes on from the syllable's `count` samples into `rest` more, of the pause on the tape."""
        rate, tape, overlap = self._rate, _Layout.on_tape(source), round(_OVERLAP * self._rate)
        done = len(sound) - overlap - count
        if done >= rest or done < 0 or not tape.pause:
            return sound
        first, length = round((source.heard.start + tape.body) * rate), min(tape.pause, _LONGEST_PAUSE)
        length_left = max(round(length * rate) - done, 0) + overlap
        pause = self._read(source, first + done, length_left)
        return _crossfaded(sound, fitted(pause, rest - done + overlap, rate), overlap)


def _measured(source: Excerpt) -> tuple[Excerpt, float, float]:
    """Gives the excerpt with the seconds before and after its vowel that bending it needs."""
    tape = _Layout.on_tape(source)
    return source, tape.lead + 2 * _OVERLAP, tape.body + 2 * _OVERLAP + (_DYING if tape.pause else 0.0)


def _same_length(note: Syllable, heard: Syllable) -> bool:
    return abs(note.duration - heard.duration) < _SAME_TIME


def _same_pitch(note: Syllable, heard: Syllable) -> bool:
    return len(note.contour) == len(heard.contour) and all(
        abs(now - then) < _SAME_PITCH for now, then in zip(note.contour, heard.contour, strict=True)
    )


def _crossfaded(first: Floats, second: Floats, overlap: int) -> Floats:
    both = first[-overlap:] + (second[:overlap] - first[-overlap:]) * fade_in(overlap)
    return np.concatenate((first[:-overlap], both, second[overlap:]))
