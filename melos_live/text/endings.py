"""How a sentence ends: as a statement, an exclamation, one of four kinds of question, or trailing off."""

import re
from collections.abc import Sequence

from melos_live.text.language import Language, QuestionWords
from melos_live.text.sentence import Ending
from melos_live.text.written.scanning import WrittenWord

Clause = list[str]

_LONGEST_TAG = 4


def ending(words: Sequence[WrittenWord], language: Language, text: str = "") -> Ending:
    """`text` is what the words' spans point into. Its ¿ tells where a question starts."""
    punctuation = words[-1].punctuation
    before = text[: words[-1].span[0]]
    if "?" in punctuation or before.rfind("¿") > before.rfind("?"):
        return _question(words, language.questions, before.rfind("¿"))
    if "!" in punctuation or before.rfind("¡") > before.rfind("!"):
        return "exclamation"
    return "trailing off" if punctuation.rstrip('")')[-1:] in ("…", "—") else "statement"


def _question(words: Sequence[WrittenWord], questions: QuestionWords, start: int) -> Ending:
    lead = _clauses([word for word in words if word.span[0] < start])
    asked = _clauses([word for word in words if word.span[0] >= start])
    *earlier, last = lead + asked
    is_wh = _asks_for_information(asked, questions)
    has_statement = any(word not in questions.lead_ins for clause in earlier for word in clause)
    if has_statement and _is_tag(last, questions) and not _asks_for_information(earlier, questions):
        return "tag question"
    # "Which is it, tea or coffee?" offers a choice; "Who wants tea or coffee?" does not.
    if _offers_choice(asked, questions) and not _asks_for_information([last], questions):
        return "alternative question"
    return "wh question" if is_wh else "polar question"


def _clauses(words: Sequence[WrittenWord]) -> list[Clause]:
    clauses: list[Clause] = [[]]
    for word in words:
        clauses[-1] += _parts(word.text.lower())
        if set(word.punctuation) & set(",;:—…"):
            clauses.append([])
    return [clause for clause in clauses if clause]


def _parts(words: str) -> Clause:
    return re.split("['_ -]", words)


def _is_tag(clause: Clause, questions: QuestionWords) -> bool:
    if len(clause) > _LONGEST_TAG:
        return False
    rest = set(clause[1:])
    is_inverted = clause[0] in questions.tag_verbs and bool(rest) and rest <= questions.tag_subjects
    return is_inverted or any(clause == _parts(tag) for tag in questions.tags)


def _offers_choice(clauses: Sequence[Clause], questions: QuestionWords) -> bool:
    words = [word for clause in clauses for word in clause]
    return any(
        words[at] in questions.alternatives
        and words[at + 1] not in questions.vague
        and words[max(at - 2, 0)] not in questions.embedders  # Dutch "weet je of" is "whether"
        for at in range(1, len(words) - 1)
    )


def _asks_for_information(clauses: Sequence[Clause], questions: QuestionWords) -> bool:
    """A question word opens the first or the last clause, or comes last ("tu vas où ?")."""
    openers = [next((word for word in clause if word not in questions.lead_ins), "") for clause in clauses]
    first = next((opener for opener in openers if opener), "")
    # "When it rains, do you stay?" asks for yes or no; "When do we leave, John?" does not.
    subordinators = questions.subordinators if len(clauses[-1]) > 1 and len(clauses) > 1 else frozenset()
    # "Weißt du, wo er ist?" asks for yes or no.
    is_embedded = any(word in questions.embedders for clause in clauses[:-1] for word in clause)
    return (
        (openers[-1] in questions.words and not is_embedded)
        or clauses[-1][-1] in questions.words - questions.never_last
        or first in questions.words - subordinators
    )
