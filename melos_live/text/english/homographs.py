"""Picks the reading of an English word that has two, such as "lives", "record" or "bow".

A linear model scores each reading from the words and tags around. `training.text.homograph_recipe` makes it.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from melos_live.errors import MelosError
from melos_live.resources import MODELS
from melos_live.text.language import Place
from melos_live.text.tables import word_set

FORMAT = 1
FILE_NAME = "en.homographs.json"

_SUBJECTS = word_set(
    "i we they he she don't doesn't didn't won't can't cannot shall should would could please"
)
_MODALS = word_set(
    "will shall can could would should must may might to do does did don't doesn't didn't won't can't please"
)
_BEFORE_PARTICIPLES = word_set("have has had having haven't hasn't hadn't was were been be is are")
_PRONOUNS = word_set("i you he she we they")
_OBJECTS = word_set("the a an me us it them him her my your this that")
_ADVERBS = word_set("not never also always often just already still")
_TOPIC_WORDS = 10
_STEM = 6


@dataclass(frozen=True, slots=True)
class Sense:
    """One reading. `phones` have spaces between them; `weights` are its own, for each clue."""

    name: str
    phones: str
    is_verb: bool
    weights: Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Homographs:
    """`verb_weights` speak for a verb, and are shared by all words, so a rare reading needs few examples."""

    senses: Mapping[str, Sequence[Sense]]
    verb_weights: Mapping[str, float]

    def choose(self, word: str, places: Sequence[Place], index: int) -> Sense:
        """`word` is in lower case, and is all or part of the written word at `index`."""
        if settled := settled_by_grammar(self.senses[word], places, index):
            return settled
        grammar = grammar_clues(word, places, index)
        clues = [*grammar, *topic_clues(places, index)]
        verb = sum(self.verb_weights.get(clue, 0.0) for clue in grammar)
        return max(
            self.senses[word],
            key=lambda sense: verb * sense.is_verb + sum(sense.weights.get(clue, 0.0) for clue in clues),
        )


def settled_by_grammar(senses: Sequence[Sense], places: Sequence[Place], index: int) -> Sense | None:
    """The reading that grammar leaves little doubt of. The model has seen few orders, and little of "I"."""
    verbs = [sense for sense in senses if sense.is_verb or sense.name.endswith("-vrb")]
    if index == 0 and places[0].joined and places[0].following in _OBJECTS and len(verbs) == 1:
        return verbs[0]
    if len(verbs) == 1 and (_orders_use(places, index) or _follows_its_subject(places, index)):
        return verbs[0]
    at = index - 1
    while at > 0 and places[at].text.lower() in _ADVERBS:
        at -= 1
    if at < 0 or not places[at].joined or not places[index].text.isalpha():
        return None
    before = places[at].text.lower()
    if places[index].text.lower() == "read":
        if before in _PRONOUNS and places[at].previous in _MODALS | _BEFORE_PARTICIPLES:
            before = places[at].previous  # a question: "have you read", "can she read"
        is_past = before in _BEFORE_PARTICIPLES or before.endswith("'ve") or before in ("he", "she")
        tense = "read_past" if is_past else "read_present" if before in _MODALS else ""
        return next((sense for sense in senses if sense.name == tense), None)
    # As in "World War I records" and "is he content?"
    is_no_subject = at > 0 and places[at - 1].joined and places[at - 1].tag in ("PROPN", "AUX")
    if len(verbs) == 1 and (before in _SUBJECTS or before.endswith("'ll")) and not is_no_subject:
        return verbs[0]
    return None


def _orders_use(places: Sequence[Place], index: int) -> bool:
    """As in "Use caution", and not "Use of force" or "Use is free"."""
    place = places[index]
    opens = index == 0 and place.text.lower() == "use" and place.joined
    return opens and place.following_tag in ("NOUN", "PROPN", "ADJ", "NUM") and place.following != "cases"


def _follows_its_subject(places: Sequence[Place], index: int) -> bool:
    """As in "Farmers protest in Paris": it stands between a plural and a preposition, with no other verb."""
    place, before = places[index], places[index - 1]
    is_plural = before.tag in ("NOUN", "PROPN") and before.text.isalpha() and before.text.endswith("s")
    is_bare = place.text.islower() and not place.text.endswith("s") and place.joined
    if not (index and is_plural and before.joined and is_bare and place.following_tag == "ADP"):
        return False
    return place.following != "of" and not any(
        each.tag in ("VERB", "AUX") for each in places if each is not place
    )


def grammar_clues(word: str, places: Sequence[Place], index: int) -> list[str]:
    """The word's own tag and case, and the words and tags beside it. Punctuation counts as a word."""
    place = places[index]
    before, after = [("^", "^")] * 2, []
    for other in places[max(0, index - 2) : index]:
        before += [(other.text.lower(), other.tag), *_sign(other)]
    after += _sign(place)
    for other in places[index + 1 : index + 3]:
        after += [(other.text.lower(), other.tag), *_sign(other)]
    (far_left, far_left_tag), (left, left_tag) = before[-2:]
    (right, right_tag), (far_right, far_right_tag) = [*after, ("$", "$"), ("$", "$")][:2]
    case = "title" if place.text.istitle() and index else "plain"
    return [
        "bias",
        f"case {case}",
        f"part {place.text.lower().index(word) > 0} {not place.text.lower().endswith(word)}",
        f"tag {place.tag}",
        f"-1 {left}",
        f"+1 {right}",
        f"-2 {far_left}",
        f"+2 {far_right}",
        f"-2-1 {far_left} {left}",
        f"-1+1 {left} {right}",
        f"tag-1 {left_tag}",
        f"tag+1 {right_tag}",
        f"tags-1 {left_tag} {place.tag}",
        f"tags+1 {place.tag} {right_tag}",
        f"tags-2 {far_left_tag} {left_tag}",
        f"tags+2 {right_tag} {far_right_tag}",
        f"tags-1+1 {left_tag} {right_tag}",
        f"tag-2 -1 {far_left_tag} {left}",
        f"-1 tag+1 {left} {right_tag}",
        f"end-1 {left_tag} {left[-2:]} {word.endswith('s')}",
        f"end+1 {right_tag} {right[-2:]}",
    ]


def topic_clues(places: Sequence[Place], index: int) -> list[str]:
    """The stems of the words nearby, in any order: "guitar" or "lake" for "bass"."""
    near = [*places[max(0, index - _TOPIC_WORDS) : index], *places[index + 1 : index + 1 + _TOPIC_WORDS]]
    return sorted(
        {f"near {place.text.lower().removesuffix('s')[:_STEM]}" for place in near if len(place.text) > 2}
    )


def read_homographs(path: Path) -> Homographs:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != FORMAT:
            raise ValueError
        senses = {word: [Sense(**sense) for sense in each] for word, each in stored["senses"].items()}
        return Homographs(senses, stored["verb_weights"])
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise MelosError(f"The model {path} is missing or damaged. Reinstall melos-live.") from error


@cache
def shipped_homographs() -> Homographs:
    return read_homographs(MODELS / FILE_NAME)


def _sign(place: Place) -> list[tuple[str, str]]:
    sign = place.punctuation.replace('"', "")[-1:]
    return [(sign, sign)] if sign else []
