"""Notation read back into a plan."""

import math
import re
from dataclasses import replace

import numpy as np

from melos_live.contour.intsint import SYMBOLS, decode
from melos_live.contour.momel import spline
from melos_live.contour.prozed import MARKS, time_of
from melos_live.contour.units import to_pitch
from melos_live.errors import InputError
from melos_live.score import Boundary, Plan, Syllable
from melos_live.text.languages import UNNAMED_LANGUAGE, language_codes

FORMAT = 1
SPECIAL = r"\s\\{}()\[\]<>*!/_~#\-"

_TEXT = rf"(?:\\.|[^{SPECIAL}])+"
_NUMBER = r"[0-9]{1,7}(?:\.[0-9]{1,7})?"
_TONE = rf"([{SYMBOLS}])([{re.escape(MARKS)}]?)"
_TOKEN = re.compile(
    rf"""\s+ | \#.*
    | <parameter\s+(?P<name>\w+)\s*=\s*(?P<value>[^\s<>]+)\s*>
    | (?P<boundary>//?)
    | (?:\{{(?P<tones>(?:{_TONE}|\s)*)\}}\s*)?
      (?: (?P<pause>_) | (?P<accent>\*)?(?P<text>~|{_TEXT})(?:\((?P<phonemes>{_TEXT})\))? )
      (?:\[(?P<length>{_NUMBER})\])? (?:!(?P<loudness>[0-9]{{1,3}}))? (?P<joined>-)?""",
    re.VERBOSE,
)
# Lowest, default and highest.
_PARAMETERS = {
    "tempo": (0.05, 1.0, 20),
    "quant": (1, 10.0, 1000),
    "key": (1, 150.0, 15000),
    "range": (0, 1.0, 5),
}
_USUAL_LENGTH, _USUAL_LOUDNESS = 0.2, 60
_SHORTEST, _LONGEST_SYLLABLE, _LONGEST_PAUSE = 0.001, 600, 86_400
_POINTS = 9


def parse_notation(notation: str) -> Plan:
    reader, position = _Reader(), 0
    while position < len(notation):
        try:
            if (token := _TOKEN.match(notation, position)) is None:
                shown = notation[position : position + 20].splitlines()[0]
                raise InputError(f"cannot read {shown!r}. Write a syllable like {{T<}}*word[20].")
            reader.take(token)
        except InputError as error:
            line = notation.count("\n", 0, position) + 1
            raise InputError(f"line {line}: {error}") from None
        position = token.end()
    return reader.plan()


class _Reader:
    def __init__(self) -> None:
        self._values = {name: default for name, (_, default, _) in _PARAMETERS.items()}
        self._language = UNNAMED_LANGUAGE
        self._clock = 0.0
        self._times: list[float] = []
        self._pitches: list[float] = []
        self._syllables: list[Syllable] = []
        self._words: list[list[int]] = []
        self._joined = False

    def take(self, token: re.Match[str]) -> None:
        if token["name"]:
            self._set(token["name"], token["value"])
        elif token["boundary"] and self._syllables:
            boundary: Boundary = "major" if token["boundary"] == "//" else "minor"
            self._syllables[-1] = replace(self._syllables[-1], boundary=boundary)
        elif token["pause"] or token["text"]:
            length = (
                float(token["length"]) * self._values["quant"] / 1000 if token["length"] else _USUAL_LENGTH
            )
            length *= self._values["tempo"]
            if length > _LONGEST_PAUSE or (token["text"] and not _SHORTEST <= length <= _LONGEST_SYLLABLE):
                raise InputError(f"a length of {length:g} s cannot be played. Change the number in [ ].")
            self._add_tones(token["tones"] or "", length)
            if token["text"]:
                self._add_syllable(token, length)
            elif self._syllables:
                self._syllables[-1] = replace(self._syllables[-1], pause=self._syllables[-1].pause + length)
            self._clock += length

    def _set(self, name: str, value: str) -> None:
        if name == "format":
            if value != str(FORMAT):
                raise InputError(f"format {value[:20]!r} is not known to this version. Update Melos Live.")
        elif name == "language":
            if value not in language_codes():
                raise InputError(f"language {value[:20]!r} is not known. Write a code such as en or fr.")
            self._language = value
        elif name in _PARAMETERS:
            lowest, _, highest = _PARAMETERS[name]
            number = float(value) if re.fullmatch(_NUMBER, value) else math.nan
            if not lowest <= number <= highest:
                raise InputError(
                    f"{name} cannot be {value[:20]!r}. Give a number from {lowest} to {highest}."
                )
            self._values[name] = number
        else:
            raise InputError(
                f"there is no parameter {name[:20]!r}. Use {', '.join(_PARAMETERS)} or language."
            )

    def _add_tones(self, written: str, length: float) -> None:
        tones = re.findall(_TONE, written)
        key, previous = float(to_pitch(self._values["key"])), self._pitches[-1] if self._pitches else None
        self._pitches += decode((symbol for symbol, _ in tones), key, self._values["range"], previous)
        for index, (_, mark) in enumerate(tones):
            unmarked = self._clock + length * (index + 0.5) / len(tones)
            time = time_of(mark, (self._clock, self._clock + length)) if mark else unmarked
            self._times.append(max(time, self._times[-1] + 1e-6) if self._times else time)

    def _add_syllable(self, token: re.Match[str], length: float) -> None:
        last = self._syllables[-1] if self._syllables else None
        if not self._joined:
            self._words.append([])
        self._words[-1].append(len(self._syllables))
        self._joined = bool(token["joined"])
        self._syllables.append(
            Syllable(
                text="" if token["text"] == "~" else _unescaped(token["text"]),
                phonemes=_unescaped(token["phonemes"] or ""),
                span=(0, 0),
                phrase=last.phrase + (last.boundary == "major") if last else 0,
                accent=bool(token["accent"]),
                boundary="none",
                start=self._clock,
                duration=length,
                pause=0.0,
                pitch=0.0,
                contour=(),
                velocity=min(int(token["loudness"] or _USUAL_LOUDNESS), 100) / 100,
            )
        )

    def plan(self) -> Plan:
        """Spans and pitches are filled in last: they depend on what follows."""
        if not self._syllables:
            raise InputError("there is no syllable in it. Write one like {T<}*word[20].")
        moments = [np.linspace(syllable.start, syllable.end, _POINTS) for syllable in self._syllables]
        pitches = self._pitches or [float(to_pitch(self._values["key"]))]
        contours = np.clip(spline(self._times or [0.0], pitches, moments), 0, 127)
        words, syllables, start = [], [], 0
        for indexes in self._words:
            word = "".join(self._syllables[index].text for index in indexes)
            span = (start, start + len(word)) if word else (0, 0)
            for index in indexes:
                pitch, contour = float(contours[index].mean()), tuple(contours[index].tolist())
                syllables.append(replace(self._syllables[index], span=span, pitch=pitch, contour=contour))
            if word:
                words.append(word)
                start += len(word) + 1
        return Plan(" ".join(words), self._language, {}, 0, tuple(syllables))


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)
