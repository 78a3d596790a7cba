"""Plans to Praat and back."""

from dataclasses import replace

import pytest

from melos_live.contour.units import to_hertz
from melos_live.errors import InputError
from melos_live.formats.export import write_plan
from melos_live.formats.performance import read_performance
from melos_live.formats.praat.pitchtier import write_pitchtier
from melos_live.formats.praat.textgrid import Interval, write_textgrid
from tests.formats.samples import PLAN, saying
from tests.support.praat import praat


def written(plan, folder):
    for name in ("a.TextGrid", "a.PitchTier"):
        write_plan(plan, folder / name)
    return folder / "a.TextGrid"


@pytest.mark.slow
def test_praat_opens_the_textgrid(tmp_path):
    written(PLAN, tmp_path)
    script = """Read from file: "a.TextGrid"
        end = Get end time
        appendInfoLine: end
        for tier to 6
            name$ = Get tier name: tier
            at = Get interval at time: tier, 1.2
            label$ = Get label of interval: tier, at
            start = Get start time of interval: tier, at
            appendInfoLine: name$, " ", start, " ", label$
        endfor
        tones = Get number of points: 8
        appendInfoLine: tones"""
    *lines, prozed, tones = praat(tmp_path, script)
    assert lines == [
        "1.75",
        'phrases 0.75 cœur "gros',
        "words 1 gros",
        "syllables 1 gros",
        "ipa 1 ɡʁo",
        "events 1 *//",
    ]
    assert prozed.startswith("ProZed 1 ") and int(tones) >= 2


@pytest.mark.slow
def test_praat_opens_the_pitchtier(tmp_path):
    written(PLAN, tmp_path)
    script = """Read from file: "a.PitchTier"
        points = Get number of points
        hertz = Get value at time: 0.875
        appendInfoLine: points, newline$, hertz"""
    points, hertz = map(float, praat(tmp_path, script))
    assert points == 20 and hertz == pytest.approx(to_hertz(51), abs=0.01)


@pytest.mark.slow
def test_praat_takes_any_text_as_a_label(tmp_path):
    written(saying('"\n! a ""\0 <exists> 😀'), tmp_path)
    script = 'Read from file: "a.TextGrid"\nlabel$ = Get label of interval: 3, 1\nappendInfoLine: label$'
    assert praat(tmp_path, script) == ['" ! a "" <exists> 😀']


@pytest.mark.parametrize("suffix", [".TextGrid", ".PitchTier"])
def test_the_pair_is_read_back_as_the_same_reading(tmp_path, suffix):
    plan = read_performance(written(PLAN, tmp_path).with_suffix(suffix))
    assert (plan.text, plan.language) == ("Déjà cœur gros", "fr")
    for ours, theirs in zip(PLAN.syllables, plan.syllables, strict=True):
        for field in ("text", "phonemes", "phrase", "accent", "boundary", "start", "duration"):
            assert getattr(theirs, field) == getattr(ours, field)
        assert theirs.contour[::2] == pytest.approx(ours.contour, abs=0.05)


def test_english_phones_make_an_english_plan(tmp_path):
    assert read_performance(written(saying("θɹuː"), tmp_path)).language == "en"


def test_syllables_heard_with_no_text_come_back_with_none(tmp_path):
    heard = tuple(replace(it, text="", phonemes="", span=(0, 0)) for it in PLAN.syllables)
    plan = read_performance(written(replace(PLAN, text="", syllables=heard), tmp_path))
    assert plan.text == "" and [(it.text, it.span) for it in plan.syllables] == [("", (0, 0))] * 4


def test_words_alone_will_do_and_a_silence_ends_a_phrase(tmp_path):
    words = [Interval(0, 0.3, "oui"), Interval(0.3, 0.8, "_"), Interval(0.8, 1, "non")]
    write_textgrid(tmp_path / "A.TEXTGRID", 1, {"mots": words}, {})
    write_pitchtier(tmp_path / "A.PITCHTIER", 1, [(0.5, 440)])
    first, second = read_performance(tmp_path / "A.TEXTGRID").syllables
    assert (first.text, first.pause, first.boundary, second.pitch) == ("oui", 0.5, "major", 69)


def test_what_is_lacking_is_named(tmp_path):
    grid = written(PLAN, tmp_path)
    write_pitchtier(tmp_path / "a.PitchTier", 1, [])
    with pytest.raises(InputError, match=r"a\.PitchTier has no pitch points"):
        read_performance(grid)
    write_textgrid(grid, 1e9, {"words": [Interval(0, 1e9, "x")]}, {})
    with pytest.raises(InputError, match="over a week"):
        read_performance(grid)
    write_textgrid(grid, 1, {"notes": [Interval(0, 1, "x")]}, {})
    with pytest.raises(InputError, match="no labelled tier named syllables or words"):
        read_performance(grid)
    (tmp_path / "a.PitchTier").unlink()
    with pytest.raises(InputError, match=r"needs a\.PitchTier beside it"):
        read_performance(grid)
    with pytest.raises(InputError, match=r"Cannot read .*b\.PitchTier"):
        read_performance(tmp_path / "b.PitchTier")
