"""What is known of a language, and what its rules of reading are given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from melos_live.text.sentence import Metre, SpokenSyllable

Words = frozenset[str]
Pairs = Mapping[str, str]
Spoken = list[tuple[SpokenSyllable, ...]]


@dataclass(frozen=True, slots=True)
class Place:
    """A written word, with what bears on how it is read.

    `previous` and `following` are its neighbours in lower case. `joined` says that no punctuation or mark
    follows it; `capitals` that it is in capitals while its sentence is not. `said` is as in `WrittenWord`.
    """

    text: str
    tag: str
    previous: str
    following: str
    following_tag: str
    joined: bool
    capitals: bool
    punctuation: str = ""
    ends_line: bool = False
    said: str = ""


@dataclass(frozen=True, slots=True)
class Rules:
    """`tokens` cuts a written word as the treebanks do; `pronounce` gives the syllables of each word.

    In verse, `pronounce_verse` takes its place. It is also given the words ahead and the metre so far, and
    returns the metre too. `accented` picks the small words that a clause's end makes strong.
    """

    tokens: Callable[[str], list[str]]
    pronounce: Callable[[Sequence[Place]], Spoken]
    pronounce_verse: Callable[[Sequence[Place], Sequence[Place], Metre], tuple[Spoken, Metre]] | None = None
    accented: Callable[[Sequence[Place]], list[int]] | None = None


@dataclass(frozen=True, slots=True)
class Melodics:
    """How accents and questions behave. The defaults are those of most languages with word stress.

    With `question_peaks_on_accent`, a yes/no question peaks on its last accent and then falls, as in Russian.
    """

    accent_ends_group: bool = False
    accent_needs_stress: bool = True
    wh_question_falls: bool = True
    question_peaks_on_accent: bool = False


@dataclass(frozen=True, slots=True)
class QuestionWords:
    """`words` open a wh question, perhaps after `lead_ins`; `subordinators` may open a clause instead.

    `tags` are last clauses that ask for agreement, with _ for a space; so is a short one of `tag_verbs` and
    `tag_subjects` ("isn't it"). `alternatives` are the words for "or", unless a `vague` one follows
    ("or so"). After `embedders` ("weißt du, wo") a question word asks nothing; nor at the end, if it is
    `never_last`.
    """

    words: Words = frozenset()
    subordinators: Words = frozenset()
    lead_ins: Words = frozenset()
    tags: Words = frozenset()
    tag_verbs: Words = frozenset()
    tag_subjects: Words = frozenset()
    alternatives: Words = frozenset()
    vague: Words = frozenset()
    embedders: Words = frozenset()
    never_last: Words = frozenset()


@dataclass(frozen=True, slots=True)
class FullStops:
    """Abbreviations that come before a name, before a number or last; and words that open a sentence.

    Before one of `after_ordinals`, a number's full stop makes it an ordinal ("3. Mai"), as it does
    after one of `before_ordinals`. Those `within` are words too in some language, so they end no sentence
    only after a figure or before a small letter.
    """

    leading: Words = frozenset()
    before_numbers: Words = frozenset()
    trailing: Words = frozenset()
    within: Words = frozenset()
    after_ordinals: Words = frozenset()
    before_ordinals: Words = frozenset()
    one_letter_words: Words = frozenset()
    openers: Words = frozenset()


@dataclass(frozen=True, slots=True)
class PhoneFacts:
    """`own` are its phones, less those that most languages have. `respelled` changes eSpeak's IPA.

    With `glides`, an unstressed i or u beside a vowel shares its syllable. `espeak` has eSpeak's names for
    the phones; if it is empty, eSpeak is asked. `espeak_joined` names those of its phonemes that are a vowel
    and a consonant to us. `stressed` and `unstressed` give a letter's vowel when a stress mark moves.
    """

    own: Words = frozenset()
    respelled: Pairs = field(default_factory=dict)
    glides: bool = False
    stressed: Pairs = field(default_factory=dict)
    unstressed: Pairs = field(default_factory=dict)
    espeak: Pairs = field(default_factory=dict)
    espeak_joined: Pairs = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class WordFacts:
    """`said` gives the words for an abbreviation or a sign, with _ for a space.

    `numbers` are the words that numbers are made of, to spell their syllables. `digraphs` are never parted
    between syllables. A word with no vowel joins the next, or the one before if it is among the `enclitics`.
    `stressed` words have a stress mark, and `sounds` gives IPA; both overrule eSpeak. Compounds are cut
    between known `parts`, or before one of `last_parts` unless only one of the `prefixes` is left. Listed
    words may have `endings`, which are given with their sounds. A `grammar` of "russian" declines units and
    restores ё.
    """

    said: Pairs = field(default_factory=dict)
    numbers: Words = frozenset()
    digraphs: Words = frozenset()
    enclitics: Words = frozenset()
    stressed: Words = frozenset()
    sounds: Pairs = field(default_factory=dict)
    endings: Pairs = field(default_factory=dict)
    parts: Words = frozenset()
    last_parts: Words = frozenset()
    prefixes: Words = frozenset()
    grammar: str = ""


@dataclass(frozen=True, slots=True)
class FigureFacts:
    """`speller` is the language's code in num2words. Without one, eSpeak reads the figures.

    A month has its short forms after slashes, and a unit its plural. `comma` and `point` name those signs.
    """

    speller: str = ""
    months: tuple[str, ...] = ()
    units: Pairs = field(default_factory=dict)
    comma: str = ""
    point: str = ""
    decimals_singly: bool = False


@dataclass(frozen=True, slots=True)
class Rewrite:
    """A rewrite gives what to `say` for what is `written`. All but `say` and `form` are regular expressions.

    It holds where `before` and `after` match the text on each side, and `unless` does not match before it.
    They may name one of the `lists` as <name>, or <number>, <roman>, <day>, <mm>, <month>, <year>, <hour>,
    <unit> and <letter>.

    In `say`, {1} is the first group as a number. After the 1 may come `ordinal`, `year`, `count` (no leading
    zeros), `month`, `unit` or `word` (as written); an option of num2words such as `case=g`; and forms, which
    are made by the `changes` of that name. Russian has `declined`, with `ending` (as the last group ends) or
    `backwards` (as the word before). Three forms are always made: `number` of each number, `said` of the
    whole, and `spelling` of every word that eSpeak is given.
    """

    written: str = ""
    say: str = ""
    before: str = ""
    after: str = ""
    unless: str = ""
    form: str = ""


@dataclass(frozen=True, slots=True)
class Rewrites:
    """The first of the `patterns` that fits reads a figure, and `changes` make the forms that it asks for."""

    patterns: tuple[Rewrite, ...] = ()
    changes: tuple[Rewrite, ...] = ()
    lists: Mapping[str, Words] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class VerseFacts:
    """With usual `lengths` of a line, the commonest first, vowels that meet in verse may share a syllable.

    With `falling_pairs`, "mio" and "mai" are one syllable inside a line and two at its end.
    """

    lengths: tuple[str, ...] = ()
    falling_pairs: bool = False


@dataclass(frozen=True, slots=True)
class Mbrola:
    """A voice of MBROLA, and its names for phones. One that it lacks gets the nearest, or two joined by +."""

    voice: str = ""
    phones: Pairs = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class NaturalFacts:
    """The voices of `--sound natural` that speak the language, if any, and how they spell its phones."""

    timbres: tuple[str, ...] = ()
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

    In that file, each field that is a class of this module is a table, and that class's fields are its keys.
    `name` and `voice`, which is eSpeak's ("roa/pt"), are needed only for a code that is not yet listed.
    Latin letters are read as well as its `scripts`.
    `rules` names the package with its own rules of reading, if it has one.
    """

    code: str
    name: str
    voice: str
    scripts: Words = frozenset()
    rules: str = ""
    words: WordFacts = field(default_factory=WordFacts)
    figures: FigureFacts = field(default_factory=FigureFacts)
    rewrites: Rewrites = field(default_factory=Rewrites)
    verse: VerseFacts = VerseFacts()
    melody: Melodics = Melodics()
    questions: QuestionWords = QuestionWords()
    full_stops: FullStops = FullStops()
    phones: PhoneFacts = field(default_factory=PhoneFacts)
    mbrola: Mbrola = field(default_factory=Mbrola)
    natural: NaturalFacts = field(default_factory=NaturalFacts)
    training: TrainingFacts = TrainingFacts()
