"""Learning a language's onsets, and the parts of speech of its words and their endings."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from pathlib import Path

from melos_live.formats.atomic import replacing
from melos_live.text.general.sounds import sounds_of
from melos_live.text.general.syllables import onset_key
from melos_live.text.general.tagging import Tagger
from melos_live.text.general.vocabulary import FORMAT, Vocabulary, ending_keys, vocabulary_of
from melos_live.text.language import Language
from melos_live.text.phonetics.phones import VOWELS
from melos_live.training.text.treebank import Tree

_FEWEST_WORDS = 3  # that bear out an onset or an ending
_ENOUGH_FOR_ONSETS = 500  # different words
_OPEN_CLASSES = ("NOUN", "PROPN", "VERB", "ADJ", "ADV")
# Spanish softens these between vowels, where an onset is looked for.
_SOFTENED = str.maketrans("bdɡ", "βðɣ")


def train_vocabulary(language: Language, trees: Sequence[Tree], words: Iterable[str], path: Path) -> None:
    """`words` are of any other text in the language. Either they or `trees` may be empty."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for tree in trees:
        for at, token in enumerate(tree):
            if any(map(str.isalpha, token.form)):
                counts[token.form if at or token.tag == "PROPN" else token.form.lower()][token.tag] += 1
    tags = {form: seen.most_common(1)[0][0] for form, seen in counts.items()}
    endings = _endings(tags)
    guess = Vocabulary(endings=endings).guess
    common = {form for form, tag in tags.items() if tag not in ("PROPN", "X")}
    listed = {
        form: tag for form, tag in tags.items() if tag != guess(form) or tags.get(form.lower(), tag) != tag
    }
    stored = {
        "format": FORMAT,
        "onsets": _onsets(language, {word.lower() for word in (*common, *words) if word.isalpha()}),
        "tags": _by_tag(listed),
        "endings": _by_tag(endings),
    }
    with replacing(path) as draft:
        draft.write_text(json.dumps(stored, ensure_ascii=False, separators=(",", ":")) + "\n", "utf-8")
    vocabulary_of.cache_clear()


def score_tagger(language: Language, trees: Sequence[Tree]) -> float:
    """The share of tokens, punctuation aside, that get the right tag."""
    tagger = Tagger(language)
    right = [
        true.tag == found.tag
        for tree in trees
        for true, found in zip(tree, tagger.parse([token.form for token in tree]), strict=True)
        if true.tag != "PUNCT"
    ]
    return sum(right) / len(right)


def _onsets(language: Language, words: set[str]) -> list[str]:
    """None from too few words: sonority alone then does better."""
    if len(words) < _ENOUGH_FOR_ONSETS:
        return []
    counts = Counter(
        onset_key(
            takewhile(
                lambda phone: phone not in VOWELS,
                (each.phone for each in sounds_of(word, language) if not each.bound),
            )
        )
        for word in words
    )
    found = {onset for onset, count in counts.items() if count >= _FEWEST_WORDS and " " in onset}
    return sorted(found | {onset.translate(_SOFTENED) for onset in found})


def _endings(tags: Mapping[str, str]) -> dict[str, str]:
    """Only those that say something other than the next shorter one does."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for form, tag in tags.items():
        for key in ending_keys(form) if tag in _OPEN_CLASSES else ():
            counts[key][tag] += 1
    endings: dict[str, str] = {}
    for key in sorted(counts, key=len):
        tag, count = counts[key].most_common(1)[0]
        mark = "^" * key.startswith("^")
        shorter = (mark + key[start:] for start in range(len(mark) + 1, len(key) + 1))
        if count >= _FEWEST_WORDS and tag != next((endings[it] for it in shorter if it in endings), None):
            endings[key] = tag
    return endings


def _by_tag(tags: Mapping[str, str]) -> dict[str, list[str]]:
    return {tag: sorted(key for key in tags if tags[key] == tag) for tag in sorted(set(tags.values()))}
