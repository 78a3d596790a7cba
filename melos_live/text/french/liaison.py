"""Which consonant a French word sounds before a vowel. Prose makes only the commonest liaisons."""

import re

from melos_live.text.tables import glossary, word_set

_ALWAYS = word_set(
    "les des ces mes tes ses nos vos leurs aux mon ton son quels quelles quelques plusieurs certains "
    "certaines aucun dans chez sans sous dès en très tout quand dont est sont"
)
_SUBJECTS = word_set("on nous vous ils elles")
_DEGREES = word_set("plus moins bien trop")
_BEFORE_NOUNS = word_set(
    "un deux trois six dix vingt vingts cent cents petit petits petites grand grands grandes gros bon bons "
    "bonnes beaux belles vieux faux mauvais premier premiers premières dernier derniers dernières second "
    "nouveaux nouvelles autres jeunes mêmes nombreux nombreuses ancien anciens anciennes certain plein saint"
)
_FIXED = word_set(
    "mieux_en bout_à quant_à quant_au quant_aux comment_allez accent_aigu champs_élysées champs_elysées "
    "états_unis etats_unis nations_unies jeux_olympiques beaux_arts mesdames_et uns_et uns_aux uns_avec "
    "bien_entendu rien_à pas_encore après_avoir après_être avant_hier peut_être affaires_étrangères "
    "personnes_âgées saint_étienne saint_esprit saint_exupéry saint_antoine saint_andré petits_enfants"
)
# These link only in the whole phrase: "pas à pas", but not "pas à Paris".
_COMPLETIONS = glossary(
    "pas_à pas, temps_en temps, temps_à autre, plus_en plus, plus_ou moins, dos_à dos, mot_à mot, "
    "pied_à terre, bout_en bout, haut_en bas, fond_en comble, nuit_et jour, tant_et plus, corps_et âme, "
    "ponts_et chaussées, était_une fois, pot_au feu, pot_aux roses, petit_à petit, vis_à vis, moins_en moins"
)
_SINGULARS = word_set(
    "temps printemps corps bras fois voix bois pays poids mois repos dos choix prix paix croix époux "
    "courroux héros palais trépas discours secours cours vers univers succès souris avis paradis remords pas"
)
_CONSONANTS = {"s": "z", "x": "z", "z": "z", "t": "t", "d": "t", "n": "n", "r": "ʁ", "p": "p"}
_NEVER_BEFORE = word_set("et ou où euh oh ah alors")
_LAST_PART = re.compile(r"[^-']*$")


def last_part(word: str) -> str:
    found = _LAST_PART.search(word)
    return found[0] if found else word


def fixed_liaison(word: str, following: str, third: str) -> str | None:
    """The consonant of a set phrase, such as "de temps en temps"."""
    pair = f"{word}_{following}"
    return _CONSONANTS[word[-1]] if pair in _FIXED or _COMPLETIONS.get(pair) == third else None


def verse_liaison(word: str, tag: str) -> str | None:
    """Verse links nearly every silent s, x, z, t and d, except that of a noun in the singular."""
    last = last_part(word)
    if len(last) < 3 or last[-1] not in "sxztd" or tag in ("PROPN", "INTJ") or last in _SINGULARS - {"pas"}:
        return None
    if last.endswith(("rt", "rd", "ct")) or (last[-1] in "td" and tag == "NOUN"):
        return None
    return None if last.endswith("rs") and tag not in ("NOUN", "ADJ", "DET") else _CONSONANTS[last[-1]]


def liaison(word: str, tag: str, following: str, following_tag: str) -> str | None:
    """Both words are in lower case, and the second begins with a vowel."""
    last = last_part(word)
    if following in _NEVER_BEFORE or (tag == "NOUN" and last in ("est", "son", "ton")):
        return None
    if last in _BEFORE_NOUNS:
        links = following_tag in ("NOUN", "ADJ", "PROPN") or following in ("an", "ans", "heures", "euros")
    elif "-" in word:  # "allez-vous à Paris"
        links = False
    elif last in _SUBJECTS:
        links = following_tag in ("VERB", "AUX") or following in ("en", "y")
    elif last in _DEGREES:
        links = following_tag in ("ADJ", "ADV", "VERB")
    else:
        links = last in _ALWAYS
    return _CONSONANTS[last[-1]] if links else None
