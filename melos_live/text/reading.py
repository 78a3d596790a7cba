"""From text to sentences of pronounced, parsed words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module

from melos_live.text.detection import detect_language, word_likelihood
from melos_live.text.endings import ending
from melos_live.text.general.grouping import grouped
from melos_live.text.general.pronunciation import general_rules
from melos_live.text.hyphens import rejoined, unsplit
from melos_live.text.language import Language, Place, Rules, Spoken
from melos_live.text.languages import LANGUAGES, PRELOADED, language_named
from melos_live.text.poetry.elision import with_shared_syllables
from melos_live.text.poetry.metre import after_line
from melos_live.text.poetry.repeats import repeats
from melos_live.text.poetry.stretching import squeezed, stand_ins, stretched
from melos_live.text.respelling.own_words import NO_WORDS, OwnWords
from melos_live.text.respelling.syllables import given_sounds, respell
from melos_live.text.sentence import Carried, Metre, Sentence, SpokenSyllable, Token, Word
from melos_live.text.syntax import shipped_parser
from melos_live.text.written.characters import only_scripts
from melos_live.text.written.moods import mood_after
from melos_live.text.written.paragraphs import closes_paragraph, opens_line, opens_paragraph
from melos_live.text.written.scanning import WrittenWord, scan
from melos_live.text.written.splitting import is_cut, sentence_end, text_ahead

__all__ = ["LANGUAGES", "carried_past", "read_sentence", "read_sentences", "warm_up"]

# In nats a letter. A short noun in capitals that is less likely than this is taken for an acronym.
_UNLIKE_A_WORD, _LONGEST_ACRONYM = -2.9, 6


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
    ahead: str = "",
    cut: bool = False,
    own_words: OwnWords = NO_WORDS,
) -> Sentence | None:
    """Reads `text` as one sentence; None if it has nothing to say. Spans count from `offset`.

    `carried` is that of the sentence before, and takes the place of `previous_language`. `ahead` is from
    `text_ahead`. `cut` says that the sentence is unfinished because it is too long, so a breath is due.
    """
    carried = carried or Carried(previous_language)
    written = scan(text, verse, carried.mood)
    if not written:
        return None
    if language == "auto":
        language = detect_language(list(map(squeezed, unsplit(written, text))), carried.language)
    described = language_named(language)
    rules = rules_of(described)
    if (readable := only_scripts(text, described.scripts)) != text:
        written = scan(readable, verse, carried.mood)
    written = rejoined(written, readable, language)
    if not described.rules:
        written = grouped(written, readable, described)
    if not written:
        return None
    if verse and opens_line(ahead):
        written[-1].ends_line = True
    if cut or (verse and written[-1].ends_line and unfinished):
        written[-1].boundary = "major"

    replaced = stand_ins([word.text for word in written], language)
    replaced = {at: stand_in for at, stand_in in replaced.items() if not written[at].said}
    plain = [replace(word, text=replaced[at]) if at in replaced else word for at, word in enumerate(written)]
    tokens, ranges, places = _parse(plain, language, verse)
    if unfinished and not cut and not described.rules:  # A word that others will follow ends no clause.
        places[-1] = replace(places[-1], following="…")
    metre = after_line(carried.metre) if verse and opens_line(text) else carried.metre
    spoken, metre = _pronounce(places, rules, only_scripts(ahead, ()) if verse else None, metre)
    for at, stand_in in replaced.items():
        spoken[at] = stretched(written[at].text, stand_in, spoken[at], rules)
    for at, sounds in given_sounds(written, text, own_words, language).items():
        respell(spoken, at, written[at].text, sounds, described, rules)

    counts, recent = repeats(written, carried.recent)
    strong = rules.accented(places) if rules.accented else []
    words = []
    for at, word in enumerate(written):
        focus = word.accent or (word.focus and not _is_acronym(places[at], spoken[at], language))
        words.append(
            Word(
                word.text,
                (offset + word.span[0], offset + word.span[1]),
                spoken[at],
                ranges[at],
                word.punctuation,
                word.boundary,
                forced_accent=focus or at in strong,
                mood=word.mood,
                focus=focus,
                repeats=counts[at],
            )
        )
    closes = not unfinished and closes_paragraph(text, ahead)
    return Sentence(
        index,
        language,
        tuple(with_shared_syllables(words)),
        tokens,
        "open" if unfinished else ending(written, described, text),
        opens_paragraph=carried.opens_paragraph or opens_paragraph(text),
        closes_paragraph=closes,
        carried=Carried(language, mood_after(text, carried.mood), closes, metre, recent),
    )


def carried_past(text: str, carried: Carried) -> Carried:
    """What is handed on over a text with no words, which may yet hold a mark or a blank line."""
    return replace(
        carried,
        mood=mood_after(text, carried.mood),
        opens_paragraph=carried.opens_paragraph or opens_paragraph(text),
        metre=after_line(carried.metre) if opens_line(text) else carried.metre,
    )


def read_sentences(
    text: str, *, language: str = "auto", verse: bool = False, own_words: OwnWords = NO_WORDS
) -> Iterator[Sentence]:
    """Lazily: the first sentence of a novel costs no more than a sentence alone."""
    from melos_live.text.sheets.pages import PAGE, Sheet  # A live planner starts sooner without it.

    start = index = 0
    carried, pages = Carried(), Sheet().pages([text])
    length, text = len(text), ""
    while start < length:
        while len(text) < min(start + PAGE, length):
            text += next(pages)
        end = sentence_end(text, start, verse=verse) or len(text)
        cut = is_cut(text, start, end)
        sentence = read_sentence(
            text[start:end],
            offset=start,
            index=index,
            language=language,
            carried=carried,
            verse=verse,
            unfinished=cut,
            ahead=text_ahead(text, end, verse=verse),
            cut=cut,
            own_words=own_words,
        )
        if sentence:
            yield sentence
            index += 1
        carried = sentence.carried if sentence else carried_past(text[start:end], carried)
        start = end


def tagged_words(text: str, language: str) -> Iterator[tuple[list[tuple[int, int]], list[Place]]]:
    """The spans and places of the words of each sentence of prose, for training what reads them."""
    start = 0
    while start < len(text):
        end = sentence_end(text, start) or len(text)
        if written := scan(text[start:end], verse=False):
            spans = [(start + word.span[0], start + word.span[1]) for word in written]
            yield spans, _parse(written, language, verse=False)[2]
        start = end


def languages_of(text: str) -> set[str]:
    """Gives the languages in which `auto` would read a text's sentences, at a fraction of the cost."""
    languages, language, start = set(), None, 0
    while start < len(text):
        end = sentence_end(text, start) or len(text)
        if written := scan(text[start:end], verse=False):
            languages.add(language := detect_language([word.text for word in written], language))
        start = end
    return languages


