"""A file that a voice reads again and again may be replaced, damaged or missing."""

import os
import threading
import time
from functools import partial

import pytest

from melos_live.errors import InputError, MelosError
from melos_live.formats.documents import watched
from melos_live.formats.documents.reading import document_text
from melos_live.formats.documents.watched import WatchedFile, document_text_apart
from melos_live.processes.one_call import call_in_child
from tests.documents.test_markup import DOCX, WORDS, W, zipped
from tests.support.waiting import wait_for


def docx(paragraphs):
    body = "".join(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>" for text in paragraphs)
    return zipped({"word/document.xml": f"<w:document {W}><w:body>{body}</w:body></w:document>"})


def replace(path, data):
    path.with_suffix(".draft").write_bytes(data)
    path.with_suffix(".draft").replace(path)


def loaded(path, data, notify=print):
    path.write_bytes(data)
    file = WatchedFile(path, notify)
    file.load(str(path))
    return file


def reading(file):
    try:
        return "".join(file.pieces())
    except InputError as error:
        return f"Refused: {error}"


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.docx", zipped(DOCX), WORDS),
        ("a.html", b"<p>New", "New"),
        ("a.txt", "Été".encode("cp1252"), "Été"),
        ("a.txt", b"Rain. " * 9000, "Rain. " * 9000),
    ],
    ids=["docx", "html", "old encoding", "long"],
)
def test_the_last_words_stand_while_a_child_reads_the_new_ones(tmp_path, monkeypatch, name, data, words):
    asked, may_answer = threading.Event(), threading.Event()
    monkeypatch.setattr(
        watched, "call_in_child", lambda read, _: asked.set() or (may_answer.wait() and read())
    )
    file = loaded(tmp_path / name, docx(["Old"]) if "docx" in name else b"Old")
    assert reading(file) == "Old"
    replace(tmp_path / name, data)
    wait_for(asked.is_set)
    assert reading(file) == "Old"
    may_answer.set()
    wait_for(lambda: reading(file) == words)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(None, "No such file"), (b"", "no words"), (zipped(DOCX)[:200], "cut short"), (bytes(99), "not a text")],
    ids=["missing", "empty", "half-written", "binary"],
)
def test_a_file_that_cannot_be_read_is_refused_until_it_is_back(tmp_path, monkeypatch, data, cause):
    monkeypatch.setattr(watched, "call_in_child", lambda read, _: read())
    path = tmp_path / "poem.txt"
    file = loaded(path, b"Old")
    path.unlink() if data is None else replace(path, data)
    wait_for(lambda: cause in reading(file))
    assert reading(file).startswith("Refused") and "poem.txt" in reading(file)
    replace(path, b"New")
    wait_for(lambda: reading(file) == "New")


def test_a_long_plain_file_comes_whole_and_is_never_read_on_the_callers_thread(tmp_path, monkeypatch):
    text = "".join(f"Été {count}. " for count in range(80_000))
    file, threads, blocks = loaded(tmp_path / "a.txt", text.encode()), set(), watched.file_blocks

    def noted(path):
        for block in blocks(path):
            threads.add(threading.current_thread())
            yield block

    monkeypatch.setattr(watched, "file_blocks", noted)
    assert reading(file) == text and threads and threading.current_thread() not in threads


@pytest.mark.slow
def test_a_child_gives_the_same_words_and_the_same_refusal():
    page = "<html>" + "<p>Привет, как дела? Это море и небо." * 200
    for data in (zipped(DOCX), page.encode("cp1251")):
        here, there = [], []
        assert document_text_apart(data, "a", there.append) == document_text(data, "a", here.append)
        assert here == there
    with pytest.raises(InputError, match="cut short"):
        document_text_apart(zipped(DOCX)[:200], "a", print)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "seconds", "cause"),
    [(partial(time.sleep, 600), 0.3, "took more than"), (partial(os._exit, 1), 60, "stopped")],
)
def test_a_child_that_hangs_or_dies_is_an_error(function, seconds, cause):
    with pytest.raises(MelosError, match=cause):
        call_in_child(function, seconds)
