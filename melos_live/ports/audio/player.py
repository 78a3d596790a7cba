"""From the engine's events to sound on a timeline: the same for a sound card and for a file."""

from collections import defaultdict
from collections.abc import Callable

from melos_live.contour.units import Floats
from melos_live.live import events
from melos_live.sound.catalogue import VoiceSound
from melos_live.sound.sustain import sustained
from melos_live.sound.timeline import Timeline


def concerns(event: events.Event, speaks: bool) -> bool:
    """Whether a player has any use for this event."""
    match event:
        case events.SyllableEvent():
            # A living speaker's syllable comes as it ends, with no words: the synthesizer echoes it.
            return not (event.heard and speaks)
        case events.PlannedEvent():
            return speaks
        case events.ReleaseEvent():
            return event.cut
    return isinstance(event, events.PanicEvent | events.VoicesEvent | events.MixEvent)


class Player:
    def __init__(self, new_voice: Callable[[int], VoiceSound], timeline: Timeline) -> None:
        self._timeline = timeline
        self.voices: dict[str, VoiceSound] = defaultdict(lambda: new_voice(timeline.rate))
        self._endings: dict[str, Floats] = {}  # Of the syllables that keys are holding.
        self._mixed: set[str] = set()

    def play(self, event: events.Event) -> None:
        timeline, name = self._timeline, event.voice
        match event:
            case events.SyllableEvent(syllable=syllable):
                self._endings.pop(name, None)
                if event.spoken is None:
                    samples = self.voices[name].sing(syllable, event.language)
                else:
                    held = sustained(self.voices[name], syllable, event.spoken, timeline.rate)
                    samples, self._endings[name] = held
                timeline.add(name, event.time, syllable.duration, samples)
            case events.PlannedEvent():
                self.voices[name].expect(event.syllables, event.languages)
            case events.ReleaseEvent():
                timeline.cut(name, event.time)
                if (ending := self._endings.pop(name, None)) is not None:
                    timeline.add(name, event.time, 0.0, ending)
            case events.MixEvent():
                self._mixed.add(name)
                timeline.set(name, event.time, event.gain, event.pan)
            case events.PanicEvent():
                timeline.cut(None, event.time)
            case events.VoicesEvent():
                for gone in (self._mixed | self.voices.keys()) - set(event.names):
                    self.voices.pop(gone, None)
                    self._endings.pop(gone, None)
                    self._mixed.discard(gone)
                    timeline.forget(gone)
