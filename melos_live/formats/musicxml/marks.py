"""This module writes what stands around a score's notes: tempo, dynamics, chord symbols and words."""

import re
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean
from xml.sax.saxutils import escape, quoteattr

from melos_live.formats.rendition.values import continues_word
from melos_live.music.harmony.symbols import Chord
from melos_live.music.meter import Meter
from melos_live.score import Syllable

_SYLLABIC = {(False, False): "single", (False, True): "begin", (True, True): "middle", (True, False): "end"}
_DYNAMICS = {"pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112}  # As MIDI velocities.
_NOTICEABLE = 14  # A smaller change is only how a phrase happened to come out.
_SHORTEST_PASSAGE, _LONG_REST = 8, 0.5  # Syllables, and seconds.
_BEAT_UNITS = {4.0: "whole", 2.0: "half", 1.0: "quarter", 0.5: "eighth", 0.25: "16th"}
_LONGEST_TITLE = 50


def tempo_mark(bpm: float, meter: Meter) -> str:
    """The mark counts the beats that are felt, so dotted quarters in 6/8."""
    beat = meter.beat_lengths[0]
    unit = _BEAT_UNITS[beat / 1.5 if meter.is_compound else beat]
    value = f"<beat-unit>{unit}</beat-unit>{'<beat-unit-dot/>' * meter.is_compound}"
    mark = f"<metronome>{value}<per-minute>{bpm / beat:.0f}</per-minute></metronome>"
    return direction(mark, f'<sound tempo="{bpm:g}"/>')


def dynamics(syllables: Sequence[Syllable], placement: str) -> dict[int, str]:
    """Gives a mark for the first syllable, and for that of each phrase that is clearly louder or softer."""
    marks, level, last = {}, -_NOTICEABLE * 1.0, ""
    phrases: list[list[tuple[int, Syllable]]] = []
    for _, group in groupby(enumerate(syllables), lambda it: it[1].phrase):
        # Every sentence starts louder than it goes on, so a few words alone say little.
        if phrases and len(phrases[-1]) < _SHORTEST_PASSAGE and phrases[-1][-1][1].pause < _LONG_REST:
            phrases[-1] += group
        else:
            phrases.append(list(group))
    for phrase in phrases:
        velocity = 127 * fmean(syllable.velocity for _, syllable in phrase)
        name = min(_DYNAMICS, key=lambda name: abs(_DYNAMICS[name] - velocity))
        if name != last and abs(velocity - level) >= _NOTICEABLE:
            level, last = velocity, name
            sound = f'<sound dynamics="{_DYNAMICS[name] / 0.9:.0f}"/>'
            marks[phrase[0][0]] = direction(f"<dynamics><{name}/></dynamics>", sound, placement)
    return marks


def chord_symbol(chord: Chord | None, offset: int) -> str:
    """`offset` counts the steps from the note that follows it in the file."""
    late = f"<offset>{offset}</offset>" * bool(offset)
    if chord is None:
        silent = '<root><root-step text="">C</root-step></root><kind text="N.C.">none</kind>'
        return f"<harmony>{silent}{late}</harmony>"

    def named(tag: str, name: str) -> str:
        alter = f"<{tag}-alter>{1 if name[1] == '#' else -1}</{tag}-alter>" if name[1:] else ""
        return f"<{tag}><{tag}-step>{name[0]}</{tag}-step>{alter}</{tag}>" if name else ""

    root, suffix, bass = chord.spelling
    kind = f"<kind text={quoteattr(suffix)}>{chord.kind}</kind>"
    return f"<harmony>{named('root', root)}{kind}{named('bass', bass)}{late}</harmony>"


def lyric(syllables: Sequence[Syllable], index: int, is_melisma: bool) -> str:
    """A word that ends on a melisma gets a line under its further notes."""
    syllable = syllables[index]
    if not (text := plain(syllable.text.strip("- "))):
        return ""
    joined_back = index > 0 and continues_word(syllables[index - 1], syllable)
    joined_on = index + 1 < len(syllables) and continues_word(syllable, syllables[index + 1])
    syllabic, line = _SYLLABIC[joined_back, joined_on], "<extend/>" * (is_melisma and not joined_on)
    return f'<lyric number="1"><syllabic>{syllabic}</syllabic><text>{text}</text>{line}</lyric>'


def direction(mark: str, sound: str = "", placement: str = "above") -> str:
    return f'<direction placement="{placement}"><direction-type>{mark}</direction-type>{sound}</direction>'


def title(text: str) -> str:
    """The first words, without the marks of Melos and of Markdown."""
    first = re.split(r"(?<=\w\w\w)[.;:]|(?<=[!?])|\n", text[:1000].strip(), maxsplit=1)[0]
    words = " ".join(re.sub(r"\{[^}]*\}|<[^>]*>|[*/#]", "", first).split()).rstrip(",")
    return plain(
        words if len(words) <= _LONGEST_TITLE else words[:_LONGEST_TITLE].rpartition(" ")[0].rstrip(",") + "…"
    )


def plain(text: str) -> str:
    """A control character would make the file invalid."""
    return escape("".join(filter(str.isprintable, text)))
