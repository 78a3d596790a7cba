import lzma

import pytest

from melos_live.errors import InputError
from melos_live.text.syntax import Parser
from melos_live.training.text.parser_recipe import score_parser, train_parser
from melos_live.training.text.treebank import scoring_trees, without_punctuation


def conllu(*rows):
    lines = [row.split() for row in rows]
    return (
        "".join(f"{n}\t{form}\t_\t{tag}\t_\t_\t{head}\t{rel}\t_\t_\n" for n, form, tag, head, rel in lines)
        + "\n"
    )


def save(folder, name, text):
    (folder / "treebanks").mkdir(exist_ok=True)
    (folder / "treebanks" / f"{name}.conllu.xz").write_bytes(lzma.compress(text.encode()))


def clause(noun, verb, tag="NOUN"):
    return conllu("1 The DET 2 det", f"2 {noun} {tag} 3 nsubj", f"3 {verb} VERB 0 root", "4 . PUNCT 3 punct")


@pytest.fixture
def corpora(tmp_path):
    pairs = [(noun, verb) for noun in ("cat", "dog", "bird") for verb in ("sleeps", "sings", "runs")]
    save(tmp_path, "en_ewt-train", "".join(clause(*pair) for pair in pairs) * 20)
    save(tmp_path, "en_ewt-test", clause("cat", "runs") + clause("dog", "sings", tag="PROPN"))
    return tmp_path


def test_a_parser_is_trained_blind_to_case_and_scored_on_the_other_file(corpora):
    train_parser("en", corpora, corpora / "en.udpipe")
    tokens = Parser(corpora / "en.udpipe").parse(["THE", "DOG", "RUNS"])
    assert [(token.form, token.tag) for token in tokens] == [
        ("THE", "DET"),
        ("DOG", "NOUN"),
        ("RUNS", "VERB"),
    ]
    scores = score_parser("en", corpora, corpora / "en.udpipe")
    assert (scores.upos, scores.uas, scores.las) == (7 / 8, 1, 1)


def test_contractions_stay_one_node(tmp_path):
    rows = ["1 Va VERB 0 root", "2 , PUNCT 1 punct", "3-4 au _ _ _", "3 à ADP 5 case", "4 le DET 5 det"]
    save(tmp_path, "fr_gsd-test", "# text = Va, au lit\n" + conllu(*rows, "5 lit NOUN 1 obl:arg"))
    (tree,) = scoring_trees("fr", tmp_path)
    assert [(token.form, token.head, token.relation) for token in without_punctuation(tree)] == [
        ("Va", -1, "root"),
        ("au", 2, "case"),
        ("lit", 0, "obl"),
    ]


def test_a_missing_treebank_is_named(tmp_path):
    with pytest.raises(InputError, match="en_ewt-train"):
        train_parser("en", tmp_path, tmp_path / "en.udpipe")
