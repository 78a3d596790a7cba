"""Each voice replies to a visitor's turn here, as its `answer` control says."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext

from melos_live.live.controls.table import MAIN
from melos_live.live.entrances import Entrances
from melos_live.live.materials.material import Material
from melos_live.live.materials.plan import ReadyPlan
from melos_live.live.materials.reply import Line, Words
from melos_live.live.visitors.turns import Turn, Turns
from melos_live.live.voice.voice import Voice
from melos_live.music.setting.melody import Melody
from melos_live.text.written.plain import plain_words

_BETWEEN_VISITS = 20.0  # Seconds of silence, after which the next turn is taken for another visitor's.
_LONGEST_WORDS = 1000  # Characters.
_STALE = 15.0  # Seconds after a turn, when its speaker no longer expects an answer.


class Answers:
    """This gives each answering voice its reply. `for_all` gives the `answer` that all voices were given."""

    def __init__(
        self,
        voices: Mapping[str, Voice],
        entrances: Entrances,
        for_all: Callable[[], str | None],
        now: Callable[[], float],
    ) -> None:
        self._voices, self._entrances, self._for_all, self._now = voices, entrances, for_all, now
        self._turns: dict[str, Turns] = {}
        self._recalled: Turn | None = None

    def listen_to(self, voice: str, turns: Turns) -> None:
        self._turns[voice] = turns
        turns.on_turn.append(self._answer_turn)
        turns.on_words.append(self._answer_words)

    def of(self, voice: Voice) -> str | None:
        """Gives how the voice answers. One that listens leaves an `answer` for all voices to the others."""
        answer = None if voice.settings.part else voice.settings.answer
        is_left = voice.name in self._turns and voice.name != MAIN and answer == self._for_all()
        return None if is_left else answer

    @property
    def are_on(self) -> bool:
        return any(map(self.of, self._voices.values()))

    def _answer_turn(self, turn: Turn) -> None:
        for voice in self._ready("echo"):
            self._reply(voice, _heard(turn))
        for voice in self._ready("text"):
            if line := voice.next_line():
                melody = Melody.of(f"{turn.voice}:1", turn.plan)
                self._reply(voice, Line(line, voice.settings, self._seed(voice), voice.report, melody))
        if (voices := self._ready("memory")) and (earlier := self._earlier(self._turns[turn.voice])):
            for voice in voices:
                self._reply(voice, _heard(earlier))

    def _answer_words(self, turn: Turn) -> None:
        text = plain_words(turn.plan.text[:_LONGEST_WORDS])
        if text and self._now() - turn.time < _STALE:
            for voice in self._ready("words"):
                self._reply(voice, Words(text, turn.plan.language or voice.settings.lang, self._seed(voice)))

    def _ready(self, answer: str) -> list[Voice]:
        return [it for it in self._voices.values() if self.of(it) == answer and not it.performer.paused]

    def _seed(self, voice: Voice) -> int:
        return self._entrances.seed(voice) if voice.settings.seed is None else voice.settings.seed

    def _reply(self, voice: Voice, reply: Material) -> None:
        voice.drop_replies()
        if voice.full:
            return
        # A voice that has just broken off its last answer comes in as from silence, not at the next bar.
        has_more = voice.queue.materials or voice.queue.loop.repeating or voice.performer.under_way
        with nullcontext() if has_more else voice.performer.changing_over():
            self._entrances.join(voice)
        voice.reply(reply)

    def _earlier(self, turns: Turns) -> Turn | None:
        """Prefers a turn from before this visit, and another than last time."""
        kept = list(turns.kept)
        arrivals = [
            at for at in range(1, len(kept))
            if kept[at].time - kept[at].seconds - kept[at - 1].time > _BETWEEN_VISITS
        ]  # fmt: skip
        earlier = kept[: arrivals[-1] if arrivals else -1]
        choices = [it for it in earlier if it is not self._recalled] or earlier
        self._recalled = turns.chance.choice(choices) if choices else None
        return self._recalled


def _heard(turn: Turn) -> Material:
    material = ReadyPlan(turn.plan)
    material.from_visitor = True
    return material