def load_language(language: str) -> None:
    """Loads the language's rules and its parser, which take most of a first sentence's time."""
    rules_of(language_named(language))
    shipped_parser(language)


def warm_up(languages: Iterable[str] = PRELOADED) -> None:
    """Loads what reading needs, so that the first sentence is as quick as the rest."""
    detect_language(["a"], None)
    for language in languages:
        read_sentence("Piano, 1/2 21h 2nd A-B live.", language=language)


def pronounce_ahead(word: str, language: str) -> None:
    """Works out a word's syllables now, as a noun and as a verb. They are remembered for when it comes."""
    if word.isalpha():
        rules = rules_of(language_named(language))
        for tag in ("NOUN", "VERB"):
            rules.pronounce([Place(word, tag, "", "", "", joined=True, capitals=False)])


def _parse(
    words: Sequence[WrittenWord], language: str, verse: bool
) -> tuple[tuple[Token, ...], list[range], list[Place]]:
    """The tokens, the range of them that each word has, and each word's place."""
    forms, ranges = _tokenize(words, rules_of(language_named(language)))
    tokens = shipped_parser(language).parse(forms)
    return tokens, ranges, _places(words, [_main_tag(tokens, nodes) for nodes in ranges], verse)


def _pronounce(places: list[Place], rules: Rules, ahead: str | None, metre: Metre) -> tuple[Spoken, Metre]:
    """`ahead` is None in prose."""
    if ahead is None or rules.pronounce_verse is None:
        return rules.pronounce(places), metre
    later = scan(ahead, verse=True)
    return rules.pronounce_verse(places, _places(later, [""] * len(later), verse=True), metre)


def _is_acronym(place: Place, syllables: Sequence[SpokenSyllable], language: str) -> bool:
    """Of a word in capitals: it is spelled out, or is a name unlike the words of its language."""
    letters = place.text.rpartition("'")[2] if len(syllables) > 1 else place.text
    if len(syllables) >= len(letters):
        return True
    return (
        place.tag in ("PROPN", "NOUN", "X")
        and len(letters) <= _LONGEST_ACRONYM
        and word_likelihood(letters, language) < _UNLIKE_A_WORD * (len(letters) + 1)
    )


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


def _places(words: Sequence[WrittenWord], tags: Sequence[str], verse: bool) -> list[Place]:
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
            ends_line=verse and word.ends_line,
            said=word.said,
        )
        for index, word in enumerate(words)
    ]


@cache
def rules_of(language: Language) -> Rules:
    """Loads the rules by which a language is read, on first use."""
    if not language.rules:
        return general_rules(language)
    rules: Rules = import_module(f"melos_live.text.{language.rules}.language").RULES
    return rules
