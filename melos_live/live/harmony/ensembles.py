"""Parts are joined to their leaders here, whenever a voice comes or goes, or `part` or `chords` moves."""

from collections.abc import Mapping
from functools import partial

from melos_live.errors import InputError
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock
from melos_live.live.controls.parts import Role, final_role
from melos_live.live.dispatch import Dispatch
from melos_live.live.harmony.changes import Changes
from melos_live.live.harmony.chord_player import ChordPlayer
from melos_live.live.harmony.ensemble import Ensemble, Surroundings
from melos_live.live.harmony.follower import Follower
from melos_live.live.planning.scheduling import Planning
from melos_live.live.voice.company import Company
from melos_live.live.voice.voice import Voice

_SETTLING = 0.03  # Seconds for which the moves of a part's controls are gathered.


class Ensembles:
    """This gives an ensemble to each voice that has parts, and to every leader while `chords` is on."""

    def __init__(
        self,
        voices: Mapping[str, Voice],
        timing: tuple[Clock, Dispatch, Beat],
        planning: Planning,
    ) -> None:
        self._voices = voices
        self._clock, self._dispatch, self._beat = timing
        self._changes = Changes(*timing, self._change)
        self._around = Surroundings(*timing, planning, self._changes, self._leading)
        self._ensembles: dict[Voice, Ensemble] = {}
        self._parts: dict[Voice, Follower | ChordPlayer] = {}
        self._seen: dict[Voice, tuple[object, ...]] = {}
        self._complaints: set[str] = set()

    def update(self, voice: Voice) -> None:
        """Learns that the voice is new or gone, or that its controls have moved."""
        it, before = voice.settings, self._seen.pop(voice, ())
        seen = it.part, it.chords, it.chord, it.transpose, it.compass, it.sound, it.timbre
        if voice.name in self._voices:
            self._seen[voice] = seen
        if seen[:2] != before[:2] or voice not in self._seen:
            self._regroup()
        if seen != before and (ensemble := self._ensemble_of(voice)):
            ensemble.look_ahead_soon(_SETTLING if before else 0.0)
        if before and seen[1:3] != before[1:3]:
            self.retime()

    @property
    def chord_sounds(self) -> bool:
        return self._changes.sounding

    def role_of(self, name: str) -> Role | None:
        return next(
            (Role(it.role, it.leader.name) for own, it in self._parts.items() if own.name == name), None
        )

    def sit_out(self, voice: Voice) -> None:
        """A part that is stopped stays silent until its leader stops too, or it is resumed."""
        if part := self._parts.get(voice):
            voice.sits_out = part.leader.busy
            part.silence()
            part.tell_done()

    def retime(self) -> None:
        """Finds the place in the progression again, after it or the beat has moved."""
        leading, now = self._leading(), self._clock.now()
        if not (leading and (progression := leading.settings.progression)):
            if leading and not leading.settings.chords:
                self._changes.tell(None, now)
        elif self._change(now):
            self._changes.go_on(progression, now)

    def _ensemble_of(self, voice: Voice) -> Ensemble | None:
        return self._ensembles.get(self._parts[voice].leader if voice in self._parts else voice)

    def _regroup(self) -> None:
        wanted, problems = self._roles()
        for voice, part in list(self._parts.items()):
            if wanted.get(voice) != (part.role, part.leader):
                del self._parts[voice]
                part.silence()
                if isinstance(part, Follower):
                    part.foresee(())
                part.tell_done()
        leaders = {leader for _, leader in wanted.values()}
        leaders |= {it for it in self._voices.values() if it.settings.chords and not it.settings.part}
        for voice in self._ensembles.keys() - leaders:
            self._ensembles.pop(voice).close()
            voice.performer.company, voice.performer.sounding.on_heard = Company(), None
            self._clock.call_at(self._clock.now(), voice.performer.wake)
        for voice in leaders - self._ensembles.keys():
            ensemble = voice.performer.company = self._ensembles[voice] = Ensemble(voice, self._around)
            voice.performer.sounding.on_heard = ensemble.hear
        for voice, (role, leader) in wanted.items():
            if voice not in self._parts:
                own = voice, leader, role, self._clock, self._dispatch
                made = self._ensembles[leader].look_ahead_soon
                self._parts[voice] = ChordPlayer(*own) if role == "chords" else Follower(*own, made)
        for leader, ensemble in self._ensembles.items():
            parts = [it for it in self._parts.values() if it.leader is leader]
            ensemble.followers = [it for it in parts if isinstance(it, Follower)]
            ensemble.players = [it for it in parts if isinstance(it, ChordPlayer)]
            ensemble.tell_choices()
            ensemble.look_ahead_soon()
        # A scene or a show may name a leader before it makes it.
        self._complaints &= problems
        if problems:
            self._clock.call_at(self._clock.now(), partial(self._complain, problems))

    def _roles(self) -> tuple[dict[Voice, tuple[str, Voice]], set[str]]:
        roles: dict[str, Role] = {
            name: it.settings.part for name, it in self._voices.items() if it.settings.part
        }
        wanted, problems = {}, set[str]()
        for name in roles:
            try:
                role = final_role(name, roles)
            except InputError as error:
                problems.add(str(error))
                continue
            if role.leader in self._voices:
                wanted[self._voices[name]] = role.name, self._voices[role.leader]
            else:
                problems.add(
                    f"part: there is no voice {role.leader!r} to follow; give it a text, or name another"
                )
        return wanted, problems

    def _complain(self, problems: set[str]) -> None:
        for problem in sorted((problems & self._roles()[1]) - self._complaints):
            self._complaints.add(problem)
            self._dispatch.report(problem)

    def _leading(self) -> Voice | None:
        """Gives the first voice that is playing and has parts, or else the first that is playing."""
        playing = [it for it in self._voices.values() if it in self._ensembles and it.busy]
        playing = [it for it in playing if not it.performer.paused]
        led = (it for it in playing if self._ensembles[it].followers or self._ensembles[it].players)
        return next(led, playing[0] if playing else None)

    def _change(self, when: float) -> bool:
        playing = [
            it for it in self._ensembles.values() if it.leader.settings.progression and it.plays_at(when)
        ]
        for ensemble in playing:
            ensemble.play_progression(when)
        return bool(playing)
