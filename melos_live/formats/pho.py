"""Plans as input for the MBROLA synthesizer: a phone a line, with its milliseconds and pitch points."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from melos_live.contour.units import to_hertz
from melos_live.formats.atomic import replacing
from melos_live.score import Plan
from melos_live.sound.speech.phones import languages_of, utter
from melos_live.text.language import Mbrola
from melos_live.text.languages import LANGUAGES, language_codes, language_named
from melos_live.text.phonetics.phones import nearest_phone, split_phones

_SILENCE = 100
# A voice calls these by their own letters, unless its description says otherwise.
_PLAIN = {letter: letter for letter in "aeiouypbtdkfvszhmnljw"}


def write_pho(plan: Plan, path: Path) -> None:
    """For one voice, that of the plan's language. It lasts as long as the plan, or up to 0.1 s longer."""
    with replacing(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _lines(plan))


def _voice(plan: Plan) -> Mbrola:
    """MBROLA has no voice for Russian and many others: they get the one that has the most of their phones."""
    if plan.language in language_codes() and language_named(plan.language).mbrola.voice:
        return language_named(plan.language).mbrola
    phones = [phone.rstrip("ʲ") for syllable in plan.syllables for phone in split_phones(syllable.phonemes)]
    voiced = (language for language in map(language_named, LANGUAGES) if language.mbrola.voice)
    return max(voiced, key=lambda language: sum(phone in language.phones.own for phone in phones)).mbrola


def _lines(plan: Plan) -> Iterator[str]:
    voice = _voice(plan)
    sampa = _PLAIN | dict(voice.phones)
    yield f"; Melos Live, for the MBROLA voice {voice.voice}"
    # Each length is rounded against the running total, so that no error builds up.
    written = 0
    neighbours = (None, *plan.syllables, None)
    for index, (syllable, language) in enumerate(zip(plan.syllables, languages_of(plan), strict=True)):
        if (gap := round(syllable.start * 1000) - written) > 1:
            yield f"_ {gap}"
            written += gap
        utterance = utter(neighbours[index], syllable, neighbours[index + 2], language)
        edges = pairwise(utterance.planned_edges(syllable.duration).tolist())
        for phone, (start, end) in zip(utterance.phones, edges, strict=True):
            names = sampa.get(nearest_phone(phone, sampa) or "", "_").split("+")
            step = (end - start) / len(names)
            for part, name in enumerate(names):
                begin = start + part * step
                length = max(round((syllable.start + begin + step) * 1000) - written, 1)
                written += length
                pitches = {place: syllable.pitch_at(begin + step * place / 100) for place in (10, 50, 90)}
                yield f"{name} {length} " + " ".join(f"{at} {to_hertz(it):.0f}" for at, it in pitches.items())
    yield f"_ {max(round(plan.duration * 1000) - written, _SILENCE)}"
