"""Any text under any controls gives a valid plan or a clear refusal, with the shipped models."""

import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live import api
from melos_live.errors import InputError
from melos_live.formats.models.shipped import shipped_styles
from melos_live.live.controls.table import CONTROLS
from melos_live.text.reading import LANGUAGES
from tests.text.test_any_text import CLEAN, FRAGMENTS


def extremes(name):
    low, high = CONTROLS[name].low, CONTROLS[name].high
    return st.sampled_from([low, high]) | st.floats(low, high)


WORDS = st.sampled_from([word + " " for text in CLEAN for word in text.split()])
TEXTS = st.lists(WORDS | st.sampled_from(FRAGMENTS) | st.characters(), max_size=30).map("".join)
STYLES = st.sampled_from(list(shipped_styles()))
NUMBERS = ("tempo", "key", "range", "variation", "phrasing", "scale_strength", "grid_strength", "bpm")
SETTINGS = st.fixed_dictionaries(
    {"seed": st.integers(0, 2**32 - 1)},
    optional={
        **{name: extremes(name) for name in NUMBERS},
        **{name: st.sampled_from(CONTROLS[name].choices) for name in ("scale", "grid", "lang")},
        "morph": st.tuples(STYLES, STYLES, extremes("morph")),
        "verse": st.booleans(),
    },
)


@settings(max_examples=250)
@given(TEXTS, SETTINGS)
def test_a_valid_plan_or_a_clear_refusal(text, controls):
    try:
        plan = api.plan(text, **controls)
    except InputError as refusal:
        assert "nothing to say" in str(refusal) or "script" in str(refusal)
        return
    assert plan.syllables[0].start == 0 and plan.syllables[-1].boundary == "major"
    for syllable in plan.syllables:
        assert 0 < syllable.duration < math.inf and 0 <= syllable.pause < math.inf
        assert all(0 <= pitch <= 127 for pitch in (syllable.pitch, *syllable.contour))
        assert 0 < syllable.velocity <= 1 and len(syllable.contour) >= 5
        assert text[slice(*syllable.span)].strip()
    for one, following in pairwise(plan.syllables):
        assert following.start == pytest.approx(one.end + one.pause)
        assert following.phrase == one.phrase + (one.boundary == "major")


PLAIN_WORDS = st.sampled_from(["le", "chat", "the", "morning", "of", "dort", "souvent", "rain"])
MARKED = st.lists(st.tuples(PLAIN_WORDS, st.booleans(), st.sampled_from(["", "/", "//"])), max_size=12)


@given(MARKED, st.sampled_from(LANGUAGES), SETTINGS)
def test_marks_bind_whatever_the_controls(marked, language, controls):
    written = [f"{'*' * accent}{word}{'*' * accent} {mark}" for word, accent, mark in marked]
    plan = api.plan(" ".join([*written, "fin."]), **controls | {"lang": language})
    spans = sorted({syllable.span for syllable in plan.syllables})
    for span, (_, accent, mark) in zip(spans[:-1], marked, strict=True):
        own = [syllable for syllable in plan.syllables if syllable.span == span]
        assert not accent or any(syllable.accent for syllable in own)
        assert not mark or own[-1].boundary == {"/": "minor", "//": "major"}[mark]
