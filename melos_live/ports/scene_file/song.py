"""A frozen phrase that was sung keeps its place in the bar, and its speech, in a scene's `song` table."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from melos_live.live.controls.arguments import number
from melos_live.music.melisma import with_pitches
from melos_live.score import Sung, SungLine, Syllable

_LISTS = ("degrees", "notes", "onsets", "stresses")
_COUNTS = ("bar", "number", "stanza", "offset")


def song_table(syllables: Sequence[Syllable]) -> dict[str, Any]:
    """Gives nothing unless the syllables are one whole line."""
    sung = [it.sung for it in syllables if it.sung]
    if not sung or not len(sung) == len(syllables) == len(sung[-1].line.notes):
        return {}
    line = {name: list(it) if name in _LISTS else it for name, it in asdict(sung[-1].line).items()}
    return line | {"spoken": [[it.spoken.pitch, it.spoken.duration, it.spoken.pause] for it in sung]}


def with_song(syllables: list[Syllable], table: Any) -> list[Syllable]:
    """Raises KeyError, TypeError or ValueError if the table is damaged."""
    if table is None:
        return syllables
    values: dict[str, Any] = {name: tuple(number(it, -1e6, 1e6) for it in table[name]) for name in _LISTS}
    values |= {name: int(number(table[name], -1e9, 1e9)) for name in _COUNTS}
    line = SungLine(
        root=number(table["root"], -1e6, 1e6),
        beat=number(table["beat"], 0.01, 60),
        in_bars=bool(table["in_bars"]),
        cadence=str(table["cadence"]),
        final=bool(table["final"]),
        **values,
    )
    is_whole = len(syllables) == len(line.notes) == len(line.stresses) == len(line.onsets) - 1
    if not is_whole or line.cadence not in ("open", "closed", "question", "none"):
        raise ValueError
    return [
        replace(it, sung=Sung(line, index, _spoken(it, *speech)))
        for index, (it, speech) in enumerate(zip(syllables, table["spoken"], strict=True))
    ]


def _spoken(sung: Syllable, pitch: float, duration: float, pause: float) -> Syllable:
    rise = number(pitch, 0, 127) - sung.pitch
    moved = with_pitches(sung, lambda it: min(max(it + rise, 0.0), 127.0))
    return replace(moved, duration=number(duration, 0.001, 3600), pause=number(pause, 0, 3600))
