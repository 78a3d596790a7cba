"""The real engine plays a whole show on a virtual clock, and what it plays is kept."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from melos_live.automation.cue_table import Counted, OnEvent
from melos_live.automation.cues import Cues
from melos_live.automation.mappings import Mappings, is_wave
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.rendition.spool import Spool
from melos_live.formats.rendition.values import ChordPoint, MixPoint, Rendition, TempoPoint, VoiceLine
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import EVERY_VOICE, MAIN
from melos_live.live.engine import Engine
from melos_live.live.entrances import opening_waits
from melos_live.live.harmony.chord_player import chord_sound
from melos_live.music.harmony.values import ROLES
from melos_live.rendering.collector import PlayedSyllable, SyllableCollector
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.fitted import first_bar_line
from melos_live.rendering.text_reading import Watch, voice_line
from melos_live.score import Plan, Syllable

Parts = Mapping[str, str | Plan]

_SHORTEST_NOTE = 0.01


def play_offline(
    parts: Parts,
    show: ShowControls,
    seconds: float | None = None,
    watch: Watch = lambda syllable, count: None,
    warn: Callable[[str], object] = lambda line: None,
) -> Rendition:
    """Gives each voice its text or plan, and plays until all are done or `seconds` have passed.

    It needs no event loop, and so also works inside one.
    """
    clock = VirtualClock()
    engine = Engine(clock=clock, planner=show.planner, clips=show.clips, **show.controls)
    engine.beat.skips_to_pickups = False
    # A live engine makes `main` first, used or not, which decides the other voices' MIDI channels.
    engine.set(MAIN, solo=engine.settings().solo)
    for name, controls in show.voices.items():
        engine.set(name, **controls)
    plans = {name: part for name, part in parts.items() if isinstance(part, Plan)}
    lead_in, waits = opening_waits(plans, engine.settings, len(plans) < len(parts))
    lead_in = _before_melody([engine.settings(name) for name in parts], lead_in)
    bar_line = first_bar_line(parts, show)
    lead_in = lead_in if bar_line is None else bar_line
    end = (seconds or math.inf) - lead_in
    if lead_in and bar_line is None and (show.followers() or show.settings.chords):
        # The chords keep to the file's bar lines, of which the first comes before the first note.
        engine.beat.place(engine.beat.bpm, lead_in * engine.beat.bpm / 60, 0.0)
        engine.beat.keeps_bars = True
    log = _ShowLog(
        parts, lambda: float(engine.beat.bpm), lead_in, end, any(cue.commands for cue in show.cues)
    )
    engine.attach(log)
    Mappings(engine, [row for row in show.mappings if is_wave(row)]).start()
    clock.advance(0)
    _start_parts(parts, waits, engine, clock)
    cues = _start_cues(engine, show, seconds, warn)
    for name in engine.voices:
        log.voice(name).mix.append(MixPoint(0.0, *engine.strip(name)))
    log.unread[:] = [event for event in log.unread if not isinstance(event, events.MixEvent)]
    log.read()
    goes_on = bool(seconds) and log.is_cued
    while (goes_on or cues.pending or not all(map(engine.paused, log.playing))) and clock.now() < end:
        clock.advance(1.0)
        log.read()
        if log.latest:
            watch(log.latest, log.count)
    for voice in log.voices.values():
        voice.collector.finish(end)
    lines = _lines(log, parts, engine)
    if not lines:
        too_short = f"Nothing is played in the first {seconds:g} s. Give more." if log.playing else None
        raise InputError(next(iter(log.problems), too_short or NOTHING_TO_SAY))
    if cues.were_cut_short:
        warn("A cue that comes again and again is rendered once. Give --seconds to let it go round.")
    for problem in log.problems:
        warn(problem)
    cut_off = seconds if log.playing else None
    meter = engine.settings().time_signature
    pickup = round(4 * (bar_line or 0.0) * log.tempos[0].bpm / 60) / 4 % meter.quarters
    rendition = Rendition(tuple(lines), log.tempos, meter, cut_off=cut_off, pickup=pickup)
    return _without_late_moves(replace(rendition, chords=log.chords or ()))


def _start_cues(
    engine: Engine, show: ShowControls, seconds: float | None, warn: Callable[[str], object]
) -> Cues:
    """A file has no visitors, no time of day and no performer, whatever its cues and scenes ask for."""
    kept = [
        cue
        for cue in show.cues
        if isinstance(cue.when, OnEvent) or (isinstance(cue.when, Counted) and cue.when.kind != "silence")
    ]
    if len(kept) < len(show.cues) or not all(map(is_wave, show.mappings)):
        warn(
            "A file has no visitors, sensors or time of day, so the cues and mappings on those are left out."
        )
    engine.stored_scenes.replace(show.scenes)
    unending = {} if seconds else {"loop": False, "freeze": 0}
    engine.set_layer(EVERY_VOICE, "offline", {"mode": "auto", "keys": "tap", **unending})
    cues = Cues(engine, kept, once=not seconds)
    cues.start()
    return cues


def _before_melody(voices: list[Settings], otherwise: float) -> float:
    """A written melody keeps the rests before its pickup. On a grid it waits for its place by itself."""
    rests = [it.melody.opening[0] / it.tempo for it in voices if it.melody and it.melody.written]
    return min(rests) if rests and not any(it.grid for it in voices) else otherwise


def first_onset(parts: Parts) -> float:
    """Where the earliest of the plans begins, in its own time."""
    return min((part.syllables[0].onset for part in parts.values() if isinstance(part, Plan)), default=0.0)


def _lines(log: "_ShowLog", parts: Parts, engine: Engine) -> list[VoiceLine]:
    """The parts stand after the voices with words, in the order of a score."""
    heard = {name: voice for name, voice in log.voices.items() if voice.syllables}
    roles = {name: found for name in heard if (found := engine.final_role(name)) and found.leader in heard}
    lines = {
        name: it.line(name, parts.get(name, ""), engine) for name, it in heard.items() if name not in roles
    }
    for name, (role, leader) in sorted(roles.items(), key=lambda item: ROLES.index(item[1].name)):
        own = heard[name].line(name, parts.get(leader, ""), engine)
        lines[name] = _as_part(own, role, lines[leader])
    return list(lines.values())


def _as_part(line: VoiceLine, role: str, leader: VoiceLine) -> VoiceLine:
    """A part is written on its leader's grid and in its key."""
    line = replace(line, role=role, steps=leader.steps, swung=leader.swung, scale=leader.scale)
    if role != "chords":
        return line
    plan = replace(line.plan, language=leader.plan.language)
    return replace(line, plan=plan, sound=chord_sound(line.sound), languages=())


