"""A living voice, sent through the same controls and ports as a text."""

from collections.abc import Callable
from dataclasses import replace

from melos_live.live import events
from melos_live.live.arrangement import grid_of, moved, shifted, transposed, tuned
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.dispatch import DelayLine, Dispatch
from melos_live.live.voice.playing.kept import KeptPhrase
from melos_live.live.voice.voice import Voice
from melos_live.score import Syllable

_HYSTERESIS = 0.3  # Semitones by which another note must be nearer before a held one gives way.
_PHRASE_OVER = 0.5  # Seconds of silence that end a phrase whose end was not reported.
_LONGEST_PHRASE = 48  # Syllables, so that a speaker who never pauses can be frozen too.
_LONGEST_GAP = 1.0  # Seconds that are kept of a wait between two phrases, beyond the first one's pause.


class HeardVoice:
    """Its future is unknown, so a grid can only hold each syllable back to the next step.

    Its phrases are kept for `freeze`. While `voice` repeats them, the speaker is not heard.
    """

    def __init__(
        self, voice: Voice, timing: tuple[Clock, Dispatch, Beat], on_speaker: Callable[[], None]
    ) -> None:
        self._voice, self._name, self._on_speaker = voice, voice.name, on_speaker
        self._clock, self._dispatch, self._beat = timing
        self._freeze = voice.performer.freeze
        self._freeze.listens = True
        self._line = DelayLine(self._clock, self._dispatch.play)
        self.manner: events.SpeakerEvent | None = None
        self.muted = False
        self._first_pitch: float | None = None
        self._held: float | None = None
        self._sounding = False
        self._passed_over = False  # The last onset came during a freeze.
        self._delay = 0.0
        self._kept = 0  # Syllables of this phrase.
        self._phrase_ended, self._gap = 0.0, 0.0
        self._closing = Timer()

    def onset(self, pitch: float, velocity: float) -> None:
        self.silence()
        about_to_freeze = self._freeze.loop and self._closing.pending and not self._kept
        self._passed_over = bool(about_to_freeze) or self._voice.performer.repeating
        if not self._heard:
            return
        now, grid = self._clock.now(), grid_of(self._voice.settings, self._beat.bpm, self._beat.origin)
        self._delay = grid.entry(now, strong=False) - now if grid else 0.0
        self._sounding, self._held, self._gap = True, None, now - self._phrase_ended
        self._closing.cancel()
        self._freeze.speaking = True
        gain, sound = self._voice.performer.gain, self._voice.settings.sound
        self._play(events.OnsetEvent(self._name, self._time(), self._note(pitch), velocity, gain, sound))

    def pitch(self, pitch: float) -> None:
        self._play(events.PitchEvent(self._name, self._time(), self._note(pitch)))

    def syllable(self, syllable: Syllable) -> None:
        """A syllable has just ended."""
        settings, time, centre = self._voice.settings, self._time(), self._centre(syllable.pitch)
        if not self._heard:
            return
        spoken = transposed(syllable, centre, settings)
        note = replace(tuned(spoken, settings), start=time - spoken.duration)
        self._play(events.SyllableEvent(self._name, time, note, heard=True, gain=self._voice.performer.gain))
        if not self._kept:
            self._freeze.lengthen_pause(min(self._gap, _LONGEST_GAP))
            self._freeze.begin(KeptPhrase())
        self._freeze.keep(spoken, "", settings, centre)
        self._kept += 1
        self.silence()
        if syllable.boundary == "major" or self._kept >= _LONGEST_PHRASE:
            self._end_phrase()

    def silence(self) -> None:
        if self._sounding:
            self._sounding = False
            self._line.put(events.ReleaseEvent(self._name, self._time()), self._clock.now() + self._delay)
            self._closing.cancel()
            self._closing = self._clock.call_at(self._clock.now() + _PHRASE_OVER, self._end_phrase)

    def rest(self, duration: float) -> None:
        self.silence()
        self._play(events.RestEvent(self._name, self._time(), duration))
        if self._kept:
            self._end_phrase()

    def speaker(self, key: float, range: float, rate: float) -> None:
        self.manner = events.SpeakerEvent(self._name, self._clock.now(), key, range, rate)
        self._dispatch.announce(self.manner)
        self._on_speaker()

    def stop(self) -> None:
        """End the note now, and drop what the grid holds back."""
        self.silence()
        self._line.flush()
        self._closing.cancel()
        self._kept, self._freeze.speaking = 0, False

    @property
    def _heard(self) -> bool:
        return not (self.muted or self._passed_over or self._voice.performer.repeating)

    def _end_phrase(self) -> None:
        """A frozen phrase may come in once all that the grid holds back has been played."""
        self._kept, self._phrase_ended = 0, self._clock.now()
        self._closing.cancel()
        self._closing = self._clock.call_at(self._clock.now() + self._delay, self._hand_over)

    def _hand_over(self) -> None:
        self._freeze.speaking = False
        self._voice.repeat_if_frozen()

    def _time(self) -> float:
        return self._clock.now() + self._delay + self._dispatch.lead

    def _play(self, event: events.Event) -> None:
        if self._heard:
            self._line.put(event, self._clock.now() + self._delay)

    def _centre(self, pitch: float) -> float:
        if self._first_pitch is None:
            self._first_pitch = pitch
        return self.manner.key if self.manner else self._first_pitch

    def _note(self, heard: float) -> float:
        settings = self._voice.settings
        pitch = shifted(moved(heard, self._centre(heard), settings), settings)
        if not (tuning := settings.tuning):
            return pitch
        note, held = tuning.nearest(pitch), self._held
        # A held note that the last change of chord left out gives way at once.
        if (
            held is None
            or abs(pitch - held) > abs(pitch - note) + _HYSTERESIS
            or tuning.nearest(held) != held
        ):
            held = self._held = note
        return held * settings.scale_strength + pitch * (1 - settings.scale_strength)
