"""These functions are the way in to offline rendering, for the command line and for Python.

The engine on a virtual clock plays everything, except that a lone plain text is only planned, which is
quicker and gives the same.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from melos_live.automation.cue_table import Action, Counted, Cue
from melos_live.formats.catalogue import holds
from melos_live.formats.midi.pans import PanPoint
from melos_live.formats.rendition.values import Rendition, TempoPoint
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAIN
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.limits import check_likely_size, check_sizes
from melos_live.rendering.offline import Parts, first_onset, play_offline
from melos_live.rendering.text_reading import TextReading
from melos_live.score import Plan, Syllable, Written
from melos_live.sound.catalogue import check_sounds

_NO_PERFORMER = {"mode": "auto", "keys": "tap", "freeze": 0}


def render(
    parts: Parts,
    show: ShowControls,
    *,
    seconds: float | None = None,
    outputs: Sequence[Path] = (),
    progress: Callable[[float], object] = lambda share: None,
    warn: Callable[[str], object] = lambda line: None,
) -> Rendition:
    """The music of a show, in which `parts` gives each voice its text or its plan.

    Loops go round for `seconds`, or else once. Music that one of the `outputs` could not hold is refused as
    early as can be. `progress` is told the share that is done. Raises InputError.
    """
    followers = show.followers(None if show.cues else parts)
    show = _unattended(show, parts, seconds, warn).seeded().in_written_time(parts)
    written = {name: it for name, part in parts.items() if (it := show.written_of(name, part))}
    for choice in dict.fromkeys(it.choice for it in written.values() if it.choice):
        warn(choice)
    if any(holds(output, "recording") for output in outputs):
        check_sounds({show.settings_of(name).sound for name in (*parts, *followers)})
    check_likely_size(outputs, parts, show, seconds)
    longest = max((len(it if isinstance(it, str) else it.text) for it in parts.values()), default=0)

    def watch(syllable: Syllable, count: int) -> None:
        check_sizes(outputs, count, syllable.start)
        progress(syllable.start / seconds if seconds else syllable.span[1] / max(longest, 1))

    is_automated = bool(show.cues or show.mappings)
    is_mixed = any(map(show.is_mixed, parts)) or is_automated
    text = parts.get(MAIN)
    is_alone = len(parts) == 1 and not (followers or show.settings.chords)
    if isinstance(text, str) and is_alone and not (seconds or is_mixed or needs_engine(show)):
        settings = show.settings
        line = TextReading(text, settings, show.planner).line(MAIN, watch)
        return Rendition((line,), [TempoPoint(0.0, settings.bpm)], settings.time_signature)
    rendition = play_offline(parts, show, seconds, watch, warn)
    if written and len(rendition.tempos) == 1:
        (name, first), *_ = written.items()
        rendition = _with_tempo_changes(rendition, first, show.settings_of(name))
    return replace(rendition, stereo=is_mixed or len(rendition.lines) > 1)


def _with_tempo_changes(rendition: Rendition, written: Written, settings: Settings) -> Rendition:
    """A melody that is not on the beat keeps its own tempos, so the bar lines have to follow them."""
    if settings.grid or settings.progression or len(written.tempos) == 1:
        return rendition
    tempos = (TempoPoint(time / settings.tempo, bpm * settings.tempo) for time, bpm in written.tempos)
    return replace(rendition, tempos=[it for it in tempos if it.time < rendition.duration and it.bpm >= 4])


def needs_engine(show: ShowControls) -> bool:
    """Tells whether even one plain text has to be played, and not only planned."""
    return bool(show.glides() or show.settings.song or show.settings.compass or show.settings.melody)


def render_plan(part: str | Plan, show: ShowControls) -> Plan:
    """One reading of a text, or a plan under the controls, as the main voice plays it, in memory."""
    if isinstance(part, Plan) and not part.syllables:
        return part
    plan = render({MAIN: part}, replace(show, voices={MAIN: show.voices.get(MAIN, {})})).lines[0].plan
    return replace(plan, syllables=tuple(plan.syllables))


def pan_cues(pans: Mapping[str, Sequence[PanPoint]], parts: Parts, show: ShowControls) -> list[Cue]:
    """The cues that move a take's voices as they were recorded. A voice that is given a `pan` keeps that."""
    first, cues = first_onset(parts), []
    for name, points in pans.items():
        if name in parts and "pan" not in show.controls_of(name):
            tempo = show.settings_of(name).tempo
            for point in points:
                moment = Counted("after", max(point.time - first, 0.0) / tempo)
                cues.append(Cue(moment, (Action(name, "pan", (point.pan,)),)))
    return cues


def _unattended(
    show: ShowControls, parts: Parts, seconds: float | None, warn: Callable[[str], object]
) -> ShowControls:
    """The controls without any that would wait for a performer, or never end."""
    settings = [show.settings_of(name) for name in parts]
    if any(each.waits_for_taps or each.freeze for each in settings):
        warn("A file has no performer, so it is rendered without taps and without freeze.")
    if not seconds and any(each.loop for each in settings):
        warn("Each loop is rendered once. Give --seconds to let it go round.")
    return show.overridden(_NO_PERFORMER | ({} if seconds else {"loop": 0}))
