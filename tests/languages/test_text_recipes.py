"""Learning a vocabulary, and restoring accents."""

import json
import lzma

from melos_live.text.languages import language_named
from melos_live.text.sentence import Token
from melos_live.training.text import vocabulary_recipe
from melos_live.training.text.restoring import restore


def tree(tagged):
    return [Token(*pair.split("/"), -1, "root") for pair in tagged.split()]


def test_a_vocabulary_lists_only_what_endings_do_not_tell(tmp_path, monkeypatch):
    monkeypatch.setattr(vocabulary_recipe, "_ENOUGH_FOR_ONSETS", 1)
    trees = [
        tree("la/DET casa/NOUN mesa/NOUN cosa/NOUN rosa/NOUN cantar/VERB hablar/VERB mirar/VERB mar/NOUN")
    ]
    vocabulary_recipe.train_vocabulary(
        language_named("es"), trees, ["tres", "tren", "trigo", "flor"], tmp_path / "a"
    )
    stored = json.loads((tmp_path / "a").read_text("utf-8"))
    assert stored["tags"] == {"DET": ["la"], "NOUN": ["mar"]}
    assert stored["endings"]["VERB"] == ["r"]
    assert stored["onsets"] == ["t ɾ"]


def test_case_and_accents_are_restored_from_the_treebank(tmp_path):
    tokens = tree(
        "esta/DET casa/NOUN está/VERB en/ADP Perú/PROPN que/SCONJ nación/NOUN razón/NOUN unión/NOUN"
    )
    rows = "".join(f"{at}\t{it.form}\t_\t{it.tag}\t_\t_\t0\troot\t_\t_\n" for at, it in enumerate(tokens, 1))
    (tmp_path / "treebanks").mkdir()
    for part in ("dev", "test"):
        (tmp_path / "treebanks" / f"es_gsd-{part}.conllu.xz").write_bytes(lzma.compress(rows.encode()))
    restored = restore("ESTA CASA ESTA EN PERU. ¿Y QUE CANCION?", "es", tmp_path)
    assert restored == "Esta casa está en Perú. ¿Y qué canción?"
