import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.text import decoding
from melos_live.text.decoding import StreamDecoder, decode, read_text

TEXT = "L’été, un cœur à 5 €…\r\nÇa va ?"
SAVED = [
    *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
    TEXT.encode("cp1252"),
    b"\xfe\xff" + TEXT.encode("utf-16-be"),
]


@pytest.mark.parametrize("data", SAVED)
def test_ordinary_encodings_give_the_same_text(data):
    assert decode(data) == TEXT


@pytest.mark.parametrize("data", SAVED)
@pytest.mark.parametrize("size", [1, 2, 3, 7])
def test_a_stream_may_be_cut_anywhere(data, size):
    decoder = StreamDecoder()
    pieces = [decoder.feed(data[start : start + size]) for start in range(0, len(data), size)]
    assert "".join(pieces) + decoder.feed(b"", final=True) == TEXT


def test_a_short_first_line_is_not_held_back():
    assert StreamDecoder().feed(b"a\n") == "a\n"


def test_windows_1252_may_end_in_an_accent():
    assert decode("café".encode("cp1252")) == "café"


@pytest.mark.parametrize("text", ["a stray\0 zero", "hi\0", "oui\0"])
def test_a_stray_zero_is_not_utf_16(text):
    assert decode(text.encode()) == text


@given(st.binary())
def test_any_bytes_give_text_that_can_be_written_again(data):
    text = decode(data)
    assert text.encode().decode() == text


def test_files_that_cannot_be_used_are_named(tmp_path, monkeypatch):
    (tmp_path / "sound.wav").write_bytes(bytes(range(256)))
    (tmp_path / "big.txt").write_text("word " * 200)
    monkeypatch.setattr(decoding, "LARGEST_FILE", 500)
    for name, cause in ("absent.txt", "Cannot read"), ("sound.wav", "not a text"), ("big.txt", "larger"):
        with pytest.raises(InputError, match=cause) as refusal:
            read_text(tmp_path / name)
        assert name in str(refusal.value)


def test_rich_text_is_not_read_aloud_with_its_markup(tmp_path):
    (tmp_path / "poem.rtf").write_bytes(rb"{\rtf1\ansi{\fonttbl\f0 Helvetica;} Bonjour}")
    with pytest.raises(InputError, match="plain text"):
        read_text(tmp_path / "poem.rtf")
