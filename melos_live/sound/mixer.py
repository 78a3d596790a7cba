"""The mixer sums the voices' clips into any number of channels, for sound cards and files alike."""

import threading
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from melos_live.contour.units import Floats
from melos_live.sound.limiter import Limiter
from melos_live.sound.room import Room
from melos_live.sound.shaping import dying_away, fade_in
from melos_live.sound.speakers import channel_gains

BLOCK = 256  # Samples. Whoever reads whole blocks gets the same sound, however many are read at a time.
_CUT_FADE = 0.015
_WETTEST = 0.7  # The share of a voice's power that is echo at `room 1`.
_SMOOTHING, _SETTLED = 0.02, 0.24  # Seconds in which a fader's step is mostly made, and wholly.
_JOIN = 0.003  # Seconds within which a note counts as following the last one at once.
_LATEST = 2.0  # Seconds after its time at which a clip that is still empty is given up.


@dataclass(eq=False, slots=True)
class Clip:
    """A clip is one voice's sound from the sample `start` on. It may be placed before it has been made."""

    voice: str
    start: int
    samples: Floats | None = None
    cut_at: int | None = None
    cut_ring: int = 0  # Samples for which it rings out after the cut.

    @property
    def end(self) -> int:
        return self.start + (0 if self.samples is None else len(self.samples))


@dataclass(slots=True)
class _Fader:
    """A fader moves a voice's gains, in each channel and then into the room, from `origin` to `goal`."""

    rate: int
    origin: Floats
    goal: Floats
    since: int | None = None
    moves: deque[tuple[int, Floats]] = field(default_factory=deque)

    def gains(self, begin: int, end: int, clips: list[Clip]) -> Floats:
        """One row of gains for each of these samples, or a single row while the fader rests."""
        if self.since is not None and begin - self.since >= _SETTLED * self.rate:
            self.since = None
        if self.since is None and not (self.moves and self.moves[0][0] < end):
            return self.goal
        pieces = []
        while self.moves and self.moves[0][0] < end:
            at, goal = self.moves.popleft()
            at = max(at, begin)
            pieces.append(self._curve(begin, at))
            # A note that starts with the move is at the new gain from its first sample.
            sounding = any(clip.start + _JOIN * self.rate < at < clip.end for clip in clips)
            self.origin = self._curve(at, at + 1)[0]
            self.goal, self.since, begin = goal, at if sounding else None, at
        return np.concatenate([*pieces, self._curve(begin, end)])

    def _curve(self, begin: int, end: int) -> Floats:
        if self.since is None:
            return np.broadcast_to(self.goal, (end - begin, len(self.goal)))
        seconds = (np.arange(begin, end) - self.since) / self.rate
        left = np.where(seconds < _SETTLED, np.exp(-seconds / _SMOOTHING), 0.0)
        curve: Floats = self.goal + left[:, None] * (self.origin - self.goal)
        return curve


