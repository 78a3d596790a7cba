"""The voices and the beat's transport are kept in step, whichever side starts or stops."""

from melos_live.live.beat.timeline import Retime
from melos_live.live.voice.voice import Voice
from melos_live.live.voices import Voices


class VoiceTransport:
    """This pauses and resumes the voices with the transport, and stops it when they are all silent."""

    def __init__(self, voices: Voices) -> None:
        self._voices = voices
        self._held: list[Voice] = []  # Paused by another program's Stop.
        voices.beat.on_transport, voices.beat.on_move = self._follow, self._retime

    @property
    def playing(self) -> list[Voice]:
        return [voice for voice in self._voices.by_name.values() if voice.busy and not voice.performer.paused]

    @property
    def going_on(self) -> list[Voice]:
        """The voices that play, and those that wait for the end of a count-in."""
        return self.playing + (self._still_held if self._voices.beat.counting_in else [])

    def pause(self, voice: Voice) -> None:
        """The performer pauses this voice, so another program's start must not resume it."""
        self._held = [other for other in self._held if other is not voice]
        voice.pause()

    def stop_if_silent(self) -> None:
        """The performer has stopped or paused a voice. With none left to resume, the count starts afresh."""
        if not self.going_on:
            self._voices.beat.stop(rewind=not any(voice.busy for voice in self._voices.by_name.values()))

    @property
    def _still_held(self) -> list[Voice]:
        return [voice for voice in self._held if voice.busy and voice.performer.paused]

    def _follow(self, running: bool) -> None:
        self._held = self._still_held
        if running:
            held, self._held = self._held, []
            for voice in held:
                self._voices.entrances.join(voice)
                voice.resume()
        else:
            for voice in self.playing:
                self._held.append(voice)
                voice.pause()

    def _retime(self, retime: Retime) -> None:
        for voice in self._voices.by_name.values():
            voice.retime(retime)
        self._voices.ensembles.retime()
