"""This module writes one voice of a take as plan JSON, which is a whole and valid file after every save."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import IO

from melos_live.formats.plan_json import FORMAT, LONGEST_SYLLABLE, syllable_to_json
from melos_live.live import events
from melos_live.rendering.collector import SHORTEST_SYLLABLE, PlayedSyllable, SyllableCollector, end_by
from melos_live.score import Syllable

_CLOSING = b'"\n}\n'


class GrowingPlan:
    """This writes the syllables that could be heard, and makes a text of their words, a phrase a line.

    Rows are appended. The last one, whose end may still change, and the text are written anew. Nothing but
    the news since the last `save` is kept in memory. `start` is the time of the plan's 0.
    """

    def __init__(self, path: Path, voice: str, start: float) -> None:
        self._path, self._voice = path, voice
        self._collector = SyllableCollector(start)
        self._file: IO[bytes] | None = None
        self._tail_at = self._text_at = self._text_end = 0  # Places in the file.
        self._new_rows: list[Syllable] = []
        self._new_text = ""
        self._text_length = 0
        self._language = ""
        self.last: Syllable | None = None  # With its span and phrase in this plan's own text.
        self._last_played: PlayedSyllable | None = None
        self._changed = False

    def hear(self, event: events.Event) -> None:
        before = self._collector.latest
        self._collector.hear(event)
        played = self._collector.latest
        if played is before or not (played and played.gain):
            return
        if isinstance(event, events.SyllableEvent):
            self._add(played)
        elif self.last:  # It was cut short.
            self.last = end_by(self.last, played.syllable.end)
        self._changed = True

    def save(self) -> None:
        """Raises OSError, and then the file is as it was."""
        if not (self._changed and self.last):
            return
        head = b"" if self._file else self._head()
        file = self._file = self._file or self._path.open("x+b", buffering=0)
        file.seek(self._tail_at)
        old = file.read()
        text = (
            old[self._text_at - self._tail_at : self._text_end - self._tail_at] + _json(self._new_text)[1:-1]
        )
        kept = head + b"".join(_row(row) + b",\n" for row in self._new_rows)
        duration = _json(round(self.last.end + self.last.pause, 6))
        middle = _row(self.last) + b'\n ],\n "duration": ' + duration + b',\n "text": "'
        whole = (kept + middle + text + _CLOSING).ljust(len(old))
        try:
            # Spaces claim the room first. JSON allows them, so a full disk leaves the file valid.
            _write(file, b" " * (len(whole) - len(old)))
            file.seek(self._tail_at)
            _write(file, whole)
            os.fsync(file.fileno())
        except OSError:
            if head:
                self.close()
                self._path.unlink(missing_ok=True)
            raise
        self._tail_at += len(kept)
        self._text_at = self._tail_at + len(middle)
        self._text_end = self._text_at + len(text)
        self._new_rows, self._new_text, self._changed = [], "", False

    def close(self) -> None:
        if self._file:
            self._file.close()
            self._file = None

    def _head(self) -> bytes:
        """A take has no one style or seed."""
        fields = {"format": FORMAT, "voice": self._voice, "language": self._language, "style": {}, "seed": 0}
        return b"{" + _json(fields)[1:-1] + b',\n "syllables": [\n'

    def _add(self, played: PlayedSyllable) -> None:
        syllable, last, before = played.syllable, self.last, self._last_played
        start = syllable.start
        if last:
            start = max(start, last.start + SHORTEST_SYLLABLE)
            last = end_by(last, start)
            self._new_rows.append(replace(last, pause=max(start - last.end, 0.0)))
        same_phrase = before is not None and before.syllable.phrase == syllable.phrase
        if last and before and same_phrase and syllable.word and before.word_number == played.word_number:
            span = last.span
        else:
            span = self._add_word(syllable.word or syllable.text, " " if same_phrase else "\n")
        self.last = replace(
            syllable,
            span=span,
            phrase=last.phrase + (not same_phrase) if last else 0,
            start=start,
            duration=min(max(syllable.duration, SHORTEST_SYLLABLE), LONGEST_SYLLABLE),
            velocity=syllable.velocity * played.gain,
        )
        self._last_played, self._language = played, self._language or played.language

    def _add_word(self, word: str, gap: str) -> tuple[int, int]:
        """Returns the word's span in the text. A living speaker's syllables have no word."""
        added = gap + word if word and self._text_length else word
        self._new_text, self._text_length = self._new_text + added, self._text_length + len(added)
        return self._text_length - len(word), self._text_length


def _row(syllable: Syllable) -> bytes:
    times = {name: round(getattr(syllable, name), 6) for name in ("start", "duration", "pause", "velocity")}
    pitches: dict[str, object] = {
        "pitch": _pitch(syllable.pitch),
        "contour": [*map(_pitch, syllable.contour)],
    }
    if syllable.notes:
        pitches["notes"] = [[place, _pitch(pitch)] for place, pitch in syllable.notes]
    return b"  " + _json(syllable_to_json(syllable) | times | pitches)


def _pitch(pitch: float) -> float:
    return round(min(max(float(pitch), 0.0), 127.0), 4)


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode(errors="replace")


def _write(file: IO[bytes], data: bytes) -> None:
    while data:
        data = data[file.write(data) :]
