"""A living voice, sent through the same controls and ports as a text."""

from collections.abc import Callable
from dataclasses import replace

from melos_live.live import events
from melos_live.live.arrangement import grid_of, moved, transposed, tuned
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import DelayLine, Dispatch
from melos_live.score import Syllable

_HYSTERESIS = 0.3  # Semitones by which another note must be nearer before a held one gives way.


class HeardVoice:
    """Its future is unknown, so a grid can only hold each syllable back to the next step."""

    def __init__(
        self,
        name: str,
        settings: Callable[[], Settings],
        timing: tuple[Clock, Dispatch, Beat],
        on_speaker: Callable[[], None],
    ) -> None:
        self._name, self._settings, self._on_speaker = name, settings, on_speaker
        self._clock, self._dispatch, self._beat = timing
        self._line = DelayLine(self._clock, self._dispatch.play)
        self.manner: events.SpeakerEvent | None = None
        self.muted = False
        self._first_pitch: float | None = None
        self._held: float | None = None
        self._sounding = False
        self._delay = 0.0

    def onset(self, pitch: float, velocity: float) -> None:
        self.silence()
        now, grid = self._clock.now(), grid_of(self._settings(), self._beat.bpm, self._beat.origin)
        self._delay = grid.entry(now, strong=False) - now if grid else 0.0
        self._sounding, self._held = not self.muted, None
        self._play(events.OnsetEvent(self._name, self._time(), self._note(pitch), velocity))

    def pitch(self, pitch: float) -> None:
        self._play(events.PitchEvent(self._name, self._time(), self._note(pitch)))

    def syllable(self, syllable: Syllable) -> None:
        """A syllable has just ended."""
        settings, time = self._settings(), self._time()
        note = tuned(transposed(syllable, self._centre(syllable.pitch), settings), settings)
        self._play(
            events.SyllableEvent(self._name, time, replace(note, start=time - note.duration), heard=True)
        )
        self.silence()

    def silence(self) -> None:
        if self._sounding:
            self._sounding = False
            self._line.put(events.ReleaseEvent(self._name, self._time()), self._clock.now() + self._delay)

    def rest(self, duration: float) -> None:
        self.silence()
        self._play(events.RestEvent(self._name, self._time(), duration))

    def speaker(self, key: float, range: float, rate: float) -> None:
        self.manner = events.SpeakerEvent(self._name, self._clock.now(), key, range, rate)
        self._dispatch.announce(self.manner)
        self._on_speaker()

    def stop(self) -> None:
        """End the note now, and drop what the grid holds back."""
        self.silence()
        self._line.flush()

    def _time(self) -> float:
        return self._clock.now() + self._delay + self._dispatch.lead

    def _play(self, event: events.Event) -> None:
        if not self.muted:
            self._line.put(event, self._clock.now() + self._delay)

    def _centre(self, pitch: float) -> float:
        if self._first_pitch is None:
            self._first_pitch = pitch
        return self.manner.key if self.manner else self._first_pitch

    def _note(self, heard: float) -> float:
        settings = self._settings()
        pitch = moved(heard, self._centre(heard), settings)
        if not settings.scale:
            return pitch
        note = settings.scale.nearest(pitch)
        if self._held is None or abs(pitch - self._held) > abs(pitch - note) + _HYSTERESIS:
            self._held = note
        return self._held * settings.scale_strength + pitch * (1 - settings.scale_strength)
