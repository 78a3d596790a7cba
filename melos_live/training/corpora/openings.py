"""Cutting sentences short at random, so that the models learn how one sounds before its end is known."""

import random
from dataclasses import replace

from melos_live.text.reading import read_sentence
from melos_live.training.corpora.utterance import Utterance


def with_opening(utterance: Utterance) -> Utterance:
    """Its first words are read anew, as a stream's are: the parser too knows nothing of the rest.

    A cut is never made at a pause that has no punctuation. A stream runs on there, and must not sound as if
    it stopped.
    """
    sentence, paused = utterance.sentence, utterance.major[utterance.word_ends] == 1
    places = [at for at, word in enumerate(sentence.words[:-1]) if word.punctuation or not paused[at]]
    if not places:
        return utterance
    written = [word.text + word.punctuation for word in sentence.words]
    count = 1 + random.Random(" ".join([utterance.speaker, *written])).choice(places)
    opening = read_sentence(" ".join(written[:count]), language=sentence.language, unfinished=True)
    sizes = [len(word.syllables) for word in sentence.words[:count]]
    if not opening or [len(word.syllables) for word in opening.words] != sizes:
        return utterance
    return replace(utterance, opening=opening)
