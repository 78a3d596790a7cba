"""The general corpus reader, on a few lines that eSpeak says."""

import shutil

import numpy as np
import pytest
import soundfile

from melos_live.errors import InputError
from melos_live.formats.models.model_file import read_model
from melos_live.formats.models.shipped import shipped_styles
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Planner
from melos_live.text.phonetics.voicing import render_phones
from melos_live.text.reading import read_sentence
from melos_live.training.corpora import catalogue, indexed
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.catalogue import Catalogue
from melos_live.training.corpora.openings import with_opening
from melos_live.training.corpora.utterance import DURATION, PAUSE, PITCH, Utterance, unobserved
from melos_live.training.prosody import new_language
from melos_live.training.workers import quietly

SUBJECTS = [
    "Der alte Mann",
    "Meine kleine Schwester",
    "Ein fremder Hund",
    "Die junge Lehrerin",
    "Unser Nachbar",
]
TEXTS = [
    f"{who} {does}."
    for who in SUBJECTS
    for does in ("schläft im Garten", "kommt morgen wieder", "wartet draußen")
]


@pytest.fixture(autouse=True)
def in_one_process(monkeypatch):
    """Starting workers would take most of these tests' time."""
    for module in (catalogue, indexed):
        monkeypatch.setattr(module, "in_parallel", lambda work, items, *_: map(work, items))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data") / "speech" / "de" / "made"
    folder.mkdir(parents=True)
    for at, text in enumerate(TEXTS):
        words = [
            [(s.phones, s.stress) for s in word.syllables]
            for word in read_sentence(text, language="de").words
        ]
        said = render_phones(words, "de")
        soundfile.write(folder / f"{at}.wav", np.pad(said.samples, said.rate // 5), said.rate)
    rows = [f"{at}.wav\t{'unknown' if at < 2 else 'ann'}\t{text}" for at, text in enumerate(TEXTS)]
    (folder / "index.tsv").write_text("\n".join(["file\tspeaker\ttext", *rows]), encoding="utf-8")
    return folder


def test_a_line_is_measured_once_and_then_comes_from_the_cache(folder, tmp_path, monkeypatch):
    line = indexed.index_lines(folder, Cache(tmp_path))[3]
    (first,) = indexed.read_line(line, "de", Cache(tmp_path))
    assert (first.observed[:, DURATION] > 0.04).all() and 35 < np.nanmedian(first.observed[:, PITCH]) < 55
    monkeypatch.delattr(indexed, "scored_alignment")
    (again,) = indexed.read_line(line, "de", Cache(tmp_path))
    assert np.array_equal(again.observed, first.observed, equal_nan=True)


def test_each_line_of_an_unknown_speaker_is_its_own_voice(folder):
    assert len({line.speaker for line in indexed.index_lines(folder, Cache())}) == 3


def test_choosing_on_the_development_split_never_meets_the_test(folder, monkeypatch):
    monkeypatch.setattr(indexed, "with_accents", lambda lines, *_: lines)
    test, development = (
        Catalogue(folder.parents[2], quietly, split).read("de") for split in ("test", "development")
    )
    trained, tested, tuned, chosen = (
        {each.sentence for each in part}
        for part in (test.training, test.test, development.training, development.test)
    )
    assert tested and chosen and not tested & trained and not chosen & tuned
    assert tuned | chosen == trained


@pytest.mark.parametrize(
    ("index", "told"), [("a\tb\n", "must start"), ("file\tspeaker\ttext\nx.wav\ta\tJa", "x.wav")]
)
def test_a_faulty_index_says_what_is_wrong(tmp_path, index, told):
    (tmp_path / "index.tsv").write_text(index, encoding="utf-8")
    with pytest.raises(InputError, match=told):
        indexed.index_lines(tmp_path, Cache())


def test_a_few_lines_adapt_the_average_even_without_lightgbm(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(new_language, "find_spec", lambda _: None)
    new_language.train_language("de", [folder], tmp_path / "de.npz", quietly)
    planner = Planner(lambda _: read_model(tmp_path / "de.npz"), shipped_styles())
    made = planner.plan(" ".join(TEXTS[:6]), Manner(), language="de").syllables
    heard = [
        indexed.read_line(line, "de", Cache())[0].observed
        for line in indexed.index_lines(folder, Cache())[:6]
    ]
    assert np.mean([s.duration for s in made]) == pytest.approx(
        np.vstack(heard)[:, DURATION].mean(), rel=0.15
    )


def test_recordings_of_other_words_are_refused(folder, tmp_path):
    shutil.copy(folder / "2.wav", tmp_path)
    (tmp_path / "index.tsv").write_text(
        f"file\tspeaker\ttext\n2.wav\tann\t{' '.join(TEXTS)}", encoding="utf-8"
    )
    with pytest.raises(InputError, match="Too little"):
        new_language.train_language("de", [tmp_path], tmp_path / "de.npz", quietly)


def test_a_sentence_is_never_cut_at_an_unmarked_pause():
    sentence, rows = read_sentence("We all went home, and slept.", language="en"), unobserved(6)
    rows[:, PAUSE] = [0, 0.4, 0, 0.4, 0, np.nan]
    openings = [with_opening(Utterance("", str(at), sentence, rows, rows)).opening for at in range(40)]
    assert {each.ending for each in openings} == {"open"}
    assert {len(each.words) for each in openings} == {1, 3, 4, 5}
