"""Where on the beat a text, a loop or a frozen phrase comes in."""

from melos_live.live.controls.settings import Settings
from melos_live.live.voice.playing.kept import FrozenPhrase
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.music.grid import Grid

_JUST_MISSED = 0.01  # Seconds. An outside clock wavers, and that must not cost a whole bar.


def from_silence(
    sentence: QueuedSentence, before: QueuedSentence | None, time: float, grid: Grid, settings: Settings
) -> float:
    """When `sentence` comes in, for a voice that is ready at `time` and last played `before`."""
    if isinstance(sentence, FrozenPhrase) and sentence.opens_phrase:
        sentence.kept.beat = None  # After a silence, the loop takes a new place in the bar.
    line = _line(sentence, before, time, grid, settings)
    return grid.entry(time, strong=sentence.opens_phrase) if line is None else line


def going_on(
    sentence: QueuedSentence,
    before: QueuedSentence | None,
    time: float,
    grid: Grid | None,
    settings: Settings,
    ordered: bool = False,
) -> float:
    """When `sentence` goes on, for a voice whose last syllable or pause ends at `time`.

    A phrase that was `ordered` ahead is laid out from a beat, and the last may have had another tempo.
    """
    line = _line(sentence, before, time - _JUST_MISSED, grid, settings) if grid else None
    if grid and ordered and line is None:
        line = grid.entry(time - _JUST_MISSED)
    return time if line is None else max(line, time)


def _line(
    sentence: QueuedSentence, before: QueuedSentence | None, time: float, grid: Grid, settings: Settings
) -> float | None:
    """The beat or bar line that it has to wait for, if any."""
    on_bars = settings.launch == "bar"
    if not sentence.opens_phrase:
        return None
    if not isinstance(sentence, FrozenPhrase):
        return (
            grid.next_bar(time) if on_bars and not (before and before.reading is sentence.reading) else None
        )
    if not sentence.first:
        return None
    # Coming in on the same beat of the bar each time makes the loop whole bars long.
    beat = 0 if on_bars else sentence.kept.beat
    return grid.next_beat(time) if beat is None else grid.next_bar(time, beat)