def _start_parts(parts: Parts, waits: Mapping[str, float], engine: Engine, clock: VirtualClock) -> None:
    """As in a live show, plans start before texts."""
    for name, part in sorted(parts.items(), key=lambda item: isinstance(item[1], str)):
        if isinstance(part, str):
            engine.say(part, name)
        else:
            _at(waits[name], partial(engine.perform, part, name), clock)


def _at(time: float, action: Callable[[], None], clock: VirtualClock) -> None:
    if time > 0:
        clock.call_at(time, action)
    else:
        action()


class _VoiceLog:
    """This keeps what one voice has played, on disk. If cues may give it texts, it `notes_words` too."""

    def __init__(self, lead_in: float, notes_words: bool) -> None:
        self._words: list[str] | None = [] if notes_words else None
        self._span, self._word_number = (-1, -1), -1
        self.syllables, self.languages = Spool[Syllable](), Spool[str]()
        self.mix: list[MixPoint] = []
        self.collector = SyllableCollector(-lead_in, self._keep)

    def line(self, name: str, part: str | Plan, engine: Engine) -> VoiceLine:
        settings, is_text = engine.settings(name), isinstance(part, str)
        if isinstance(part, str):
            part = Plan(part, self.languages[0], dict(settings.manner.style), settings.seed or 0, ())
        if self._words is not None:
            part = replace(part, text=" ".join(self._words))
        line = voice_line(name, part, self.syllables, settings)
        mix = () if self.mix == [MixPoint(0.0, 1.0, 0.0)] else self.mix
        return replace(
            line, channel=engine.channel(name), mix=mix, languages=self.languages if is_text else ()
        )

    def _keep(self, played: PlayedSyllable) -> None:
        syllable = played.syllable
        if self._words is not None:
            if played.word_number != self._word_number or not syllable.word:
                self._span = self._span[1] + 1, self._span[1] + 1 + len(syllable.word)
                self._word_number = played.word_number
                self._words.append(syllable.word)
            syllable = replace(syllable, span=self._span)
        self.syllables.append(syllable)
        self.languages.append(played.language)


