"""The rules by which a language is read, loaded on first use."""

from functools import cache
from importlib import import_module

from melos_live.text.general.pronunciation import general_rules
from melos_live.text.language import Language, Rules


@cache
def rules_of(language: Language) -> Rules:
    if not language.rules:
        return general_rules(language)
    rules: Rules = import_module(f"melos_live.text.{language.rules}.language").RULES
    return rules
