"""Parts of speech from a word list and word endings, and a tree by rule of thumb, in place of a parser."""

from collections.abc import Sequence

from melos_live.text.general.sounds import sounds_of
from melos_live.text.general.vocabulary import vocabulary_of
from melos_live.text.language import Language
from melos_live.text.sentence import Token
from melos_live.text.tables import glossary

_LEANING = glossary("DET det, ADP case, AUX aux, SCONJ mark, PART mark, CCONJ cc, NUM nummod, PRON nsubj")
_NOUNS = ("NOUN", "PROPN")


class Tagger:
    """With no treebank to learn from, a word that eSpeak leaves unstressed counts as a preposition."""

    def __init__(self, language: Language) -> None:
        self._language, self._vocabulary = language, vocabulary_of(language)

    def parse(self, forms: Sequence[str]) -> tuple[Token, ...]:
        """Function words lean on the next content word, and each content word on the one before."""
        shouted = not any(letter.islower() for form in forms for letter in form)
        tags = [self.tag(form.lower() if shouted or not at else form) for at, form in enumerate(forms)]
        links: dict[int, tuple[int, str]] = {}
        host = None
        for at in reversed(range(len(tags))):
            if tags[at] == "PUNCT":
                host = None
            elif host is not None and tags[at] in _LEANING:
                links[at] = host, _LEANING[tags[at]]
            elif host is not None and tags[at] == "ADJ" and tags[at + 1] in (*_NOUNS, "ADJ"):
                links[at] = host, "amod"
            else:
                host = at
        head = -1
        for at, tag in enumerate(tags):
            if at not in links and tag != "PUNCT":
                links[at], head = (head, "dep" if head >= 0 else "root"), at
        return tuple(
            Token(form, tag, *links.get(at, (head, "punct")))
            for at, (form, tag) in enumerate(zip(forms, tags, strict=True))
        )

    def tag(self, form: str) -> str:
        if not any(map(str.isalpha, form)):
            return "NUM" if any(map(str.isdecimal, form)) else "PUNCT" if form in ',;:.!?…—()"' else "NOUN"
        tags = self._vocabulary.tags
        if not tags:
            return "NOUN" if any(sound.stress == 2 for sound in sounds_of(form, self._language)) else "ADP"
        part = max(form.split("'"), key=len)  # "dell'anno" is a noun
        return tags.get(form) or tags.get(form.lower()) or tags.get(part) or self._vocabulary.guess(form)
