"""A living speaker's syllables come in here, and go through the same performer and ports as a text's."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from melos_live.live.arrangement import Basis
from melos_live.live.clock import Clock, Timer
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import RestEvent, SpeakerEvent
from melos_live.live.materials.material import Material, Passage, new_ids
from melos_live.live.visitors.turns import Turns
from melos_live.live.voice.voice import Voice
from melos_live.score import Syllable

_PHRASE_OVER = 0.5  # Seconds of silence that end a phrase whose end was not reported.
_LONGEST_PHRASE = 48  # Syllables, so that a speaker who never pauses can be frozen too.
_LONGEST_GAP = 1.0  # Seconds that are kept of a wait between two phrases, beyond the first one's pause.


class HeardSpeech(Material):
    """Heard speech gives one syllable at a time, as it ends. It is passed over while its voice plays.

    While it `is_answered`, so is the engine's own sound, and the built-in sound does not echo it.
    """

    def __init__(
        self,
        voice: Voice,
        clock: Clock,
        dispatch: Dispatch,
        turns: Turns,
        on_speaker: Callable[[], None],
        is_answered: Callable[[], bool],
    ) -> None:
        self.turns, self._is_answered = turns, is_answered
        self._voice, self._performer, self._loop = voice, voice.performer, voice.queue.loop
        self._clock, self._dispatch, self._on_speaker = clock, dispatch, on_speaker
        self._sounding = voice.performer.sounding
        self._loop.follow_speaker(False)
        self.manner: SpeakerEvent | None = None
        self._basis: Basis | None = None
        self._ended: Syllable | None = None
        self._passed_over = False  # The last onset came while the voice was playing.
        self._count, self._first_id = 0, new_ids()  # Of the syllables of this phrase.
        self._phrase_ended, self._gap, self._closing = 0.0, 0.0, Timer()

    def phrases(self) -> Iterator[Passage]:
        if self._ended:
            yield Passage(self, [self._ended], basis=self._basis, opens_phrase=not self._count)

    def advance(self) -> None:
        self._ended, self._count = None, self._count + 1

    def onset(self, pitch: float, velocity: float) -> None:
        self.silence()
        about_to_freeze = self._loop.frozen and self._closing.pending and not self._count
        self.turns.onset()
        self._sounding.sounds_heard = not self._is_answered()
        self._passed_over = bool(about_to_freeze) or self._voice_plays or self._is_own
        if self._is_heard:
            self._gap = self._clock.now() - self._phrase_ended
            self._closing.cancel()
            self._loop.follow_speaker(True)
            self._performer.begin_heard(self._adapt(pitch), velocity)

    def pitch(self, pitch: float) -> None:
        pitch = self._adapt(pitch)
        if self._is_heard:
            self._sounding.bend_heard(pitch, self._performer.settings_at(self._clock.now()))

    def vowel(self, pitch: float, again: bool = False) -> None:
        """Takes the pitch on which the syllable has settled, `again` for a later note of it."""
        if self._is_heard and self._sounding.is_heard:
            self._performer.settle_heard(self._adapt(pitch), again)

    def syllable(self, syllable: Syllable, voiced: float | None = None) -> None:
        """Takes a syllable that has just ended. It had a pitch for `voiced` seconds, or else throughout."""
        if not self._performer.paused:
            self.turns.syllable(syllable, syllable.duration if voiced is None else voiced)
        self._adapt(syllable.pitch)
        if not self._is_heard:
            return
        if not self._count:
            self._loop.lengthen_pause(min(self._gap, _LONGEST_GAP))
        self._ended = replace(syllable, id=self._first_id + self._count)
        self._performer.end_heard(next(self.phrases()))
        self.silence()
        if syllable.boundary == "major" or self._count >= _LONGEST_PHRASE:
            self._end_phrase()

    def silence(self) -> None:
        self.turns.wait()
        if self._sounding.release_heard():
            self._close_in(_PHRASE_OVER, self._end_phrase)

    def rest(self, duration: float) -> None:
        self.silence()
        if self._is_heard:
            self._sounding.play_heard(RestEvent(self._voice.name, self._sounding.heard_time, duration))
        if self._count:
            self._end_phrase()

    def speaker(self, key: float, range: float, rate: float) -> None:
        if self._is_own:
            return
        self.manner = SpeakerEvent(self._voice.name, self._clock.now(), key, range, rate)
        self._basis = Basis(own_key=key)
        self._dispatch.announce(self.manner)
        self._on_speaker()

    def stop(self) -> None:
        """Ends the note now, and drops what the grid holds back."""
        self._sounding.release_heard(at_once=True)
        self.turns.drop()
        self._closing.cancel()
        self._count, self._first_id = 0, new_ids()
        self._loop.follow_speaker(False)

    @property
    def _is_own(self) -> bool:
        return self.turns.hears_engine and not self._sounding.sounds_heard

    @property
    def _voice_plays(self) -> bool:
        return self._loop.repeating or self._sounding.note is not None

    @property
    def _is_heard(self) -> bool:
        return not (self._performer.paused or self._passed_over or self._voice_plays)

    def _adapt(self, pitch: float) -> float:
        """Applies `key` and `range`. Until the speaker has been measured, their key is their first pitch."""
        self._basis = self._basis or Basis(own_key=pitch)
        return self._basis.adapt_pitch(pitch, self._voice.settings)

    def _end_phrase(self) -> None:
        """A frozen phrase may come in once all that the grid holds back has been played."""
        self._count, self._first_id, self._phrase_ended = 0, new_ids(), self._clock.now()
        self._close_in(self._sounding.delay, self._hand_over)

    def _hand_over(self) -> None:
        self._loop.follow_speaker(False)
        self._voice.repeat_if_frozen()

    def _close_in(self, seconds: float, close: Callable[[], None]) -> None:
        self._closing.cancel()
        self._closing = self._clock.call_at(self._clock.now() + seconds, close)
