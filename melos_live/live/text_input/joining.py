"""The joiner decides whether the fragments of a fed text need spaces between them."""

import re
from collections.abc import Sequence

_CLOSING = tuple(",.;:!?…)]»")
_ELISION = re.compile(r"(?:\b[cdjlmnst]|qu)['’]$", re.IGNORECASE)
_ADDRESS = re.compile(r"(?:://|www\.)\S*\Z")
_RECENT = 300  # Characters, enough to hold a web address.
_UNDECIDED = 100  # Fragments without a space after which the question is closed.


class Joiner:
    """The joiner takes atoms from Max and Pure Data as words, since they cannot easily send a space.

    Fragments count as words until one holds a space, or the text starts with three single letters.
    """

    def __init__(self) -> None:
        self._exact = False
        self._sent: list[str] = []
        self._last = self._last_fragment = " "

    @property
    def takes_words(self) -> bool:
        """Whether each fragment is taken to end on a whole word."""
        return not self._exact

    def join(self, fragment: str, atoms: Sequence[object] | None) -> tuple[str, str | None]:
        """What to append; and the whole text anew, if earlier fragments have just proved not to be words.

        With no `atoms`, the fragment is taken as it is.
        """
        sent_last, self._last_fragment = self._last_fragment, fragment[-4:]
        last, self._last = self._last, (self._last + fragment)[-_RECENT:]
        if len(self._sent) < _UNDECIDED:
            self._sent.append(fragment)
        if atoms is None:
            return fragment, None
        if not self._exact and self._writes_spaces(atoms):
            self._exact = True
            pairs = zip(["", *self._sent], self._sent, strict=False)
            whole = "".join(_new_clause(before, sent) * " " + sent for before, sent in pairs)
            return _new_clause(last, fragment) * " " + fragment, whole if len(
                self._sent
            ) < _UNDECIDED else None
        if self._exact:
            return _new_clause(last, fragment) * " " + fragment, None
        attached = last[-1].isspace() or _ELISION.search(sent_last) or fragment.startswith(_CLOSING)
        return fragment if attached else " " + fragment, None

    def _writes_spaces(self, atoms: Sequence[object]) -> bool:
        spelling = len(self._sent) == 3 and all(len(sent) == 1 and sent.isalpha() for sent in self._sent)
        return spelling or any(isinstance(atom, str) and re.search(r"(?<!\\)\s", atom) for atom in atoms)


def _new_clause(before: str, fragment: str) -> bool:
    """Whole lines from a speech recogniser come with no space after their closing punctuation."""
    if _ADDRESS.search(before):
        return False
    capital = before.endswith(".") and before[-2:].islower() and fragment[0].isupper()
    return capital or (before.endswith(tuple(",;!?")) and fragment[0].isalpha())
