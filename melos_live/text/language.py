"""What is known of a language, and what its rules of reading are given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from melos_live.text.sentence import SpokenSyllable

Words = frozenset[str]
Pairs = Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Place:
    """A written word, with what bears on how it is read.

    `previous` and `following` are its neighbours in lower case. `joined` says that no punctuation or mark
    follows it; `capitals` that it is in capitals while its sentence is not.
    """

    text: str
    tag: str
    previous: str
    following: str
    following_tag: str
    joined: bool
    capitals: bool


@dataclass(frozen=True, slots=True)
class Rules:
    """`tokens` cuts a written word as the treebanks do; `pronounce` gives the syllables of each word."""

    tokens: Callable[[str], list[str]]
    pronounce: Callable[[Sequence[Place]], list[tuple[SpokenSyllable, ...]]]


@dataclass(frozen=True, slots=True)
class Melodics:
    """How accents and questions behave. The defaults are those of most languages with word stress."""

    accent_ends_group: bool = False
    accent_needs_stress: bool = True
    wh_question_falls: bool = True


@dataclass(frozen=True, slots=True)
class QuestionWords:
    """`words` open a wh question, perhaps after `lead_ins`; `subordinators` may open a clause instead."""

    words: Words = frozenset()
    subordinators: Words = frozenset()
    lead_ins: Words = frozenset()


@dataclass(frozen=True, slots=True)
class FullStops:
    """Abbreviations that come before a name, before a number or last; and words that open a sentence."""

    leading: Words = frozenset()
    before_numbers: Words = frozenset()
    trailing: Words = frozenset()
    one_letter_words: Words = frozenset()
    openers: Words = frozenset()


@dataclass(frozen=True, slots=True)
class PhoneFacts:
    """`own` phones tell the language from others. `espeak` has eSpeak's names, where they are not IPA."""

    own: Words = frozenset()
    espeak: Pairs = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Mbrola:
    """A voice of MBROLA, and its names for phones. One that it lacks gets the nearest, or two joined by +."""

    voice: str = ""
    phones: Pairs = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class TrainingFacts:
    """The Universal Dependencies files to learn from and to score on. With no passes there is no parser."""

    treebanks: tuple[str, ...] = ()
    test_treebank: str = ""
    parser_passes: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class Language:
    """All that is known of a language, as its file in `descriptions` gives it.

    `voice` is eSpeak's. `rules` names the package with its own rules of reading, if it has one.
    """

    code: str
    name: str
    voice: str
    rules: str = ""
    melody: Melodics = Melodics()
    questions: QuestionWords = QuestionWords()
    full_stops: FullStops = FullStops()
    phones: PhoneFacts = field(default_factory=PhoneFacts)
    mbrola: Mbrola = field(default_factory=Mbrola)
    training: TrainingFacts = TrainingFacts()
