"""Other spellings, of the same sound, for the French words that eSpeak misreads or takes for English."""

import re

from melos_live.text.tables import glossary, word_set

_SILENT_ENDS = (
    (r"(?<=spe)cts?$", "t"),
    (r"(?:(?<=ssi)|(?<=^si))eds?$", "é"),
    (r"^([cm]ou|lai)ds?$", r"\1"),
    (r"^(por|perdri|crucifi|sourci|fourni|persi)[clx]s?$", r"\1"),
    (r"(écu|brun|prun)[st]s?$", r"\1"),
    (r"^(ress|susp|cons|rep|press)ens$", r"\1ant"),
    (r"^(en|extra)?dos$", r"\1dô"),
)
_SOUNDED_ENDS = (
    (r"^(am|cuill|éth|imp|scann|pok|jok|bunk|pull-ov)ers?$", r"\1ère"),
    (r"^(jadi|péni|grati|tournevi|méti|axi|alia|vasista|détritu|nounour|bicep|chip|cleb)s$", r"\1sse"),
    (r"^(mat|grat|cosm|path)os$", r"\1osse"),
    (r"^(chu|appar|fa|coï)t$", r"\1tte"),
    (r"(?<=[aeiu])ths?$", "tte"),
)
_TAKEN_FOR_ENGLISH = (
    (r"(?<=[ai]s)th(?=m)", ""),
    (r"(?<=[^aeiou])y(?=[a-z]?th)|(?<=th)y(?=[^aeiouy])", "i"),
    (r"th(?![a-z]*(?:oo|ee|ing$))", "t"),
    (r"^thune", "tunne"),
    (r"^magh", "mag"),
    (r"^(cal|pont)if(?=es?$)", r"\1iff"),
    (r"(?<=ip[iè])d(?=es?$)", "dd"),
    (r"^(sold|caft|mouft|bronz)er$", r"\1é"),
    (r"^traversons$", "traversont"),
)
_INNER_LETTERS = (
    (r"(?<=[cm]ou)rr(?=(?:a|as|ai[st]?|aient|ons|ont|ez)$)", "r"),
    (r"^solenn", "solan"),
    (r"^dilemm", "dilèm"),
    (r"^fascis", "fachis"),
    (r"^(égyp|prophé|calvi|péripé|idio)t(?=ie)", r"\1ss"),
    (r"^homos(?=e)", "homoss"),
    (r"^ch(?=olér)", "k"),
)
_KINDS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (*_SILENT_ENDS, *_SOUNDED_ENDS, *_TAKEN_FOR_ENGLISH, *_INNER_LETTERS)
]
_ANY_KIND = re.compile("|".join(pattern.pattern for pattern, _ in _KINDS if pattern.pattern[0] != "^"))
_ANY_START = re.compile("|".join(pattern.pattern for pattern, _ in _KINDS if pattern.pattern[0] == "^"))
_ENGLISH = word_set(
    "the this that they them there with south north earth death truth thank thanks think brother mother "
    "father other together"
)
_WORDS = glossary(
    "abbaye abéi, abcès abcè, cobaye cobaille, jury juri, papy papi, "
    "mamy mami, pull pule, pizza pidza, joug jou, soûl sou, credo crédo, mayonnaise maïonnaise, "
    "shampooing champoin, beurk beurque, berk berque, stup stupe, moeurs meurse, mœurs meurse, "
    "foetus fétusse, fœtus fétusse, ciao tchao, cocktail coquetèle, barman barmane, gentleman djènetlemane, "
    "bacon békonne, magnum maguenomme, milord milor, toundra tounedra, casoar cazoare, samovar samovare, "
    "oued ouède, auburn oburne, thrombose trombôze, apaisement apèzement, "
    "western ouèsterne, macho matcho, puzzle peuzle"
)


def respelled(word: str) -> str:
    """
    >>> [respelled(word) for word in ("rythme", "respects", "amers", "table")]
    ['ritme', 'respet', 'amère', 'table']
    """
    if known := _WORDS.get(word) or (word.endswith("s") and _WORDS.get(word[:-1])):
        return known
    # Few words need the whole list.
    if (_ANY_START.match(word) or _ANY_KIND.search(word)) and word not in _ENGLISH:
        for pattern, spelling in _KINDS:
            word = pattern.sub(spelling, word)
    return word
