import lzma

from melos_live.text.english.homographs import read_homographs
from melos_live.training.text.homograph_recipe import LabelledSentence, accuracy, cases, train_homographs


def test_a_reading_is_learned_from_the_words_around_it(tmp_path):
    folder = tmp_path / "homographs"
    folder.mkdir()
    (folder / "wordids.tsv").write_text(
        "homograph\twordid\tlabel\tpronunciation\nbass\tmusic\tmusic\t'beɪs\nbass\tfish\tanimal\t'bæs\n",
        "utf-8",
    )
    rows = [
        f"bass\t{sense}\tCafé {number} has a bass {rest}.\t{len(f'Café {number} has a '.encode())}\t0\n"
        for number in range(30)
        for sense, rest in (("music", "for the concert"), ("fish", "from the lake"))
    ]
    with lzma.open(folder / "train.tsv.xz", "wt", encoding="utf-8") as table:
        table.writelines(["homograph\twordid\tsentence\tstart\tend\n", *rows])

    assert "100.0%" in train_homographs(tmp_path, tmp_path / "model.json")
    model = read_homographs(tmp_path / "model.json")
    unseen = [
        LabelledSentence("bass", "fish", "One bass swam in a lake.", 4),
        LabelledSentence("bass", "music", "One bass began a concert.", 4),
    ]
    assert accuracy(model, list(cases(unseen))) == 1
    assert [sense.phones for sense in model.senses["bass"]] == ["b ˈeɪ s", "b ˈæ s"]