class Mixer:
    """A mixer takes clips and fader moves at times in seconds, and gives their sum block by block.

    Clips may overlap freely, also within a voice. `position` counts the samples read so far. Time 0 is at the
    sample `offset`, which a sound card keeps correcting. One thread may read while another adds.
    Voices are placed among `speakers`, which may be more than there are channels.
    """

    def __init__(self, rate: int, channels: int, speakers: int | None = None) -> None:
        self.rate, self.channels, self.speakers = rate, channels, speakers or channels
        self.position = self.offset = 0
        self._clips: dict[str, list[Clip]] = {}
        self._faders: dict[str, _Fader] = {}
        self._last_notes: dict[str, tuple[float, int]] = {}  # When each voice's ends, and its offset.
        self._centre = self._gains(1.0, 0.0, 0.0, 0.0)
        self._room: Room | None = None
        self._limiter, self._lock = Limiter(rate, BLOCK), threading.Lock()

    @property
    def end(self) -> int:
        """The sample at which the last clip ends, or the echo of what has been read."""
        with self._lock:
            echo_end = self.position + (self._room.ringing if self._room else 0)
            return max([echo_end, *(clip.end for clips in self._clips.values() for clip in clips)])

    def sample_at(self, when: float) -> int:
        return round(when * self.rate) + self.offset

    def add(self, voice: str, when: float, duration: float, samples: Floats) -> None:
        """Plays the samples of a note that lasts `duration`. They may ring on for longer."""
        self.fill(self.place(voice, when, duration), samples)

    def place(self, voice: str, when: float, duration: float) -> Clip:
        """An empty clip for a note that is still being made. It can be cut like any other."""
        with self._lock:
            last_end, offset = self._last_notes.get(voice, (None, 0))
            # A note that follows at once keeps the last one's offset, because it carries on its phase.
            joined = last_end is not None and abs(when - last_end) < _JOIN
            if not (joined and abs(offset - self.offset) < _JOIN * self.rate):
                offset = self.offset
            self._last_notes[voice] = when + duration, offset
            clip = Clip(voice, round(when * self.rate) + offset)
            self._clips.setdefault(voice, []).append(clip)
            return clip

    def fill(self, clip: Clip, samples: Floats, early: int = 0) -> None:
        """A clip that is filled late starts now: joining it part-way would click.

        Its first `early` samples come before its start. Those whose time has passed are left out.
        """
        with self._lock:
            clip.start -= early
            if (missed := min(self.position - clip.start, early)) > 0:
                clip.start, samples = clip.start + missed, samples[missed:].copy()
                opening = samples[: round(_JOIN * self.rate)]
                opening *= fade_in(len(opening))
            clip.start, clip.samples = max(clip.start, self.position), samples
            self._fade_out(clip)

    def rewrite(self, clip: Clip, at: int, samples: Floats) -> None:
        """From the sample `at` on, the clip plays these in place of its own, unless it is over or cut."""
        with self._lock:
            if clip.samples is not None and clip.cut_at is None and self.position <= at < clip.end:
                start = max(clip.start, self.position - BLOCK)
                clip.samples = np.concatenate([clip.samples[start - clip.start : at - clip.start], samples])
                clip.start = start

    def move_fader(
        self, voice: str, when: float, gain: float, pan: float, place: float = 0.0, room: float = 0.0
    ) -> None:
        """The move is smooth if the voice is sounding then, and otherwise made at once."""
        if room and not self._room:  # It is made outside the lock, so that the card does not wait.
            self._room = Room(self.rate, self.channels)
        gains = self._gains(gain, pan, place, room)
        with self._lock:
            fader = self._faders.setdefault(voice, _Fader(self.rate, self._centre, self._centre))
            fader.moves.append((self.sample_at(when), gains))

    def cut(self, voice: str | None, when: float, ring: float = 0.0) -> None:
        """Fades one voice out, or all and the room, and drops what it had not begun by then.

        The fade is quick, unless the voice may `ring` for some seconds.
        """
        with self._lock:
            at, count = max(self.sample_at(when), self.position), round(ring * self.rate)
            for name, clips in self._clips.items():
                for clip in clips if voice in (None, name) else ():
                    if clip.cut_at is None or at + count < clip.cut_at + clip.cut_ring:
                        clip.cut_at, clip.cut_ring = at, count
                        self._fade_out(clip)
            if voice is None and self._room:
                self._room.fade_out(at - self.position + round(_CUT_FADE * self.rate))

    def keep_only(self, voices: tuple[str, ...]) -> None:
        """Forgets the other voices. One whose fader was moved falls silent, or it might grow louder."""
        with self._lock:
            self._last_notes = {name: it for name, it in self._last_notes.items() if name in voices}
            for gone in self._faders.keys() - set(voices):
                del self._faders[gone]
                self._clips.pop(gone, None)

    def read(self, count: int = BLOCK) -> Floats:
        """The next (count, channels) samples, all within -1 and 1."""
        with self._lock:
            begin, end = self.position, self.position + count
            mix = self._dry(begin, end)
            self.position = end
            mix, sent = np.ascontiguousarray(mix[:, :-1]), mix[:, -1]
            if self._room:
                self._room.add_echo(sent, mix)
            self._limiter.apply(mix)
            return mix

    def _dry(self, begin: int, end: int) -> Floats:
        """Each channel's samples, and then the room's. One product places all voices whose faders rest."""
        gains = {name: it.gains(begin, end, self._clips.get(name, [])) for name, it in self._faders.items()}
        parts: list[Floats] = []
        resting: list[Floats] = []
        mix = np.zeros((end - begin, self.channels + 1))
        for voice in list(self._clips):
            own, gain = self._take_parts(voice, begin, end), gains.get(voice, self._centre)
            if gain.ndim == 1:
                parts += own
                resting += [gain] * len(own)
            elif own:
                mix += np.sum(own, axis=0)[:, None] * gain
        if parts:
            mix += np.array(parts).T @ np.array(resting)
        return mix

    def _take_parts(self, voice: str, begin: int, end: int) -> list[Floats]:
        """Gives each of the voice's clips between these samples, and forgets those that are then over."""
        parts, kept = [], []
        for clip in self._clips[voice]:
            samples, start = clip.samples, clip.start
            stop = start + (_LATEST * self.rate if samples is None else len(samples))
            if stop > end:
                kept.append(clip)
            if samples is None or start >= end:
                continue
            if start <= begin and stop >= end:
                parts.append(samples[begin - start : end - start])
            else:
                part, at = samples[max(begin - start, 0) : end - start], max(start - begin, 0)
                parts.append(np.zeros(end - begin))
                parts[-1][at : at + len(part)] = part
        if kept:
            self._clips[voice] = kept
        else:
            del self._clips[voice]
        return parts

    def _gains(self, gain: float, pan: float, place: float, room: float) -> Floats:
        """The room takes its power from the voice, which so stays about as loud."""
        wet = _WETTEST * room**2
        dry = channel_gains(pan, place, self.channels, self.speakers) * np.sqrt(1 - wet)
        return gain * np.append(dry, np.sqrt(wet))

    def _fade_out(self, clip: Clip) -> None:
        if clip.cut_at is not None and clip.samples is not None:
            fade = dying_away(clip.cut_ring) if clip.cut_ring else fade_in(round(_CUT_FADE * self.rate))[::-1]
            kept = clip.cut_at - clip.start
            clip.samples = clip.samples[: kept + len(fade) if kept > 0 else 0].copy()
            ending = clip.samples[max(kept, 0) :]
            ending *= fade[: len(ending)]
