"""From text to sentences of pronounced, parsed words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from melos_live.text.detection import detect_language
from melos_live.text.endings import ending
from melos_live.text.general.grouping import grouped
from melos_live.text.language import Place, Rules
from melos_live.text.languages import LANGUAGES, PRELOADED, language_named
from melos_live.text.notices import notices, unreadable
from melos_live.text.rules import rules_of
from melos_live.text.sentence import Carried, Sentence, Token, Word
from melos_live.text.syntax import shipped_parser
from melos_live.text.written.characters import only_scripts
from melos_live.text.written.scanning import WrittenWord, scan
from melos_live.text.written.splitting import is_cut, sentence_end

__all__ = ["LANGUAGES", "notices", "read_sentence", "read_sentences", "unreadable", "warm_up"]


def read_sentence(
    text: str,
    *,
    offset: int = 0,
    index: int = 0,
    language: str = "auto",
    previous_language: str | None = None,
    verse: bool = False,
    unfinished: bool = False,
    carried: Carried | None = None,
) -> Sentence | None:
    """Reads `text` as one sentence; None if it has nothing to say. Spans count from `offset`.

    `carried` is that of the sentence before, and takes the place of `previous_language`.
    """
    carried = carried or Carried(previous_language)
    written = scan(text, verse)
    if not written:
        return None
    if language == "auto":
        language = detect_language([word.text for word in written], carried.language)
    described = language_named(language)
    rules = rules_of(described)
    if (readable := only_scripts(text, described.scripts)) != text:
        written = scan(readable, verse)
    if not described.rules:
        written = grouped(written, readable, described)
    if not written:
        return None
    forms, ranges = _tokenize(written, rules)
    tokens = shipped_parser(language).parse(forms)
    spoken = rules.pronounce(_places(written, [_main_tag(tokens, nodes) for nodes in ranges]))
    words = tuple(
        Word(
            word.text,
            (offset + word.span[0], offset + word.span[1]),
            syllables,
            nodes,
            word.punctuation,
            word.boundary,
            word.accent,
        )
        for word, syllables, nodes in zip(written, spoken, ranges, strict=True)
    )
    ends = "open" if unfinished else ending(written, described, text)
    return Sentence(index, language, words, tokens, ends, carried=replace(carried, language=language))


def read_sentences(text: str, *, language: str = "auto", verse: bool = False) -> Iterator[Sentence]:
    """Lazily: the first sentence of a novel costs no more than a sentence alone."""
    start = index = 0
    carried = Carried()
    while start < len(text):
        end = sentence_end(text, start, verse=verse) or len(text)
        sentence = read_sentence(
            text[start:end],
            offset=start,
            index=index,
            language=language,
            carried=carried,
            verse=verse,
            unfinished=is_cut(text, start, end),
        )
        if sentence:
            yield sentence
            index, carried = index + 1, sentence.carried
        start = end


def warm_up(languages: Iterable[str] = PRELOADED) -> None:
    """Loads what reading needs, so that the first sentence is as quick as the rest."""
    detect_language(["a"], None)
    for language in languages:
        read_sentence("Piano, 1/2 21h 2nd A-B.", language=language)


def _tokenize(words: Sequence[WrittenWord], rules: Rules) -> tuple[list[str], list[range]]:
    forms: list[str] = []
    ranges = []
    for word in words:
        first = len(forms)
        forms += rules.tokens(word.text)
        ranges.append(range(first, len(forms)))
        forms += word.punctuation
    return forms, ranges


def _main_tag(tokens: Sequence[Token], nodes: range) -> str:
    """The tag of the longest part: "an" in "l'an"."""
    return max(reversed(tokens[nodes.start : nodes.stop]), key=lambda token: len(token.form)).tag


def _places(words: Sequence[WrittenWord], tags: Sequence[str]) -> list[Place]:
    lowered = ["", *(word.text.lower() for word in words), ""]
    has_lower_case = any(word.text != word.text.upper() for word in words)
    return [
        Place(
            text=word.text,
            tag=tags[index],
            previous=lowered[index],
            following=lowered[index + 2],
            following_tag=tags[index + 1] if index + 1 < len(tags) else "",
            joined=not word.punctuation.strip('"') and word.boundary == "none",
            capitals=has_lower_case and word.text.isupper(),
            punctuation=word.punctuation,
        )
        for index, word in enumerate(words)
    ]
