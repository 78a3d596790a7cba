"""Each language's speech, split into training and test."""

from pathlib import Path

from melos_live.errors import InputError
from melos_live.training.corpora import english_speech, helsinki, rhapsodie
from melos_live.training.corpora.utterance import Corpus
from melos_live.training.workers import Progress, in_parallel

FOLDERS = {"fr": ("rhapsodie",), "en": ("english", "helsinki")}


def has_corpus(data: Path, language: str) -> bool:
    return all((data / folder).is_dir() for folder in FOLDERS[language])


def read_corpus(data: Path, language: str, progress: Progress, *, test_only: bool = False) -> Corpus:
    if not has_corpus(data, language):
        needed = " and ".join(f"{folder}/" for folder in FOLDERS[language])
        raise InputError(f"{data} does not hold {needed}. Give the folder that the corpora are in.")
    if language == "fr":
        paths = sorted((data / "rhapsodie").glob("*.conllu"))
        return sum(
            in_parallel(rhapsodie.read_recording, paths, "Reading Rhapsodie", progress), Corpus([], [])
        )
    corpus = Corpus([], [])
    clips = [clip for clip in english_speech.clips(data / "english") if clip.is_test or not test_only]
    read = in_parallel(english_speech.read_clip, clips, "Reading English speech", progress)
    for clip, utterances in zip(clips, read, strict=True):
        (corpus.test if clip.is_test else corpus.training).extend(utterances)
    for name, part in [("test", corpus.test)] + ([] if test_only else [("dev", corpus.training)]):
        passages = helsinki.passages(data / "helsinki" / f"{name}.txt")
        for utterances in in_parallel(helsinki.read_passage, passages, f"Reading Helsinki {name}", progress):
            part.extend(utterances)
    return corpus
