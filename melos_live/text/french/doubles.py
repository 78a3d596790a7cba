"""French words that are written alike and said differently, told apart by their neighbours."""

import re
from collections.abc import Sequence

from melos_live.text.language import Place
from melos_live.text.tables import glossary, word_set

# The phones of the reading that `is_other_reading` picks.
OTHER_READINGS = glossary(
    "est ɛ s t, as a s, sens s ɑ̃, fils f i l, os o, plus p l y s, fier f j e, bus b y, but b y, vis v i s, "
    "lis l i s, sus s y, reporter ʁ ə p ɔ ʁ t ɛ ʁ, supporter s y p ɔ ʁ t ɛ ʁ, poster p ɔ s t ɛ ʁ, "
    "boxer b ɔ k s ɛ ʁ, manager m a n a d ʒ ɛ ʁ, sprinter s p ʁ i n t œ ʁ, convient k ɔ̃ v i"
)
# Each is a verb in the plural, and also a noun or an adjective.
_VERBS_OR_NOT = word_set(
    "président résident content couvent parent violent excellent évident ferment négligent émergent affluent "
    "influent somnolent confluent expédient coïncident convergent divergent adhérent "
    "précédent pressent"
)
_NEVER_VERBS = re.compile(
    r"(?:(?<!acqui)esc|[ao]ccid|incid|prud|impud|intellig|indulg|conséqu|loqu|cohér|différ|compét|(?:é|im)min|"
    r"perman|pertin|ontin|(?:succ|truc|op|corp|turb|vir|pur)ul|[iy]val|[nd]ol|(?:im|ni|ntri)pot|"
    r"pénit|sci|(?:dé|ef)fici|récipi|[dr]éc|transpar|appar|(?:con|ré)curr|mécont|prés|innoc)ent$"
)
_ALSO_NEVER_VERBS = word_set(
    "argent souvent vent cent sent accent agent client sergent serpent lent absent dent ressent consent "
    "repent torrent ardent inconvénient auvent fréquent paravent orient confident strident fervent chiendent "
    "relent réticent contingent régent ingrédient gent déférent onguent excédent latent décadent détergent "
    "intermittent inhérent trident patent dissident entregent avent diligent antécédent pourcent indigent "
    "arpent adjacent astringent immanent évent talent urgent patient impatient quotient gradient tangent "
    "référent laurent vincent florent"
)
_VERBS_IN_MENT = re.compile(
    r"(?:(?<!^se)(?<!^tou)(?<!^sa)r|[lsèâôh]|(?<!vr)(?<!g)ai|(?<!^c)om|(?:cl|^r|ent|aff|^tr|^br|^cr|^p)a|"
    r"(?:fl|gr)am|(?:an|est|pr|^r|^m|^tr|scr|déc|ven|subl|^l|^br)i|î|(?:f|all|s|éc|^h|rh|cout|pl|[bp]a|br|xh|nh)u)"
    r"ment$"
)
_SUBJECTS_AND_CLITICS = word_set("ils elles se ne me te y lui leur")
_CLITICS = word_set("ne n me m te t se s le la les l lui leur y en nous vous")
_DETERMINERS = word_set("un une le la l les des du au aux ce cet cette ces mon ton son ma ta sa notre votre")
_PLURALS = word_set("les des ses mes tes ces nos vos leurs aux quelques vieux deux trois")
_NOT_PLURAL_NOUNS = word_set(
    "très pas plus moins jamais toujours parfois fois suis es étais serais sens dans sans sous vers mais "
    "puis alors ailleurs désormais temps gros vieux faux mauvais cas"
)
_THREADS = word_set(
    "laine soie coton lin fer cuivre or argent acier nylon trame araignée pêche vierge électriques barbelés "
    "conducteurs télégraphiques téléphoniques blancs rouges invisibles tendus emmêlés dorés coudre"
)
_PULLS_THREADS = re.compile(r"(?:tir|coup|démêl|emmêl|tiss|nou|renou|dénou|branch|débranch|dénud)[eéaè]")
_NEGATIONS = word_set("ne n non sans jamais")


