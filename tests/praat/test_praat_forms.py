"""TextGrids as aligners, ELAN and old versions of Praat write them."""

import pytest

from melos_live.formats.performance import read_performance
from melos_live.formats.praat.pitchtier import write_pitchtier
from melos_live.formats.praat.textgrid import Interval, read_tiers, write_textgrid


def tier(labels, start=0.0, step=0.25):
    return [Interval(start + at * step, start + (at + 1) * step, it) for at, it in enumerate(labels.split())]


@pytest.fixture
def performed(tmp_path):
    def read(tiers):
        write_textgrid(tmp_path / "a.TextGrid", 9, tiers, {})
        write_pitchtier(tmp_path / "a.PitchTier", 9, [(0, 200), (9, 150)])
        return read_performance(tmp_path / "a.TextGrid")

    return read


def texts(plan):
    return " ".join(it.text for it in plan.syllables)


@pytest.mark.parametrize("name", ["{} - words", "words@{}", "{}_Words", "word-{}", "mots [{}]"])
def test_every_speaker_is_heard_in_order_of_time(performed, name):
    ann, bob = tier("rain falls") + tier("yes", 3), tier("let it", 1)
    assert texts(performed({name.format("Ann"): ann, name.format("Bob"): bob})) == "rain falls let it yes"


def test_a_speaker_who_is_interrupted_gives_way(performed):
    plan = performed({"A - words": tier("one two"), "B - words": tier("oh no no", 0.25)})
    assert sorted(texts(plan).split()) == ["no", "no", "oh", "one", "two"]
    assert all(a.end <= b.start + 1e-9 for a, b in zip(plan.syllables, plan.syllables[1:], strict=False))


def test_a_tier_that_comments_on_the_words_is_no_speaker(performed):
    assert texts(performed({"word-pos": tier("NOUN VERB"), "words": tier("rain falls")})) == "rain falls"


def test_marks_for_pauses_and_noises_are_no_notes(performed):
    plan = performed({"TokensAlign": tier("dummy oui + @@ * % non <eps> {SL} [noise] sil # _ (rire) @")})
    assert texts(plan) == "oui non" and plan.syllables[0].boundary == "major"


def test_a_syllable_that_looks_like_a_mark_is_sung_inside_a_word(performed):
    tiers = {"words": tier("silver dummy", step=0.5), "syllables": tier("sil ver dum my sil")}
    assert texts(performed(tiers)) == "sil ver dum my"


@pytest.mark.parametrize(
    ("word", "phones", "spelled", "phonemes", "language"),
    [
        ("banana", "B AH0 N AE1 N AH0", "ba na na", "bə næ nə", "en"),
        ("extra", "eh k s t r ax", "ex tra", "ɛk stɹə", "en"),
        ("railway", "R EY1 L W EY2", "rail way", "ɹeɪl weɪ", "en"),
        ("lentement", "l a~ t @ m a~", "len te ment", "lɑ̃ tə mɑ̃", "fr"),
        ("toujours", "t u ʒ u ʁ", "tou jours", "tu ʒuʁ", "fr"),
    ],
)
def test_phones_give_the_syllables(performed, word, phones, spelled, phonemes, language):
    plan = performed({"words": tier(word, step=0.25 * len(phones.split())), "phones": tier(phones)})
    assert (texts(plan), " ".join(it.phonemes for it in plan.syllables)) == (spelled, phonemes)
    assert (plan.text, plan.language) == (word, language)


def test_trigraphs_are_letters(performed):
    assert performed({"mots": tier(r"d\e'j\a` gar\c,on c\oeur")}).text == "déjà garçon cœur"


def test_the_chronological_form(tmp_path):
    (tmp_path / "a.TextGrid").write_text(
        '"Praat chronological TextGrid text file"\n0 2 ! Time domain.\n2 ! Number of tiers.\n'
        '"TextTier" "tones" 0 2\n"IntervalTier" "words" 0 2\n\n! words:\n2 0 1\n"rain!"\n\n'
        '! tones:\n1 0.5\n"H"\n\n! words:\n2 1 2\n"falls"'
    )
    assert read_tiers(tmp_path / "a.TextGrid") == {"words": tier("rain! falls", step=1)}


@pytest.mark.parametrize("newline", ["\r", "\r\n"])
def test_a_comment_in_notation_ends_at_any_line_end(tmp_path, newline):
    (tmp_path / "a.prozed").write_text("# a tune\n{M}one {T}two\n", newline=newline)
    assert texts(read_performance(tmp_path / "a.prozed")) == "one two"
