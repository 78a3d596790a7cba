"""The planner with the shipped models: what must hold however they are retrained."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.prosody.manner import Manner
from melos_live.text.reading import read_sentence

FRENCH = (
    "Le vieux phare, que personne ne visitait plus depuis la fin de la guerre, éclairait encore chaque nuit "
    "les barques des pêcheurs qui rentraient au port. Quand le vent tombait, on entendait les cloches du "
    "village, et les enfants descendaient sur la plage pour regarder la mer qui se retirait lentement."
)
ENGLISH = (
    "The old lighthouse, which nobody had visited since the end of the war, still lit the boats that came "
    "home every night. When the wind fell, the children ran down to the beach to watch the tide go out."
)
LONGER = {
    FRENCH: "Les gardiens qui avaient vécu sur ce rocher pendant plus de cent ans racontaient que la lumière "
    "se voyait depuis les îles les plus lointaines et que les marins la saluaient en passant.",
    ENGLISH: "The keepers who had lived on that rock for more than a hundred years used to say that the "
    "light could be seen from the furthest islands and that the sailors would greet it as they passed.",
}
BEST = Manner(variation=0.0)
TEXTS = pytest.mark.parametrize("text", [FRENCH, ENGLISH], ids=["fr", "en"])


@pytest.fixture(scope="module")
def planner():
    return load_planner()


def morph(position, variation=0.0):
    return Manner(style=(("sermon", 1 - position), ("sport", position)), variation=variation)


def column(plan, name):
    return np.array([getattr(syllable, name) for syllable in plan.syllables])


def flat(phrases):
    return [syllable for phrase in phrases for syllable in phrase]


@TEXTS
def test_the_same_seed_gives_the_same_plan_and_another_does_not(planner, text):
    one, again, other = (planner.plan(text, Manner(), seed=seed).syllables for seed in (1, 1, 2))
    assert one == again != other


@TEXTS
def test_without_variation_the_seed_does_not_matter(planner, text):
    assert planner.plan(text, BEST, seed=1).syllables == planner.plan(text, BEST, seed=2).syllables


@TEXTS
def test_syllables_follow_each_other_and_pitch_is_continuous_in_a_phrase(planner, text):
    for before, after in pairwise(planner.plan(text, Manner(variation=1.0)).syllables):
        assert after.start == pytest.approx(before.end + before.pause)
        assert (before.pause > 0) == (before.boundary == "major") == (after.phrase == before.phrase + 1)
        if before.boundary != "major":
            assert after.contour[0] == pytest.approx(before.contour[-1], abs=1e-3)


@pytest.mark.parametrize(
    ("statement", "question"),
    [("Tu viens demain.", "Tu viens demain ?"), ("You are coming home.", "Are you coming home?")],
)
@pytest.mark.parametrize("style", ["neutral", "sermon", "slt"])
def test_a_question_rises_above_the_statement(planner, statement, question, style):
    manner = replace(BEST, style=((style, 1.0),))
    said, asked = (planner.plan(text, manner).syllables[-1] for text in (statement, question))
    assert asked.contour[-1] > asked.contour[0]
    assert asked.contour[-1] > said.contour[-1] + 2


@TEXTS
def test_a_statement_ends_below_the_key(planner, text):
    assert planner.plan(text, BEST).syllables[-1].contour[-1] < planner.styles["neutral"].key - 1


def test_tempo_key_and_range_do_what_they_say(planner):
    plain = planner.plan(FRENCH, Manner(key=60))
    changed = planner.plan(FRENCH, Manner(key=48, tempo=2, range=0.5))
    assert changed.duration == pytest.approx(plain.duration / 2)
    assert column(changed, "pitch") - 48 == pytest.approx((column(plain, "pitch") - 60) / 2, abs=1e-3)


def test_a_weight_of_one_is_exactly_that_style(planner):
    alone = planner.plan(FRENCH, Manner(style=(("sport", 1.0),)))
    assert planner.plan(FRENCH, morph(1.0, 0.3)).syllables == alone.syllables


@TEXTS
def test_a_morph_moves_rate_and_phrasing_steadily(planner, text):
    text = f"{text} {LONGER[text]}"
    plans = [planner.plan(text, morph(position)) for position in (-0.5, 0, 0.5, 1, 1.5)]
    lengths, phrases = [column(plan, "duration").mean() for plan in plans], [len(p.phrases) for p in plans]
    assert lengths == sorted(lengths, reverse=True)
    assert phrases == sorted(phrases, reverse=True)
    assert phrases[1] > phrases[3]


@TEXTS
def test_every_step_of_a_morph_changes_the_phrasing(planner, text):
    """Two steps may share their best reading, so this counts the phrases of several drawn ones."""
    text = f"{text} {LONGER[text]}"
    phrases = [
        sum(len(planner.plan(text, morph(position, 1.0), seed=seed).phrases) for seed in range(6))
        for position in (-0.5, 0, 0.5, 1, 1.5)
    ]
    assert all(before > after for before, after in pairwise(phrases)), phrases


@pytest.mark.parametrize("count", [1, 4, 9])
def test_planning_again_with_nothing_changed_changes_nothing(planner, count):
    sentence = read_sentence(FRENCH[: FRENCH.index(".") + 1])
    whole = flat(planner.phrases(sentence, Manner(), 3))
    rest = flat(planner.phrases(sentence, Manner(), 3, whole[:count]))
    assert [s.boundary for s in rest] == [s.boundary for s in whole[count:]]
    assert [s.start for s in rest] == pytest.approx([s.start for s in whole[count:]])
    assert [s.pitch for s in rest] == pytest.approx([s.pitch for s in whole[count:]], abs=0.01)


def test_a_new_key_in_mid_phrase_is_joined_without_a_jump_and_no_syllable_lands_half_way(planner):
    sentence = read_sentence("Les petits enfants de la maison voisine arrivent.")
    whole = flat(planner.phrases(sentence, replace(BEST, key=50), 0))
    assert whole[1].boundary != "major"
    rest = flat(planner.phrases(sentence, replace(BEST, key=62), 0, whole[:2]))
    assert rest[0].contour[0] == pytest.approx(whole[1].contour[-1], abs=1e-3)
    assert all(
        max(new.contour) <= max(old.contour) + 12.001 for new, old in zip(rest, whole[2:], strict=True)
    )
    assert [s.pitch - 12 for s in rest] == pytest.approx([s.pitch for s in whole[2:]], abs=0.01)
    assert rest[1].contour[0] == pytest.approx(rest[0].contour[-1], abs=1e-3)


def test_a_picked_alternative_is_followed(planner):
    sentence = read_sentence(ENGLISH[: ENGLISH.index(".") + 1])
    readings = planner.alternatives(sentence, BEST, 5)
    assert len({reading.boundaries for reading in readings}) == 5
    said = flat(planner.phrases(sentence, Manner(), 0, reading=readings[4]))
    assert tuple(syllable.boundary for syllable in said) == readings[4].boundaries


@pytest.mark.parametrize(
    ("plain", "marked"),
    [("Il a vu la mer hier.", "Il a vu *la* mer hier."), ("I saw the sea today.", "I saw *the* sea today.")],
)
def test_a_forced_accent_is_heard(planner, plain, marked):
    weak, strong = (planner.plan(text, BEST).syllables[3 if "mer" in text else 2] for text in (plain, marked))
    assert strong.accent and not weak.accent
    assert strong.pitch > weak.pitch and strong.duration > weak.duration


def test_nothing_to_say_and_an_unknown_style_are_refused(planner):
    with pytest.raises(InputError, match="nothing to say"):
        planner.plan(" ... ", BEST)
    with pytest.raises(InputError, match="Did you mean sermon"):
        planner.plan("Bonjour", Manner(style=(("sermont", 1.0),)))


@settings(max_examples=80)
@given(
    text=st.text(max_size=60) | st.text("abeinost ,.?/*'\n", max_size=120),
    styles=st.permutations(list(shipped_styles())),
    position=st.floats(-0.5, 1.5),
    manner=st.builds(
        Manner,
        tempo=st.floats(0.1, 10),
        key=st.none() | st.floats(0, 127),
        range=st.floats(0, 8),
        variation=st.floats(0, 1),
        phrasing=st.none() | st.floats(-1, 1),
    ),
    seed=st.integers(),
)
def test_any_text_and_manner_give_a_playable_plan_or_a_clear_refusal(
    planner, text, styles, position, manner, seed
):
    try:
        plan = planner.plan(
            text, replace(manner, style=((styles[0], 1 - position), (styles[1], position))), seed=seed
        )
    except InputError as error:
        assert "\n" not in str(error)
        return
    assert math.isfinite(plan.duration)
    assert plan.syllables[-1].boundary == "major"
    for syllable in plan.syllables:
        assert syllable.duration > 0 and 0 < syllable.velocity <= 1
        assert all(0 <= pitch <= 127 for pitch in syllable.contour)


def test_an_open_sentence_goes_on_at_its_end(planner):
    words = "The children ran down to the beach"
    going, ended = (
        flat(planner.phrases(read_sentence(words, unfinished=u), BEST, 0))[-1] for u in (True, False)
    )
    assert (going.boundary, going.pause) == ("none", 0.0)
    assert going.duration < ended.duration and going.contour[-1] > ended.contour[-1] + 1


@TEXTS
def test_planning_word_by_word_is_smooth_agrees_with_the_whole_and_falls(planner, text):
    language, words = "fr" if text is FRENCH else "en", text[: text.index(".") + 1].split()
    played = []
    for count in range(3, len(words) + 1):
        sentence = read_sentence(" ".join(words[:count]), language=language, unfinished=count < len(words))
        settled = sentence.words[:-2] if count < len(words) else sentence.words
        rest = flat(planner.phrases(sentence, Manner(), 1, played))
        played += rest[: sum(len(word.syllables) for word in settled) - len(played)]
    whole = flat(planner.phrases(sentence, Manner(), 1))
    assert np.corrcoef([s.pitch for s in played], [s.pitch for s in whole])[0, 1] > 0.7
    assert all(a.pause or abs(a.contour[-1] - b.contour[0]) < 1e-3 for a, b in pairwise(played))
    assert played[-1].contour[-1] < planner.styles["neutral"].key - 1


def test_the_first_phrase_of_a_long_text_comes_without_the_rest(planner, monkeypatch):
    described = []
    monkeypatch.setattr(planner, "_described", lambda s: described.append(s.index) or planner._describe(s))
    language, phrase = next(
        planner.plan_phrases(planner.phrase_text(f"{ENGLISH} " * 1000, Manner()), Manner())
    )
    assert (language, phrase[0].text, set(described)) == ("en", "The", {0})
