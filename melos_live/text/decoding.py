"""Bytes to text, in whichever ordinary encoding they were saved."""

import codecs
import re
from pathlib import Path

from melos_live.errors import InputError
from melos_live.text.code_pages import USUAL, CodePage, likeliest_code_page

LARGEST_FILE = 64 * 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE = 512
TELLING = 4096  # Bytes that tell what kind of file it is.
_STRAY, _VALID = re.compile("[\udc80-\udcff]"), re.compile("[^\0-\x7f\udc80-\udcff]")
_CONVINCING, _MOST_EVIDENCE = 200, 2**16  # Characters beyond ASCII, and bytes.
# These pass for text, but their markup would be read aloud. TextEdit saves RTF unless told otherwise.
_DOCUMENTS = (b"{\\rtf", b"%PDF-")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


codecs.register_error("melos-windows-1252", _as_windows_1252)


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 with a mark; UTF-8, UTF-16 or an old code page without. Never fails."""
    return StreamDecoder().feed(data, final=True)


def read_text(path: Path) -> str:
    """A plain text file, whole. `formats.documents` also reads those that hold markup."""
    data = read_bytes(path)
    if data.startswith(_DOCUMENTS) or is_binary(data):
        raise InputError(f"{path} is not a text file. Save it as plain text (.txt).")
    return decode(data)


def read_bytes(path: Path) -> bytes:
    """A file that is to be held whole."""
    data = first_bytes(path, LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path} is larger than {LARGEST_FILE // 2**20} MB. Split it into several files.")
    return data


def first_bytes(path: Path, count: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {cause}. Give the name of a text file.") from error


class StreamDecoder:
    """Decodes bytes as they arrive, wherever they are cut.

    The first few tell UTF-16 and UTF-32. The first that are not UTF-8 tell `code_page`, which stays None for
    pure UTF-8. Stray bytes amid UTF-8 are taken for Windows-1252.
    """

    def __init__(self) -> None:
        self.code_page: CodePage | None = None
        self._start = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._evidence: bytes | None = None  # None once there is nothing more to decide.

    def feed(self, data: bytes, final: bool = False) -> str:
        if self._decoder is None:
            data = self._start = self._start + data
            if not final and not _tells_encoding(data):
                return ""
            encoding = _encoding(data[:_SAMPLE])
            errors = "melos-windows-1252" if encoding.startswith("utf-8") else "replace"
            self._decoder, self._start = codecs.getincrementaldecoder(encoding)(errors), b""
            self._evidence = b"" if encoding == "utf-8" else None
        if self._evidence is not None:
            self._weigh(self._evidence + data, final)
        if self.code_page in (None, USUAL):
            return self._decoder.decode(data, final)
        assert self.code_page
        held = self._decoder.getstate()[0]
        self._decoder.reset()
        return (held + data).decode(self.code_page.codec, "replace")

    def _weigh(self, evidence: bytes, final: bool) -> None:
        if not (beyond := re.search(rb"[\x80-\xff]", evidence)):
            self._evidence = evidence[-8:]
            return
        evidence = evidence[max(beyond.start() - 8, 0) :][:_MOST_EVIDENCE]
        text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(evidence, final)
        stray, valid = len(_STRAY.findall(text)), len(_VALID.findall(text))
        self.code_page = likeliest_code_page(evidence) if stray > valid else USUAL if stray else None
        self._evidence = evidence if stray + valid < _CONVINCING and len(evidence) < _MOST_EVIDENCE else None


def _tells_encoding(start: bytes) -> bool:
    if any(byte < 32 and byte not in b"\t\r\n" for byte in start[:16]):  # perhaps UTF-16
        return len(start) >= 16 or (len(start) >= 4 and start.count(0) >= 2)
    # A typist's first line may be one letter long, and must not be held back.
    return len(start) >= 4 or (len(start) >= 2 and start.endswith(b"\n"))


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Latin text in UTF-16 has a zero in nearly every other byte; a stray one in UTF-8 does not count.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) >= max(1 if len(start) == 2 else 2, len(start) / 5) and min(even, odd) * 4 < max(
        even, odd
    ):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def is_binary(data: bytes) -> bool:
    start = decode(data[:TELLING])
    controls = sum(character < " " and character not in "\t\n\v\f\r\x1b" for character in start)
    return controls > 8 and controls > len(start) / 20