def is_other_reading(word: str, places: Sequence[Place], index: int) -> bool:
    """Whether `word`, which stands at `index` less any elided article, has its second reading there.

    That is the verb for a word in -ent or -tions, and the one in `OTHER_READINGS` for the rest.
    """
    place = places[index]
    if word not in OTHER_READINGS and not word.endswith(("ent", "tions")):
        return False
    elided = place.text.lower().removesuffix(word).rstrip("'")
    before = [*_joined_before(places, index), *filter(None, [elided])][::-1]
    previous = before[0] if before else ""
    subject = next((other for other in before if other not in _CLITICS), "")
    after_determiner = previous in _DETERMINERS and subject not in ("je", "j", "tu", "il", "elle", "on")
    if word.endswith("tions"):
        clitics = before[: before.index(subject)] if subject else before
        return "nous" in clitics and (clitics[-1] == "nous" and subject not in ("de", "à", "pour", "avec"))
    if word.endswith("ent"):
        return _is_plural_verb(word, places, index, previous, subject)
    match word:
        case "sens" | "bus" | "sus":
            return subject in ("je", "j", "tu") or (place.tag == "VERB" and previous in ("me", "te", "ne"))
        case "but":
            return subject in ("il", "elle", "on", "qui") or (place.tag == "VERB" and not after_determiner)
        case "vis" | "lis":
            return (
                after_determiner and (place.tag == "NOUN" or previous not in _CLITICS)
            ) or previous == "de"
        case "fier":
            return previous in ("se", "me", "te", "nous", "vous", "y")
        case "os":
            return previous in _PLURALS
        case "fils":
            return _is_thread(places, index, before)
        case "plus":
            return _means_more(places, index, previous)
        case "est":
            return place.tag == "NOUN" and (previous in ("l", "d", "nord", "sud", "côte") or not elided)
        case "as":
            return after_determiner and previous != "les" and (place.tag == "NOUN" or previous != "l")
    return after_determiner and (place.tag != "VERB" or previous not in _CLITICS)


def _joined_before(places: Sequence[Place], index: int) -> list[str]:
    """Up to four words before, with no punctuation between. An elided word counts as one."""
    start = index
    while start > max(0, index - 4) and places[start - 1].joined:
        start -= 1
    return [part for place in places[start:index] for part in place.text.lower().split("'")]


def _is_plural_verb(word: str, places: Sequence[Place], index: int, previous: str, subject: str) -> bool:
    tag = places[index].tag
    if word == "convient":
        return subject in ("ils", "elles")
    if word in _VERBS_OR_NOT:
        if previous in _SUBJECTS_AND_CLITICS - {"leur"} or subject in ("ils", "elles", "qui"):
            return True
        # A noun or an adjective in the singular does not follow a plural.
        is_plural = previous.endswith(("s", "x")) and previous not in _NOT_PLURAL_NOUNS
        if is_plural and index and places[index - 1].tag not in ("VERB", "AUX", "ADV", "PROPN"):
            return any(other in _PLURALS for other in _joined_before(places, index)) or tag == "VERB"
        return tag == "VERB" and previous not in _DETERMINERS and places[index - 1].tag not in ("AUX", "ADV")
    if word.endswith("ment"):
        return bool(_VERBS_IN_MENT.search(word)) and word not in ("ment", "gaîment")
    if word.endswith(("vient", "tient")):
        return word in ("envient", "dévient", "châtient", "initient", "balbutient")
    return word not in _ALSO_NEVER_VERBS and (subject in ("ils", "elles") or not _NEVER_VERBS.search(word))


def _is_thread(places: Sequence[Place], index: int, before: Sequence[str]) -> bool:
    after = [part for place in places[index + 1 : index + 4] for part in place.text.lower().split("'")]
    what = next((word for word in after if word not in ("de", "d", "à", "la", "en")), "")
    if places[index].joined and what in _THREADS:
        return True
    return len(before) > 1 and before[0] in ("les", "des") and bool(_PULLS_THREADS.match(before[1]))


def _means_more(places: Sequence[Place], index: int, previous: str) -> bool:
    """The s is heard in a sum, and where "plus" is not a negation and qualifies no word after it."""
    place = places[index]
    following = place.following if place.joined else ""
    if previous and places[index - 1].tag == "NUM" and (place.following_tag == "NUM" or following == "un"):
        return True
    if previous in ("un", "une", "deux") and following in ("un", "deux"):
        return True
    if following and following.partition("'")[0] not in ("que", "qu"):
        return False
    if previous in ("en", "de", "le", "un", "au"):
        return True
    said = (other.text.lower().partition("'")[0] for other in places[max(0, index - 6) : index])
    return _NEGATIONS.isdisjoint(said) and bool(previous) and previous not in ("sais", "peux", "a")
