"""One voice's plan JSON, which is a whole and valid file after every `save`."""

import json
import os
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO

from melos_live.formats.plan_json import FORMAT, LONGEST_SYLLABLE
from melos_live.live import events
from melos_live.score import Syllable

_SHORTEST = 0.001
_CLOSING = b'"\n}\n'


class GrowingPlan:
    """Syllables are appended. The last one, whose end may still change, and the text are written anew.

    Nothing but the news since the last `save` is kept in memory. `start` is the time of the plan's 0.
    """

    def __init__(self, path: Path, voice: str, start: float) -> None:
        self._path, self._voice, self._start = path, voice, start
        self._file: IO[bytes] | None = None
        self._tail_at = self._text_at = self._text_end = 0  # Places in the file.
        self._rows: list[Syllable] = []
        self._text = ""
        self._length = 0  # Of the whole text, in characters.
        self._word: str | None = None
        self._span, self._phrase = (0, 0), -1
        self._opens_phrase = True
        self._language = ""
        self._last: Syllable | None = None
        self._sounding = self._changed = False

    def hear(self, event: events.Event) -> None:
        match event:
            case events.PhraseEvent():
                self._opens_phrase = True
            case events.WordEvent():
                self._word = event.text
            case events.SyllableEvent():
                self._add(event)
            case events.ReleaseEvent(cut=True) if self._sounding:
                self.cut(event.time)
            case events.ReleaseEvent():
                self._sounding = False

    def cut(self, time: float) -> None:
        if self._last and self._sounding:
            self._last = _ending_by(self._last, time - self._start)
            self._sounding, self._changed = False, True

    def save(self) -> None:
        """Raises OSError, and then the file is as it was."""
        if not (self._changed and self._last):
            return
        head = b"" if self._file else self._head()
        file = self._file = self._file or self._path.open("x+b", buffering=0)
        file.seek(self._tail_at)
        old = file.read()
        text = old[self._text_at - self._tail_at : self._text_end - self._tail_at] + _json(self._text)[1:-1]
        kept = head + b"".join(_row(row) + b",\n" for row in self._rows)
        duration = _json(round(self._last.end + self._last.pause, 6))
        middle = _row(self._last) + b'\n ],\n "duration": ' + duration + b',\n "text": "'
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
        self._rows, self._text, self._changed = [], "", False

    def close(self) -> None:
        if self._file:
            self._file.close()
            self._file = None

    def _head(self) -> bytes:
        """A take has no one style or seed."""
        fields = {"format": FORMAT, "voice": self._voice, "language": self._language, "style": {}, "seed": 0}
        return b"{" + _json(fields)[1:-1] + b',\n "syllables": [\n'

    def _add(self, event: events.SyllableEvent) -> None:
        syllable, last = event.syllable, self._last
        start = (syllable.start if event.heard else event.time) - self._start
        if not event.gain or start < 0:
            self._word = None
            return
        if last:
            start = max(start, last.start + _SHORTEST)
            last = _ending_by(last, start)
            self._rows.append(replace(last, pause=max(start - last.end, 0.0)))
        self._phrase += self._opens_phrase
        # A take may begin in the middle of a word.
        if word := self._word or ("" if self._length else syllable.text):
            gap = "" if not self._length else "\n" if self._opens_phrase else " "
            self._span = (self._length + len(gap), self._length + len(gap) + len(word))
            self._text, self._length = self._text + gap + word, self._span[1]
        self._last = replace(
            syllable,
            span=self._span,
            phrase=self._phrase,
            start=start,
            duration=min(max(syllable.duration, _SHORTEST), LONGEST_SYLLABLE),
            velocity=syllable.velocity * event.gain,
        )
        self._language = self._language or event.language
        self._word, self._opens_phrase = None, syllable.boundary == "major"
        self._sounding, self._changed = not event.heard, True


def _ending_by(syllable: Syllable, end: float) -> Syllable:
    """With only as much of its contour as was played."""
    duration = max(end - syllable.start, _SHORTEST)
    if duration > syllable.duration - 1e-6:
        return syllable
    steps = len(syllable.contour) - 1
    contour = tuple(syllable.pitch_at(duration * step / steps) for step in range(steps + 1))
    return replace(syllable, duration=duration, contour=contour)


def _row(syllable: Syllable) -> bytes:
    times = {name: round(getattr(syllable, name), 6) for name in ("start", "duration", "pause", "velocity")}
    pitches = {"pitch": _pitch(syllable.pitch), "contour": [_pitch(pitch) for pitch in syllable.contour]}
    return b"  " + _json(asdict(syllable) | times | pitches | {"accent": bool(syllable.accent)})


def _pitch(pitch: float) -> float:
    return round(min(max(float(pitch), 0.0), 127.0), 4)


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode(errors="replace")


def _write(file: IO[bytes], data: bytes) -> None:
    while data:
        data = data[file.write(data) :]
