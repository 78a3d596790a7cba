"""The words of subtitles (SubRip, WebVTT, SBV, SubStation) and of timed lyrics (LRC), without their times."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from melos_live.formats.documents.prose import Prose
from melos_live.text.sheets.pages import left_out
from melos_live.text.sheets.plays import NAMES
from melos_live.text.sheets.songs import DIRECTIVES, LABELS, without_label

_STAMP = r"(?:\d{1,3}:){1,2}\d{1,2}(?:[.,]\d{1,3})?"
_CUE = re.compile(rf"(?m)^[ \t]*({_STAMP})(?:[ \t]*--?>[ \t]*|,)({_STAMP})(?:[ \t].*)?$")
_DIALOGUE = re.compile(rf"(?m)^Dialogue:[^,]*,({_STAMP}),({_STAMP}),(?:[^,\n]*,){{6}}(.*)$")
_TAG = re.compile(r"(<rt>.*?</rt>|</?[A-Za-z\d][^<>\n]*>|\{\\[^{}]*\})")
_EMPHASIS = re.compile(r"<(/?)[ib][.>]|\{.*?\\[ib]([01])", re.IGNORECASE)
# For those who cannot hear: sounds in brackets, notes around a song, and who speaks.
_SOUND = re.compile(
    r"\[[^\[\]]*\]|\((?:[^\W\d_a-zß-ÿа-я]|[ ,.'-]){3,}\)|(?:^|(?<=^- )|(?<=^-)|(?<=^<i>))\([^()]*\)", re.M
)
_CAPTION = re.compile(r"[♪♫]|^(?:[-–—](?!\d)|>>) *", re.M)
_SPEAKER = re.compile(
    r"^((?:<[^<>\n]*>|\{[^{}\n]*\}|[-–—> ])*+)"
    r"([^\W\d_][\w.'’#-]*(?: [\w.'’#-]+){0,2}) ?(?:\([^()\n]*\))? ?:(?:\s+|$|(?=</))",
    re.M,
)
_SINGER = re.compile(r"^(?:v\d{1,4}|bg|[MFD]):\s*")
_LYRIC_STAMP = re.compile(r"\[(\d{1,3}):(\d\d)(?:[.:](\d{1,3}))?\]")
_LYRIC_NOTES = re.compile(r"^\s*\[[A-Za-z#]+:.*\]\s*$|<\d+:\d\d(?:[.:]\d+)?>")
_NEW_PARAGRAPH = 2.0  # Seconds of silence.


class Subtitle(NamedTuple):
    start: float
    end: float
    text: str


def subtitle_text(subtitles: str) -> str:
    """A sentence runs on from one cue to the next, and a silence starts a paragraph.

    >>> subtitle_text("WEBVTT\\n\\n00:01.0 --> 00:02.0\\nWe open\\n\\n00:02.0 --> 00:03.0\\nit.")
    'We open\\nit.'
    """
    cues = sorted(_unnamed(list(_cues(subtitles))), key=lambda cue: cue.start)
    cues = [cue._replace(text=_SOUND.sub("", cue.text)) for cue in cues]
    prose, before = Prose(), None
    for cue in _without_rolling(cues) if "<c>" in subtitles else cues:
        words = _CAPTION.sub("", _TAG.sub("", cue.text)).strip()
        if not words:
            continue
        if before and cue.start - before.end >= _NEW_PARAGRAPH:
            prose.end_paragraph()
        elif before and words[0].isupper() and not re.match(r"I\b", words):
            prose.end_phrase("\n")
        else:
            prose.add("\n")
        _add_cue(prose, cue.text)
        before = cue
    return prose.text


def lyrics_text(lyrics: str) -> str:
    """Each line is a phrase. One with several times, as a chorus has, is sung at each.

    >>> lyrics_text("[ti:Rain]\\n[00:01.00][00:09.00]Oh rain\\n[00:05.00]It falls")
    'Oh rain //\\nIt falls //\\nOh rain //'
    """
    timed: list[tuple[float, str]] = []
    for line in lyrics.split("\n"):
        stamps = [60 * int(it[1]) + float(f"{it[2]}.{it[3] or 0}") for it in _LYRIC_STAMP.finditer(line)]
        words = without_label(_SINGER.sub("", _lyric(line)))
        # Times after the start of a line are those of its words.
        repeats = len(_LYRIC_STAMP.findall(re.match(r"\s*(?:\[[^\[\]]*\]\s*)*", line)[0]))  # type: ignore[index]
        timed += [(time, words) for time in stamps[:repeats] or [timed[-1][0] if timed else 0.0]]
    prose = Prose()
    for _, words in sorted(timed, key=lambda line: line[0]):
        if words:
            prose.add(words)
            prose.end_phrase("\n")
        else:
            prose.end_paragraph()
    return prose.text


def unheard(timed_text: str) -> str | None:
    """Gives one line on the names, labels and directions that subtitles or lyrics lose."""
    cues = list(_cues(timed_text))
    lines = [] if cues else list(map(_lyric, timed_text.split("\n")))
    found = {
        NAMES: cues != _unnamed(cues) or any(map(_SINGER.match, lines)),
        DIRECTIVES: any(_SOUND.search(cue.text) for cue in cues),
        LABELS: any(without_label(line) != line for line in lines),
    }
    return left_out(filter(found.get, found)) if any(found.values()) else None


def _lyric(line: str) -> str:
    return _LYRIC_NOTES.sub("", _LYRIC_STAMP.sub("", line)).strip()


def _unnamed(cues: list[Subtitle]) -> list[Subtitle]:
    """A name is in capitals while the speech is not; or it has a capital, and others take turns with it."""
    counts = Counter(it[2] for cue in cues for it in _SPEAKER.finditer(cue.text) if it[2].istitle())
    take_turns = len(counts) > 1 and (max(counts.values()) > 1 or counts.total() >= len(cues))
    has_small_letters = any(it != it.upper() for cue in cues for it in [_TAG.sub("", cue.text)])

    def kept(found: re.Match[str]) -> str:
        in_capitals = found[2].isupper() and (has_small_letters or found[1].strip() != "")
        return found[1] if in_capitals or (take_turns and found[2] in counts) else found[0]

    return [cue._replace(text=_SPEAKER.sub(kept, cue.text)) for cue in cues]


def _cues(subtitles: str) -> Iterator[Subtitle]:
    for start, end, text in _DIALOGUE.findall(subtitles):
        yield Subtitle(_seconds(start), _seconds(end), re.sub(r"\\[Nn]", "\n", text).replace(r"\h", " "))
    parts = _CUE.split(subtitles)[1:]
    for place in range(0, len(parts), 3):
        start, end, body = parts[place : place + 3]
        # What follows a blank line is a note, a style, or the next cue's name or number.
        text, blank, _ = body.partition("\n\n")
        if not blank and place + 3 < len(parts):
            text = re.sub(r"\n\s*\d+\s*\Z", "", text)
        yield Subtitle(_seconds(start), _seconds(end), text.strip())


def _without_rolling(cues: Iterable[Subtitle]) -> Iterator[Subtitle]:
    """Automatic captions show each line again while the next one comes in."""
    last = ""
    for cue in cues:
        lines = [line for line in map(str.strip, _TAG.sub("", cue.text).split("\n")) if line and line != last]
        last = lines[-1] if lines else last
        yield cue._replace(text="\n".join(lines))


def _add_cue(prose: Prose, text: str) -> None:
    """A cue that is all in italics is a voice off screen, and no emphasis."""
    runs, emphasised = [], False
    for place, piece in enumerate(_TAG.split(_CAPTION.sub("", text))):
        if place % 2 == 0:
            runs.append((html.unescape(piece), emphasised))
        elif tag := _EMPHASIS.match(piece):
            emphasised = tag[1] == "" or tag[2] == "1"
    in_part = any(not stressed and re.search(r"\w", piece) for piece, stressed in runs)
    for piece, stressed in runs:
        prose.add(piece, stressed and in_part)


def _seconds(stamp: str) -> float:
    return sum(float(part) * 60**place for place, part in enumerate(stamp.replace(",", ".").split(":")[::-1]))
