"""The eSpeak NG library: one a process, used by one thread at a time."""

import _ctypes
import ctypes
import sys
import threading
import unicodedata
from functools import cache
from typing import Any

import espeakng_loader

from melos_live.errors import MelosError, with_cure
from melos_live.text.phonetics.espeak_data import DataFolder

_SYNCHRONOUS = 2
_PHONEME_EVENTS, _DO_NOT_EXIT = 0x1, 0x8000
_UTF8, _ACCEPT_PHONEMES = 0x1, 0x100
_IPA_WITH_SEPARATOR = 0x2 | ord("_") << 8
_LAST_EVENT, _PHONEME_EVENT = 0, 7
_BY_CHARACTER = 1
_SIGNS = frozenset("'- .,:/%€$£¥&+=@°§×")
_NEXT_WORD = "[[l'a]]"


class _Event(ctypes.Structure):
    _fields_ = (
        ("type", ctypes.c_int),
        ("unique_identifier", ctypes.c_uint),
        ("text_position", ctypes.c_int),
        ("length", ctypes.c_int),
        ("audio_position", ctypes.c_int),
        ("sample", ctypes.c_int),
        ("user_data", ctypes.c_void_p),
        ("name", ctypes.c_char * 8),
    )


_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.POINTER(_Event))
_lock = threading.Lock()


def transcribe(words: str, voice: str) -> str:
    """IPA with `_` between phones, stress marks, and flags such as `(en)` around borrowed words.

    Only letters, apostrophes, hyphens and spaces reach eSpeak, so nothing can be taken for a command.
    """
    letters = "".join(character for character in words if character.isalpha() or character in "'- ")
    with _lock:
        return _library().transcribe(letters, voice)


def transcribe_written(written: str, voice: str, *, last: bool) -> str:
    """As `transcribe`, with eSpeak's own reading of figures and signs.

    A word that is not `last` in its clause is read before another, so that "and" or "of" has no stress.
    """
    safe = "".join(each for each in written if each in _SIGNS or unicodedata.category(each)[0] in "LMN")
    with _lock:
        if last:
            return _library().transcribe(safe, voice)
        spoken = _library().transcribe(f"{safe} {_NEXT_WORD}", voice).rpartition(" ")[0]
        return spoken or _library().transcribe(safe, voice)


def transcribe_mnemonics(mnemonics: str, voice: str) -> str:
    """The IPA of a word in eSpeak's own notation. It ends at a name that the voice lacks."""
    with _lock:
        return _library().transcribe(f"[[{mnemonics}]]", voice)


def synthesize(mnemonics: str, voice: str) -> tuple[bytes, int, list[tuple[str, int]]]:
    """16-bit samples, their rate, and each phoneme's name and first sample, for eSpeak's own notation."""
    with _lock:
        return _library().synthesize(mnemonics, voice)


def start_afresh() -> None:
    """Loads the library anew. Its waves run on from all that it has said, and no call resets them."""
    with _lock:
        _library().close()
        _library.cache_clear()


class _Library:
    def __init__(self) -> None:
        try:
            self._calls: Any = ctypes.CDLL(espeakng_loader.get_library_path())
            self._folder = _data_folder()
            self._folder.restore()
        except (OSError, RuntimeError) as error:
            problem = with_cure(error, "Reinstall espeakng-loader.")
            raise MelosError(f"eSpeak NG cannot be loaded: {problem}") from error
        self._calls.espeak_TextToPhonemes.restype = ctypes.c_char_p
        options = _PHONEME_EVENTS | _DO_NOT_EXIT
        self._rate: int = self._calls.espeak_Initialize(_SYNCHRONOUS, 0, self._folder.encoded, options)
        if self._rate <= 0:
            raise MelosError("The data of eSpeak NG is damaged. Reinstall espeakng-loader.")
        self._voice = ""
        self._sound = bytearray()
        self._events: list[tuple[str, int]] = []
        self._callback = _Callback(self._collect)  # C holds no reference to it
        self._calls.espeak_SetSynthCallback(self._callback)

    def close(self) -> None:
        self._calls.espeak_Terminate()
        if sys.platform == "win32":
            _ctypes.FreeLibrary(self._calls._handle)
        else:
            _ctypes.dlclose(self._calls._handle)

    def transcribe(self, letters: str, voice: str) -> str:
        self._use(voice)
        encoded = letters.encode()
        cursor = ctypes.c_char_p(encoded)
        clauses = []
        while cursor.value:
            clause = self._calls.espeak_TextToPhonemes(ctypes.byref(cursor), _UTF8, _IPA_WITH_SEPARATOR)
            if clause is None:
                break
            clauses.append(clause.decode(errors="ignore"))
        return " ".join(clauses)

    def synthesize(self, mnemonics: str, voice: str) -> tuple[bytes, int, list[tuple[str, int]]]:
        self._use(voice)
        self._speak(f"[[{mnemonics}]]".encode())
        return bytes(self._sound), self._rate, self._events

    def _speak(self, text: bytes) -> None:
        self._sound, self._events = bytearray(), []
        size, flags = ctypes.c_size_t(len(text) + 1), _UTF8 | _ACCEPT_PHONEMES
        if self._calls.espeak_Synth(text, size, 0, _BY_CHARACTER, 0, flags, None, None):
            raise MelosError("eSpeak NG could not speak. Reinstall espeakng-loader.")

    def _use(self, voice: str) -> None:
        if voice != self._voice:
            self._folder.restore()
            if self._calls.espeak_SetVoiceByName(voice.encode()):
                raise MelosError(
                    f"eSpeak NG lacks the voice {voice}. "
                    "Correct the language's description, or reinstall espeakng-loader."
                )
            self._voice = voice
            # A change of voice waits in the synthesizer's queue, and leaks unless something is spoken.
            self._speak(b"")

    def _collect(self, samples: int | None, count: int, events: Any) -> int:
        if samples and count > 0:
            self._sound += ctypes.string_at(samples, 2 * count)
        index = 0
        while (event := events[index]).type != _LAST_EVENT:
            if event.type == _PHONEME_EVENT:
                self._events.append((event.name.decode(errors="ignore"), event.sample))
            index += 1
        return 0


@cache
def _data_folder() -> DataFolder:
    return DataFolder(espeakng_loader.get_data_path())


@cache
def _library() -> _Library:
    return _Library()
