"""This module runs Whisper on one stretch of speech, and refuses the words that it invents."""

import math
import os
import re
import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import ctranslate2
import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.hearing.stretches import Said
from melos_live.recognition.files import damaged
from melos_live.recognition.spectrogram import RATE, log_mel
from melos_live.text.languages import LANGUAGES
from melos_live.text.written.plain import plain_words

# Seconds. The encoder's work grows with its window. Whisper was trained on 30, and loops in too tight a one.
_SHORTEST_WINDOW, _SILENCE_AFTER, _WHOLE_WINDOW = 10, 3, 30
_TOKENS_A_SECOND, _MOST_TOKENS = 10, 220
_LEVEL = 0.5
_LEAST_CONFIDENCE, _MOST_SILENCE = -1.0, 0.5
_SURELY_SPEECH = 0.15  # Under this chance of silence, a loop is worth a second try in the whole window.
_MOST_REPETITION = 2.0
_HABIT = 4.0  # How much likelier the language of the last words is taken to be.
# Whisper describes noises in these ways.
_DESCRIPTION = re.compile(r"\[[^\]]*\]?|\([^)]*\)?|\{[^}]*\}?|<[^>]*>?|\*[^*]*\*|[♪♫][^♪♫]*[♪♫]?")


@dataclass(frozen=True, slots=True)
class _Reading:
    """A reading has its tokens' mean log probability, and Whisper's own chance that nobody spoke."""

    said: Said
    confidence: float
    silence: float
    loops: bool


class Whisper:
    """This is the model in `folder`, loaded. It leans to the `usual` language: that of its last words."""

    def __init__(self, folder: Path, threads: int = 1) -> None:
        try:
            self._model = ctranslate2.models.Whisper(str(folder), intra_threads=threads, compute_type="int8")
        except (RuntimeError, ValueError, MemoryError) as error:
            raise damaged(folder) from error
        if not self._model.is_multilingual:
            raise InputError(f"{folder} holds a model for English alone. Give a multilingual one.")
        self.usual = ""

    def words(self, samples: Floats, language: str = "auto") -> Said:
        """Takes up to 30 s at RATE. With `auto` it chooses among the shipped languages."""
        if not len(samples) or not (peak := np.abs(samples).max()):
            return Said()
        samples = samples[: _WHOLE_WINDOW * RATE] * (_LEVEL / peak)
        window = min(max(math.ceil(len(samples) / RATE) + _SILENCE_AFTER, _SHORTEST_WINDOW), _WHOLE_WINDOW)
        reading = self._read(samples, window, language)
        if reading.loops and reading.silence < _SURELY_SPEECH and window < _WHOLE_WINDOW:
            reading = self._read(samples, _WHOLE_WINDOW, language)
        if reading.loops or reading.silence > _MOST_SILENCE or reading.confidence < _LEAST_CONFIDENCE:
            return Said()
        if not reading.said.text:
            return Said()
        self.usual = reading.said.language
        return reading.said

    def _read(self, samples: Floats, window: int, language: str) -> _Reading:
        bands = log_mel(np.pad(samples, (0, window * RATE - len(samples))), self._model.n_mels)[None]
        encoded = self._model.encode(ctranslate2.StorageView.from_array(bands))
        language = self._language(encoded, language)
        prompt = ["<|startoftranscript|>", _token(language), "<|transcribe|>", "<|notimestamps|>"]
        most = min(12 + round(_TOKENS_A_SECOND * len(samples) / RATE), _MOST_TOKENS)
        (result,) = self._model.generate(
            encoded,
            [prompt],
            beam_size=1,
            max_length=2 * most,
            return_scores=True,
            return_no_speech_prob=True,
        )
        tokens = [it for it in result.sequences[0] if not it.startswith("<|")]
        spelled = bytes(_bytes()[letter] for letter in "".join(tokens))
        loops = len(tokens) >= most or len(spelled) > _MOST_REPETITION * len(zlib.compress(spelled))
        said = Said(_spoken(spelled.decode(errors="ignore")), language)
        confidence = result.scores[0] * len(tokens) / (len(tokens) + 1)  # The closing token counts too.
        return _Reading(said, confidence, result.no_speech_prob, loops)

    def _language(self, encoded: Any, wanted: str) -> str:
        if wanted in LANGUAGES:
            return wanted
        chances = dict(self._model.detect_language(encoded)[0])
        if wanted == "auto":
            return max(LANGUAGES, key=lambda it: chances[_token(it)] * _HABIT ** (it == self.usual))
        if _token(wanted) not in chances:
            raise InputError(f"The recogniser does not know the language {wanted}. Set lang to another.")
        return wanted


def spare_threads() -> int:
    """Gives half of the cores, up to four, so that the music keeps the rest."""
    return min(max((os.cpu_count() or 1) // 2, 1), 4)


def _spoken(written: str) -> str:
    """Gives only the words that were said.

    >>> _spoken("- [Music] STOP // *laughs* now!"), _spoken("♪ la la ♪ ...")
    ('stop now!', '')
    """
    return plain_words(_DESCRIPTION.sub(" ", written))


def _token(language: str) -> str:
    code = language.partition("-")[0]
    return f"<|{ {'nb': 'no', 'cmn': 'zh'}.get(code, code) }|>"


@cache
def _bytes() -> dict[str, int]:
    """In a token, a byte that is no visible Latin-1 character is written as a letter from U+0100 on."""
    visible = [*range(0x21, 0x7F), *range(0xA1, 0xAD), *range(0xAE, 0x100)]
    hidden = [byte for byte in range(256) if byte not in visible]
    return {chr(byte): byte for byte in visible} | {chr(256 + at): byte for at, byte in enumerate(hidden)}
