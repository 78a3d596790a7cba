"""Plans as input for the MBROLA synthesizer: a phone a line, with its milliseconds and pitch points."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from melos_live.contour.units import to_hertz
from melos_live.formats.atomic import replacing
from melos_live.score import Plan
from melos_live.sound.speech.phones import languages_of, utter

_SILENCE = 100


def _table(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


# The SAMPA of MBROLA's voices fr1 and us1, where it differs from IPA. A phone that the voice lacks is given
# the nearest that it has.
_BOTH = _table("ʃ=S ʒ=Z ŋ=N ɡ=g ə=@ ɔ=O ɛ=E iː=i uː=u ɔː=O")
_SAMPA = {
    "fr": _BOTH
    | _table("ʁ=R ɥ=H ø=2 œ=9 ɑ̃=a~ ɛ̃=e~ ɔ̃=o~ œ̃=9~ ɲ=n+j tʃ=t+S dʒ=d+Z")
    | _table("ɹ=R ɾ=t θ=s ð=z h=_ ɪ=i ʊ=u æ=a ʌ=9 ɑː=a ɜː=9 ɚ=9 eɪ=e oʊ=o aɪ=a+j ɔɪ=O+j aʊ=a+w"),
    "en": _BOTH
    | _table("ɹ=r ɾ=4 θ=T ð=D tʃ=tS dʒ=dZ ɪ=I ʊ=U æ={ ʌ=V ɑː=A eɪ=EI oʊ=@U aɪ=AI ɔɪ=OI aʊ=aU")
    | {"ɜː": "r=", "ɚ": "r="}
    | _table("ʁ=r ɥ=w y=u ø=U œ=V a=A e=EI o=@U ɑ̃=A+n ɛ̃={+n ɔ̃=O+n œ̃=V+n ɲ=n+j"),
}


def write_pho(plan: Plan, path: Path) -> None:
    """For one voice, that of the plan's language. It lasts as long as the plan, or up to 0.1 s longer."""
    with replacing(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _lines(plan))


def _lines(plan: Plan) -> Iterator[str]:
    voice = "en" if plan.language == "en" else "fr"
    yield f"; Melos Live, for the MBROLA voice {'us1' if voice == 'en' else 'fr1'}"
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
            names = _SAMPA[voice].get(phone, phone).split("+")
            step = (end - start) / len(names)
            for part, name in enumerate(names):
                begin = start + part * step
                length = max(round((syllable.start + begin + step) * 1000) - written, 1)
                written += length
                pitches = {place: syllable.pitch_at(begin + step * place / 100) for place in (10, 50, 90)}
                yield f"{name} {length} " + " ".join(f"{at} {to_hertz(it):.0f}" for at, it in pitches.items())
    yield f"_ {max(round(plan.duration * 1000) - written, _SILENCE)}"
