"""What the user should be told about how a text is read."""

import re

from melos_live.text.detection import detect_language
from melos_live.text.languages import LANGUAGES, language_named, languages_in_script, model_path
from melos_live.text.recognition.strangers import other_language
from melos_live.text.respelling.notation import MARK, mark_problem
from melos_live.text.sheets.pages import opened
from melos_live.text.written.characters import foreign_script, plain_text
from melos_live.text.written.moods import mood_problem

# The start of a text is enough to tell its language by.
_SAMPLE = 2000
_SENTENCE_END = re.compile(r"[.!?…]+\s|\n\s*\n")
_KANA = re.compile("[ぁ-ヺ]")
_MOST_SUGGESTED = 4


def notices(text: str, language: str = "auto") -> list[str]:
    """One line each, worth saying once."""
    sheet, heard = opened(text)
    return [*filter(None, [sheet.notice]), *word_notices(heard, language)]


def word_notices(text: str, language: str) -> list[str]:
    """Those about the words themselves, of a text that has lost its chords, labels and names."""
    words = MARK.sub("", text)
    lines = (
        unreadable(words, language),
        _unknown_language(words) if language == "auto" else borrowed(language),
    )
    return [line for line in (*lines, mood_problem(text), mark_problem(text)) if line]


def borrowed(language: str) -> str | None:
    """The line for a language that has no model of its own."""
    if model_path(language):
        return None
    return (
        f"{language_named(language).name} has no melody of its own, so it borrows the average of the trained "
        "languages. `melos languages` tells how to train one."
    )


def unreadable(text: str, language: str = "auto") -> str | None:
    """One line to tell the user that part of `text` is in a script that is not read."""
    found = (
        _unread_in_auto(text)
        if language == "auto"
        else foreign_script(text, language_named(language).scripts)
    )
    if not found:
        return None
    script, sample = found
    if _KANA.search(text) and script in ("Chinese", "Hiragana", "Katakana"):
        return f'Cannot read Japanese ("{sample}") here, so it is left out. Write it in kana, with --lang ja.'
    codes = languages_in_script(script)[:_MOST_SUGGESTED]
    cure = (
        f"Name its language: {' or '.join(f'--lang {code}' for code in codes)}."
        if codes
        else "Use Latin letters."
    )
    return f'Cannot read {script} script ("{sample}") here, so it is left out. {cure}'


def _unread_in_auto(text: str) -> tuple[str, str] | None:
    """A script that no shipped language reads; else one that the language of its sentence does not."""
    found = foreign_script(text, {script for code in LANGUAGES for script in language_named(code).scripts})
    if found or not (first := foreign_script(text)):
        return found
    start = max(text.index(first[1]) - _SAMPLE // 2, 0)
    for sentence in filter(foreign_script, _SENTENCE_END.split(text[start : start + _SAMPLE])):
        language = language_named(detect_language(plain_text(sentence).text.split(), None))
        if found := foreign_script(sentence, language.scripts):
            return found
    return None


def _unknown_language(text: str) -> str | None:
    """When over a third of the words are in sentences that are clearly in no shipped language."""
    sentences = [each.split() for each in _SENTENCE_END.split(plain_text(text[:_SAMPLE]).text)]
    strange = [words for words in sentences if other_language(words) is not None]
    if 3 * sum(map(len, strange)) <= sum(map(len, sentences)):
        return None
    code = other_language(word for words in strange for word in words)
    known = f"none of the languages that are told apart by themselves ({', '.join(LANGUAGES)})"
    if code:
        return f"This text is in {known}. If it is {language_named(code).name}, name it: --lang {code}."
    return f"This text is in {known}. Name its language with --lang; `melos languages` lists the codes."
