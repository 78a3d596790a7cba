"""The punctuation that must be heard as a break, whatever the trees expect."""

from melos_live.text.sentence import Sentence


def heard_marks(sentence: Sentence) -> list[bool]:
    """For each word, whether at least a minor boundary follows it: at an ellipsis, and at most commas.

    A comma is left to the trees only if it is the sentence's one comma and nothing suggests a list or a
    repetition, as in "Thank you, sir".

    >>> from melos_live.text.reading import read_sentence
    >>> heard_marks(read_sentence("red, green and blue", language="en"))
    [True, False, False, False]
    """
    words = sentence.words
    commas = [at for at, word in enumerate(words) if "," in word.punctuation]
    listing = len(commas) > 1 or any(_parts_are_alike(sentence, at) for at in commas)
    return ["…" in word.punctuation or (listing and "," in word.punctuation) for word in words]


def _parts_are_alike(sentence: Sentence, comma: int) -> bool:
    """A word or a kind of word comes on both sides, or a conjunction follows."""
    before, after = sentence.words[: comma + 1], sentence.words[comma + 1 :]
    if not after:
        return False
    early, late = (
        [sentence.tokens[at].tag for word in part for at in word.tokens] for part in (before, after)
    )
    repeated = {word.text.lower() for word in before} & {word.text.lower() for word in after}
    return bool(repeated) or "CCONJ" in late or early[-1] in (late[0], late[-1]) or early[0] == late[0]
