"""A ready-made phrase is reworked in steps, and this is the table of them.

The process that keeps time only asks which steps are wanted. The planner's process does them.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from melos_live.live.arrangement import Basis, grid_of
from melos_live.live.controls.settings import Settings
from melos_live.music.fitting.fit import Fit
from melos_live.score import Placed, SungLine, Syllable

if TYPE_CHECKING:
    from melos_live.prosody.planner import Planner


@dataclass(frozen=True, slots=True)
class ReadyPhrase:
    """A ready phrase is whole, and has `key`, `range` and `tempo` in it as far as its `basis` says.

    `text` is what is written around it, and its spans count from `offset` before that. A text's phrase
    has the settings that it was `planned` under. A plan's phrase follows the lines that were `sung`.
    It has its clip's `fit`, and the time in the clip at which the next phrase `resumes`.
    """

    syllables: tuple[Syllable, ...]
    basis: Basis
    text: str = ""
    offset: int = 0
    language: str = ""
    planned: Settings | None = None
    sung: tuple[SungLine, ...] = ()
    is_last: bool = False
    fit: Fit | None = None
    resumes: float = 0.0
    placed: Placed | None = None  # How far the phrases before it have taken the `melody`.
    # Some of the syllables after it, and whether those are all.
    following: tuple[tuple[Syllable, ...], bool] = ((), False)

    def under(self, settings: Settings) -> "ReadyPhrase":
        """Gives it with `key`, `range` and `tempo` applied, and a basis by which they are not so again."""
        basis = Basis.under(settings, self.basis.own_key)
        return replace(self, syllables=tuple(self.basis.adapt(self.syllables, settings)), basis=basis)


@dataclass(frozen=True, slots=True)
class Step:
    """A step changes a phrase's pitches and times, and keeps its syllables.

    `depends_on` gives the values of the controls that it follows, or None while it has nothing to do. It is
    also given the settings under which a text's phrase was planned.
    """

    depends_on: Callable[[Settings, Settings | None], Hashable]
    apply: Callable[[ReadyPhrase, Settings, "Planner"], ReadyPhrase]


def _restyling_controls(settings: Settings, planned: Settings | None) -> Hashable:
    if planned or not (settings.restyle or any(amount for _, amount in settings.mood or ())):
        return None
    return settings.mood, settings.restyle and (
        (settings.restyle, settings.style, settings.variation, settings.phrasing)
    )


def _restyle(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    from melos_live.music.restyling import Words, restyled

    basis, words = phrase.basis, Words(phrase.text, phrase.offset, phrase.language)
    manner = replace(settings.manner, key=basis.key or basis.own_key, tempo=basis.tempo, range=basis.range)
    syllables = restyled(planner, phrase.syllables, words, manner, settings.restyle, settings.seed or 0)
    return replace(phrase, syllables=tuple(syllables))


def _song_controls(settings: Settings, planned: Settings | None) -> Hashable:
    song = settings.singing
    if planned and _frame(planned) == _frame(settings):
        return None  # A frozen tune follows the other controls as any frozen phrase does.
    return (song, settings.key, settings.seed) if song or planned else None


def _frame(settings: Settings) -> Hashable:
    song = settings.singing
    return song and (song.amount, song.scale, song.meter, song.steps, song.pull)


def _sing(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    from melos_live.formats.models.song_file import read_song_model
    from melos_live.music.song.composer import sing
    from melos_live.music.song.lyrics import heard_lyric

    was = phrase.syllables[0].sung if phrase.planned else None
    spoken = (
        replace(it.sung.spoken, id=it.id, word=it.word) if was and it.sung else it for it in phrase.syllables
    )
    phrase = replace(phrase, syllables=tuple(replace(it, sung=None) for it in spoken)).under(settings)
    if not (song := settings.singing):
        return phrase
    following = phrase.text[max(phrase.syllables[-1].span[1] - phrase.offset, 0) :]
    lyric, before = heard_lyric(phrase.syllables, following, phrase.is_last), phrase.sung
    if was and len(was.line.notes) == len(phrase.syllables):
        lyric = replace(lyric, stresses=was.line.stresses, cadence=was.line.cadence, final=was.line.final)
        if phrase.planned and phrase.planned.song == settings.song:
            # In another key or metre it is the same tune, as a second stanza's is.
            before = (replace(was.line, final=True, stanza=0, offset=0),)
    return replace(phrase, syllables=sing(read_song_model(), lyric, song, settings.seed or 0, before))


def _fitting_controls(settings: Settings, planned: Settings | None) -> Hashable:
    if (
        planned
        or settings.song
        or settings.melody
        or not (settings.fits_beat and settings.grid and settings.grid_strength)
    ):
        return None
    return settings.bpm, settings.grid, settings.grid_strength, settings.meter, settings.tempo


def _keep_to_fitted_beat(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    from melos_live.music.fitting.beat import on_steps

    fit, grid = phrase.fit, grid_of(settings, settings.bpm)
    if not (fit and grid) or fit.downbeat is None:
        return phrase
    times = phrase.syllables[0].start, phrase.resumes
    place, following = (fit.place(time, settings.bpm / settings.tempo) for time in times)
    beat = grid.beat * settings.tempo / phrase.basis.tempo
    syllables = on_steps(phrase.syllables, place, following, beat, grid.steps, grid.strength)
    return replace(phrase, syllables=tuple(syllables))


def _melody_controls(settings: Settings, planned: Settings | None) -> Hashable:
    was, tune = planned and planned.tune, settings.tune
    return None if was and tune and was.number == tune.number else tune


def _set_to_melody(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    from melos_live.formats.models.underlay_file import shipped_underlay
    from melos_live.music.setting.lyrics import heard_lyrics
    from melos_live.music.setting.setter import set_to_melody

    assert settings.tune
    following, is_whole = phrase.following
    lyrics = heard_lyrics((*phrase.syllables, *following), is_whole)
    sung = set_to_melody(phrase.syllables, [lyrics], settings.tune, phrase.placed, shipped_underlay())
    return replace(phrase, syllables=sung, basis=Basis.under(settings, phrase.basis.own_key))


STEPS = (
    Step(_restyling_controls, _restyle),
    Step(_song_controls, _sing),
    Step(_fitting_controls, _keep_to_fitted_beat),
    Step(_melody_controls, _set_to_melody),
)


def recipe(settings: Settings, planned: Settings | None = None) -> tuple[Hashable, ...]:
    """Gives all that a reworked phrase depends on, which is nothing while no step is wanted."""
    values = tuple(step.depends_on(settings, planned) for step in STEPS)
    return values if any(value is not None for value in values) else ()


def reworked(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    for step in STEPS:
        if step.depends_on(settings, phrase.planned) is not None:
            phrase = step.apply(phrase, settings, planner)
    return phrase
