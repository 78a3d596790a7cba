"""Constituents, chunks and adjuncts of a sentence's words, derived from its dependency tree."""

from dataclasses import dataclass
from itertools import accumulate

from melos_live.text.sentence import Sentence, Token

# Before their head, these lean on it and are said in one breath with it.
_LEANING = {"det", "case", "aux", "cop", "mark", "cc", "nummod", "amod", "compound", "expl"}
# After their head, these complete it.
_COMPLETING = {"flat", "fixed", "compound", "goeswith"}
ADJUNCTS = ("advcl", "acl", "obl", "nmod", "appos", "parataxis", "conj", "advmod", "discourse", "dislocated")


@dataclass(frozen=True, slots=True)
class Constituent:
    """A word with all that depends on it: words `first` to `last`, `size` syllables."""

    relation: str
    first: int
    last: int
    size: int


class Syntax:
    """The tree over written words: "l'an" is two tokens but one node here.

    Every list has one entry a word.
    """

    def __init__(self, sentence: Sentence) -> None:
        words = sentence.words
        word_of = {token: index for index, word in enumerate(words) for token in word.tokens}
        governing = [_governing_token(sentence.tokens, word.tokens) for word in words]
        self.tags = [token.tag for token in governing]
        self.relations = [token.relation.partition(":")[0] for token in governing]
        self.heads = [word_of.get(token.head, -1) for token in governing]
        self.depths = [0] * len(words)
        firsts, lasts = list(range(len(words))), list(range(len(words)))
        for index in range(len(words)):
            ancestor = self.heads[index]
            # Merging tokens into words can close a circle, hence the bound.
            while ancestor >= 0 and self.depths[index] < len(words):
                firsts[ancestor], lasts[ancestor] = min(firsts[ancestor], index), max(lasts[ancestor], index)
                self.depths[index] += 1
                ancestor = self.heads[ancestor]
        before = [0, *accumulate(len(word.syllables) for word in words)]
        self.constituents = [
            Constituent(relation, first, last, before[last + 1] - before[first])
            for relation, first, last in zip(self.relations, firsts, lasts, strict=True)
        ]
        self.ends_chunk = [
            bool(word.punctuation) or not self._joins_next(index) for index, word in enumerate(words)
        ]

    def largest(self, *, adjuncts: bool = False) -> tuple[dict[int, Constituent], dict[int, Constituent]]:
        """By word: the largest constituent that closes with it, and the largest that opens with it."""
        kept = [each for each in self.constituents if not adjuncts or each.relation in ADJUNCTS]
        kept.sort(key=lambda each: each.size)
        return {each.last: each for each in kept}, {each.first: each for each in kept}

    def _joins_next(self, index: int) -> bool:
        if index + 1 == len(self.heads):
            return False
        if self.heads[index] > index:
            modifies_next = self.relations[index] == "advmod" and self.heads[index] == index + 1
            if self.relations[index] in _LEANING or self.tags[index] == "PRON" or modifies_next:
                return True
        return self.relations[index + 1] in _COMPLETING and 0 <= self.heads[index + 1] <= index


def _governing_token(tokens: tuple[Token, ...], own: range) -> Token:
    outward = [tokens[index] for index in own if tokens[index].head not in own]
    spoken = [token for token in outward if token.tag != "PUNCT"] or outward
    return spoken[-1] if spoken else Token("", "X", -1, "dep")
