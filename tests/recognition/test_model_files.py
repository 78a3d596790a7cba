"""The recogniser's model is fetched once, checked, and refused in one line if it is wrong."""

import pytest

from melos_live.cli.recording import Recording
from melos_live.cli.show import show_of
from melos_live.errors import MelosError
from melos_live.formats.show.values import Part
from melos_live.hub import HubModel
from melos_live.recognition import files
from tests.peers import missing


@pytest.fixture
def cache(monkeypatch, tmp_path):
    if not files.is_installed():
        missing("the recognise extra is not installed")
    monkeypatch.setattr(HubModel, "folder", lambda self: made(tmp_path.joinpath("cache", *self.place)))
    return tmp_path / "cache"


def made(folder, *names):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        (folder / name).write_bytes(b"half a file")
    return folder


def test_without_a_network_there_is_one_line(cache, monkeypatch):
    def refuse(*_, **__):
        raise ConnectionError("no route\nto the host")

    monkeypatch.setattr("huggingface_hub.hf_hub_download", refuse)
    with pytest.raises(MelosError, match=r"^Cannot download the recogniser.* give --recogniser a folder\.$"):
        files.fetch("tiny")


def test_a_download_with_another_checksum_is_not_kept(cache, monkeypatch):
    monkeypatch.setattr(
        "huggingface_hub.hf_hub_download", lambda _, name, local_dir, **__: made(local_dir, name) / name
    )
    with pytest.raises(MelosError, match="wrong checksum"):
        files.fetch("tiny")
    assert not list(cache.rglob("model.*"))


def test_a_wrong_folder_is_explained_and_left_alone(cache, tmp_path):
    with pytest.raises(MelosError, match=r"huge is no recogniser\. Give tiny, base, small, or a folder"):
        files.fetch("huge")
    own = made(tmp_path / "own", "model.safetensors")
    with pytest.raises(MelosError, match=r"lacks config\.json, tokenizer\.json"):
        files.fetch(str(own))
    with pytest.raises(MelosError, match="holds no multilingual Whisper model"):
        files.fetch(str(made(own, "config.json", "tokenizer.json")))
    assert len(list(own.iterdir())) == 3


def test_only_our_own_damaged_model_is_removed(cache, tmp_path):
    from melos_live.recognition.whisper import Whisper

    ours = made(cache / "whisper" / "base" / "ctranslate2", "model.bin")
    theirs = made(tmp_path / "own", "model.bin")
    for model, problem in (("base", "is removed"), (str(theirs), "Check its files")):
        with pytest.raises(MelosError, match=problem):
            Whisper(files.fetch(model))
    assert theirs.exists() and not ours.exists()


def test_a_text_has_nothing_to_recognise():
    options = {"words": None, "start": None, "end": None, "live_tracker": False, "recognise": True}
    with pytest.raises(MelosError, match="--recognise is for a recording"):
        Recording.among(Part("Hello"), options)


def test_a_show_file_names_a_size_or_a_folder_beside_it(tmp_path):
    (show := tmp_path / "show.toml").write_text('recognise = true\nrecogniser = "models/mine"')
    assert show_of({"config": show}).recogniser == str(tmp_path / "models" / "mine")
    assert not show_of({"config": show, "recognise": False}).recognise
    chosen = show_of({"recogniser": "tiny"})
    assert (chosen.recognise, chosen.recogniser) == (True, "tiny")
