import pytest

from melos_live.text.reading import read_sentence

ENDINGS = {
    "polar question": """en Well, do you?|en Is it ten or so?|de Kommst du mit?|de Weißt du, wo er ist?
        |de Brauchst du was?|es Si llueve, ¿vienes?|it Vuoi una cosa?|nl Weet je of hij komt?
        |ru Ты знаешь, где он?|pt Você vem?|el Έρχεσαι;""",
    "wh question": """en Who wants tea or coffee?|en What is it, eh?
        |de Und wo wohnst du?|es Dime, ¿por qué lloras?
        |es ¿Dónde estás|it Dov'è la stazione?|nl Met wie praat je?|ru Ты где?|ru Когда мы уезжаем?""",
    "tag question": """en It's late, isn't it?|en You came, right?|fr Il pleut, n'est-ce pas ?
        |de Es regnet, nicht wahr?|es Llueve ¿verdad?|it Piove, no?|nl Het regent, toch?|ru Ты устал, да?""",
    "alternative question": """en Tea or coffee?|en Which is it, tea or coffee?|fr Tu viens ou tu restes ?
        |de Tee oder Kaffee?|es ¿Vienes o te quedas?
        |it Tè o caffè?|nl Wil je thee of koffie?|ru Чай или кофе?""",
    "exclamation": "de Halt!|es ¡Qué frío|ru Стой!",
    "trailing off": 'en I wonder...|en "But I—"|it Forse…',
    "statement": "en Wait... it is here.|es «¿Sí?», dijo ella.",
}


@pytest.mark.parametrize(
    ("ending", "case"),
    [(ending, case.strip()) for ending, cases in ENDINGS.items() for case in cases.split("|")],
)
def test_endings(ending, case):
    assert read_sentence(case[3:], language=case[:2]).ending == ending
