"""How a sentence ends: a statement, an exclamation, or one of the two kinds of question."""

import re
from collections.abc import Sequence

from melos_live.text.language import Language, QuestionWords
from melos_live.text.sentence import Ending
from melos_live.text.written.scanning import WrittenWord


def ending(words: Sequence[WrittenWord], language: Language) -> Ending:
    punctuation = words[-1].punctuation
    if "?" in punctuation:
        return "wh question" if _asks_for_information(words, language.questions) else "polar question"
    return "exclamation" if "!" in punctuation else "statement"


def _asks_for_information(words: Sequence[WrittenWord], questions: QuestionWords) -> bool:
    """A question word opens the first or the last clause, or comes last ("tu vas où ?")."""
    clauses: list[list[str]] = [[]]
    for word in words:
        clauses[-1] += re.split("['-]", word.text.lower())
        if word is not words[-1] and set(word.punctuation) & set(",;:—"):
            clauses.append([])
    openers = [next((word for word in clause if word not in questions.lead_ins), "") for clause in clauses]
    first = next((opener for opener in openers if opener), "")
    # "When it rains, do you stay?" asks for yes or no; "When do we leave, John?" does not.
    subordinators = questions.subordinators if len(clauses[-1]) > 1 else frozenset()
    return (
        openers[-1] in questions.words
        or clauses[-1][-1] in questions.words
        or first in questions.words - subordinators
    )
