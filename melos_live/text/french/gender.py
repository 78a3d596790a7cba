"""The gender of a French noun, guessed from its ending, so that "21 femmes" can agree."""

import re

from melos_live.text.tables import word_set

_FEMININE_ENDING = re.compile(r"(?:[tsxgn]ion|aison|té|tié|e)$")
_MASCULINE_ENDING = re.compile(
    r"(?:age|[sm]me|ège|[èêô]me|aire|iste|ogue|phone|scope|mètre|litre|cle|[aio]ble|toire|ice|[^n]dre|ile|"
    r"[^t]tre|ge|aume|[mr]bre|ffre|acte|exte|ique|ote|ème)$"
)
_MASCULINE = word_set(
    "père monde côté frère doute type silence genre reste verre compte capitaine sourire exemple peuple "
    "signe été rêve groupe calme rôle dimanche rire souffle crime prince sexe ensemble costume génie "
    "contrôle empire crâne lycée comité risque style immeuble cimetière caractère comte uniforme charme "
    "mystère rythme sucre terme cadavre automne fleuve angle code domaine régime masque commerce modèle "
    "principe drame navire suicide disque pouce cirque scandale poète musée incendie casque divorce véhicule "
    "ministère chèque cigare temple stade âne moine épisode hôte remède tube symbole massacre volume "
    "gendarme pape magazine chêne phénomène évêque mâle parapluie traité invité député site phare livre "
    "élève kilo module hectare centime mille athlète ange adulte couple membre poste tome titre cygne dieu "
    "verbe"
)
_FEMININE = word_set(
    "fois femme nuit peur voix eau maman histoire façon table affaire mer sœur soeur fenêtre peau cour "
    "prison odeur photo couleur image douleur erreur loi forêt plage clé clef croix rencontre toile chanson "
    "victoire liste montre piste valeur fleur pomme charge lueur leçon vitre cage étoile flamme grange "
    "caméra paire file villa moto pile vertu cible rumeur aile star longueur bible auberge noix dent horloge "
    "tribu pizza boucle boisson paroi éponge page main part chambre ombre note faute gamme somme fable île "
    "ville actrice brebis souris fourmi radio vidéo auto technique république boutique brique musique botte "
    "grotte h min £"
)


def is_feminine(noun: str) -> bool:
    """
    >>> [is_feminine(noun) for noun in ("femmes", "nuits", "nations", "hommes", "villages", "ans")]
    [True, True, True, False, False, False]
    """
    singular = noun.removesuffix("s").removesuffix("x")
    if noun in _FEMININE or singular in _FEMININE:
        return True
    return (
        singular not in _MASCULINE
        and bool(_FEMININE_ENDING.search(singular))
        and not _MASCULINE_ENDING.search(singular)
    )
