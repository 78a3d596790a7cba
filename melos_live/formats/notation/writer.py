"""Rhythm and melody as text, after Hirst's ProZed. docs/files.md describes it."""

import re
from pathlib import Path

from melos_live.contour.intsint import Coding, code_syllables
from melos_live.contour.prozed import mark_tones
from melos_live.contour.units import to_hertz
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.notation.reader import FORMAT, SPECIAL, parse_notation
from melos_live.score import Plan, Syllable
from melos_live.text.decoding import read_text

_QUANTUM = 0.01
_LARGEST = 20_000_000
_BOUNDARY_MARKS = {"none": "", "minor": " /", "major": " //"}


def read_notation(path: Path) -> Plan:
    if path.is_file() and path.stat().st_size > _LARGEST:
        raise InputError(f"{path} is over {_LARGEST // 10**6} MB, too large for notation. Split it.")
    text = re.sub(r"\r\r?\n|\r", "\n", read_text(path))
    try:
        return parse_notation(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def write_notation(plan: Plan, path: Path, coding: Coding | None = None) -> None:
    with replacing(path) as draft:
        draft.write_text(format_notation(plan, coding), encoding="utf-8", newline="\n")


def format_notation(plan: Plan, coding: Coding | None = None) -> str:
    """A line for each phrase. `coding` is that of the plan's own contours unless given."""
    coding = coding or code_syllables(plan.syllables)
    syllables = plan.syllables
    parts = [
        f"<parameter format={FORMAT}><parameter language={plan.language}>\n"
        f"<parameter tempo=1><parameter quant={_QUANTUM * 1000:g}>\n"
        f"<parameter key={to_hertz(coding.key):.5g}><parameter range={coding.span:.4g}>\n\n"
    ]
    # Every edge is rounded on one running clock, so that errors do not add up.
    clock = round(syllables[0].start / _QUANTUM) if syllables else 0
    parts.append(f"_[{clock}] " if clock else "")
    tones = mark_tones(coding.tones, [(syllable.start, syllable.end) for syllable in syllables])
    for syllable, marked, following in zip(syllables, tones, (*syllables[1:], None), strict=False):
        length = max(1, round(syllable.end / _QUANTUM) - clock)
        resumes = following.start if following else plan.duration
        pause = max(0, round(resumes / _QUANTUM) - clock - length)
        clock += length + pause
        same_word = (
            following is not None and following.span == syllable.span and syllable.span[1] > syllable.span[0]
        )
        parts += [
            _unit(syllable, marked, length),
            "-" if same_word else "",
            _BOUNDARY_MARKS[syllable.boundary],
        ]
        parts.append(f" _[{pause}]" if pause else "")
        joined = same_word and syllable.boundary == "none" and not pause
        parts.append("\n" if syllable.boundary == "major" or following is None else "" if joined else " ")
    return "".join(parts)


def _unit(syllable: Syllable, tones: list[str], length: int) -> str:
    return "".join(
        (
            f"{{{''.join(tones)}}}" if tones else "",
            "*" if syllable.accent else "",
            _escaped(syllable.text) or "~",
            f"({_escaped(syllable.phonemes)})" if syllable.phonemes else "",
            f"[{length}]!{round(100 * syllable.velocity)}",
        )
    )


def _escaped(text: str) -> str:
    return re.sub(f"[{SPECIAL}]", r"\\\g<0>", "".join(filter(str.isprintable, text)))
