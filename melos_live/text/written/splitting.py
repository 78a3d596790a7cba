"""Where sentences end."""

import re
from bisect import bisect_right

from melos_live.text.tables import word_set
from melos_live.text.written import full_stops
from melos_live.text.written.lexemes import LONGEST_NUMBER, lexemes, plain_punctuation
from melos_live.text.written.markup import ITEM, is_label, unmarked
from melos_live.text.written.paragraphs import opens_paragraph

LONGEST_PIECE = 60
_SHORTEST_PIECE = 20
_MOST_CHARACTERS = 2000
_MOST_LETTERS = 600
_LETTERS_A_DIGIT = 6  # as it is said
_MOST_PUNCTUATION = 60
_NEARBY = 80
_VERSE_AHEAD = 400

_ENDINGS = ".!?…"
_CLOSERS = re.compile(r"""(?:\s{0,8}[!?»]| ?[.…]|["')\]}*_])*""")
_WHOLE_WORD = re.compile(r"\w\W")
# Cut off from a long row of digits, these would be read as one number.
_LAST_DIGITS = re.compile(rf"(?<=\d)\d{{1,{LONGEST_NUMBER}}}(?!\w)")
_I = re.compile(r" *I[ ']")
_ENDED = re.compile(r"""(?:[.!?…][\s"'»)\]}*_/]*|\n *\n\s*|•\s*)\Z""")
# A piece with no punctuation is best cut before one of these.
_LINKS = word_set("and but because which while when et mais car parce puis quand lorsque")


def sentence_end(text: str, start: int, *, verse: bool = False, complete: bool = True) -> int | None:
    """Where the sentence from `start` ends, or the first piece of one that is too long to plan whole.

    None means that more text is needed to know, and is only given when `complete` is False.
    The work is bounded, however long the text.
    """
    window = text[start : start + _MOST_CHARACTERS]
    is_last = start + len(window) >= len(text)
    plain = unmarked(window)
    end = _end(plain.text, verse, complete and is_last)
    if end is None and is_last:
        return len(text) if complete else None
    if end is None:
        end = max(plain.text.rfind(" "), plain.text.rfind("\n"))
    return start + ((end > 0 and plain.ends[end - 1]) or len(window))


def is_cut(text: str, start: int, end: int) -> bool:
    """Whether the piece that `sentence_end` gave stops short of its sentence's end."""
    plain = unmarked(text[start : end + _NEARBY])
    own = bisect_right(plain.ends, end - start)
    if _ENDED.search(plain.text, max(0, own - _NEARBY), own) or plain.text[own:].lstrip().startswith(ITEM):
        return False
    return any(character.isalnum() for character in text[end : end + _MOST_CHARACTERS])


def text_ahead(text: str, end: int, *, verse: bool = False, complete: bool = True) -> str:
    """What bears on the sentence that ends at `end`, of the text after it.

    In prose that is only a blank line, and in verse a few whole lines. A text's end counts as a blank line.
    """
    ahead = text[end : end + _VERSE_AHEAD]
    if complete and end + _VERSE_AHEAD >= len(text):
        ahead += "\n\n"
    if verse:
        return ahead[: max(map(ahead.rfind, "\n\r\u2028")) + 1]
    return "\n\n" * opens_paragraph(ahead)


def _end(plain: str, verse: bool, complete: bool) -> int | None:
    previous = word = ""
    words = letters = punctuation = word_end = 0
    best_cut = (0, 0)  # how good it is, and where
    for lexeme in lexemes(plain, verse):
        kind, found = lexeme.lastgroup, lexeme[0]
        cut = (0, 0)
        if kind == "word":
            if (words >= LONGEST_PIECE or letters > _MOST_LETTERS) and not _LAST_DIGITS.match(
                plain, lexeme.start()
            ):
                return best_cut[1] or lexeme.start()
            previous, word, word_end = word, found, lexeme.end()
            words, letters = words + 1, letters + len(found)
            if not found.isalpha():
                letters += _LETTERS_A_DIGIT * sum(map(str.isdecimal, found))
            cut = (int(found.lower() in _LINKS), lexeme.start())
        elif not words:
            continue
        elif kind == "paragraph":
            return lexeme.end()
        elif kind == "item":
            return lexeme.start()
        elif kind == "mark" or (kind == "line" and verse):
            cut = (4, lexeme.end())
        elif kind == "punctuation":
            punctuation += 1
            sign = plain_punctuation(found)
            if sign in _ENDINGS and not (words == 1 and is_label(plain, lexeme.end())):
                attached = word if lexeme.start() == word_end else ""
                ends, end = _ends_here(plain, lexeme, previous, attached, complete)
                if ends is not False:
                    return end if ends else None
            if punctuation > _MOST_PUNCTUATION:
                return lexeme.end()
            cut = (3 if sign in ";:—" else 2 * (sign == ","), lexeme.end())
        if cut[0] and words >= _SHORTEST_PIECE:
            best_cut = max(best_cut, cut)
    return None


def _ends_here(
    plain: str, lexeme: re.Match[str], previous: str, word: str, complete: bool
) -> tuple[bool | None, int]:
    """Whether this sign ends the sentence (None: too early to say), and where its closing quotes end."""
    closers = _CLOSERS.match(plain, lexeme.end())
    end = closers.end() if closers else lexeme.end()
    following = plain[end : end + _NEARBY]
    sign = plain_punctuation(lexeme[0])
    if following.lstrip()[:1] in (",", ";", ":") or (lexeme[0] == "." and following[:1].islower()):
        return False, end
    closed = plain[lexeme.end() : end].strip(" .…")
    # As in: "Go." she said. In a text with no capitals, a small letter says nothing.
    may_go_on = sign == "." and bool(closed) and not plain[:end].islower()
    if (may_go_on and following.lstrip(" ")[:1].islower()) or (sign == "…" and closed.startswith("]")):
        return False, end
    if not complete and "\n" not in following and len(following) < _NEARBY:
        depends = (
            sign == "…" or may_go_on or (sign == "." and word and full_stops.needs_next_word(word, previous))
        )
        in_quotes = plain.count("«", 0, end) > plain.count("»", 0, end)
        if not following or (depends and not _WHOLE_WORD.search(following)):
            return None, end
        if in_quotes and following.isspace():
            return None, end
    if sign == "…":
        return not (
            following.lstrip()[:1].islower() or (lexeme[0].count(".") < 4 and _I.match(following))
        ), end
    if sign != "." or not word or set(plain[lexeme.end() : end]) & set("!?"):
        return True, end
    # "Dr. " at the end of a fragment still has its name to come.
    around = following if complete else following + "…", plain[: lexeme.start()][-_NEARBY:]
    return full_stops.role(previous, word, *around) != "abbreviation", end
