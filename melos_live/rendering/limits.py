"""These checks refuse music that a file could not hold, before the time is spent on making it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.catalogue import format_of
from melos_live.formats.export import check_size
from melos_live.live.controls.table import MAIN
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.offline import Parts, play_offline
from melos_live.rendering.text_reading import TextReading
from melos_live.score import Plan

_MARGIN = 1.2  # Only what is well past a limit is refused on a guess.
_PASSAGES, _PASSAGE = 8, 300  # From so many passages, of so many characters, a text's size is judged.
_TRIAL, _WORTH_A_TRIAL = 60.0, 1800.0  # Seconds of a loop that are tried out, and of the piece.


def check_sizes(outputs: Sequence[Path], syllables: float, seconds: float, margin: float = 1.0) -> None:
    for output in outputs:
        check_size(output, syllables, seconds, margin)


def check_likely_size(
    outputs: Sequence[Path], parts: Parts, show: ShowControls, seconds: float | None
) -> None:
    """Judges the size of the whole from samples of each part. Raises InputError."""
    if not any(kind and (kind.most_hours or kind.most_syllables) for kind in map(format_of, outputs)):
        return
    syllables = longest = 0.0
    for name, part in parts.items():
        if seconds and show.settings_of(name).loop:
            check_sizes(outputs, 0, seconds)
            if seconds >= _WORTH_A_TRIAL:
                syllables += seconds * _loop_rate(part, name, show)
                continue
        if isinstance(part, str):
            count, length = _text_size(part, name, show)
        else:
            count, length = len(part.syllables), part.duration / show.settings_of(name).tempo
        share = min(seconds / length, 1.0) if seconds and length else 1.0
        syllables, longest = syllables + share * count, max(longest, share * length)
    check_sizes(outputs, syllables, longest, _MARGIN)


def _loop_rate(part: str | Plan, name: str, show: ShowControls) -> float:
    """Syllables a second. The voice is tried out alone, since only the engine knows the rests of a loop."""
    settings = show.settings_of(name)
    # A long plan's rests may outlast the trial.
    if not isinstance(part, str) and (length := part.duration / settings.tempo) > _TRIAL / 4:
        return len(part.syllables) / length
    opening = ShowControls(show.styles, show.controls_of(name))
    # The pace may glide for longer than the trial, so the slower of its two ends is taken.
    arrived = opening.overridden({it: settings.atoms(it)[0] for it in ("tempo", "bpm", "grid_strength")})
    trials = (opening, arrived) if show.glides(name) else (opening,)
    try:
        return (
            min(play_offline({MAIN: part}, replace(it, cues=()), _TRIAL).syllable_count for it in trials)
            / _TRIAL
        )
    except InputError:  # The real run reports it.
        return 0.0


def _text_size(text: str, name: str, show: ShowControls) -> tuple[float, float]:
    """Syllables and seconds, from a few passages. A text that is soon planned whole gets (0, 0)."""
    stride = len(text) // _PASSAGES
    if stride < 4 * _PASSAGE:
        return 0.0, 0.0
    syllables = seconds = 0.0
    for start in range(stride // 2, _PASSAGES * stride, stride):
        try:
            said = list(TextReading(text[start : start + _PASSAGE], show.settings_of(name), show.planner))
        except InputError:  # A passage with nothing to say.
            continue
        syllables, seconds = syllables + len(said), seconds + said[-1].end
    return syllables * stride / _PASSAGE, seconds * stride / _PASSAGE