class _ShowLog:
    """This port keeps all that begins before `end` on the engine's clock, moved `lead_in` seconds later.

    Events wait for `read`: the engine would play on after a port's error, and a full disk must end the work.
    """

    ahead, takes_pitch = 0.0, False

    def __init__(
        self, voices: Iterable[str], bpm: Callable[[], float], lead_in: float, end: float, is_cued: bool
    ) -> None:
        self.is_cued = is_cued
        self.voices = {name: _VoiceLog(lead_in, is_cued) for name in voices}
        self.playing = set(self.voices)
        self.tempos = [TempoPoint(0.0, bpm())]
        self._bpm, self.chords = bpm, Spool[ChordPoint]()
        self.problems: dict[str, None] = {}
        self.latest: Syllable | None = None
        self.count = 0
        self.unread: list[events.Event] = []
        self._lead_in, self._end = lead_in, end

    def voice(self, name: str) -> _VoiceLog:
        if name not in self.voices:
            self.voices[name] = _VoiceLog(self._lead_in, self.is_cued)
        return self.voices[name]

    def handle(self, event: events.Event) -> None:
        if isinstance(event, events.ControlEvent) and (event.name, event.atoms) == ("bpm", ("auto",)):
            event = replace(event, atoms=(self._bpm(),))
            if event.time <= 0:
                self.tempos[0] = TempoPoint(0.0, self._bpm())
                return
        if event.time <= self._end - _SHORTEST_NOTE:
            self.unread.append(event)

    def read(self) -> None:
        for event in self.unread:
            time, voice = (
                max(event.time + self._lead_in, 0.0),
                self.voice(event.voice) if event.voice else None,
            )
            if voice:
                voice.collector.hear(event)
            match event:
                case events.SyllableEvent() if voice and voice.collector.latest:
                    self.latest, self.count = voice.collector.latest.syllable, self.count + 1
                case events.MixEvent() if voice:
                    voice.mix.append(MixPoint(time, event.gain, event.pan, event.place, event.room))
                case (
                    events.ControlEvent(name="bpm", atoms=[bpm]) | events.LayerEvent(name="bpm", atoms=[bpm])
                ) if bpm != self.tempos[-1].bpm:
                    self.tempos.append(TempoPoint(time, float(bpm)))
                case events.PlannedEvent() if event.syllables:
                    self.playing.add(event.voice)
                case events.HarmonyEvent():
                    self.chords.append(ChordPoint(time, event.chord))
                case events.DoneEvent():
                    self.playing.discard(event.voice)
                case events.ErrorEvent():
                    self.problems[event.message] = None
        self.unread.clear()


def _without_late_moves(rendition: Rendition) -> Rendition:
    """Glides go on after the last voice is done."""
    end = rendition.duration
    lines = tuple(replace(line, mix=[it for it in line.mix if it.time < end]) for line in rendition.lines)
    return replace(rendition, lines=lines, tempos=[it for it in rendition.tempos if it.time < end])
