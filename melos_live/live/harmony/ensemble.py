"""An ensemble is one leader with all the parts that follow it, whose notes are chosen together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from melos_live.live import events
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.dispatch import Dispatch
from melos_live.live.harmony.changes import Changes
from melos_live.live.harmony.choices import Choices
from melos_live.live.harmony.chord_player import ChordPlayer
from melos_live.live.harmony.follower import Follower
from melos_live.live.harmony.tune import PIECE, TimedNote, TuneReader, in_pieces, is_final
from melos_live.live.materials.material import Passage
from melos_live.live.planning.scheduling import Planning
from melos_live.live.voice.company import Company
from melos_live.live.voice.sounding import Sounding
from melos_live.live.voice.voice import Voice
from melos_live.music.harmony.progression import AUTO
from melos_live.music.harmony.symbols import Chord
from melos_live.music.harmony.values import BAR_LINE, LIGHT, Choice, TuneNote
from melos_live.score import Syllable
from melos_live.sound.catalogue import goes_by_phrase

_OVER = 0.05  # Seconds of a last note that are worth no new chord.


@dataclass(frozen=True, slots=True)
class Surroundings:
    """These are what all ensembles share. `leading` gives the voice whose chords the ports are told."""

    clock: Clock
    dispatch: Dispatch
    beat: Beat
    planning: Planning
    changes: Changes
    leading: Callable[[], Voice | None]


class Ensemble(Company):
    """An ensemble never delays a leader that is under way, unless a part's sound has to be made first."""

    looks_at_other_voices = True

    def __init__(self, leader: Voice, around: Surroundings) -> None:
        self.leader, self._around = leader, around
        self.followers: list[Follower] = []
        self.players: list[ChordPlayer] = []
        self._choices = Choices(around.planning, lambda: self._reader().ahead(leader.queue), self._answered)
        self._passages: list[Passage] = []  # The leader's, arranged.
        self._notes: list[TimedNote] = []  # Theirs, from the next one on.
        self._seen = self._waited = 0  # The ids of the first syllables last looked at, and last answered.
        self._soon, self._inner = Timer(), list[Timer]()
        self._until_next_look = 0  # Syllables, in a phrase that is taken in pieces.
        self._heard: Choice | None = None

    @property
    def soundings(self) -> Sequence[Sounding]:
        return [follower.sounding for follower in self.followers]

    def plays_at(self, when: float) -> bool:
        """Tells whether the leader has begun, and has more to play from then on."""
        performer, queue, note = self.leader.performer, self.leader.queue, self.leader.performer.sounding.note
        if performer.paused or performer.entering:
            return False
        lasts = note is not None and note.end - self._around.dispatch.lead > when + _OVER
        return lasts or performer.sounding.is_heard or bool(queue.materials or queue.loop.repeating)

    def hold_back(self, passage: Passage, in_flow: bool) -> bool:
        first, performer = passage.syllables[0].id, self.leader.performer
        if first != self._seen and not in_flow and (performer.keeps_time or performer.entering):
            self.look_ahead()
        is_chosen = not self._notes or self._choices.get(self._notes[0]) or self._waited == first
        if not (in_flow or is_chosen or first != self._seen):
            return True
        return any(follower.awaits_sound(passage) for follower in self.followers)

    def look_ahead(self) -> None:
        self._soon.cancel()
        if not (self.followers or self.players or self._finds_chords):
            return
        leader = self.leader
        coming = leader.performer.coming()
        is_whole = any(goes_by_phrase(it.voice.settings.sound) for it in self.followers)
        self._passages = coming if is_whole else in_pieces(coming)
        is_long = any(len(it.syllables) > PIECE for it in coming)
        self._until_next_look = len(self._passages[0].syllables) if is_long else 0
        self._seen = self._passages[0].syllables[0].id if self._passages else 0
        reader = self._reader(leader.performer.bar_one)
        syllables = [it for passage in self._passages for it in passage.syllables]
        reader = replace(reader, in_bars=reader.keeps_bars(syllables))
        phrases = [reader.phrase(it, is_final(it, leader.queue)) for it in self._passages]
        self.tell_choices()
        self._notes = [note for phrase in phrases for note in phrase] if self._needs_choices else []
        self._choices.foresee(phrases if self._needs_choices else ())
        for follower in self.followers:
            follower.foresee(self._passages_of(follower, reader))

    def look_ahead_soon(self, seconds: float = 0.0) -> None:
        if not self._soon.pending:
            self._soon = self._around.clock.call_at(self._around.clock.now() + seconds, self._changed)

    def tell_choices(self) -> None:
        """Of several voices with one role, the first one's compass counts."""
        if not self._needs_choices:
            return
        singers = {it.place: it for follower in self.followers[::-1] if (it := follower.singer)}
        settings = self.leader.settings
        scale = settings.scale or (settings.progression.key if settings.progression else None)
        by_bars = not singers or (singers.keys() == {3} and bool(self.players or settings.chords))
        self._choices.set(tuple(singers[place] for place in sorted(singers)), scale, by_bars)

    def begin(self, note: Syllable, opening: Sequence[events.Event], when: float, early: bool) -> None:
        reader, choices = self._reader(), list[Choice]()
        own = reader.notes(note)
        foreseen = self._notes[: len(own)]
        is_foreseen = [it.name for it in foreseen] == [it.name for it in own]
        self._notes, self._waited = self._notes[len(own) :] if is_foreseen else self._notes, 0
        if self._needs_choices:
            choices = [self._choices.sing(it) for it in (foreseen if is_foreseen else own)]
            if not is_foreseen:
                self.look_ahead_soon()
        self._until_next_look -= 1
        if not self._until_next_look:
            self.look_ahead_soon()
        for follower in self.followers:
            if follower.is_in:
                follower.begin(follower.note(note, choices), opening, when, early)
        self._cancel_inner()
        if self.leader.settings.progression:
            self._step_in(when)
        elif choices:
            self._change_chords(foreseen if is_foreseen else own, choices, when)

    def hear(self, event: events.Event) -> None:
        """Takes an event of a living speaker, whose notes cannot be foreseen."""
        if isinstance(event, events.OnsetEvent):
            when, pitch = self._around.clock.now(), round(event.pitch)
            chord = self._reader().given_chord(event.time)
            note = TimedNote((0, 0, pitch, chord), TuneNote(pitch, 1.0, LIGHT, chord=chord), when, when + 1.0)
            self.tell_choices()
            self._heard = self._choices.sing(note)
            if self.leader.settings.progression:
                self._step_in(when)
            else:
                self._sound_chord(self._heard.chord, when, note.end)
        for follower in self.followers if self._heard else ():
            assert self._heard
            follower.hear(event, self._heard)

    def play_progression(self, when: float) -> None:
        progression = self.leader.settings.progression
        if progression:
            chord = self._reader().given_chord(when + self._around.dispatch.lead)
            self._sound_chord(chord, when, self._around.changes.next_change(progression, when))

    def silence(self) -> None:
        self._cancel_inner()
        self._seen = self._waited = 0
        for each in (*self.followers, *self.players):
            each.silence()
            each.voice.sits_out &= self.leader.performer.paused
        if self._around.leading() in (None, self.leader):
            self._around.changes.stop()

    def tell_done(self) -> None:
        self.silence()
        self._choices.start_afresh()
        self._notes = []
        for each in (*self.followers, *self.players):
            each.tell_done()

    def close(self) -> None:
        self._soon.cancel()
        self._cancel_inner()
        self._choices.start_afresh()

    @property
    def _finds_chords(self) -> bool:
        return self.leader.settings.chords == AUTO and self._around.leading() in (None, self.leader)

    @property
    def _needs_choices(self) -> bool:
        has_players = bool(self.players) and not self.leader.settings.progression
        return has_players or self._finds_chords or any(it.role != "double" for it in self.followers)

    def _reader(self, origin: float | None = None) -> TuneReader:
        beat = self._around.beat
        return TuneReader(
            self.leader.settings, beat.origin + beat.lead if origin is None else origin, beat.bpm
        )

    def _passages_of(self, follower: Follower, reader: TuneReader) -> list[Passage]:
        """Gives the follower's phrases, as far as they have been chosen."""
        passages: list[Passage] = []
        for passage in self._passages:
            notes = []
            for led in passage.syllables:
                own = reader.notes(led) if follower.singer else ()
                choices = list(filter(None, map(self._choices.get, own)))
                if len(choices) < len(own):
                    return passages
                notes.append(follower.note(led, choices))
            passages.append(replace(passage, syllables=notes, final=passage.final and passage.opens_phrase))
        return passages

    def _answered(self, problems: Sequence[str]) -> None:
        for problem in problems:
            self._around.dispatch.report(problem, self.leader.name)
        if self._notes and self._choices.get(self._notes[0]):
            self._waited = self._seen
        self._changed()

    def _changed(self) -> None:
        if self.leader.performer.company is self:
            self.look_ahead()
            self.leader.performer.wake()

    def _step_in(self, when: float) -> None:
        assert self.leader.settings.progression
        self.play_progression(when)
        self._around.changes.go_on(self.leader.settings.progression, when)

    def _change_chords(self, own: Sequence[TimedNote], choices: Sequence[Choice], when: float) -> None:
        """Sounds the chord of each note of a syllable, until the next other chord, bar line or breath."""
        chords = [*(it.chord for it in choices), *(self._chord_at(it) for it in self._notes)]
        notes, offset = [*own, *self._notes], when - own[0].start
        for index, note in enumerate(own):
            last = index
            while last + 1 < len(notes) and chords[last + 1] == chords[index]:
                if notes[last].note.closes or notes[last + 1].note.weight == BAR_LINE:
                    break
                last += 1
            runs_on = last + 1 < len(notes) and not notes[last].note.closes
            until = max(notes[last + 1].start if runs_on else notes[last].end, note.end) + offset
            change = partial(
                self._sound_chord, chords[index], note.start + offset, until, choices[index].pitches[-1]
            )
            if index:
                self._inner.append(self._around.clock.call_at(note.start + offset, change, precise=True))
            else:
                change()

    def _chord_at(self, note: TimedNote) -> Chord | None:
        return choice.chord if (choice := self._choices.get(note)) else None

    def _sound_chord(self, chord: Chord | None, when: float, until: float, bass: int = 0) -> None:
        """A player takes the inversion that a `bass` sings."""
        if self.leader.settings.chords and self._around.leading() in (None, self.leader):
            self._around.changes.tell(chord, when)
        for player in self.players:
            player.play(replace(chord, bass=bass % 12) if chord and bass else chord, when, until)

    def _cancel_inner(self) -> None:
        while self._inner:
            self._inner.pop().cancel()
